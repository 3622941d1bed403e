// The Raspberry Pi's camera tuning files, of which we read the table of luminance gains.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"
#include "core/profile/foreign/map_profile.h"
#include "core/profile/foreign/readers.h"
#include "core/profile/json.h"
#include "core/profile/spelling.h"

namespace dv {
namespace {

using nlohmann::json;

/// Version 1 keeps the algorithms at the top level, and version 2 in a list.
constexpr int kTuningVersion = 2;

struct TableSize {
  int columns;
  int rows;
};

/// Up to the Pi 4, and from the Pi 5. Either spans the whole sensor.
constexpr std::array<TableSize, 2> kTableSizes{{{16, 12}, {32, 32}}};

/// The file does not give the sensor's shape. This one serves to fit a curve under the grid.
constexpr double kUsualAspect = 4.0 / 3;

/// V stays within what our own format takes.
constexpr double kLeastGain = 0.5;
constexpr double kGreatestGain = 64;

const json* member(const json* object, const char* key) {
  return object != nullptr && object->contains(key) ? &object->at(key) : nullptr;
}

const json* find_table(const json& root) {
  const json* shading = member(&root, "rpi.alsc");
  if (const json* algorithms = member(&root, "algorithms")) {
    for (const json& algorithm : *algorithms) {
      if (shading == nullptr) shading = member(&algorithm, "rpi.alsc");
    }
  }
  return member(shading, "luminance_lut");
}

}  // namespace

bool is_pi_tuning(std::string_view text) {
  const std::string lower = lower_case(text);
  return lower.find("\"rpi.") != lower.npos && lower.find("devignette-profile") == lower.npos;
}

ProfileSeries read_pi_tuning(std::string_view text, const std::string& name) {
  const json root = parse_json(text, name);
  const json* version = member(&root, "version");
  if (version != nullptr && version->is_number() && version->get<double>() >= kTuningVersion + 1) {
    throw FileError(name, "version ", version->get<double>(), " is newer than this build reads (",
                    kTuningVersion, "); upgrade devignette");
  }
  const json* table = find_table(root);
  if (table == nullptr) {
    throw FileError(name, "has no luminance_lut under rpi.alsc; measure the camera with ",
                    "`devignette calibrate flat`");
  }
  const auto size = std::ranges::find_if(kTableSizes, [&](const TableSize& one) {
    return table->is_array() && one.columns * one.rows == std::ssize(*table);
  });
  if (size == kTableSizes.end()) {
    throw FileError(name, "luminance_lut takes a list of 16 x 12 or 32 x 32 gains, not ",
                    table->size());
  }
  std::vector<float> values;
  for (const json& entry : *table) {
    const double gain = entry.is_number() ? entry.get<double>() : NAN;
    if (!(gain >= kLeastGain && gain <= kGreatestGain)) {
      throw FileError(name, "gain ", values.size() + 1, " of luminance_lut is not a number from ",
                      kLeastGain, " to ", kGreatestGain);
    }
    values.push_back(static_cast<float>(1 / gain));
  }
  Profile profile = map_profile(size->columns, size->rows, values, kUsualAspect, name);
  profile.fit = Profile::Fit::kStretch;
  return {"Raspberry Pi tuning", {{{}, profile}}};
}

}  // namespace dv
