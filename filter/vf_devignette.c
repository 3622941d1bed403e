/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * Remove lens vignetting with libdevignette. Builds in FFmpeg 5.1 to 9.
 */

#include <stdatomic.h>

#include "devignette_avframe.h"
#include "devignette_filter.h"
#include "video.h"

typedef struct ThreadData {
    devignette_frame in, out;
    atomic_int ret;
} ThreadData;

static int apply_slice(AVFilterContext *ctx, void *arg, int jobnr, int nb_jobs)
{
    const DevignetteContext *s = ctx->priv;
    ThreadData *td = arg;
    devignette_error error;
    const devignette_status status =
        devignette_apply_slice(s->filter, &td->in, &td->out, jobnr, nb_jobs, &error);

    if (status != DEVIGNETTE_OK)
        atomic_store(&td->ret, ff_devignette_report(ctx, status, &error));
    return 0;
}

static int filter_frame(AVFilterLink *inlink, AVFrame *in)
{
    AVFilterContext *ctx = inlink->dst;
    AVFilterLink *outlink = ctx->outputs[0];
    DevignetteContext *s = ctx->priv;
    AVFrame *out = in;
    devignette_error error;
    ThreadData td = { 0 };
    int ret;

    /* Learn while disabled too, so that the gain is right as soon as it is enabled. */
    ret = ff_devignette_describe_frame(inlink, &td.in, in);
    if (ret >= 0)
        ret = ff_devignette_report(ctx, devignette_prepare(s->filter, &td.in, &error), &error);
    if (ret < 0)
        goto fail;
    ff_devignette_frame_prepared(ctx, in);

    if (ctx->is_disabled || devignette_is_identity(s->filter))
        return ff_filter_frame(outlink, in);

    if (!av_frame_is_writable(in)) {
        out = ff_get_video_buffer(outlink, in->width, in->height);
        ret = out ? av_frame_copy_props(out, in) : AVERROR(ENOMEM);
        if (ret < 0)
            goto fail;
    }
    if ((ret = ff_devignette_describe_frame(inlink, &td.out, out)) < 0)
        goto fail;

    ff_filter_execute(ctx, apply_slice, &td, NULL,
                      FFMIN(in->height, ff_filter_get_nb_threads(ctx)));
    if ((ret = atomic_load(&td.ret)) < 0)
        goto fail;

    if (out != in)
        av_frame_free(&in);
    return ff_filter_frame(outlink, out);

fail:
    if (out != in)
        av_frame_free(&out);
    av_frame_free(&in);
    return ret;
}

static const AVFilterPad devignette_inputs[] = {
    {
        .name = "default",
        .type = AVMEDIA_TYPE_VIDEO,
        .filter_frame = filter_frame,
    },
};

static const AVFilterPad devignette_outputs[] = {
    {
        .name = "default",
        .type = AVMEDIA_TYPE_VIDEO,
        .request_frame = ff_devignette_request_frame,
    },
};

AVFILTER_DEFINE_CLASS_EXT(devignette, "devignette", ff_devignette_options);

const FILTER_TYPE ff_vf_devignette = {
    .PUBLIC(name) = "devignette",
    .PUBLIC(description) = NULL_IF_CONFIG_SMALL("Remove lens vignetting."),
    .PUBLIC(priv_class) = &devignette_class,
    .PUBLIC(flags) = AVFILTER_FLAG_SUPPORT_TIMELINE_INTERNAL | AVFILTER_FLAG_SLICE_THREADS,
    .priv_size = sizeof(DevignetteContext),
    .init = ff_devignette_init,
    .uninit = ff_devignette_uninit,
    .process_command = ff_devignette_process_command,
    FILTER_INPUTS(devignette_inputs),
    FILTER_OUTPUTS(devignette_outputs),
    FILTER_PIXFMTS_ARRAY(devignette_pixel_formats),
};
