/* SPDX-License-Identifier: MIT */

#include "gstdevignette.h"
#ifdef HAVE_GL
#include "gstgldevignette.h"
#endif

GST_DEBUG_CATEGORY (gst_devignette_debug);

static gboolean
plugin_init (GstPlugin *plugin)
{
  GST_DEBUG_CATEGORY_INIT (
      gst_devignette_debug, "devignette", 0, "Lens vignetting removal");

#ifdef HAVE_GL
  if (!GST_ELEMENT_REGISTER (gldevignette, plugin))
    return FALSE;
#endif

  return GST_ELEMENT_REGISTER (devignette, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, devignette,
    "Removes lens vignetting from video", plugin_init, VERSION, "MIT/X11",
    PACKAGE, "Unknown package origin")
