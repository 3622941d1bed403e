"""The evidence of a stream, measured once, and its way through the fusion. See replay.cc."""

import ctypes
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from constants import FUSED

sys.path.append(str(Path(__file__).resolve().parents[1] / "bench"))
import trials  # noqa: E402
from score import Array, Planes  # noqa: E402

TUNING = FUSED / "learnt/tuning.h"
FIELD = re.compile(r"float (\w+) = ([\d.e-]+);( +///< 0 to 1)?")


def read_tuning() -> tuple[list[str], Array, Array]:
    """The fields' names and values, in the order of struct Tuning, and which are under 1."""
    text = TUNING.read_text("utf-8")
    structs = dict(re.findall(r"struct (\w+) \{(.*?)\};", text, re.DOTALL))
    fields = [
        (f"{member}.{name}", float(value), bool(bounded))
        for kind, member in re.findall(r"(\w+) (\w+);", structs.get("Tuning", ""))
        for name, value, bounded in FIELD.findall(structs[kind])
    ]
    if not fields or len(fields) != len(re.findall(r"^ +float ", text, re.MULTILINE)):
        sys.exit(f"{TUNING}: write each field on one line, as `float name = number;`")
    names, values, shares = zip(*fields)
    return list(names), np.array(values), np.array(shares)


def write_tuning(values: Array) -> None:
    """The structs stand in the order of their members in struct Tuning."""
    each = iter(values)
    text = FIELD.sub(
        lambda old: f"float {old[1]} = {next(each):g};{old[3] or ''}", TUNING.read_text("utf-8")
    )
    TUNING.write_text(text, "utf-8")


class Recorder:
    def __init__(self, library: Path) -> None:
        self._library = ctypes.CDLL(str(library.resolve()))

    def record(self, frames: Iterable[Planes]) -> Array:
        planes = [plane for frame in frames for plane in frame]
        pixels = np.concatenate([plane.ravel() for plane in planes])
        records = np.zeros((len(planes) // 3, self._library.record_size()), np.uint8)
        size, interval = planes[0].shape[::-1], ctypes.c_double(1 / trials.RATE)
        self._library.record(pixels.ctypes, len(records), *size, interval, records.ctypes)
        return records

    def replay(
        self, records: Array, tuning: Array, caution: float, tint: bool, trace: Array | None = None
    ) -> Array:
        """The gains, as trials.judge takes them."""
        if records.shape[1] != self._library.record_size():
            sys.exit("the evidence was recorded by another build; empty the cache")
        gains = np.empty((len(records), 1 + tint, trials.SIDE, trials.SIDE), np.float32)
        numbers, pointer = tuning.astype(np.float32), None if trace is None else trace.ctypes
        if numbers.nbytes != self._library.tuning_size():
            sys.exit(f"the probe has other fields than {TUNING}; build it again")
        self._library.replay(
            records.ctypes, len(records), numbers.ctypes, ctypes.c_double(caution),
            trials.SIDE, tint, gains.ctypes, pointer,
        )  # fmt: skip
        return gains
