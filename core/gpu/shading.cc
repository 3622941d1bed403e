#include "core/gpu/shading.h"

#include <limits>

namespace dv {

void Shading::widen(const GainTable& table) {
  texels_.resize(size_t{4} * table.columns() * table.rows());
  float* texel = texels_.data();
  for (int y = 0; y < table.rows(); ++y) {
    for (int x = 0; x < table.columns(); ++x, texel += 4) {
      for (int channel = 0; channel < 3; ++channel) texel[channel] = table.row(channel, y)[x];
      texel[3] = table.has_look() ? table.row(GainTable::kLook, y)[x] : 1;
    }
  }
  serial_ = table.serial();
}

devignette_gpu_shading Shading::describe(const Corrector& corrector, const Format& format) {
  const GainTable& table = corrector.table();
  const Treatment& treatment = corrector.treatment();
  if (serial_ != table.serial()) widen(table);

  const auto width = static_cast<float>(format.geometry.width);
  const auto height = static_cast<float>(format.geometry.height);
  // Node 0 belongs to the middle of pixel 0, and lies in the middle of texel 0.
  const float offset = 0.5F - 0.5F / table.step();
  return {
      .table = texels_.data(),
      .table_width = table.columns(),
      .table_height = table.rows(),
      .serial = serial_,
      .table_scale = {width / table.step() / table.columns(), height / table.step() / table.rows()},
      .table_offset = {offset / table.columns(), offset / table.rows()},
      .transfer = static_cast<int>(treatment.transfer),
      .soft = treatment.soft,
      .show_gain = treatment.show_gain,
      .split = corrector.untouched_columns() / width,
      .dither = treatment.dither && !format.is_float() ? 1 / format.luma.span : 0,
      .white = format.is_float() ? std::numeric_limits<float>::max() : 1,
  };
}

}  // namespace dv
