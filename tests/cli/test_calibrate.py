"""`devignette calibrate flat`. The core's tests hold the accuracy on each kind of field."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from media import apply, ffmpeg, make_clip, read_frames, real_clip, run, tag_rotation


def calibrate(*arguments, **options):
    return run("devignette", "calibrate", "flat", *arguments, **options)


def wall(name, ramp=0, corners=(0.4, 0.5, 0.55)):
    """A grey wall, near enough in sRGB, through a lens that leaves the middle pink."""
    y, x = np.mgrid[-179.5:180, -319.5:320]
    r2 = (x * x + y * y)[..., None] / (320 ** 2 + 180 ** 2)
    light = 0.4 / (1 + (np.power(corners, -0.5) - 1) * r2) ** 2 * (1 + ramp * x / 640)[..., None]
    Image.fromarray(np.uint8(255 * light ** (1 / 2.2) + 0.5)).save(name, quality=98)
    return name


@pytest.mark.parametrize("name", ["wall.png", "wall.jpg"])
def test_a_picture_corrected_with_its_own_grid_is_even(name):
    result = calibrate(wall(name, ramp=0.2), "-o", "lens.json", "--grid")
    assert result.stderr == ""
    apply(name, "even.png", "--model", "profile", "--profile", "lens.json")
    codes = np.asarray(Image.open("even.png").convert("RGB").reduce(20))
    assert np.ptp(codes) <= 2


def test_the_report_gives_the_lens_and_points_to_the_grid():
    make_clip("even.y4m", source="color=0xb0b0b0", size=(320, 180))
    apply("even.y4m", "wall.y4m", "--model=poly", "--k1=-0.5", "--direction=add", "--center-x=0.45")
    report = calibrate("wall.y4m", "-o", "lens.json").stdout.decode().split()
    assert float(report[2]) == pytest.approx(1, abs=0.02)
    assert report[-3:] == ["5", "of", "5"]
    profile = json.loads(calibrate("wall.y4m", "-o", "-").stdout)
    assert profile == json.loads(Path("lens.json").read_text())
    assert profile["center_x"] == pytest.approx(0.45, abs=0.005)
    assert "--grid" in calibrate(wall("ramp.png", ramp=0.2), "-o", "-").stderr
    assert "--max-gain" in calibrate(wall("deep.png", corners=[0.1] * 3), "-o", "-").stderr


def test_transfer_decides_what_the_codes_mean():
    report = calibrate(wall("wall.png", corners=[0.25] * 3), "-o", "lens.json", "--transfer=linear")
    assert float(report.stdout.split()[2]) == pytest.approx(2 / 2.2, abs=0.02)


def test_two_lenses_are_measured_and_shown_and_need_no_flag_afterwards():
    halves = [np.asarray(Image.open(wall("half.png", corners=[v] * 3))) for v in (0.6, 0.3)]
    Image.fromarray(np.hstack(halves)).save("wall.png")
    report = calibrate("wall.png", "-o", "lens.json", "--lenses=side_by_side").stdout.decode()
    assert "the right lens loses 1.7" in report
    apply("wall.png", "even.png", "--model=profile", "--profile=lens.json")
    assert np.ptp(np.asarray(Image.open("even.png").reduce(20))) <= 2
    assert "two" in run("devignette", "profile", "show", "lens.json").stdout.decode()
    assert "two lenses" in run("devignette", "profile", "convert", "lens.json", "a.xml",
                               status=1).stderr


@pytest.mark.parametrize("degrees", [90, 270])
def test_the_profile_serves_phone_footage_that_ffmpeg_has_turned(degrees):
    make_clip("even.y4m", source="color=0xb0b0b0", size=(320, 180))
    apply("even.y4m", "wall.y4m", "--model=natural", "--fov=70", "--direction=add",
          "--center-x=0.45")
    calibrate("wall.y4m", "-o", "lens.json")
    ffmpeg("-i", "wall.y4m", "-qp", "0", "wall.mp4")
    tag_rotation("wall.mp4", "phone.mp4", degrees)
    ffmpeg("-i", "phone.mp4", "upright.y4m")
    lens = ("--model=profile", "--profile=lens.json")
    [notice] = apply("upright.y4m", "open.y4m", *lens).stderr.splitlines()
    assert "rotate" in notice
    assert apply("upright.y4m", "out.y4m", *lens, f"--rotate={-degrees % 360}").stderr == ""
    assert np.ptp(read_frames("out.y4m", "gray")) <= 4 < np.ptp(read_frames("open.y4m", "gray"))


@pytest.mark.parametrize("colour, cause", [("white", "clipped"), ("0x080808", "nearly black"),
                                           (None, "objects")])
def test_a_refusal_names_the_cause_and_keeps_the_old_profile(colour, cause):
    clip = make_clip("in.y4m", source=f"color={colour}") if colour else real_clip("in.y4m")
    Path("lens.json").write_text("old")
    [line] = calibrate(clip, "-o", "lens.json", "-y", status=1).stderr.splitlines()
    assert "in.y4m: the picture" in line and cause in line
    assert Path("lens.json").read_text() == "old"


def test_wrong_usage_points_to_the_help():
    assert "devignette calibrate --help" in run("devignette", "calibrate", status=2).stderr
    assert "devignette calibrate flat --help" in calibrate("in.png", status=2).stderr
