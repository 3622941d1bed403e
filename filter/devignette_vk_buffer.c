/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

#include "libavutil/log.h"

#include "devignette_vk_buffer.h"

/** Take the first type of memory that has `flags`, and room left. */
static VkResult allocate(const DevignetteVkDevice *vk, DevignetteVkBuffer *buffer,
                         VkMemoryPropertyFlags flags)
{
    VkPhysicalDeviceMemoryProperties offered;
    VkMemoryRequirements needed;
    VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;

    vk->GetPhysicalDeviceMemoryProperties(vk->hwctx->phys_dev, &offered);
    vk->GetBufferMemoryRequirements(vk->handle, buffer->handle, &needed);

    for (uint32_t i = 0; i < offered.memoryTypeCount && result != VK_SUCCESS; i++) {
        const VkMemoryAllocateInfo info = {
            .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
            .allocationSize = needed.size,
            .memoryTypeIndex = i,
        };
        VkDeviceMemory memory;

        if (!(needed.memoryTypeBits >> i & 1) || flags & ~offered.memoryTypes[i].propertyFlags)
            continue;
        if ((result = vk->AllocateMemory(vk->handle, &info, vk->alloc, &memory)) == VK_SUCCESS)
            buffer->memory = memory;
    }
    return result;
}

static VkResult create(const DevignetteVkDevice *vk, DevignetteVkBuffer *buffer, size_t count,
                       VkMemoryPropertyFlags preferred)
{
    const VkMemoryPropertyFlags mappable =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    const VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = count * sizeof(DevignetteVkTexel),
        .usage =
            VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT,
    };
    VkBufferViewCreateInfo view = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
        .format = VK_FORMAT_R32G32B32A32_SFLOAT,
        .range = VK_WHOLE_SIZE,
    };
    void *mapped;
    VkResult result;

    if ((result = vk->CreateBuffer(vk->handle, &info, vk->alloc, &buffer->handle)))
        return result;
    if (allocate(vk, buffer, mappable | preferred) && (result = allocate(vk, buffer, mappable)))
        return result;

    view.buffer = buffer->handle;
    if ((result = vk->BindBufferMemory(vk->handle, buffer->handle, buffer->memory, 0)) ||
        (result = vk->CreateBufferView(vk->handle, &view, vk->alloc, &buffer->view)) ||
        (result = vk->MapMemory(vk->handle, buffer->memory, 0, VK_WHOLE_SIZE, 0, &mapped)))
        return result;

    buffer->texels = mapped;
    buffer->capacity = count;
    return VK_SUCCESS;
}

int ff_devignette_vk_buffer_reserve(const DevignetteVkDevice *vk, DevignetteVkBuffer *buffer,
                                    size_t count, VkMemoryPropertyFlags preferred)
{
    int ret;

    if (count <= buffer->capacity)
        return 0;
    if (count > vk->properties.limits.maxTexelBufferElements) {
        av_log(vk->log_ctx, AV_LOG_ERROR,
               "A table of %zu texels is too large for %s; scale the picture down.\n", count,
               vk->properties.deviceName);
        return AVERROR(ENOTSUP);
    }

    ff_devignette_vk_buffer_uninit(vk, buffer);
    ret = ff_devignette_vk_check(vk, create(vk, buffer, count, preferred), "allocate a buffer");
    return ret < 0 ? ret : 1;
}

void ff_devignette_vk_buffer_uninit(const DevignetteVkDevice *vk, DevignetteVkBuffer *buffer)
{
    if (buffer->handle) {
        vk->DestroyBufferView(vk->handle, buffer->view, vk->alloc);
        vk->DestroyBuffer(vk->handle, buffer->handle, vk->alloc);
        vk->FreeMemory(vk->handle, buffer->memory, vk->alloc);
    }
    *buffer = (DevignetteVkBuffer){ 0 };
}
