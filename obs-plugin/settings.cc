#include "obs-plugin/settings.h"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace dv::obs {
namespace {

/// The options above "Advanced", in their order.
constexpr std::array<std::string_view, 4> kPlain = {"strength", "model", "caution", "freeze"};

/// OBS must never wait for the analysis, its frames come from no codec, and they come only once.
constexpr std::array<std::string_view, 5> kUnlisted = {"live", "cadence", "save_shots", "shots",
                                                       "time_offset"};

/// Once the user has touched one of these, it overrides the preset, even at its default.
constexpr std::array<std::string_view, 2> kInPresets = {"amount", "shape"};

constexpr char kStatus[] = "status";
constexpr char kNews[] = "news";
constexpr char kShowAdvanced[] = "show_advanced";
constexpr char kAdvanced[] = "advanced";

/// A wider range is typed, since a pixel of its slider would be too coarse a step.
constexpr double kWidestSlider = 64;

template <class Visit>
void for_each_option(Visit visit) {
  for (int row = 0; const devignette_option* option = devignette_option_at(row); ++row) {
    visit(*option);
  }
}

bool has_word(std::string_view text, std::string_view word) {
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find_first_of(" ,;", start), text.size());
    if (text.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

/// "max_gain" becomes "Max gain".
std::string label(std::string text) {
  std::ranges::replace(text, '_', ' ');
  if (text[0] >= 'a' && text[0] <= 'z') text[0] += 'A' - 'a';
  return text;
}

bool is_crop(const devignette_option& option) {
  return std::string_view(option.name).starts_with("crop_");
}

/// The value that leaves the option to the core. Each of a crop's own values means something else
/// than that, such as the left edge, so its slider rests a little below them.
double resting_value(const devignette_option& option) {
  constexpr double kGap = 0.01;
  return is_crop(option) ? option.min - kGap : option.initial;
}

/// OBS has no frames in counts, so its levels are fractions.
double highest_value(const devignette_option& option) {
  constexpr double kHighestBlack = 0.9;
  const std::string_view name = option.name;
  if (name == "black_level") return kHighestBlack;
  return name == "white_level" ? 1 : option.max;
}

obs_property_t* add_number(obs_properties_t* list, const devignette_option& option,
                           const char* title) {
  const double min = std::min(option.min, resting_value(option));
  const double max = highest_value(option);
  const bool slider = max - min <= kWidestSlider;
  // The step also limits the decimals that can be typed. Signed coefficients need four, and so
  // do a level within one code of 12 bits, and a crop within one pixel.
  const bool fine = (!slider && min < 0) || max < option.max || is_crop(option);
  const double step = fine ? 0.0001 : 0.01;
  const auto add = slider ? obs_properties_add_float_slider : obs_properties_add_float;
  return add(list, option.name, title, min, max, step);
}

obs_property_t* add_choice(obs_properties_t* list, const devignette_option& option,
                           const char* title) {
  obs_property_t* choice = obs_properties_add_list(list, option.name, title, OBS_COMBO_TYPE_LIST,
                                                   OBS_COMBO_FORMAT_STRING);
  for (const devignette_option_value* value = option.values; value->name != nullptr; ++value) {
    const std::string entry = label(value->name) + ": " + value->help;
    obs_property_list_add_string(choice, entry.c_str(), value->name);
  }
  return choice;
}

/// An option whose help speaks of a file gets a file chooser.
obs_property_t* add_text(obs_properties_t* list, const devignette_option& option,
                         const char* title) {
  if (!has_word(option.help, "file")) {
    return obs_properties_add_text(list, option.name, title, OBS_TEXT_DEFAULT);
  }
  const bool written = std::string_view(option.name).starts_with("save_");
  return obs_properties_add_path(list, option.name, title,
                                 written ? OBS_PATH_FILE_SAVE : OBS_PATH_FILE, nullptr, nullptr);
}

void add_option(obs_properties_t* list, const devignette_option& option) {
  std::string title = option.name == kPlain[1] ? "Mode" : label(option.name);
  if (is_crop(option)) title += " (far left: auto)";
  obs_property_t* property = nullptr;
  switch (option.type) {
    case DEVIGNETTE_OPTION_NUMBER:
      property = add_number(list, option, title.c_str());
      break;
    case DEVIGNETTE_OPTION_SWITCH:
      property = obs_properties_add_bool(list, option.name, title.c_str());
      break;
    case DEVIGNETTE_OPTION_CHOICE:
      property = add_choice(list, option, title.c_str());
      break;
    case DEVIGNETTE_OPTION_TEXT:
      property = add_text(list, option, title.c_str());
      break;
  }
  obs_property_set_long_description(property, option.help);
}

bool show_what_the_model_reads(obs_properties_t* list, obs_property_t* /*changed*/,
                               obs_data_t* settings) {
  const char* model = obs_data_get_string(settings, "model");
  // Auto chooses among a profile's settings as that mode does.
  const bool anchored =
      model == std::string_view("auto") && *obs_data_get_string(settings, "profile") != '\0';
  for_each_option([&](const devignette_option& option) {
    if (obs_property_t* property = obs_properties_get(list, option.name)) {
      obs_property_set_visible(property, *option.models == '\0' || has_word(option.models, model) ||
                                             (anchored && has_word(option.models, "profile")));
    }
  });
  return true;
}

bool toggle_advanced(obs_properties_t* list, obs_property_t* /*changed*/, obs_data_t* settings) {
  obs_property_set_visible(obs_properties_get(list, kAdvanced), shows_advanced(settings));
  return true;
}

OptionValue read_option(obs_data_t* settings, const devignette_option& option) {
  const char* name = option.name;
  const bool in_presets = std::ranges::count(kInPresets, name) != 0;
  if (in_presets && !obs_data_has_user_value(settings, name)) return {};
  if (option.type == DEVIGNETTE_OPTION_SWITCH) return obs_data_get_bool(settings, name) ? 1.0 : 0.0;
  if (option.type == DEVIGNETTE_OPTION_NUMBER) {
    const double number = obs_data_get_double(settings, name);
    if (is_crop(option)) return number < option.min ? OptionValue() : number;
    // A slider at rest must not pin the optical centre.
    return number == option.initial && !in_presets ? OptionValue() : number;
  }
  const std::string text = obs_data_get_string(settings, name);
  return text.empty() && option.type == DEVIGNETTE_OPTION_TEXT ? OptionValue() : text;
}

}  // namespace

void set_defaults(obs_data_t* settings) {
  for_each_option([&](const devignette_option& option) {
    switch (option.type) {
      case DEVIGNETTE_OPTION_NUMBER:
        return obs_data_set_default_double(settings, option.name, resting_value(option));
      case DEVIGNETTE_OPTION_SWITCH:
        return obs_data_set_default_bool(settings, option.name, option.initial != 0);
      case DEVIGNETTE_OPTION_CHOICE:
        return obs_data_set_default_string(settings, option.name, option.values[0].name);
      case DEVIGNETTE_OPTION_TEXT:
        return obs_data_set_default_string(settings, option.name, "");
    }
  });
  obs_data_set_default_bool(settings, "live", true);
}

obs_properties_t* make_properties(std::span<const Button> buttons, void* filter,
                                  const std::string& news) {
  obs_properties_t* list = obs_properties_create();
  for (const std::string_view name : kPlain) {
    for_each_option([&](const devignette_option& option) {
      if (option.name == name) add_option(list, option);
    });
  }

  obs_properties_add_text(list, kStatus, "", OBS_TEXT_INFO);
  for (const Button& button : buttons) {
    obs_property_set_long_description(
        obs_properties_add_button2(list, button.name, button.title, button.clicked, filter),
        button.help);
  }
  if (!news.empty()) obs_properties_add_text(list, kNews, news.c_str(), OBS_TEXT_INFO);

  obs_property_set_modified_callback(
      obs_properties_add_bool(list, kShowAdvanced, "Show advanced settings"), toggle_advanced);
  obs_properties_t* advanced = obs_properties_create();
  for_each_option([&](const devignette_option& option) {
    if (std::ranges::count(kPlain, option.name) + std::ranges::count(kUnlisted, option.name) == 0) {
      add_option(advanced, option);
    }
  });
  obs_properties_add_group(list, kAdvanced, "Advanced", OBS_GROUP_NORMAL, advanced);
  for (const char* name : {"model", "profile"}) {
    obs_property_set_modified_callback(obs_properties_get(list, name), show_what_the_model_reads);
  }
  return list;
}

void set_status(obs_properties_t* list, const std::string& line, bool is_warning) {
  obs_property_t* status = obs_properties_get(list, kStatus);
  obs_property_set_description(status, line.c_str());
  obs_property_text_set_info_type(status,
                                  is_warning ? OBS_TEXT_INFO_WARNING : OBS_TEXT_INFO_NORMAL);
}

bool shows_advanced(obs_data_t* settings) { return obs_data_get_bool(settings, kShowAdvanced); }

void refresh_properties(obs_properties_t* list, obs_data_t* settings) {
  obs_property_set_visible(obs_properties_get(list, kNews), false);
  obs_properties_apply_settings(list, settings);
}

OptionValues read_options(obs_data_t* settings) {
  OptionValues values;
  for_each_option([&](const devignette_option& option) {
    values.rows.push_back(read_option(settings, option));
  });
  values.learnt = obs_data_get_string(settings, kLearnt);
  return values;
}

}  // namespace dv::obs
