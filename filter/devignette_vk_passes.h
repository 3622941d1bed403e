/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * The two passes that <devignette/gpu.h> asks of a host: the thumbnail and the picture.
 */

#ifndef AVFILTER_DEVIGNETTE_VK_PASSES_H
#define AVFILTER_DEVIGNETTE_VK_PASSES_H

#include <devignette/gpu.h>

#include "devignette_vk_job.h"

/** Pictures that may be under way at once. Each holds a frame of the input's pool. */
#define DEVIGNETTE_VK_SHADE_JOBS 3

/** DV_TABLE to DV_HLG of kernel.glsl. */
#define DEVIGNETTE_VK_TRANSFERS 9

/** A bit each for soft, show_gain and scales. */
#define DEVIGNETTE_VK_MODES 8

typedef struct DevignetteVkShadeJob {
    DevignetteVkJob job;
    uint64_t curve_serial; ///< of what its buffer holds, or 0
    uint64_t table_serial;
} DevignetteVkShadeJob;

typedef struct DevignetteVkPasses {
    DevignetteVkDevice vk;
    enum AVPixelFormat format;

    devignette_gpu_reducer reducer;
    const AVFrame *preparing; ///< set it while the library may ask `reducer` for a thumbnail
    VkPipeline reduce_pipeline;
    DevignetteVkJob reduce_job;
    size_t thumbnail_texels;

    /** Each is compiled when it is first needed. */
    VkPipeline shade_pipelines[DEVIGNETTE_VK_TRANSFERS][DEVIGNETTE_VK_MODES];
    DevignetteVkShadeJob shade_jobs[DEVIGNETTE_VK_SHADE_JOBS];
    int next_job;
} DevignetteVkPasses;

/** The passes serve frames on the device and in the format of `frames`. */
int ff_devignette_vk_passes_init(DevignetteVkPasses *p, void *log_ctx,
                                 const AVHWFramesContext *frames);
void ff_devignette_vk_passes_uninit(DevignetteVkPasses *p);

/** Queue the correction of the frame that `filter` has prepared. */
int ff_devignette_vk_shade(DevignetteVkPasses *p, const devignette *filter,
                           const devignette_gpu_shading *shading,
                           const devignette_gpu_coding *coding, const AVFrame *in,
                           const AVFrame *out);

/** Give back the frames that the device is done with, without waiting. */
int ff_devignette_vk_collect(DevignetteVkPasses *p);

#endif /* AVFILTER_DEVIGNETTE_VK_PASSES_H */
