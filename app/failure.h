// The two ways in which a command ends badly. Each message is one line for the user.
#pragma once

#include <stdexcept>

namespace app {

constexpr int kExitFailed = 1;
constexpr int kExitUsage = 2;

/// The work could not be done.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The command line is wrong, whatever the files hold.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace app
