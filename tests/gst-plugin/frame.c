/* What the core is told about a frame. An even gain would hide most mistakes
 * here, such as swapped planes, from a test that looks only at the output.
 *
 * SPDX-License-Identifier: MIT */

#include "gstdevignetteframe.h"

#include <gst/check/check.h>

#define SIZE 16
#define PLANE (SIZE * SIZE)

static guint8 memory[8 * PLANE];

/* Describes a frame in `memory`, at 12 s into a segment that starts at 10 s. */
static devignette_frame
describe (const gchar *fields, GstBufferFlags flags)
{
  gchar *text =
      g_strdup_printf ("video/x-raw,width=%d,height=%d,%s", SIZE, SIZE, fields);
  GstCaps *caps = gst_caps_from_string (text);
  GstBuffer *buffer = gst_buffer_new_wrapped_full (
      0, memory, sizeof memory, 0, sizeof memory, NULL, NULL);
  GstSegment segment;
  GstVideoInfo info;
  GstVideoFrame frame;
  devignette_frame pixels;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = 10 * GST_SECOND;
  GST_BUFFER_PTS (buffer) = 12 * GST_SECOND;
  GST_BUFFER_FLAG_SET (buffer, flags);

  fail_unless (gst_video_info_from_caps (&info, caps));
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ));
  pixels = gst_devignette_frame_describe (&frame, &info, &segment);

  gst_video_frame_unmap (&frame);
  gst_buffer_unref (buffer);
  gst_caps_unref (caps);
  g_free (text);

  return pixels;
}

GST_START_TEST (planes_come_in_the_order_of_the_core)
{
  static const struct
  {
    const gchar *fields;
    gint offsets[3];
  } cases[] = {
      {"format=I420", {0, PLANE, PLANE + PLANE / 4}},
      {"format=YV12", {0, PLANE + PLANE / 4, PLANE}},
      {"format=GBR", {0, PLANE, 2 * PLANE}},
      {"format=RGBP", {PLANE, 2 * PLANE, 0}},
      {"format=BGRP", {PLANE, 0, 2 * PLANE}},
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    devignette_frame pixels = describe (cases[i].fields, 0);

    for (gint plane = 0; plane < 3; plane++)
      fail_unless (pixels.planes[plane] == memory + cases[i].offsets[plane],
          "%s, plane %d", cases[i].fields, plane);
    fail_if (pixels.planes[3]);
  }
}
GST_END_TEST;

GST_START_TEST (colorimetry_becomes_tags)
{
  static const struct
  {
    const gchar *fields;
    devignette_matrix matrix;
    devignette_transfer transfer;
  } cases[] = {
      {"format=I420,colorimetry=bt601", DEVIGNETTE_MATRIX_BT601,
          DEVIGNETTE_TRANSFER_BT1886},
      {"format=I420,colorimetry=bt709", DEVIGNETTE_MATRIX_BT709,
          DEVIGNETTE_TRANSFER_BT1886},
      {"format=I420,colorimetry=bt2020", DEVIGNETTE_MATRIX_BT2020,
          DEVIGNETTE_TRANSFER_BT1886},
      {"format=I420,colorimetry=smpte240m", DEVIGNETTE_MATRIX_BT709,
          DEVIGNETTE_TRANSFER_BT1886},
      {"format=I420,colorimetry=bt2100-pq", DEVIGNETTE_MATRIX_BT2020,
          DEVIGNETTE_TRANSFER_PQ},
      {"format=I420,colorimetry=bt2100-hlg", DEVIGNETTE_MATRIX_BT2020,
          DEVIGNETTE_TRANSFER_HLG},
      {"format=RGB,colorimetry=sRGB", DEVIGNETTE_MATRIX_UNKNOWN,
          DEVIGNETTE_TRANSFER_SRGB},
      {"format=RGB,colorimetry=1:1:1:1", DEVIGNETTE_MATRIX_UNKNOWN,
          DEVIGNETTE_TRANSFER_LINEAR},
      {"format=RGB,colorimetry=1:1:4:1", DEVIGNETTE_MATRIX_UNKNOWN,
          DEVIGNETTE_TRANSFER_GAMMA22},
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    devignette_frame pixels = describe (cases[i].fields, 0);

    fail_unless (pixels.matrix == cases[i].matrix, "%s", cases[i].fields);
    fail_unless (pixels.transfer == cases[i].transfer, "%s", cases[i].fields);
  }

  fail_unless_equals_int (describe ("format=I420,colorimetry=bt601", 0).range,
      DEVIGNETTE_RANGE_LIMITED);
  fail_unless_equals_int (describe ("format=I420,colorimetry=1:4:0:0", 0).range,
      DEVIGNETTE_RANGE_FULL);
}
GST_END_TEST;

static gboolean
is_interlaced (const gchar *fields, guint flags)
{
  return (describe (fields, flags).flags & DEVIGNETTE_FRAME_INTERLACED) != 0;
}

GST_START_TEST (mixed_streams_are_interlaced_frame_by_frame)
{
  fail_if (is_interlaced ("format=I420", 0));
  fail_unless (is_interlaced ("format=I420,interlace-mode=interleaved", 0));
  fail_if (is_interlaced ("format=I420,interlace-mode=mixed", 0));
  fail_unless (is_interlaced (
      "format=I420,interlace-mode=mixed", GST_VIDEO_BUFFER_FLAG_INTERLACED));
}
GST_END_TEST;

GST_START_TEST (time_is_stream_time)
{
  devignette_frame pixels = describe ("format=I420,framerate=25/1", 0);

  fail_unless (pixels.flags & DEVIGNETTE_FRAME_TIMED);
  fail_unless_equals_float (pixels.time, 2);
  fail_unless_equals_float (pixels.duration, 0.04);
}
GST_END_TEST;

static Suite *
frame_suite (void)
{
  Suite *s = suite_create ("frame");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (s, tc);
  tcase_add_test (tc, planes_come_in_the_order_of_the_core);
  tcase_add_test (tc, colorimetry_becomes_tags);
  tcase_add_test (tc, mixed_streams_are_interlaced_frame_by_frame);
  tcase_add_test (tc, time_is_stream_time);

  return s;
}

GST_CHECK_MAIN (frame);
