"""`analyze` on several files of one camera."""

import json
from pathlib import Path

import pytest
from PIL import Image

from media import COCKATOO, SAMPLES, ffmpeg, make_clip, run

LOSS = 1.5  # Stops in the corners.


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    """Twenty clips of a real camera, each of four frames, through one simulated lens."""
    folder = tmp_path_factory.mktemp("clips")
    ffmpeg("-i", COCKATOO, "-an", "-vf", "fps=5.8,scale=320:180,format=yuv420p", folder / "all.y4m")
    run("devignette", "apply", folder / "all.y4m", folder / "dark.y4m", "--model=poly",
        f"--k1={2 ** -LOSS - 1}", "--direction=add")
    ffmpeg("-i", folder / "dark.y4m", "-frames:v", 80, "-c:v", "rawvideo", "-f", "segment",
           "-segment_frames", ",".join(map(str, range(4, 80, 4))), folder / "%02d.nut")
    return sorted(folder.glob("*.nut"))


def analyze(*arguments, **options):
    result = run("devignette", "analyze", "--json", *arguments, **options)
    return json.loads(result.stdout), result.stderr


def test_twenty_clips_give_one_estimate_that_beats_most_of_their_own(clips):
    report, warnings = analyze(*clips, "-o", "lens.json", "--plot", "lens.png")
    errors = sorted(abs(file["corner_loss"] - LOSS) for file in report["files"])
    assert len(errors) == 20 and errors[-1] > 0.5
    assert abs(report["corner_loss"] - LOSS) < min(0.25, errors[10])
    assert (report["status"], report["frames"], warnings) == ("sure", 80, "")
    assert [lens["corner_loss"] for lens in report["lenses"]] == [report["corner_loss"]]
    curve = json.loads(Path("lens.json").read_text())["curve"]
    assert curve[round(256 / 1.1)] == pytest.approx(2 ** -report["corner_loss"], rel=0.02)
    assert Image.open("lens.png").width > 320


def test_neither_the_order_nor_the_files_before_it_change_what_one_says(clips):
    forward, _ = analyze(*clips[:3])
    backward, _ = analyze(*clips[2::-1])
    assert forward["corner_loss"] == pytest.approx(backward["corner_loss"], abs=0.001)
    assert forward["files"] == backward["files"][::-1]
    assert forward["files"][2]["corner_loss"] == analyze(clips[2])[0]["corner_loss"]


def test_a_file_that_does_not_fit_is_named_and_left_out(clips):
    other = 'no "lens" \u00e9.y4m'
    make_clip(other, source="smptebars", size=(320, 180))
    make_clip("black.y4m", source="color=black", size=(320, 180))
    square = f"{SAMPLES}/astronaut.png"
    report, warnings = analyze(other, *clips[:5], "black.y4m", square, "-o", "all.json")
    assert [(file["name"], file["role"]) for file in report["files"] if file["role"] != "agrees"] \
        == [(other, "disagrees"), ("black.y4m", "blank"), (square, "other_shape")]
    assert f"{other}: disagrees" in warnings and len(warnings.splitlines()) == 3
    analyze(*clips[:5], "-o", "five.json")
    assert Path("all.json").read_text() == Path("five.json").read_text()


def test_what_a_batch_cannot_do_is_refused(clips):
    make_clip("last.png", pix_fmt="rgb24", frames=1)
    for flags, status, cause in [
            (("--save-shots", "shots.json"), 2, "times of one file"),
            (("--estimator", "rbc"), 2, "cannot weigh several"),
            (("last.png", "-y", "--plot", "last.png"), 1, "is the input"),
            (("absent.mp4", "-o", "lens.json"), 1, "absent.mp4")]:
        assert cause in run("devignette", "analyze", *clips[:2], *flags, status=status).stderr
    assert list(Path().iterdir()) == [Path("last.png")]
