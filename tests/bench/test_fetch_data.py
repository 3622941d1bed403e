"""bench/data/fetch.py, on a repository and a list that the test makes."""

import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image

SCRIPTS = Path(__file__).resolve().parents[2] / "bench/data"
REPOSITORY = Path("clones/owner+name/repo")


def git(*arguments):
    settings = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    settings += ["-c", "commit.gpgsign=false"]
    return subprocess.check_output(["git", "-C", REPOSITORY, *settings, *arguments], text=True)


def commit_photo(size):
    Image.new("RGB", size, "grey").save(REPOSITORY / "photo.jpg")
    git("add", "photo.jpg")
    git("commit", "-m", "Add a photograph")
    return git("rev-parse", "HEAD").strip()


def test_photos_are_prepared_from_the_pinned_commit():
    REPOSITORY.mkdir(parents=True)
    git("init")
    origin = f"owner/name@{commit_photo((2572, 212))}"
    pinned = (REPOSITORY / "photo.jpg").read_bytes()
    commit_photo((50, 50))
    shutil.copytree(SCRIPTS, "scripts")
    Path("scripts/photos.tsv").write_text(
        "name\tborder\torigin\tpath\n"
        f"kept.jpg\tcopy\t{origin}\tphoto.jpg\n"
        f"cut.jpg\t6\t{origin}\tphoto.jpg\n"
    )

    command = [sys.executable, "scripts/fetch.py", "data", "photos", "--clones", "clones"]
    subprocess.run(command, check=True)

    assert Path("data/photos/kept.jpg").read_bytes() == pinned
    with Image.open("data/photos/cut.jpg") as cut:
        assert cut.size == (1280, 100)
