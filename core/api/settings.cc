#include "core/api/settings.h"

#include <cmath>

#include "core/api/profile_saving.h"
#include "core/falloff/formula.h"
#include "core/file/text_file.h"
#include "core/import/import.h"
#include "core/lensfun/search.h"
#include "core/profile/misfits.h"
#include "core/profile/response_file.h"
#include "core/profile/shots_file.h"

namespace dv {
namespace {

bool reads_profile(const Options& options) {
  return options.model == Model::kAuto || options.model == Model::kProfile;
}

// Whether an absent file is a fault depends on `save_profile`, which may be set after it.
Settings::Change open_profile(const std::string& path) {
  std::shared_ptr<const ProfileSeries> series;
  if (auto loaded = path.empty() ? std::nullopt : import_profile_file(path)) {
    series = std::make_shared<const ProfileSeries>(std::move(*loaded));
  }
  return [path, series](Settings& next) {
    if (path.empty() && next.options.profile.empty()) return;  // One set as text stays.
    next.options.profile = path;
    next.profile_absent = !path.empty() && !series;
    if (!next.profile_absent) next.series = series;
  };
}

/// For a text option whose `content` goes into `field`.
template <class Field, class Content>
Settings::Change store(std::string_view option, const std::string& text, Field field,
                       const Content& content) {
  return [=](Settings& next) {
    next.options.set(option, text);
    next.*field = content;
  };
}

/// A formula or a Lensfun lens, as a profile of the whole picture that the frame is a crop of.
Profile formula_profile(const Settings& settings, const Framing& frame, Transfer transfer) {
  const Options& options = settings.options;
  const auto mounted = settings.lens_setup();
  double usual = frame.part_aspect();
  if (mounted && frame.reframing.has_crop()) {
    usual = options.squeeze * std::pow(mounted->sensor_aspect(), usual < options.squeeze ? -1 : 1);
  }
  const Geometry picture{1, 1, frame.reframing.picture_aspect(frame.part_aspect(), usual)};
  return {mounted ? mounted->falloff(picture) : formula_falloff(options, picture, transfer),
          picture.pixel_aspect};
}

std::vector<std::string> profile_warnings(const ProfileSeries& series, const Options& options) {
  std::vector<std::string> warnings = series.range().doubts(options);
  if (!series.warning.empty()) warnings.push_back(series.warning);
  for (const std::string_view option : {"focal_length", "aperture", "focus_distance"}) {
    // An aperture that the profile records is compared with the option above.
    if (option == "aperture" && series.listed && series.range().most.aperture > 0) continue;
    if (series.shots.size() == 1 && options.number(option) > 0) {
      warnings.push_back(join(option, " has no effect, since the profile holds one setting"));
    }
  }
  const Profile& profile = series.shots.front().profile;
  constexpr double kNothing = 0.01;  // Stops.
  if (series.raw && !options.raw && profile.falloff.corner_loss() < kNothing) {
    warnings.emplace_back(
        "with this tuning file the Pi has corrected all of the darkening itself; "
        "for raw frames, set raw");
  }
  return warnings;
}

std::vector<std::string> pass_warnings(const Options& options) {
  std::vector<std::string> warnings;
  for (const char* option : {"profile", "save_profile", "save_shots"}) {
    if (options.shots.empty() || options.text(option).empty()) continue;
    warnings.push_back(join(option, " has no effect with shots, since nothing is analysed"));
  }
  if (options.time_offset != 0 && options.shots.empty() && options.save_shots.empty()) {
    warnings.emplace_back("time_offset has no effect without shots or save_shots");
  }
  return warnings;
}

}  // namespace

Settings::Change Settings::change(std::string_view name, const char* text) {
  const std::string_view option = find_option(name).name;
  const std::string value = text != nullptr ? text : "";
  const bool empty = value.empty();
  if (option == "profile") return open_profile(value);
  if (option == "preset") {
    return store(option, value, &Settings::preset,
                 empty ? std::nullopt : std::optional(load_preset(value)));
  }
  if (option == "response") {
    return store(option, value, &Settings::response, empty ? nullptr : load_response(value));
  }
  if (option == "shots") {
    return store(option, value, &Settings::shots,
                 empty ? nullptr : std::make_shared<const Shots>(load_shots(value)));
  }
  if (option == "lens") {
    return store(option, value, &Settings::lens, empty ? nullptr : &lensfun::find_lens(value));
  }
  if (option == "camera") {
    return store(option, value, &Settings::camera, empty ? nullptr : &lensfun::find_camera(value));
  }
  if (option == "save_profile" && !empty) check_profile_destination(value);
  if (option == "save_shots" && !empty) check_shots_destination(value);
  if (text == nullptr) return [option](Settings& next) { next.options.unset(option); };
  return [option, value](Settings& next) { next.options.set(option, value); };
}

std::optional<Profile> Settings::profile() const {
  if (!series) return std::nullopt;
  return options.raw && series->raw ? series->raw : series->at(series->range().chosen(options));
}

std::optional<lensfun::LensSetup> Settings::lens_setup() const {
  const lensfun::Lens* mounted = lens == nullptr && camera != nullptr ? camera->fixed_lens : lens;
  if (options.model != Model::kLensfun || mounted == nullptr) return std::nullopt;
  return lensfun::LensSetup(*mounted, camera, options);
}

bool Settings::resumes() const {
  return options.model == Model::kAuto && same_file(options.profile, options.save_profile);
}

std::optional<Error> Settings::fault() const {
  if (profile_absent && reads_profile(options) && !resumes()) {
    return FileError(options.profile,
                     "no such file; `devignette analyze` or save_profile makes a profile");
  }
  std::optional<std::string> missing = missing_parameter(options);
  if (options.model == Model::kProfile && !series) missing = "model=profile needs profile";
  if (options.model == Model::kLensfun) {
    const auto mounted = lens_setup();
    missing = mounted ? mounted->fault()
                      : "model=lensfun needs lens; `devignette profile lenses TEXT` finds its name";
  }
  if (same_file(options.save_shots, options.save_profile)) {
    missing = "save_shots and save_profile name the same file; give each its own";
  }
  if (options.black_level > kHighestBlack * options.white_level) {
    missing = join("black_level takes a number from 0 to ", kHighestBlack * options.white_level,
                   ", which is ", kHighestBlack, " of white_level, not '", options.black_level,
                   "'; both are fractions of full scale, or for floats both may be counts");
  }
  return missing ? std::optional(Error(DEVIGNETTE_ERROR_OPTION, *missing)) : std::nullopt;
}

std::vector<std::string> Settings::warnings(const std::optional<Framing>& picture) const {
  const bool has_profile = series && reads_profile(options);
  // A starting profile is chosen among its settings as `model=profile` would choose.
  std::vector<std::string> all = options.ignored(has_profile ? Model::kProfile : options.model);
  const auto add = [&all](const std::vector<std::string>& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  if (const auto error = fault()) all.emplace_back(error->what());
  if (has_profile) add(profile_warnings(*series, options));
  if (options.model == Model::kAuto) add(pass_warnings(options));
  if (picture && follows_shots()) {
    add(misfits(shots->at(0), *picture));
  } else if (picture && has_profile) {
    add(misfits(series->shots.front().profile, *picture));
  } else if (picture && !reads_profile(options)) {
    add(misfits(formula_profile(*this, *picture, Transfer::kLinear), *picture));
  } else if (picture && picture->reframing.has_crop() && !resumes() &&
             options.model == Model::kAuto) {
    all.emplace_back("a crop has no effect on model=auto without a profile");
  }
  if (const auto mounted = lens_setup()) add(mounted->warnings());
  if (preset && !preset->warning.empty()) all.push_back(preset->warning);
  return all;
}

// Shots describe the frames of the first pass, to which its profile was already fitted. So both
// passes can be given the same options.
Reframing Settings::reframing() const {
  return follows_shots() && series ? Reframing() : Reframing::of(options);
}

Lenses Settings::lenses_in(const Framing& picture) const {
  if (follows_shots()) return shots->at(0).lenses_in(picture);
  if (series && reads_profile(options)) {
    return series->shots.front().profile.lenses_in(picture);
  }
  return picture.lenses == Lenses::kAuto ? Lenses::kOne : picture.lenses;
}

Falloffs Settings::fixed_falloffs(const Framing& picture, Transfer transfer) const {
  if (const auto chosen = options.model == Model::kProfile ? profile() : std::nullopt) {
    return with_given_axes(chosen->falloffs_for(picture), options);
  }
  return formula_profile(*this, picture, transfer).falloffs_for(picture);
}

}  // namespace dv
