#pragma once

#include <string>

#include "media/input.h"

namespace player {

/// What the user asked to play.
struct Address {
  enum class Kind { kFile, kCamera, kUrl, kSession };  ///< A session is an SDP file.

  /// The name of a file that exists is never taken for a URL.
  explicit Address(std::string given);

  /// Whether frames come at the sender's pace, and pile up unless they are taken.
  bool pushes() const;

  /// The last part, for a title. It holds no password.
  std::string short_name() const;

  app::Input input() const;

  std::string name;
  Kind kind = Kind::kFile;
};

}  // namespace player
