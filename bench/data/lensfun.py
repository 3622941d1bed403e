"""Makes lenses.csv from the measurements in the Lensfun database that lenses.tsv names."""

from pathlib import Path
from xml.etree import ElementTree

from origins import Origins
from sources import read_list

LIST = Path(__file__).with_name("lenses.tsv")
PACKAGE = "liblensfun-data-v1"
SETTINGS = ("focal", "aperture", "distance")


def measurements(origins: Origins) -> dict[tuple[str, ...], list[float]]:
    """k1, k2 and k3, by the lens's model and crop factor and its SETTINGS."""
    found = {}
    for path in sorted(origins.package(PACKAGE).glob("usr/share/lensfun/*/*.xml")):
        for lens in ElementTree.parse(path).iter("lens"):
            name = [lens.findtext(tag, "").strip() for tag in ("model", "cropfactor")]
            for entry in lens.iter("vignetting"):
                key = (*name, *(entry.attrib[setting] for setting in SETTINGS))
                found[key] = [float(entry.get(k, 0)) for k in ("k1", "k2", "k3")]
    return found


def fetch(origins: Origins, folder: Path) -> None:
    """Keeps the list's order, since the scores pick each case's lens by its place."""
    known = measurements(origins)
    lines = ["k1,k2,k3"]
    for row in read_list(LIST):
        key = tuple(row[title] for title in ("model", "cropfactor", *SETTINGS))
        if key not in known:
            raise ValueError(f"this {PACKAGE} lacks {row}; the list is for version 0.3.3")
        lines.append(",".join(f"{k:.5f}" for k in known[key]))
    (folder / "lenses.csv").write_text("\n".join(lines) + "\n")
