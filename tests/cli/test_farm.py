"""A long job can be spread over many machines, in the way that docs/command.md gives."""

from pathlib import Path

import pytest

from media import apply, ffmpeg, raw_frames, real_clip, run


@pytest.mark.parametrize("pix_fmt", ["yuv420p", "yuv420p10le"])
def test_pieces_corrected_with_one_profile_equal_the_whole(pix_fmt):
    ffmpeg("-i", real_clip("clean.y4m"), "-vf", "vignette", "-pix_fmt", pix_fmt, "-c:v", "ffv1",
           "-g", 7, "in.mkv")
    run("devignette", "analyze", "in.mkv", "-o", "lens.json")
    fixed = ("--model", "profile", "--profile", "lens.json")
    apply("in.mkv", "whole.mkv", *fixed)

    ffmpeg("-i", "in.mkv", "-c", "copy", "-f", "segment", "-segment_time", 0.3,
           "-reset_timestamps", 1, "piece%d.mkv")
    for piece in range(3):
        apply(f"piece{piece}.mkv", f"done{piece}.mkv", *fixed, "--threads", piece + 1)
    Path("list.txt").write_text("".join(f"file done{piece}.mkv\n" for piece in range(3)))
    ffmpeg("-f", "concat", "-i", "list.txt", "-c", "copy", "joined.mkv")

    assert raw_frames("joined.mkv") == raw_frames("whole.mkv") != raw_frames("in.mkv")
