#include "padding.h"

#include <stddef.h>
#include <stdlib.h>

enum {
    SAMPLES = 64,    /* Pixels that are read of a line, at most. */
    BLACK_MEAN = 2,  /* Codes. Bars that have been through a codec are not quite black, */
    BLACK_PEAK = 32, /* and ring beside the picture. */
    LIT = 6,         /* Codes. Low, so that in a fade the bars are found before the gain shows. */
    SOFT_EDGE = 2,   /* Pixels over which scaling blurs an edge. */
    OFF_CENTRE = 8,  /* Pixels by which bars may differ, from rounding or from ringing. */
};

/** The columns or the rows of a frame. */
typedef struct Lines {
    const uint32_t *first;
    int count;
    int length;
    ptrdiff_t line_step;
    ptrdiff_t pixel_step;
} Lines;

typedef struct LineLook {
    bool empty; /**< It may be part of a bar. */
    bool full;  /**< At least half of it is picture. */
} LineLook;

typedef LineLook LookAt(const Lines *lines, int line);

static int sample_count(const Lines *lines)
{
    return lines->length < SAMPLES ? lines->length : SAMPLES;
}

static const uint8_t *sample_of(const Lines *lines, int line, int sample)
{
    const ptrdiff_t along =
        (ptrdiff_t)(2 * sample + 1) * lines->length / (2L * sample_count(lines));
    return (const uint8_t *)(lines->first + line * lines->line_step + along * lines->pixel_step);
}

static LineLook look_at_alpha(const Lines *lines, int line)
{
    const int samples = sample_count(lines);
    int shown = 0;

    for (int i = 0; i < samples; i++)
        shown += sample_of(lines, line, i)[3] != 0;
    return (LineLook){ shown == 0, 2 * shown >= samples };
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static LineLook look_at_light(const Lines *lines, int line)
{
    const int samples = sample_count(lines);
    int sum = 0, peak = 0, lit = 0;

    for (int i = 0; i < samples; i++) {
        const uint8_t *rgb = sample_of(lines, line, i);
        const int code = larger(rgb[0], larger(rgb[1], rgb[2]));
        sum += code;
        peak = larger(peak, code);
        lit += code >= LIT;
    }
    return (LineLook){ sum <= BLACK_MEAN * samples && peak <= BLACK_PEAK, 2 * lit >= samples };
}

/** The empty lines at each end, up to `most`. */
static Bars measure(const Lines *lines, LookAt *look_at, Bars most)
{
    Bars bars = { 0 };

    while (bars.before < most.before && look_at(lines, bars.before).empty)
        bars.before++;
    while (bars.after < most.after && look_at(lines, lines->count - 1 - bars.after).empty)
        bars.after++;
    return bars;
}

/** Padding is centred and ends in straight edges, unlike a dark scene or a cut-out figure. */
static bool is_padding(const Lines *lines, LookAt *look_at, Bars bars)
{
    const int first = bars.before + SOFT_EDGE;
    const int last = lines->count - 1 - bars.after - SOFT_EDGE;

    return bars.before > 0 && bars.after > 0 && abs(bars.before - bars.after) <= OFF_CENTRE &&
           first <= last && look_at(lines, first).full && look_at(lines, last).full;
}

static Bars transparent_bars(BarHistory *history, const Lines *lines)
{
    const Bars bars = measure(lines, look_at_alpha, (Bars){ lines->count, lines->count });

    if (bars.before < lines->count)
        history->transparent = is_padding(lines, look_at_alpha, bars) ? bars : (Bars){ 0 };
    return history->transparent;
}

/* A dark scene looks like wider bars. So bars only ever narrow, and cannot flicker. */
static Bars opaque_bars(BarHistory *history, const Lines *lines)
{
    const Bars unlit = history->unlit = measure(lines, look_at_light, history->unlit);

    if (is_padding(lines, look_at_light, unlit))
        history->edges = unlit;
    const Bars edges = history->edges;
    if (edges.before - unlit.before > OFF_CENTRE || edges.after - unlit.after > OFF_CENTRE)
        return (Bars){ 0 };
    return (Bars){ smaller(edges.before, unlit.before), smaller(edges.after, unlit.after) };
}

Padding padding_init(int width, int height)
{
    return (Padding){
        .width = width,
        .height = height,
        .columns.unlit = { width, width },
        .rows.unlit = { height, height },
    };
}

Area padding_find_picture(Padding *padding, const uint32_t *frame, bool black_bars)
{
    const int width = padding->width, height = padding->height;
    const Lines columns = { frame, width, height, 1, width };
    const Lines rows = { frame, height, width, width, 1 };
    Bars x = transparent_bars(&padding->columns, &columns);
    Bars y = transparent_bars(&padding->rows, &rows);

    if (black_bars && !x.before && !y.before) {
        x = opaque_bars(&padding->columns, &columns);
        y = opaque_bars(&padding->rows, &rows);
    }
    /* A picture that is fitted to the frame touches two sides of it. This is a title or a slide. */
    if (x.before && y.before)
        return (Area){ 0, 0, width, height };
    return (Area){ x.before, y.before, width - x.before - x.after, height - y.before - y.after };
}
