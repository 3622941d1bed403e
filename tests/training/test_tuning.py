"""The tool that fits the tuning sees what the filter does, and writes what it finds."""

import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from media import COCKATOO, ffmpeg, run

TRAINING = Path(__file__).parents[2] / "training"
sys.path.append(str(TRAINING))
import recording  # noqa: E402
import tune  # noqa: E402
import score_streams  # noqa: E402
import trials  # noqa: E402

PROBE = Path(os.environ["DEVIGNETTE_BUILD_DIR"], "training/libprobe.so")


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    path = tmp_path_factory.mktemp("clip") / "dark.y4m"
    darken = "fps=5,scale=320:180,vignette=0.55"
    ffmpeg("-i", COCKATOO, "-vf", darken, "-t", 8, "-pix_fmt", "yuv420p", path)
    return path


@pytest.mark.parametrize("caution", [0, 1])
def test_a_replay_gives_the_gains_of_the_command(clip, caution):
    frames, recorder = trials.frames_of(clip), recording.Recorder(PROBE)
    replayed = recorder.replay(recorder.record(frames), recording.read_tuning()[1], caution, False)
    command = f"devignette apply {{in}} {{out}} --caution={caution} --max-gain=64"
    applied = score_streams.gain_maps(trials.Case("", "", clip, clip, command), frames, False)
    assert applied.max() > 1
    assert np.abs(replayed - applied).mean((1, 2, 3)).max() < 0.03


def test_a_fit_finds_the_least_cost_and_changes_only_those_numbers(monkeypatch):
    before = recording.TUNING.read_text().splitlines()
    monkeypatch.setattr(recording, "TUNING", Path(shutil.copy(recording.TUNING, ".")))
    names, values, _ = recording.read_tuning()
    index = names.index("motion.still_bias")

    class Bowl:
        def cost(self, tuning):
            return 0.01 + np.log(tuning[index] / values[index] / 4) ** 2

    tune.fit(Bowl(), "")
    assert recording.read_tuning()[1][index] == pytest.approx(4 * values[index], rel=0.15)
    changed = set(recording.TUNING.read_text().splitlines()) - set(before)
    assert [line.split()[1] for line in changed] == ["still_bias"]


def test_explain_shows_the_evidence_and_the_decision(clip):
    titles, *rows = (
        run(sys.executable, TRAINING / "explain.py", PROBE, clip).stdout.decode().splitlines()
    )
    last = dict(zip(titles.split(), map(float, rows[-1].split())))
    # FFmpeg's vignette loses 9.6 log₂ cos(0.55 r) stops, whose RMS over a frame is 0.87.
    assert [last[name] for name in ("view", "believed", "shown")] == pytest.approx(
        3 * [0.87], abs=0.45
    )
