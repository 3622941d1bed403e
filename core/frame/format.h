// What a frame descriptor means: where each sample lies and what light it stands for.
#pragma once

#include <devignette/devignette.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/frame/geometry.h"
#include "core/kernel/kernel_transfer.h"
#include "core/options/options.h"

namespace dv {

enum class ColorModel { kGray, kYuv, kRgb, kMosaic };

/// Sample x of a component is element `offset + x * step` of a row of its plane.
struct Component {
  int plane = 0;
  int offset = 0;
  int step = 1;

  bool operator==(const Component&) const = default;
};

struct Layout {
  ColorModel model = ColorModel::kGray;
  int planes = 1;   ///< Not counting an alpha plane.
  int shift_x = 0;  ///< log2 of the chroma subsampling, or of a mosaic's period.
  int shift_y = 0;
  std::array<Component, 3> components;  ///< Y, U, V or R, G, B.
  int red_site = 0;                     ///< Of a mosaic's quad, in reading order.

  /// What a mosaic records at a pixel: red (0), green (1) or blue (2).
  int channel_at(int x, int y) const { return ((x ^ red_site) & 1) + ((y ^ red_site / 2) & 1); }

  bool operator==(const Layout&) const = default;
};

/// A code value is `zero + span * signal`, where the signal is 0 to 1, or ±0.5 for chroma.
struct Levels {
  float zero = 0;
  float span = 1;

  bool operator==(const Levels&) const = default;
};

/// A checked frame descriptor, less its pointers and times, with every unknown resolved.
struct Format {
  static constexpr int kMaxSide = 16384;
  static constexpr int kAlphaPlane = 3;

  Format() = default;
  /// Throws an Error that says what is wrong with `frame`. Its planes are not looked at.
  /// It has one lens, standard levels, and no black level but its curve's.
  Format(const devignette_frame& frame, Transfer chosen);

  /// Throws unless `frame` has this arrangement and size, and planes that can hold it.
  void check(const devignette_frame& frame) const;

  bool is_float() const { return depth == 32; }
  int sample_bytes() const { return (depth + 7) / 8; }
  bool is_mosaic() const { return layout.model == ColorModel::kMosaic; }
  /// Whether rows of chroma alternate between two fields, as those of luma do.
  bool is_woven() const { return interlaced && layout.shift_y == 1; }
  int components() const { return layout.model == ColorModel::kGray || is_mosaic() ? 1 : 3; }
  /// The highest code value, or 1 for floats.
  float full_scale() const { return is_float() ? 1 : static_cast<float>((1 << depth) - 1); }
  const Levels& levels(int component) const {
    return component > 0 && layout.model == ColorModel::kYuv ? chroma : luma;
  }

  /// Samples in the first `pixels` pixels of a row of `plane`, and likewise rows.
  int plane_samples(int plane, int pixels) const;
  int plane_rows(int plane, int rows) const;

  /// The halves meet between sites. A frame too small for that is one part.
  int parts() const { return seam() > 0 ? 2 : 1; }
  Part part(int index) const;

  KernelTransfer kernel_transfer() const {
    return curve ? KernelTransfer(*curve) : KernelTransfer(static_cast<int>(transfer));
  }

  Layout layout;
  Geometry geometry;
  Lenses lenses = Lenses::kOne;  ///< Never kAuto.
  int depth = 8;
  int shift = 0;
  bool swapped = false;  ///< Its words are in the other byte order.
  bool interlaced = false;
  Transfer transfer = Transfer::kBt1886;  ///< Never kAuto.
  /// If there is one, it takes the place of `transfer`.
  std::shared_ptr<const ResponseCurve> curve;
  /// Coded for a display, so the camera may have put a tone curve first.
  bool display_referred = true;
  Levels luma;  ///< Also of R, G and B.
  Levels chroma;
  bool standard_levels = true;  ///< They are those of full or limited range.
  float kr = 0;                 ///< The weights of red and blue in luma.
  float kb = 0;

  bool operator==(const Format&) const = default;

 private:
  int seam() const;
};

/// The exponent of a transfer that is a pure power law, otherwise 0.
double pure_gamma(Transfer transfer);

inline uint8_t* row_of(const devignette_frame& frame, int plane, int y) {
  return static_cast<uint8_t*>(frame.planes[plane]) + y * frame.strides[plane];
}

constexpr uint16_t swap_bytes(uint16_t word) {
  return static_cast<uint16_t>(word << 8 | word >> 8);
}

}  // namespace dv
