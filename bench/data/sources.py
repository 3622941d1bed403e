"""Lists of public data, and the git repositories that they name."""

import csv
import subprocess
from pathlib import Path


def read_list(path: Path) -> list[dict[str, str]]:
    """The rows of a tab-separated list, by the titles in its first line."""
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


class Clone:
    """One commit of a GitHub repository, kept in CLONES/OWNER+NAME/repo. Nothing is checked out,
    and a file is downloaded when it is first read."""

    def __init__(self, clones: Path, repository: str, commit: str) -> None:
        self._folder, self._commit = clones / repository.replace("/", "+") / "repo", commit
        if not self._folder.exists():
            address = f"https://github.com/{repository}.git"
            command = ["git", "clone", "--bare", "--filter=blob:none", address, str(self._folder)]
            subprocess.run(command, check=True)

    def _git(self, *arguments: str) -> bytes:
        command = ["git", "-C", str(self._folder), *arguments]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout

    def paths(self, folder: str) -> list[str]:
        listing = self._git("ls-tree", "-r", "-z", "--name-only", self._commit, "--", folder)
        return listing.decode().split("\0")[:-1]

    def read(self, path: str) -> bytes:
        return self._git("cat-file", "blob", f"{self._commit}:{path}")
