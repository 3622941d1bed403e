"""bench/data/streams.py, on a repository that the test makes."""

import importlib
import subprocess
from pathlib import Path

import pytest

TITLES = "set kind name repository commit path frames rate crop"
PROBE = "ffprobe -v error -show_entries stream=codec_name,width,height,nb_frames -of csv=p=0"


def run(command, folder="."):
    return subprocess.check_output(command.split(), cwd=folder, text=True).strip()


def test_makes_each_video_once_and_names_the_row_that_fails(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "bench/data")
    streams = importlib.import_module("streams")
    repo = Path("clones/some+one/repo")
    repo.mkdir(parents=True)
    run("ffmpeg -v error -f lavfi -i testsrc=s=64x48:r=25:d=1 film.avi", repo)
    run("ffmpeg -v error -f lavfi -i testsrc=s=48x64:r=30:d=1 %03d.jpg", repo)
    (repo / "broken.avi").write_text("not a video")
    for command in "init -q", "add .", "-c user.name=a -c user.email=a@b commit -qm videos":
        run(f"git {command}", repo)
    origin = f"some/one {run('git rev-parse HEAD', repo)}"
    rows = [
        TITLES,
        f"streams edited film {origin} film.avi - - 64:32:0:8",
        f"held-out moving walk {origin} %03d.jpg 11-30 30 -",
        f"bad fixed noise {origin} broken.avi - - -",
    ]
    Path("list.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    monkeypatch.setattr(streams, "LIST", Path("list.tsv"))

    streams.fetch(Path("clones"), Path("out"), ["streams", "held-out"])
    film = Path("out/streams/edited/film.mp4")
    assert run(f"{PROBE} {film}") == "h264,480,240,15"
    assert run(f"{PROBE} out/held-out/streams/moving/walk.mp4") == "h264,360,480,10"

    film.write_text("kept")
    with pytest.raises(streams.StreamError, match="list.tsv:4: cannot make noise"):
        streams.fetch(Path("clones"), Path("out"), [])
    assert film.read_text() == "kept"
    assert not list(Path("out/bad/streams/fixed").iterdir())
    with pytest.raises(streams.StreamError, match="no set heldout"):
        streams.fetch(Path("clones"), Path("out"), ["heldout"])
