/* SPDX-License-Identifier: MIT */

#ifndef GST_GL_DEVIGNETTE_H
#define GST_GL_DEVIGNETTE_H

#include <gst/gl/gl.h>

G_BEGIN_DECLS

#define GST_TYPE_GL_DEVIGNETTE (gst_gl_devignette_get_type ())
G_DECLARE_FINAL_TYPE (
    GstGLDevignette, gst_gl_devignette, GST, GL_DEVIGNETTE, GstGLFilter)

GST_ELEMENT_REGISTER_DECLARE (gldevignette);

G_END_DECLS

#endif /* GST_GL_DEVIGNETTE_H */
