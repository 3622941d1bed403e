#!/usr/bin/python3
"""Gathers the training pictures that training/photos.tsv lists.

usage: training/photos.py CLONES FOLDER

Each row takes `count` pictures, evenly spaced, from a folder of a public repository. CLONES keeps
the repositories, as in bench/data/fetch.py. FOLDER receives JPEG files in USE/SET/. A repository is
used whole, either to train or held out, and `set` is model-labelled. Pictures that are too small or
unreadable are counted and left out.
"""

import hashlib
import io
import sys
from pathlib import Path
from subprocess import CalledProcessError

from PIL import Image

sys.path.append(str(Path(__file__).resolve().parents[1] / "bench/data"))
from sources import Clone, read_list  # noqa: E402

LONGEST_SIDE = 640  # Pixels. Twice a thumbnail's, which leaves room to crop.
SHORTEST_SIDE = 200
PICTURES = (".jpg", ".jpeg", ".png")


def store(clone: Clone, path: str, folder: Path) -> bool:
    try:
        content = clone.read(path)
        target = folder / f"{hashlib.sha1(content).hexdigest()[:16]}.jpg"
        picture = Image.open(io.BytesIO(content))
        if min(picture.size) < SHORTEST_SIDE:
            return False
        if picture.format == "JPEG" and max(picture.size) <= LONGEST_SIDE:
            target.write_bytes(content)
            return True
        picture.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE * picture.height // picture.width))
        colours = picture.convert("RGB")
        colours.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        colours.save(target, quality=93)
    except (OSError, CalledProcessError):
        return False
    return True


def main(clones: Path, folder: Path) -> None:
    for row in read_list(Path(__file__).with_suffix(".tsv")):
        clone = Clone(clones, row["repository"], row["commit"])
        paths = [path for path in clone.paths(row["folder"]) if path.lower().endswith(PICTURES)]
        count = min(int(row["count"]), len(paths))
        target = folder / row["use"] / row["set"]
        target.mkdir(parents=True, exist_ok=True)
        stored = sum(store(clone, paths[i * len(paths) // count], target) for i in range(count))
        print(f"{row['set']}: {stored} of {count} from {row['repository']}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
