"""The exported shader in an unmodified FFmpeg's libplacebo filter, on software Vulkan."""

from pathlib import Path

import numpy as np

from media import ffmpeg, make_clip, raw_frames, run

PROFILE = Path(__file__).parents[1] / "core/profile/version-1-colour.json"


def test_the_documented_recipe_matches_the_filter():
    clip = make_clip("in.nut", frames=1, pix_fmt="rgba")
    run("devignette", "profile", "convert", PROFILE, "lens.glsl")
    graph = "format=rgba,hwupload,libplacebo=custom_shader_path=lens.glsl,hwdownload,format=rgba"
    shaded = ffmpeg("-init_hw_device", "vulkan:llvmpipe", "-i", clip, "-vf", graph,
                    "-f", "rawvideo", "-", env={"LD_LIBRARY_PATH": ""}).stdout
    expected = raw_frames(
        clip, "-vf", f"devignette=model=profile:profile={PROFILE}:transfer=bt1886:dither=off")
    before, gpu, cpu = (np.frombuffer(frame, np.uint8).astype(int)
                        for frame in (raw_frames(clip), shaded, expected))
    assert np.abs(before - cpu).max() > 20
    assert np.abs(gpu - cpu).max() <= 2
