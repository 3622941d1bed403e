"""The blind estimate on real photographs and a real clip, behind known lenses.

A picture's own fall-off is unknown, so what counts is the gain beyond that on the picture as it is.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from media import COCKATOO, SAMPLES, apply, ffmpeg, run

SIZE = (320, 240)
GAMMA = 2.4
PHOTOS = ["astronaut.png", "chelsea.png"]
SOURCES = {name: f"{SAMPLES}/{name}" for name in [*PHOTOS, "cockatoo.mp4", "realshort.mp4"]}

ROWS, COLUMNS = np.ogrid[1 - SIZE[1]:SIZE[1]:2, 1 - SIZE[0]:SIZE[0]:2]
RADIUS = np.hypot(COLUMNS, ROWS) / np.hypot(*SIZE)
HOOD = np.log2(1 + (RADIUS / 0.8) ** 9)
# As the Raspberry Pi measures its cameras' tints: rising from the middle, and level at the rim.
TINT = 1 - np.exp(-((RADIUS / 0.6) ** 2.2))


def natural(stops):
    """The loss of a cos⁴ lens that loses so many stops in the corner."""
    return 2 * np.log2(1 + RADIUS**2 * (2 ** (stops / 2) - 1))


@cache
def frames_of(source, count, moving=False):
    """At five a second: the start of a clip, or its first frame held."""
    fill = "scale={0}:{1}:force_original_aspect_ratio=increase,crop={0}:{1}".format(*SIZE)
    pick = ["-vf", f"fps=5,{fill}" if moving else fill, "-frames:v", count if moving else 1]
    raw = ffmpeg("-i", source, *pick, "-pix_fmt", "rgb24", "-f", "rawvideo", "-").stdout
    frames = np.frombuffer(raw, np.uint8).reshape(-1, SIZE[1], SIZE[0], 3)
    return np.broadcast_to(frames, (count, *frames.shape[1:]))


def corrected(frames, loss, *options):
    """The last frame behind a lens that loses so many stops, and that frame corrected."""
    dark = np.rint(frames * np.exp2(-np.atleast_3d(loss) / GAMMA)).astype(np.uint8)
    pictures = [Image.fromarray(frame).convert("YCbCr").split() for frame in dark]
    stream = "YUV4MPEG2 W{} H{} F5:1 Ip A1:1 C444 XCOLORRANGE=FULL\n".format(*SIZE).encode()
    for planes in pictures:
        stream += b"FRAME\n" + b"".join(plane.tobytes() for plane in planes)
    Path("in.y4m").write_bytes(stream)
    apply("-y", "in.y4m", "out.y4m", "--transfer=bt1886", "--dither=off", *options)
    last = np.fromfile("out.y4m", np.uint8)[-dark[0].size:].reshape(3, *SIZE[::-1])
    return [np.asarray(Image.merge("YCbCr", planes).convert("RGB"))
            for planes in (pictures[-1], [Image.fromarray(plane) for plane in last])]


def gain(frames, loss, *options):
    """Stops at each pixel. At a strength of 0.4 the view's three stops hold a lens of seven."""
    view = corrected(frames, loss, "--view=gain", "--strength=0.4", "--max-gain=64", *options)[1]
    return 6 * (view[..., 1] / 255 - 0.5) / 0.4


def rms(stops):
    return np.sqrt(np.mean(np.square(stops)))


def tint_given(frames, loss):
    """Stops that red gained beyond green in each of 8 x 8 cells, and which cells show it."""
    before, after = corrected(frames, loss)
    usable = (before.min(2) > 25) & (np.maximum(before, after).max(2) < 245)
    old, new = (
        np.log2(cells(usable * one[..., 0]) + 1e-6) - np.log2(cells(usable * one[..., 1]) + 1e-6)
        for one in (before, after)
    )
    return GAMMA * (new - old), cells(usable) > 0.3


def cells(plane):
    return np.asarray(Image.fromarray(plane.astype(np.float32)).resize((8, 8), Image.BOX))


@pytest.mark.parametrize("caution", [0, 0.5])
@pytest.mark.parametrize("source", SOURCES)
def test_a_stronger_lens_never_gets_less_gain(source, caution):
    frames = frames_of(SOURCES[source], 2)
    gains = [
        rms(gain(frames, natural(stops), f"--caution={caution}"))
        for stops in (0, 0.5, 1, 2, 3, 4, 5, 6)
    ]
    assert min(np.diff(gains)) > -0.02, gains
    assert gains[-1] > 0.7 * rms(natural(6))


@pytest.mark.parametrize("source", SOURCES)
def test_more_caution_never_gives_more_gain(source):
    frames = frames_of(SOURCES[source], 2)
    bold, usual, careful = (
        rms(gain(frames, natural(1.5), f"--caution={value}")) for value in (0, 0.5, 1)
    )
    assert bold >= usual >= careful and bold > careful


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("loss, most", [(natural(4), 0.4), (HOOD, 0.6)], ids=["strong", "hood"])
def test_one_picture_shows_a_strong_lens_or_a_hood(source, loss, most):
    frames = frames_of(SOURCES[source], 2)
    assert rms(gain(frames, loss) - gain(frames, 0 * loss) - loss) < most * rms(loss)


@pytest.mark.parametrize(
    "loss, most",
    [(natural(1), 0.65), (natural(4), 0.25), (HOOD, 0.3)],
    ids=["mild", "strong", "hood"],
)
def test_ten_seconds_of_a_hand_held_clip_show_its_lens(loss, most):
    """A hard one: the bird's dark beak fills the middle, which looks like the reverse of a lens."""
    frames = frames_of(COCKATOO, 50, moving=True)
    assert rms(gain(frames, loss) - gain(frames, 0 * loss) - loss) < most * rms(loss)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("channels", [[1.5, 0, 0], [0, 1.5, 1.5]], ids=["cyan-rim", "pink-rim"])
def test_a_fixed_camera_loses_its_tint_within_a_second_and_keeps_its_mean_colour(source, channels):
    given, shown = tint_given(frames_of(SOURCES[source], 5), TINT[..., None] * channels)
    wanted = cells(TINT - TINT.mean()) * (channels[0] - channels[1])
    assert rms((given - wanted)[shown]) < 0.35 * rms(wanted[shown])


def test_analyze_gives_the_tint_from_the_middle_to_the_corner():
    corrected(frames_of(SOURCES["realshort.mp4"], 5), TINT[..., None] * [1.5, 0, 0])
    found = json.loads(run("devignette", "analyze", "--json", "--transfer=bt1886", "in.y4m").stdout)
    assert found["lenses"][0]["tint_red"] == pytest.approx(1.5 * TINT.max(), abs=0.25)


@pytest.mark.parametrize("source", SOURCES)
def test_a_neutral_lens_gains_no_tint(source):
    given, shown = tint_given(frames_of(SOURCES[source], 5), natural(2))
    assert rms(given[shown]) < 0.02  # Rounding to 8 bits alone gives up to 0.014.
