#!/usr/bin/python3
"""Times the loading of long shots files in `ffmpeg`, and a frame with each, beside a profile.

    meson devenv -C build ../bench/shots_speed.py

The frames are small, so that finding a frame's shot is as large a share of its cost as it can be.
They lie in the middle of the file, and cut to another lens every two seconds.
"""

import json
import tempfile
from pathlib import Path

from ffmpeg_speed import GREY, curve, ffmpeg

FRAMES = 20_000
RATE = 25
SHOT_SECONDS = 2
REPEATS = 5

# Shots and lenses. The first has only those that are played, and the last is near the size limit.
FILES = [(FRAMES // RATE // SHOT_SECONDS, 4), (10_000, 4), (10_000, 1_000), (10_000, 5_000)]


def write_shots(path: Path, shots: int, lenses: int) -> None:
    curves = [[round(value, 8) for value in curve(0.3 + lens % 4 / 10)] for lens in range(lenses)]
    path.write_text(json.dumps({
        "format": "devignette-shots", "version": 1, "aspect": 16 / 9, "frame_duration": 1 / RATE,
        "end": shots * SHOT_SECONDS,
        "shots": [{"start": shot * SHOT_SECONDS, "lens": shot % lenses + 1}
                  for shot in range(shots)],
        "lenses": [{**{key: GREY[key] for key in ("confidence", "center_x", "center_y", "squeeze",
                                                  "reach")}, "curve": values} for values in curves],
    }))


def seconds(graph: str, frames: int) -> float:
    return min(ffmpeg("-f", "lavfi", "-i", f"color=gray:s=160x90:r={RATE}", "-vf", graph,
                      "-frames:v", str(frames), "-f", "null", "-").cpu for _ in range(REPEATS))


def main() -> None:
    start, run = seconds("null", 1), seconds("null", FRAMES)

    def measure(options: str) -> tuple[float, float]:
        load = seconds(f"devignette={options}", 1) - start
        return load, (seconds(f"devignette={options}", FRAMES) - run - load) / FRAMES

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file.json")
        path.write_text(json.dumps(GREY))
        _, peer = measure(f"model=profile:profile={path}")
        print("| Shots | Lenses | MB | Seconds to start | A frame's time over a profile's |")
        print("|---|---|---|---|---|")
        for shots, lenses in FILES:
            write_shots(path, shots, lenses)
            offset = (shots * SHOT_SECONDS - FRAMES // RATE) // 2
            load, frame = measure(f"shots={path}:time_offset={offset}")
            print(f"| {shots:,} | {lenses:,} | {path.stat().st_size / 1e6:.1f} | {load:.2f} | "
                  f"{frame / peer:.2f} |")


if __name__ == "__main__":
    main()
