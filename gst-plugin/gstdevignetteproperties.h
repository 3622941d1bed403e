/* Offers each row of libdevignette's option table as a GObject property.
 *
 * SPDX-License-Identifier: MIT */

#ifndef GST_DEVIGNETTE_PROPERTIES_H
#define GST_DEVIGNETTE_PROPERTIES_H

#include "gstdevignettestream.h"

G_BEGIN_DECLS

/* Takes the property ids from 1 upward. */
void gst_devignette_properties_install (GObjectClass *klass);

void gst_devignette_properties_set (
    GstDevignetteStream *stream, guint prop_id, const GValue *value);
void gst_devignette_properties_get (
    const GstDevignetteStream *stream, guint prop_id, GValue *value);

G_END_DECLS

#endif /* GST_DEVIGNETTE_PROPERTIES_H */
