"""Numbered pictures are one stream, and each file is a picture with its own tags."""

import json
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

from media import TIMEOUT, apply, make_clip, probe, read_frames, real_clip, run

LENS = ("--model", "natural", "--fov", "60")
UNCHANGED = ("--strength", "0")
CAMERA, ORIENTATION = 0x0110, 0x0112


def make_pictures(pattern, numbers):
    """Each has its place in the series as its level, and its number as its camera."""
    for index, number in enumerate(numbers):
        exif = Image.Exif()
        exif[CAMERA] = f"No. {number}"
        Image.new("RGB", (48, 32), (40 + 10 * index,) * 3).save(pattern % number, exif=exif)
    return pattern


def written():
    return sorted(name for name in os.listdir() if not name.startswith("f"))


@pytest.mark.parametrize("numbers", [(0, 1, 2), (4711, 4712, 4720), (9998, 9999, 10000)])
@pytest.mark.parametrize("source, result", [("jpg", "jpg"), ("png", "tif"), ("tif", "png")])
def test_each_picture_keeps_its_number_and_its_tags(numbers, source, result):
    assert apply(make_pictures(f"f%04d.{source}", numbers), f"g%d.{result}", *LENS).stderr == ""
    assert written() == sorted(f"g{number}.{result}" for number in numbers)
    for index, number in enumerate(numbers):
        picture = Image.open(f"g{number}.{result}")
        assert picture.getexif()[CAMERA] == f"No. {number}"
        assert picture.getpixel((24, 16))[0] == pytest.approx(40 + 10 * index, abs=1)
        assert picture.getpixel((0, 0))[0] > 44 + 10 * index


def test_all_get_one_estimate_which_is_the_videos():
    apply(real_clip("real.nut", frames=30, pix_fmt="rgb24"), "f%02d.png", "--model", "poly",
          "--k1=-0.6", "--direction", "add")
    apply("f%02d.png", "dark.mkv", *UNCHANGED)
    apply("f%02d.png", "g%02d.png")
    apply("dark.mkv", "video.mkv", "--passes", "2")
    results = [np.asarray(Image.open(f"g{number:02}.png")) for number in range(1, 31)]
    # The video has four bytes to a pixel, and that path rounds differently.
    assert np.abs(results - read_frames("video.mkv", "rgb24").astype(int)).max() <= 1
    assert results[0].mean() > np.mean(Image.open("f01.png")) + 3
    reports = [json.loads(run("devignette", "analyze", name, "--json").stdout)
               for name in ("f%02d.png", "dark.mkv")]
    assert reports[0]["frames"] == 30 and reports[0]["corner_loss"] == reports[1]["corner_loss"]


@pytest.mark.parametrize("flats", ["f%d.png", "stack.tif"])
def test_calibrate_flat_averages_them_all(flats):
    apply(make_clip("wall.nut", source="color=0xa0a0a0", size=(160, 90), pix_fmt="rgb24"),
          "f%d.png", *LENS, "--direction", "add")
    apply("f%d.png", "stack.tif", *UNCHANGED)
    assert b"5 of 5" in run("devignette", "calibrate", "flat", flats, "-o", "lens.json").stdout


@pytest.mark.parametrize("command", [("apply", "f%d.png", "g%d.png", *LENS), ("analyze", "f%d.png"),
                                     ("calibrate", "flat", "f%d.png", "-o", "lens.json")])
def test_progress_counts_the_files(command):
    make_pictures("f%d.png", range(7, 11))
    screen, terminal = pty.openpty()
    subprocess.run(["devignette", *command], stdout=subprocess.DEVNULL, stderr=terminal,
                   timeout=TIMEOUT)
    os.close(terminal)
    assert b"frame 1  25 %" in os.read(screen, 4096)
    os.close(screen)


def test_a_video_and_a_tiff_are_numbered_from_one():
    make_clip("film.mkv", "-f", "matroska", frames=3)
    tifffile.imwrite("film.tif", np.zeros((2, 8, 8), np.uint8), metadata=None, software=False)
    apply("film.mkv", "a%02d.png")
    apply("film.tif", "b%%%d.png")
    assert written() == ["a01.png", "a02.png", "a03.png", "b%1.png", "b%2.png"]


def test_numbered_stacks_keep_their_pages():
    for number in (3, 4):
        tifffile.imwrite(f"f{number}.tif", np.full((number + 2, 8, 8), number, np.uint8))
    apply("f%d.tif", "g%d.tif", *UNCHANGED)
    for number in (3, 4):
        assert np.array_equal(tifffile.imread(f"g{number}.tif"), tifffile.imread(f"f{number}.tif"))


def test_in_a_video_each_is_upright_and_a_loss_is_told_once():
    for number, orientation in enumerate((6, 8, 6)):
        exif = Image.Exif()
        exif.update({ORIENTATION: orientation, CAMERA: "Pinhole"})
        upright = Image.linear_gradient("L").resize((32, 48))
        upright.rotate(90 if orientation == 6 else -90, expand=True).save(f"f{number}.png",
                                                                          exif=exif)
    [line] = apply("f%d.png", "out.mkv", *UNCHANGED).stderr.splitlines()
    assert "Exif" in line
    assert (read_frames("out.mkv", "gray")[..., 0] == np.asarray(upright)).all()
    assert probe("out.mkv")["format"]["duration"] == "0.120000"


def test_a_file_that_is_really_so_named_wins():
    make_pictures("f%d.png", (1, 2))
    Image.new("L", (8, 8)).save("f%d.png")
    apply("f%d.png", "g%d.png")
    assert written() == ["g%d.png"]


def test_files_that_do_not_match_are_named():
    assert "no file" in apply("f%d.png", "g%d.png", status=1).stderr
    make_pictures("f%03d.png", (99,))
    assert "f099.png" in apply("f%d.png", "g%d.png", status=1).stderr
    make_pictures("f%03d.png", (100,))
    assert "f099.png" in apply("f%d.png", "g%d.png").stderr


@pytest.mark.parametrize("source", ["f%d.png", "film.y4m"])
def test_nothing_is_written_if_one_would_be_replaced(source):
    make_pictures("f%d.png", (1, 2, 3))
    make_clip("film.y4m", frames=3)
    Path("g3.png").write_bytes(b"precious")
    assert "g3.png: already exists" in apply(source, "g%d.png", status=1).stderr
    assert written() == ["g3.png"] and Path("g3.png").read_bytes() == b"precious"
    apply(source, "g%d.png", "-y")
    assert Image.open("g3.png").format == "PNG"


@pytest.mark.parametrize("result", ["f%d.png", "f1%d.png", "f11.png"])
def test_no_input_is_replaced(result):
    make_pictures("f%d.png", (1, 11))
    originals = {name: Path(name).read_bytes() for name in os.listdir()}
    assert "is the input" in apply("f%d.png", result, "-y", status=1).stderr
    assert {name: Path(name).read_bytes() for name in os.listdir()} == originals


def test_a_failure_leaves_only_whole_pictures():
    make_pictures("f%d.png", (1, 2, 3, 4))
    os.truncate("f3.png", 100)
    [line] = apply("f%d.png", "g%d.png", *LENS, status=1).stderr.splitlines()
    assert "f3.png" in line
    assert written() == ["g1.png", "g2.png"]
    Image.open("g2.png").load()
