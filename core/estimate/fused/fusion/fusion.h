// Which lens is this, and has it changed?
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/estimate/fused/fusion/cut_detector.h"
#include "core/estimate/fused/fusion/hysteresis.h"
#include "core/estimate/fused/fusion/motion_history.h"
#include "core/estimate/fused/fusion/view_memory.h"
#include "core/estimate/fused/fusion/view_schedule.h"
#include "core/estimate/fused/lens/lens_model.h"

namespace dv {

/// What is measured on every thumbnail.
struct ThumbnailEvidence {
  double time;
  PictureArea area;
  Placement placement;  ///< With which the rest was measured.
  SceneSignature scene;
  MotionReport motion;
};

/// A stream is a series of shots, each through one of a few lenses. A shot begins at a cut, or
/// where the tracks show a zoom or a change of iris. For its first seconds it is open: its evidence
/// is kept apart, and it belongs to whichever lens predicts that best, which may be a new one.
class Fusion {
 public:
  /// As in Estimate.
  struct Outcome {
    LensModel shown;
    LensModel believed;
    Eigen::Vector2d center;
    PictureArea area;
    uint64_t lens;
    uint64_t shot;
    bool cut;
  };

  /// Call these in turn for each thumbnail. The first says whether the second is wanted.
  bool add_thumbnail(const ThumbnailEvidence& evidence);
  void add_view(const ThumbnailEvidence& evidence, const FrameLikelihood& likelihood);
  Outcome decide(const ThumbnailEvidence& evidence, bool find_center);

  /// For when the axis that they were measured about has moved.
  void forget_views() { views_.clear(); }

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
    MotionHistory motion{};
    Hysteresis hysteresis{};
    Tint tint = Tint::Zero();  ///< As shown, as is the tone.
    ToneCurve tone{};
  };

  struct Shot {
    uint64_t id = 0;
    double start = 0;
    bool open = true;
    double change_odds = 1;  ///< That its lens is a new one, before any evidence.
    // NOLINTNEXTLINE(*-member-init)
    std::optional<int> known_by{};  ///< The lens that has seen one of its views before.
    MotionHistory motion{};         ///< While it is open.
    MotionEvidence recent_motion{};
    int objections = 0;  ///< Thumbnails in a row whose motion contradicts the lens.
    double zoom = 0;     ///< The log of the magnification since its start.
  };

  void begin_shot(const ThumbnailEvidence& evidence, double change_odds);
  void close_shot();
  void vacate(int lens);
  void watch_area(const ThumbnailEvidence& evidence);
  void add_motion(const ThumbnailEvidence& evidence);
  void choose_lens(const ThumbnailEvidence& evidence);
  static Placement placement_of(const Lens& lens, const ThumbnailEvidence& evidence);

  CutDetector cuts_;
  ViewSchedule schedule_;
  ViewMemory views_;
  std::array<Lens, kLenses> lenses_;
  int current_ = 0;
  uint64_t last_id_ = 0;
  Shot shot_;
  Shape shown_ = Shape::Zero();

  std::optional<double> last_time_;
  bool cut_ = false;
  bool evidence_flows_ = false;  ///< The stream has had a cut, or a camera that moves.
  float area_radius_ = 1;
  double area_since_ = 0;
  bool area_is_credible_ = true;
};

}  // namespace dv
