// What the files of the C API share: the handle's type, and the guard that no exception passes.
#pragma once

#include "core/api/filter.h"
#include "core/guard.h"

struct devignette : dv::Filter {
  using Filter::Filter;
};
