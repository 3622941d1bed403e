// Adobe's lens profiles. They are RDF, in which a property is an attribute or an element, and may
// stand in an rdf:Description one level down.

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>

#include "core/error.h"
#include "core/falloff/formula.h"
#include "core/file/spelling.h"
#include "core/import/readers.h"

namespace dv {
namespace {

using pugi::xml_node;

constexpr int kModelVersion = 2;

/// Adobe's own largest have some hundreds. Each takes 4 kB here.
constexpr size_t kMostSettings = 4096;

/// Millimetres. The width that Adobe's SensorFormatFactor takes for the full frame.
constexpr double kFullFrameWidth = 35;

/// Stands in where a file gives no size. Its radii are in long sides, so they hold for any other.
constexpr double kUsualAspect = 1.5;

/// The half-diagonal of a square over that of a 3:2 picture, if their long sides are equal.
constexpr float kSquareReach = 1.18F;

/// What our own format takes.
constexpr double kMostLight = 4;

struct Knot {
  double radius;  ///< In focal lengths.
  double light;
};

/// Level past the last knot, where nothing was measured.
double interpolate(const std::vector<Knot>& knots, double radius) {
  const auto next = std::ranges::upper_bound(knots, radius, {}, &Knot::radius);
  if (next == knots.end()) return knots.back().light;
  const Knot& last = *(next - 1);
  return std::lerp(last.light, next->light, (radius - last.radius) / (next->radius - last.radius));
}

/// A polynomial runs wild outside the sensor that it was fitted on. There it may lose one stop
/// more, and may not rise.
void tame_beyond(float corner, Falloff& falloff) {
  const float least = falloff.at(corner) / 2;
  for (int i = 2; i <= Falloff::kIntervals; ++i) {
    if (falloff.radius(i - 1) < corner) continue;
    falloff.curve[i] = std::min(std::max(falloff.curve[i], least), falloff.curve[i - 1]);
  }
}

/// Without its namespace, and in any letter case.
bool is_named(std::string_view qualified, std::string_view name) {
  qualified.remove_prefix(qualified.find(':') + 1);
  return qualified.size() == name.size() && lower_case(qualified) == lower_case(name);
}

xml_node child(xml_node node, std::string_view name) {
  return node.find_child([&](xml_node one) { return is_named(one.name(), name); });
}

/// Null if there is none.
const char* property(xml_node resource, std::string_view name) {
  for (const xml_node node : {resource, child(resource, "Description")}) {
    for (const pugi::xml_attribute attribute : node.attributes()) {
      if (is_named(attribute.name(), name)) return attribute.value();
    }
    if (const xml_node element = child(node, name)) return element.child_value();
  }
  return nullptr;
}

/// The resource of which `node` is a property.
xml_node owner(xml_node node) {
  const xml_node parent = node.parent();
  return is_named(parent.name(), "Description") ? parent.parent() : parent;
}

struct ModelFinder : pugi::xml_tree_walker {
  /// Stops where the nesting is too deep.
  bool for_each(xml_node& node) override {
    if (is_named(node.name(), "VignetteModel")) models.push_back(node);
    return node.type() != pugi::node_element || depth() < kDeepestNesting;
  }

  std::vector<xml_node> models;
};

class Reader {
 public:
  Reader(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  ProfileSeries read() {
    const std::vector<xml_node> models = find_models();
    ProfileSeries series{"Adobe LCP"};
    const xml_node camera = owner(owner(models.front()));
    const double width = number(camera, "ImageWidth", 0, 1e6, 0);
    const double height = number(camera, "ImageLength", 0, 1e6, 0);
    if (width >= 1 && height >= 1) aspect_ = width / height;
    series.crop_factor = number(camera, "SensorFormatFactor", 0, 1000, 0);
    for (const char* key : {"ProfileName", "Lens", "LensPrettyName"}) {
      if (const char* lens = property(camera, key)) series.lens = trimmed(lens);
    }
    for (const xml_node model : models) series.shots.push_back(shot(model));
    return series;
  }

 private:
  std::vector<xml_node> find_models() {
    const pugi::xml_parse_result parsed =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed)
      fail_at(parsed.offset, "is not valid XML, or was cut short: ", parsed.description());
    ModelFinder finder;
    if (!document_.traverse(finder)) {
      throw FileError(name_, "is nested over ", kDeepestNesting, " levels deep");
    }
    if (child(document_, "lensdatabase")) {
      throw FileError(name_, "is a Lensfun database; put it in ~/.local/share/lensfun, and choose ",
                      "model=lensfun");
    }
    if (finder.models.empty()) {
      throw FileError(name_, "has no VignetteModel; choose an Adobe lens profile that has one");
    }
    if (finder.models.size() > kMostSettings) {
      throw FileError(name_, "holds more than ", kMostSettings, " settings");
    }
    return std::move(finder.models);
  }

  LensSetting setting(xml_node camera) const {
    // APEX: twice the binary logarithm of the f-number.
    const double stops = number(camera, "ApertureValue", -4, 20, -HUGE_VAL);
    constexpr double kFarthest = 1e39;  // Metres. Some files write infinity as the largest float.
    return {number(camera, "FocalLength", 0, 1e5, 0), std::exp2(stops / 2),
            number(camera, "FocusDistance", 0, kFarthest, 0)};
  }

  ProfileSeries::Shot shot(xml_node model) const {
    const xml_node camera = owner(owner(model));
    if (const double version = number(owner(model), "Version", 0, 1e9, 0);
        version > kModelVersion) {
      throw FileError(name_, "version ", version, " is newer than this build reads (",
                      kModelVersion, "); upgrade devignette");
    }
    const LensSetting shot_at = setting(camera);

    // Focal lengths in long sides of the picture.
    const double nominal =
        shot_at.focal_length * number(camera, "SensorFormatFactor", 0, 1000, 1) / kFullFrameWidth;
    const double across = number(model, "FocalLengthX", 1e-3, 1e4, nominal);
    if (across == 0) fail_at(model.offset_debug(), "has neither FocalLengthX nor FocalLength");
    const double down = number(model, "FocalLengthY", across / 4, across * 4, across);

    const Axis axis{number(model, "ImageXCenter", 0, 1, 0.5),
                    number(model, "ImageYCenter", 0, 1, 0.5), across / down};
    const Geometry picture{1, 1, aspect_.value_or(kUsualAspect)};
    // Focal lengths in a half-diagonal.
    const double scale = picture.half_diagonal() / std::max(picture.display_width(), 1.0) / down;
    const float reach = Falloff::reach_for(picture, axis) * (aspect_ ? 1 : kSquareReach);
    const std::vector<Knot> knots = table(model);
    Falloff falloff =
        knots.empty()
            ? polynomial(model, scale).falloff(axis, reach)
            : Falloff(axis, reach, [&](double r) { return interpolate(knots, scale * r); });
    if (knots.empty()) tame_beyond(RadialFrame(picture, axis).reach, falloff);
    return {shot_at,
            {falloff, picture.display_aspect(), 1,
             aspect_ ? Profile::Fit::kCrop : Profile::Fit::kLongSide}};
  }

  Polynomial polynomial(xml_node model, double scale) const {
    if (property(model, "VignetteModelParam1") == nullptr) {
      fail_at(model.offset_debug(), "VignetteModelParam1 is missing");
    }
    const auto term = [&](const char* key) { return number(model, key, -1e30, 1e30, 0); };
    return {{term("VignetteModelParam1"), term("VignetteModelParam2"), term("VignetteModelParam3")},
            scale};
  }

  /// Empty if the model has none. Its polynomial is only a fit to this.
  std::vector<Knot> table(xml_node model) const {
    constexpr std::string_view kKey = "VignetteModelPiecewiseParam";
    xml_node list = child(model, kKey);
    if (!list) list = child(child(model, "Description"), kKey);
    std::vector<Knot> knots;
    for (const xml_node item : child(list, "Seq").children()) {
      if (!is_named(item.name(), "li")) continue;
      const std::string_view text = item.child_value();
      const size_t comma = std::min(text.find(','), text.size());
      const Knot knot{parse_number(text.substr(0, comma)).value_or(NAN),
                      parse_number(text.substr(std::min(comma + 1, text.size()))).value_or(NAN)};
      const bool in_order = knots.empty() ? knot.radius >= 0 : knot.radius > knots.back().radius;
      if (!in_order || !(knot.light >= 0 && knot.light <= kMostLight)) {
        fail_at(item.offset_debug(), kKey, " takes 'radius, light' with rising radii and light ",
                "from 0 to ", kMostLight, ", not ", quote(text));
      }
      if (knots.empty() && knot.radius > 0) knots.push_back({0, 1});
      knots.push_back(knot);
    }
    if (knots.size() < 2) knots.clear();
    return knots;
  }

  double number(xml_node resource, const char* key, double min, double max, double absent) const {
    const char* text = property(resource, key);
    if (text == nullptr) return absent;
    const std::optional<double> value = parse_number(text);
    if (!value) {
      fail_at(resource.offset_debug(), key, " takes a number such as 1.5, not ", quote(text));
    }
    if (*value < min || *value > max) {
      fail_at(resource.offset_debug(), key, " takes numbers from ", min, " to ", max, ", not ",
              *value);
    }
    return *value;
  }

  template <class... Parts>
  [[noreturn]] void fail_at(ptrdiff_t offset, const Parts&... parts) const {
    const auto line = 1 + std::ranges::count(text_.substr(0, std::max<ptrdiff_t>(offset, 0)), '\n');
    throw FileError(name_, "line ", line, ": ", parts...);
  }

  std::string_view text_;
  const std::string& name_;
  pugi::xml_document document_;
  std::optional<double> aspect_;
};

}  // namespace

ProfileSeries read_lcp(std::string_view text, const std::string& name) {
  return Reader(text, name).read();
}

}  // namespace dv
