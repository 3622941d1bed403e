// Which lens is this, and has it changed?
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>

#include "core/estimate/fused/fusion/change_filter.h"
#include "core/estimate/fused/fusion/cut_detector.h"
#include "core/estimate/fused/fusion/hysteresis.h"
#include "core/estimate/fused/fusion/lens_evidence.h"
#include "core/estimate/fused/fusion/thumbnail_evidence.h"
#include "core/estimate/fused/fusion/view_memory.h"
#include "core/estimate/fused/fusion/view_schedule.h"
#include "core/estimate/fused/fusion/view_watch.h"

namespace dv {

/// A stream is a series of shots, each through one of a few lenses. A shot begins at a cut. For its
/// first seconds it is open: its evidence is kept apart, and it belongs to whichever lens predicts
/// that best, which may be a new one. Within a shot the lens may drift, and its evidence with it.
// NOLINTNEXTLINE(*.Padding): a stream has one.
class Fusion {
 public:
  explicit Fusion(const Tuning& tuning) : tuning_(tuning), views_(tuning.view) {}

  /// Calls `view` if it wants to know what this thumbnail shows by itself.
  Estimate observe(const ThumbnailEvidence& evidence, const std::function<FrameLikelihood()>& view);

  /// Of the lens in force.
  const Eigen::Vector2d& center() const { return lenses_[current_].center; }
  const LensModel& shown() const { return lenses_[current_].shown; }

  /// As Estimator::evidence.
  std::optional<LensEvidence> evidence_on(uint64_t id) const;

 private:
  /// One of these is always vacant, for the lens that a shot may turn out to bring.
  static constexpr int kLenses = 7;

  struct Lens {
    uint64_t id = 0;
    int shots = 0;  ///< Closed ones. 0 while it is vacant.
    double last_seen = 0;
    // NOLINTNEXTLINE(*-member-init)
    std::optional<PictureArea> area{};
    Eigen::Vector2d center = Eigen::Vector2d::Zero();
    MotionHistory motion{};  // NOLINT(*-member-init)
    double change = 0;       ///< Of its amount, since it was first seen.
    Hysteresis hysteresis{};
    LensModel shown{};
  };

  struct Shot {
    uint64_t id = 0;
    double start = 0;
    bool open = true;
    double change_odds = 1;  ///< That its lens is a new one, before any evidence.
    // NOLINTNEXTLINE(*-member-init)
    std::optional<int> known_by{};  ///< The lens that has seen one of its views before.
    // NOLINTNEXTLINE(*-member-init)
    MotionHistory motion{};  ///< While it is open.
    Witnesses witnesses{};
    ChangeFilter changes{};
    ViewWatch watch{};
    SceneSignature last_view{};  // NOLINT(*-member-init)
  };

  void follow_options(const FrameContext& context);
  void follow_shots(const ThumbnailEvidence& evidence);
  LensChange learn(const ThumbnailEvidence& evidence, const std::function<FrameLikelihood()>& view);
  void shift_lens(const ChangeFilter::Change& change, const ThumbnailEvidence& evidence);
  void take_view(const FrameLikelihood& view, const ThumbnailEvidence& evidence);
  void begin_shot(const ThumbnailEvidence& evidence, double change_odds);
  void close_shot();
  void vacate(int lens);
  void watch_area(const ThumbnailEvidence& evidence);
  void choose_lens(const ThumbnailEvidence& evidence);
  Estimate decide(const ThumbnailEvidence& evidence, const LensChange& change);
  /// With that of the open shot, if the lens is in force. Its model is the one that is shown.
  LensEvidence gather(int index) const;
  bool has_evidence(int index) const;
  static Placement placement_of(const Lens& lens, const ThumbnailEvidence& evidence);

  Tuning tuning_;
  FrameContext context_;  ///< Of the last thumbnail, as is the geometry.
  Geometry geometry_;
  Prior prior_{tuning_, context_.caution};
  CutDetector cuts_;
  ViewSchedule schedule_;
  ViewMemory views_;
  std::array<Lens, kLenses> lenses_;
  int current_ = 0;
  uint64_t last_id_ = 0;
  Shot shot_;

  bool cut_ = false;
  float area_radius_ = 1;
  double area_since_ = 0;
  bool area_is_credible_ = true;
};

}  // namespace dv
