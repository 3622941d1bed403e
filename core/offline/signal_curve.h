#pragma once

#include <devignette/devignette.h>

#include <memory>
#include <string>

#include "core/options/options.h"

namespace dv {

struct Format;

/// A value of the option `transfer`. Throws an Error that lists them, for any other `name`.
Transfer transfer_named(const std::string& name);

/// Converts between a picture's signal, from 0 to 1, and linear light, as the filter would.
class SignalCurve {
 public:
  /// The signal is the light.
  SignalCurve() = default;
  /// Throws an Error that says what is wrong with `frame`. Its planes are not looked at.
  SignalCurve(const devignette_frame& frame, Transfer chosen);

  double to_linear(double signal) const;
  double from_linear(double light) const;

 private:
  std::shared_ptr<const Format> format_;
};

}  // namespace dv
