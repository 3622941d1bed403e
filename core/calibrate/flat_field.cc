#include "core/calibrate/flat_field.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <span>

#include "core/error.h"

namespace dv {
namespace {

/// Thumbnail pixels on the shorter side, under which there is no curve to see.
constexpr int kSmallestSide = 16;

/// The share of a frame that may be clipped. The curve bridges a gap of that size.
constexpr double kMostClipped = 0.03;

/// Linear light, about code 30 of 255. Under it one code is a step of 8 %.
constexpr float kDimmestSurface = 0.01F;

/// What has less than this share of the surface's light is beyond any `max_gain`.
constexpr float kDimmestShare = 1.0F / 64;

/// A channel with less than this share of the strongest is mostly noise and crosstalk.
constexpr double kWeakestChannel = 0.25;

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

void FlatField::add(const Thumbnail& thumbnail, const Geometry& frame) {
  if (frame != frame_) {
    *this = {};
    for (std::vector<double>& sum : sums_) sum.resize(thumbnail.size());
    clipped_.resize(thumbnail.size());
    geometry_ = thumbnail.geometry;
    frame_ = frame;
  }
  if (const auto flaw = find_flaw(thumbnail)) {
    ++flawed_[static_cast<int>(*flaw)];
    return;
  }
  ++frames_;
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < thumbnail.size(); ++i) sums_[c][i] += thumbnail.rgb[c][i];
  }
  for (int i = 0; i < thumbnail.size(); ++i) clipped_[i] += thumbnail.clipped[i];
}

LightMap FlatField::map() const {
  if (std::reduce(flawed_.begin(), flawed_.end()) > frames_) {
    refuse(static_cast<Flaw>(std::ranges::max_element(flawed_) - flawed_.begin()));
  }
  if (frames_ == 0) refuse(Flaw::kNoFrames);

  LightMap map;
  map.columns = geometry_.width;
  map.rows = geometry_.height;
  map.left = inset(frame_.width, map.columns);
  map.top = inset(frame_.height, map.rows);
  map.aspect = frame_.display_aspect();

  std::array<double, 3> totals{};
  for (int c = 0; c < 3; ++c) totals[c] = std::reduce(sums_[c].begin(), sums_[c].end());
  const auto strongest = std::ranges::max_element(totals) - totals.begin();
  for (int c = 0; c < 3; ++c) {
    const bool weak = totals[c] < kWeakestChannel * totals[strongest];
    for (const double sum : sums_[weak ? strongest : c]) map.light[c].push_back(sum / frames_);
  }

  const std::vector<float>& light = map.light[strongest];
  std::vector<float> sorted = light;
  const auto tenth = sorted.begin() + map.size() / 10;
  std::ranges::nth_element(sorted, tenth, std::greater());
  const float unlit = *tenth * kDimmestShare;
  for (int i = 0; i < map.size(); ++i) {
    map.weights.push_back(light[i] < unlit ? kUnlit : 2 * clipped_[i] > frames_ ? 0 : 1);
  }
  trim_edges(map, light, unlit);
  return map;
}

}  // namespace dv
