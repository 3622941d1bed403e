"""Makes clips/ from clips.tsv."""

import gzip
from pathlib import Path

from origins import Origins
from sources import read_list

LIST = Path(__file__).with_name("clips.tsv")


def fetch(origins: Origins, folder: Path) -> None:
    (folder / "clips").mkdir(parents=True, exist_ok=True)
    for row in read_list(LIST):
        clip = origins.read(row["origin"], row["path"])
        if row["path"].endswith(".gz"):
            clip = gzip.decompress(clip)
        (folder / "clips" / row["name"]).write_bytes(clip)
