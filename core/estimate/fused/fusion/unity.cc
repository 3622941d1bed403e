// Sources that are compiled as one, so that their headers are parsed once.
#include "core/estimate/fused/fusion/cut_detector.cc"
#include "core/estimate/fused/fusion/fusion.cc"
#include "core/estimate/fused/fusion/hysteresis.cc"
#include "core/estimate/fused/fusion/motion_history.cc"
#include "core/estimate/fused/fusion/posterior.cc"
#include "core/estimate/fused/fusion/view_memory.cc"
#include "core/estimate/fused/fusion/view_schedule.cc"
