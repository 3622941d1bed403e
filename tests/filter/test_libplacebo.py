"""The exported shader in an unmodified FFmpeg's libplacebo filter, on software Vulkan."""

import re
from pathlib import Path

import numpy as np

from media import ffmpeg, make_clip, raw_frames, run

PROFILE = Path(__file__).parents[1] / "core/profile/version-1-colour.json"

DOCS = Path(__file__).parents[2] / "docs/ffmpeg.md"


def documented_filters():
    """Those in the last row of the table whose version this FFmpeg has reached."""
    def version(text):
        return tuple(map(int, re.search(r"(\d+)\.(\d+)", text).groups()))

    installed = version(run("ffmpeg", "-version").stdout.decode())
    rows = re.findall(r"(?m)^\| (\d[^|]*) \| `(.*libplacebo.*)` \|$", DOCS.read_text())
    return [filters for since, filters in rows if version(since) <= installed][-1]


def test_the_documented_recipe_matches_the_filter():
    clip = make_clip("in.nut", frames=1, pix_fmt="rgba")
    run("devignette", "profile", "convert", PROFILE, "lens.glsl")
    graph = documented_filters()
    shaded = ffmpeg("-init_hw_device", "vulkan:llvmpipe", "-i", clip, "-vf", graph,
                    "-f", "rawvideo", "-", env={"LD_LIBRARY_PATH": ""}).stdout
    expected = raw_frames(
        clip, "-vf", f"devignette=model=profile:profile={PROFILE}:transfer=bt1886:dither=off")
    before, gpu, cpu = (np.frombuffer(frame, np.uint8).astype(int)
                        for frame in (raw_frames(clip), shaded, expected))
    assert np.abs(before - cpu).max() > 20
    assert np.abs(gpu - cpu).max() <= 2
