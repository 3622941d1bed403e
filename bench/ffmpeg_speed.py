#!/usr/bin/python3
"""Times the filter in ffmpeg beside FFmpeg's own vignette, and measures its memory.

    meson devenv -C build ../bench/ffmpeg_speed.py

Real footage is replayed from memory on one thread. As with a decoder's reference frames, a filter
may not write to its input. The same pipeline with the null filter is measured and subtracted.
"""

import argparse
import json
import os
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

# Hand-held footage that scripts/fetch-samples brings.
CLIP = os.environ["DEVIGNETTE_SAMPLES"] + "/cockatoo.mp4"
# Frames a second. The analysis runs in stream time, so its share of a frame depends on this.
RATE = 30

PEER = "vignette=mode=backward"
FIXED = "devignette=model=natural:fov=80"
BLIND = "devignette"

# A small sensor's pink middle.
COLOUR_PROFILE = {
    "format": "devignette-profile", "version": 1, "aspect": 16 / 9, "confidence": 1,
    "center_x": 0.5, "center_y": 0.5, "squeeze": 1, "reach": 1.1,
    **{key: [1 - loss * (1.1 * i / 256) ** 2 for i in range(257)] for key, loss in
       (("curve", 0.5), ("curve_red", 0.6), ("curve_green", 0.5), ("curve_blue", 0.45))},
}


@dataclass(frozen=True)
class Cost:
    cpu: float  # seconds, on all threads
    memory: float  # peak, in MB


@dataclass(frozen=True)
class Footage:
    path: Path
    frames: int


def ffmpeg(*arguments: str) -> Cost:
    command = ["ffmpeg", "-nostdin", "-v", "error", *arguments]
    _, status, usage = os.wait4(os.posix_spawnp("ffmpeg", command, os.environ), 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}\nRun this inside `meson devenv -C build`.")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def make_footage(path: Path, clip: str, size: str, frames: int,
                 pixels: str = "yuv420p") -> Footage:
    """Darkens the corners too: a blind filter that finds nothing to correct has nothing to do."""
    ffmpeg("-i", clip, "-an", "-frames:v", str(frames), "-vf",
           f"scale={size},setsar=1,format={pixels},{FIXED}:direction=add", "-strict", "-1",
           str(path))
    return Footage(path, frames)


def replay(footage: Footage, frames: int, graph: str) -> Cost:
    return ffmpeg("-filter_threads", "1", "-threads", "1", "-i", str(footage.path), "-vf",
                  f"loop=-1:{footage.frames},settb=1/{RATE},setpts=N,{graph}", "-frames:v",
                  str(frames), "-r", str(RATE), "-f", "null", "-")


def report_speed(folder: Path, clip: str, frames: int, repeats: int) -> None:
    # 30 frames are 93 MB, so they come from memory and not from a core's own caches.
    sdr = make_footage(folder / "8.y4m", clip, "1920:1080", 30)
    hdr = make_footage(folder / "10.y4m", clip, "1920:1080", 30, "yuv420p10le")
    profile = folder / "colour.json"
    profile.write_text(json.dumps(COLOUR_PROFILE))
    # The quick filters get more frames, to rise above the noise.
    rows = {
        PEER: (sdr, frames, PEER),
        "Fixed model": (sdr, 10 * frames, FIXED),
        "Blind": (sdr, 10 * frames, BLIND),
        "A gain for each channel": (sdr, frames, f"devignette=model=profile:profile={profile}"),
        "`highlights=soft`": (sdr, frames, f"{FIXED}:highlights=soft"),
        "PQ, 10 bits": (hdr, frames, f"{FIXED}:transfer=pq"),
        "HLG, 10 bits": (hdr, frames, f"{FIXED}:transfer=hlg"),
    }
    # The filters take turns and the best run counts, since other work can only slow one down.
    best: dict[tuple[Footage, int, str], float] = {}
    for _ in range(repeats):
        for run in [*rows.values(), *{(footage, n, "null") for footage, n, _ in rows.values()}]:
            best[run] = min(best.get(run, float("inf")), replay(*run).cpu)

    milliseconds = {name: 1000 * (best[run] - best[run[0], run[1], "null"]) / run[1]
                    for name, run in rows.items()}
    print(f"1080p 4:2:0 at {RATE} frames a second, CPU time, best of {repeats} runs\n")
    print("| Work | ms a frame | Times as fast as `vignette` |\n|---|---|---|")
    for name, ours in milliseconds.items():
        ratio = f"{milliseconds[PEER] / ours:.1f}" if ours > 0 else "lost in noise"
        print(f"| {name} | {ours:.2f} | {ratio} |")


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
    parser.add_argument("--frames", type=int, default=200, help="frames in the shorter runs")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each filter")
    options = parser.parse_args()
    if options.frames < 1 or options.repeats < 1:
        parser.error("--frames and --repeats must be at least 1")

    with tempfile.TemporaryDirectory() as folder:
        report_speed(Path(folder), options.clip, options.frames, options.repeats)
        report_memory(make_footage(Path(folder, "4k.y4m"), options.clip, "3840:2160", 4))


if __name__ == "__main__":
    main()
