#include "core/light/response_curve.h"

namespace dv {

void ResponseCurve::complete(double black) {
  const auto light_at = [this](int node) { return node < kIntervals ? texels_[node][0] : 1.0; };
  texels_[0][2] = static_cast<float>(black);
  int node = 0;
  for (int i = 1; i < kIntervals; ++i) {
    const double root = static_cast<double>(i) / kIntervals;
    const double light = root * root * root * root;
    while (light_at(node + 1) < light) ++node;
    const double position = node + (light - light_at(node)) / (light_at(node + 1) - light_at(node));
    texels_[i][2] = static_cast<float>(black + (1 - black) * position / kIntervals);
  }
  for (int i = 0; i < kIntervals; ++i) {
    for (const int column : {0, 2}) {
      texels_[i][column + 1] =
          (i + 1 < kIntervals ? texels_[i + 1][column] : 1) - texels_[i][column];
    }
  }
}

}  // namespace dv
