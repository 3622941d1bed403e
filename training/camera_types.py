"""Simulated cameras. A type's lens, sensor and coding go together, as they do in real ones."""

import io
from typing import NamedTuple

import numpy as np
from PIL import Image

import lenses
import scenes
from lenses import Array

GRAIN = np.random.default_rng(0).standard_normal(1 << 19, np.float32)
SQUARED_RADII = np.linspace(0, 1.5, 1024)
LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)


class CameraType(NamedTuple):
    """Each number is the share of such cameras that have the property."""

    families: tuple[str, ...]  # Of lenses.random_loss.
    monochrome: float
    linear: float  # The sensor's light is the photograph's codes, so the contrast is low.
    tinted: float
    compressed: float
    fisheye: bool = False


ORDINARY = CameraType(
    ("lensfun",) * 4 + ("natural", "cosine", "hood", "hood"), 0.04, 0.08, 0.3, 0.1
)
SMALL = CameraType(("small", "small", "natural", "lensfun"), 0.03, 0.1, 0.9, 0.35)
MACHINE_VISION = CameraType(("lensfun", "natural", "small", "hood"), 0.8, 0.6, 0.3, 0)
FISHEYE = CameraType(("cosine", "small", "hood", "lensfun"), 0.5, 0.3, 0.3, 0.1, fisheye=True)
AERIAL = CameraType(("natural", "lensfun", "small"), 0.6, 0.6, 0.3, 0.05)
ON_THE_GROUND = 11 * [ORDINARY] + 5 * [SMALL] + 2 * [MACHINE_VISION] + 2 * [FISHEYE]


def random_losses(rng: np.random.Generator, kind: CameraType, monochrome: bool) -> Array:
    """The stops that luminance loses at each of SQUARED_RADII, then red and blue beyond green."""
    losses = np.zeros((3, len(SQUARED_RADII)))
    losses[0] = lenses.random_loss(rng, np.minimum(SQUARED_RADII, 1.1), rng.choice(kind.families))
    if not monochrome and rng.random() < kind.tinted:
        red = rng.choice([-1, 1]) * (
            rng.uniform(0.05, 0.5) if rng.random() < 0.4 else rng.uniform(0.4, 2.3)
        )
        curve = lenses.random_tint(rng, SQUARED_RADII)
        losses[1] = red * curve
        losses[2] = (
            red * rng.normal(0.1, 0.4) * (curve + lenses.random_tint(rng, SQUARED_RADII)) / 2
        )
        if rng.random() < 0.15:
            losses[1:] = losses[:0:-1]
    return losses


def transmission(rng: np.random.Generator, losses: Array) -> Array:
    """For R, G and B. The white is balanced for the middle, the whole frame, or between them."""
    tints = np.stack([losses[1], 0 * losses[0], losses[2]])
    tints -= rng.uniform(0, 1.3) * tints[:, len(SQUARED_RADII) // 5, None]
    return np.exp2(LUMINANCE @ tints - tints - losses[0]).astype(np.float32)


def compress(rng: np.random.Generator, code: Array) -> Array:
    file = io.BytesIO()
    bands = [Image.fromarray(band) for band in (code.clip(0, 255) + 0.5).astype(np.uint8)]
    Image.merge("RGB", bands).save(file, "JPEG", quality=int(rng.integers(60, 97)))
    return scenes.planes(Image.open(file)).astype(np.float32)


def develop(rng: np.random.Generator, kind: CameraType, light: Array, gamma: float) -> Array:
    """Noise, clipping and coding, to 16-bit BT.1886."""
    code = np.minimum(light + 1e-9, 1) ** np.float32(1 / gamma) * 255
    if rng.random() < 0.6:
        first = rng.integers(len(GRAIN) // 2)
        grain = GRAIN[first:][: code[0].size].reshape(code.shape[1:])
        code += grain * np.float32(2 ** rng.uniform(-2.5, 1))
    if rng.random() < kind.compressed:
        code = compress(rng, code)
    elif rng.random() < 0.3:
        code = np.rint(code)
    if rng.random() < 0.12:
        paint = np.array(scenes.random_colour(rng) if rng.random() < 0.3 else [255], np.float32)
        code += (paint[:, None, None] - code) * scenes.overlay(rng, (code.shape[2], code.shape[1]))
    signal = np.maximum(code, 0.01, out=code) / 255
    if gamma != scenes.GAMMA:
        signal **= np.float32(gamma / scenes.GAMMA)
    return np.minimum(signal * 65535 + 0.5, 65535).astype(np.uint16)
