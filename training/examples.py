"""Shoots scenes through known lenses, and turns the pictures into the estimator's clues."""

import ctypes
from pathlib import Path

import numpy as np

import lenses
import scenes
from lenses import Array

# As in core/estimate/fused/single_frame/clues.h.
CELLS, TRAITS, KINDS = 400, 20, 10
COLUMNS = TRAITS + 5 * KINDS


def random_loss(rng: np.random.Generator, r2: Array) -> Array:
    """Stops lost at each squared radius: none, cos⁴, or a lens from Lensfun, somewhat rescaled."""
    kind = rng.random()
    if kind < 0.25:
        return np.zeros_like(r2)
    if kind < 0.47:
        return 2 * np.log2(1 + r2 * np.float32(rng.uniform(0.1, 1.75) ** 2))
    known = lenses.polynomials()
    corners = -np.log2(1 + known.sum(1).clip(-0.98))
    corner = rng.uniform(0.45, 1.6) ** 2
    # The form goes with the strength, so take it from a lens of about this strength.
    pick = np.argmin(np.abs(corners - corner) + 0.3 * rng.random(len(known)))
    if kind < 0.5:  # A camera that over-corrects.
        corner = rng.uniform(-0.7, 0)
    return lenses.polynomial_loss(known[pick].astype(np.float32), r2) * np.float32(
        corner / corners[pick]
    )


def develop(rng: np.random.Generator, light: Array, gamma: float) -> Array:
    """Exposure, noise and clipping, to 16-bit BT.1886."""
    if rng.random() < 0.3:
        light = light * np.float32(2 ** (rng.uniform(-1.5, 0.7) + rng.normal(0, 0.15, 3)))
    code = np.minimum(light, 1) ** np.float32(1 / gamma) * 255
    if rng.random() < 0.7:
        noise = rng.standard_normal(code.shape[:2], np.float32) * np.float32(
            2 ** rng.uniform(-2, 1)
        )
        code += noise[..., None]
    if rng.random() < 0.3:
        code = np.rint(code)
    if rng.random() < 0.15:
        paint = np.array(scenes.random_colour(rng) if rng.random() < 0.3 else 255, np.float32)
        code += (paint - code) * scenes.overlay(rng, (code.shape[1], code.shape[0]))
    signal = np.clip(code / 255, 0, 1) ** np.float32(gamma / scenes.GAMMA)
    return np.ascontiguousarray(signal * 65535 + 0.5, np.uint16)


def make_examples(probe: Path, photos: list[Path], count: int, seed: int) -> tuple[Array, Array]:
    """Returns clues as [example, column, cell], and the true shapes. Photos take turns."""
    gather = ctypes.CDLL(str(probe)).gather_clues
    gather.restype = ctypes.c_float
    rng = np.random.default_rng(seed)
    pictures = [scenes.load_photo(path) for path in photos]
    clues, shapes = np.empty((count, COLUMNS, CELLS), np.float16), np.empty((count, 3), np.float32)
    columns = np.empty((COLUMNS, CELLS), np.float32)

    for index in range(count):
        size = scenes.random_size(rng)
        # Tone curves differ, and some pictures are coded in a flatter one than they claim.
        gamma = 1 if rng.random() < 0.27 else scenes.GAMMA
        contrast = gamma * (rng.uniform(0.7, 1.2) if rng.random() < 0.3 else 1)
        scene = scenes.random_scene(rng, pictures[index % len(pictures)], size, contrast)

        x, y = scenes.coordinates(size)
        shift = rng.normal(0, 0.05, 2).astype(np.float32) * (rng.random() < 0.05)
        r2 = (x - 2 * shift[0] * x.max()) ** 2 + (y - 2 * shift[1] * y.max()) ** 2
        circle = np.float32(rng.uniform(0.6, 0.9) if rng.random() < 0.03 else 1)
        grid = np.linspace(0, 1.5, 256, dtype=np.float32)
        curve = random_loss(rng, np.minimum(grid / circle**2, 1.1))
        light = np.exp2(-np.interp(r2, grid, curve)).astype(np.float32)
        if circle < 1:
            light *= np.clip((circle**2 - r2) * 30, 0, 1)

        picture = develop(rng, scene * light[..., None], gamma)
        radius = gather(
            picture.ctypes, int(size[0]), int(size[1]),
            *(ctypes.c_double(0.5 + offset) for offset in shift), columns.ctypes,
        )  # fmt: skip
        clues[index] = np.clip(columns, -6e4, 6e4)
        shapes[index] = lenses.shape_of(np.interp(lenses.R2 * radius**2, grid, curve))
    return clues, shapes
