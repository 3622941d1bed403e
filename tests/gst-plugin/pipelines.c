/* SPDX-License-Identifier: MIT */

#include "rig.h"

/* A white field, darkened by one element and estimated by a second. */
static GstElement *
new_pipeline (const gchar *source_properties, const gchar *properties)
{
  gchar *description = g_strdup_printf (
      "videotestsrc pattern=white %s ! "
      "video/x-raw,format=I420,width=160,height=120,framerate=30/1 ! "
      "devignette model=poly k1=-0.5 direction=add exposure=-1 ! queue ! "
      "devignette name=filter estimator=rbc %s ! fakesink",
      source_properties, properties);
  GError *error = NULL;
  GstElement *pipeline = gst_parse_launch (description, &error);

  g_assert_no_error (error);
  g_free (description);

  return pipeline;
}

static void
free_pipeline (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

static GstMessage *
wait_for (GstElement *pipeline, GstMessageType type)
{
  return gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE, type | GST_MESSAGE_ERROR);
}

/* Waits for the loss of one stop to be posted, at stream time @from or later.
 */
static void
wait_for_estimate (GstElement *pipeline, GstClockTime from)
{
  guint64 time;
  gdouble loss;

  do {
    GstMessage *message = wait_for (pipeline, GST_MESSAGE_ELEMENT);

    fail_unless (gst_message_has_name (message, "devignette"));
    fail_unless (
        gst_structure_get (gst_message_get_structure (message), "stream-time",
            G_TYPE_UINT64, &time, "corner-loss", G_TYPE_DOUBLE, &loss, NULL));
    gst_message_unref (message);
  } while (time < from || ABS (loss - 1) > 0.2);
}

static gboolean
runs_live (const gchar *source_properties, const gchar *properties)
{
  GstElement *pipeline = new_pipeline (source_properties, properties);
  gboolean live;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  wait_for_estimate (pipeline, 0);
  gst_child_proxy_get (GST_CHILD_PROXY (pipeline), "filter::live", &live, NULL);
  free_pipeline (pipeline);

  return live;
}

GST_START_TEST (live_follows_the_source)
{
  fail_unless (runs_live ("is-live=true", "smoothing=0"));
  fail_if (runs_live ("is-live=false", "smoothing=0"));
}
GST_END_TEST;

GST_START_TEST (live_as_set_by_the_user_stands)
{
  fail_if (runs_live ("is-live=true", "smoothing=0 live=false"));
  fail_unless (runs_live ("is-live=false", "smoothing=0 live=true"));
}
GST_END_TEST;

GST_START_TEST (analysis_carries_on_after_seeks_both_ways)
{
  static const GstClockTime targets[] = {3600 * GST_SECOND, 60 * GST_SECOND};
  GstElement *pipeline = new_pipeline ("", "");

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  gst_message_unref (wait_for (pipeline, GST_MESSAGE_ASYNC_DONE));

  for (gsize i = 0; i < G_N_ELEMENTS (targets); i++) {
    GstMessage *message;

    fail_unless (gst_element_seek (pipeline, 1, GST_FORMAT_TIME,
        GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, targets[i], GST_SEEK_TYPE_SET,
        targets[i] + GST_SECOND));
    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    wait_for_estimate (pipeline, targets[i] + GST_SECOND / 2);

    message = wait_for (pipeline, GST_MESSAGE_EOS);
    fail_unless_equals_int (GST_MESSAGE_TYPE (message), GST_MESSAGE_EOS);
    gst_message_unref (message);
  }

  free_pipeline (pipeline);
}
GST_END_TEST;

GST_START_TEST (misfit_properties_fail_before_the_first_frame)
{
  GstElement *pipeline = new_pipeline ("", "model=natural");

  fail_unless_equals_int (gst_element_set_state (pipeline, GST_STATE_PAUSED),
      GST_STATE_CHANGE_FAILURE);
  rig_assert_says (wait_for (pipeline, GST_MESSAGE_ERROR), "fov");

  free_pipeline (pipeline);
}
GST_END_TEST;

static Suite *
pipelines_suite (void)
{
  Suite *s = suite_create ("pipelines");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (s, tc);
  tcase_add_test (tc, live_follows_the_source);
  tcase_add_test (tc, live_as_set_by_the_user_stands);
  tcase_add_test (tc, analysis_carries_on_after_seeks_both_ways);
  tcase_add_test (tc, misfit_properties_fail_before_the_first_frame);

  return s;
}

GST_CHECK_MAIN (pipelines);
