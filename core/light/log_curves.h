// Camera makers' log curves.
#pragma once

#include <memory>

#include "core/light/response_curve.h"
#include "core/options/options.h"

namespace dv {

/// Null unless `transfer` is one. Its light is reflectance: 0.18 for mid grey.
std::shared_ptr<const ResponseCurve> log_curve(Transfer transfer);

/// Whether the maker's cameras record the curve over the full range of code values.
bool is_full_range_log(Transfer transfer);

}  // namespace dv
