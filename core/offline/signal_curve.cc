#include "core/offline/signal_curve.h"

#include "core/frame/format.h"
#include "core/kernel/reference.h"

namespace dv {

Transfer transfer_named(const std::string& name) {
  Options options;
  options.set("transfer", name);
  return options.transfer;
}

SignalCurve::SignalCurve(const devignette_frame& frame, Transfer chosen)
    : format_(std::make_shared<Format>(frame, chosen)) {}

double SignalCurve::to_linear(double signal) const {
  return format_ ? reference::dv_to_linear(signal, format_->kernel_transfer()) : signal;
}

double SignalCurve::from_linear(double light) const {
  return format_ ? reference::dv_from_linear(light, format_->kernel_transfer()) : light;
}

}  // namespace dv
