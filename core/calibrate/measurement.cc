#include "core/calibrate/measurement.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace dv {
namespace {

/// Evenness is judged on the means of cells, this many on the longer side, and so not on noise.
constexpr int kCells = 64;

/// No more than a `share` of the cells may stray further than `stray` from the usual level.
struct Limit {
  double stray;
  double share;
};

/// What even the grid cannot follow is texture or edges. Dust covers less.
constexpr Limit kDetail{0.06, 0.06};

/// What is this far from any radial curve is a large object, which the grid would take for light.
constexpr Limit kBulk{0.5, 0.05};

/// The most by which a node of the grid may differ from its neighbour. Light changes more gently,
/// and the correction of a small object would leave its ghost in all footage.
constexpr float kSteepestNodes = 1.2F;

/// Half-diagonals over which the rim of an image circle goes from lit to unlit.
constexpr float kRim = 0.05F;

/// How far each cell is from the median cell, as a share and in its worst channel, in rising order.
std::vector<double> strays(const LightMap& map) {
  const int side = (std::max(map.columns, map.rows) + kCells - 1) / kCells;
  const int columns = (map.columns + side - 1) / side;
  std::vector<std::array<double, 4>> cells(static_cast<size_t>(columns) * (map.rows / side + 1));
  for (int i = 0; i < map.size(); ++i) {
    if (map.weights[i] <= 0) continue;
    auto& cell = cells[i / map.columns / side * columns + i % map.columns / side];
    for (int c = 0; c < 3; ++c) cell[c] += map.light[c][i];
    ++cell[3];
  }
  std::erase_if(cells, [](const auto& cell) { return cell[3] == 0; });

  std::vector<double> result(cells.size());
  for (int c = 0; c < 3; ++c) {
    const auto level = [c](const auto& cell) { return cell[c] / cell[3]; };
    std::vector<double> levels(cells.size());
    std::ranges::transform(cells, levels.begin(), level);
    const auto median = levels.begin() + std::ssize(levels) / 2;
    std::ranges::nth_element(levels, median);
    for (size_t i = 0; i < cells.size(); ++i) {
      result[i] = std::max(result[i], std::abs(level(cells[i]) / *median - 1));
    }
  }
  std::ranges::sort(result);
  return result;
}

/// The stray that only `share` of the cells exceed.
double all_but(double share, const std::vector<double>& strays) {
  return strays[static_cast<size_t>((1 - share) * static_cast<double>(strays.size() - 1))];
}

bool has_cliff(const ShadingGrid& grid) {
  const std::vector<float>& nodes = grid.factors[1];
  const auto steep = [&](int a, int b) {
    return std::max(nodes[a], nodes[b]) > kSteepestNodes * std::min(nodes[a], nodes[b]);
  };
  // The outer nodes are left out: a hood that is off centre does cut in steeply there.
  for (int row = 2; row < grid.rows - 2; ++row) {
    for (int i = row * grid.columns + 2; i < (row + 1) * grid.columns - 2; ++i) {
      if (steep(i, i + 1) || steep(i, i + grid.columns)) return true;
    }
  }
  return false;
}

/// Darkness nearer the centre than the farthest light is no surround, but something black.
void count_holes(LightMap& map, const Axis& axis) {
  float lit = 0;
  for (int i = 0; i < map.size(); ++i) {
    if (map.weights[i] > 0) lit = std::max(lit, radius_in(map, axis, i));
  }
  for (int i = 0; i < map.size(); ++i) {
    if (map.weights[i] == kUnlit && radius_in(map, axis, i) < lit - kRim) map.weights[i] = 1;
  }
}

}  // namespace

Measurement measure(const FlatField& field, Remainder remainder) {
  LightMap map = field.map();
  const Falloff whole = fit_falloff(map, Remainder::kGrid);
  Falloff radial = whole;
  radial.unevenness = {};
  const bool gridded = remainder == Remainder::kGrid;

  count_holes(map, whole.axis);
  const std::vector<double> after_whole = strays(corrected(map, whole));
  const std::vector<double> after_radial = strays(corrected(map, radial));
  if (all_but(kDetail.share, after_whole) > kDetail.stray ||
      all_but(kBulk.share, after_radial) > kBulk.stray ||
      (gridded && has_cliff(*whole.unevenness.grid))) {
    refuse(Flaw::kObjects);
  }

  constexpr double kSpecks = 0.01;
  Measurement result{{gridded ? whole : radial, map.aspect, 1},
                     all_but(kSpecks, strays(map)),
                     all_but(kSpecks, gridded ? after_whole : after_radial)};
  for (std::vector<float>& plane : map.light) std::ranges::fill(plane, 1);
  for (const std::vector<float>& gains : corrected(map, result.profile.falloff).light) {
    for (int i = 0; i < map.size(); ++i) {
      if (map.weights[i] > 0)
        result.greatest_gain = std::max<double>(result.greatest_gain, gains[i]);
    }
  }
  return result;
}

}  // namespace dv
