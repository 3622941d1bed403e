"""Reads the constants and enumerations that the training shares with the C++ estimator."""

import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

FUSED = Path(__file__).resolve().parent.parent / "core/estimate/fused"


def read(*headers: str) -> SimpleNamespace:
    """Each `constexpr` number that is plain arithmetic, and each enumerator, by its name."""
    names: dict[str, Any] = {}
    for header in headers:
        text = re.sub(r"//.*", "", (FUSED / header).read_text("utf-8"))
        for body in re.findall(r"enum \w+ \{(.*?)\}", text, re.DOTALL):
            names |= {name: index for index, name in enumerate(re.findall(r"\w+", body))}
        for kind, name, value in re.findall(
            r"constexpr (int|float|double) (\w+)\S* = (.*?);", text
        ):
            value = re.sub(r"(\d)F", r"\1", value).replace("{", "[").replace("}", "]")
            names[name] = eval(value.replace("/", "//") if kind == "int" else value, {}, names)
    return SimpleNamespace(**names)


cells = read(
    "lens/amount_curve.h",
    "lens/lens_shape.h",
    "single_frame/cell_grid.h",
    "single_frame/cell_observations.h",
)
net = read("single_frame/network_constants.h")
