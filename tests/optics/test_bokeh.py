"""The Bokeh Brush. NumPy takes the exposures that `render` is checked with."""

import re
import string
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from media import COCKATOO, run
from optics.lens import load, psnr, save

# Rows and columns, in sixteenths of the mask.
SEGMENTS = {"a": np.s_[1:3, 5:11], "b": np.s_[3:7, 11:13], "c": np.s_[9:13, 11:13],
            "d": np.s_[13:15, 5:11], "e": np.s_[9:13, 3:5], "f": np.s_[3:7, 3:5],
            "g": np.s_[7:9, 5:11]}
DIGITS = "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()


def bokeh(*arguments, **options):
    return run("devignette", "bokeh", *arguments, **options)


def draw(name, segments):
    shape = np.zeros((16, 16))
    for segment in segments:
        shape[SEGMENTS[segment]] = 1
    return save(name, np.kron(shape, np.ones((8, 8))))


def photograph(scene, mask):
    """Every point of the scene spreads into the mask, 16 pixels wide."""
    kernel = (np.asarray(Image.open(mask).convert("L")) / 255).reshape(16, 8, 16, 8).mean((1, 3))
    return sum(np.roll(scene, (y - 8, x - 8), (0, 1)) * kernel[y, x] / 256
               for y, x in zip(*np.nonzero(kernel)))


def expose(scene):
    masks = sorted(Path("masks").glob("mask-*.png"))
    return [save(f"shot-{mask.name}", photograph(scene, mask)) for mask in masks]


@pytest.fixture
def scene():
    return load(Path(COCKATOO).with_name("chelsea.png"))[60:180, 120:300]


@pytest.mark.parametrize("shapes, method", [(SEGMENTS, "nmf"), (DIGITS, "nmf"), (DIGITS, "pca")])
def test_seven_masks_add_up_to_an_eight(scene, shapes, method):
    bokeh("basis", *(draw(f"{s}.png", s) for s in shapes), "-n", 7, "--method", method,
          "-o", "masks")
    shots = expose(scene)
    assert method == "pca" or len(shots) == 7
    bokeh("render", "masks", *shots, "--shape", draw("8.png", DIGITS[8]), "--true-light",
          "-o", "out.png")
    assert psnr(load("out.png"), photograph(scene, "8.png")) > 45


@pytest.mark.parametrize("method, exposures, slack", [("pca", 14, 1), ("nmf", 12, 1.2)])
def test_twelve_apertures_span_the_capitals_about_as_well_as_any_could(method, exposures, slack):
    def read_masks(folder):
        return np.array([np.asarray(Image.open(mask).convert("L")).ravel() / 255
                         for mask in Path(folder).glob("mask-*.png")])

    bokeh("basis", *string.ascii_uppercase, "-n", 26, "-o", "letters")
    letters = read_masks("letters")
    energies = np.linalg.eigvalsh(letters @ letters.T)
    best = np.sqrt(energies[:-12].sum() / energies.sum())  # Eckart and Young.

    said = bokeh("basis", *string.ascii_uppercase, "-n", 12, "--method", method, "-o", "masks")
    masks = read_masks("masks")
    assert len(masks) == Path("masks/exposures.txt").read_text().count("mask-") == exposures
    missed = np.linalg.lstsq(masks.T, letters.T, rcond=None)[1]
    error = np.sqrt(missed.sum() / energies.sum())
    assert error < slack * best
    reported = float(re.search(rb"([\d.]+) % RMS", said.stdout)[1])
    assert reported == pytest.approx(100 * error, abs=0.1)


def test_simulated_lamps_take_the_painted_shapes_and_the_subject_stays_sharp():
    shapes = [draw("4.png", DIGITS[4]), draw("7.png", DIGITS[7])]
    bokeh("basis", *shapes, "-n", 2, "-o", "masks")
    night, depth, paint = np.zeros((3, 100, 120))
    night[40, [40, 80]] = 1
    night[84:, ::2], depth[80:], paint[:, 60:] = 0.5, 1, 1
    bokeh("simulate", "masks", save("night.png", night), save("depth.png", depth), "--blur", 33,
          "--boost", 6, "-o", "shots")
    bokeh("render", "masks", *sorted(Path("shots").iterdir()), "--shape", shapes[0], "--shape",
          shapes[1], "--paint", save("paint.png", paint), "-o", "out.png")
    out = np.asarray(Image.open("out.png")) / 65535
    for shape, x in zip(shapes, (40, 80)):
        wanted = np.asarray(Image.open(shape).resize((33, 33), Image.BOX))
        assert np.corrcoef(out[24:57, x - 16:x + 17].ravel(), wanted.ravel())[0, 1] > 0.9
    assert out[84:] == pytest.approx(np.asarray(Image.open("night.png"))[84:] / 255, abs=0.002)


def test_wrong_exposures_are_explained(scene):
    bokeh("basis", "I", "O", "-n", 2, "-o", "masks")
    shots = [save("a.png", scene), save("b.png", scene[1:])]

    def refusal(*arguments, status=1):
        return bokeh("render", "masks", *arguments, "--shape", "O", "-o", "out.png",
                     status=status).stderr

    assert "needs 2 exposures, not 1" in refusal("a.png")
    assert "b.png: is 180x119, but a.png is 180x120" in refusal(*shots)
    assert "--paint" in refusal(*shots, "--shape", "I", status=2)
    assert not Path("out.png").exists()
    assert "add -y" in bokeh("basis", "I", "-n", 1, "-o", "masks", status=1).stderr
    assert "scale the depth map" in bokeh("simulate", "masks", *shots, "-o", "x", status=1).stderr
