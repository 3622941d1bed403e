#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/falloff/falloff.h"
#include "core/options/options.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Whatever its form, a lens loses about so many times its RMS loss at kOuterRadius.
constexpr double kOuterPerRms = 1.925;

/// A confidence states the error to expect, in RMS stops. With this error it is a half.
constexpr double kHalfConfidence = 0.08;
inline float confidence_of(double error) {
  return static_cast<float>(1 / (1 + std::pow(error / kHalfConfidence, 2)));
}
inline double error_of(float confidence) { return kHalfConfidence * std::sqrt(1 / confidence - 1); }

/// What an iris or a zoom has done since the last thumbnail, in RMS stops.
struct LensChange {
  double amount = 0;  ///< That the lens loses more. Mostly 0.
  double since = 0;   ///< The time at which that began, which may be long before it was clear.
  double doubt = 0;   ///< The change to expect beyond it, from what is not clear yet.
};

struct Estimate {
  LensEstimate shown;     ///< Steady, for a viewer who is watching now.
  LensEstimate believed;  ///< The best, if no more evidence were to come.
  uint64_t lens = 0;      ///< The same when a cut leads back to it. A change begins another.
  uint64_t shot = 0;      ///< It steps wherever the lens may have changed.
  bool cut = false;       ///< The scene has changed since the last thumbnail.
  bool tracked = false;   ///< It rests on motion, which uneven light does not mislead.
  LensChange change{};
};

/// What the stream knows about a thumbnail.
struct FrameContext {
  Axis axis;                 ///< From the options.
  bool find_center = false;  ///< The user gave no centre, so the estimator may move `axis`.
  double time = 0;           ///< Seconds. It only ever advances.
  bool follows_gap = false;  ///< The last thumbnail was not this one's neighbour in the stream.
  double caution = 0.5;      ///< As the option.
};

/// What the fused estimator has seen of one lens in one recording.
struct LensEvidence;

struct Consensus {
  LensEstimate estimate;
  std::vector<const LensEvidence*> agreeing;  ///< The estimate rests on these alone.
};

/// Weighs one or more recordings, whose frames have one shape, as views of one lens.
Consensus find_consensus(const std::vector<const LensEvidence*>& recordings, bool find_center,
                         double caution);

/// Learns a fall-off from a series of thumbnails. The result depends on nothing else, and after
/// the first thumbnail of a size nothing is allocated. One thread at a time.
class Estimator {
 public:
  virtual ~Estimator() = default;

  /// Returns the best estimate so far.
  virtual Estimate observe(const Thumbnail& thumbnail, const FrameContext& context) = 0;

  /// On the lens of that number, or if that is forgotten, on the present one. Null if it has none.
  virtual std::shared_ptr<const LensEvidence> evidence(uint64_t /*lens*/) const { return nullptr; }
};

/// Each is defined in the folder of its name.
std::unique_ptr<Estimator> make_fused_estimator();
std::unique_ptr<Estimator> make_rbc_estimator();

inline std::unique_ptr<Estimator> make_estimator(Method method) {
  return method == Method::kRbc ? make_rbc_estimator() : make_fused_estimator();
}

}  // namespace dv
