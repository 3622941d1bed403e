/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

#include <math.h>
#include <stdio.h>

#include "libavutil/hwcontext.h"
#include "libavutil/pixdesc.h"

#include "devignette_avframe.h"
#include "devignette_filter.h"

#define OFFSET(x) offsetof(DevignetteContext, opt.x)
#define FLAGS (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_FILTERING_PARAM | AV_OPT_FLAG_RUNTIME_PARAM)

/* An option that pins what the library would otherwise choose has a value below its range, named
 * "auto", until it is given. Named values are integers. */
/* clang-format off */
#define AUTO(min) ((min) < 0 ? (int)(min) - 1 : -1)
#define AUTO_VALUE_0(unit, min)
#define AUTO_VALUE_1(unit, min) \
    { "auto", "leave it to the stream, the profile or the preset", 0, AV_OPT_TYPE_CONST, { .i64 = AUTO(min) }, 0, 0, FLAGS, unit },

const AVOption ff_devignette_options[] = {
#define DEVIGNETTE_NUMBER(name, models, initial, min, max, pins, help) \
    { #name, help, OFFSET(name), AV_OPT_TYPE_DOUBLE, { .dbl = (pins) ? AUTO(min) : (initial) }, \
      (pins) ? AUTO(min) : (min), max, FLAGS, (pins) ? #name : NULL }, AUTO_VALUE_##pins(#name, min)
#define DEVIGNETTE_SWITCH(name, models, initial, help) \
    { #name, help, OFFSET(name), AV_OPT_TYPE_BOOL, { .i64 = (initial) }, 0, 1, FLAGS, NULL },
#define DEVIGNETTE_TEXT(name, models, help) \
    { #name, help, OFFSET(name), AV_OPT_TYPE_STRING, { .str = NULL }, 0, 0, FLAGS, NULL },
#define DEVIGNETTE_CHOICE(name, models, Type, count, pins, help, values) \
    { #name, help, OFFSET(name), AV_OPT_TYPE_INT, { .i64 = -(pins) }, -(pins), (count) - 1, FLAGS, #name }, \
    AUTO_VALUE_##pins(#name, 0) values
#define DEVIGNETTE_VALUE(option, index, Id, name, help) \
    { name, help, 0, AV_OPT_TYPE_CONST, { .i64 = (index) }, 0, 0, FLAGS, #option },
#include <devignette/options.h>
    { NULL }
};
/* clang-format on */

static void log_callback(void *ctx, devignette_log_level level, const char *message)
{
    av_log(ctx, level == DEVIGNETTE_LOG_WARNING ? AV_LOG_WARNING : AV_LOG_DEBUG, "%s\n", message);
}

int ff_devignette_report(AVFilterContext *ctx, devignette_status status,
                         const devignette_error *error)
{
    if (status == DEVIGNETTE_OK)
        return 0;

    av_log(ctx, AV_LOG_ERROR, "%s\n", error->message);
    switch (status) {
    case DEVIGNETTE_ERROR_FILE:
        return AVERROR(EIO);
    case DEVIGNETTE_ERROR_SYSTEM:
        return AVERROR(ENOMEM);
    default:
        return AVERROR(EINVAL);
    }
}

static int forward_option(AVFilterContext *ctx, const AVOption *o)
{
    DevignetteContext *s = ctx->priv;
    const void *field = (const uint8_t *)s + o->offset;
    devignette_status status;
    devignette_error error;

    if (o->type == AV_OPT_TYPE_STRING) {
        status = devignette_set(s->filter, o->name, *(char *const *)field, &error);
    } else {
        const int is_double = o->type == AV_OPT_TYPE_DOUBLE;
        const double value = is_double ? *(const double *)field : *(const int *)field;

        /* A program may also release a pinned number with NAN. */
        if (av_opt_is_set_to_default(s, o) > 0 || (isnan(value) && o->unit))
            status = devignette_set(s->filter, o->name, NULL, &error);
        else
            status = devignette_set_number(s->filter, o->name, value, &error);
    }
    return ff_devignette_report(ctx, status, &error);
}

static int check_options(AVFilterContext *ctx)
{
    DevignetteContext *s = ctx->priv;
    devignette_error error;

    return ff_devignette_report(ctx, devignette_check(s->filter, &error), &error);
}

av_cold int ff_devignette_init(AVFilterContext *ctx)
{
    DevignetteContext *s = ctx->priv;
    int ret;

    s->filter = devignette_create(log_callback, ctx);
    if (!s->filter)
        return AVERROR(ENOMEM);

    for (const AVOption *o = ff_devignette_options; o->name; o++)
        if (o->type != AV_OPT_TYPE_CONST && (ret = forward_option(ctx, o)) < 0)
            return ret;

    return check_options(ctx);
}

int ff_devignette_process_command(AVFilterContext *ctx, const char *cmd, const char *arg, char *res,
                                  int res_len, int flags)
{
    DevignetteContext *s = ctx->priv;
    DevignetteContext old = { .class = s->class };
    const AVOption *o = av_opt_find(s, cmd, NULL, 0, 0);
    int ret;

    if (!o)
        return AVERROR(ENOSYS);

    if ((ret = av_opt_copy(&old, s)) >= 0 &&
        ((ret = ff_filter_process_command(ctx, cmd, arg, res, res_len, flags)) < 0 ||
         (ret = forward_option(ctx, o)) < 0 || (ret = check_options(ctx)) < 0)) {
        av_log(ctx, AV_LOG_WARNING, "Keeping the previous value of '%s'.\n", cmd);
        FFSWAP(DevignetteOptions, s->opt, old.opt);
        forward_option(ctx, o);
    }

    av_opt_free(&old);
    return ret;
}

void ff_devignette_frame_prepared(AVFilterContext *ctx, AVFrame *frame)
{
    DevignetteContext *s = ctx->priv;
    AVDictionary **metadata = &frame->metadata;
    devignette_estimate estimate;
    devignette_verdict verdict;
    char value[32];

    s->unfinished = 1;
    devignette_get_estimate(s->filter, &estimate);
    devignette_get_verdict(s->filter, &verdict);

#define SET_META(field)                                                                            \
    do {                                                                                           \
        snprintf(value, sizeof(value), "%f", estimate.field);                                      \
        av_dict_set(metadata, "lavfi.devignette." #field, value, 0);                               \
    } while (0)

    SET_META(corner_loss);
    SET_META(confidence);
    SET_META(center_x);
    SET_META(center_y);
    av_dict_set_int(metadata, "lavfi.devignette.analyses", estimate.analyses, 0);
    av_dict_set(metadata, "lavfi.devignette.status", verdict.status, 0);
}

int ff_devignette_describe_frame(AVFilterLink *inlink, devignette_frame *desc, const AVFrame *frame)
{
    const AVHWFramesContext *hw = frame->hw_frames_ctx ? (void *)frame->hw_frames_ctx->data : NULL;
    const enum AVPixelFormat format = hw ? hw->sw_format : frame->format;
    const int ret = hw ? devignette_properties_from_av(desc, frame, format, inlink->time_base)
                       : devignette_frame_from_av(desc, frame, inlink->time_base);

    if (ret < 0)
        av_log(inlink->dst, AV_LOG_ERROR, "Unsupported pixel format %s.\n",
               av_get_pix_fmt_name(format));

#if LIBAVFILTER_VERSION_MAJOR < 9
    /* Filters that change the time base leave pkt_duration in the old one. */
    desc->duration = inlink->frame_rate.num > 0 ? av_q2d(av_inv_q(inlink->frame_rate)) : 0;
#endif
    return ret;
}

static int finish(AVFilterContext *ctx)
{
    DevignetteContext *s = ctx->priv;
    devignette_error error;
    int drained = 0, finished;

    if (!s->unfinished)
        return 0;
    s->unfinished = 0;

    /* What was learnt is worth saving even if the last thumbnail is lost. */
    if (s->reducer)
        drained =
            ff_devignette_report(ctx, devignette_gpu_drain(s->filter, s->reducer, &error), &error);
    finished = ff_devignette_report(ctx, devignette_finish(s->filter, &error), &error);
    return drained < 0 ? drained : finished;
}

int ff_devignette_request_frame(AVFilterLink *outlink)
{
    AVFilterContext *ctx = outlink->src;
    int ret = ff_request_frame(ctx->inputs[0]);

    if (ret == AVERROR_EOF) {
        int err = finish(ctx);
        if (err < 0)
            return err;
    }
    return ret;
}

av_cold void ff_devignette_uninit(AVFilterContext *ctx)
{
    DevignetteContext *s = ctx->priv;

    /* No EOF arrives when the output ends first. */
    finish(ctx);
    devignette_destroy(s->filter);
}
