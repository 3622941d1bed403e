/* libdevignette removes lens vignetting from video.
 *
 * The API comes in three tiers:
 *   1. devignette_create, devignette_set, devignette_process, devignette_destroy.
 *   2. devignette_prepare and devignette_apply_slice, for hosts that bring their own threads.
 *   3. The option table, the estimate and the profile, for hosts that build a user interface.
 *      So are two passes over a file, and calibration on a blank surface.
 *
 * Hosts whose frames are on a GPU also use <devignette/gpu.h>. Tools that show or export a
 * profile, or search Lensfun, use <devignette/source.h>.
 *
 * Instances share nothing. Each function is marked with the threads that may call it:
 *   [stream]  one thread at a time, in stream order
 *   [any]     any thread, also while frames flow
 *
 * SPDX-License-Identifier: MIT */
#ifndef DEVIGNETTE_DEVIGNETTE_H
#define DEVIGNETTE_DEVIGNETTE_H

#include <stddef.h>
#include <stdint.h>

/** The version of these headers. devignette_version gives that of the library. */
#define DEVIGNETTE_VERSION_MAJOR 0
#define DEVIGNETTE_VERSION_MINOR 3
#define DEVIGNETTE_VERSION_PATCH 0
#define DEVIGNETTE_VERSION_AT_LEAST(major, minor) \
  (DEVIGNETTE_VERSION_MAJOR > (major) ||          \
   (DEVIGNETTE_VERSION_MAJOR == (major) && DEVIGNETTE_VERSION_MINOR >= (minor)))

#if defined(__GNUC__) && !defined(_WIN32)
#define DEVIGNETTE_API __attribute__((visibility("default")))
#else
#define DEVIGNETTE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors and messages ---- */

typedef enum devignette_status {
  DEVIGNETTE_OK = 0,
  DEVIGNETTE_ERROR_OPTION, /**< An unknown name, or a value that the option does not take. */
  DEVIGNETTE_ERROR_FRAME,  /**< A frame descriptor that is incomplete or not supported. */
  DEVIGNETTE_ERROR_FILE,   /**< A file that cannot be read, understood or written. */
  DEVIGNETTE_ERROR_SYSTEM  /**< No memory, no thread, or a GPU that fails. */
} devignette_status;

/** Filled by a call that fails. The caller owns it, so threads cannot overwrite each other's.
 *  Every `error` parameter may be NULL. */
typedef struct devignette_error {
  char message[512]; /**< One line that names the thing, the cause and the way out. */
} devignette_error;

typedef enum devignette_log_level {
  DEVIGNETTE_LOG_WARNING,
  DEVIGNETTE_LOG_DEBUG
} devignette_log_level;

/** Receives one line, without a newline, during a [stream] call and on its thread. */
typedef void (*devignette_log_fn)(void* opaque, devignette_log_level level, const char* message);

/* ---- Frames ---- */

/** How samples are arranged. Packed layouts name them in memory order. */
typedef enum devignette_layout {
  DEVIGNETTE_LAYOUT_YUV420, /**< Planes Y, U, V and, optionally, alpha. */
  DEVIGNETTE_LAYOUT_YUV422,
  DEVIGNETTE_LAYOUT_YUV444,
  DEVIGNETTE_LAYOUT_NV12, /**< Planes Y and UV. P010 is this with depth 10 and shift 6. */
  DEVIGNETTE_LAYOUT_NV21,
  DEVIGNETTE_LAYOUT_YUYV, /**< A row of odd width ends in a whole group of four samples. */
  DEVIGNETTE_LAYOUT_UYVY,
  DEVIGNETTE_LAYOUT_GRAY,
  DEVIGNETTE_LAYOUT_RGB,
  DEVIGNETTE_LAYOUT_BGR,
  DEVIGNETTE_LAYOUT_RGBA, /**< Here and in the next three, A is alpha or padding. It is kept. */
  DEVIGNETTE_LAYOUT_BGRA,
  DEVIGNETTE_LAYOUT_ARGB,
  DEVIGNETTE_LAYOUT_ABGR,
  DEVIGNETTE_LAYOUT_GBR,  /**< Planes G, B, R and, optionally, alpha. */
  DEVIGNETTE_LAYOUT_NV16, /**< Planes Y and UV, at 4:2:2. */
  DEVIGNETTE_LAYOUT_YVYU,
  /** Bayer mosaics of 8 to 16 bits and at least 2 x 2 pixels, named after their top left quad. */
  DEVIGNETTE_LAYOUT_BAYER_RGGB,
  DEVIGNETTE_LAYOUT_BAYER_BGGR,
  DEVIGNETTE_LAYOUT_BAYER_GRBG,
  DEVIGNETTE_LAYOUT_BAYER_GBRG
} devignette_layout;

/** The stream's range tag. The `range` option overrides it. */
typedef enum devignette_range {
  DEVIGNETTE_RANGE_UNKNOWN, /**< Limited for YUV, but for most log curves; otherwise full. */
  DEVIGNETTE_RANGE_LIMITED,
  DEVIGNETTE_RANGE_FULL
} devignette_range;

typedef enum devignette_matrix {
  DEVIGNETTE_MATRIX_UNKNOWN, /**< BT.601 up to 576 rows, BT.709 above. */
  DEVIGNETTE_MATRIX_BT601,
  DEVIGNETTE_MATRIX_BT709,
  DEVIGNETTE_MATRIX_BT2020,
  DEVIGNETTE_MATRIX_OTHER /**< Such as ICtCp or YCgCo. It is read as unknown, with a warning. */
} devignette_matrix;

/** The stream's transfer tag. The `transfer` option overrides it. */
typedef enum devignette_transfer {
  /** Floats and mosaics are linear. Integer RGB is sRGB, and so is what has JPEG's full range and
   *  BT.601 matrix. The rest is BT.1886. */
  DEVIGNETTE_TRANSFER_UNKNOWN,
  DEVIGNETTE_TRANSFER_BT1886, /**< SDR video tagged BT.601, BT.709 or BT.2020. */
  DEVIGNETTE_TRANSFER_SRGB,
  DEVIGNETTE_TRANSFER_GAMMA22,
  DEVIGNETTE_TRANSFER_LINEAR,
  DEVIGNETTE_TRANSFER_PQ,
  DEVIGNETTE_TRANSFER_HLG
} devignette_transfer;

/** The stream's stereo tag. The `lenses` option overrides it. */
typedef enum devignette_lenses {
  DEVIGNETTE_LENSES_UNKNOWN, /**< As the last tagged frame of this size: codecs tag only some. */
  DEVIGNETTE_LENSES_ONE,
  DEVIGNETTE_LENSES_SIDE_BY_SIDE,
  DEVIGNETTE_LENSES_TOP_BOTTOM
} devignette_lenses;

enum {
  DEVIGNETTE_FRAME_KEY = 1,        /**< The codec's key frame, for `cadence=keyframes`. */
  DEVIGNETTE_FRAME_INTERLACED = 2, /**< Rows alternate between two fields, chroma rows too. */
  DEVIGNETTE_FRAME_TIMED = 4,      /**< `time` is valid. */
  DEVIGNETTE_FRAME_SIZED = 8,      /**< `size` is valid. */
  DEVIGNETTE_FRAME_SWAPPED = 16,   /**< Words of 9 to 16 bits are in the other byte order. */
  /** The host has converted the pixels, and has followed the `range` option in that. So the option
   *  does not apply again. */
  DEVIGNETTE_FRAME_CONVERTED = 32
};

/** Describes pixels that the host owns. Start from all zeros, which mean "unknown".
 *  Any field may change from one frame to the next. */
typedef struct devignette_frame {
  devignette_layout layout;
  int depth;       /**< 8: bytes. 9 to 16: words in native byte order. 32: floats (GRAY and RGB). */
  int shift;       /**< Unused low bits in each word. */
  int width;       /**< 1 to 16384 pixels. */
  int height;      /**< 1 to 16384 pixels. */
  void* planes[4]; /**< The top row of each plane. Those that are absent are NULL. */
  ptrdiff_t strides[4]; /**< Bytes from one row to the next; may be negative. */
  devignette_range range;
  devignette_matrix matrix;
  devignette_transfer transfer;
  double pixel_aspect; /**< A pixel's width over its height on the display; 0 means 1. */
  unsigned flags;      /**< DEVIGNETTE_FRAME_* */
  double time;         /**< Stream time in seconds. It may jump, stall or run backward. */
  double duration;     /**< Seconds. Keeps the clock going when `time` does not; 0 if unknown. */
  /** sizeof(devignette_frame). Later versions add fields after this one. The library reads those
   *  only with DEVIGNETTE_FRAME_SIZED and within `size`, and takes the others for 0. It refuses a
   *  frame with a field that it does not know, unless that is 0. */
  size_t size;
  devignette_lenses lenses;
  float black_level; /**< From the file's tags, as the option of that name, which overrides it. */
} devignette_frame;

/* ---- Tier 1: correct frames ---- */

typedef struct devignette devignette;

/** The library's version, such as "0.1.0". */
DEVIGNETTE_API const char* devignette_version(void);

/** Makes a filter with default options, or returns NULL without memory. `log` may be NULL. */
DEVIGNETTE_API devignette* devignette_create(devignette_log_fn log, void* opaque);

/** [stream] Accepts NULL. It waits for a write of `save_profile` that is under way. */
DEVIGNETTE_API void devignette_destroy(devignette* filter);

/** [any] Sets an option from text, in any locale. It takes effect from the next frame. In `name`,
 *  '-' and '_' are the same. A NULL `value` restores the default. On failure nothing changes.
 *  Files, and for `lens` and `camera` Lensfun's database, are read or tried here, on the caller's
 *  thread. Only a `profile` that does not exist is left for devignette_check, since `save_profile`
 *  may yet name it. */
DEVIGNETTE_API devignette_status devignette_set(devignette* filter, const char* name,
                                                const char* value, devignette_error* error);

/** [stream] Learns from `in` and writes the corrected frame to `out`, which has the same layout
 *  and size. `out` is either `in` itself, which is fastest, or does not overlap it. */
DEVIGNETTE_API devignette_status devignette_process(devignette* filter, const devignette_frame* in,
                                                    const devignette_frame* out,
                                                    devignette_error* error);

/** [stream] Announces a seek or a gap. The estimate is kept, since the lens is the same. */
DEVIGNETTE_API void devignette_flush(devignette* filter);

/** [any] Forgets what was learnt, from the next frame on. A profile stands again. */
DEVIGNETTE_API void devignette_reset(devignette* filter);

/** [stream] Announces the end of the stream, waits for the analysis, and writes `save_profile` and
 *  `save_shots`. If the first is kept, since it holds a measurement, it only warns. More frames may
 *  follow. */
DEVIGNETTE_API devignette_status devignette_finish(devignette* filter, devignette_error* error);

/* ---- Tier 2: the same in steps ---- */

/** [stream] Checks that the options fit together and logs a warning for each that the model
 *  ignores. Call it before the first frame. devignette_prepare only warns, since a running stream
 *  passes through incomplete settings while options change one by one. It also fails if
 *  `save_profile` holds a measurement that the stream may not replace, unless that is `profile`. */
DEVIGNETTE_API devignette_status devignette_check(devignette* filter, devignette_error* error);

/** [stream] Learns from `in`, which is only read, and fixes the gain for this frame. */
DEVIGNETTE_API devignette_status devignette_prepare(devignette* filter, const devignette_frame* in,
                                                    devignette_error* error);

/** [stream] Nonzero if the prepared frame would come out unchanged, so can be passed on as is. */
DEVIGNETTE_API int devignette_is_identity(const devignette* filter);

/** Corrects band `slice` (from 0) of `slices` of the prepared frame. Between devignette_prepare
 *  and the next [stream] call, any threads may run different slices at once. The result does not
 *  depend on `slices`. `in` and `out` are as for devignette_process. */
DEVIGNETTE_API devignette_status devignette_apply_slice(const devignette* filter,
                                                        const devignette_frame* in,
                                                        const devignette_frame* out, int slice,
                                                        int slices, devignette_error* error);

/* ---- Tier 3: options, the estimate and the profile ---- */

typedef enum devignette_option_type {
  DEVIGNETTE_OPTION_NUMBER,
  DEVIGNETTE_OPTION_SWITCH, /**< As a number, 0 or 1. */
  DEVIGNETTE_OPTION_CHOICE, /**< As a number, an index into `values`. */
  DEVIGNETTE_OPTION_TEXT    /**< Empty by default. */
} devignette_option_type;

typedef struct devignette_option_value {
  const char* name;
  const char* help;
} devignette_option_value;

/** A row of the option table. <devignette/options.h> offers the same table at compile time. */
typedef struct devignette_option {
  const char* name; /**< With underscores. */
  const char* help;
  const char* models; /**< The models that read it, separated by spaces; empty for all. */
  devignette_option_type type;
  int pins; /**< Nonzero if giving it, even at its default, stops the filter from choosing it. */
  double initial; /**< The default. */
  double min;
  double max;
  const devignette_option_value* values; /**< For a choice; ends with a NULL name. */
} devignette_option;

/** [any] Row `index` of the option table, or NULL past its end. Rows are static. */
DEVIGNETTE_API const devignette_option* devignette_option_at(int index);

/** [any] Like devignette_set, for a number, a switch or a choice. */
DEVIGNETTE_API devignette_status devignette_set_number(devignette* filter, const char* name,
                                                       double value, devignette_error* error);

/** [any] Reads a number, a switch or a choice. NaN for any other name. */
DEVIGNETTE_API double devignette_get_number(const devignette* filter, const char* name);

/** [any] Writes an option as the text that devignette_set takes, cut to `size` bytes with its
 *  NUL. Returns the whole length like snprintf, or -1 for an unknown name. */
DEVIGNETTE_API int devignette_get(const devignette* filter, const char* name, char* text,
                                  size_t size);

/** The fall-off in force, before `strength`, `max_gain` and `exposure`. With two lenses in a frame,
 *  this and every other report is of the left or upper one, within its half. */
typedef struct devignette_estimate {
  double corner_loss; /**< Stops of light lost at half a diagonal from the optical centre. */
  double confidence;  /**< 0 to 1. Always 1 for a fixed model. */
  double center_x;    /**< The optical centre, as a fraction of the frame. */
  double center_y;
  uint64_t analyses; /**< Frames analysed so far. It steps when there is news to report. */
} devignette_estimate;

/** [any] The estimate as of the last devignette_prepare or devignette_finish. */
DEVIGNETTE_API void devignette_get_estimate(const devignette* filter,
                                            devignette_estimate* estimate);

/** The estimate in words. */
typedef struct devignette_verdict {
  /** "learning", "unsure" or "sure", in static memory. A fixed model is always sure. */
  const char* status;
  /** While it is unsure, what the user can do about that; otherwise empty. In static memory. The
   *  log function gets it once, as a warning. */
  const char* advice;
  /** What is done to the picture, such as "corners +1.8 stops" or "found no vignetting". */
  char summary[64];
} devignette_verdict;

/** [any] The verdict as of the last devignette_prepare or devignette_finish. */
DEVIGNETTE_API void devignette_get_verdict(const devignette* filter, devignette_verdict* verdict);

/** [any] The share of the light that the lens passes, by the same estimate, at `radius`
 *  half-diagonals from the optical centre. */
DEVIGNETTE_API double devignette_get_falloff(const devignette* filter, double radius);

enum { DEVIGNETTE_RINGS = 32 };

/** The brightest unclipped value on each of the equally wide rings around the optical centre.
 *  Without vignetting it tends to be level. */
typedef struct devignette_bright_channel {
  double reach; /**< Half-diagonals to the farthest corner, where the last ring ends. */
  double peak[DEVIGNETTE_RINGS]; /**< Linear light, 1 at white. NaN where nothing is usable. */
} devignette_bright_channel;

/** [any] The radial bright channel of the last frame that `model=auto` analysed. */
DEVIGNETTE_API void devignette_get_bright_channel(const devignette* filter,
                                                  devignette_bright_channel* channel);

/** [any] Writes what `model=auto` knows, whichever model is chosen now, as the text of a profile.
 *  If it starts from a measured profile, that is the measurement, whatever is in force. It is empty
 *  if there has been neither a frame nor a profile. Returns the whole length like devignette_get,
 *  or -1 without memory. */
DEVIGNETTE_API int devignette_get_profile(const devignette* filter, char* text, size_t size);

/** [any] Like the option `profile`, which it clears, with the file's content in place of its name.
 *  NULL or empty `text` removes the profile. On failure nothing changes. */
DEVIGNETTE_API devignette_status devignette_set_profile(devignette* filter, const char* text,
                                                        devignette_error* error);

/** [any] Writes `save_profile` now, on the caller's thread. It fails if that option is empty, if
 *  there is nothing to save yet, or if the file holds a measurement and the filter an estimate.
 *  A profile that was just set is saved as it is. */
DEVIGNETTE_API devignette_status devignette_save(devignette* filter, devignette_error* error);

/* ---- Tier 3: two passes, for a stream that can be read twice ---- */

/** [stream] Pass 1 forgets what was learnt, and from then on lists the shots and the lens of each.
 *  The list takes a few bytes for each shot. devignette_finish then puts in force the final
 *  estimate of the lens that was longest in use.
 *
 *  Pass 2 expects the same frames again, with the same times and no seek. It analyses nothing, and
 *  gives every shot the final estimate of its lens from its first frame.
 *
 *  Both concern only `model=auto` without `shots`. devignette_reset goes back to a single pass.
 *  For passes in separate programs, use the options `save_shots` and `shots`. */
DEVIGNETTE_API devignette_status devignette_begin_pass(devignette* filter, int pass,
                                                       devignette_error* error);

/** A lens, or a setting of one, that pass 1 has told from the others. */
typedef struct devignette_found_lens {
  double corner_loss; /**< These four are as in devignette_estimate. */
  double confidence;
  double center_x;
  double center_y;
  double tint_red; /**< Stops that red loses beyond green, at half a diagonal. 0 unless clear. */
  double tint_blue;
  double first_seen; /**< Seconds from the first frame. */
  double seconds;    /**< The length of its shots together. */
  uint64_t shots;
} devignette_found_lens;

/** [stream] Once pass 1 has ended, by devignette_finish or by pass 2: fills `lens` and returns 1,
 *  or returns 0 if `index` is past the last. They are ordered from the longest in use. */
DEVIGNETTE_API int devignette_get_found_lens(const devignette* filter, int index,
                                             devignette_found_lens* lens);

/* ---- Tier 3: batches, for several recordings of one camera ---- */

/** [stream] Ends pass 1 on one recording, and puts its own estimate in force. It keeps the evidence
 *  on the lens that was longest in use, about 10 kB, and saves nothing. Pass 1 on the next
 *  recording may follow. It fails for `estimator=rbc`. */
DEVIGNETTE_API devignette_status devignette_add_to_batch(devignette* filter,
                                                         devignette_error* error);

/** Only a recording that agrees counts toward the estimate. */
typedef enum devignette_batch_role {
  DEVIGNETTE_BATCH_AGREES,
  DEVIGNETTE_BATCH_DISAGREES,   /**< It seems to be of another lens, or another setting. */
  DEVIGNETTE_BATCH_OTHER_SHAPE, /**< Its aspect ratio or its `lenses` are not those of most. */
  DEVIGNETTE_BATCH_BLANK        /**< Nothing in it shows the lens. */
} devignette_batch_role;

/** [stream] Puts one estimate from all the recordings in force, and empties the batch. It fills
 *  `lens` but for its times and shots, and one of `roles` for each devignette_add_to_batch. */
DEVIGNETTE_API devignette_status devignette_finish_batch(devignette* filter,
                                                         devignette_found_lens* lens,
                                                         devignette_batch_role* roles,
                                                         devignette_error* error);

/* ---- Tier 3: calibration ---- */

enum {
  DEVIGNETTE_CALIBRATE_GRID = 1, /**< Also keep what is not radial, such as uneven light. */
  /** The frames are ordinary footage in which things move, and their median is the surface. It
   *  keeps about 64 MB of thumbnails for each lens, however long the footage is. */
  DEVIGNETTE_CALIBRATE_MEDIAN = 2
};

/** [any] Measures the lens on the coming frames, which show a blank surface: for `seconds` of
 *  stream time, or with 0 until devignette_finish. It replaces an earlier calibration. Meanwhile
 *  frames are corrected as before, and `model=auto` learns nothing. The result follows the last
 *  frame by a moment, for which devignette_finish waits. `flags` are DEVIGNETTE_CALIBRATE_*. */
DEVIGNETTE_API devignette_status devignette_calibrate(devignette* filter, double seconds,
                                                      unsigned flags, devignette_error* error);

/** [any] The same, with a grid of 2 to 256 `cells` on the longer side whatever `flags` say.
 *  DEVIGNETTE_CALIBRATE_GRID has 32, which leave dust out. More also keep the shadows of dust. With
 *  0 cells it is devignette_calibrate. */
DEVIGNETTE_API devignette_status devignette_calibrate_grid(devignette* filter, double seconds,
                                                           unsigned flags, int cells,
                                                           devignette_error* error);

typedef enum devignette_calibration_state {
  DEVIGNETTE_CALIBRATION_NONE,
  DEVIGNETTE_CALIBRATION_RUNNING,
  DEVIGNETTE_CALIBRATION_DONE,
  DEVIGNETTE_CALIBRATION_REFUSED /**< The picture is clipped, nearly black or full of objects. */
} devignette_calibration_state;

typedef struct devignette_calibration {
  devignette_calibration_state state;
  double progress;   /**< The share of `seconds` that has passed. */
  int frames;        /**< Those that were fit to be averaged. */
  char message[256]; /**< One line for the user: the result, or the cause and the way out. */

  /* The rest is 0 until it is done. */
  double corner_loss; /**< These three are as in devignette_estimate. */
  double center_x;
  double center_y;
  double uneven_before; /**< The share by which 99 % of the surface is within its usual level. */
  double uneven_after;  /**< The same, once corrected with the `max_gain` in force. */
  double max_gain;      /**< The least value of that option that allows the whole correction. */
} devignette_calibration;

/** [any] How the last calibration stands. */
DEVIGNETTE_API void devignette_get_calibration(const devignette* filter,
                                               devignette_calibration* calibration);

/** [any] Like devignette_get_profile, for what else the user should know of a calibration that is
 *  done, such as a channel that was too dim to measure. Each note is a line with its newline. */
DEVIGNETTE_API int devignette_get_calibration_notes(const devignette* filter, char* text,
                                                    size_t size);

/** [any] Like devignette_get_profile, for the last calibration. It is empty unless that is done.
 *  To put it in force, give it to devignette_set_profile. `model=auto` then applies it, and
 *  follows any change of iris or zoom from there. */
DEVIGNETTE_API int devignette_get_calibrated_profile(const devignette* filter, char* text,
                                                     size_t size);

#ifdef __cplusplus
}
#endif

#endif /* DEVIGNETTE_DEVIGNETTE_H */
