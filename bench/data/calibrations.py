"""Each still camera's fall-off, from its published calibration, at the reduced size.

Every function takes the bytes of one of the camera's pictures.
"""

import io
import json
import re
from collections.abc import Callable

import numpy as np
from PIL import Image

import lensfun
from light import WIDTH, Array, reduce
from origins import Origins

ARIA = "facebookresearch/projectaria_tools@90f70ffe42d92c2fd8e71d85f3c0a98c944cd79f"
BASALT = "VladyslavUsenko/basalt@0f3b2b52c807f70ff4e2973ce253c73329eea7bc"
WIDE_MONO = "gaowenliang/vignetting_calib@526b8639e6e5088f5b36e8bcd38e5cf801aadca6"


def size_of(picture: bytes) -> tuple[int, int]:
    return Image.open(io.BytesIO(picture)).size


def xmp_numbers(picture: bytes, tag: str) -> list[float]:
    found = re.search(f"<Camera:{tag}>(.*?)</Camera:{tag}>".encode(), picture, re.DOTALL)
    if not found:
        raise ValueError(f"a picture's XMP has no Camera:{tag}")
    return [float(word) for word in re.sub(b"<.*?>|,", b" ", found[1]).split()]


def radius(width: int, height: int) -> Array:
    """Pixels from the middle."""
    y, x = np.mgrid[:height, :width]
    return np.hypot(x - (width - 1) / 2, y - (height - 1) / 2)


def one_plus_powers(x: Array, k: list[float]) -> Array:
    """1 + k[0] x + k[1] x² + ..."""
    return np.polyval([*reversed(k), 1], x)


def factory_polynomial(picture: bytes) -> Array:
    width, height = size_of(picture)
    cx, cy = xmp_numbers(picture, "VignettingCenter")
    y, x = np.mgrid[:height, :width]
    return one_plus_powers(np.hypot(x - cx, y - cy), xmp_numbers(picture, "VignettingPolynomial"))


def dji(origins: Origins, picture: bytes) -> Array:
    """DJI's polynomial is the gain that corrects."""
    return reduce(1 / factory_polynomial(picture))


def rededge(origins: Origins, picture: bytes) -> Array:
    """MicaSense's polynomial is the fall-off."""
    return reduce(factory_polynomial(picture))


def sequoia(origins: Origins, picture: bytes) -> Array:
    width, height = size_of(picture)
    y, x = np.mgrid[:height, :width]
    powers = np.reshape(xmp_numbers(picture, "VignettingPolynomial2DName"), (-1, 2))
    terms = zip(xmp_numbers(picture, "VignettingPolynomial2D"), powers)
    return reduce(np.sum([k * (x / width) ** m * (y / height) ** n for k, (m, n) in terms], 0))


def tum_vi(origins: Origins, picture: bytes) -> Array:
    """Basalt's knots lie 10 pixels apart in a frame of 512. The lens's rim begins at 300."""
    calibration = json.loads(origins.read(BASALT, "data/tumvi_512_ds_calib.json"))["value0"]
    centre = calibration["intrinsics"][0]["intrinsics"]
    knots = np.ravel(calibration["vignette"][0]["value2"])
    y, x = (np.mgrid[:WIDTH, :WIDTH] + 0.5) * 512 / WIDTH - 0.5
    r = np.hypot(x - centre["cx"], y - centre["cy"])
    return np.interp(r / 10 + 1, np.arange(len(knots)), knots) * (r < 300)


def aria(origins: Origins, picture: bytes) -> Array:
    """The maker's mask, within the image circle."""
    mask = origins.picture(ARIA, "data/gen1/vignetting_mask/rgb_vignetting_half_reso_mask.png")
    inside = radius(WIDTH, WIDTH) < 0.71 * np.hypot(WIDTH, WIDTH) / 2
    return reduce(np.asarray(mask.convert("L"))) * inside


def wide_mono(origins: Origins, picture: bytes) -> Array:
    """The ratio of the author's picture to the corrected one, as the median of each ring."""
    raw, corrected = (
        reduce(np.asarray(origins.picture(WIDE_MONO, f"figure/{name}.png").convert("L")))
        for name in ("raw", "cali")
    )
    r = radius(*raw.shape[::-1])
    usable = (raw > 20) & (corrected < 250)
    ratio, r_usable = raw[usable] / corrected[usable], r[usable]
    rings = [r_usable // 4 == ring for ring in np.unique(r_usable // 4)]
    radii = [r_usable[ring].mean() for ring in rings]
    return np.interp(r, radii, [np.median(ratio[ring]) for ring in rings])


def nikon_d90(origins: Origins, picture: bytes) -> Array:
    """Lensfun's curve at the nearest aperture, measured on a larger sensor."""
    k = lensfun.measurements(origins)["Nikon AF Nikkor 24mm f/2.8D", "1", "24.0", "2.8", "10"]
    width, height = size_of(picture)
    crop_factor = 1.523
    r = radius(width, height) / (crop_factor * np.hypot(width, height) / 2)
    return reduce(one_plus_powers(r**2, k))


CALIBRATIONS: dict[str, Callable[[Origins, bytes], Array]] = {
    "aria-rgb": aria,
    "dji-p4m-green": dji,
    "dji-p4m-nir": dji,
    "dji-p4m-red": dji,
    "nikon-d90": nikon_d90,
    "rededge-edge": rededge,
    "rededge-nir": rededge,
    "sequoia-green": sequoia,
    "tum-vi": tum_vi,
    "wide-mono": wide_mono,
}
