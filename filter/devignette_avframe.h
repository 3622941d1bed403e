/* Describes FFmpeg's frames to libdevignette.
 *
 * The filter and the devignette command share this file, so they see a frame in the same way.
 * It is both C and C++, and uses only the public libavutil of FFmpeg 5.1 and later.
 *
 * SPDX-License-Identifier: MIT */
#ifndef DEVIGNETTE_AVFRAME_H
#define DEVIGNETTE_AVFRAME_H

#include <string.h>

#include <devignette/devignette.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavutil/avconfig.h>
#include <libavutil/error.h>
#include <libavutil/frame.h>
#include <libavutil/pixdesc.h>
#include <libavutil/stereo3d.h>
#include <libavutil/version.h>

/** The formats that are corrected without conversion. Ends with AV_PIX_FMT_NONE. */
static const enum AVPixelFormat devignette_pixel_formats[] = {
    /* clang-format off */
    AV_PIX_FMT_YUV420P,    AV_PIX_FMT_YUV422P,    AV_PIX_FMT_YUV444P,
    AV_PIX_FMT_YUVJ420P,   AV_PIX_FMT_YUVJ422P,   AV_PIX_FMT_YUVJ444P,
    AV_PIX_FMT_YUV420P9,   AV_PIX_FMT_YUV422P9,   AV_PIX_FMT_YUV444P9,
    AV_PIX_FMT_YUV420P10,  AV_PIX_FMT_YUV422P10,  AV_PIX_FMT_YUV444P10,
    AV_PIX_FMT_YUV420P12,  AV_PIX_FMT_YUV422P12,  AV_PIX_FMT_YUV444P12,
    AV_PIX_FMT_YUV420P14,  AV_PIX_FMT_YUV422P14,  AV_PIX_FMT_YUV444P14,
    AV_PIX_FMT_YUV420P16,  AV_PIX_FMT_YUV422P16,  AV_PIX_FMT_YUV444P16,
    AV_PIX_FMT_YUVA420P,   AV_PIX_FMT_YUVA422P,   AV_PIX_FMT_YUVA444P,
    AV_PIX_FMT_YUVA420P9,  AV_PIX_FMT_YUVA422P9,  AV_PIX_FMT_YUVA444P9,
    AV_PIX_FMT_YUVA420P10, AV_PIX_FMT_YUVA422P10, AV_PIX_FMT_YUVA444P10,
                           AV_PIX_FMT_YUVA422P12, AV_PIX_FMT_YUVA444P12,
    AV_PIX_FMT_YUVA420P16, AV_PIX_FMT_YUVA422P16, AV_PIX_FMT_YUVA444P16,
    AV_PIX_FMT_NV12,       AV_PIX_FMT_NV21,       AV_PIX_FMT_P010,       AV_PIX_FMT_P016,
    AV_PIX_FMT_YUYV422,    AV_PIX_FMT_UYVY422,    AV_PIX_FMT_YVYU422,    AV_PIX_FMT_NV16,
    AV_PIX_FMT_GRAY8,      AV_PIX_FMT_GRAY9,      AV_PIX_FMT_GRAY10,     AV_PIX_FMT_GRAY12,
    AV_PIX_FMT_GRAY14,     AV_PIX_FMT_GRAY16,     AV_PIX_FMT_GRAYF32,
    AV_PIX_FMT_RGB24,      AV_PIX_FMT_BGR24,      AV_PIX_FMT_RGB48,      AV_PIX_FMT_BGR48,
    AV_PIX_FMT_RGBA,       AV_PIX_FMT_BGRA,       AV_PIX_FMT_ARGB,       AV_PIX_FMT_ABGR,
    AV_PIX_FMT_RGB0,       AV_PIX_FMT_BGR0,       AV_PIX_FMT_0RGB,       AV_PIX_FMT_0BGR,
    AV_PIX_FMT_RGBA64,     AV_PIX_FMT_BGRA64,
    AV_PIX_FMT_GBRP,       AV_PIX_FMT_GBRP9,      AV_PIX_FMT_GBRP10,     AV_PIX_FMT_GBRP12,
    AV_PIX_FMT_GBRP14,     AV_PIX_FMT_GBRP16,     AV_PIX_FMT_GBRPF32,
    AV_PIX_FMT_GBRAP,      AV_PIX_FMT_GBRAP10,    AV_PIX_FMT_GBRAP12,    AV_PIX_FMT_GBRAP16,
    AV_PIX_FMT_GBRAPF32,
#ifdef AV_PIX_FMT_GBRAP14
    AV_PIX_FMT_GBRAP14,
#endif
    /* Nothing converts to a mosaic, so both byte orders are taken as they are. */
    AV_PIX_FMT_BAYER_RGGB8, AV_PIX_FMT_BAYER_RGGB16LE, AV_PIX_FMT_BAYER_RGGB16BE,
    AV_PIX_FMT_BAYER_BGGR8, AV_PIX_FMT_BAYER_BGGR16LE, AV_PIX_FMT_BAYER_BGGR16BE,
    AV_PIX_FMT_BAYER_GRBG8, AV_PIX_FMT_BAYER_GRBG16LE, AV_PIX_FMT_BAYER_GRBG16BE,
    AV_PIX_FMT_BAYER_GBRG8, AV_PIX_FMT_BAYER_GBRG16LE, AV_PIX_FMT_BAYER_GBRG16BE,
    AV_PIX_FMT_NONE,
    /* clang-format on */
};

static inline int devignette_takes_av_format(enum AVPixelFormat format)
{
    for (int i = 0; devignette_pixel_formats[i] != AV_PIX_FMT_NONE; i++)
        if (devignette_pixel_formats[i] == format)
            return 1;
    return 0;
}

/** `format` is one of devignette_pixel_formats. */
static inline devignette_layout devignette_layout_from_av(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(format);

    switch (format) {
    case AV_PIX_FMT_NV12:
    case AV_PIX_FMT_P010:
    case AV_PIX_FMT_P016:
        return DEVIGNETTE_LAYOUT_NV12;
    case AV_PIX_FMT_NV21:
        return DEVIGNETTE_LAYOUT_NV21;
    case AV_PIX_FMT_NV16:
        return DEVIGNETTE_LAYOUT_NV16;
    case AV_PIX_FMT_YVYU422:
        return DEVIGNETTE_LAYOUT_YVYU;
    case AV_PIX_FMT_YUYV422:
        return DEVIGNETTE_LAYOUT_YUYV;
    case AV_PIX_FMT_UYVY422:
        return DEVIGNETTE_LAYOUT_UYVY;
    case AV_PIX_FMT_RGB24:
    case AV_PIX_FMT_RGB48:
        return DEVIGNETTE_LAYOUT_RGB;
    case AV_PIX_FMT_BGR24:
    case AV_PIX_FMT_BGR48:
        return DEVIGNETTE_LAYOUT_BGR;
    case AV_PIX_FMT_RGBA:
    case AV_PIX_FMT_RGB0:
    case AV_PIX_FMT_RGBA64:
        return DEVIGNETTE_LAYOUT_RGBA;
    case AV_PIX_FMT_BGRA:
    case AV_PIX_FMT_BGR0:
    case AV_PIX_FMT_BGRA64:
        return DEVIGNETTE_LAYOUT_BGRA;
    case AV_PIX_FMT_ARGB:
    case AV_PIX_FMT_0RGB:
        return DEVIGNETTE_LAYOUT_ARGB;
    case AV_PIX_FMT_ABGR:
    case AV_PIX_FMT_0BGR:
        return DEVIGNETTE_LAYOUT_ABGR;
    case AV_PIX_FMT_BAYER_RGGB8:
    case AV_PIX_FMT_BAYER_RGGB16LE:
    case AV_PIX_FMT_BAYER_RGGB16BE:
        return DEVIGNETTE_LAYOUT_BAYER_RGGB;
    case AV_PIX_FMT_BAYER_BGGR8:
    case AV_PIX_FMT_BAYER_BGGR16LE:
    case AV_PIX_FMT_BAYER_BGGR16BE:
        return DEVIGNETTE_LAYOUT_BAYER_BGGR;
    case AV_PIX_FMT_BAYER_GRBG8:
    case AV_PIX_FMT_BAYER_GRBG16LE:
    case AV_PIX_FMT_BAYER_GRBG16BE:
        return DEVIGNETTE_LAYOUT_BAYER_GRBG;
    case AV_PIX_FMT_BAYER_GBRG8:
    case AV_PIX_FMT_BAYER_GBRG16LE:
    case AV_PIX_FMT_BAYER_GBRG16BE:
        return DEVIGNETTE_LAYOUT_BAYER_GBRG;
    default: /* One component to a plane. */
        if (desc->nb_components == 1)
            return DEVIGNETTE_LAYOUT_GRAY;
        if (desc->flags & AV_PIX_FMT_FLAG_RGB)
            return DEVIGNETTE_LAYOUT_GBR;
        if (desc->log2_chroma_h)
            return DEVIGNETTE_LAYOUT_YUV420;
        return desc->log2_chroma_w ? DEVIGNETTE_LAYOUT_YUV422 : DEVIGNETTE_LAYOUT_YUV444;
    }
}

static inline devignette_range devignette_range_from_av(const AVFrame *frame)
{
    if (frame->color_range == AVCOL_RANGE_JPEG || frame->format == AV_PIX_FMT_YUVJ420P ||
        frame->format == AV_PIX_FMT_YUVJ422P || frame->format == AV_PIX_FMT_YUVJ444P)
        return DEVIGNETTE_RANGE_FULL;
    if (frame->color_range == AVCOL_RANGE_MPEG)
        return DEVIGNETTE_RANGE_LIMITED;
    return DEVIGNETTE_RANGE_UNKNOWN;
}

static inline devignette_matrix devignette_matrix_from_av(enum AVColorSpace colorspace)
{
    switch (colorspace) {
    case AVCOL_SPC_FCC:
    case AVCOL_SPC_BT470BG:
    case AVCOL_SPC_SMPTE170M:
        return DEVIGNETTE_MATRIX_BT601;
    case AVCOL_SPC_BT709:
    case AVCOL_SPC_SMPTE240M:
        return DEVIGNETTE_MATRIX_BT709;
    case AVCOL_SPC_BT2020_NCL:
    case AVCOL_SPC_BT2020_CL:
        return DEVIGNETTE_MATRIX_BT2020;
    case AVCOL_SPC_RGB:
    case AVCOL_SPC_UNSPECIFIED:
    case AVCOL_SPC_RESERVED:
        return DEVIGNETTE_MATRIX_UNKNOWN;
    default:
        return DEVIGNETTE_MATRIX_OTHER;
    }
}

static inline devignette_transfer
devignette_transfer_from_av(enum AVColorTransferCharacteristic trc)
{
    switch (trc) {
    case AVCOL_TRC_RESERVED0:
    case AVCOL_TRC_UNSPECIFIED:
    case AVCOL_TRC_RESERVED:
        return DEVIGNETTE_TRANSFER_UNKNOWN;
    case AVCOL_TRC_IEC61966_2_1:
        return DEVIGNETTE_TRANSFER_SRGB;
    case AVCOL_TRC_GAMMA22:
        return DEVIGNETTE_TRANSFER_GAMMA22;
    case AVCOL_TRC_LINEAR:
        return DEVIGNETTE_TRANSFER_LINEAR;
    case AVCOL_TRC_SMPTE2084:
        return DEVIGNETTE_TRANSFER_PQ;
    case AVCOL_TRC_ARIB_STD_B67:
        return DEVIGNETTE_TRANSFER_HLG;
    default: /* BT.601, BT.709, BT.2020, and the rare curves that the library does not have. */
        return DEVIGNETTE_TRANSFER_BT1886;
    }
}

static inline devignette_lenses devignette_lenses_from_av(const AVStereo3D *stereo)
{
    switch (stereo->type) {
    case AV_STEREO3D_SIDEBYSIDE:
    case AV_STEREO3D_SIDEBYSIDE_QUINCUNX:
        return DEVIGNETTE_LENSES_SIDE_BY_SIDE;
    case AV_STEREO3D_TOPBOTTOM:
        return DEVIGNETTE_LENSES_TOP_BOTTOM;
    default: /* In the other packings, both views cover the whole frame. */
        return DEVIGNETTE_LENSES_ONE;
    }
}

static inline unsigned devignette_flags_from_av(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_KEY
    const int key = frame->flags & AV_FRAME_FLAG_KEY;
    const int interlaced = frame->flags & AV_FRAME_FLAG_INTERLACED;
#else
    const int key = frame->key_frame;
    const int interlaced = frame->interlaced_frame;
#endif
    return (key ? DEVIGNETTE_FRAME_KEY : 0) | (interlaced ? DEVIGNETTE_FRAME_INTERLACED : 0);
}

/**
 * Describes all of `frame` but its planes. Its pixels, which may be on a GPU, are in `format`, and
 * its timestamp and duration in `time_base`.
 *
 * @return 0, or AVERROR(EINVAL) if `format` is not one of devignette_pixel_formats
 */
static inline int devignette_properties_from_av(devignette_frame *out, const AVFrame *frame,
                                                enum AVPixelFormat format, AVRational time_base)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(format);
    const AVFrameSideData *stereo = av_frame_get_side_data(frame, AV_FRAME_DATA_STEREO3D);
#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(57, 30, 100)
    const int64_t duration = frame->duration;
#else
    const int64_t duration = frame->pkt_duration;
#endif

    memset(out, 0, sizeof(*out));
    if (!devignette_takes_av_format(format))
        return AVERROR(EINVAL);

    out->layout = devignette_layout_from_av(format);
    /* The descriptor shares a mosaic's bits among its colours. */
    out->depth = desc->flags & AV_PIX_FMT_FLAG_BAYER ? 8 * desc->comp[0].step : desc->comp[0].depth;
    out->shift = desc->comp[0].shift;
    out->width = frame->width;
    out->height = frame->height;

    /* FFmpeg's RGB is full range, whatever tag it has kept from the YUV that it came from. */
    out->range =
        desc->flags & AV_PIX_FMT_FLAG_RGB ? DEVIGNETTE_RANGE_FULL : devignette_range_from_av(frame);
    out->matrix = devignette_matrix_from_av(frame->colorspace);
    out->transfer = devignette_transfer_from_av(frame->color_trc);
    if (frame->sample_aspect_ratio.num > 0 && frame->sample_aspect_ratio.den > 0)
        out->pixel_aspect = av_q2d(frame->sample_aspect_ratio);
    if (stereo && stereo->size >= sizeof(enum AVStereo3DType))
        out->lenses = devignette_lenses_from_av((const AVStereo3D *)stereo->data);

    out->size = sizeof(*out);
    out->flags = DEVIGNETTE_FRAME_SIZED | devignette_flags_from_av(frame);
    if (out->depth > 8 && !(desc->flags & AV_PIX_FMT_FLAG_BE) != !AV_HAVE_BIGENDIAN)
        out->flags |= DEVIGNETTE_FRAME_SWAPPED;
    if (time_base.num > 0 && time_base.den > 0) {
        if (frame->pts != AV_NOPTS_VALUE) {
            out->flags |= DEVIGNETTE_FRAME_TIMED;
            out->time = (double)frame->pts * time_base.num / time_base.den;
        }
        if (duration > 0)
            out->duration = (double)duration * time_base.num / time_base.den;
    }
    return 0;
}

/** The same for a frame in system memory, whose pixels `out` borrows. */
static inline int devignette_frame_from_av(devignette_frame *out, const AVFrame *frame,
                                           AVRational time_base)
{
    const enum AVPixelFormat format = (enum AVPixelFormat)frame->format;
    const int ret = devignette_properties_from_av(out, frame, format, time_base);

    for (int i = 0; ret >= 0 && i < av_pix_fmt_count_planes(format); i++) {
        out->planes[i] = frame->data[i];
        out->strides[i] = frame->linesize[i];
    }
    return ret;
}

#ifdef __cplusplus
}
#endif

#endif /* DEVIGNETTE_AVFRAME_H */
