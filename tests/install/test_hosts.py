"""Once installed, each host restores a darkened clip."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from media import apply, ffmpeg, raw_frames, real_clip, run

WIDTH, HEIGHT, FRAMES = 640, 360, 3  # The size is that of examples/correct.c.
FLAGS = ("--model", "poly", "--k1=-0.5")
PROPERTIES = ("model=poly", "k1=-0.5")
HEADLESS = {"GST_GL_PLATFORM": "egl", "GST_GL_WINDOW": "egl-device", "LIBGL_ALWAYS_SOFTWARE": "1"}


def as_frames(data):
    return np.frombuffer(data, np.uint8).reshape(-1, HEIGHT, WIDTH, 4)[..., :3].astype(int)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    clip = real_clip(tmp_path_factory.mktemp("clean") / "clean.nut", size=(WIDTH, HEIGHT),
                     frames=FRAMES, pix_fmt="rgba")
    return as_frames(raw_frames(clip))


@pytest.fixture
def dark(clean):
    """Raw RGBA, also written as dark.rgba and dark.nut. The light falls off as 1 - r^2 / 2."""
    y, x = np.mgrid[:HEIGHT, :WIDTH] + 0.5
    r2 = ((x - WIDTH / 2) ** 2 + (y - HEIGHT / 2) ** 2) / ((WIDTH ** 2 + HEIGHT ** 2) / 4)
    code = clean / 255
    light = np.where(code > 0.04045, ((code + 0.055) / 1.055) ** 2.4, code / 12.92)
    light *= (1 - r2 / 2)[..., None]
    code = np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, light * 12.92)
    frames = np.full((FRAMES, HEIGHT, WIDTH, 4), 255, np.uint8)
    frames[..., :3] = np.rint(code * 255)
    assert np.abs(frames[..., :3] - clean).max() > 30
    frames.tofile("dark.rgba")
    ffmpeg("-f", "rawvideo", "-pix_fmt", "rgba", "-s", f"{WIDTH}x{HEIGHT}", "-i", "dark.rgba",
           "-c:v", "rawvideo", "dark.nut")
    return frames.tobytes()


def check_restored(data, clean):
    frames = as_frames(data)
    assert frames.shape == clean.shape
    assert np.abs(frames - clean).max() <= 2


def compile_c(source, *packages, pkg_config_flags=()):
    flags = run("pkg-config", *pkg_config_flags, "--cflags", "--libs", *packages).stdout.decode()
    run("cc", source, "-o", "program", *shlex.split(flags))
    return "./program"


def test_command(dark, clean):
    apply("dark.nut", "out.nut", *FLAGS)
    check_restored(raw_frames("out.nut"), clean)


def test_command_finds_its_optics():
    run("devignette", "calibrate", "pattern", "-o", "grid.png")
    assert Path("grid.png").read_bytes().startswith(b"\x89PNG")


def test_ffmpeg(dark, clean, monkeypatch):
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    result = run("devignette-ffmpeg", "-i", "-", "-vf", "devignette=" + ":".join(PROPERTIES),
                 "-f", "rawvideo", "-", stdin=Path("dark.nut").read_bytes())
    check_restored(result.stdout, clean)


def test_only_devignette_ffmpeg_has_the_filter_and_it_keeps_the_popular_ones():
    ours, stock = (run(name, "-filters").stdout.decode().split()
                   for name in ("devignette-ffmpeg", "ffmpeg"))
    assert "devignette" not in stock
    assert {"devignette", "subtitles", "drawtext", "zscale", "frei0r", "scale_vaapi"} <= set(ours)


@pytest.mark.parametrize("program, cause", [("true", "does not start with libavfilter"),
                                            ("./absent", "not found")])
def test_devignette_ffmpeg_refuses_what_cannot_load_its_library(program, cause):
    result = run("devignette-ffmpeg", "-version", env={"DEVIGNETTE_FFMPEG": program}, status=1)
    [line] = result.stderr.splitlines()
    assert program in line and cause in line


@pytest.mark.parametrize("before, element, after", [
    ("", "devignette", ""), ("glupload !", "gldevignette", "! gldownload")], ids=["cpu", "gl"])
def test_gstreamer(dark, clean, before, element, after):
    pipeline = (f"filesrc location=dark.rgba ! rawvideoparse format=rgba width={WIDTH} "
                f"height={HEIGHT} ! {before} {element} {' '.join(PROPERTIES)} {after} "
                "! video/x-raw ! filesink location=out.rgba")
    run("gst-launch-1.0", *pipeline.split(), env=HEADLESS)
    check_restored(Path("out.rgba").read_bytes(), clean)


def test_frei0r(dark, clean):
    graph = "frei0r=devignette:1|" + " ".join(PROPERTIES)
    check_restored(raw_frames("dark.nut", "-vf", graph), clean)


def test_obs(dark, clean):
    host = compile_c(Path(__file__).with_name("obs_host.c"), "libobs", "x11")
    run("xvfb-run", "--auto-servernum", host, '{"model": "poly", "k1": -0.5}', "dark.rgba",
        "out.bgra")
    shown = as_frames(Path("out.bgra").read_bytes())[..., ::-1]
    assert np.abs(shown - clean[:1]).max() <= 2


def test_player(dark, clean):
    def window(*flags):
        run("xvfb-run", "--auto-servernum", "devignette-player", "dark.nut", "--view", "result",
            "--size", "800x400", "--frames", 1, "-y", "--screenshot", "window.png", *flags)
        # The picture's part of it, without the panel and the bar.
        return np.asarray(Image.open("window.png").convert("RGB"))[:320, :440].astype(int)

    restored, untouched = window(*FLAGS), window("--model", "none")
    assert (restored - untouched).min() >= -1
    assert (restored - untouched).max() > 30


def test_c_example_builds_with_pkg_config(prefix, stage, dark, clean):
    relocation = [f"--define-variable=prefix={prefix}"] if stage else []
    example = compile_c(prefix / "share/doc/devignette/examples/correct.c", "devignette",
                        pkg_config_flags=relocation)
    check_restored(run(example, "model", "poly", "k1", "-0.5", stdin=dark).stdout, clean)
    assert "[libdevignette.so.0]" in run("readelf", "--dynamic", example).stdout.decode()
