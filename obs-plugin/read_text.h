#pragma once

#include <devignette/devignette.h>

#include <algorithm>
#include <string>

namespace dv::obs {

/// The whole text of a function like devignette_get_profile.
/// Frames flow meanwhile, so the text may grow between two calls.
template <class Get>
std::string read_text(Get get, const devignette* core) {
  std::string text;
  int length = 0;
  do {
    text.resize(length);
    length = get(core, text.data(), text.size() + 1);
  } while (length > std::ssize(text));
  text.resize(std::max(length, 0));
  return text;
}

}  // namespace dv::obs
