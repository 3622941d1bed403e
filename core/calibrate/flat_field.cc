#include "core/calibrate/flat_field.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <optional>
#include <span>

#include "core/error.h"
#include "core/fit/image_circle.h"

namespace dv {
namespace {

/// Thumbnail pixels on the shorter side, under which there is no curve to see.
constexpr int kSmallestSide = 16;

/// The share of a frame that may be clipped. The curve bridges a gap of that size.
constexpr double kMostClipped = 0.03;

/// Each frame is searched for objects, since the mean of a pan over them is smooth. In cells that
/// are large enough to quiet noise, an edge bends the light by a share that no lens does. The rim
/// of an image circle and dust make edges too, but in fewer cells.
constexpr int kCells = 48;
constexpr float kEdge = 0.15F;
constexpr double kMostEdges = 0.3;

/// Sensors and scalers leave lines up to this many thumbnail pixels deep, which differ from their
/// neighbours by at least this share.
constexpr int kDeepestLine = 5;
constexpr double kFaintestLine = 0.01;

std::optional<Flaw> find_flaw(const Thumbnail& thumbnail) {
  const auto [width, height, pixel_aspect] = thumbnail.geometry;
  if (std::min(width, height) < kSmallestSide) return Flaw::kTiny;

  const int side = (std::max(width, height) + kCells - 1) / kCells;
  const int columns = width / side;
  const int rows = height / side;
  std::array<float, size_t{kCells} * kCells> cells{};
  const auto& [red, green, blue] = thumbnail.rgb;
  for (int y = 0; y < rows * side; ++y) {
    for (int x = 0; x < columns * side; ++x) {
      const int i = y * width + x;
      cells[y / side * columns + x / side] += std::max({red[i], green[i], blue[i]});
    }
  }
  // A tenth of the frame stands for the surface: more than a lamp, less than an image circle.
  auto sorted = cells;
  float* tenth = &sorted[columns * rows / 10];
  std::ranges::nth_element(sorted, tenth, std::greater());
  if (*tenth < kDimmestSurface * side * side) return Flaw::kDark;

  int lit = 0;
  int edges = 0;
  for (int y = 1; y < rows - 1; ++y) {
    for (int i = y * columns + 1; i < (y + 1) * columns - 1; ++i) {
      const float least =
          std::min({cells[i], cells[i - 1], cells[i + 1], cells[i - columns], cells[i + columns]});
      if (least < *tenth * kDimmestShare) continue;
      const auto bend = [&](int step) {
        return std::abs(cells[i - step] * cells[i + step] / (cells[i] * cells[i]) - 1);
      };
      ++lit;
      edges += std::max(bend(1), bend(columns)) > kEdge ? 1 : 0;
    }
  }
  if (edges > kMostEdges * lit) return Flaw::kObjects;

  // Last, since a lower exposure is no way out for a scene with a window in it.
  const auto clipped = std::span(thumbnail.clipped).first(thumbnail.size());
  if (std::ranges::count(clipped, 1) > kMostClipped * thumbnail.size()) return Flaw::kClipped;
  return std::nullopt;
}

/// How many lines, from the first, are a black bar or break the trend of those further in.
int spoilt_lines(const std::vector<double>& means, double unlit) {
  const int limit = static_cast<int>(means.size()) / 2 - 2;
  int bar = 0;
  while (bar < limit && means[bar] < unlit) ++bar;
  for (int line = std::min(bar + kDeepestLine, limit) - 1; line >= bar; --line) {
    const double trend = means[line + 1] * means[line + 1] / means[line + 2];
    // The next line goes too, for the ringing and the chroma that it shares.
    if (std::abs(means[line] / trend - 1) > kFaintestLine) return line + 2;
  }
  return bar;
}

void trim_edges(LightMap& map, const std::vector<float>& light, double unlit) {
  std::vector<double> columns(map.columns);
  std::vector<double> rows(map.rows);
  for (int i = 0; i < map.size(); ++i) {
    columns[i % map.columns] += light[i] / map.rows;
    rows[i / map.columns] += light[i] / map.columns;
  }
  const int left = spoilt_lines(columns, unlit);
  const int top = spoilt_lines(rows, unlit);
  const int right = map.columns - spoilt_lines({columns.rbegin(), columns.rend()}, unlit);
  const int bottom = map.rows - spoilt_lines({rows.rbegin(), rows.rend()}, unlit);
  for (int i = 0; i < map.size(); ++i) {
    const auto [y, x] = std::div(i, map.columns);
    if (x < left || x >= right || y < top || y >= bottom) map.weights[i] = 0;
  }
}

/// From the frame's edge to the middle of the first of `count` blocks, as a fraction of `pixels`.
double inset(int pixels, int count) {
  const int block = pixels / count;
  return (1 - (count - 1.0) * block / pixels) / 2;
}

}  // namespace

void refuse(Flaw flaw) {
  constexpr std::array kCauses{
      "the picture is clipped to white; lower the exposure until the surface is mid grey",
      "the picture is nearly black; add light or raise the exposure until the surface is mid grey",
      "the picture shows objects or shadows; fill it with one blank surface, out of focus",
      "the picture is too small to measure; use the camera's own size",
      "no frame arrived to be measured; check that the camera runs"};
  throw Error(DEVIGNETTE_ERROR_FRAME, kCauses[static_cast<int>(flaw)]);
}

void FlatField::add(const Thumbnail& recorded, const Geometry& part) {
  if (part != frame_ || recorded.geometry != geometry_) {
    *this = {};
    geometry_ = recorded.geometry;
    frame_ = part;
  }
  // The first frame that is fit to measure settles the circle.
  if (frames_ == 0) labels_.find(recorded);
  const Thumbnail& thumbnail = labels_.erase(recorded);
  display_referred_ = thumbnail.display_referred;
  if (const auto flaw = find_flaw(thumbnail)) {
    ++flawed_[static_cast<int>(*flaw)];
    return;
  }
  const int size = thumbnail.size();
  const double mean =
      std::reduce(thumbnail.luminance.begin(), thumbnail.luminance.begin() + size, 0.0) / size;
  Exposure& exposure =
      exposures_[static_cast<int>(std::clamp(-2 * std::log2(mean), 0.0, kExposures - 1.0))];
  ++frames_;
  const float share = 1.0F / ++exposure.frames;
  for (int c = 0; c < 3; ++c) {
    std::vector<float>& light = exposure.light[c];
    light.resize(size);
    for (int i = 0; i < size; ++i) light[i] += (thumbnail.rgb[c][i] - light[i]) * share;
  }
  exposure.clipped.resize(size);
  for (int i = 0; i < size; ++i) exposure.clipped[i] += thumbnail.clipped[i];
}

std::vector<Exposure> FlatField::exposures() const {
  if (std::reduce(flawed_.begin(), flawed_.end()) > frames_) {
    refuse(static_cast<Flaw>(std::ranges::max_element(flawed_) - flawed_.begin()));
  }
  if (frames_ == 0) refuse(Flaw::kNoFrames);
  std::vector<Exposure> fair;
  std::ranges::copy_if(exposures_, std::back_inserter(fair), [this](const Exposure& exposure) {
    return exposure.frames * kExposures >= frames_;
  });
  return fair;
}

LightMap FlatField::map(const ToneCurve& tone) const {
  LightMap map;
  map.columns = geometry_.width;
  map.rows = geometry_.height;
  map.left = inset(frame_.width, map.columns);
  map.top = inset(frame_.height, map.rows);
  map.aspect = frame_.display_aspect();
  map.light.fill(std::vector<float>(map.size()));
  map.weights.assign(map.size(), 1);

  const bool straight = tone.is_straight();
  std::vector<float> recorded(map.size());  // In the strongest channel.
  for (const Exposure& exposure : exposures_) {
    const float share = static_cast<float>(exposure.frames) / frames_;
    for (int i = 0; exposure.frames > 0 && i < map.size(); ++i) {
      const std::array rgb{exposure.light[0][i], exposure.light[1][i], exposure.light[2][i]};
      for (int c = 0; c < 3; ++c)
        map.light[c][i] += share * (straight ? rgb[c] : tone.scene_light(rgb[c]));
      recorded[i] += share * std::ranges::max(rgb);
      if (2 * exposure.clipped[i] > exposure.frames) map.weights[i] = 0;
    }
  }

  const float unlit = unlit_level(recorded);
  for (int i = 0; i < map.size(); ++i) {
    if (recorded[i] < unlit) map.weights[i] = kUnlit;
  }
  leave_out_rim(map);
  trim_edges(map, recorded, unlit);
  return map;
}

}  // namespace dv
