/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

#include "devignette_vk_job.h"

/* The local size of shaders/prelude.glsl. */
#define GROUP_WIDTH 16
#define GROUP_HEIGHT 8

static VkResult create_commands(const DevignetteVkDevice *vk, DevignetteVkJob *job)
{
    const VkCommandPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
        .queueFamilyIndex = vk->queue_family,
    };
    const VkResult result = vk->CreateCommandPool(vk->handle, &pool, vk->alloc, &job->command_pool);
    const VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = job->command_pool,
        .commandBufferCount = 1,
    };

    return result ? result : vk->AllocateCommandBuffers(vk->handle, &info, &job->commands);
}

static VkResult create_descriptors(const DevignetteVkDevice *vk, DevignetteVkJob *job)
{
    const VkDescriptorPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
        .maxSets = 1,
        .poolSizeCount = DEVIGNETTE_VK_BINDINGS,
        .pPoolSizes = ff_devignette_vk_bindings,
    };
    const VkResult result =
        vk->CreateDescriptorPool(vk->handle, &pool, vk->alloc, &job->descriptor_pool);
    const VkDescriptorSetAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
        .descriptorPool = job->descriptor_pool,
        .descriptorSetCount = 1,
        .pSetLayouts = &vk->set_layout,
    };

    return result ? result : vk->AllocateDescriptorSets(vk->handle, &info, &job->descriptors);
}

int ff_devignette_vk_job_init(const DevignetteVkDevice *vk, DevignetteVkJob *job)
{
    const VkFenceCreateInfo fence = { .sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO };
    VkResult result = vk->CreateFence(vk->handle, &fence, vk->alloc, &job->fence);

    if (result == VK_SUCCESS)
        result = create_commands(vk, job);
    if (result == VK_SUCCESS)
        result = create_descriptors(vk, job);
    return ff_devignette_vk_check(vk, result, "create a command buffer");
}

static void release_frames(const DevignetteVkDevice *vk, DevignetteVkJob *job)
{
    ff_devignette_vk_frame_uninit(vk, &job->source);
    ff_devignette_vk_frame_uninit(vk, &job->target);
}

int ff_devignette_vk_job_collect(const DevignetteVkDevice *vk, DevignetteVkJob *job, int wait)
{
    if (job->running) {
        const VkResult result =
            vk->WaitForFences(vk->handle, 1, &job->fence, VK_TRUE, wait ? UINT64_MAX : 0);

        if (result == VK_TIMEOUT && !wait)
            return 0;
        if (result != VK_SUCCESS)
            return ff_devignette_vk_check(vk, result, "finish a frame");
    }
    job->running = 0;
    release_frames(vk, job);
    return 1;
}

void ff_devignette_vk_job_uninit(const DevignetteVkDevice *vk, DevignetteVkJob *job)
{
    if (job->fence) {
        if (ff_devignette_vk_job_collect(vk, job, 1) < 0)
            release_frames(vk, job);
        vk->DestroyCommandPool(vk->handle, job->command_pool, vk->alloc);
        vk->DestroyDescriptorPool(vk->handle, job->descriptor_pool, vk->alloc);
        vk->DestroyFence(vk->handle, job->fence, vk->alloc);
    }
    ff_devignette_vk_buffer_uninit(vk, &job->buffer);
    *job = (DevignetteVkJob){ 0 };
}

static void bind_resource(const DevignetteVkDevice *vk, const DevignetteVkJob *job,
                          enum DevignetteVkBinding binding, const DevignetteVkFrame *frame)
{
    const VkWriteDescriptorSet write = {
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
        .dstSet = job->descriptors,
        .dstBinding = binding,
        .descriptorType = ff_devignette_vk_bindings[binding].type,
        .descriptorCount = ff_devignette_vk_bindings[binding].descriptorCount,
        .pImageInfo = frame ? frame->planes : NULL,
        .pTexelBufferView = frame ? NULL : &job->buffer.view,
    };

    vk->UpdateDescriptorSets(vk->handle, 1, &write, 0, NULL);
}

static VkResult record(const DevignetteVkDevice *vk, const DevignetteVkJob *job,
                       const DevignetteVkDispatch *dispatch, const DevignetteVkSync *sync)
{
    const VkCommandBufferBeginInfo begin = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
    };
    const VkMemoryBarrier to_host = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_HOST_READ_BIT,
    };
    VkResult result;

    if ((result = vk->ResetFences(vk->handle, 1, &job->fence)) ||
        (result = vk->ResetCommandPool(vk->handle, job->command_pool, 0)) ||
        (result = vk->BeginCommandBuffer(job->commands, &begin)))
        return result;

    vk->CmdPipelineBarrier(job->commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                           VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 0, 0, NULL, 0, NULL, sync->count,
                           sync->barriers);
    vk->CmdBindPipeline(job->commands, VK_PIPELINE_BIND_POINT_COMPUTE, dispatch->pipeline);
    vk->CmdBindDescriptorSets(job->commands, VK_PIPELINE_BIND_POINT_COMPUTE, vk->pipeline_layout, 0,
                              1, &job->descriptors, 0, NULL);
    vk->CmdPushConstants(job->commands, vk->pipeline_layout, VK_SHADER_STAGE_COMPUTE_BIT, 0,
                         dispatch->arguments_size, dispatch->arguments);
    vk->CmdDispatch(job->commands, (dispatch->columns + GROUP_WIDTH - 1) / GROUP_WIDTH,
                    (dispatch->rows + GROUP_HEIGHT - 1) / GROUP_HEIGHT, 1);
    if (!dispatch->target)
        vk->CmdPipelineBarrier(job->commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                               VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 0, NULL);
    return vk->EndCommandBuffer(job->commands);
}

static int submit(const DevignetteVkDevice *vk, const DevignetteVkJob *job,
                  const DevignetteVkSync *sync)
{
    const VkTimelineSemaphoreSubmitInfo values = {
        .sType = VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
        .waitSemaphoreValueCount = sync->count,
        .pWaitSemaphoreValues = sync->wait_values,
        .signalSemaphoreValueCount = sync->count,
        .pSignalSemaphoreValues = sync->signal_values,
    };
    const VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .pNext = &values,
        .waitSemaphoreCount = sync->count,
        .pWaitSemaphores = sync->semaphores,
        .pWaitDstStageMask = sync->wait_stages,
        .commandBufferCount = 1,
        .pCommandBuffers = &job->commands,
        .signalSemaphoreCount = sync->count,
        .pSignalSemaphores = sync->semaphores,
    };

    return ff_devignette_vk_submit(vk, &info, job->fence);
}

int ff_devignette_vk_job_start(const DevignetteVkDevice *vk, DevignetteVkJob *job,
                               const DevignetteVkDispatch *dispatch)
{
    const AVFrame *target = dispatch->target;
    DevignetteVkSync sync = { 0 };
    int ret;

    if ((ret = ff_devignette_vk_frame_init(vk, &job->source, dispatch->source, 0)) < 0 ||
        (target && (ret = ff_devignette_vk_frame_init(vk, &job->target, target, 1)) < 0))
        return ret;

    bind_resource(vk, job, DEVIGNETTE_VK_SOURCE, &job->source);
    bind_resource(vk, job, target ? DEVIGNETTE_VK_TABLES : DEVIGNETTE_VK_THUMBNAIL, NULL);
    if (target)
        bind_resource(vk, job, DEVIGNETTE_VK_TARGET, &job->target);

    /* A decoder's thread may use the source as a reference, and change its layout. */
    ff_devignette_vk_frame_lock(vk, &job->source, &sync);
    if (target)
        ff_devignette_vk_frame_lock(vk, &job->target, &sync);

    ret = ff_devignette_vk_check(vk, record(vk, job, dispatch, &sync), "record commands");
    if (ret >= 0)
        ret = submit(vk, job, &sync);
    job->running = ret >= 0;

    if (target)
        ff_devignette_vk_frame_unlock(vk, &job->target, job->running);
    ff_devignette_vk_frame_unlock(vk, &job->source, job->running);
    return ret;
}
