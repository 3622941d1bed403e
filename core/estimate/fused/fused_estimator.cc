#include "core/estimate/estimator.h"
#include "core/estimate/fused/evidence_meter.h"
#include "core/estimate/fused/fusion/fusion.h"

namespace dv {
namespace {

/// Measures each thumbnail's motion, and some thumbnails by themselves, and leaves it to Fusion to
/// say what that means. docs/how-it-works.md gives the equations.
class FusedEstimator final : public Estimator {
 public:
  Estimate observe(const Thumbnail& thumbnail, const FrameContext& context) override {
    const ThumbnailEvidence& evidence = meter_.measure(thumbnail, context, fusion_.center());
    return fusion_.observe(evidence, [&] { return meter_.view(thumbnail); });
  }

  std::shared_ptr<const LensEvidence> evidence(uint64_t lens) const override {
    const std::optional<LensEvidence> found = fusion_.evidence_on(lens);
    return found ? std::make_shared<const LensEvidence>(*found) : nullptr;
  }

 private:
  EvidenceMeter meter_;
  Fusion fusion_{Tuning()};
};

}  // namespace

std::unique_ptr<Estimator> make_fused_estimator() { return std::make_unique<FusedEstimator>(); }

}  // namespace dv
