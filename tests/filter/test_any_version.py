"""What the filter must do in every version of FFmpeg.

DEVIGNETTE_TEST_FFMPEG names the ffmpeg under test, which needs only the few parts that
scripts/test-ffmpeg-versions enables. The system's makes the clips.
"""

import os
import re
from pathlib import Path

import pytest

from media import apply, ffmpeg, raw_frames, real_clip, run

FFMPEG = os.environ.get("DEVIGNETTE_TEST_FFMPEG", "ffmpeg")
LENS = {"model": "natural", "fov": 80}
FRAMES = 20  # One second.


@pytest.fixture(scope="module", params=["yuv420p", "yuv422p10le"])
def clip(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("clip")
    ffmpeg("-i", real_clip(folder / "clean.y4m", frames=FRAMES), "-vf", "vignette", "-pix_fmt",
           request.param, "-strict", "-1", folder / "dark.y4m")
    return folder / "dark.y4m"


def through_filter(clip, options, before="", after="", threads=1):
    settings = ":".join(f"{name}={value}" for name, value in options.items())
    graph = before + f"devignette={settings}".rstrip("=") + after
    return run(FFMPEG, "-nostdin", "-v", "error", "-filter_threads", threads, "-i", clip,
               "-vf", graph, "-f", "rawvideo", "pipe:1").stdout


def through_command(clip, options):
    apply("-y", clip, "out.y4m", *(f"--{name}={value}" for name, value in options.items()))
    return raw_frames("out.y4m")


def first_half_then_second(first, second):
    return first[:len(first) // 2] + second[len(second) // 2:]


# Frames are compared as booleans, or pytest would spend minutes on a diff.
@pytest.mark.parametrize("options", [{}, LENS], ids=["blind", "fixed"])
def test_any_thread_count_gives_the_bytes_of_the_command(clip, options):
    expected = through_command(clip, options)
    assert [expected == raw_frames(clip)] == [False]
    assert [through_filter(clip, options, threads=n) == expected for n in (1, 7)] == [True, True]


def test_command_takes_effect_on_its_frame(clip):
    expected = first_half_then_second(through_command(clip, LENS),
                                      through_command(clip, {**LENS, "strength": 0.5}))
    assert [through_filter(clip, LENS, "sendcmd='0.5 devignette strength 0.5',") == expected] == [
        True]


def test_timeline_keeps_learning_while_disabled(clip):
    expected = first_half_then_second(raw_frames(clip), through_command(clip, {}))
    assert [through_filter(clip, {"enable": "'gte(t,0.5)'"}) == expected] == [True]


def test_every_frame_carries_the_estimate(clip):
    # Half a diagonal out, 1 - r^2 / 2 leaves half of the light.
    through_filter(clip, {"model": "poly", "k1": -0.5}, after=",metadata=print:file=estimates")
    losses = re.findall(r"lavfi\.devignette\.corner_loss=(.+)", Path("estimates").read_text())
    assert [float(loss) for loss in losses] == pytest.approx(FRAMES * [1], abs=1e-3)


def test_end_of_the_stream_saves_the_profile_of_the_command(clip):
    through_filter(clip, {"save_profile": "filter.json"})
    through_command(clip, {"save-profile": "command.json"})
    assert Path("filter.json").read_text() == Path("command.json").read_text()


def test_named_values_are_not_taken_for_numbers(clip):
    profile = {"model": "profile",
               "profile": Path(__file__).parents[1] / "core/profile/version-1.json"}
    turned = {**profile, "rotate": 90}
    assert [through_filter(clip, {**turned, "center_x": "auto", "amount": "auto"})
            == through_command(clip, turned) != through_command(clip, profile)] == [True]
