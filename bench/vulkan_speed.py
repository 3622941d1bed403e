#!/usr/bin/python3
"""Times devignette_vulkan beside FFmpeg's own hflip_vulkan.

    meson devenv -C build ../bench/vulkan_speed.py

One real 1080p frame is uploaded once and repeated, so only the filter is timed. A short run of the
same graph is subtracted, which takes out the start and the compiling of shaders. Without a GPU, it
measures Mesa's lavapipe.
"""

import argparse
import os
import sys
import time

from ffmpeg_speed import CLIP, LENS, RATE

# The least that a Vulkan filter can do: one read and one write of each sample.
PEER = "hflip_vulkan"
FIXED = f"devignette_vulkan={LENS}"
# The exposure keeps it from passing frames through, whatever it finds.
BLIND = "devignette_vulkan=exposure=0.1"
FILTERS = (PEER, FIXED, BLIND, f"{FIXED}:highlights=soft")

SHORT_RUN = 5  # frames


def launch(options: argparse.Namespace, pix_fmt: str, name: str,
           frames: int) -> tuple[float, float]:
    """Seconds on the wall clock, and on all the CPU's threads."""
    graph = (f"trim=end_frame=1,scale=1920:1080,vignette,format={pix_fmt},hwupload,"
             f"loop={frames - 1}:1,settb=1/{RATE},setpts=N,{name}")
    command = ["ffmpeg", "-nostdin", "-v", "error", "-init_hw_device", f"vulkan:{options.device}",
               "-t", "0.1", "-i", options.clip, "-an", "-vf", graph, "-fps_mode", "passthrough",
               "-enc_time_base", f"1/{RATE}", "-f", "null", "-"]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}\nRun this inside `meson devenv -C build`.")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def measure(options: argparse.Namespace, pix_fmt: str) -> dict[str, list[float]]:
    """Milliseconds a frame, by both clocks."""
    # The filters take turns and the best run counts, since other work can only slow one down.
    long_run = SHORT_RUN + options.frames
    runs: dict[tuple[str, int], list[tuple[float, float]]] = {
        (name, count): [] for name in FILTERS for count in (SHORT_RUN, long_run)}
    for _ in range(options.repeats):
        for (name, count), costs in runs.items():
            costs.append(launch(options, pix_fmt, name, count))

    def best(name: str, count: int, clock: int) -> float:
        return min(cost[clock] for cost in runs[name, count])

    scale = 1000 / options.frames
    return {name: [scale * (best(name, long_run, clock) - best(name, SHORT_RUN, clock))
                   for clock in (0, 1)] for name in FILTERS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clip", default=CLIP, help="footage, whose first frame is used")
    parser.add_argument("--device", default="0", help="the Vulkan device's number or name")
    parser.add_argument("--formats", nargs="+", default=["nv12", "rgba"], help="pixel formats")
    parser.add_argument("--frames", type=int, default=30, help="frames in each run")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each filter")
    options = parser.parse_args()
    if options.frames < 1 or options.repeats < 2:
        parser.error("--frames must be at least 1, and --repeats at least 2")

    print(f"1080p, best of {options.repeats} runs of {options.frames} frames\n")
    print("| Format | Filter | Wall ms a frame | Times the peer's | CPU ms a frame "
          "| Times the peer's |")
    print("|---|---|---|---|---|---|")
    for pix_fmt in options.formats:
        times = measure(options, pix_fmt)
        for name, clocks in times.items():
            cells = (f"{ours:.1f} | {ours / peer:.2f}" for ours, peer in zip(clocks, times[PEER]))
            print(f"| {pix_fmt} | `{name}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
