/* SPDX-License-Identifier: MIT */

#ifndef GST_DEVIGNETTE_H
#define GST_DEVIGNETTE_H

#include <gst/video/gstvideofilter.h>

G_BEGIN_DECLS

#define GST_TYPE_DEVIGNETTE (gst_devignette_get_type ())
G_DECLARE_FINAL_TYPE (
    GstDevignette, gst_devignette, GST, DEVIGNETTE, GstVideoFilter)

GST_ELEMENT_REGISTER_DECLARE (devignette);

G_END_DECLS

#endif /* GST_DEVIGNETTE_H */
