/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

#include <string.h>

#include "libavutil/common.h"
#include "libavutil/pixdesc.h"

#include "devignette_vk_passes.h"
#include "devignette_vk_shaders.h"

#define DV_TABLE (-1) ///< as in kernel.glsl

/** The specialization constants of shaders/prelude.glsl. */
typedef struct Variant {
    int32_t planes, site_width, site_height, depth, shift;
    int32_t transfer, soft, show_gain, scales;
} Variant;

/** The push constants of shaders/shade.comp. */
typedef struct ShadeArguments {
    float table_scale[2], table_offset[2];
    int32_t size[2], table_size[2];
    float levels[2], chroma_levels[2];
    float kr, kb;
    float split, dither, white;
    VkBool32 woven;
} ShadeArguments;

static Variant variant_for(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(format);

    return (Variant){
        .planes = av_pix_fmt_count_planes(format),
        .site_width = 1 << desc->log2_chroma_w,
        .site_height = 1 << desc->log2_chroma_h,
        .depth = desc->comp[0].depth,
        .shift = desc->comp[0].shift,
    };
}

/** Does nothing if there is a `pipeline` already. */
static int compile(const DevignetteVkDevice *vk, const DevignetteVkShader *shader,
                   const Variant *variant, VkPipeline *pipeline)
{
    VkSpecializationMapEntry entries[sizeof(Variant) / sizeof(int32_t)];
    const VkSpecializationInfo constants = {
        .mapEntryCount = FF_ARRAY_ELEMS(entries),
        .pMapEntries = entries,
        .dataSize = sizeof(*variant),
        .pData = variant,
    };
    const VkShaderModuleCreateInfo module = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = shader->size,
        .pCode = shader->spirv,
    };
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage.stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .stage.pName = "main",
        .stage.pSpecializationInfo = &constants,
        .layout = vk->pipeline_layout,
    };
    VkResult result;

    if (*pipeline)
        return 0;
    for (uint32_t i = 0; i < constants.mapEntryCount; i++)
        entries[i] = (VkSpecializationMapEntry){ i, i * sizeof(int32_t), sizeof(int32_t) };

    result = vk->CreateShaderModule(vk->handle, &module, vk->alloc, &info.stage.module);
    if (result == VK_SUCCESS) {
        result =
            vk->CreateComputePipelines(vk->handle, VK_NULL_HANDLE, 1, &info, vk->alloc, pipeline);
        vk->DestroyShaderModule(vk->handle, info.stage.module, vk->alloc);
    }
    return ff_devignette_vk_check(vk, result, "compile a shader");
}

static int start_thumbnail(void *opaque, const devignette_gpu_blocks *blocks)
{
    DevignetteVkPasses *p = opaque;
    DevignetteVkJob *job = &p->reduce_job;
    const Variant variant = variant_for(p->format);
    DevignetteVkDispatch dispatch = {
        .arguments = blocks,
        .arguments_size = sizeof(*blocks),
        .columns = blocks->columns,
        .rows = blocks->rows,
        .source = p->preparing,
    };

    p->thumbnail_texels = (size_t)blocks->columns * blocks->rows;
    if (compile(&p->vk, &ff_devignette_vk_reduce_shader, &variant, &p->reduce_pipeline) < 0 ||
        ff_devignette_vk_job_collect(&p->vk, job, 1) < 0 ||
        ff_devignette_vk_buffer_reserve(&p->vk, &job->buffer, p->thumbnail_texels,
                                        VK_MEMORY_PROPERTY_HOST_CACHED_BIT) < 0)
        return 0;

    dispatch.pipeline = p->reduce_pipeline;
    return ff_devignette_vk_job_start(&p->vk, job, &dispatch) >= 0;
}

static int read_thumbnail(void *opaque, int wait, float *texels)
{
    DevignetteVkPasses *p = opaque;
    const int done = ff_devignette_vk_job_collect(&p->vk, &p->reduce_job, wait);

    if (done > 0)
        memcpy(texels, p->reduce_job.buffer.texels,
               p->thumbnail_texels * sizeof(DevignetteVkTexel));
    return done < 0 ? -1 : done;
}

/** Bring the job's copies of the curve, if there is one, and of the gain table up to date. */
static int upload(const DevignetteVkDevice *vk, DevignetteVkShadeJob *shade, const float *curve,
                  uint64_t curve_serial, const devignette_gpu_shading *shading)
{
    DevignetteVkBuffer *buffer = &shade->job.buffer;
    const size_t nodes = (size_t)shading->table_width * shading->table_height;
    const int fresh = ff_devignette_vk_buffer_reserve(
        vk, buffer, DEVIGNETTE_GPU_CURVE_TEXELS + nodes, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);

    if (fresh)
        shade->curve_serial = shade->table_serial = 0;
    if (fresh < 0)
        return fresh;

    if (curve && shade->curve_serial != curve_serial) {
        memcpy(buffer->texels, curve, DEVIGNETTE_GPU_CURVE_TEXELS * sizeof(DevignetteVkTexel));
        shade->curve_serial = curve_serial;
    }
    if (shade->table_serial != shading->serial) {
        memcpy(buffer->texels + DEVIGNETTE_GPU_CURVE_TEXELS, shading->table,
               nodes * sizeof(DevignetteVkTexel));
        shade->table_serial = shading->serial;
    }
    return 0;
}

int ff_devignette_vk_shade(DevignetteVkPasses *p, const devignette *filter,
                           const devignette_gpu_shading *shading,
                           const devignette_gpu_coding *coding, const AVFrame *in,
                           const AVFrame *out)
{
    DevignetteVkShadeJob *shade = &p->shade_jobs[p->next_job];
    uint64_t curve_serial;
    const float *curve = devignette_gpu_curve(filter, &curve_serial);
    Variant variant = variant_for(p->format);
    ShadeArguments arguments = {
        .table_scale = { shading->table_scale[0], shading->table_scale[1] },
        .table_offset = { shading->table_offset[0], shading->table_offset[1] },
        .size = { in->width, in->height },
        .table_size = { shading->table_width, shading->table_height },
        .chroma_levels = { coding->chroma[0], coding->chroma[1] },
        .kr = coding->kr,
        .kb = coding->kb,
        .split = shading->split,
        .dither = shading->dither,
        .white = shading->white,
        .woven = coding->woven,
    };
    DevignetteVkDispatch dispatch = {
        .arguments = &arguments,
        .arguments_size = sizeof(arguments),
        .columns = (in->width + variant.site_width - 1) / variant.site_width,
        .rows = (in->height + variant.site_height - 1) / variant.site_height,
        .source = in,
        .target = out,
    };
    VkPipeline *pipeline;
    int ret;

    devignette_gpu_levels(filter, arguments.levels);
    variant.transfer = curve ? DV_TABLE : shading->transfer;
    variant.soft = shading->soft;
    variant.show_gain = shading->show_gain;
    variant.scales = coding->scales;
    pipeline = &p->shade_pipelines[variant.transfer - DV_TABLE]
                                  [variant.soft | variant.show_gain << 1 | variant.scales << 2];

    if ((ret = compile(&p->vk, &ff_devignette_vk_shade_shader, &variant, pipeline)) < 0 ||
        (ret = ff_devignette_vk_job_collect(&p->vk, &shade->job, 1)) < 0 ||
        (ret = upload(&p->vk, shade, curve, curve_serial, shading)) < 0)
        return ret;

    p->next_job = (p->next_job + 1) % DEVIGNETTE_VK_SHADE_JOBS;
    dispatch.pipeline = *pipeline;
    return ff_devignette_vk_job_start(&p->vk, &shade->job, &dispatch);
}

int ff_devignette_vk_collect(DevignetteVkPasses *p)
{
    int ret = ff_devignette_vk_job_collect(&p->vk, &p->reduce_job, 0);

    for (int i = 0; ret >= 0 && i < DEVIGNETTE_VK_SHADE_JOBS; i++)
        ret = ff_devignette_vk_job_collect(&p->vk, &p->shade_jobs[i].job, 0);
    return FFMIN(ret, 0);
}

int ff_devignette_vk_passes_init(DevignetteVkPasses *p, void *log_ctx,
                                 const AVHWFramesContext *frames)
{
    int ret = ff_devignette_vk_device_init(&p->vk, log_ctx, frames->device_ref);

    p->format = frames->sw_format;
    p->reducer = (devignette_gpu_reducer){ start_thumbnail, read_thumbnail, p };
    if (ret >= 0)
        ret = ff_devignette_vk_job_init(&p->vk, &p->reduce_job);
    for (int i = 0; ret >= 0 && i < DEVIGNETTE_VK_SHADE_JOBS; i++)
        ret = ff_devignette_vk_job_init(&p->vk, &p->shade_jobs[i].job);
    return ret;
}

static void destroy_pipeline(const DevignetteVkDevice *vk, VkPipeline pipeline)
{
    if (pipeline)
        vk->DestroyPipeline(vk->handle, pipeline, vk->alloc);
}

void ff_devignette_vk_passes_uninit(DevignetteVkPasses *p)
{
    ff_devignette_vk_job_uninit(&p->vk, &p->reduce_job);
    for (int i = 0; i < DEVIGNETTE_VK_SHADE_JOBS; i++)
        ff_devignette_vk_job_uninit(&p->vk, &p->shade_jobs[i].job);

    destroy_pipeline(&p->vk, p->reduce_pipeline);
    for (int i = 0; i < DEVIGNETTE_VK_TRANSFERS; i++)
        for (int mode = 0; mode < DEVIGNETTE_VK_MODES; mode++)
            destroy_pipeline(&p->vk, p->shade_pipelines[i][mode]);

    ff_devignette_vk_device_uninit(&p->vk);
    *p = (DevignetteVkPasses){ 0 };
}
