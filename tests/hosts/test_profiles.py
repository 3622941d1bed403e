"""Every host saves the same profile, and corrects with it from the first frame."""

from pathlib import Path

import numpy as np
import pytest

from media import apply, ffmpeg, first_plane, make_clip, raw_frames, run

SIZE = (320, 180)
FRAMES = 10


def through_command(clip, options, status=0):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    return apply(clip, "out.y4m", *flags, status=status)


def through_ffmpeg(clip, options, status=0):
    settings = ":".join(f"{name}={value}" for name, value in options.items())
    return ffmpeg("-i", clip, "-vf", f"devignette={settings}", "out.y4m", status=status)


def through_gstreamer(clip, options, status=0):
    Path("in.raw").write_bytes(raw_frames(clip))
    properties = [f"{name.replace('_', '-')}={value}" for name, value in options.items()]
    return run("gst-launch-1.0", "-q", "filesrc", "location=in.raw",
               "!", "rawvideoparse", f"width={SIZE[0]}", f"height={SIZE[1]}",
               "!", "devignette", *properties, "!", "y4menc", "!", "filesink", "location=out.y4m",
               status=status)


@pytest.fixture(params=[through_command, through_ffmpeg, through_gstreamer])
def host(request):
    return request.param


@pytest.fixture(scope="module")
def wall(tmp_path_factory):
    """An even wall through a lens whose corners lose one stop, with its profile beside it."""
    folder = tmp_path_factory.mktemp("wall")
    make_clip(folder / "even.y4m", source="color=0xe0e0e0", size=SIZE, frames=FRAMES)
    apply(folder / "even.y4m", folder / "wall.y4m", "--model=poly", "--k1=-0.5", "--direction=add")
    run("devignette", "analyze", "--estimator=rbc", folder / "wall.y4m", "-o", folder / "wall.json")
    return folder / "wall.y4m"


@pytest.mark.parametrize("options", [{"model": "profile"}, {"freeze": "true"}])
def test_the_second_pass_is_even_from_its_first_frame(host, wall, options):
    host(wall, {"profile": wall.with_suffix(".json"), **options})
    luma = first_plane(raw_frames("out.y4m"), SIZE, FRAMES)
    assert np.ptp(luma[0]) < 10 < np.ptp(first_plane(raw_frames(wall), SIZE, FRAMES)[0])
    assert (luma == luma[0]).all()


def test_a_first_run_saves_what_analyze_finds(host, wall):
    result = host(wall, {"estimator": "rbc", "profile": "cámara.json",
                         "save_profile": "cámara.json"})
    assert result.stderr == ""
    assert Path("cámara.json").read_text() == wall.with_suffix(".json").read_text()


@pytest.mark.parametrize("option, name, cause", [
    ("profile", "damaged.json", "ends too early"),
    ("profile", "absent.json", "no such file"),
    ("save_profile", "absent/lens.json", "cannot write"),
])
def test_a_bad_file_stops_the_start(host, wall, option, name, cause):
    Path("damaged.json").write_text("{")
    result = host(wall, {option: name}, status=None)
    assert result.returncode != 0
    assert f"{name}: {cause}" in result.stderr
    assert not Path("out.y4m").exists() or Path("out.y4m").stat().st_size == 0
