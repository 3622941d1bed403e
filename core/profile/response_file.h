// A camera's curve from a file: a 1-D .cube, or TUM's pcalib.txt. docs/light.md describes both.
#pragma once

#include <memory>
#include <string>

#include "core/light/response_curve.h"

namespace dv {

/// Every failure is an Error that begins with `path`.
std::shared_ptr<const ResponseCurve> load_response(const std::string& path);

}  // namespace dv
