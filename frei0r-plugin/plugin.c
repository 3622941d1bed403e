/* devignette as a frei0r filter, for an unmodified FFmpeg, MLT and GStreamer.
 *
 *   ffmpeg -i in.mp4 -vf frei0r=devignette out.mp4
 *
 * SPDX-License-Identifier: MIT */
#pragma GCC visibility push(default)
#include <frei0r.h>
#pragma GCC visibility pop

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "padding.h"
#include "parameters.h"
#include "timeline.h"

typedef struct Instance {
    devignette *filter;
    Parameters parameters;
    Timeline timeline;
    Padding padding;
    bool failing; /**< The last frame failed, and the user has been told. */
    /** Against frei0r's rules, MLT's `threads` property updates an instance from many at once. */
    pthread_mutex_t updating;
} Instance;

/* frei0r has neither a log nor a way to fail. */
static void print_warning(void *opaque, devignette_log_level level, const char *message)
{
    (void)opaque;
    if (level == DEVIGNETTE_LOG_WARNING)
        fprintf(stderr, "devignette: %s\n", message);
}

int f0r_init(void)
{
    return 1;
}

void f0r_deinit(void)
{
}

void f0r_get_plugin_info(f0r_plugin_info_t *info)
{
    *info = (f0r_plugin_info_t){
        .name = "devignette",
        .author = "The devignette authors",
        .plugin_type = F0R_PLUGIN_TYPE_FILTER,
        .color_model = F0R_COLOR_MODEL_RGBA8888,
        .frei0r_version = FREI0R_MAJOR_VERSION,
        .major_version = VERSION_MAJOR,
        .minor_version = VERSION_MINOR,
        .num_params = PARAMETER_COUNT,
        .explanation = "Removes lens vignetting",
    };
}

void f0r_get_param_info(f0r_param_info_t *info, int param_index)
{
    parameters_describe(info, param_index);
}

f0r_instance_t f0r_construct(unsigned int width, unsigned int height)
{
    Instance *self = calloc(1, sizeof(*self));

    if (!self)
        return NULL;
    self->filter = devignette_create(print_warning, NULL);
    if (!self->filter || pthread_mutex_init(&self->updating, NULL)) {
        devignette_destroy(self->filter);
        free(self);
        return NULL;
    }
    self->padding = padding_init((int)width, (int)height);
    parameters_init(&self->parameters);
    return self;
}

void f0r_destruct(f0r_instance_t instance)
{
    Instance *self = instance;
    devignette_error error;

    if (!self)
        return;
    if (self->timeline.started && devignette_finish(self->filter, &error))
        print_warning(NULL, DEVIGNETTE_LOG_WARNING, error.message);
    devignette_destroy(self->filter);
    parameters_free(&self->parameters);
    pthread_mutex_destroy(&self->updating);
    free(self);
}

void f0r_set_param_value(f0r_instance_t instance, f0r_param_t param, int param_index)
{
    parameters_set(&((Instance *)instance)->parameters, param, param_index);
}

void f0r_get_param_value(f0r_instance_t instance, f0r_param_t param, int param_index)
{
    parameters_get(&((Instance *)instance)->parameters, param, param_index);
}

/* With model=auto the core itself leaves black bars out of its estimate. */
static Area find_picture(Instance *self, const uint32_t *pixels)
{
    Padding *padding = &self->padding;

    if (parameters_whole_frame(&self->parameters))
        return (Area){ 0, 0, padding->width, padding->height };
    return padding_find_picture(padding, pixels, devignette_get_number(self->filter, "model") != 0);
}

static devignette_frame describe(const Instance *self, const uint32_t *pixels, Area area)
{
    const ptrdiff_t width = self->padding.width;

    return (devignette_frame){
        .layout = DEVIGNETTE_LAYOUT_RGBA,
        .depth = 8,
        .width = area.width,
        .height = area.height,
        .planes = { (void *)(pixels + area.top * width + area.left) },
        .strides = { (ptrdiff_t)sizeof(*pixels) * width },
        .flags = DEVIGNETTE_FRAME_TIMED,
        .time = self->timeline.seconds,
    };
}

void f0r_update(f0r_instance_t instance, double time, const uint32_t *inframe, uint32_t *outframe)
{
    Instance *self = instance;
    devignette_error error;

    pthread_mutex_lock(&self->updating);
    parameters_apply(&self->parameters, self->filter, print_warning);
    if (!timeline_advance(&self->timeline, time))
        devignette_flush(self->filter);

    const size_t bytes = sizeof(*inframe) * self->padding.width * self->padding.height;
    const Area area = find_picture(self, inframe);
    if (area.width < self->padding.width || area.height < self->padding.height) {
        memmove(outframe, inframe, bytes);
        inframe = outframe;
    }

    const devignette_frame in = describe(self, inframe, area);
    const devignette_frame out = describe(self, outframe, area);
    const bool failed = devignette_process(self->filter, &in, &out, &error) != DEVIGNETTE_OK;
    if (failed && !self->failing)
        print_warning(NULL, DEVIGNETTE_LOG_WARNING, error.message);
    if (failed)
        memmove(outframe, inframe, bytes);
    self->failing = failed;
    pthread_mutex_unlock(&self->updating);
}
