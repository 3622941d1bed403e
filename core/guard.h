// Turns exceptions into a status and one line, wherever C calls C++.
#pragma once

#include <devignette/devignette.h>

#include <cstdio>
#include <new>

#include "core/error.h"

namespace dv {

inline devignette_status fail(devignette_error* error, devignette_status status,
                              const char* message) {
  if (error == nullptr) return status;
  std::snprintf(error->message, sizeof error->message, "%s", message);
  for (char* c = error->message; *c != '\0'; ++c) {
    if (*c > 0 && *c < ' ') *c = ' ';  // The user's text, or a file's, may be quoted in it.
  }
  return status;
}

template <class Call>
devignette_status guard(devignette_error* error, Call call) noexcept {
  try {
    call();
    return DEVIGNETTE_OK;
  } catch (const Error& failure) {
    return fail(error, failure.status(), failure.what());
  } catch (const std::bad_alloc&) {
    return fail(error, DEVIGNETTE_ERROR_SYSTEM, "out of memory");
  } catch (const std::exception& failure) {
    return fail(error, DEVIGNETTE_ERROR_SYSTEM, failure.what());
  } catch (...) {
    return fail(error, DEVIGNETTE_ERROR_SYSTEM, "a callback threw an exception");
  }
}

}  // namespace dv
