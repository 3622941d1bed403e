#!/usr/bin/python3
"""The curves of lenses and of tints. As a program, writes their components as a C++ header.

usage: training/lenses.py

Needs Debian's liblensfun-data-v1 and python3-numpy.
"""

from functools import cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import numpy.typing as npt

from constants import cells

Array = npt.NDArray[Any]

LENSFUN = Path("/usr/share/lensfun")
LEARNT = Path(__file__).resolve().parent.parent / "core/estimate/fused/learnt"

# Squared radii that cover a 3:2 frame evenly, in order.
R2 = np.sort((((np.mgrid[:20, :30] + 0.5) ** 2).sum(0) / (20**2 + 30**2)).ravel())
POWERS = np.stack([R2, R2**2, R2**3], 1)

# RMS stops. Fainter lenses are mostly measurement noise, so weigh less in the analysis.
FAINT = 0.15


def polynomial_loss(k: Array, r2: Array) -> Array:
    """Stops lost under Lensfun's polynomial."""
    return -np.log2(np.maximum(1 + r2 * (k[0] + r2 * (k[1] + r2 * k[2])), 0.02))


@cache
def polynomials() -> Array:
    """k1, k2 and k3 of each distinct measurement that darkens steadily outward."""
    rows = [
        [float(entry.get(name, 0)) for name in ("k1", "k2", "k3")]
        for path in LENSFUN.glob("*/*.xml")
        for entry in ElementTree.parse(path).iter("vignetting")
    ]
    distinct = np.unique(rows, axis=0)
    light = 1 + distinct @ POWERS.T
    return distinct[(light.min(1) > 0.03) & (np.diff(light).max(1) < 1e-6)]


def levelling(r2: Array, width: float, power: float) -> Array:
    """From 0 toward 1, as the losses and the tints that the Raspberry Pi's tuning files measure."""
    return 1 - np.exp(-((r2 / width**2) ** (power / 2)))


def random_loss(rng: np.random.Generator, r2: Array, family: str) -> Array:
    """Stops lost at each squared radius."""
    corner = min(rng.lognormal(0.1, 0.75), 6.5) if rng.random() < 0.85 else rng.uniform(2, 6.5)
    if family == "natural":  # cos⁴ of the angle of view.
        return 2 * np.log2(1 + r2 * (2 ** (corner / 2) - 1))
    if family == "cosine":  # Of an angle that grows evenly, as in a fisheye.
        loss = -np.log2(np.cos(np.minimum(np.sqrt(r2) * rng.uniform(0.5, 1.25), 1.5)))
    elif family == "small":
        loss = levelling(r2, rng.uniform(0.6, 1.3), rng.uniform(1.8, 2.8))
    elif family == "hood":  # Level, and then steep.
        hood = np.log2(1 + (r2 / rng.uniform(0.68, 1) ** 2) ** rng.uniform(2.5, 8))
        return hood + (random_loss(rng, r2, "lensfun") / 2 if rng.random() < 0.4 else 0)
    else:
        known = polynomials()[rng.integers(len(polynomials()), size=100)]
        corners = -np.log2(1 + known.sum(1).clip(-0.98))
        # The form goes with the strength, so take it from a lens of about this strength.
        pick = np.argmin(np.abs(corners - corner) + 0.3 * rng.random(len(known)))
        loss = polynomial_loss(known[pick], r2)
    return loss * corner / np.interp(1, r2, loss)


def random_tint(rng: np.random.Generator, r2: Array) -> Array:
    """A tint's curve, of about one stop at the rim."""
    return levelling(
        r2, rng.uniform(0.42, 0.9 if rng.random() < 0.8 else 1.3), rng.uniform(1.9, 2.9)
    )


def principal(curves: Array, powers: Array) -> Array:
    """Each row holds the coefficients of one component of the curves' fits by `powers`."""
    fitted = curves @ np.linalg.pinv(powers).T @ powers.T
    size = np.maximum(np.sqrt((fitted**2).mean(1, keepdims=True)), FAINT)
    axes = np.linalg.svd(fitted / size, full_matrices=False)[2][:3] * np.sqrt(len(R2))
    return axes * np.sign(axes[:, -1:]) @ np.linalg.pinv(powers).T


@cache
def components() -> Array:
    """Each row holds one component's coefficients of r², r⁴ and r⁶."""
    return principal(np.array([polynomial_loss(k, R2) for k in polynomials()]), POWERS)


@cache
def tint_components() -> Array:
    """Each row holds one as a shape. A constant is only white balance, so means are left out."""
    rng = np.random.default_rng(0)
    curves = POWERS @ components().T
    return principal(np.array([random_tint(rng, R2) for _ in range(1000)]), curves - curves.mean(0))


def shapes_of(losses: Array) -> Array:
    """For the stops that luminance, red and blue lose at each of R2, a row each."""
    curves = components() @ POWERS.T
    tints = tint_components() @ (curves - curves.mean(1, keepdims=True))
    return np.vstack([curves @ losses[0], losses[1:] @ tints.T]) / len(R2)


def write_header(name: str, comment: str, arrays: dict[str, Array], kind: str, digits: int) -> None:
    lines = [f"// {line}" for line in comment.splitlines()]
    lines += ["#pragma once", "", "namespace dv::learnt {", "", "// clang-format off"]
    for identifier, array in arrays.items():
        words = [f"{value:.{digits}g}," for value in array.ravel()]
        lines.append(f"inline constexpr {kind} {identifier}[{array.size}] = {{")
        lines += ["    " + " ".join(words[i:][:9]) for i in range(0, len(words), 9)]
        lines.append("};")
    lines += ["// clang-format on", "", "}  // namespace dv::learnt", ""]
    LEARNT.mkdir(exist_ok=True)
    (LEARNT / name).write_text("\n".join(lines))


def means(r2: Array) -> Array:
    return components() @ np.array([np.mean(r2**power) for power in (1, 2, 3)])


if __name__ == "__main__":
    write_header(
        "lens_components.h",
        f"Made by training/lenses.py from {len(polynomials())} curves that the Lensfun project's "
        "contributors measured\n(CC BY-SA 3.0). Each component's coefficients of r², r⁴ and r⁶; "
        "each component of a tint, in terms\nof those; and their means over a frame and over the "
        "fitted part of an image circle.",
        {
            "kLensComponents": components(),
            "kTintComponents": tint_components(),
            "kFrameMeans": means(R2),
            "kCircleMeans": means(np.linspace(0, cells.kInsideRim**2, len(R2))),
        },
        "double",
        6,
    )
