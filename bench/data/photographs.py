"""Makes photos/ from photos.tsv."""

from pathlib import Path

from PIL import Image

from origins import Origins
from sources import read_list

LIST = Path(__file__).with_name("photos.tsv")
LONGEST_SIDE = 1280


def fetch(origins: Origins, folder: Path) -> None:
    """A row's `border` is the pixels to cut from each side, or `copy` to keep the file as it is."""
    (folder / "photos").mkdir(parents=True, exist_ok=True)
    for row in read_list(LIST):
        target = folder / "photos" / row["name"]
        if row["border"] == "copy":
            target.write_bytes(origins.read(row["origin"], row["path"]))
            continue
        photo, border = origins.picture(row["origin"], row["path"]), int(row["border"])
        photo = photo.convert("RGB")
        photo = photo.crop((border, border, photo.width - border, photo.height - border))
        photo.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.LANCZOS)
        photo.save(target, quality=95, subsampling=0)
