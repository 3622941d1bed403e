#include "core/estimate/estimator.h"

#include "core/estimate/fused/fused_estimator.h"
#include "core/estimate/rbc/rbc_estimator.h"

namespace dv {

std::unique_ptr<Estimator> make_estimator(Method method) {
  if (method == Method::kRbc) return std::make_unique<RbcEstimator>();
  return std::make_unique<FusedEstimator>();
}

}  // namespace dv
