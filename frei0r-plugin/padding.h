/* Finds the picture inside the bars with which a host has fitted it to a frame of another shape.
 * MLT does that before any effect runs, and frei0r has no way to say so. */
#ifndef DEVIGNETTE_FREI0R_PADDING_H
#define DEVIGNETTE_FREI0R_PADDING_H

#include <stdbool.h>
#include <stdint.h>

/** Pixels left and right of the picture, or above and below it. */
typedef struct Bars {
    int before;
    int after;
} Bars;

/** What the frames so far have shown in one direction. */
typedef struct BarHistory {
    Bars transparent; /**< Of the last frame that was not wholly transparent. */
    Bars unlit;       /**< What has been black in every frame. */
    Bars edges;       /**< Where `unlit` was last seen to end at the edges of a picture. */
} BarHistory;

typedef struct Padding {
    int width;
    int height;
    BarHistory columns;
    BarHistory rows;
} Padding;

typedef struct Area {
    int left;
    int top;
    int width;
    int height;
} Area;

Padding padding_init(int width, int height);

/** Takes the next frame, and returns the picture's part of it. Transparent bars always count, and
 *  opaque ones with `black_bars`. */
Area padding_find_picture(Padding *padding, const uint32_t *frame, bool black_bars);

#endif
