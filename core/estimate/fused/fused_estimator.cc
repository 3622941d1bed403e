#include <utility>

#include "core/estimate/estimator.h"
#include "core/estimate/fused/fusion/fusion.h"
#include "core/estimate/fused/motion/motion_estimator.h"
#include "core/estimate/fused/single_frame/cell_grid.h"
#include "core/estimate/fused/single_frame/single_frame_estimator.h"
#include "core/scene/picture_area.h"

namespace dv {
namespace {

/// In half-diagonals from the middle of the frame.
Eigen::Vector2d center_of(const Axis& axis, const Geometry& geometry) {
  return Eigen::Vector2d((axis.x - 0.5) * geometry.display_width(),
                         (axis.y - 0.5) * geometry.height) /
         geometry.half_diagonal();
}

Axis axis_at(const Eigen::Vector2d& center, double squeeze, const Geometry& geometry) {
  const Eigen::Vector2d offset = center * geometry.half_diagonal();
  return {0.5 + offset.x() / geometry.display_width(), 0.5 + offset.y() / geometry.height, squeeze};
}

/// Measures each thumbnail's motion, and some thumbnails by themselves, and leaves it to Fusion to
/// say what that means. docs/how-it-works.md gives the equations.
class FusedEstimator final : public Estimator {
 public:
  Estimate observe(const Thumbnail& thumbnail, const FrameContext& context) override;

 private:
  Geometry geometry_;
  Axis given_axis_;
  PictureArea area_;
  Eigen::Vector2d found_center_ = Eigen::Vector2d::Zero();

  CellMeter meter_;
  MotionEstimator motion_;
  SingleFrameEstimator single_frame_;
  Fusion fusion_;
};

Estimate FusedEstimator::observe(const Thumbnail& thumbnail, const FrameContext& context) {
  const Geometry& geometry = thumbnail.geometry;
  const Axis& given = context.axis;
  if (std::exchange(geometry_, geometry) != geometry) area_ = {};
  if (std::exchange(given_axis_, given) != given) fusion_.forget_views();

  const Eigen::Vector2d center = context.find_center ? found_center_ : center_of(given, geometry);
  const Axis axis = axis_at(center, given.squeeze, geometry);
  area_ = find_picture_area(thumbnail, axis, area_);
  const Placement placement{center, given.squeeze, area_.radius};
  const float* usable = meter_.mask(thumbnail, axis, area_);
  const ThumbnailEvidence evidence{
      context.time, area_, placement, SceneSignature(thumbnail, usable, area_),
      motion_.observe(thumbnail, usable, placement, context.follows_gap)};

  if (fusion_.add_thumbnail(evidence)) {
    fusion_.add_view(evidence, single_frame_.estimate(meter_.measure(thumbnail, axis, area_)));
  }
  const Fusion::Outcome outcome = fusion_.decide(evidence, context.find_center);
  found_center_ = outcome.center;

  const auto estimate = [&](const LensModel& model) {
    const Axis lens_axis = axis_at(outcome.center, given.squeeze, geometry);
    return LensEstimate{model.falloff(geometry, lens_axis, outcome.area), model.confidence};
  };
  return {estimate(outcome.shown), estimate(outcome.believed), outcome.lens, outcome.shot,
          outcome.cut};
}

}  // namespace

std::unique_ptr<Estimator> make_fused_estimator() { return std::make_unique<FusedEstimator>(); }

}  // namespace dv
