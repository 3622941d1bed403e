#!/usr/bin/python3
"""Tabulates the error of the blind estimate against the confidence that it states.

usage: bench/confidence.py DATA_DIR

Uses every third photograph of score.py's `fixed` and `moving` sets, and the devignette command
on PATH.
"""

import json
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import score

EDGES = (0, 0.2, 0.4, 0.6, 0.8, 0.95, 1)


def measure(name: str, lens: str, source: Path, data: Path) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as work:
        profile = Path(work) / "lens.json"
        run = f"devignette apply {{in}} {{out}} --save-profile {profile}"
        error = score.score(score.Case(name, lens, source, data, run))["error"]
        return json.loads(profile.read_text())["confidence"], error


def main(data: Path) -> None:
    cases = [
        (name, lens, source, data)
        for name in ("fixed", "moving")
        for source in score.sources(name, data)[::3]
        for lens in ("clean", "mild", "strong")
    ]
    with ProcessPoolExecutor() as pool:
        confidence, error = np.array(list(pool.map(measure, *zip(*cases)))).T
    print("| Confidence | Clips | Mean error | 90th percentile |\n|---|---|---|---|")
    band = np.digitize(confidence, EDGES[1:-1])
    for index in np.unique(band):
        errors = error[band == index]
        print(
            f"| {EDGES[index]} to {EDGES[index + 1]} | {len(errors)} | {errors.mean():.3f} "
            f"| {np.quantile(errors, 0.9):.3f} |"
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
