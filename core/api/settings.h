#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.h"
#include "core/lensfun/lens_setup.h"
#include "core/light/response_curve.h"
#include "core/options/options.h"
#include "core/profile/preset.h"
#include "core/profile/series.h"
#include "core/profile/shots.h"

namespace dv {

/// All that the user has asked for: the options, and what the files and names among them hold.
/// Plain values, with no locking.
struct Settings {
  using Change = std::function<void(Settings&)>;

  /// Opens what `text` names, and throws if that fails. The change that it returns is quick, so it
  /// can be made under a lock. A null `text` restores the default.
  static Change change(std::string_view name, const char* text);

  /// The profile at the lens's setting.
  std::optional<Profile> profile() const;

  /// Nothing unless `model=lensfun` has a lens. It refers to `options`.
  std::optional<lensfun::LensSetup> lens_setup() const;

  bool follows_shots() const { return options.model == Model::kAuto && shots; }
  bool learns() const { return options.model == Model::kAuto && !shots; }
  bool saves() const { return learns() && !options.save_profile.empty(); }
  /// Whether it saves to the file that it starts from, which on a camera's first run is absent.
  bool resumes() const;

  /// What the user must still give or put right.
  std::optional<Error> fault() const;

  /// All that the user should hear of, for this picture if one has come.
  std::vector<std::string> warnings(const std::optional<Framing>& picture) const;

  /// How the frames came from the picture of the profile, the formula or the shots.
  Reframing reframing() const;

  /// How the picture is divided. Never kAuto.
  Lenses lenses_in(const Framing& picture) const;

  /// For any model but `auto`. Flat while there is a fault.
  Falloffs fixed_falloffs(const Framing& picture, Transfer transfer) const;

  Options options;
  std::shared_ptr<const ProfileSeries> series;  ///< The last good one, from a file or from text.
  bool profile_absent = false;                  ///< `options.profile` names no file.
  std::shared_ptr<const Shots> shots;
  std::shared_ptr<const ResponseCurve> response;
  std::optional<Preset> preset;
  const lensfun::Lens* lens = nullptr;
  const lensfun::Camera* camera = nullptr;
};

}  // namespace dv
