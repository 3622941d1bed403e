/* SPDX-License-Identifier: MIT */

#include "rig.h"

#include <devignette/devignette.h>

/* Pushes @in while sharing it, as a tee does, so that a write forces a copy. */
static GstBuffer *
push_shared (GstHarness *h, GstBuffer *in)
{
  return gst_harness_push_and_pull (h, gst_buffer_ref (in));
}

/* Takes @in. */
static gboolean
passes_through (GstHarness *h, GstBuffer *in)
{
  GstBuffer *out = push_shared (h, in);
  gboolean same = out == in;

  gst_buffer_unref (out);
  gst_buffer_unref (in);

  return same;
}

GST_START_TEST (estimator_learns_during_passthrough)
{
  GstHarness *h = rig_new ("estimator=rbc strength=0", RIG_CAPS);

  for (guint i = 0; i < 10; i++)
    fail_unless (passes_through (h, rig_vignetted_frame (i)));

  g_object_set (h->element, "freeze", TRUE, "strength", 1.0, NULL);
  fail_unless (rig_push_for_corner (h, rig_flat_frame (10, 100)) > 120);

  g_object_set (h->element, "strength", 0.0, NULL);
  fail_unless (passes_through (h, rig_vignetted_frame (11)));

  rig_free (h);
}
GST_END_TEST;

static void
assert_library_agrees (devignette *library, GstBuffer *in, GstBuffer *out)
{
  guint8 expected[RIG_WIDTH * RIG_HEIGHT];
  devignette_frame frame = {
      .layout = DEVIGNETTE_LAYOUT_GRAY,
      .depth = 8,
      .width = RIG_WIDTH,
      .height = RIG_HEIGHT,
      .planes = {expected},
      .strides = {RIG_WIDTH},
      .flags = DEVIGNETTE_FRAME_TIMED,
      .time = (gdouble) GST_BUFFER_PTS (in) / GST_SECOND,
      .duration = (gdouble) RIG_FRAME_DURATION / GST_SECOND,
  };

  gst_buffer_extract (in, 0, expected, sizeof expected);
  fail_unless_equals_int (
      devignette_process (library, &frame, &frame, NULL), DEVIGNETTE_OK);
  fail_if (gst_buffer_memcmp (out, 0, expected, sizeof expected));
}

GST_START_TEST (passthrough_ends_on_the_frame_where_a_falloff_is_found)
{
  GstHarness *h = rig_new ("estimator=rbc smoothing=0", RIG_CAPS);
  devignette *library = devignette_create (NULL, NULL);

  devignette_set (library, "estimator", "rbc", NULL);
  devignette_set (library, "smoothing", "0", NULL);

  /* The stream opens on black, which teaches nothing. */
  for (guint i = 0; i < 15; i++) {
    GstBuffer *in = i < 3 ? rig_flat_frame (i, 0) : rig_vignetted_frame (i);
    GstBuffer *out = push_shared (h, in);

    assert_library_agrees (library, in, out);
    fail_if (i < 3 && out != in);
    fail_if (i == 14 && out == in);
    gst_buffer_unref (out);
    gst_buffer_unref (in);
  }

  devignette_destroy (library);
  rig_free (h);
}
GST_END_TEST;

GST_START_TEST (writable_frame_is_corrected_in_place)
{
  GstHarness *h = rig_new (RIG_DOUBLING, RIG_CAPS);
  guint8 pixels[RIG_WIDTH * RIG_HEIGHT] = {40};

  rig_push_for_corner (h,
      gst_buffer_new_wrapped_full (
          0, pixels, sizeof pixels, 0, sizeof pixels, NULL, NULL));
  fail_unless_equals_int (pixels[0], 80);

  rig_free (h);
}
GST_END_TEST;

GST_START_TEST (shared_frame_is_left_for_its_other_owner)
{
  GstHarness *h = rig_new (RIG_DOUBLING, RIG_CAPS);
  GstBuffer *in = rig_flat_frame (0, 40);
  guint8 corner;

  fail_unless_equals_int (rig_push_for_corner (h, gst_buffer_ref (in)), 80);
  gst_buffer_extract (in, 0, &corner, 1);
  fail_unless_equals_int (corner, 40);

  gst_buffer_unref (in);
  rig_free (h);
}
GST_END_TEST;

GST_START_TEST (late_frame_is_dropped_not_passed_uncorrected)
{
  GstHarness *h = rig_new (RIG_DOUBLING, RIG_CAPS);

  gst_harness_push_upstream_event (
      h, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2, RIG_FRAME_DURATION, 0));

  fail_unless_equals_int (
      gst_harness_push (h, rig_flat_frame (0, 40)), GST_FLOW_OK);
  fail_unless_equals_int (gst_harness_buffers_in_queue (h), 0);
  fail_unless_equals_int (rig_push_for_corner (h, rig_flat_frame (5, 40)), 80);

  rig_free (h);
}
GST_END_TEST;

static Suite *
passthrough_suite (void)
{
  Suite *s = suite_create ("passthrough");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (s, tc);
  tcase_add_test (tc, estimator_learns_during_passthrough);
  tcase_add_test (tc, passthrough_ends_on_the_frame_where_a_falloff_is_found);
  tcase_add_test (tc, writable_frame_is_corrected_in_place);
  tcase_add_test (tc, shared_frame_is_left_for_its_other_owner);
  tcase_add_test (tc, late_frame_is_dropped_not_passed_uncorrected);

  return s;
}

GST_CHECK_MAIN (passthrough);
