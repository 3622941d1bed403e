/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * One run of a compute shader, and all that must live until the device has finished it.
 */

#ifndef AVFILTER_DEVIGNETTE_VK_JOB_H
#define AVFILTER_DEVIGNETTE_VK_JOB_H

#include "devignette_vk_buffer.h"
#include "devignette_vk_frame.h"

typedef struct DevignetteVkJob {
    VkCommandPool command_pool;
    VkCommandBuffer commands;
    VkDescriptorPool descriptor_pool;
    VkDescriptorSet descriptors;
    VkFence fence;
    int running;

    DevignetteVkBuffer buffer; ///< the caller's to size, fill and read while the job is not running
    DevignetteVkFrame source;
    DevignetteVkFrame target;
} DevignetteVkJob;

typedef struct DevignetteVkDispatch {
    VkPipeline pipeline;
    const void *arguments; ///< the push constants
    size_t arguments_size;
    int columns, rows; ///< of invocations
    const AVFrame *source;
    const AVFrame *target; ///< NULL if the shader writes the job's buffer
} DevignetteVkDispatch;

int ff_devignette_vk_job_init(const DevignetteVkDevice *vk, DevignetteVkJob *job);
void ff_devignette_vk_job_uninit(const DevignetteVkDevice *vk, DevignetteVkJob *job);

/** Queue a job that is not running. */
int ff_devignette_vk_job_start(const DevignetteVkDevice *vk, DevignetteVkJob *job,
                               const DevignetteVkDispatch *dispatch);

/**
 * Let go of the job's frames if the device is done with them.
 *
 * @return 1 if it is, 0 if it is not and there was to be no `wait`, or an error code
 */
int ff_devignette_vk_job_collect(const DevignetteVkDevice *vk, DevignetteVkJob *job, int wait);

#endif /* AVFILTER_DEVIGNETTE_VK_JOB_H */
