"""`--model lensfun` reads the lens from each picture, and gives what the same flags would give."""

import functools
import itertools
import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import IFDRational

from media import apply, run

ZOOM, PRIME = "Canon EF 24-105mm f/4L IS USM", "Sony E 16mm f/2.8"
CANON = {"Make": "Canon", "Model": "Canon EOS 6D", "LensModel": "EF24-105mm f/4L IS USM",
         "FocalLength": 35.0, "FNumber": 5.6}
CANON_FLAGS = {"lens": ZOOM, "camera": "Canon EOS 6D", "focal-length": 35, "aperture": 5.6}
SONY = {"Make": "SONY", "Model": "ILCE-6000", "LensModel": "E 16mm F2.8"}
GREY = 100
names = (f"out{number}.png" for number in itertools.count())


def picture(path, tags, size=(96, 64), endian="<"):
    exif = Image.Exif()
    exif.endian = endian
    main = ("Make", "Model", "Orientation")
    exif.update({Base[name]: value for name, value in tags.items() if name in main})
    exif[IFD.Exif] = {Base[name]: IFDRational(value) if isinstance(value, float) else value
                      for name, value in tags.items() if name not in main}
    Image.new("RGB", size, (GREY,) * 3).save(path, exif=exif.tobytes())
    return path


def pixels(path):
    return np.asarray(Image.open(path), int)


def corrected(source, flags=None):
    """The pixels, which must be brighter in the corner, and the result of the run."""
    name = next(names)
    result = apply(source, name, "--model=lensfun",
                   *(f"--{flag}={value}" for flag, value in (flags or {}).items()))
    assert pixels(name)[0, 0].min() > GREY + 1
    return pixels(name), result


@functools.cache
def without_tags(flags, suffix):
    return corrected(picture(f"bare.{suffix}", {}), dict(flags))[0]


def by_flags(flags, suffix="png"):
    return without_tags(tuple(flags.items()), suffix)


@pytest.mark.parametrize("suffix, endian", [("jpg", ">"), ("png", "<"), ("tif", "<")])
def test_the_lens_and_its_setting_come_from_the_picture(suffix, endian):
    found, result = corrected(picture(f"in.{suffix}", CANON, endian=endian))
    assert np.array_equal(found, by_flags(CANON_FLAGS, "jpg" if suffix == "jpg" else "png"))
    assert result.stderr == "" and result.summary.endswith(f"; lens from Exif: '{ZOOM}'")


def test_nothing_passes_from_one_picture_to_the_next():
    cropped = {**CANON, "Model": "Canon EOS R999", "FocalLengthIn35mmFilm": 42, "FNumber": 4.0,
               "SubjectDistance": 0.5}
    for number, tags in enumerate([cropped, SONY, CANON, SONY]):
        picture(f"in{number}.png", tags)
    result = apply("in%d.png", "series%d.png", "--model=lensfun")
    assert np.array_equal(pixels("series0.png"), corrected("in0.png")[0])
    assert np.array_equal(pixels("series2.png"), by_flags(CANON_FLAGS))
    wide_open = by_flags({"lens": PRIME, "camera": "Sony ILCE-6000"})
    assert all(np.array_equal(pixels(f"series{number}.png"), wide_open) for number in (1, 3))
    [warning] = result.stderr.splitlines()
    assert "in1.png: aperture is not given" in warning
    assert result.summary.endswith(f"; lenses from Exif: '{ZOOM}', '{PRIME}'")


@pytest.mark.parametrize("flags", [{"aperture": 4, "camera": "Canon EOS 7D"},
                                   {"focal-length": 24, "sensor-width": 28},
                                   {"lens": "Canon EF 24-70mm f/2.8L USM"}])
def test_a_flag_replaces_only_its_own_tag(flags):
    found, _ = corrected(picture("in.png", {**CANON, "FocalLengthIn35mmFilm": 35}), flags)
    assert np.array_equal(found, by_flags(CANON_FLAGS | flags))


def test_the_subject_distance_is_the_focus_distance():
    for number in (1, 2):
        picture(f"in{number}.jpg", {**SONY, "FNumber": 2.8, "SubjectDistance": 0.25})
    infinity = Path("in2.jpg").read_bytes().replace(struct.pack("<II", 1, 4), b"\xff" * 8)
    Path("in2.jpg").write_bytes(infinity)
    apply("in%d.jpg", "series%d.png", "--model=lensfun")
    for number, metres in ((1, 0.25), (2, 1000)):
        flags = {"lens": PRIME, "aperture": 2.8, "focus-distance": metres}
        assert np.array_equal(pixels(f"series{number}.png"), by_flags(flags, "jpg"))


def test_padding_and_numbers_that_mean_unknown_are_ignored():
    found, result = corrected(picture("in.png", {
        "Make": "NIKON CORPORATION  ", "Model": "NIKON Z 6\0\0\0", "FNumber": IFDRational(0, 0),
        "LensModel": " NIKKOR Z 24-70mm f/4 S  \0junk", "FocalLength": 0.0,
        "FocalLengthIn35mmFilm": 50, "SubjectDistance": IFDRational(1, 0)}))
    assert np.array_equal(found, by_flags({"lens": "Z 24-70mm f/4", "camera": "Nikon Z 6"}))
    assert "aperture is not given" in result.stderr and "no camera" not in result.stderr


@pytest.mark.parametrize("lens", [{}, {"LensModel": "24-70mm F1.8-2.8"}])
def test_a_compact_camera_names_its_fixed_lens(lens):
    found, _ = corrected(picture("in.png", {"Make": "SONY", "Model": "DSC-RX100M3",
                                            "FocalLength": 8.8, "FNumber": 1.8, **lens}))
    assert np.array_equal(found, by_flags({"camera": "DSC-RX100M3", "focal-length": 8.8,
                                           "aperture": 1.8}))


def test_the_35_mm_focal_length_sizes_an_unknown_or_cropped_sensor():
    tags = {**CANON, "FocalLength": 24.0, "FNumber": 4.0, "FocalLengthIn35mmFilm": 36}
    picture("in1.png", tags)
    picture("in2.png", {**tags, "Model": "Canon EOS R999", "Orientation": 6})
    picture("in3.png", {**tags, "Model": "Canon EOS R999"}, size=(64, 96))
    assert apply("in%d.png", "series%d.png", "--model=lensfun").stderr == ""
    expected = by_flags({"lens": ZOOM, "focal-length": 24, "aperture": 4,
                         "sensor-width": 36 * 24 / 36})
    for found in pixels("series1.png"), pixels("series2.png"), np.rot90(pixels("series3.png")):
        assert abs(found - expected).max() <= 1


def test_a_sensor_of_unknown_size_draws_a_warning():
    found, result = corrected(picture("in.png", {**CANON, "Model": "Canon EOS R999"}))
    assert np.array_equal(found, by_flags({"lens": ZOOM, "focal-length": 35, "aperture": 5.6}))
    assert all(part in result.stderr for part in ("in.png", "'Canon EOS R999'", "--sensor-width"))


@pytest.mark.parametrize("tags, cause", [
    ({**SONY, "LensModel": "----"}, "names no lens"),
    ({**CANON, "LensModel": "0.0 mm f/0.0"}, "names no lens"),
    ({**SONY, "LensModel": "E 35mm F1.8"}, "no lens 'E 35mm F1.8'"),
    ({**CANON, "LensModel": "18.0-105.0 mm f/3.5-5.6"},
     "which maker's lens it is; the nearest in Lensfun are 'Nikon AF-S DX Zoom-Nikkor 18-105mm"),
    ({"Make": "Apple", "Model": "iPhone XS", "FocalLength": 6.0}, "not 6 mm"),
])
def test_a_lens_that_is_not_certain_stops_the_series_at_its_picture(tags, cause):
    picture("in1.jpg", CANON)
    picture("in2.jpg", tags)
    [error] = apply("in%d.jpg", "out%d.jpg", "--model=lensfun", status=1).stderr.splitlines()
    assert error.startswith("devignette: in2.jpg: ") and cause in error and "--lens" in error
    assert [path.name for path in Path().glob("out*")] == ["out1.jpg"]


def test_damaged_exif_data_leaves_the_flags_to_go_by():
    data = Path(picture("whole.jpg", CANON)).read_bytes()
    Path("in.jpg").write_bytes(data.replace(b"II*\0\x08\0\0\0", b"II*\0\xf0\xff\0\0"))
    assert "in.jpg: has no readable Exif" in apply("in.jpg", "out.jpg", "--model=lensfun",
                                                   status=1).stderr
    assert np.array_equal(corrected("in.jpg", CANON_FLAGS)[0], by_flags(CANON_FLAGS, "jpg"))


def test_a_video_still_needs_the_flag():
    clip = b"YUV4MPEG2 W2 H2 F25:1 Cmono\nFRAME\n\x80\x80\x80\x80"
    result = run("devignette", "apply", "-", "-", "--model=lensfun", stdin=clip, status=2)
    assert "needs lens" in result.stderr and result.stdout == b""
