"""Reduces and stores maps of linear light."""

from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
from PIL import Image

Array = npt.NDArray[Any]

WIDTH = 640
GAMMA = 2.4


def reduced_size(width: int, height: int) -> tuple[int, int]:
    return WIDTH, 2 * round(height * WIDTH / width / 2)


def reduce(light: Array) -> Array:
    picture = Image.fromarray(light.astype(np.float32))
    return np.asarray(picture.resize(reduced_size(*picture.size), Image.Resampling.BOX))


def encode(light: Array) -> Array:
    """8-bit codes for light from 0 to 1."""
    return np.rint(255 * np.clip(light, 0, 1) ** (1 / GAMMA)).astype(np.uint8)


def save_truth(falloff: Array, camera: Path) -> None:
    """16 bits, with the brightest point at full scale. 0 stands for unknown."""
    codes = np.rint(falloff / falloff.max() * 65535).astype(np.uint16)
    Image.fromarray(codes).save(camera / "truth.png")
