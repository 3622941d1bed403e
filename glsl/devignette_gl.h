/* Runs a devignette filter on OpenGL 3.3 or OpenGL ES 3.0: a texture goes in, and the corrected
 * picture is drawn to the bound framebuffer. In Meson it is `devignette_gl_dep`, a static library
 * that loads GL through libepoxy and so works in any GLX or EGL context.
 *
 *   devignette_gl* gl = devignette_gl_create(filter, &error);
 *   for each frame:
 *     devignette_gl_prepare(gl, &frame, texture, &error);
 *     bind a framebuffer and set the viewport
 *     devignette_gl_draw(gl, texture, NULL, &error);
 *   devignette_gl_drain(gl, &error);
 *   devignette_finish(filter, &error);
 *   devignette_gl_destroy(gl);
 *
 * Every call is a [stream] call of the filter, and needs the same context to be current.
 *
 * A `texture` is a complete GL_TEXTURE_2D of full-range R'G'B'A code values (so not GL_SRGB8), as
 * large as the frame, whose row 0 is the top of the picture. Alpha is kept.
 *
 * The calls expect GL's defaults for blending, the depth, stencil and scissor tests, and pixel
 * storage other than the row length. They keep the framebuffer bindings and the viewport. They
 * leave texture unit 0 active, and nothing bound as program, vertex array or pixel buffer, or to
 * texture units 0 and 1.
 *
 * SPDX-License-Identifier: MIT */
#ifndef DEVIGNETTE_GL_H
#define DEVIGNETTE_GL_H

#include <devignette/devignette.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct devignette_gl devignette_gl;

/** Returns NULL and fills `error` if the current context is too old. `filter` must outlive it. */
devignette_gl* devignette_gl_create(devignette* filter, devignette_error* error);

/** Accepts NULL. */
void devignette_gl_destroy(devignette_gl* gl);

/** Learns from `texture` and fixes the gain for this frame, as devignette_gpu_prepare does:
 *  `frame` needs only a size and a depth, and takes a transfer, a pixel aspect, flags and times.
 *  Afterwards devignette_is_identity says whether drawing would change anything. */
devignette_status devignette_gl_prepare(devignette_gl* gl, const devignette_frame* frame,
                                        unsigned texture, devignette_error* error);

/** Puts new options, or a reset, in force for the frame that is prepared. Nothing is learnt and no
 *  time passes. It is cheap, so a paused player may call it before every draw. */
devignette_status devignette_gl_refresh(devignette_gl* gl, devignette_error* error);

/** How a picture is shown in a window. */
typedef struct devignette_gl_view {
  int flip;    /**< Nonzero puts row 0 at the top of the viewport, as a window needs. */
  float split; /**< The share of the width, from the left, that stays as it is. If it is negative,
                    the `view` option decides. */
} devignette_gl_view;

/** Draws the prepared frame over the whole viewport, any number of times. If the viewport has
 *  another size than the frame, the texture's own filters scale it. A NULL `view` is {0, -1},
 *  which suits drawing into another texture. */
devignette_status devignette_gl_draw(devignette_gl* gl, unsigned texture,
                                     const devignette_gl_view* view, devignette_error* error);

/** Waits for the last thumbnail. Call it before devignette_finish. */
devignette_status devignette_gl_drain(devignette_gl* gl, devignette_error* error);

#ifdef __cplusplus
}
#endif

#endif /* DEVIGNETTE_GL_H */
