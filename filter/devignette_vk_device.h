/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * FFmpeg's Vulkan device, as far as two compute shaders need it. This uses only the public
 * hwcontext_vulkan.h, since FFmpeg's private Vulkan code differs in every release.
 */

#ifndef AVFILTER_DEVIGNETTE_VK_DEVICE_H
#define AVFILTER_DEVIGNETTE_VK_DEVICE_H

#include "libavutil/hwcontext.h"
#include "libavutil/hwcontext_vulkan.h"
#include "libavutil/version.h"

/** Since FFmpeg 6.1, frames and queues have locks, and a frame names its queue family. */
#define DEVIGNETTE_VK_HAS_LOCKS (LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(58, 11, 100))

#define DEVIGNETTE_VK_MAX_PLANES 3

/** Every device has this many bytes of push constants. */
#define DEVIGNETTE_VK_MAX_ARGUMENTS 128

/** What a shader can see, as shaders/prelude.glsl declares it. */
enum DevignetteVkBinding {
    DEVIGNETTE_VK_SOURCE,    ///< the planes that are read
    DEVIGNETTE_VK_TARGET,    ///< the planes that are written
    DEVIGNETTE_VK_TABLES,    ///< the job's buffer, to be read
    DEVIGNETTE_VK_THUMBNAIL, ///< the job's buffer, to be written
    DEVIGNETTE_VK_BINDINGS
};

extern const VkDescriptorPoolSize ff_devignette_vk_bindings[DEVIGNETTE_VK_BINDINGS];

/* clang-format off */
#define DEVIGNETTE_VK_FUNCTIONS(F)                                                                 \
    F(GetPhysicalDeviceFormatProperties) F(GetPhysicalDeviceMemoryProperties)                      \
    F(GetPhysicalDeviceProperties)       F(GetDeviceQueue2)            F(QueueSubmit)              \
    F(CreateDescriptorSetLayout)         F(DestroyDescriptorSetLayout)                             \
    F(CreatePipelineLayout)              F(DestroyPipelineLayout)                                  \
    F(CreateShaderModule)                F(DestroyShaderModule)                                    \
    F(CreateComputePipelines)            F(DestroyPipeline)                                        \
    F(CreateBuffer)                      F(DestroyBuffer)              F(BindBufferMemory)         \
    F(AllocateMemory)                    F(FreeMemory)                 F(MapMemory)                \
    F(CreateBufferView)                  F(DestroyBufferView)                                      \
    F(GetBufferMemoryRequirements)                                                                 \
    F(CreateImageView)                   F(DestroyImageView)                                       \
    F(CreateDescriptorPool)              F(DestroyDescriptorPool)                                  \
    F(AllocateDescriptorSets)            F(UpdateDescriptorSets)                                   \
    F(CreateCommandPool)                 F(DestroyCommandPool)         F(ResetCommandPool)         \
    F(AllocateCommandBuffers)            F(BeginCommandBuffer)         F(EndCommandBuffer)         \
    F(CmdBindPipeline)                   F(CmdBindDescriptorSets)      F(CmdPushConstants)         \
    F(CmdPipelineBarrier)                F(CmdDispatch)                                            \
    F(CreateFence)                       F(DestroyFence)                                           \
    F(ResetFences)                       F(WaitForFences)
/* clang-format on */

typedef struct DevignetteVkDevice {
    void *log_ctx;
    AVBufferRef *ref; ///< of the AVHWDeviceContext
    AVVulkanDeviceContext *hwctx;
    VkDevice handle;
    const VkAllocationCallbacks *alloc;
    VkPhysicalDeviceProperties properties;

    uint32_t queue_family;
    VkQueue queue;
    int concurrent; ///< several queue families share FFmpeg's images

    VkDescriptorSetLayout set_layout;
    VkPipelineLayout pipeline_layout;

#define DECLARE(name) PFN_vk##name name;
    DEVIGNETTE_VK_FUNCTIONS(DECLARE)
#undef DECLARE
} DevignetteVkDevice;

/* Here and in the other devignette_vk files, an object starts as zeros. Its uninit function takes
 * it in any state, also after a failed init, and leaves zeros. */

int ff_devignette_vk_device_init(DevignetteVkDevice *vk, void *log_ctx, AVBufferRef *device_ref);
void ff_devignette_vk_device_uninit(DevignetteVkDevice *vk);

/** Turn a VkResult into an error code, and log that the device could not do `action`. */
int ff_devignette_vk_check(const DevignetteVkDevice *vk, VkResult result, const char *action);

int ff_devignette_vk_submit(const DevignetteVkDevice *vk, const VkSubmitInfo *info, VkFence fence);

#endif /* AVFILTER_DEVIGNETTE_VK_DEVICE_H */
