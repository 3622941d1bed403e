/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

#include "libavutil/log.h"
#include "libavutil/pixdesc.h"

#include "devignette_vk_frame.h"

static AVHWFramesContext *context_of(const DevignetteVkFrame *frame)
{
    return (AVHWFramesContext *)frame->ref->hw_frames_ctx->data;
}

static AVVkFrame *images_of(const DevignetteVkFrame *frame)
{
    return (AVVkFrame *)frame->ref->data[0];
}

static VkImageLayout layout_for(const DevignetteVkFrame *frame)
{
    return frame->written ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
}

static int create_view(const DevignetteVkDevice *vk, DevignetteVkFrame *frame, int plane,
                       int multiplane)
{
    /* A view would inherit uses that a plane's format does not have, such as decoding. */
    const VkImageViewUsageCreateInfo usage = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO,
        .usage = frame->written ? VK_IMAGE_USAGE_STORAGE_BIT : VK_IMAGE_USAGE_SAMPLED_BIT,
    };
    const VkImageViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .pNext = &usage,
        .image = images_of(frame)->img[multiplane ? 0 : plane],
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = av_vkfmt_from_pixfmt(context_of(frame)->sw_format)[plane],
        .subresourceRange.aspectMask =
            multiplane ? VK_IMAGE_ASPECT_PLANE_0_BIT << plane : VK_IMAGE_ASPECT_COLOR_BIT,
        .subresourceRange.levelCount = 1,
        .subresourceRange.layerCount = 1,
    };
    VkDescriptorImageInfo *view = &frame->planes[plane];

    view->imageLayout = layout_for(frame);
    return ff_devignette_vk_check(
        vk, vk->CreateImageView(vk->handle, &info, vk->alloc, &view->imageView), "view a plane");
}

int ff_devignette_vk_frame_init(const DevignetteVkDevice *vk, DevignetteVkFrame *frame,
                                const AVFrame *av, int written)
{
    int nb_planes, ret;

    frame->ref = av_frame_clone(av);
    if (!frame->ref)
        return AVERROR(ENOMEM);
    frame->written = written;

    /* The frame decides, not its context: an imported one has the images of its exporter. */
    nb_planes = av_pix_fmt_count_planes(context_of(frame)->sw_format);
    frame->nb_images = images_of(frame)->img[1] ? nb_planes : 1;
    av_log(vk->log_ctx, AV_LOG_TRACE, "Images in the frame: %d\n", frame->nb_images);

    for (; frame->nb_views < nb_planes; frame->nb_views++)
        if ((ret = create_view(vk, frame, frame->nb_views, frame->nb_images < nb_planes)) < 0)
            return ret;
    for (int i = nb_planes; i < DEVIGNETTE_VK_MAX_PLANES; i++)
        frame->planes[i] = frame->planes[0];
    return 0;
}

void ff_devignette_vk_frame_uninit(const DevignetteVkDevice *vk, DevignetteVkFrame *frame)
{
    for (int i = 0; i < frame->nb_views; i++)
        vk->DestroyImageView(vk->handle, frame->planes[i].imageView, vk->alloc);
    av_frame_free(&frame->ref);
    *frame = (DevignetteVkFrame){ 0 };
}

#if DEVIGNETTE_VK_HAS_LOCKS
/** The queue family that holds an image once this filter has used it. */
static uint32_t own_family(const DevignetteVkDevice *vk)
{
    return vk->concurrent ? VK_QUEUE_FAMILY_IGNORED : vk->queue_family;
}

static int is_external(uint32_t family)
{
    return family == VK_QUEUE_FAMILY_EXTERNAL || family == VK_QUEUE_FAMILY_FOREIGN_EXT;
}
#endif

void ff_devignette_vk_frame_lock(av_unused const DevignetteVkDevice *vk,
                                 const DevignetteVkFrame *frame, DevignetteVkSync *sync)
{
    AVVkFrame *images = images_of(frame);

#if DEVIGNETTE_VK_HAS_LOCKS
    ((AVVulkanFramesContext *)context_of(frame)->hwctx)->lock_frame(context_of(frame), images);
#endif

    for (int i = 0; i < frame->nb_images; i++) {
        const int n = sync->count++;

        sync->semaphores[n] = images->sem[i];
        sync->wait_stages[n] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        sync->wait_values[n] = images->sem_value[i];
        sync->signal_values[n] = images->sem_value[i] + 1;
        sync->barriers[n] = (VkImageMemoryBarrier){
            .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
            .dstAccessMask =
                frame->written ? VK_ACCESS_SHADER_WRITE_BIT : VK_ACCESS_SHADER_READ_BIT,
            .oldLayout = frame->written ? VK_IMAGE_LAYOUT_UNDEFINED : images->layout[i],
            .newLayout = layout_for(frame),
            .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
            .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
            .image = images->img[i],
            .subresourceRange = { VK_IMAGE_ASPECT_COLOR_BIT, .levelCount = 1, .layerCount = 1 },
        };
#if DEVIGNETTE_VK_HAS_LOCKS
        if (is_external(images->queue_family[i])) {
            sync->barriers[n].srcQueueFamilyIndex = images->queue_family[i];
            sync->barriers[n].dstQueueFamilyIndex = own_family(vk);
        }
#endif
    }
}

void ff_devignette_vk_frame_unlock(av_unused const DevignetteVkDevice *vk,
                                   const DevignetteVkFrame *frame, int submitted)
{
    AVVkFrame *images = images_of(frame);

    for (int i = 0; submitted && i < frame->nb_images; i++) {
        images->sem_value[i]++;
        images->layout[i] = layout_for(frame);
        /* The semaphore makes every write available, so the next barrier has none to name. */
        images->access[i] = 0;
#if DEVIGNETTE_VK_HAS_LOCKS
        if (is_external(images->queue_family[i]))
            images->queue_family[i] = own_family(vk);
#endif
    }

#if DEVIGNETTE_VK_HAS_LOCKS
    ((AVVulkanFramesContext *)context_of(frame)->hwctx)->unlock_frame(context_of(frame), images);
#endif
}
