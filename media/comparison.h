#pragma once

#include "media/dropped_items.h"
#include "media/inventory.h"

namespace app {

/// Tells `dropped` of whatever is in `input` and not in `output`.
void compare(const Inventory& input, const Inventory& output, DroppedItems& dropped);

}  // namespace app
