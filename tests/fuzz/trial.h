// What the library's fuzzers share: a folder to work in, and what must hold after any input.
#pragma once

#include <devignette/devignette.h>

#include <cstddef>
#include <string_view>

#include "tests/core/support/handle.h"
#include "tests/fuzz/target.h"

namespace dv::test {

/// Moves into a folder that the process owns and that ends with it, and empties that.
void enter_empty_folder();

void put_file(const char* name, std::string_view bytes);

/// Whether a call succeeded. If not, it must have blamed the input, in one line.
bool accepted(devignette_status status, const devignette_error& error);

/// Corrects a small frame, whose format and shape `variant` chooses, and checks the result.
void correct_a_frame(Handle& filter, size_t variant);

}  // namespace dv::test
