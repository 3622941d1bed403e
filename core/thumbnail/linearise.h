#pragma once

#include "core/frame/format.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Turns a thumbnail's mean code values into light, and marks what is clipped. On entry,
/// `luminance` holds the highest code of luma or green in each block.
void linearise(const Format& format, Thumbnail& thumbnail);

}  // namespace dv
