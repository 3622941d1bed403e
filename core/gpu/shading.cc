#include "core/gpu/shading.h"

#include <algorithm>
#include <limits>

#include "core/error.h"

namespace dv {
namespace {

devignette_gpu_coding coding_of(const Corrector& corrector, const Format& format) {
  return {.chroma = {format.chroma.zero / format.full_scale(),
                     format.chroma.span / format.full_scale()},
          .kr = format.kr,
          .kb = format.kb,
          .woven = format.is_woven(),
          .scales = corrector.scales()};
}

}  // namespace

void require_colour(const devignette_frame& frame) {
  if (Format(frame, Transfer::kAuto).components() == 3) return;
  throw Error(DEVIGNETTE_ERROR_FRAME,
              "a GPU host cannot pass grey frames or mosaics as they are; convert them to RGB");
}

// Where two lenses meet, the gain jumps between neighbouring pixels. So along that axis the texture
// has a texel for every pixel.
void Shading::lay_out(const Corrector& corrector, const Format& format) {
  const auto tables = corrector.gain_tables();
  const Part& last = tables.back().part();
  const int step = std::min(tables.front().step(), tables.back().step());
  step_x_ = last.left > 0 ? 1 : step;
  step_y_ = last.top > 0 ? 1 : step;
  columns_ = last.left > 0 ? format.geometry.width : format.geometry.width / step + 2;
  rows_ = last.top > 0 ? format.geometry.height : format.geometry.height / step + 2;

  texels_.resize(size_t{4} * columns_ * rows_);
  float* texel = texels_.data();
  for (int y = 0; y < rows_ * step_y_; y += step_y_) {
    for (int x = 0; x < columns_ * step_x_; x += step_x_, texel += 4) {
      const GainTable& table = x >= last.left && y >= last.top ? tables.back() : tables.front();
      texel[0] = table.at(0, x, y);
      for (int c = 1; c < 3; ++c) texel[c] = table.is_tinted() ? table.at(c, x, y) : texel[0];
      texel[3] = table.has_look() ? table.at(GainTable::kLook, x, y) : 1;
    }
  }
}

devignette_gpu_shading Shading::describe(const Corrector& corrector, const Format& format) {
  const Treatment& treatment = corrector.treatment();
  if (serial_ != corrector.gain_serial()) lay_out(corrector, format);
  serial_ = corrector.gain_serial();

  levels_ = {format.luma.zero / format.full_scale(), format.luma.span / format.full_scale()};
  coding_ = coding_of(corrector, format);

  const auto width = static_cast<float>(format.geometry.width);
  const auto height = static_cast<float>(format.geometry.height);
  // Of the formulas, PQ is the most like a log curve.
  const int nearest =
      static_cast<int>(format.transfer > Transfer::kHlg ? Transfer::kPq : format.transfer);
  return {
      .table = texels_.data(),
      .table_width = columns_,
      .table_height = rows_,
      .serial = serial_,
      .table_scale = {width / step_x_ / columns_, height / step_y_ / rows_},
      // Node 0 belongs to the middle of pixel 0, and lies in the middle of texel 0.
      .table_offset = {(0.5F - 0.5F / step_x_) / columns_, (0.5F - 0.5F / step_y_) / rows_},
      .transfer = treatment.transfer.table != nullptr ? nearest : treatment.transfer.id,
      .soft = treatment.soft,
      .show_gain = treatment.show_gain,
      .split = corrector.untouched_columns() / width,
      .dither = treatment.dither && !format.is_float() ? 1 / format.full_scale() : 0,
      .white = format.is_float() ? std::numeric_limits<float>::max() : 1,
  };
}

}  // namespace dv
