// Sources that are compiled as one, so that their headers are parsed once.
#include "core/estimate/rbc/kang_weiss.cc"
#include "core/estimate/rbc/rbc_estimator.cc"
