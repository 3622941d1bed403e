// What the files of the C API share: the handle's type, and the guard that no exception passes.
#pragma once

#include "filter.h"
#include "guard.h"

struct devignette : dv::Filter {
  using Filter::Filter;
};
