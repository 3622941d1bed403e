// Records the evidence of a stream once, and runs it through the fusion under any Tuning.
#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "core/estimate/fused/evidence_meter.h"
#include "core/estimate/fused/fusion/fusion.h"
#include "core/stream/lens_track.h"
#include "core/thumbnail/reducer.h"

namespace {

struct Record {
  dv::ThumbnailEvidence evidence;
  dv::FrameLikelihood view;
};

/// Stops of gain at the middles of `side` × `side` cells: of the luminance, or, with `tint`, of red
/// and then of blue beyond green.
float* write_gains(const dv::Falloff& falloff, const dv::Geometry& geometry, int side, bool tint,
                   float* to) {
  const dv::RadialFrame radial(geometry, falloff.axis);
  const auto at = [side](int cell, int size) { return (cell + 0.5F) * size / side - 0.5F; };
  for (int map = 0; map < (tint ? 2 : 1); ++map) {
    for (int cell = 0; cell < side * side; ++cell) {
      const float r =
          radial.radius(at(cell % side, geometry.width), at(cell / side, geometry.height));
      *to++ = -std::log2(tint ? falloff.sample(falloff.channel(2 * map), r) /
                                    falloff.sample(falloff.channel(1), r)
                              : falloff.at(r));
    }
  }
  return to;
}

}  // namespace

extern "C" {

DEVIGNETTE_API size_t record_size() { return sizeof(Record); }
DEVIGNETTE_API size_t tuning_size() { return sizeof(dv::Tuning); }

/// `frames` are 8-bit BT.709 4:2:0 with even sides, one after the other, `interval` seconds apart.
DEVIGNETTE_API void record(uint8_t* frames, int count, int width, int height, double interval,
                           Record* records) {
  dv::Reducer reducer;
  const auto meter = std::make_unique<dv::EvidenceMeter>();
  const auto fusion = std::make_unique<dv::Fusion>(dv::Tuning());
  devignette_frame frame{};
  frame.layout = DEVIGNETTE_LAYOUT_YUV420;
  frame.matrix = DEVIGNETTE_MATRIX_BT709;
  frame.depth = 8;
  frame.width = width;
  frame.height = height;
  for (int index = 0; index < count; ++index) {
    for (int plane = 0; plane < 3; ++plane) {
      frame.planes[plane] = frames;
      frame.strides[plane] = plane == 0 ? width : width / 2;
      frames += frame.strides[plane] * (plane == 0 ? height : height / 2);
    }
    reducer.gather(dv::Format(frame, dv::Transfer::kBt1886), frame);
    const dv::Thumbnail& thumbnail = reducer.develop();
    const dv::FrameContext context{{}, true, index * interval, index == 0};
    Record& one = records[index];
    one.evidence = meter->measure(thumbnail, context, fusion->center());
    one.view = meter->view(thumbnail);
    fusion->observe(one.evidence, [&] { return one.view; });
  }
}

/// `gains` receives the maps that are in force at each record, and `trace`, unless it is null, the
/// columns of training/explain.py.
DEVIGNETTE_API void replay(Record* records, int count, const dv::Tuning* tuning, double caution,
                           int side, bool tint, float* gains, float* trace) {
  const auto fusion = std::make_unique<dv::Fusion>(*tuning);
  const auto track = std::make_unique<dv::LensTrack>();
  const double smoothing = dv::Options().smoothing;
  dv::MotionHistory motion;
  uint64_t shot = 0;
  double change = 0;
  for (int index = 0; index < count; ++index) {
    auto& [evidence, view] = records[index];
    evidence.context.caution = caution;
    const auto outcome = fusion->observe(evidence, [&seen = view] { return seen; });
    // As in a stream, an estimate takes effect at the next thumbnail.
    if (index > 0)
      track->advance(evidence.context.time - records[index - 1].evidence.context.time, smoothing);
    track->take(outcome, dv::to_ticks(evidence.context.time));
    if (index == 0) track->arrive();
    gains = write_gains(track->falloff(), evidence.geometry, side, tint, gains);
    if (trace == nullptr) continue;

    if (std::exchange(shot, outcome.shot) != outcome.shot) motion = {};
    motion.add({evidence.motion, tuning->motion, tuning->tint});
    const dv::ShapeEstimate tracked(motion.about(evidence.placement, tuning->motion));
    const dv::Shape& shape = fusion->shown().shape;
    const dv::Tint& colour = fusion->shown().tint;
    change += outcome.change.amount;
    const double believed =
        outcome.believed.falloff.loss_within(dv::kOuterRadius) / dv::kOuterPerRms;
    Eigen::Array<double, 16, 1> row;
    row << outcome.shot, outcome.lens, evidence.area.radius, view.shapes(0, 0), view.sigmas[0],
        tracked.shape[0], tracked.sigma(), change, believed, shape[0], shape[1],
        outcome.shown.confidence, view.shapes(0, 1), view.sigmas[1], colour(0, 0), colour(0, 1);
    trace = std::copy(row.begin(), row.end(), trace);
  }
}
}
