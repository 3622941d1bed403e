/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * The shaders of devignette_vulkan. devignette's filter/compile-shaders writes their source file.
 */

#ifndef AVFILTER_DEVIGNETTE_VK_SHADERS_H
#define AVFILTER_DEVIGNETTE_VK_SHADERS_H

#include <stddef.h>
#include <stdint.h>

typedef struct DevignetteVkShader {
    const uint32_t *spirv;
    size_t size; ///< in bytes
} DevignetteVkShader;

extern const DevignetteVkShader ff_devignette_vk_reduce_shader;
extern const DevignetteVkShader ff_devignette_vk_shade_shader;

#endif /* AVFILTER_DEVIGNETTE_VK_SHADERS_H */
