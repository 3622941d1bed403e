#include "core/profile/lens_setting.h"

#include <algorithm>
#include <array>
#include <iomanip>

#include "core/error.h"

namespace dv {
namespace {

constexpr std::array kFields{&LensSetting::focal_length, &LensSetting::aperture,
                             &LensSetting::focus_distance};

/// A ratio. The numbers on a lens are rounded: f/5.6 is 5.66, and f/22 is 22.6.
constexpr double kLabelRounding = 1.05;

/// A setting that changes the fall-off too much to be guessed in silence.
struct Dial {
  std::string text(double value) const { return join(std::setprecision(4), prefix, value, unit); }

  std::string span(const SettingRange& range) const {
    const double least = range.least.*field;
    const double most = range.most.*field;
    if (least == most) return text(most);
    return join(std::setprecision(4), prefix, least, " to ", text(most));
  }

  const char* option;
  decltype(&LensSetting::aperture) field;
  const char* prefix;
  const char* unit;
};

constexpr std::array<Dial, 2> kDials{{{"focal_length", &LensSetting::focal_length, "", " mm"},
                                      {"aperture", &LensSetting::aperture, "f/", ""}}};

}  // namespace

void SettingRange::include(const LensSetting& setting) {
  for (const auto field : kFields) {
    const double value = setting.*field;
    if (!(value > 0)) continue;
    least.*field = least.*field > 0 ? std::min(least.*field, value) : value;
    most.*field = std::max(most.*field, value);
  }
}

LensSetting SettingRange::chosen(const Options& options) const {
  return {options.focal_length > 0 ? options.focal_length : least.focal_length,
          options.aperture > 0 ? options.aperture : least.aperture,
          options.focus_distance > 0 ? options.focus_distance : most.focus_distance};
}

LensSetting SettingRange::clamped(const LensSetting& setting) const {
  LensSetting inside;
  for (const auto field : kFields) {
    inside.*field = std::clamp(setting.*field, least.*field, most.*field);
  }
  return inside;
}

std::vector<std::string> SettingRange::doubts(const Options& options) const {
  std::vector<std::string> warnings;
  for (const Dial& dial : kDials) {
    const double given = options.number(dial.option);
    const double low = least.*dial.field;
    const double high = most.*dial.field;
    if (given == 0 && high > low * kLabelRounding) {
      warnings.push_back(join(dial.option, " is not given, so ", dial.text(low),
                              " is assumed; the lens was measured at ", dial.span(*this)));
    } else if (given > 0 && high > 0 &&
               (given < low / kLabelRounding || given > high * kLabelRounding)) {
      warnings.push_back(join(dial.option, " is outside what was measured of the lens (",
                              dial.span(*this), "), so the correction may be off"));
    }
  }
  return warnings;
}

std::string SettingRange::describe() const {
  std::string text;
  for (const Dial& dial : kDials) {
    if (most.*dial.field > 0) text += (text.empty() ? "" : ", ") + dial.span(*this);
  }
  return text;
}

}  // namespace dv
