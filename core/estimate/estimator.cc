#include "estimate/estimator.h"

#include "estimate/rbc/rbc_estimator.h"

namespace dv {

std::unique_ptr<Estimator> make_estimator(Method /*method*/) {
  return std::make_unique<RbcEstimator>();
}

}  // namespace dv
