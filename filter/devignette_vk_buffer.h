/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * RGBA floats that both the CPU and a shader can reach.
 */

#ifndef AVFILTER_DEVIGNETTE_VK_BUFFER_H
#define AVFILTER_DEVIGNETTE_VK_BUFFER_H

#include "devignette_vk_device.h"

typedef float DevignetteVkTexel[4];

typedef struct DevignetteVkBuffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    VkBufferView view;
    DevignetteVkTexel *texels;
    size_t capacity; ///< in texels
} DevignetteVkBuffer;

/**
 * Make room for `count` texels. The device must be done with the buffer.
 *
 * @param preferred what the memory should be, if there is such, beside visible to the CPU
 * @return 1 if the buffer is new and empty, 0 if it was large enough, or an error code
 */
int ff_devignette_vk_buffer_reserve(const DevignetteVkDevice *vk, DevignetteVkBuffer *buffer,
                                    size_t count, VkMemoryPropertyFlags preferred);
void ff_devignette_vk_buffer_uninit(const DevignetteVkDevice *vk, DevignetteVkBuffer *buffer);

#endif /* AVFILTER_DEVIGNETTE_VK_BUFFER_H */
