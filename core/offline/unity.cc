// Sources that are compiled as one, so that their headers are parsed once.
#include "core/offline/point_profile.cc"
#include "core/offline/signal_curve.cc"
