/* SPDX-License-Identifier: MIT */

#include "rig.h"

#include <math.h>

GstHarness *
rig_new (const gchar *properties, const gchar *caps)
{
  gchar *description = g_strconcat ("devignette ", properties, NULL);
  GError *error = NULL;
  GstElement *element = gst_parse_launch (description, &error);
  GstBus *bus = gst_bus_new ();
  GstHarness *h;

  g_assert_no_error (error);
  gst_object_ref_sink (element);
  gst_element_set_bus (element, bus);
  h = gst_harness_new_with_element (element, "sink", "src");
  gst_harness_set_live (h, FALSE);
  if (caps)
    gst_harness_set_src_caps_str (h, caps);

  gst_object_unref (bus);
  gst_object_unref (element);
  g_free (description);

  return h;
}

void
rig_free (GstHarness *h)
{
  /* Unread messages would keep the element alive. */
  gst_bus_set_flushing (GST_ELEMENT_BUS (h->element), TRUE);
  gst_harness_teardown (h);
}

GstMessage *
rig_pop_message (GstHarness *h, GstMessageType type)
{
  return gst_bus_pop_filtered (GST_ELEMENT_BUS (h->element), type);
}

void
rig_assert_says (GstMessage *message, const gchar *words)
{
  GError *error = NULL;

  g_assert_nonnull (message);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &error, NULL);
  else
    gst_message_parse_error (message, &error, NULL);
  fail_unless (strstr (error->message, words), "\"%s\" does not say \"%s\"",
      error->message, words);

  g_error_free (error);
  gst_message_unref (message);
}

GstBuffer *
rig_flat_frame (guint index, guint8 level)
{
  GstBuffer *buffer = gst_buffer_new_and_alloc (RIG_WIDTH * RIG_HEIGHT);

  gst_buffer_memset (buffer, 0, level, RIG_WIDTH * RIG_HEIGHT);
  GST_BUFFER_PTS (buffer) = index * RIG_FRAME_DURATION;
  GST_BUFFER_DURATION (buffer) = RIG_FRAME_DURATION;

  return buffer;
}

GstBuffer *
rig_vignetted_frame (guint index)
{
  GstBuffer *buffer = rig_flat_frame (index, 0);
  GstVideoInfo info;
  GstMapInfo map;

  gst_video_info_set_format (
      &info, GST_VIDEO_FORMAT_GRAY8, RIG_WIDTH, RIG_HEIGHT);
  fail_unless (gst_buffer_map (buffer, &map, GST_MAP_WRITE));
  for (gint y = 0; y < RIG_HEIGHT; y++) {
    for (gint x = 0; x < RIG_WIDTH; x++) {
      gdouble light = 1 - 0.5 * rig_radius_squared (&info, x, y);

      map.data[y * RIG_WIDTH + x] = lround (200 * pow (light, 1 / 2.4));
    }
  }
  gst_buffer_unmap (buffer, &map);

  return buffer;
}

guint8
rig_push_for_corner (GstHarness *h, GstBuffer *buffer)
{
  guint8 corner = 0;

  fail_unless_equals_int (gst_harness_push (h, buffer), GST_FLOW_OK);
  buffer = gst_harness_try_pull (h);
  fail_unless (buffer, "the frame was held back");
  gst_buffer_extract (buffer, 0, &corner, 1);
  gst_buffer_unref (buffer);

  return corner;
}

gdouble
rig_radius_squared (const GstVideoInfo *info, gint x, gint y)
{
  gdouble aspect = (gdouble) info->par_n / info->par_d;
  gdouble radius = hypot (
      (x + 0.5 - info->width / 2.0) * aspect, y + 0.5 - info->height / 2.0);

  return pow (2 * radius / hypot (info->width * aspect, info->height), 2);
}
