// The core's errors and warnings, as the command's.
#pragma once

#include <devignette/devignette.h>

#include "app/console.h"
#include "app/failure.h"

namespace app {

inline void log_warning(void* /*opaque*/, devignette_log_level level, const char* message) {
  if (level == DEVIGNETTE_LOG_WARNING) warn(message);
}

/// Calls a function of the core whose last parameter receives the error.
template <typename Function, typename... Arguments>
void call(Function function, Arguments... arguments) {
  devignette_error error{};
  const devignette_status status = function(arguments..., &error);
  if (status == DEVIGNETTE_ERROR_OPTION) throw UsageError(error.message);
  if (status != DEVIGNETTE_OK) throw Failure(error.message);
}

}  // namespace app
