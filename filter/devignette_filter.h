/*
 * Copyright (c) 2026 The devignette authors
 *
 * SPDX-License-Identifier: MIT
 */

/**
 * @file
 * The part of a devignette filter that does not depend on where the pixels are: options, commands,
 * metadata, the log and the end of the stream.
 */

#ifndef AVFILTER_DEVIGNETTE_FILTER_H
#define AVFILTER_DEVIGNETTE_FILTER_H

#include <devignette/gpu.h>

#include "libavutil/internal.h"
#include "libavutil/opt.h"

#include "avfilter.h"
#include "filters.h"
#include "version.h"
#if LIBAVFILTER_VERSION_INT < AV_VERSION_INT(10, 4, 100)
#include "internal.h"
#endif

#if LIBAVFILTER_VERSION_MAJOR >= 11
#define FILTER_TYPE FFFilter
#define PUBLIC(field) p.field
#else
#define FILTER_TYPE AVFilter
#define PUBLIC(field) field
#endif

typedef struct DevignetteOptions {
#define DEVIGNETTE_NUMBER(name, ...) double name;
#define DEVIGNETTE_SWITCH(name, ...) int name;
#define DEVIGNETTE_CHOICE(name, ...) int name;
#define DEVIGNETTE_TEXT(name, ...) char *name;
#include <devignette/options.h>
} DevignetteOptions;

/** A filter's private context is this, or begins with it. */
typedef struct DevignetteContext {
    const AVClass *class;
    DevignetteOptions opt;
    devignette *filter;
    const devignette_gpu_reducer *reducer; ///< NULL unless the frames are on a GPU
    int unfinished;                        ///< frames have passed since devignette_finish()
} DevignetteContext;

extern const AVOption ff_devignette_options[];

int ff_devignette_init(AVFilterContext *ctx);
void ff_devignette_uninit(AVFilterContext *ctx);
int ff_devignette_process_command(AVFilterContext *ctx, const char *cmd, const char *arg, char *res,
                                  int res_len, int flags);
int ff_devignette_request_frame(AVFilterLink *outlink);

/** Turn the outcome of a library call into an error code, and log a failure. */
int ff_devignette_report(AVFilterContext *ctx, devignette_status status,
                         const devignette_error *error);

/** Describe a frame for the library. One in hardware gets no planes. */
int ff_devignette_describe_frame(AVFilterLink *inlink, devignette_frame *desc,
                                 const AVFrame *frame);

/** Count the frame that the library has prepared, and put the estimate in its metadata. */
void ff_devignette_frame_prepared(AVFilterContext *ctx, AVFrame *frame);

#endif /* AVFILTER_DEVIGNETTE_FILTER_H */
