#!/usr/bin/python3
"""Times the filter in ffmpeg beside FFmpeg's own vignette, and measures its memory.

    meson devenv -C build ../bench/ffmpeg_speed.py

Real footage is replayed from memory on one thread. As with a decoder's reference frames, a filter
may not write to its input. The same pipeline with the null filter is measured and subtracted.
"""

import argparse
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

# Hand-held footage from Debian's python3-imageio.
CLIP = "/usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4"
# Frames a second. The analysis runs in stream time, so its share of a frame depends on this.
RATE = 30

PEER = "vignette=mode=backward"
FIXED = "devignette=model=natural:fov=80"
BLIND = "devignette"


@dataclass(frozen=True)
class Cost:
    wall: float  # seconds
    cpu: float  # seconds, on all threads
    memory: float  # peak, in MB


@dataclass(frozen=True)
class Footage:
    path: Path
    frames: int


def ffmpeg(*arguments: str) -> Cost:
    command = ["ffmpeg", "-nostdin", "-v", "error", *arguments]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp("ffmpeg", command, os.environ), 0)
    wall = time.perf_counter() - start
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}\nRun this inside `meson devenv -C build`.")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def make_footage(path: Path, clip: str, size: str, frames: int) -> Footage:
    """Darkens the corners too: a blind filter that finds nothing to correct has nothing to do."""
    ffmpeg("-i", clip, "-an", "-frames:v", str(frames), "-vf",
           f"scale={size},setsar=1,format=yuv420p,{FIXED}:direction=add", str(path))
    return Footage(path, frames)


def replay(footage: Footage, frames: int, graph: str) -> Cost:
    return ffmpeg("-filter_threads", "1", "-threads", "1", "-i", str(footage.path), "-vf",
                  f"loop=-1:{footage.frames},settb=1/{RATE},setpts=N,{graph}", "-frames:v",
                  str(frames), "-r", str(RATE), "-f", "null", "-")


def report_speed(footage: Footage, frames: int, repeats: int) -> None:
    # The filters take turns and the best run counts, since other work can only slow one down.
    runs: dict[str, list[Cost]] = {graph: [] for graph in ("null", PEER, FIXED, BLIND)}
    for _ in range(repeats):
        for graph, costs in runs.items():
            costs.append(replay(footage, frames, graph))

    def milliseconds(graph: str, clock: str) -> float:
        best, null = (min(float(getattr(cost, clock)) for cost in runs[name])
                      for name in (graph, "null"))
        return 1000 * (best - null) / frames

    print(f"1080p yuv420p at {RATE} frames a second, best of {repeats} runs of {frames} frames\n")
    print(f"| Filter | Clock | ms a frame | `{PEER}` | Times as fast |")
    print("|---|---|---|---|---|")
    for graph, clock in ((FIXED, "wall"), (FIXED, "cpu"), (BLIND, "wall"), (BLIND, "cpu")):
        ours, peer = milliseconds(graph, clock), milliseconds(PEER, clock)
        ratio = f"{peer / ours:.1f}" if ours > 0 else "lost in noise"
        print(f"| `{graph}` | {clock} | {ours:.3f} | {peer:.3f} | {ratio} |")


def report_memory(footage: Footage) -> None:
    frames = 2 * RATE
    null = replay(footage, frames, "null").memory
    print("\n4K yuv420p, with the output frame of 12 MB that FFmpeg allocates\n")
    print("| Filter | Peak MB over `null` |")
    print("|---|---|")
    for graph in (FIXED, BLIND):
        print(f"| `{graph}` | {replay(footage, frames, graph).memory - null:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clip", default=CLIP, help="footage of at least 30 frames")
    parser.add_argument("--frames", type=int, default=600, help="frames in each run")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each filter")
    options = parser.parse_args()
    if options.frames < 1 or options.repeats < 1:
        parser.error("--frames and --repeats must be at least 1")

    with tempfile.TemporaryDirectory() as folder:
        # 30 frames are 93 MB, so they come from memory and not from a core's own caches.
        footage = make_footage(Path(folder, "1080p.y4m"), options.clip, "1920:1080", 30)
        report_speed(footage, options.frames, options.repeats)
        report_memory(make_footage(Path(folder, "4k.y4m"), options.clip, "3840:2160", 4))


if __name__ == "__main__":
    main()
