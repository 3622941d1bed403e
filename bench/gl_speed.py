#!/usr/bin/python3
"""Times gldevignette beside GStreamer's own glcolorbalance.

    meson devenv -C build ../bench/gl_speed.py

One real 1080p frame is uploaded once and repeated, so only the element is timed. A short run of the
same pipeline is subtracted, which takes out the start and the compiling of shaders. It needs no
display. Without a GPU, it measures Mesa's llvmpipe.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ffmpeg_speed import CLIP, RATE

# With its defaults, glcolorbalance would pass frames through.
PEER = "glcolorbalance brightness=0.1"
FIXED = "gldevignette model=natural fov=80"
# The exposure keeps it from passing frames through, whatever it finds.
BLIND = "gldevignette exposure=0.1"
ELEMENTS = (PEER, FIXED, BLIND, f"{FIXED} transfer=bt1886", f"{BLIND} transfer=bt1886",
            f"{FIXED} highlights=soft", f"{FIXED} transfer=pq")

SHORT_RUN = 10  # frames
HEADLESS = {"GST_GL_PLATFORM": "egl", "GST_GL_WINDOW": "egl-device"}


def launch(picture: Path, element: str, frames: int) -> tuple[float, float]:
    """Seconds on the wall clock, and on all the CPU's threads."""
    command = ["gst-launch-1.0", "-q", "filesrc", f"location={picture}", *(
        f"! rawvideoparse format=rgba width=1920 height=1080 ! glupload "
        f"! imagefreeze num-buffers={frames} ! video/x-raw(memory:GLMemory),framerate={RATE}/1 "
        f"! {element} ! fakesink").split()]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, {**HEADLESS, **os.environ}), 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}\nRun this inside `meson devenv -C build`.")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def measure(picture: Path, frames: int, repeats: int) -> dict[str, list[float]]:
    """Milliseconds a frame, by both clocks."""
    # The elements take turns and the best run counts, since other work can only slow one down.
    runs: dict[tuple[str, int], list[tuple[float, float]]] = {
        (element, count): [] for element in ELEMENTS for count in (SHORT_RUN, SHORT_RUN + frames)}
    for _ in range(repeats):
        for (element, count), costs in runs.items():
            costs.append(launch(picture, element, count))

    def best(element: str, count: int, clock: int) -> float:
        return min(cost[clock] for cost in runs[element, count])

    return {element: [1000 / frames * (best(element, SHORT_RUN + frames, clock)
                                       - best(element, SHORT_RUN, clock)) for clock in (0, 1)]
            for element in ELEMENTS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clip", default=CLIP, help="footage, whose first frame is used")
    parser.add_argument("--frames", type=int, default=120, help="frames in each run")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each element")
    options = parser.parse_args()
    if options.frames < 1 or options.repeats < 2:
        parser.error("--frames must be at least 1, and --repeats at least 2")

    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "frame.rgba")
        subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-i", options.clip, "-frames:v", "1",
                        "-vf", "scale=1920:1080,vignette,format=rgba", "-f", "rawvideo", picture],
                       check=True)
        times = measure(picture, options.frames, options.repeats)

    print(f"1080p RGBA tagged sRGB, best of {options.repeats} runs of {options.frames} frames\n")
    print("| Element | Wall ms a frame | Times the peer's | CPU ms a frame | Times the peer's |")
    print("|---|---|---|---|---|")
    for element, clocks in times.items():
        cells = (f"{ours:.2f} | {ours / peer:.2f}" for ours, peer in zip(clocks, times[PEER]))
        print(f"| `{element}` | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
