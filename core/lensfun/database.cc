#include "core/lensfun/database.h"

#include <glib.h>
#include <lensfun.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cmath>
#include <cstring>
#include <map>
#include <memory>

#include "core/error.h"
#include "core/file/plain_locale.h"
#include "core/file/spelling.h"

namespace dv::lensfun {
namespace {

/// Keeps liblensfun's loading from the host. It warns through GLib's log, and sets the process's
/// LC_NUMERIC to "C" and back around each file, which this thread then need not rely on.
class Quarantine {
 public:
  Quarantine() : handler_(g_log_set_handler(nullptr, G_LOG_LEVEL_WARNING, log, nullptr)) {
    current_ = this;
  }
  Quarantine(const Quarantine&) = delete;
  Quarantine& operator=(const Quarantine&) = delete;
  ~Quarantine() {
    current_ = nullptr;
    g_log_remove_handler(nullptr, handler_);
    if (numeric_ != std::setlocale(LC_NUMERIC, nullptr))
      std::setlocale(LC_NUMERIC, numeric_.c_str());
  }

  std::string warning() const { return std::string(trimmed(warning_.data())); }

 private:
  static void log(const char* domain, GLogLevelFlags level, const char* message, void* /*opaque*/) {
    if (current_ == nullptr) return g_log_default_handler(domain, level, message, nullptr);
    g_strlcpy(current_->warning_.data(), message, current_->warning_.size());
  }

  /// Null on the host's other threads, whose warnings are not ours to keep.
  static inline thread_local Quarantine* current_ = nullptr;

  PlainLocale locale_;
  std::string numeric_ = std::setlocale(LC_NUMERIC, nullptr);
  std::array<char, 200> warning_{};
  guint handler_;
};

/// A text of Lensfun's is followed by pairs of a language and a translation, each ended by a NUL.
/// lf_mlstr_get would choose by the host's locale, and a name must mean the same everywhere.
std::string in_english(const char* text) {
  if (text == nullptr) return "";
  const auto after = [](const char* string) { return string + std::strlen(string) + 1; };
  for (const char* language = after(text); *language != '\0'; language = after(after(language))) {
    if (std::strcmp(language, "en") == 0) return after(language);
  }
  return text;
}

/// Some models begin with their maker and some do not.
std::string with_maker(const char* maker, const std::string& model) {
  const std::string brand = in_english(maker);
  const std::string first_word = lower_case(brand.substr(0, brand.find(' ')));
  return lower_case(model).starts_with(first_word) ? model : brand + ' ' + model;
}

void add_spellings(Name& name, const char* maker, const std::string& model) {
  name.spellings.emplace_back(model);
  if (const std::string full = with_maker(maker, model); full != model) {
    name.spellings.emplace_back(full);
  }
}

/// Lensfun gives a camera whose lens does not come off a mount of its own, in lower case.
bool is_fixed(std::string_view mount) { return !mount.empty() && g_ascii_islower(mount[0]); }

bool has_vignetting(const lfLens& entry) {
  return entry.CalibVignetting != nullptr && *entry.CalibVignetting != nullptr;
}

/// `entry` must outlive the result.
Calibration calibration_of(const lfLens& entry) {
  SettingRange range;
  for (lfLensCalibVignetting** next = entry.CalibVignetting; *next != nullptr; ++next) {
    range.include({(*next)->Focal, (*next)->Aperture, (*next)->Distance});
  }
  const auto interpolate = [&entry](const LensSetting& setting) {
    lfLensCalibVignetting model{};
    const bool found = entry.InterpolateVignetting(setting.focal_length, setting.aperture,
                                                   setting.focus_distance, model) &&
                       std::isfinite(model.Terms[0] + model.Terms[1] + model.Terms[2]);
    const Calibration::Terms terms{model.Terms[0], model.Terms[1], model.Terms[2]};
    return found ? std::optional(terms) : std::nullopt;
  };
  return {entry.CropFactor, entry.AspectRatio, entry.CenterX, entry.CenterY, range, interpolate};
}

class Loaded {
 public:
  Loaded() {
    {
      Quarantine quarantine;
      source_ = std::make_unique<lfDatabase>();
      source_->Load();
      contents.damage = quarantine.warning();
    }
    list_lenses();
    if (contents.lenses.empty()) {
      throw Error(DEVIGNETTE_ERROR_FILE,
                  "Lensfun's database is missing; install it (in Debian, liblensfun-data-v1)");
    }
    list_cameras();
  }

  Database contents;

 private:
  void list_lenses() {
    std::map<std::string, Lens> by_name;
    for (const lfLens* const* next = source_->GetLenses(); *next != nullptr; ++next) {
      const lfLens& entry = **next;
      const std::string shown = with_maker(entry.Maker, entry.Model);
      Lens& lens = by_name[lower_case(shown)];
      lens.name.shown = shown;
      add_spellings(lens.name, entry.Maker, entry.Model);
      if (const std::string english = in_english(entry.Model); english != entry.Model) {
        add_spellings(lens.name, entry.Maker, english);
      }
      if (!has_vignetting(entry)) continue;
      lens.calibrations.push_back(calibration_of(entry));
      for (const float end : {entry.MinFocal, entry.MaxFocal}) lens.zoom.include({end});
      for (char** mount = entry.Mounts; *mount != nullptr; ++mount) {
        if (is_fixed(*mount)) fixed_mounts_[lower_case(shown)].emplace_back(*mount);
      }
    }
    for (auto& [key, lens] : by_name) {
      std::ranges::stable_sort(lens.calibrations, {}, &Calibration::crop_factor);
      contents.lenses.push_back(std::move(lens));
    }
  }

  /// Of a mount's several lenses, such as those with a converter, it is the "(Standard)" one or
  /// none.
  std::map<std::string, const Lens*> fixed_lenses() {
    const auto is_standard = [](const Lens* lens) {
      return lens != nullptr && lens->name.shown.ends_with("(Standard)");
    };
    std::map<std::string, const Lens*> by_mount;
    for (const Lens& lens : contents.lenses) {
      for (const std::string& mount : fixed_mounts_[lower_case(lens.name.shown)]) {
        const Lens*& only = by_mount.try_emplace(mount, &lens).first->second;
        if (only != &lens && !is_standard(only)) only = is_standard(&lens) ? &lens : nullptr;
      }
    }
    return by_mount;
  }

  void list_cameras() {
    auto fixed = fixed_lenses();
    std::map<std::string, int> variants;
    for (const lfCamera* const* next = source_->GetCameras(); *next != nullptr; ++next) {
      ++variants[(*next)->Model];
    }
    std::map<std::string, Camera> by_name;
    for (const lfCamera* const* next = source_->GetCameras(); *next != nullptr; ++next) {
      const lfCamera& entry = **next;
      const std::string variant = entry.Variant != nullptr ? join(" (", entry.Variant, ")") : "";
      const std::string english = in_english(entry.Model) + variant;
      const std::string shown = with_maker(entry.Maker, english);
      Camera& camera = by_name[lower_case(shown)];
      camera.name.shown = shown;
      add_spellings(camera.name, entry.Maker, english);
      add_spellings(camera.name, entry.Maker, entry.Model + variant);
      // Exif data names no variant.
      if (!variant.empty() && variants[entry.Model] == 1)
        add_spellings(camera.name, entry.Maker, entry.Model);
      camera.crop_factor = entry.CropFactor;
      camera.fixed_lens = fixed[entry.Mount];
    }
    for (auto& [key, camera] : by_name) contents.cameras.push_back(std::move(camera));
  }

  std::unique_ptr<lfDatabase> source_;
  std::map<std::string, std::vector<std::string>> fixed_mounts_;  ///< By the lens's name.
};

}  // namespace

const Database& database() {
  static const Loaded loaded;
  return loaded.contents;
}

}  // namespace dv::lensfun
