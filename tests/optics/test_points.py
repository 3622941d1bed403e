"""`calibrate pattern` and `calibrate points`, against the simulated lens."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PIL.TiffImagePlugin import IFDRational

from media import apply, run
from optics.lens import Lens, load, save

SAMPLE = Path(__file__).with_name("version-1-settings.json")


def points(*arguments, **options):
    return run("devignette", "calibrate", "points", *arguments, **options)


def applied_falloff(profile, *flags, size=Lens().size):
    """V, as the real-time filter divides it out of an even picture of 16 bits."""
    level = 4000
    Image.fromarray(np.full(size[::-1], level, np.uint16)).save("even.png")
    apply("even.png", "gain.png", "-y", "--model", "profile", "--profile", profile,
          "--transfer", "linear", "--max-gain", 16, *flags)
    return level / np.asarray(Image.open("gain.png"))


def error_of(profile, lens, *flags):
    return np.sqrt(np.mean((applied_falloff(profile, *flags) / lens.falloff_map() - 1) ** 2))


def test_the_pattern_has_equal_points_evenly_spaced():
    run("devignette", "calibrate", "pattern", "-o", "grid.png", "--width", 1100, "--height", 700)
    cells = load("grid.png")[..., 1].reshape(7, 100, 11, 100)
    assert (cells.sum(axis=(1, 3)) == 9).all()
    assert (cells[:, 50, :, 50] == 1).all()


def test_one_grid_gives_the_falloff_within_2_per_cent():
    lens = Lens()
    result = points(save("grid.png", lens.shoot_grid()), "-o", "lens.json", "--report", "fit.png")
    assert b"77 points" in result.stdout and result.stderr == ""
    assert error_of("lens.json", lens) < 0.02
    assert load("fit.png").std() > 0.1


def test_an_aperture_that_was_not_shot_is_within_3_per_cent():
    shots = [save(f"{n}.png", Lens(n, blur=24).shoot_grid()) for n in (2, 2.8, 5.6)]
    points(*shots, "--aperture", "2,2.8,5.6", "-o", "lens.json")
    for aperture in (2.4, 4):
        assert error_of("lens.json", Lens(aperture), "--aperture", aperture) < 0.03


@pytest.mark.parametrize("suffix", ["jpg", "png"])
def test_settings_come_from_exif(suffix):
    for aperture, distance in ((2.0, 1.5), (4.0, 0.5)):
        exif = Image.Exif()
        exif[34665] = {33437: IFDRational(aperture), 37382: IFDRational(distance)}
        save(f"{aperture}.{suffix}", Lens(aperture).shoot_grid(), exif=exif.tobytes(), quality=95)
    profile = json.loads(points(f"4.0.{suffix}", f"2.0.{suffix}", "-o", "-").stdout)
    assert [(one["aperture"], one["focus_distance"]) for one in profile["settings"]] == [
        (4, 0.5), (2, 1.5)]
    # A reader that knows of no settings gets the lens wide open.
    assert profile["version"] == 1
    assert profile["curve"] == profile["settings"][1]["curve"]


@pytest.mark.parametrize("flags, corner", [
    (("--aperture", 2, "--focus-distance", 1), 0.25),
    (("--aperture", 8, "--focus-distance", 1), 0.81),
    (("--aperture", 22, "--focus-distance", 1), 0.81),
    (("--aperture", 4, "--focus-distance", 0.5), 0.64),
])
def test_the_stored_sample_is_chosen_by_setting(flags, corner):
    falloff = applied_falloff(SAMPLE, *flags, size=(600, 400))
    assert falloff[0, 0] == pytest.approx(corner, abs=0.015)


def test_focus_distances_are_blended():
    near, between, far = (applied_falloff(SAMPLE, "--aperture", 4, "--focus-distance", metres)[0, 0]
                          for metres in (0.5, 0.7, 1))
    assert min(near, far) < between < max(near, far)


def test_a_stream_does_not_save_over_a_calibration():
    shutil.copy(SAMPLE, "lens.json")
    result = apply(save("in.png", np.full((40, 60), 0.2)), "out.png", "--save-profile",
                   "lens.json", status=1)
    assert "holds a calibration" in result.stderr
    assert Path("lens.json").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize("blur, shot, advice", [
    (56, {"exposure": 0.3}, "overlap; focus nearer"),
    (14, {"exposure": 2}, "shorten the exposure"),
    (14, {"fill": 1.08}, "step back"),
    (14, {"without": (3, 40)}, "found 75 points, not 77; get the whole pattern"),
    (14, {"columns": 12}, "found 84 points, not 77"),
    (14, {"exposure": 0}, "no points stand out"),
])
def test_a_bad_photograph_is_told_what_to_change(blur, shot, advice):
    save("grid.png", Lens(blur=blur).shoot_grid(**shot))
    result = points("grid.png", "-o", "lens.json", status=1)
    assert advice in result.stderr and result.stderr.count("\n") == 1
    assert not Path("lens.json").exists()


def test_photographs_must_be_settings_of_one_camera():
    save("a.png", Lens().shoot_grid())
    save("b.png", Lens(size=(600, 400)).shoot_grid())
    assert "give --aperture" in points("a.png", "a.png", "-o", "x.json", status=1).stderr
    assert "differ in size" in points("a.png", "b.png", "-o", "x.json", status=1).stderr
    assert "3 values for 2" in points("a.png", "b.png", "--aperture", "2,4,8", "-o", "x.json",
                                      status=2).stderr
    assert "is the input" in points("a.png", "b.png", "-yo", "b.png", status=1).stderr


def test_only_the_optics_program_loads_opencv():
    program = shutil.which("devignette")
    assert b"opencv" not in run("ldd", program).stdout
    assert b"deblur" in run(program, "--help").stdout
    Path("bin").mkdir()
    alone = shutil.copy(program, "bin")
    library = {"LD_LIBRARY_PATH": str(Path(program).parents[1] / "core")}
    assert "not installed" in run(alone, "deblur", status=1, env=library).stderr
