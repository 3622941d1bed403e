/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

#include "libavutil/internal.h"
#include "libavutil/log.h"

#include "devignette_vk_device.h"

const VkDescriptorPoolSize ff_devignette_vk_bindings[DEVIGNETTE_VK_BINDINGS] = {
    [DEVIGNETTE_VK_SOURCE] = { VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, DEVIGNETTE_VK_MAX_PLANES },
    [DEVIGNETTE_VK_TARGET] = { VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, DEVIGNETTE_VK_MAX_PLANES },
    [DEVIGNETTE_VK_TABLES] = { VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, 1 },
    [DEVIGNETTE_VK_THUMBNAIL] = { VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, 1 },
};

int ff_devignette_vk_check(const DevignetteVkDevice *vk, VkResult result, const char *action)
{
    const int no_memory =
        result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY;
    const char *cause = no_memory                        ? "it is out of memory"
                        : result == VK_ERROR_DEVICE_LOST ? "it was lost"
                                                         : "its driver refuses";

    if (result == VK_SUCCESS)
        return 0;
    av_log(vk->log_ctx, AV_LOG_ERROR, "%s cannot %s: %s (VkResult %d).\n",
           vk->properties.deviceName, action, cause, result);
    return no_memory ? AVERROR(ENOMEM) : AVERROR_EXTERNAL;
}

static int lacks(const DevignetteVkDevice *vk, const char *need)
{
    av_log(vk->log_ctx, AV_LOG_ERROR,
           "The Vulkan device lacks %s; choose another, or use the devignette filter.\n", need);
    return AVERROR(ENOTSUP);
}

static int load_functions(DevignetteVkDevice *vk)
{
    const char *missing = NULL;

#define LOAD(name)                                                                                 \
    vk->name = (PFN_vk##name)vk->hwctx->get_proc_addr(vk->hwctx->inst, "vk" #name);                \
    missing = vk->name ? missing : "vk" #name;
    DEVIGNETTE_VK_FUNCTIONS(LOAD)
#undef LOAD

    return missing ? lacks(vk, missing) : 0;
}

static int find_queue(DevignetteVkDevice *vk)
{
    const AVVulkanDeviceContext *hwctx = vk->hwctx;
    VkDeviceQueueInfo2 info = { .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2 };
    int family = -1;

#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(59, 34, 100)
    for (int i = 0; i < hwctx->nb_qf; i++) {
        if (family < 0 && hwctx->qf[i].flags & VK_QUEUE_COMPUTE_BIT)
            family = hwctx->qf[i].idx;
        vk->concurrent |= hwctx->qf[i].idx != hwctx->qf[0].idx;
    }
#else
    const int others[] = { hwctx->queue_family_index, hwctx->queue_family_tx_index,
                           hwctx->queue_family_encode_index, hwctx->queue_family_decode_index };

    family = hwctx->queue_family_comp_index;
    for (size_t i = 0; i < FF_ARRAY_ELEMS(others); i++)
        vk->concurrent |= others[i] >= 0 && others[i] != family;
#endif
    if (family < 0)
        return lacks(vk, "a compute queue");

#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(60, 32, 100)
    info.flags = hwctx->queue_flags;
#endif
    info.queueFamilyIndex = vk->queue_family = family;
    vk->GetDeviceQueue2(vk->handle, &info, &vk->queue);
    return 0;
}

static int create_layouts(DevignetteVkDevice *vk)
{
    VkDescriptorSetLayoutBinding bindings[DEVIGNETTE_VK_BINDINGS];
    const VkDescriptorSetLayoutCreateInfo set = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = DEVIGNETTE_VK_BINDINGS,
        .pBindings = bindings,
    };
    const VkPushConstantRange arguments = {
        .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
        .size = DEVIGNETTE_VK_MAX_ARGUMENTS,
    };
    const VkPipelineLayoutCreateInfo pipeline = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = 1,
        .pSetLayouts = &vk->set_layout,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &arguments,
    };
    VkResult result;

    for (int i = 0; i < DEVIGNETTE_VK_BINDINGS; i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){
            .binding = i,
            .descriptorType = ff_devignette_vk_bindings[i].type,
            .descriptorCount = ff_devignette_vk_bindings[i].descriptorCount,
            .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
        };

    result = vk->CreateDescriptorSetLayout(vk->handle, &set, vk->alloc, &vk->set_layout);
    if (result == VK_SUCCESS)
        result = vk->CreatePipelineLayout(vk->handle, &pipeline, vk->alloc, &vk->pipeline_layout);
    return ff_devignette_vk_check(vk, result, "create a pipeline layout");
}

int ff_devignette_vk_device_init(DevignetteVkDevice *vk, void *log_ctx, AVBufferRef *device_ref)
{
    int ret;

    vk->ref = av_buffer_ref(device_ref);
    if (!vk->ref)
        return AVERROR(ENOMEM);
    vk->log_ctx = log_ctx;
    vk->hwctx = ((AVHWDeviceContext *)vk->ref->data)->hwctx;
    vk->handle = vk->hwctx->act_dev;
    vk->alloc = vk->hwctx->alloc;

    if (!vk->hwctx->device_features.features.shaderStorageImageWriteWithoutFormat)
        return lacks(vk, "shaderStorageImageWriteWithoutFormat");
    if ((ret = load_functions(vk)) < 0 || (ret = find_queue(vk)) < 0)
        return ret;
    vk->GetPhysicalDeviceProperties(vk->hwctx->phys_dev, &vk->properties);
    return create_layouts(vk);
}

void ff_devignette_vk_device_uninit(DevignetteVkDevice *vk)
{
    if (vk->pipeline_layout)
        vk->DestroyPipelineLayout(vk->handle, vk->pipeline_layout, vk->alloc);
    if (vk->set_layout)
        vk->DestroyDescriptorSetLayout(vk->handle, vk->set_layout, vk->alloc);
    av_buffer_unref(&vk->ref);
    *vk = (DevignetteVkDevice){ 0 };
}

/* FFmpeg 9 deprecates the lock, but needs it until the queues synchronize themselves. */
static void set_queue_lock(av_unused const DevignetteVkDevice *vk, av_unused int locked)
{
#if DEVIGNETTE_VK_HAS_LOCKS && (LIBAVUTIL_VERSION_MAJOR < 61 || FF_API_VULKAN_SYNC_QUEUES)
    FF_DISABLE_DEPRECATION_WARNINGS(locked ? vk->hwctx->lock_queue : vk->hwctx->unlock_queue)(
        (AVHWDeviceContext *)vk->ref->data, vk->queue_family, 0);
    FF_ENABLE_DEPRECATION_WARNINGS
#endif
}

int ff_devignette_vk_submit(const DevignetteVkDevice *vk, const VkSubmitInfo *info, VkFence fence)
{
    VkResult result;

    set_queue_lock(vk, 1);
    result = vk->QueueSubmit(vk->queue, 1, info, fence);
    set_queue_lock(vk, 0);
    return ff_devignette_vk_check(vk, result, "take commands");
}
