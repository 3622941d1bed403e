"""With a profile, a long job can be spread over many machines, as docs/two-passes.md says."""

from pathlib import Path

import pytest

from media import apply, ffmpeg, raw_frames, real_clip, run

# From half a second on, as through a circular fisheye.
CIRCLE = "geq=lum='if(gt(T,0.47)*gt(hypot(X-W/2,Y-H/2),0.55*H),{},p(X,Y))':cb='p(X,Y)':cr='p(X,Y)'"


@pytest.mark.parametrize("pix_fmt, surround", [("yuv420p", 30), ("yuv420p10le", 120)])
def test_pieces_corrected_with_one_profile_equal_the_whole(pix_fmt, surround):
    ffmpeg("-i", real_clip("clean.y4m"), "-vf",
           f"vignette,format={pix_fmt},{CIRCLE.format(surround)}", "-c:v", "ffv1", "-g", 7,
           "in.mkv")
    ffmpeg("-i", "in.mkv", "-frames:v", 9, "-c", "copy", "plain.mkv")
    run("devignette", "analyze", "plain.mkv", "-o", "lens.json")
    fixed = ("--model", "profile", "--profile", "lens.json")
    apply("in.mkv", "whole.mkv", *fixed)

    ffmpeg("-i", "in.mkv", "-c", "copy", "-f", "segment", "-segment_time", 0.3,
           "-reset_timestamps", 1, "piece%d.mkv")
    for piece in range(3):
        apply(f"piece{piece}.mkv", f"done{piece}.mkv", *fixed, "--threads", piece + 1)
    Path("list.txt").write_text("".join(f"file done{piece}.mkv\n" for piece in range(3)))
    ffmpeg("-f", "concat", "-i", "list.txt", "-c", "copy", "joined.mkv")

    assert raw_frames("joined.mkv") == raw_frames("whole.mkv") != raw_frames("in.mkv")
