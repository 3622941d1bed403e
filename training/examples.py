"""Shoots scenes through known lenses, and turns the pictures into the estimator's observations."""

import ctypes
import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

import lenses
import scenes
from constants import cells
from lenses import Array

COLUMNS = cells.kFeatures + 2 * cells.kKinds + 3 * cells.kDesigns
CROPS_OF_A_PHOTO = 3  # In a row, since decoding takes as long as the rest.
NO_LENS = 0.25  # The share of photographs that get none.
NO_LENS_IF_DRAWN = 0.8
GRAIN = np.random.default_rng(0).standard_normal(1 << 19, np.float32)
SQUARED_RADII = np.linspace(0, 1.5, 1024, dtype=np.float32)


class Example(NamedTuple):
    columns: Array  # [column, cell]
    rings: Array  # [knot, feature]
    shape: Array  # The truth.


def random_loss(rng: np.random.Generator, r2: Array) -> Array:
    """Stops lost at each squared radius: cos⁴, or a lens from Lensfun, somewhat rescaled."""
    kind = rng.random()
    if kind < 0.3:
        return 2 * np.log2(1 + r2 * np.float32(rng.uniform(0.1, 1.75) ** 2))
    known = lenses.polynomials()
    known = known[rng.integers(len(known), size=100)]
    corners = -np.log2(1 + known.sum(1).clip(-0.98))
    corner = rng.uniform(0.4, 1.65) ** 2
    # The form goes with the strength, so take it from a lens of about this strength.
    pick = np.argmin(np.abs(corners - corner) + 0.3 * rng.random(len(known)))
    if kind < 0.34:  # A camera that over-corrects.
        corner = rng.uniform(-0.7, 0)
    loss = lenses.polynomial_loss(known[pick].astype(np.float32), r2)
    return loss * np.float32(corner / corners[pick])


def compress(rng: np.random.Generator, code: Array) -> Array:
    file = io.BytesIO()
    bands = [Image.fromarray(band) for band in (code.clip(0, 255) + 0.5).astype(np.uint8)]
    Image.merge("RGB", bands).save(file, "JPEG", quality=int(rng.integers(60, 95)))
    return scenes.planes(Image.open(file)).astype(np.float32)


def develop(rng: np.random.Generator, light: Array, gamma: float) -> Array:
    """Exposure, noise and clipping, to 16-bit BT.1886."""
    if rng.random() < 0.35:
        exposure = 2 ** (rng.uniform(-1.5, 0.7) + rng.normal(0, 0.15, 3) * (rng.random() < 0.6))
        light = light * exposure.astype(np.float32)[:, None, None]
    code = np.minimum(light + 1e-9, 1) ** np.float32(1 / gamma) * 255
    if rng.random() < 0.6:
        first = rng.integers(len(GRAIN) // 2)
        grain = GRAIN[first:][: code[0].size].reshape(code.shape[1:])
        code += grain * np.float32(2 ** rng.uniform(-2.5, 1))
    if (coding := rng.random()) < 0.3:
        code = compress(rng, code) if coding < 0.08 else np.rint(code)
    if rng.random() < 0.12:
        paint = np.array(scenes.random_colour(rng) if rng.random() < 0.3 else [255], np.float32)
        code += (paint[:, None, None] - code) * scenes.overlay(rng, (code.shape[2], code.shape[1]))
    signal = np.maximum(code, 0.01, out=code) / 255
    if gamma != scenes.GAMMA:
        signal **= np.float32(gamma / scenes.GAMMA)
    return np.minimum(signal * 65535 + 0.5, 65535).astype(np.uint16)


class Probe:
    """The library's own measurements."""

    def __init__(self, library: Path) -> None:
        self._observe = ctypes.CDLL(str(library)).observe
        self._observe.restype = ctypes.c_float

    def observe(self, picture: Array, shift: Array) -> tuple[Array, Array, float]:
        """The columns, the ring features and the picture's radius."""
        columns = np.empty((COLUMNS, cells.kCells), np.float32)
        rings = np.empty((cells.kKnots, cells.kRingFeatures), np.float32)
        radius = self._observe(
            picture.ctypes, picture.shape[2], picture.shape[1],
            *(ctypes.c_double(0.5 + offset) for offset in shift), columns.ctypes, rings.ctypes,
        )  # fmt: skip
        return columns, rings, radius


def shoot(rng: np.random.Generator, probe: Probe, photo: Image.Image, drawn: bool) -> Example:
    size = scenes.random_size(rng)
    # Tone curves differ, and some pictures are coded in a flatter one than they claim.
    gamma = 1 if rng.random() < 0.2 else scenes.GAMMA
    contrast = gamma * (rng.uniform(0.6, 1.2) if rng.random() < 0.3 else 1)
    scene, drawn_here = scenes.random_scene(rng, photo, size, contrast)

    x, y = scenes.coordinates(size)
    shift = rng.normal(0, 0.05, 2).astype(np.float32) * (rng.random() < 0.05)
    # The estimator does not know of this one: real lenses sit a little off the middle.
    off = shift + rng.normal(0, 0.02, 2).astype(np.float32) * (rng.random() < 0.25)
    r2 = (x - 2 * off[0] * x.max()) ** 2 + (y - 2 * off[1] * y.max()) ** 2
    curve = np.zeros_like(SQUARED_RADII)
    if rng.random() > (NO_LENS_IF_DRAWN if drawn or drawn_here else NO_LENS):
        circle = np.float32(rng.uniform(0.6, 0.95) if rng.random() < 0.05 else 1)
        curve = random_loss(rng, np.minimum(SQUARED_RADII / circle**2, 1.1))
        light = np.exp2(-curve)
        if circle < 1:
            light *= np.clip((circle**2 - SQUARED_RADII) * np.float32(rng.uniform(8, 40)), 0, 1)
        scene *= light.take((r2 / SQUARED_RADII[1] + 0.5).astype(np.intp), mode="clip")

    columns, rings, radius = probe.observe(develop(rng, scene, gamma), shift)
    shape = lenses.shape_of(np.interp(lenses.R2 * radius**2, SQUARED_RADII, curve))
    return Example(columns, rings, shape)


def examples(probe: Probe, photos: list[Path], seed: int) -> Iterator[Example]:
    """Without end. Folders named synthetic_* hold screens, games and slides."""
    rng = np.random.default_rng(seed)
    while True:
        for index in rng.permutation(len(photos)):
            photo = Image.open(photos[index]).convert("RGB")
            for _ in range(CROPS_OF_A_PHOTO):
                yield shoot(rng, probe, photo, photos[index].parent.name.startswith("synthetic"))
