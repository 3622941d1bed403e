// Sources that are compiled as one, so that their headers are parsed once.
#include "cli/analyze/analysis_plot.cc"
#include "cli/analyze/analyze.cc"
#include "cli/analyze/clip_statistics.cc"
#include "cli/analyze/findings.cc"
#include "cli/apply.cc"
#include "cli/calibrate/flat.cc"
#include "cli/calibrate/float_exposure.cc"
#include "cli/destination.cc"
