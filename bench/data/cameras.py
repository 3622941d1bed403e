"""Makes the still cameras in cameras/ from cameras.tsv.

A row's `offset` is the byte of the file at which the picture starts. Its `coding` is `display`
(kept as it is), `gamma-2.2`, `linear`, or `raw` (linear, with a black level and no set white).
"""

import io
from pathlib import Path

import numpy as np
from PIL import Image
from PIL.TiffImagePlugin import TiffImageFile

import light
from calibrations import CALIBRATIONS
from origins import Origins
from sources import read_list

LIST = Path(__file__).with_name("cameras.tsv")
DNG_BLACK_LEVEL = 50714


def develop(picture: Image.Image, coding: str) -> Image.Image:
    """The picture in the gamma that the scores assume."""
    if coding == "display":
        return picture
    if coding == "gamma-2.2":
        return Image.fromarray(light.encode((np.asarray(picture) / 255) ** 2.2))
    values = np.asarray(picture.convert("L") if picture.mode == "RGB" else picture, np.float32)
    if coding == "raw":
        assert isinstance(picture, TiffImageFile)
        values -= float(np.mean(picture.tag_v2[DNG_BLACK_LEVEL]))
        white = float(np.quantile(values, 0.995)) / 0.9
    else:
        white = 255 if picture.mode == "RGB" else 65535
    return Image.fromarray(light.encode(values / white))


def fetch(origins: Origins, folder: Path) -> None:
    for row in read_list(LIST):
        camera = folder / "cameras" / row["camera"]
        camera.mkdir(parents=True, exist_ok=True)
        offset = int(row["offset"])
        picture = origins.read(row["origin"], row["path"])[offset:]
        developed = develop(Image.open(io.BytesIO(picture)), row["coding"])
        developed = developed.resize(light.reduced_size(*developed.size), Image.Resampling.LANCZOS)
        developed.convert("RGB").save(camera / row["name"], quality=95)
        if row["name"] == "1.jpg":
            light.save_truth(CALIBRATIONS[row["camera"]](origins, picture), camera)
