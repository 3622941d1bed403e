// The option table as OBS's settings and properties. A setting has the name of its option, and a
// choice is stored by name.
#pragma once

#include <devignette/devignette.h>
#include <obs.h>

#include <span>
#include <string>

namespace dv::obs {

struct Button {
  const char* name;
  const char* title;
  const char* help;
  obs_property_clicked_t clicked;
};

void set_defaults(obs_data_t* settings);

/// Strength, mode and freeze, then `buttons` and any `news` of them, then every other option.
obs_properties_t* make_properties(std::span<const Button> buttons, const std::string& news);

/// Gives `filter` one setting. On failure the option stays as it was.
devignette_status apply_setting(obs_data_t* settings, const devignette_option& option,
                                devignette* filter, devignette_error* error);

}  // namespace dv::obs
