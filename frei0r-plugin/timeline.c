#include "timeline.h"

#include <math.h>

/* The step at which the units part: a frame every 2 s, or 500 frames a second. */
#define LONGEST_STEP_IN_SECONDS 2.0

/* So many steps in a row overturn the unit. One seek, or one pair of close frames, does not. */
#define MAX_VOTES 8

bool timeline_advance(Timeline *timeline, double timestamp)
{
    const double step = timeline->started ? timestamp - timeline->last : 0;

    timeline->started = true;
    timeline->last = timestamp;
    if (step == 0 || !isfinite(step))
        return true; /* The core keeps its own clock going. */
    if (step < 0)
        return false;

    const int vote = step <= LONGEST_STEP_IN_SECONDS ? 1 : -1;
    if (timeline->votes != vote * MAX_VOTES)
        timeline->votes += vote;
    if (timeline->votes * vote < 0)
        return false;
    timeline->seconds += vote > 0 ? step : step / 1000;
    return true;
}
