#!/usr/bin/python3
"""Scores the blind estimate on long real videos and real cameras. See docs/accuracy.md.

    score_streams.py --data DIR moving fixed edited switch cameras
    score_streams.py --data DIR --videos DIR/held-out moving
    score_streams.py --data DIR --run 'devignette apply {in} {out} --passes 2' edited

DIR is made by bench/data/fetch.py. Needs ffmpeg, python3-numpy and python3-pil.
"""

import argparse
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

import score
from score import Array, Case, Planes

RATE = 15  # Frames a second.
READINGS = 3  # Of the gain, each second.
WARM_UP = 5 * READINGS
SHOT_SECONDS = 12  # In `switch`.
SIDE = 24  # Cells, over which the gain is averaged.


class Row(NamedTuple):
    """What one clip adds to one row of the report. All figures are in stops."""

    title: str
    clip: str
    error: float
    loss: float  # The error of doing nothing.
    lift: float = np.nan
    pump: float = np.nan


def in_cells(plane: Array) -> Array:
    picture = Image.fromarray(plane.astype(np.float32))
    return np.asarray(picture.resize((SIDE, SIDE), Image.Resampling.BOX))


def rms(maps: Array) -> float:
    return float(np.mean(np.sqrt(np.nanmean(np.square(maps), axis=(-2, -1)))))


def frames_of(video: Path, *options: object) -> list[Planes]:
    with tempfile.NamedTemporaryFile(suffix=".y4m") as raw:
        score.ffmpeg("-i", video, *options, "-r", RATE, "-pix_fmt", "yuv420p", raw.name)
        return score.read_y4m(Path(raw.name))


def darkened(frames: Iterable[Planes], falloff: Array) -> Iterator[Planes]:
    """Codes from 226 up stand for light of up to four times white, as in score.shoot."""
    code = np.arange(256, dtype=np.float32)
    unclipped = (code - 16) * np.interp(code, (226, 235), (1, 4)) ** (1 / score.GAMMA)
    factor = falloff ** (1 / score.GAMMA)
    table = unclipped.astype(np.float32)
    for luma, *chroma in frames:
        u, v = ((plane - np.float32(128)) * factor[::2, ::2] + 128.5 for plane in chroma)
        y = (table[luma] * factor + 16.5).clip(max=235)
        yield y.astype(np.uint8), u.astype(np.uint8), v.astype(np.uint8)


def gain_maps(case: Case, frames: Iterable[Planes]) -> Array:
    """In stops, as [reading, row, column]. `view=gain` spans −3 to 3 stops."""
    with tempfile.TemporaryDirectory() as work:
        shown, seen = Path(work, "in.y4m"), Path(work, "out.y4m")
        score.write_y4m(shown, frames, RATE)
        score.run_filter(replace(case, run=f"{case.run} --view gain"), shown, seen)
        luma = np.array([in_cells(frame[0]) for frame in score.read_y4m(seen)[:: RATE // READINGS]])
    return (luma - 16) * 6 / 219 - 3


def own_falloff(gains: Array) -> Array:
    """A clip's own is unknown, so what the filter settles on without a lens is taken for it."""
    return np.median(gains[WARM_UP:], axis=0)


def judge(title: str, clip: str, gains: Array, own: Array | float, falloff: Array) -> Row:
    loss = -in_cells(np.log2(falloff))
    radii = in_cells(score.radius(*falloff.shape)) * np.isfinite(loss)
    corner = gains[:, radii > 0.85 * radii.max()].mean(axis=1)
    pump = np.max(np.maximum.accumulate(corner[READINGS:]) - corner[READINGS:])
    error = rms(gains[WARM_UP:] - own - loss)
    return Row(title, clip, error, rms(loss), corner[WARM_UP:].mean(), pump)


def score_video(case: Case) -> list[Row]:
    frames = frames_of(case.source)
    size = frames[0][0].shape
    plain = gain_maps(case, frames)
    own, clip = own_falloff(plain), case.source.stem
    rows = [judge(f"{case.set}/as-is", clip, plain, own, np.ones(size))]
    for lens in ("mild", "strong"):
        falloff = score.falloff(replace(case, lens=lens), *size)
        gains = gain_maps(case, darkened(frames, falloff))
        rows.append(judge(f"{case.set}/{lens}", clip, gains, own, falloff))
    return rows


def score_switch(videos: list[Path], case: Case) -> list[Row]:
    """Cuts from a camera with a strong lens to one without, and back."""
    shot = SHOT_SECONDS * RATE
    fit = "scale=480:270:force_original_aspect_ratio=increase,crop=480:270"
    partner = videos[(videos.index(case.source) + len(videos) // 2) % len(videos)]
    first = frames_of(case.source, "-vf", fit, "-frames:v", 2 * shot)
    second = frames_of(partner, "-vf", fit, "-frames:v", shot)
    falloff = score.falloff(replace(case, lens="strong"), 270, 480)
    loss, dark = -in_cells(np.log2(falloff)), list(darkened(first, falloff))
    gains = gain_maps(case, dark[:shot] + second + dark[shot:])
    _, away, back = np.split(gains, [SHOT_SECONDS * READINGS, 2 * SHOT_SECONDS * READINGS])
    misses = {
        "away": away - own_falloff(gain_maps(case, second)),
        "back": back - own_falloff(gain_maps(case, first)) - loss,
    }
    return [
        Row(f"switch/{name}", case.source.stem, rms(miss[READINGS:]), rms(loss))
        for name, miss in misses.items()
    ]


def score_camera(case: Case) -> list[Row]:
    falloff = np.asarray(Image.open(case.source.with_name("truth.png")), np.float32) / 65535
    falloff[falloff == 0] = np.nan
    if case.source.suffix == ".mp4":
        title, frames = "cameras/video", frames_of(case.source)
    else:
        picture = np.asarray(Image.open(case.source).convert("RGB"), np.float32) / 255
        noise = case.rng("noise").standard_normal((10, *falloff.shape), np.float32)
        title, frames = "cameras/stills", 9 * [score.to_yuv(picture, grain) for grain in noise]
    clip = f"{case.source.parent.name}/{case.source.stem}"
    return [judge(title, clip, gain_maps(case, frames), 0, falloff)]


def report(rows: list[Row], worst: int) -> None:
    error, loss, lift, pump = np.array([row[2:] for row in rows]).T
    figure = f"left {error.sum() / loss.sum():.3f}" if loss.any() else f"lift {lift.mean():.3f}"
    if np.isfinite(pump).all():
        figure += f"  pump {pump.mean():.3f}  worst pump {pump.max():.3f}"
    print(f"{rows[0].title:16} n={len(rows):<3} {figure}", flush=True)
    for row in sorted(rows, key=lambda row: row.error, reverse=True)[:worst]:
        print(f"    {row.clip:36} error {row.error:.3f}  lift {row.lift:.2f}  pump {row.pump:.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", nargs="+", choices="moving fixed edited switch cameras".split())
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--videos", type=Path, help="holds streams/ in place of DIR")
    parser.add_argument("--run", default="devignette apply {in} {out}")
    parser.add_argument("--worst", type=int, default=0, help="list so many clips for each row")
    args = parser.parse_args()

    def videos(*kinds: str) -> list[Path]:
        folder = (args.videos or args.data) / "streams"
        return sorted(video for kind in kinds for video in (folder / kind).glob("*.mp4"))

    shots = videos("moving", "fixed")
    cameras = sorted(path for path in args.data.glob("cameras/*/*") if path.stem != "truth")
    with ProcessPoolExecutor() as pool:
        for name in args.sets:
            sources = {"switch": shots, "cameras": cameras}.get(name, videos(name))
            if not sources:
                parser.error(f"there is nothing for `{name}`; run bench/data/fetch.py")
            cases = [Case(name, "", source, args.data, args.run) for source in sources]
            if name == "switch":
                results = pool.map(partial(score_switch, shots), cases)
            else:
                results = pool.map(score_camera if name == "cameras" else score_video, cases)
            rows = [row for result in results for row in result]
            for title in dict.fromkeys(row.title for row in rows):
                report([row for row in rows if row.title == title], args.worst)


if __name__ == "__main__":
    main()
