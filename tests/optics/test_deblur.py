"""`deblur`, on real photographs that the simulated lens has blurred."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from media import COCKATOO, ffmpeg, read_frames, run
from optics.lens import Lens, load, psnr, save, with_noise

PHOTOGRAPHS = [Path(COCKATOO).with_name(name) for name in ("astronaut.png", "chelsea.png")]
SAMPLE = Path(__file__).with_name("version-1-settings.json")


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lens")
    run("devignette", "calibrate", "points", save(folder / "grid.png", Lens().shoot_grid()),
        "--aperture", 2, "--focus-distance", 1, "--distance", 2, "-o", folder / "lens.json")
    return folder / "lens.json"


def deblur(light, profile, *flags):
    run("devignette", "deblur", save("in.png", light), "out.png", "-y", "--profile", profile,
        *flags)
    return load("out.png")


def test_the_varying_psf_beats_the_mean_by_2_db_and_helps_at_the_border(profile):
    border = np.ones(Lens().size[::-1], bool)
    border[8:-8, 8:-8] = False
    leads = []
    for blurred, sharp in Lens().shoot(PHOTOGRAPHS):
        varying = deblur(blurred, profile)
        leads.append(psnr(varying, sharp) - psnr(deblur(blurred, profile, "--mean-psf"), sharp))
        assert psnr(varying, sharp) > psnr(blurred, sharp) + 2
        assert psnr(varying[border], sharp[border]) > psnr(blurred[border], sharp[border])
    assert np.mean(leads) > 2


@pytest.mark.parametrize("lens, flags", [
    (Lens(blur=7), ("--distance", 4 / 3)),
    (Lens(blur=-10.5), ("--focus-distance", 8)),
    (Lens(aperture=2.8), ("--aperture", 2.8)),
])
def test_the_psf_is_scaled_to_a_setting_that_was_not_shot(profile, lens, flags):
    [(blurred, sharp)] = lens.shoot(PHOTOGRAPHS[:1])
    assert psnr(deblur(blurred, profile, *flags), sharp) > psnr(blurred, sharp) + 1


def test_a_plain_sky_gains_no_noise_and_no_seams(profile):
    sky = 0.5 * Lens().falloff_map()[..., None] * np.array([0.4, 0.6, 1])
    noisy = with_noise(sky)
    assert psnr(deblur(noisy, profile), sky) > psnr(noisy, sky)


def test_a_jpeg_is_improved_although_it_hides_its_noise(profile):
    [(blurred, sharp)] = Lens().shoot(PHOTOGRAPHS[:1])
    save("in.jpg", blurred, quality=75)
    run("devignette", "deblur", "in.jpg", "out.png", "--profile", profile)
    assert psnr(load("out.png"), sharp) > psnr(blurred, sharp) + 4


def test_sixteen_bits_and_alpha_are_kept():
    ffmpeg("-f", "lavfi", "-i", "color=0x406080@0.5:s=96x64,format=rgba64be", "-frames:v", 1,
           "in.png")
    run("devignette", "deblur", "in.png", "out.png", "--profile", SAMPLE, "--scale", 8)
    before, after = (read_frames(name, "rgba64le", np.uint16) for name in ("in.png", "out.png"))
    assert np.abs(after.astype(int) - before).max() <= 2


def test_exif_is_kept():
    exif = Image.Exif()
    exif[274] = 6
    save("in.jpg", np.full((64, 96, 3), 0.2), exif=exif)
    run("devignette", "deblur", "in.jpg", "out.jpg", "--profile", SAMPLE)
    assert Image.open("out.jpg").getexif()[274] == 6
    assert load("out.jpg") == pytest.approx(0.2, abs=0.005)


def test_what_cannot_be_deblurred_is_explained():
    def refusal(picture, *flags, profile=SAMPLE):
        result = run("devignette", "deblur", picture, "out.png", "--profile", profile, *flags,
                     status=1)
        assert not Path("out.png").exists()
        return result.stderr

    save("in.png", np.zeros((64, 96)))
    Path("damaged.json").write_text(SAMPLE.read_text().replace("999, 0,", "999,"))
    assert "'light' of the PSFs" in refusal("in.png", profile="damaged.json")
    assert "holds no PSFs" in refusal("in.png",
                                      profile=SAMPLE.parents[1] / "core/profile/version-1.json")
    assert "uncropped" in refusal(save("square.png", np.zeros((64, 64))))
    assert "is in focus" in refusal("in.png", "--distance", 1)
    assert "too wide" in refusal("in.png", "--distance", 0.01)
    assert "is a video" in refusal(COCKATOO)
