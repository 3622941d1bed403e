// Sources that are compiled as one, so that their headers are parsed once.
#include "core/light/log_curves.cc"
#include "core/light/response_curve.cc"
#include "core/light/tone_curve.cc"
