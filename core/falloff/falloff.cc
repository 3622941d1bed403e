#include "core/falloff/falloff.h"

#include <cmath>
#include <tuple>
#include <utility>

namespace dv {
namespace {

/// Exactly green's where the three are equal.
float luminance_of(const std::array<float, 3>& rgb) {
  return rgb[1] + kLuminanceShares[0] * (rgb[0] - rgb[1]) + kLuminanceShares[2] * (rgb[2] - rgb[1]);
}

float tint_of(float channel, float luminance) { return luminance > 0 ? channel / luminance : 1; }

/// In stops, and finite where V is zero.
double loss_of(float value) {
  constexpr float kDarkest = 1.0F / 65536;
  return std::log2(1 / std::max(value, kDarkest));
}

}  // namespace

double Falloff::loss_within(float r) const {
  float least = at(r);
  for (int i = 0; i <= kIntervals && radius(i) < r; ++i) least = std::min(least, curve[i]);
  return loss_of(least);
}

Falloff Falloff::changed(double stops, float r) const {
  if (stops == 0) return *this;
  // The loss is scaled. A faint lens has no form to keep, so what it gains goes with r² instead,
  // unless it ends in a fisheye's surround.
  constexpr double kFaint = 0.2;      // Stops.
  constexpr double kMostGained = 16;  // Stops. Keeps V finite for any curve from a file.
  const double loss = loss_within(r);
  const double plain = stops > 0 && (loss == 0 || curve.back() != 1) ? kFaint : 0;
  if (!(loss + plain > 0)) return *this;
  const double scale = std::max(stops, -loss) / (loss + plain);
  Falloff result = *this;
  for (int i = 0; i <= kIntervals; ++i) {
    const double more = scale * (loss_of(curve[i]) + plain * std::pow(radius(i) / r, 2));
    const auto factor = static_cast<float>(std::exp2(-std::max(more, -kMostGained)));
    result.curve[i] *= factor;
    for (int c = 0; result.channels && c < 3; ++c) (*result.channels)[c][i] *= factor;
  }
  return result;
}

bool Falloff::is_flat() const {
  return !channels && !unevenness.grid &&
         std::ranges::all_of(curve, [](float value) { return value == 1; });
}

void Falloff::spare_surround(float lit_radius) {
  const float start = std::max(lit_radius - kRimWidth, 0.0F);
  const auto spare = [&](Curve& values) {
    const float last = sample(values, start);
    for (int i = 0; i <= kIntervals; ++i) {
      const float t = std::min((static_cast<float>(radius(i)) - start) / kRimWidth, 1.0F);
      if (t > 0) values[i] = std::lerp(last, 1.0F, t * t * (3 - 2 * t));
    }
  };
  spare(curve);
  if (channels) std::ranges::for_each(*channels, spare);
}

Falloff Falloff::reframed(const Transform& transform, double picture_aspect,
                          double frame_aspect) const {
  // The frame's sides in heights of the picture, once the lens's squeeze is undone.
  double across = std::abs(transform.x.length) * picture_aspect / axis.squeeze;
  double down = std::abs(transform.y.length);
  if (transform.transposed) std::swap(across, down);
  const auto [x, y] = transform.inverse()(axis.x, axis.y);

  Falloff result = *this;
  result.axis = {x, y, frame_aspect * down / across};
  result.reach *=
      static_cast<float>(std::hypot(picture_aspect, 1) / (down * std::hypot(frame_aspect, 1)));
  result.unevenness.transform = unevenness.transform.after(transform);
  return result;
}

void Falloff::keep(Correct part) {
  if (part == Correct::kAll) return;
  unevenness.part = part;
  for (int i = 0; i <= kIntervals; ++i) {
    const float luminance = luminance_of({channel(0)[i], channel(1)[i], channel(2)[i]});
    for (int c = 0; channels && c < 3; ++c)
      (*channels)[c][i] = tint_of((*channels)[c][i], luminance);
    curve[i] = part == Correct::kColor ? 1 : luminance;
  }
  if (part == Correct::kBrightness) channels.reset();
  if (part == Correct::kColor && !unevenness.has_tint()) unevenness = {};
}

float Falloff::Unevenness::at(int channel, float x, float y) const {
  const auto look_up = [this](int c, float frame_x, float frame_y) {
    const auto [grid_x, grid_y] = transform(frame_x, frame_y);
    return grid->at(c, static_cast<float>(grid_x), static_cast<float>(grid_y));
  };
  const auto factor = [&](int c) {
    const float here = look_up(c, x, y);
    return 1 + weight * ((either_way ? (here + look_up(c, 1 - x, 1 - y)) / 2 : here) - 1);
  };
  if (part == Correct::kAll) return factor(channel);
  const float luminance = luminance_of({factor(0), factor(1), factor(2)});
  return part == Correct::kColor ? tint_of(factor(channel), luminance) : luminance;
}

bool Falloff::Unevenness::has_tint() const {
  return grid && part != Correct::kBrightness &&
         (grid->factors[0] != grid->factors[1] || grid->factors[2] != grid->factors[1]);
}

bool Falloff::Unevenness::operator==(const Unevenness& other) const {
  if (!grid || !other.grid) return grid == other.grid;
  const auto placing = [](const Unevenness& one) {
    return std::tie(one.transform, one.weight, one.either_way, one.part);
  };
  return placing(*this) == placing(other) && (grid == other.grid || *grid == *other.grid);
}

Falloff blend(const Falloff& from, const Falloff& to, float t) {
  const Axis axis{std::lerp(from.axis.x, to.axis.x, t), std::lerp(from.axis.y, to.axis.y, t),
                  std::lerp(from.axis.squeeze, to.axis.squeeze, t)};
  Falloff result;
  result.axis = axis;
  result.reach = std::max(from.reach, to.reach);
  const auto mix = [&](const Falloff::Curve& start, const Falloff::Curve& end,
                       Falloff::Curve& out) {
    for (int i = 0; i <= Falloff::kIntervals; ++i) {
      const float r = result.reach * i / Falloff::kIntervals;
      const float value = from.sample(start, r);
      out[i] = value + (to.sample(end, r) - value) * t;
    }
  };
  mix(from.curve, to.curve, result.curve);
  if (from.channels || to.channels) {
    auto& channels = result.channels.emplace();
    for (int c = 0; c < 3; ++c) mix(from.channel(c), to.channel(c), channels[c]);
  }
  result.unevenness = to.unevenness.grid ? to.unevenness : from.unevenness;
  if (!to.unevenness.grid && from.unevenness.grid) result.unevenness.weight *= 1 - t;
  result.tone = blend(from.tone, to.tone, t);
  return result;
}

}  // namespace dv
