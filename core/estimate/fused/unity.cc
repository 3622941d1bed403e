// Sources that are compiled as one, so that their headers are parsed once.
#include "core/estimate/fused/evidence_meter.cc"
#include "core/estimate/fused/fused_estimator.cc"
#include "core/estimate/fused/lens/lens_model.cc"
#include "core/estimate/fused/lens/placement.cc"
