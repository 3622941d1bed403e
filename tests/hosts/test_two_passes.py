"""The commands in docs/two-passes.md, on a programme from two real cameras."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from media import COCKATOO, SAMPLES, apply, ffmpeg, first_plane, raw_frames, run

PAGE = (Path(__file__).parents[2] / "docs/two-passes.md").read_text()
PASSES, FARM = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
SIZE = (320, 180)
CUT = 143  # The second camera's first frame.
FRAMES = CUT + 40


@pytest.fixture(scope="module")
def programme(tmp_path_factory):
    """The first camera's iris opens. Its times are rounded, its frames are out of order, and its
    sound starts before them."""
    folder = tmp_path_factory.mktemp("programme")
    fit = "setpts=N/(30000/1001)/TB,fps=30000/1001,scale={}:{},setsar=1".format(*SIZE)
    lens = "format=yuv420p,devignette@lens=model=poly:direction=add:k1=-0.3"
    iris = ";".join(f"{2.2 + step / 10} devignette@lens k1 {-0.4 - step / 10}" for step in range(5))
    ffmpeg("-i", f"{SAMPLES}/realshort.mp4", "-i", COCKATOO, "-f", "lavfi", "-i", "sine=d=6",
           "-filter_complex",
           "[0]split[there][copy];[copy]reverse[back];[there][back]concat,loop=1:72,"
           f"{fit},trim=end_frame={CUT},sendcmd='{iris}',{lens}[first];"
           f"[1]trim=end_frame=41,{fit},trim=end_frame=40,format=yuv420p[second];"
           "[first][second]concat[video]",
           "-map", "[video]", "-map", 2, "-c:v", "libx264", "-preset", "veryfast", "-crf", 14,
           "-g", 12, "-bf", 2, "-c:a", "aac", folder / "in.mkv")
    apply(folder / "in.mkv", folder / "two.nut", "--passes", 2, "--encoder", "rawvideo")
    return folder / "in.mkv", raw_frames(folder / "two.nut")


def shell(script):
    script = script.replace("ffmpeg ", "ffmpeg -nostdin -y -v warning ")
    return run("bash", "-ec", script)


def test_pieces_corrected_in_parallel_give_the_bytes_of_the_whole(programme):
    source, two_passes = programme
    shutil.copy(source, "in.mkv")
    assert "time_offset" not in shell(FARM.replace("_time 60", "_time 1.3")).stderr

    # A piece begins within the change of iris, and the cut lies within another.
    shots = json.loads(Path("shots.json").read_text())["shots"]
    [change] = [shot for shot in shots if "change" in shot]
    starts = [float(line.split(",")[1]) for line in Path("pieces.csv").read_text().splitlines()]
    assert any(0 < start - change["start"] < change["change"][-1]["after"] for start in starts)
    assert pytest.approx(shots[0]["start"] + CUT * 1.001 / 30, abs=0.002) in [
        shot["start"] for shot in shots]

    whole = raw_frames("in.mkv", "-vf", "devignette=shots=shots.json")
    assert raw_frames("out.mkv") == whole == two_passes
    before, after = (first_plane(frames, SIZE, FRAMES)[:, :20, :20].mean(axis=(1, 2)) - 16
                     for frames in (raw_frames("in.mkv"), whole))
    stops = 2.4 * np.log2(after / before)
    assert stops[CUT - 1] > stops[0] + 0.7 and stops[CUT - 1] > stops[CUT] + 0.7


def test_each_program_makes_either_pass(programme):
    source, _ = programme
    ffmpeg("-i", source, "-an", "-c:v", "rawvideo", "-fps_mode", "passthrough", "in.mkv")
    apply("in.mkv", "two.nut", "--passes", 2, "--encoder", "rawvideo")
    two_passes = raw_frames("two.nut")
    passes = PASSES.replace("autovideosink", "filesink location=out.raw")
    passes = passes.replace("out.mkv --shots", "out.mkv --encoder rawvideo --shots")
    passes = passes.replace("-c:a copy", "-c:v rawvideo")
    for script in passes.split("\n\n"):
        Path("out.mkv").unlink(missing_ok=True)
        assert "time_offset" not in shell(script).stderr
        shots = Path("shots.json").rename(f"{script.split()[0]}.json").read_text()
        assert shots == Path("devignette.json").read_text()
        result = Path("out.raw").read_bytes() if "gst" in script else raw_frames("out.mkv")
        assert result == two_passes, script


def test_the_command_counts_time_as_ffmpeg_does(programme):
    source, two_passes = programme
    ffmpeg("-i", source, "-c", "copy", "-output_ts_offset", 100, "late.mkv")
    run("devignette", "analyze", "late.mkv", "--save-shots", "shots.json")
    assert raw_frames("late.mkv", "-vf", "devignette=shots=shots.json") == two_passes


def test_the_example_opens_and_no_output_replaces_it(programme):
    source, _ = programme
    Path("shots.json").write_text(re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1])
    result = apply(source, "out.y4m", "--shots", "shots.json", "--passes", 2)
    assert result.summary == "corners +1.0 stops" and "--passes 2 is ignored" in result.stderr
    assert "exists" in run("devignette", "analyze", source, "--save-shots", "shots.json",
                           status=1).stderr
    for flags in (("--save-shots", "out.mkv"), ("--shots", "shots.json", "--save-profile",
                                                "shots.json")):
        assert "needed for more" in apply(source, "out.mkv", *flags, status=2).stderr
