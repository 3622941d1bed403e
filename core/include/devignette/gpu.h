/* For hosts whose frames stay on a GPU. Nothing here depends on a graphics API: the core decides
 * and estimates, and the host runs two shaders, which glsl/passes.glsl holds.
 *
 * For each frame, call devignette_gpu_prepare where a CPU host calls devignette_prepare, and draw
 * as its devignette_gpu_shading says. The rest of <devignette/devignette.h> applies unchanged, but
 * for devignette_process and devignette_apply_slice.
 *
 * Pixels are R'G'B' code values from 0 to 1: neither decoded to light nor premultiplied. They are
 * full range, unless the option `range` says otherwise; see DEVIGNETTE_FRAME_CONVERTED.
 * devignette_gpu_prepare_planes serves a host that keeps Y'CbCr.
 * Pixel (0, 0) is the top left one, and every table starts with its top row.
 *
 * SPDX-License-Identifier: MIT */
#ifndef DEVIGNETTE_GPU_H
#define DEVIGNETTE_GPU_H

#include <devignette/devignette.h>

#ifdef __cplusplus
extern "C" {
#endif

/** How a frame divides into the blocks of its thumbnail: the arguments of dv_reduce. */
typedef struct devignette_gpu_blocks {
  int columns; /**< The thumbnail's size: at most 415 each way for each lens. */
  int rows;
  int left; /**< The first pixel that is read of the first block. */
  int top;
  int width; /**< Pixels from one block to the next. */
  int height;
  int row_count; /**< Of each block, this many rows are read, `row_step` apart. */
  int row_step;
} devignette_gpu_blocks;

/** How the core gets thumbnails from the host. At most one is under way at a time. The functions
 *  run inside the call that was given them, on its thread, and must not call the filter. */
typedef struct devignette_gpu_reducer {
  /** Queues dv_reduce of the frame that is being prepared, and the copy of its result to the CPU,
   *  without waiting for either. It replaces a thumbnail that was never read. Returns 0 on failure,
   *  which fails the call. */
  int (*start)(void* opaque, const devignette_gpu_blocks* blocks);

  /** Writes the result of the last `start` to `texels`: columns * rows * 4 floats without gaps.
   *  Returns 1 if it did, or -1 on failure, which fails the call. Without `wait`, it should return
   *  0 if the GPU is not done, and is asked again with the next frame. That never happens during
   *  the frame that started it, so a host without fences may simply read.
   *  `wait` is never set with `live`. Otherwise it is set for the first frame, and when the result
   *  is to take effect, so that it does at the same stream time as on the CPU. */
  int (*read)(void* opaque, int wait, float* texels);

  void* opaque;
} devignette_gpu_reducer;

/** What the shader needs for a frame: the table and the arguments of dv_shade. */
typedef struct devignette_gpu_shading {
  /** RGBA floats without gaps, for a texture with linear filtering. R, G and B are the gains of
   *  those channels, and A multiplies the code values that result. It is valid until the next
   *  [stream] call. */
  const float* table;
  int table_width; /**< From a 64th of the frame's to all of it. It may change with `serial`. */
  int table_height;
  uint64_t serial; /**< Never 0. The table need be uploaded only when this changes. */
  /** The frame's texture coordinates (0 to 1, from the top left) times `table_scale`, plus
   *  `table_offset`, are the table's: the `map` of dv_table_position. */
  float table_scale[2];
  float table_offset[2];

  /* These three change only with an option or the format, so a program can be built for each. */
  int transfer;  /**< DV_BT1886 to DV_HLG of kernel.glsl. DV_LINEAR if the table acts on codes. */
  int soft;      /**< 0 or 1: `highlights=soft`. */
  int show_gain; /**< 0 or 1: `view=gain`. */

  float split;  /**< The share of the width, from the left, that stays as it is. Mostly 0. */
  float dither; /**< The height of one code, such as 1/255. 0 for no dither. */
  float white;  /**< Where code values are cut off: 1, or far above for floats. */
} devignette_gpu_shading;

/** [stream] Like devignette_prepare, for a frame without planes. Its layout, shift, range and
 *  matrix are ignored too; `depth` is that of the output. With a NULL `reducer` nothing is learnt
 *  and no time passes, which shows new options on a frame that is paused or drawn again. */
DEVIGNETTE_API devignette_status devignette_gpu_prepare(devignette* filter,
                                                        const devignette_frame* frame,
                                                        const devignette_gpu_reducer* reducer,
                                                        devignette_gpu_shading* shading,
                                                        devignette_error* error);

enum { DEVIGNETTE_GPU_CURVE_TEXELS = 2048 };

/** [stream] The curve of the prepared frame, if it is one that the kernel has no formula for: a log
 *  curve, a `response`, a black level or a learnt tone curve. Otherwise NULL.
 *
 *  It is one row of DEVIGNETTE_GPU_CURVE_TEXELS RGBA floats for glsl/curve.glsl, valid until the
 *  next [stream] call. Upload it when `serial` changes, and shade with DV_TABLE in place of the
 *  shading's `transfer`. A host that does not ask for it gets the nearest formula. */
DEVIGNETTE_API const float* devignette_gpu_curve(const devignette* filter, uint64_t* serial);

/** [stream] The levels of the prepared frame, for dv_signal and dv_code: the code value at black,
 *  and the span from there to white. They are 0 and 1 but for `range=limited` and `white_level`,
 *  which have no effect on the picture of a host that does not ask for them. */
DEVIGNETTE_API void devignette_gpu_levels(const devignette* filter, float levels[2]);

/** How to read and write the planes of a Y'CbCr frame. devignette_gpu_levels gives luma's levels.
 */
typedef struct devignette_gpu_coding {
  float chroma[2]; /**< The code value of neutral chroma, and the span from -0.5 to 0.5. */
  float kr;        /**< The weights of red and blue, for dv_ycc_to_rgb and dv_rgb_to_ycc. */
  float kb;
  int woven; /**< 0 or 1: the rows of 4:2:0 chroma alternate between two fields. */
  /** 0 or 1: the CPU uses glsl/scaling.glsl in place of dv_shade for this frame, which looks
   *  alike. It may change with the shading's `serial`. */
  int scales;
} devignette_gpu_coding;

/** [stream] Like devignette_gpu_prepare, for a host that shades Y'CbCr or R'G'B' as it is stored.
 *  The frame's layout, shift, range and matrix count, with the same defaults as on the CPU.
 *
 *  A code value is a sample over 2^depth - 1. For Y'CbCr, a thumbnail's texel holds the means of
 *  Y', Cb and Cr, and then the highest Y'. Grey frames and mosaics are refused. */
DEVIGNETTE_API devignette_status devignette_gpu_prepare_planes(
    devignette* filter, const devignette_frame* frame, const devignette_gpu_reducer* reducer,
    devignette_gpu_shading* shading, devignette_gpu_coding* coding, devignette_error* error);

/** [stream] Waits for the thumbnail that is under way, if there is one. Call it before
 *  devignette_finish, which otherwise does without that thumbnail. With a NULL `reducer` the
 *  thumbnail is given up: do that when its GPU objects are lost. */
DEVIGNETTE_API devignette_status devignette_gpu_drain(devignette* filter,
                                                      const devignette_gpu_reducer* reducer,
                                                      devignette_error* error);

#ifdef __cplusplus
}
#endif

#endif /* DEVIGNETTE_GPU_H */
