/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * An AVFrame on loan to a shader, and its part in FFmpeg's rules of synchronization.
 */

#ifndef AVFILTER_DEVIGNETTE_VK_FRAME_H
#define AVFILTER_DEVIGNETTE_VK_FRAME_H

#include "devignette_vk_device.h"

typedef struct DevignetteVkFrame {
    AVFrame *ref; ///< keeps the images out of their pool while the device uses them
    int written;
    int nb_images; ///< one that holds every plane, or one for each
    /** A shader's array needs every element, so the first plane stands in for absent ones. */
    VkDescriptorImageInfo planes[DEVIGNETTE_VK_MAX_PLANES];
    int nb_views;
} DevignetteVkFrame;

/** What a submission must do for the images that it uses, of two frames at most. */
typedef struct DevignetteVkSync {
    int count;
    VkImageMemoryBarrier barriers[2 * DEVIGNETTE_VK_MAX_PLANES];
    VkSemaphore semaphores[2 * DEVIGNETTE_VK_MAX_PLANES];
    VkPipelineStageFlags wait_stages[2 * DEVIGNETTE_VK_MAX_PLANES];
    uint64_t wait_values[2 * DEVIGNETTE_VK_MAX_PLANES];
    uint64_t signal_values[2 * DEVIGNETTE_VK_MAX_PLANES];
} DevignetteVkSync;

/** A frame that is `written` loses what it held. */
int ff_devignette_vk_frame_init(const DevignetteVkDevice *vk, DevignetteVkFrame *frame,
                                const AVFrame *av, int written);
void ff_devignette_vk_frame_uninit(const DevignetteVkDevice *vk, DevignetteVkFrame *frame);

/** Keep other threads from submitting work on the frame, and append its needs to `sync`. */
void ff_devignette_vk_frame_lock(const DevignetteVkDevice *vk, const DevignetteVkFrame *frame,
                                 DevignetteVkSync *sync);

/** If `sync` was `submitted`, the frame first learns the state in which that leaves it. */
void ff_devignette_vk_frame_unlock(const DevignetteVkDevice *vk, const DevignetteVkFrame *frame,
                                   int submitted);

#endif /* AVFILTER_DEVIGNETTE_VK_FRAME_H */
