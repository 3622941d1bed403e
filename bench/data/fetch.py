#!/usr/bin/python3
"""Fetches the public data that the accuracy figures are measured on, and prepares it in FOLDER.

Needs git, ffmpeg, python3-numpy and python3-pil, and Debian's apt-get and dpkg-deb.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import cameras
import clips
import lensfun
import monovo
import photographs
import streams
from origins import Origins

STEPS = {
    "photos": [photographs.fetch],
    "lenses": [lensfun.fetch],
    "clips": [clips.fetch],
    "cameras": [cameras.fetch, monovo.fetch],
}
STREAM_SETS = ["streams", "more-streams", "held-out"]
SETS = [*STEPS, *STREAM_SETS]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("sets", metavar="SET", nargs="*", help=f"{', '.join(SETS)} (default: all)")
    parser.add_argument(
        "--clones", metavar="DIR", type=Path, help="keeps the downloads (default: FOLDER/clones)"
    )
    args = parser.parse_intermixed_args()
    sets = args.sets or SETS
    if unknown := [name for name in sets if name not in SETS]:
        parser.error(f"no set is named {unknown[0]}; choose from {', '.join(SETS)}")
    clones = args.clones or args.folder / "clones"

    args.folder.mkdir(parents=True, exist_ok=True)
    for name, steps in STEPS.items():
        if name in sets:
            print(name, flush=True)
            for step in steps:
                step(Origins(clones), args.folder)
    if stream_sets := [name for name in STREAM_SETS if name in sets]:
        streams.fetch(clones, args.folder, stream_sets)


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.SubprocessError, streams.StreamError) as error:
        sys.exit(f"fetch.py: {error}")
