"""Shoots scenes through known lenses, and turns the pictures into the estimator's observations."""

import ctypes
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

import camera_types
import lenses
import scenes
from camera_types import SQUARED_RADII
from constants import cells
from lenses import Array

COLUMNS = cells.kFeatures + (cells.kChannels + 1) * cells.kKinds + 3 * cells.kDesigns + 1
CROPS_OF_A_PHOTO = 3  # In a row, since decoding takes as long as the rest.
NO_LENS = 0.25  # The share of photographs that get none.
NO_LENS_IF_DRAWN = 0.85


class Example(NamedTuple):
    columns: Array  # [column, cell]
    guess: Array  # [channel]
    shapes: Array  # [channel, component], of the lens that was added.
    own_share: Array  # As in Scene.


class Probe:
    """The library's own measurements."""

    def __init__(self, library: Path) -> None:
        self._observe = ctypes.CDLL(str(library)).observe

    def observe(self, picture: Array, shift: Array, circle: float) -> tuple[Array, Array]:
        """The columns and the first guess."""
        columns = np.empty((COLUMNS, cells.kCells), np.float32)
        guess = np.empty(cells.kChannels, np.float32)
        numbers = map(ctypes.c_double, (*(0.5 + shift), circle))
        height, width = picture.shape[1:]
        self._observe(picture.ctypes, width, height, *numbers, columns.ctypes, guess.ctypes)
        return columns, guess


def shoot(
    rng: np.random.Generator, probe: Probe, photo: Image.Image, source: str, paired: bool = False
) -> list[Example]:
    """One example; or if `paired`, one scene with a lens and without. `source` is the name of the
    photograph's set: synthetic_* were made by no camera, and aerial_* look down."""
    drawn, aerial = source.startswith("synthetic"), source.startswith("aerial")
    kind = camera_types.ON_THE_GROUND[rng.integers(len(camera_types.ON_THE_GROUND))]
    kind = camera_types.ORDINARY if drawn else camera_types.AERIAL if aerial else kind
    size = scenes.random_size(rng)
    # Tone curves differ, and some pictures are coded in a flatter one than they claim.
    gamma = 1 if rng.random() < kind.linear else scenes.GAMMA
    contrast = gamma * (rng.uniform(0.6, 1.3) if rng.random() < 0.3 else 1)
    scene = scenes.random_scene(rng, photo, size, contrast)
    light = scenes.barrel(rng, scene.light) if kind.fisheye else scene.light
    if monochrome := rng.random() < kind.monochrome:  # Perhaps behind a filter.
        light = np.tensordot(rng.dirichlet([0.5, 1, 0.5]).astype(np.float32), light, 1)[None]
    if rng.random() < 0.4:
        balance = rng.normal(0, 0.15, len(light)) * (rng.random() < 0.6)
        light = light * (2 ** (rng.uniform(-1.5, 1) + balance)).astype(np.float32)[:, None, None]

    x, y = scenes.coordinates(size)
    shift = rng.normal(0, 0.05, 2).astype(np.float32) * (rng.random() < 0.05)
    # The estimator does not know of this one: real lenses sit a little off the middle.
    off = shift + rng.normal(0, 0.02, 2).astype(np.float32) * (rng.random() < 0.3)
    r2 = (x - 2 * off[0] * x.max()) ** 2 + (y - 2 * off[1] * y.max()) ** 2
    circle = rng.uniform(0.6, 0.95) if kind.fisheye and rng.random() < 0.5 else 0
    index = (r2 / np.float32((circle or 1) ** 2 * SQUARED_RADII[1]) + 0.5).astype(np.intp)
    rim = np.clip((1 - SQUARED_RADII) * rng.uniform(5, 30), 0, 1) if circle else np.ones(1)
    # A mosaic of satellite pictures has no fall-off of its own.
    own_share = 0 if drawn or source == "aerial_mosaic" else scene.own_share

    def through(has_lens: bool) -> Example:
        losses = camera_types.random_losses(rng, kind, monochrome) * has_lens
        lens = camera_types.transmission(rng, losses) * rim.astype(np.float32)
        picture = camera_types.develop(rng, kind, light * lens.take(index, 1, mode="clip"), gamma)
        shapes = lenses.shapes_of(
            np.array([np.interp(lenses.R2, SQUARED_RADII, one) for one in losses])
        )
        return Example(*probe.observe(picture, shift, circle), shapes, np.array([own_share]))

    if paired:
        return [through(True), through(False)]
    return [through(rng.random() > (NO_LENS_IF_DRAWN if drawn or scene.drawn else NO_LENS))]


def pictures(rng: np.random.Generator, paths: list[Path]) -> Iterator[tuple[Image.Image, str]]:
    """Without end, each with the name of its set."""
    while True:
        for index in rng.permutation(len(paths)):
            photo = Image.open(paths[index]).convert("RGB")
            yield from CROPS_OF_A_PHOTO * [(photo, paths[index].parent.name)]
