#include "core/profile/falloff_json.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <vector>

namespace dv {
namespace {

constexpr JsonField kCenterX{"center_x", 0, 1};
constexpr JsonField kCenterY{"center_y", 0, 1};
constexpr JsonField kSqueeze{"squeeze", 0.25, 4};
constexpr JsonField kReach{"reach", 0.5, 64};
constexpr JsonField kCurve{"curve", 0, 4};  // Refuses a curve written in per cent.
constexpr std::array<JsonField, 3> kChannelCurves{
    {{"curve_red", 0, 4}, {"curve_green", 0, 4}, {"curve_blue", 0, 4}}};
constexpr JsonField kGridColumns{"grid_columns", 2, ShadingGrid::kMaxSide};
constexpr JsonField kGridRows{"grid_rows", 2, ShadingGrid::kMaxSide};
constexpr std::array<JsonField, 3> kGridFactors{
    {{"grid_red", 0, 16}, {"grid_green", 0, 16}, {"grid_blue", 0, 16}}};
constexpr JsonField kToneSlopes{"tone_slopes", ToneCurve::kLeastSlope, ToneCurve::kGreatestSlope};

constexpr const char* kRightLens = "right_lens";
constexpr const char* kLowerLens = "lower_lens";

bool has_any(const JsonObject& object, const std::array<JsonField, 3>& fields) {
  return std::ranges::any_of(fields, [&](const JsonField& field) { return object.has(field.key); });
}

/// The file may have any number of values.
template <size_t kValues = Falloff::kIntervals + 1>
std::array<float, kValues> read_curve(const JsonObject& object, const JsonField& field) {
  const std::vector<double> values = object.numbers(field);
  const size_t intervals = values.size() - 1;
  std::array<float, kValues> curve{};
  for (size_t i = 0; i < kValues; ++i) {
    const double position = static_cast<double>(i * intervals) / (kValues - 1);
    const size_t left = std::min(static_cast<size_t>(position), intervals - 1);
    curve[i] = static_cast<float>(std::lerp(values[left], values[left + 1], position - left));
  }
  return curve;
}

ShadingGrid read_grid(const JsonObject& object) {
  ShadingGrid grid;
  grid.columns = object.whole_number(kGridColumns);
  grid.rows = object.whole_number(kGridRows);
  for (int c = 0; c < 3; ++c) {
    const std::vector<double> values = object.numbers(kGridFactors[c]);
    if (const int nodes = grid.columns * grid.rows; std::ssize(values) != nodes) {
      object.fail(kGridFactors[c].key, " takes ", nodes, " numbers, for ", grid.columns,
                  " columns and ", grid.rows, " rows, not ", values.size());
    }
    grid.factors[c].assign(values.begin(), values.end());
  }
  return grid;
}

/// A file has no crop, turn or weight for its grid, so they go into the factors.
ShadingGrid flattened(const Falloff::Unevenness& unevenness) {
  ShadingGrid grid = *unevenness.grid;
  if (unevenness == Falloff::Unevenness{unevenness.grid}) return grid;
  if (unevenness.transform.transposed) std::swap(grid.columns, grid.rows);
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < grid.columns * grid.rows; ++i) {
      const auto [row, column] = std::div(i, grid.columns);
      grid.factors[c][i] =
          unevenness.at(c, column / (grid.columns - 1.0F), row / (grid.rows - 1.0F));
    }
  }
  return grid;
}

}  // namespace

Falloff read_falloff(const JsonObject& object) {
  Falloff result;
  result.axis = {object.number(kCenterX), object.number(kCenterY), object.number(kSqueeze)};
  result.reach = static_cast<float>(object.number(kReach));
  result.curve = read_curve(object, kCurve);
  if (has_any(object, kChannelCurves)) {
    auto& channels = result.channels.emplace();
    for (int c = 0; c < 3; ++c) channels[c] = read_curve(object, kChannelCurves[c]);
  }
  if (has_any(object, kGridFactors) || object.has(kGridColumns.key) || object.has(kGridRows.key)) {
    result.unevenness.grid = std::make_shared<const ShadingGrid>(read_grid(object));
  }
  if (object.has(kToneSlopes.key)) {
    result.tone.slopes = read_curve<ToneCurve::kKnots>(object, kToneSlopes);
  }
  return result;
}

std::string falloff_members(const Falloff& falloff) {
  std::string text = join(json_line(kCenterX, falloff.axis.x), json_line(kCenterY, falloff.axis.y),
                          json_line(kSqueeze, falloff.axis.squeeze),
                          json_line(kReach, falloff.reach), json_list(kCurve, falloff.curve));
  if (falloff.channels) {
    for (int c = 0; c < 3; ++c) text += json_list(kChannelCurves[c], falloff.channel(c));
  }
  if (falloff.unevenness.grid) {
    const ShadingGrid grid = flattened(falloff.unevenness);
    text += json_line(kGridColumns, grid.columns) + json_line(kGridRows, grid.rows);
    for (int c = 0; c < 3; ++c) text += json_list(kGridFactors[c], grid.factors[c]);
  }
  return falloff.tone.is_straight() ? text : text + json_list(kToneSlopes, falloff.tone.slopes);
}

void erase_falloff(nlohmann::json& object) {
  for (const JsonField& field :
       {kCenterX, kCenterY, kSqueeze, kReach, kCurve, kGridColumns, kGridRows, kToneSlopes}) {
    object.erase(field.key);
  }
  for (int c = 0; c < 3; ++c) {
    object.erase(kChannelCurves[c].key);
    object.erase(kGridFactors[c].key);
  }
}

std::optional<std::pair<Lenses, JsonObject>> read_second_lens(const JsonObject& object) {
  if (object.has(kRightLens) && object.has(kLowerLens)) {
    object.fail("has both ", kRightLens, " and ", kLowerLens, "; remove one");
  }
  if (object.has(kRightLens)) return std::pair(Lenses::kSideBySide, object.object(kRightLens));
  if (object.has(kLowerLens)) return std::pair(Lenses::kTopBottom, object.object(kLowerLens));
  return std::nullopt;
}

std::string second_lens_member(Lenses lenses, const std::string& members) {
  return join(",\n  \"", lenses == Lenses::kTopBottom ? kLowerLens : kRightLens, "\": {",
              members.substr(1), "\n  }");
}

}  // namespace dv
