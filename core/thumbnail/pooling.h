// Sums samples over blocks in two steps: down the columns, then along the row of sums.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/frame/format.h"

namespace dv {

constexpr int kCacheLine = 64;  ///< Bytes.

/// Rows of a plane, to be summed down their columns.
struct Rows {
  const uint8_t* first;
  ptrdiff_t stride;
  int count;       ///< At most 128.
  int samples;     ///< In each row.
  ptrdiff_t next;  ///< From these rows to those that are summed next, in bytes.
  bool paired;     ///< Whether every two columns count as one.
};

/// Writes the sum of each column, and its largest sample unless `peaks` is null.
void sum_columns(const Format& format, const Rows& rows, float* sums, float* peaks);

/// Where one component's blocks lie in a row of samples, from the first block's first sample.
struct Run {
  int start(int block) const { return (block * half_pitch + half_phase) / 2 * step; }
  int length() const { return start(blocks - 1) + taps * step; }
  /// Whether every block is whole pairs of neighbours, and the run if each pair were one sample.
  bool can_pair() const { return step == 1 && taps % 2 == 0 && half_pitch % 4 == 0; }
  Run paired() const { return {blocks, taps / 2, 1, half_pitch / 2, 0}; }

  int blocks;
  int taps;        ///< Samples in a block.
  int step;        ///< From one of the component's samples to the next.
  int half_pitch;  ///< From block to block in half samples, since chroma's may be odd.
  int half_phase;
};

/// Writes `scale` times the sum, or the largest, of each block's samples in a row of columns. Up to
/// three vectors past the run are read.
void pool_blocks(bool largest, const float* values, const Run& run, float scale, float* scratch,
                 float* pools);

}  // namespace dv
