#pragma once

#include <span>

namespace dv::learnt {

/// The layers of the single-frame network in the order of training/network.py, as
/// training/export.py wrote them into network_weights.f16.
std::span<const float> network_weights();

}  // namespace dv::learnt
