#!/usr/bin/python3
"""Times the filter in ffmpeg beside FFmpeg's own vignette, and prints the figures of docs/speed.md.

    meson devenv -C build ../bench/ffmpeg_speed.py

Real footage is replayed on one thread, from memory unless a row names a file. As with a
decoder's reference frames, a filter may not write to its input. The same pipeline with the null
filter is measured and subtracted.
"""

import argparse
import json
import math
import os
import re
import sys
import tempfile
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# Hand-held footage that scripts/fetch-samples brings.
CLIP = os.environ["DEVIGNETTE_SAMPLES"] + "/cockatoo.mp4"
# Frames a second. The analysis runs in stream time, so its share of a frame depends on this.
RATE = 30

PEER = "vignette=mode=backward"
MEMCPY = "copy"  # FFmpeg's filter, which does nothing else.
LENS = "model=natural:fov=80"
FIXED = f"devignette={LENS}"
BLIND = "devignette"
MOSAIC = "bayer_rggb8"

# Frames in NUT are replayed from memory. The others are read or decoded again and again.
CODECS = {"nut": "rawvideo", "y4m": "wrapped_avframe", "mp4": "libx264", "yuv": "rawvideo"}

# Preloaded, it holds the filter to AVX2.
AVX2_SHIM = Path("bench/libavx2-only.so").absolute()


def curve(loss: float) -> list[float]:
    return [1 - loss * (1.1 * i / 256) ** 2 for i in range(257)]


def unevenness(phase: float) -> list[float]:
    return [1 + 0.03 * math.sin(i % 32 / 5 + phase) * math.cos(i // 32 / 4) for i in range(32 * 18)]


def dusty(node: int) -> float:
    """The shadows of 24 % that a speck in every 40 x 40 cells casts, on a grid of 256 x 144."""
    row, column = divmod(node, 256)
    depth = min(max((5 - math.hypot(column % 40 - 20, row % 40 - 20)) / 2, 0), 1)
    return round((1 - 0.24 * depth) * (1 + 0.03 * math.sin(column / 40) * math.cos(row / 32)), 4)


GREY = {"format": "devignette-profile", "version": 2, "aspect": 16 / 9, "confidence": 1,
        "center_x": 0.5, "center_y": 0.5, "squeeze": 1, "reach": 1.1, "curve": curve(0.5)}
# A small sensor's pink middle.
TINT = {"curve_red": curve(0.6), "curve_green": curve(0.5), "curve_blue": curve(0.45)}
# A camera's S-curve.
TONE = {"tone_slopes": [1.3, 1.2, 1, 0.7, 0.4]}
GRID = {"grid_columns": 32, "grid_rows": 18,
        "grid_red": unevenness(0), "grid_green": unevenness(1), "grid_blue": unevenness(2)}
DUST = {"grid_columns": 256, "grid_rows": 144} | dict.fromkeys(
    ("grid_red", "grid_green", "grid_blue"), [dusty(node) for node in range(256 * 144)])
PROFILES = {"tint": GREY | TINT, "tone": GREY | TONE, "grid": GREY | TINT | GRID,
            "dust": GREY | DUST}


@dataclass(frozen=True)
class Work:
    name: str
    graph: str
    pixels: str = "yuv420p"
    lens: str = LENS  # darkens the footage: a blind filter that finds nothing has nothing to do
    frames: int = 4  # times --frames: quick filters get more, to rise above the noise
    file: str = "nut"  # one of CODECS


def profile(name: str) -> str:
    return f"model=profile:profile={{folder}}/{name}.json"


VIGNETTE = Work(f"`{PEER}`, yuv420p", PEER, frames=1)
WORK = [
    Work("yuv420p", FIXED, frames=10),
    Work("yuv420p, blind", BLIND, frames=10),
    Work("yuv420p, blind, from a Y4M file", BLIND, file="y4m"),
    Work("yuv420p, blind, from an H.264 file", BLIND, file="mp4"),
    # A second of footage is too short to learn these from, so the estimate starts with them.
    Work("yuv420p, blind, with a tint in force", f"{BLIND}=profile={{folder}}/tint.json",
         lens=profile("tint")),
    Work("yuv420p, blind, with a tone curve in force", f"{BLIND}=profile={{folder}}/tone.json",
         lens=profile("tone")),
    Work("yuv420p, a profile with a curve for each channel", f"devignette={profile('tint')}"),
    Work("yuv420p, a profile with a grid as well", f"devignette={profile('grid')}"),
    Work("yuv420p, a grey profile with a grid of 256 cells, for dust",
         f"devignette={profile('dust')}", frames=10),
    Work("yuv420p, a profile with a tone curve", f"devignette={profile('tone')}"),
    Work("yuv420p, with the creative vignette", f"{FIXED}:amount=-40"),
    Work("yuv420p, `transfer=srgb` (JPEG, MJPEG)", f"{FIXED}:transfer=srgb"),
    Work("yuv420p, `transfer=bt709`", f"{FIXED}:transfer=bt709"),
    Work("yuv420p, `highlights=soft`", f"{FIXED}:highlights=soft"),
    Work("nv12", FIXED, "nv12", frames=10),
    Work("yuyv422", FIXED, "yuyv422", frames=10),
    Work("yuv444p", FIXED, "yuv444p"),
    Work("gray", FIXED, "gray", frames=10),
    Work("bayer_rggb8", FIXED, MOSAIC, frames=10),
    Work("bayer_rggb8, a profile with a curve for each channel, and a black level",
         f"devignette={profile('tint')}:black_level=0.0625", MOSAIC, frames=10),
    Work("bayer_rggb8, blind", BLIND, MOSAIC, frames=10),
    Work("yuv420p10", FIXED, "yuv420p10le"),
    Work("yuv420p10, PQ", f"{FIXED}:transfer=pq", "yuv420p10le", frames=2),
    Work("yuv420p10, HLG", f"{FIXED}:transfer=hlg", "yuv420p10le", frames=2),
    Work("yuv420p10, S-Log3", f"{FIXED}:transfer=slog3", "yuv420p10le", frames=2),
    Work("yuv444p12", FIXED, "yuv444p12le"),
    Work("rgb24", FIXED, "rgb24"),
    Work("bgra", FIXED, "bgra"),
    Work("rgb48", FIXED, "rgb48le", frames=2),
]


@dataclass(frozen=True)
class Cost:
    cpu: float  # seconds, on all threads
    wall: float
    memory: float  # peak, in MB
    faults: int


@dataclass(frozen=True)
class Footage:
    path: Path
    frames: int


@dataclass(frozen=True)
class Build:
    """Which code ffmpeg loads."""
    preload: str = ""
    folder: Path | None = None  # of another version

    def environment(self) -> Mapping[str, str]:
        changes = {"LD_PRELOAD": self.preload}
        if self.folder:
            changes["LD_LIBRARY_PATH"] = f"{self.folder / 'filter'}:{self.folder / 'core'}"
        return os.environ | changes


THIS_BUILD = Build()


def targets() -> dict[str, Build]:
    """The instruction sets to time, by the heading of their columns."""
    # The loader would only warn, and AVX-512 would be timed twice.
    if not AVX2_SHIM.exists():
        sys.exit(f"{AVX2_SHIM} is missing; configure with -Dbench=enabled, build, and run this "
                 "inside `meson devenv -C build`")
    processor = Path("/proc/cpuinfo")
    if processor.exists() and "avx512bw" in processor.read_text():
        return {"AVX-512: ": THIS_BUILD, "AVX2: ": Build(str(AVX2_SHIM))}
    return {"": THIS_BUILD}


def ffmpeg(*arguments: str, build: Build = THIS_BUILD) -> Cost:
    command = ["ffmpeg", "-nostdin", "-v", "error", *arguments]
    start = time.monotonic()
    _, status, usage = os.wait4(os.posix_spawnp("ffmpeg", command, build.environment()), 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}\nRun this inside `meson devenv -C build`.")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - start,
                usage.ru_maxrss * 1024 / 1e6, usage.ru_minflt)


def make_footage(path: Path, clip: str, size: str, frames: int, pixels: str = "yuv420p",
                 lens: str = LENS) -> Footage:
    if pixels == MOSAIC:
        # FFmpeg converts nothing to a mosaic. Grey is that of a scene without colour.
        grey = make_footage(path.with_suffix(".yuv"), clip, size, frames, "gray",
                            f"{lens}:transfer=linear")
        ffmpeg("-y", "-f", "rawvideo", "-pixel_format", MOSAIC, "-video_size",
               size.replace(":", "x"), "-i", str(grey.path), "-c", "copy", str(path))
        return Footage(path, frames)
    ffmpeg("-y", "-stream_loop", "-1", "-i", clip, "-an", "-frames:v", str(frames), "-vf",
           f"scale={size},setsar=1,format={pixels},devignette={lens}:direction=add",
           "-c:v", CODECS[path.suffix[1:]], str(path))
    return Footage(path, frames)


def replay(footage: Footage, frames: int, graph: str, build: Build = THIS_BUILD,
           threads: int = 1) -> Cost:
    in_memory = footage.path.suffix == ".nut"
    return ffmpeg("-filter_threads", str(threads), "-threads", "1",
                  "-stream_loop", "0" if in_memory else "-1", "-i", str(footage.path), "-vf",
                  f"loop={-1 if in_memory else 0}:{footage.frames},settb=1/{RATE},setpts=N,{graph}",
                  "-frames:v", str(frames), "-r", str(RATE), "-f", "null", "-", build=build)


def report_speed(folder: Path, works: list[Work], options: argparse.Namespace) -> None:
    builds = targets()
    for name, contents in PROFILES.items():
        (folder / f"{name}.json").write_text(json.dumps(contents))
    # 30 frames are 60 MB or more, so they come from memory and not from a cache.
    kinds = {(work.pixels, work.lens, work.file) for work in works}
    footage = {(pixels, lens, file): make_footage(folder / f"{number}.{file}", options.clip,
                                                  "1920:1080", 30, pixels,
                                                  lens.format(folder=folder))
               for number, (pixels, lens, file) in enumerate(kinds)}

    def run(work: Work, graph: str, build: Build = THIS_BUILD) -> tuple[Footage, int, str, Build]:
        return (footage[work.pixels, work.lens, work.file], work.frames * options.frames,
                graph.format(folder=folder), build if graph != PEER else THIS_BUILD)

    def other(build: Build) -> Build:
        return Build(build.preload, options.against)

    # The filters take turns and the best run counts, since other work can only slow one down.
    best = {each: math.inf for work in works for build in builds.values()
            for each in (run(work, "null"), run(work, MEMCPY), run(work, work.graph, build),
                         run(work, work.graph, other(build)))}
    for _ in range(options.repeats):
        for each in best:
            best[each] = min(best[each], replay(*each).cpu)

    def milliseconds(work: Work, graph: str, build: Build = THIS_BUILD) -> float:
        seconds = best[run(work, graph, build)] - best[run(work, "null")]
        return 1000 * seconds / (work.frames * options.frames)

    def cells(work: Work, build: Build) -> str:
        own = milliseconds(work, work.graph, build)
        if own <= 0:
            return "lost in noise |" + " |" * len(peers)
        text = f"{own:.2f} | {milliseconds(VIGNETTE, PEER) / own:.1f} |"
        if options.against:
            text += f" {milliseconds(work, work.graph, other(build)) / own:.2f} |"
        return text

    peers = ["`vignette`", *([options.against] if options.against else [])]
    headings = "".join(f" Times as fast as {peer} |" for peer in peers)
    print(f"1080p at {RATE} frames a second, CPU time, best of {options.repeats} runs\n")
    print("| Work | `memcpy`: ms a frame |", *(f"{name}ms a frame |{headings}" for name in builds))
    print("|---|---|" + "---|" * (1 + len(peers)) * len(builds))
    for work in works:
        print(f"| {work.name} | {milliseconds(work, MEMCPY):.2f} |",
              *(cells(work, build) for build in builds.values()))


def report_memory(folder: Path, clip: str) -> None:
    frames = 2 * RATE
    sdr = make_footage(folder / "4k.nut", clip, "3840:2160", 4)
    null = replay(sdr, frames, "null").memory
    print("\n4K yuv420p: peak MB over `null`, with the output frame of 12 MB that FFmpeg allocates")
    for graph in (FIXED, BLIND, f"devignette={profile('grid')}:amount=-40"):
        memory = replay(sdr, frames, graph.format(folder=folder)).memory
        print(f"  {graph.replace('{folder}/', '')}: {memory - null:.0f}")


def report_threads(folder: Path, clip: str, repeats: int) -> None:
    """Each slice is the same work, so what two processes gain is all that the machine offers."""
    frames = 4 * RATE
    print("\n4K, by the clock: times as fast as one thread")
    for pixels, graph in (("rgb48le", FIXED), ("yuv420p10le", f"{FIXED}:transfer=pq")):
        footage = make_footage(folder / "4k.nut", clip, "3840:2160", 4, pixels)

        def wall(graph: str, threads: int, processes: int) -> float:
            with ThreadPoolExecutor(processes) as pool:
                runs = [pool.submit(replay, footage, frames, graph, threads=threads)
                        for _ in range(processes)]
            return max(run.result().wall for run in runs)

        ways = ((1, 1), (2, 1), (1, 2))
        turns = [{(each, way): wall(each, *way) for way in ways for each in (graph, "null")}
                 for _ in range(repeats)]
        one, threads, processes = (
            min(turn[graph, way] for turn in turns) - min(turn["null", way] for turn in turns)
            for way in ways)
        print(f"  {pixels}, {1000 * one / frames:.1f} ms a frame: two threads {one / threads:.2f}, "
              f"two processes {2 * one / processes:.2f}")


def report_faults(folder: Path, clip: str) -> None:
    print("\nPage faults in 600 frames of 1080p, read from a file")
    for name in ("faults.y4m", "faults.mp4"):
        footage = make_footage(folder / name, clip, "1920:1080", 30)
        for graph in ("hflip", FIXED, BLIND):
            cost = ffmpeg("-stream_loop", "19", "-i", str(footage.path), "-vf", graph,
                          "-f", "null", "-")
            print(f"  {footage.path.suffix[1:]}, {graph}: {cost.faults}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clip", default=CLIP, help="hand-held footage")
    parser.add_argument("--frames", type=int, default=100, help="frames in the shortest runs")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each filter")
    parser.add_argument("--only", metavar="REGEX", default="",
                        help="time the rows whose names match, and measure nothing else")
    parser.add_argument("--against", metavar="FOLDER", type=Path,
                        help="compare with the filter in another version's build folder")
    options = parser.parse_args()
    if options.frames < 1 or options.repeats < 1:
        parser.error("--frames and --repeats must be at least 1")
    if options.against and not any(options.against.glob("filter/libavfilter.so.*")):
        parser.error(f"{options.against} is not a build folder with the FFmpeg filter in it")

    works = [VIGNETTE, *(work for work in WORK if re.search(options.only, work.name))]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        report_speed(folder, works, options)
        if not options.only:
            report_memory(folder, options.clip)
            report_threads(folder, options.clip, options.repeats)
            report_faults(folder, options.clip)


if __name__ == "__main__":
    main()
