#!/usr/bin/python3
"""Measures `devignette deblur` beside its own run with the mean PSF, on the tests' simulated lens.

    meson devenv -C build ../bench/deblur.py [PHOTOGRAPH...]

With photographs it scores them. Without, it times a 1080p picture, whose content does not matter.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from ffmpeg_speed import CLIP

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
simulation: Any = __import__("optics.lens").lens

RUNS = {"varying": (), "mean": ("--mean-psf",)}


def calibrate(lens: Any) -> None:
    simulation.save("grid.png", lens.shoot_grid())
    subprocess.run("devignette calibrate points grid.png -o lens.json".split(), check=True)


def deblur(flags: tuple[str, ...]) -> tuple[float, float, float]:
    """Seconds on the wall clock and on all threads, and the most megabytes in memory."""
    command = [*"devignette deblur in.png out.png -y --profile lens.json".split(), *flags]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, command[0], command), 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def score(photographs: list[Path]) -> None:
    lens = simulation.Lens()
    calibrate(lens)
    print(f"{'dB':24}{'blurred':>9}", *(f"{name:>8}" for name in RUNS))
    rows = []
    for path, (blurred, sharp) in zip(photographs, lens.shoot(photographs)):
        row = [simulation.psnr(simulation.load(simulation.save("in.png", blurred)), sharp)]
        for flags in RUNS.values():
            deblur(flags)
            row.append(simulation.psnr(simulation.load("out.png"), sharp))
        rows.append(row)
        print(f"{path.name:24}", *(f"{value:8.2f}" for value in row))
    print(f"{'Mean':24}", *(f"{value:8.2f}" for value in np.mean(rows, axis=0)))


def measure_speed() -> None:
    calibrate(simulation.Lens(blur=24, size=(1920, 1080)))
    subprocess.run(["ffmpeg", "-v", "error", "-i", CLIP, "-s", "1920x1080", "-frames:v", "1",
                    "in.png"], check=True)
    for name, flags in RUNS.items():
        print("{:8} {:5.1f} s, {:5.1f} s of CPU, {:4.0f} MB".format(name, *deblur(flags)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photographs", nargs="*", type=lambda name: Path(name).resolve())
    photographs = parser.parse_args().photographs
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if photographs:
            score(photographs)
        else:
            measure_speed()


if __name__ == "__main__":
    main()
