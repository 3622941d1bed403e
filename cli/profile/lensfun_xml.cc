#include <algorithm>
#include <array>
#include <cmath>
#include <pugixml.hpp>
#include <sstream>
#include <vector>

#include "app/console.h"
#include "cli/profile/writers.h"

namespace app::cli {
namespace {

using Terms = std::array<double, 3>;

/// Along each side of the picture. Plenty for three unknowns.
constexpr int kSamples = 65;

/// A share of the light, from which a difference starts to show on an even surface.
constexpr double kNoticeable = 0.02;

/// Keeps the black around an image circle from deciding a fit of relative errors.
constexpr double kDarkestFitted = 1.0 / 64;

/// Lensfun needs a setting for each entry. These stand in for the user to edit.
constexpr double kUsualFocalLength = 50;
constexpr double kUsualAperture = 4;
constexpr double kInfiniteDistance = 1000;  ///< Metres, by Lensfun's convention.

constexpr int kDigits = 7;  ///< All that liblensfun's floats keep.

struct Sample {
  Terms powers;                 ///< r^2, r^4 and r^6.
  std::array<double, 4> light;  ///< For each channel, and for grey.
};

/// Lensfun's V is 1 at the centre, so the source's is scaled to that.
std::vector<Sample> sample(const Source& source) {
  const devignette_source_info& info = source.info();
  const double half_diagonal = std::hypot(info.aspect, 1) / 2;
  const double middle =
      std::max(source.at(DEVIGNETTE_GREY, info.center_x, info.center_y), kDarkestFitted);
  std::vector<Sample> samples;
  for (int row = 0; row < kSamples; ++row) {
    for (int column = 0; column < kSamples; ++column) {
      const double x = column / (kSamples - 1.0);
      const double y = row / (kSamples - 1.0);
      const double r =
          std::hypot((x - info.center_x) * info.aspect, y - info.center_y) / half_diagonal;
      Sample& one = samples.emplace_back(Sample{{r * r, std::pow(r, 4), std::pow(r, 6)}, {}});
      for (int channel = DEVIGNETTE_RED; channel <= DEVIGNETTE_GREY; ++channel) {
        one.light[channel] = std::max(source.at(channel, x, y) / middle, kDarkestFitted);
      }
    }
  }
  return samples;
}

/// Least squares of the relative error. The normal equations are positive definite, so elimination
/// needs no pivoting.
Terms fit(const std::vector<Sample>& samples) {
  std::array<std::array<double, 4>, 3> rows{};
  for (const auto& [powers, light] : samples) {
    const double grey = light[DEVIGNETTE_GREY];
    for (int i = 0; i < 3; ++i) {
      const double weighted = powers[i] / (grey * grey);
      for (int j = 0; j < 3; ++j) rows[i][j] += weighted * powers[j];
      rows[i][3] += weighted * (grey - 1);
    }
  }
  for (int pivot = 0; pivot < 3; ++pivot) {
    for (int i = 0; i < 3; ++i) {
      const double factor = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
      for (int j = 0; j < 4; ++j) rows[i][j] -= factor * rows[pivot][j];
    }
  }
  return {rows[0][3] / rows[0][0], rows[1][3] / rows[1][1], rows[2][3] / rows[2][2]};
}

void warn_of_misfit(const std::vector<Sample>& samples, const Terms& k) {
  double worst = 0;
  for (const auto& [powers, light] : samples) {
    const double fitted = 1 + k[0] * powers[0] + k[1] * powers[1] + k[2] * powers[2];
    for (const double wanted : light) worst = std::max(worst, std::abs(fitted / wanted - 1));
  }
  if (worst < kNoticeable) return;
  warn("Lensfun holds one round, grey polynomial, which is up to " +
       std::to_string(std::lround(100 * worst)) + " % off this profile");
}

}  // namespace

std::string lensfun_xml(const Source& source, const LensLabel& label) {
  const devignette_source_info& info = source.info();
  const std::vector<Sample> samples = sample(source);
  const Terms terms = fit(samples);
  warn_of_misfit(samples, terms);

  const auto known = [](const char* flag, double value, double usual) {
    if (value > 0) return value;
    std::ostringstream message;
    message << flag << " is not given, so the entry says " << usual;
    warn(message.str());
    return usual;
  };
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("lensdatabase");
  root.append_attribute("version") = 1;
  pugi::xml_node lens = root.append_child("lens");
  const auto add = [&lens](const char* name) { return lens.append_child(name).text(); };
  const auto set = [](pugi::xml_node node, const char* name, double value) {
    node.append_attribute(name).set_value(value, kDigits);
  };

  const std::string name = label.name.empty() ? source.name() : plain_text(label.name);
  add("maker") = name.substr(0, name.find(' ')).c_str();
  add("model") = name.c_str();
  add("mount") = label.mount.empty() ? "Generic" : plain_text(label.mount).c_str();
  add("cropfactor")
      .set(known("--crop-factor", label.crop_factor > 0 ? label.crop_factor : info.crop_factor, 1),
           kDigits);
  add("aspect-ratio").set(std::max(info.aspect, 1 / info.aspect), kDigits);
  const double focal_length = known("--focal-length", info.focal_length, kUsualFocalLength);
  set(lens.append_child("focal"), "value", focal_length);
  if (info.center_x != 0.5 || info.center_y != 0.5) {
    // In halves of the short side.
    const pugi::xml_node center = lens.append_child("center");
    set(center, "x", (2 * info.center_x - 1) * std::max(info.aspect, 1.0));
    set(center, "y", (2 * info.center_y - 1) * std::max(1 / info.aspect, 1.0));
  }

  pugi::xml_node entry = lens.append_child("calibration").append_child("vignetting");
  entry.append_attribute("model") = "pa";
  set(entry, "focal", focal_length);
  set(entry, "aperture", known("--aperture", info.aperture, kUsualAperture));
  set(entry, "distance",
      info.focus_distance > 0 ? std::min(info.focus_distance, kInfiniteDistance)
                              : kInfiniteDistance);
  set(entry, "k1", terms[0]);
  set(entry, "k2", terms[1]);
  set(entry, "k3", terms[2]);

  std::ostringstream text;
  document.save(text, "    ", pugi::format_indent | pugi::format_no_declaration);
  return text.str();
}

}  // namespace app::cli
