"""Reads public files by origin: `OWNER/NAME@COMMIT` on GitHub, or `debian:PACKAGE`."""

import io
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from sources import Clone


class Origins:
    """Downloads each origin once, into the folder `clones`."""

    def __init__(self, clones: Path) -> None:
        self._clones = clones

    def package(self, name: str) -> Path:
        """The folder that holds a Debian package's files. Nothing is installed."""
        folder = self._clones / f"debian+{name}"
        if not folder.exists():
            self._clones.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self._clones) as work:
                subprocess.run(["apt-get", "download", name], cwd=work, check=True)
                (archive,) = Path(work).glob("*.deb")
                subprocess.run(["dpkg-deb", "-x", archive.name, "files"], cwd=work, check=True)
                Path(work, "files").rename(folder)
        return folder

    def read(self, origin: str, path: str) -> bytes:
        if origin.startswith("debian:"):
            return (self.package(origin.removeprefix("debian:")) / path).read_bytes()
        repository, commit = origin.split("@")
        return Clone(self._clones, repository, commit).read(path)

    def picture(self, origin: str, path: str) -> Image.Image:
        return Image.open(io.BytesIO(self.read(origin, path)))
