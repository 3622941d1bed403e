/* Turns a host's timestamps into seconds. frei0r specifies seconds, FFmpeg up to 8.0 passes
 * milliseconds, and nothing but the steps between frames tells a plug-in which it gets. */
#ifndef DEVIGNETTE_FREI0R_TIMELINE_H
#define DEVIGNETTE_FREI0R_TIMELINE_H

#include <stdbool.h>

/** Starts as all zeros. */
typedef struct Timeline {
    double seconds; /**< Time played so far. A seek adds nothing. */
    double last;    /**< The last timestamp, in the host's unit. */
    int votes;      /**< Above 0 if recent steps looked like seconds, below if milliseconds. */
    bool started;
} Timeline;

/** Takes the next frame's timestamp. Returns false if the host has jumped to that frame. */
bool timeline_advance(Timeline *timeline, double timestamp);

#endif
