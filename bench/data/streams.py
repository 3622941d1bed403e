#!/usr/bin/python3
"""Makes the long real videos that streams.tsv lists.

usage: bench/data/streams.py CLONES FOLDER [SET...]

CLONES keeps the repositories. The set `streams` goes to FOLDER/streams/KIND/NAME.mp4, any other to
FOLDER/SET/streams/KIND/NAME.mp4. With no SET, all are made. A video that exists is left alone.

A row's `path` is a video, or a printf pattern of pictures. `frames` gives their numbers, as
FIRST-LAST, and `rate` how many are shown a second: an assumption, as pictures do not record it.
`crop` is WIDTH:HEIGHT:X:Y in the source's pixels. A cell that does not apply holds "-".
`kind` and `content` are model-labelled.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from subprocess import CalledProcessError

from sources import Clone, read_list

LIST = Path(__file__).with_name("streams.tsv")
LONG_SIDE = 480  # Pixels.
RATE = 15  # Frames a second.
LONGEST = 75  # Seconds.
EMPTY = "-"


class StreamError(Exception):
    """A video that cannot be made. The message names its row, or the unknown set."""


def _unpack(clone: Clone, row: dict[str, str], scratch: Path) -> list[str]:
    """Writes the row's source into `scratch`, and returns the ffmpeg arguments that read it."""
    suffix = Path(row["path"]).suffix
    if row["frames"] == EMPTY:
        (scratch / f"source{suffix}").write_bytes(clone.read(row["path"]))
        return ["-i", f"source{suffix}"]
    first, last = map(int, row["frames"].split("-"))
    rate = int(row["rate"])
    # Only the pictures that are shown at RATE are downloaded and decoded.
    for index in range(min((last - first + 1) * RATE // rate, LONGEST * RATE)):
        path = row["path"] % (first + index * rate // RATE)
        picture = clone.read(path)
        if not picture:  # ffmpeg would take it for the end, and succeed.
            raise ValueError(f"{path} is empty")
        (scratch / f"{index}{suffix}").write_bytes(picture)
    return ["-framerate", str(RATE), "-i", f"%d{suffix}"]


def _filters(row: dict[str, str]) -> str:
    crop = [] if row["crop"] == EMPTY else [f"crop={row['crop']}"]
    size = f"'if(gte(iw,ih),{LONG_SIDE},-2)':'if(gte(iw,ih),-2,{LONG_SIDE})'"
    scale = f"scale={size}:flags=area:out_range=tv"
    return ",".join([f"fps={RATE}", *crop, scale, "setsar=1", "format=yuv420p"])


def _make(clones: Path, row: dict[str, str], target: Path) -> None:
    clone = Clone(clones, row["repository"], row["commit"])
    target.parent.mkdir(parents=True, exist_ok=True)
    # Beside the target, so that the finished video is renamed rather than copied.
    with tempfile.TemporaryDirectory(prefix=".making-", dir=target.parent) as name:
        scratch = Path(name)
        # One thread, because x264's output depends on their number.
        command = ["ffmpeg", "-nostdin", "-v", "error", "-xerror", "-threads", "1"]
        command += [*_unpack(clone, row, scratch), "-map", "0:v:0", "-t", str(LONGEST)]
        command += ["-filter_threads", "1", "-vf", _filters(row), "-map_metadata", "-1"]
        command += ["-c:v", "libx264", "-preset", "veryfast", "-crf", "20", "-threads", "1"]
        subprocess.run([*command, "-f", "mp4", "made"], check=True, cwd=scratch)
        (scratch / "made").replace(target)


def fetch(clones: Path, folder: Path, sets: list[str]) -> None:
    """Makes the videos of `sets`, or of every set if it is empty, that `folder` lacks."""
    rows = read_list(LIST)
    known = sorted({row["set"] for row in rows})
    for name in sets:
        if name not in known:
            raise StreamError(f"{LIST.name} has no set {name}, only {', '.join(known)}")
    for line, row in enumerate(rows, start=2):
        root = folder if row["set"] == "streams" else folder / row["set"]
        target = root / "streams" / row["kind"] / f"{row['name']}.mp4"
        if (sets and row["set"] not in sets) or target.exists():
            continue
        try:
            _make(clones, row, target)
        except (ArithmeticError, OSError, TypeError, ValueError, CalledProcessError) as error:
            raise StreamError(
                f"{LIST.name}:{line}: cannot make {row['name']}"
                f" from {row['path']} of {row['repository']}: {error}"
            ) from error
        print(target, flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    try:
        fetch(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
    except StreamError as failure:
        sys.exit(str(failure))
