#!/usr/bin/python3
"""Finds the principal components of the lenses in Lensfun, and writes them as a C++ header.

usage: training/lenses.py

Needs Debian's liblensfun-data-v1 and python3-numpy.
"""

from functools import cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import numpy.typing as npt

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


@cache
def components() -> Array:
    """Each row holds one component's coefficients of r², r⁴ and r⁶."""
    losses = np.array([polynomial_loss(k, R2) for k in polynomials()])
    fitted = losses @ np.linalg.pinv(POWERS).T @ POWERS.T
    size = np.maximum(np.sqrt((fitted**2).mean(1, keepdims=True)), FAINT)
    curves = np.linalg.svd(fitted / size, full_matrices=False)[2][:3] * np.sqrt(len(R2))
    curves *= np.sign(curves[:, -1:])
    return curves @ np.linalg.pinv(POWERS).T


def shape_of(loss: Array) -> Array:
    """The weights of the components, for stops lost at each of R2."""
    return components() @ POWERS.T @ loss / len(R2)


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


if __name__ == "__main__":
    write_header(
        "lens_components.h",
        f"Made by training/lenses.py from {len(polynomials())} curves that the Lensfun project's "
        "contributors measured\n(CC BY-SA 3.0). Each component's coefficients of r², r⁴ and r⁶.",
        {"kLensComponents": components()},
        "double",
        6,
    )
