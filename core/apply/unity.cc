// Sources that are compiled as one, so that their headers are parsed once.
#include "core/apply/corrector.cc"
#include "core/apply/grid_samples.cc"
#include "core/apply/rise_tables.cc"
#include "core/apply/value_curve.cc"
#include "core/apply/word_curve.cc"
#include "core/apply/word_plan.cc"
