#!/usr/bin/python3
"""Compares the command's peak memory on a long series of pictures with that on a short one.

    meson devenv -C build ../bench/series_memory.py

The pictures are the real clip over and over, as the pages of a TIFF and as numbered JPEGs. The
command runs with its defaults, so it estimates the lens and reads them twice.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from ffmpeg_speed import CLIP


def peak_megabytes(*arguments: str | Path) -> float:
    """The largest resident set of a run of the command."""
    command = ["devignette", *map(str, arguments)]
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ,
                                                file_actions=quiet), 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}\nRun this inside `meson devenv -C build`.")
    return usage.ru_maxrss / 1024


def measure(count: int, size: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        numbered, stack = folder / "f%04d.jpg", folder / "stack.tif"
        # The clip does not decode after a seek, so a copy of it is looped.
        for arguments in (["-i", CLIP, "-an", "-s", size, "-c:v", "ffv1", folder / "clip.mkv"],
                          ["-stream_loop", "-1", "-i", folder / "clip.mkv", "-frames:v", count,
                           "-q:v", "2", numbered]):
            subprocess.run(["ffmpeg", "-v", "error", *map(str, arguments)], check=True)
        peak_megabytes("apply", numbered, stack, "--model", "none")
        return {"apply, TIFF pages": peak_megabytes("apply", stack, folder / "out.tif"),
                "apply, numbered": peak_megabytes("apply", numbered, folder / "g%04d.jpg"),
                "analyze, TIFF pages": peak_megabytes("analyze", stack),
                "analyze, numbered": peak_megabytes("analyze", numbered)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--counts", type=int, nargs=2, default=(200, 2000), metavar="N")
    parser.add_argument("--size", default="320x180")
    options = parser.parse_args()
    short, long = (measure(count, options.size) for count in options.counts)
    print("| Peak MB | {} pictures | {} pictures | Ratio |\n|---|---|---|---|".format(
        *options.counts))
    for job, megabytes in short.items():
        print(f"| {job} | {megabytes:.1f} | {long[job]:.1f} | {long[job] / megabytes:.2f} |")


if __name__ == "__main__":
    main()
