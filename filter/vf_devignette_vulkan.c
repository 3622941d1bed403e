/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * Remove lens vignetting from Vulkan frames with libdevignette. Builds in FFmpeg 5.1 to 9.
 */

#include "libavutil/pixdesc.h"

#include "devignette_filter.h"
#include "devignette_vk_passes.h"
#include "video.h"

#if LIBAVFILTER_VERSION_INT >= AV_VERSION_INT(10, 4, 100)
#define FRAMES_REF(link) (ff_filter_link(link)->hw_frames_ctx)
#else
#define FRAMES_REF(link) ((link)->hw_frames_ctx)
#endif

typedef struct DevignetteVulkanContext {
    DevignetteContext base;
    DevignetteVkPasses passes;
} DevignetteVulkanContext;

static const enum AVPixelFormat sw_formats[] = {
    /* clang-format off */
    AV_PIX_FMT_NV12,      AV_PIX_FMT_P010,      AV_PIX_FMT_P016,
    AV_PIX_FMT_YUV420P,   AV_PIX_FMT_YUV422P,   AV_PIX_FMT_YUV444P,
    AV_PIX_FMT_YUV420P10, AV_PIX_FMT_YUV422P10, AV_PIX_FMT_YUV444P10,
    AV_PIX_FMT_RGBA,      AV_PIX_FMT_RGB0,      AV_PIX_FMT_BGRA,      AV_PIX_FMT_BGR0,
    /* clang-format on */
};

static AVHWFramesContext *frames_of(const AVBufferRef *ref)
{
    return (AVHWFramesContext *)ref->data;
}

static VkImageUsageFlags usage_of(const AVHWFramesContext *frames)
{
    return ((const AVVulkanFramesContext *)frames->hwctx)->usage;
}

static int check_input(AVFilterContext *ctx, const AVHWFramesContext *frames)
{
    int known = 0;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(sw_formats); i++)
        known |= sw_formats[i] == frames->sw_format;
    if (!known) {
        av_log(ctx, AV_LOG_ERROR,
               "Vulkan frames of %s are not supported; convert them to nv12, p010, yuv420p or "
               "rgba, or use the devignette filter.\n",
               av_get_pix_fmt_name(frames->sw_format));
        return AVERROR(ENOTSUP);
    }
    if (!(usage_of(frames) & VK_IMAGE_USAGE_SAMPLED_BIT)) {
        av_log(ctx, AV_LOG_ERROR,
               "A shader cannot read these frames; allocate them with "
               "VK_IMAGE_USAGE_SAMPLED_BIT.\n");
        return AVERROR(ENOTSUP);
    }
    return 0;
}

/** FFmpeg 5.1 claims storage usage without asking the device. */
static int is_storable(const DevignetteVkDevice *vk, const AVHWFramesContext *frames)
{
    const VkFormat *formats = av_vkfmt_from_pixfmt(frames->sw_format);
    const int linear = ((AVVulkanFramesContext *)frames->hwctx)->tiling == VK_IMAGE_TILING_LINEAR;

    for (int i = 0; i < av_pix_fmt_count_planes(frames->sw_format); i++) {
        VkFormatProperties can;

        vk->GetPhysicalDeviceFormatProperties(vk->hwctx->phys_dev, formats[i], &can);
        if (!((linear ? can.linearTilingFeatures : can.optimalTilingFeatures) &
              VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT))
            return 0;
    }
    return !!(usage_of(frames) & VK_IMAGE_USAGE_STORAGE_BIT);
}

/**
 * Whether results may come from the input's pool, so that a frame can also pass as it is.
 * Frames that are mapped from another API have no pool, and a decoder's may be padded.
 */
static int can_share_pool(const DevignetteVkDevice *vk, const AVFilterLink *inlink,
                          const AVHWFramesContext *frames)
{
    return frames->pool && !frames->initial_pool_size && frames->width == inlink->w &&
           frames->height == inlink->h && is_storable(vk, frames);
}

static int create_pool(const DevignetteVkDevice *vk, AVFilterLink *outlink,
                       const AVHWFramesContext *input)
{
    AVHWFramesContext *frames;
    int ret;

    FRAMES_REF(outlink) = av_hwframe_ctx_alloc(input->device_ref);
    if (!FRAMES_REF(outlink))
        return AVERROR(ENOMEM);

    frames = frames_of(FRAMES_REF(outlink));
    frames->format = AV_PIX_FMT_VULKAN;
    frames->sw_format = input->sw_format;
    frames->width = outlink->src->inputs[0]->w;
    frames->height = outlink->src->inputs[0]->h;
    ret = av_hwframe_ctx_init(FRAMES_REF(outlink));
    if (ret < 0 ? ret != AVERROR(ENOTSUP) : is_storable(vk, frames))
        return ret;

    av_log(outlink->src, AV_LOG_ERROR,
           "%s has no storage images for %s; convert the frames to another format, or use the "
           "devignette filter.\n",
           vk->properties.deviceName, av_get_pix_fmt_name(input->sw_format));
    return AVERROR(ENOTSUP);
}

static int config_output(AVFilterLink *outlink)
{
    AVFilterContext *ctx = outlink->src;
    AVFilterLink *inlink = ctx->inputs[0];
    DevignetteVulkanContext *s = ctx->priv;
    const AVHWFramesContext *input;
    int ret;

    if (!FRAMES_REF(inlink)) {
        av_log(ctx, AV_LOG_ERROR, "The input has no Vulkan frames context; put hwupload first.\n");
        return AVERROR(EINVAL);
    }
    input = frames_of(FRAMES_REF(inlink));

    /* A link may be configured again. */
    devignette_gpu_drain(s->base.filter, NULL, NULL);
    s->base.reducer = NULL;
    ff_devignette_vk_passes_uninit(&s->passes);
    av_buffer_unref(&FRAMES_REF(outlink));

    if ((ret = check_input(ctx, input)) < 0 ||
        (ret = ff_devignette_vk_passes_init(&s->passes, ctx, input)) < 0)
        return ret;
    s->base.reducer = &s->passes.reducer;

    if (!can_share_pool(&s->passes.vk, inlink, input)) {
        av_log(ctx, AV_LOG_VERBOSE, "The output has a pool of its own.\n");
        return create_pool(&s->passes.vk, outlink, input);
    }
    FRAMES_REF(outlink) = av_buffer_ref(FRAMES_REF(inlink));
    return FRAMES_REF(outlink) ? 0 : AVERROR(ENOMEM);
}

static int check_frame(AVFilterContext *ctx, const AVFrame *in, const AVHWFramesContext *output)
{
    const AVHWFramesContext *input = in->hw_frames_ctx ? frames_of(in->hw_frames_ctx) : NULL;

    if (input && input->device_ctx == output->device_ctx && input->sw_format == output->sw_format &&
        in->width <= output->width && in->height <= output->height)
        return check_input(ctx, input);

    av_log(ctx, AV_LOG_ERROR,
           "The frames have grown, or changed their format or device; configure a new graph.\n");
    return AVERROR(EINVAL);
}

static int prepare(AVFilterLink *inlink, AVFrame *in, devignette_gpu_shading *shading,
                   devignette_gpu_coding *coding)
{
    AVFilterContext *ctx = inlink->dst;
    DevignetteVulkanContext *s = ctx->priv;
    devignette_frame desc;
    devignette_status status;
    devignette_error error;
    int ret;

    if ((ret = ff_devignette_describe_frame(inlink, &desc, in)) < 0)
        return ret;

    s->passes.preparing = in;
    status = devignette_gpu_prepare_planes(s->base.filter, &desc, s->base.reducer, shading, coding,
                                           &error);
    s->passes.preparing = NULL;
    if (status == DEVIGNETTE_OK)
        ff_devignette_frame_prepared(ctx, in);
    return ff_devignette_report(ctx, status, &error);
}

/* The input is never written: a decoder may still predict from it, whoever holds a reference. */
static int filter_frame(AVFilterLink *inlink, AVFrame *in)
{
    AVFilterContext *ctx = inlink->dst;
    AVFilterLink *outlink = ctx->outputs[0];
    DevignetteVulkanContext *s = ctx->priv;
    const AVHWFramesContext *output = frames_of(FRAMES_REF(outlink));
    devignette_gpu_shading shading;
    devignette_gpu_coding coding;
    AVFrame *out = NULL;
    int ret;

    /* Learn while disabled too, so that the gain is right as soon as it is enabled. */
    if ((ret = check_frame(ctx, in, output)) < 0 ||
        (ret = ff_devignette_vk_collect(&s->passes)) < 0 ||
        (ret = prepare(inlink, in, &shading, &coding)) < 0)
        goto fail;

    if (ctx->is_disabled || devignette_is_identity(s->base.filter)) {
        if (frames_of(in->hw_frames_ctx) == output)
            return ff_filter_frame(outlink, in);
        /* Later filters refuse a frame from another pool than the link's, so copy it. */
        shading.split = 1;
    }

    out = ff_get_video_buffer(outlink, in->width, in->height);
    if ((ret = out ? av_frame_copy_props(out, in) : AVERROR(ENOMEM)) < 0 ||
        (ret = ff_devignette_vk_shade(&s->passes, s->base.filter, &shading, &coding, in, out)) < 0)
        goto fail;
    out->width = in->width;
    out->height = in->height;

    av_frame_free(&in);
    return ff_filter_frame(outlink, out);

fail:
    av_frame_free(&out);
    av_frame_free(&in);
    return ret;
}

static av_cold void uninit(AVFilterContext *ctx)
{
    DevignetteVulkanContext *s = ctx->priv;

    /* First, since it reads the last thumbnail. */
    ff_devignette_uninit(ctx);
    ff_devignette_vk_passes_uninit(&s->passes);
}

static const AVFilterPad devignette_vulkan_inputs[] = {
    {
        .name = "default",
        .type = AVMEDIA_TYPE_VIDEO,
        .filter_frame = filter_frame,
    },
};

static const AVFilterPad devignette_vulkan_outputs[] = {
    {
        .name = "default",
        .type = AVMEDIA_TYPE_VIDEO,
        .config_props = config_output,
        .request_frame = ff_devignette_request_frame,
    },
};

AVFILTER_DEFINE_CLASS_EXT(devignette_vulkan, "devignette_vulkan", ff_devignette_options);

const FILTER_TYPE ff_vf_devignette_vulkan = {
    .PUBLIC(name) = "devignette_vulkan",
    .PUBLIC(description) = NULL_IF_CONFIG_SMALL("Remove lens vignetting from Vulkan frames."),
    .PUBLIC(priv_class) = &devignette_vulkan_class,
    .PUBLIC(flags) = AVFILTER_FLAG_SUPPORT_TIMELINE_INTERNAL,
    .flags_internal = FF_FILTER_FLAG_HWFRAME_AWARE,
    .priv_size = sizeof(DevignetteVulkanContext),
    .init = ff_devignette_init,
    .uninit = uninit,
    .process_command = ff_devignette_process_command,
    FILTER_INPUTS(devignette_vulkan_inputs),
    FILTER_OUTPUTS(devignette_vulkan_outputs),
    FILTER_SINGLE_PIXFMT(AV_PIX_FMT_VULKAN),
};
