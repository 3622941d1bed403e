"""The devignette filter, through the stock ffmpeg."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

from media import ffmpeg, first_plane, make_clip, raw_frames, read_frames, real_clip, run

LENS = "devignette=model=natural:fov=80"
OPTION_TABLE = Path(__file__).parents[2] / "core/include/devignette/options.h"
OFF_CENTRE_PROFILE = Path(__file__).parents[1] / "core/profile/version-1.json"

CHROMA = ("420", "422", "444")
FORMATS = [
    *(f"yuv{chroma}p{depth}" for chroma in CHROMA for depth in ("", 9, 10, 12, 14, 16)),
    *(f"yuva{chroma}p{depth}" for chroma in CHROMA for depth in ("", 9, 10, 16)),
    *(f"yuvj{chroma}p" for chroma in CHROMA),
    *(f"gray{depth}" for depth in ("", 9, 10, 12, 14, 16)),
    *(f"gbrp{depth}" for depth in ("", 9, 10, 12, 14, 16, "f32")),
    *(f"gbrap{depth}" for depth in ("", 10, 12, 16, "f32")),
    *"yuva422p12 yuva444p12 nv12 nv21 p010 p016 yuyv422 uyvy422 yvyu422 rgb24 bgr24".split(),
    *"rgb48 bgr48".split(),
    *"rgba bgra argb abgr rgb0 bgr0 0rgb 0bgr rgba64 bgra64".split(),
]


def frame_sums(clip, graph, *arguments, reading=()):
    """The size and checksum of each frame that comes out of `graph`."""
    listing = ffmpeg(*reading, "-i", clip, "-vf", graph, "-fps_mode", "passthrough", *arguments,
                     "-f", "framemd5", "-").stdout.decode()
    return [line.split(",", 4)[4] for line in listing.splitlines() if not line.startswith("#")]


def estimates(clip, graph):
    """The filter's metadata on each frame."""
    listing = ffmpeg("-i", clip, "-vf", f"{graph},metadata=print:file=-", "-f", "null",
                     "-").stdout.decode()
    return [{key: value if key == "status" else float(value)
             for key, value in re.findall(r"lavfi\.devignette\.(\w+)=(.+)", text)}
            for text in listing.split("frame:")[1:]]


@pytest.fixture
def clip():
    """Ten frames in one second."""
    return make_clip("clip.y4m", frames=10, rate=10)


@pytest.fixture(scope="module")
def vignetted(tmp_path_factory):
    """One second of real footage with dark corners."""
    folder = tmp_path_factory.mktemp("vignetted")
    ffmpeg("-i", real_clip(folder / "clean.y4m"), "-vf", f"{LENS}:direction=add",
           folder / "dark.y4m")
    return folder / "dark.y4m"


@pytest.mark.parametrize("pix_fmt", FORMATS)
def test_format_is_corrected_without_conversion(pix_fmt):
    # In any layout, one stop multiplies this curve's code values by 2 ** (1 / 2.2). The frame
    # comes out twice, before and after, through the same explicit conversions.
    graph = (f"color=0x785a3c@0.5:s=32x16:d=0.04,format=rgba,scale,format={pix_fmt},split[a][b];"
             "[b]devignette=model=none:exposure=1:transfer=gamma22[c];"
             "[a][c]concat,scale,format=rgba")
    output = ffmpeg("-noauto_conversion_filters", "-filter_complex", graph, "-fps_mode",
                    "passthrough", "-f", "rawvideo", "-").stdout
    before, after = np.frombuffer(output, np.uint8).reshape(2, -1, 4).mean(axis=1)
    assert after[:3] == pytest.approx(before[:3] * 2 ** (1 / 2.2), abs=3)
    assert after[3] == before[3]


def test_float_grey_is_corrected_without_conversion():
    # Apart, since swscale writes it in limited range and does not tag it.
    light = np.linspace(0, 2, 32 * 16, dtype=np.float32)
    output = ffmpeg("-noauto_conversion_filters", "-f", "rawvideo", "-pix_fmt", "grayf32", "-s",
                    "32x16", "-i", "-", "-vf", "devignette=model=none:exposure=1", "-f", "rawvideo",
                    "-", stdin=light.tobytes()).stdout
    assert np.frombuffer(output, np.float32) == pytest.approx(2 * light, rel=1e-3)


@pytest.mark.parametrize("order", ["rggb", "bggr", "grbg", "gbrg"])
@pytest.mark.parametrize("bits, dtype", [("8", "u1"), ("16le", "<u2"), ("16be", ">u2")])
def test_a_mosaic_is_corrected_as_it_is(order, bits, dtype):
    Path("tint.json").write_text(json.dumps({
        "format": "devignette-profile", "version": 1, "aspect": 2, "confidence": 1, "center_x": 0.5,
        "center_y": 0.5, "squeeze": 1, "reach": 1, "curve": [1, 1], "curve_red": [0.25, 0.25],
        "curve_green": [0.5, 0.5], "curve_blue": [1, 1]}))
    level = np.iinfo(dtype).max // 5 - 1
    output = ffmpeg("-noauto_conversion_filters", "-f", "rawvideo", "-pix_fmt",
                    f"bayer_{order}{bits}", "-s", "32x16", "-i", "-", "-vf",
                    "devignette=model=profile:profile=tint.json", "-f", "rawvideo", "-",
                    stdin=np.full((16, 32), level, dtype).tobytes()).stdout
    quad = np.reshape([level * {"r": 4, "g": 2, "b": 1}[site] for site in order], (2, 2))
    assert np.frombuffer(output, dtype) == pytest.approx(np.tile(quad, (8, 16)).ravel(), abs=1)


@pytest.mark.parametrize("tags, options, notice", [
    ("range=limited", "transfer=vlog", "range=full"), ("colorspace=ictcp", "", "colour matrix"),
    ("colorspace=ycgco", "", "colour matrix")])
def test_tags_that_may_be_misread_draw_one_notice(clip, tags, options, notice):
    log = ffmpeg("-i", clip, "-vf", f"setparams={tags},{LENS}:{options}", "-f", "null", "-",
                 level="warning").stderr
    assert log.count(notice) == 1


def test_other_formats_are_converted():
    clip = make_clip("clip.nut", pix_fmt="yuv410p")
    assert len(frame_sums(clip, LENS)) == 5
    refusal = ffmpeg("-noauto_conversion_filters", "-i", clip, "-vf", LENS, "-f", "null", "-",
                     status=None)
    assert refusal.returncode > 0 and "common format" in refusal.stderr


@pytest.mark.parametrize("tags, curve", [
    ("color_trc=bt709", "bt1886"),
    ("color_trc=bt2020-10", "bt1886"),
    ("color_trc=smpte240m", "bt1886"),
    ("color_trc=unknown", "bt1886"),
    ("color_trc=bt470m", "gamma22"),
    ("color_trc=iec61966-2-1", "srgb"),
    ("color_trc=linear", "linear"),
    ("color_trc=smpte2084", "pq"),
    ("color_trc=arib-std-b67", "hlg"),
])
def test_transfer_follows_the_tag(clip, tags, curve):
    assert frame_sums(clip, f"setparams={tags},{LENS}") == frame_sums(
        clip, f"{LENS}:transfer={curve}")


@pytest.mark.parametrize("tag, black", [("limited", 16), ("full", 0)])
def test_range_follows_the_tag(clip, tag, black):
    graph = (f"lutyuv=60:128:128,setparams=range={tag},"
             "devignette=model=none:exposure=1:transfer=linear:dither=off")
    luma = first_plane(raw_frames(clip, "-vf", graph), (96, 64), 10)
    assert (luma == black + 2 * (60 - black)).all()


@pytest.mark.parametrize("packing, lenses", [(3, "side_by_side"), (4, "top_bottom"), (2, "one")])
def test_lenses_follow_the_stereo_tag(clip, packing, lenses):
    ffmpeg("-i", clip, "-c:v", "libx264", "-x264-params", f"frame-packing={packing}", "stereo.mp4")
    untagged = "sidedata=delete:STEREO3D"
    sums = {each: frame_sums("stereo.mp4", f"{untagged},{LENS}:lenses={each}")
            for each in ("one", "side_by_side", "top_bottom")}
    assert len({frames[-1] for frames in sums.values()}) == 3
    assert frame_sums("stereo.mp4", LENS) == sums[lenses]
    assert frame_sums("stereo.mp4", f"{LENS}:lenses=one") == sums["one"]


def test_falloff_is_round_on_the_display(clip):
    # 32x64 pixels, each twice as wide as high, make a square.
    graph = f"scale=32:64,setsar=2,lutyuv=100:128:128,{LENS}:dither=off"
    luma = first_plane(raw_frames(clip, "-vf", graph), (32, 64), 10)[0].astype(int)
    assert luma[32, 0] > 110
    assert luma[32, 0] == pytest.approx(luma[0, 16], abs=2)


@pytest.mark.parametrize("graph", [LENS, "devignette"])
def test_thread_count_does_not_change_the_bytes(vignetted, graph):
    one, *others = (frame_sums(vignetted, graph, "-filter_threads", n) for n in (1, 2, 7))
    assert others == [one, one]
    assert not set(one) & set(frame_sums(vignetted, "null"))


def test_more_threads_than_rows():
    clip = make_clip("clip.y4m", size=(2, 2), source="color=gray")
    graph = "devignette=model=none:exposure=1"
    assert (frame_sums(clip, graph, "-filter_threads", 8)
            == frame_sums(clip, graph, "-filter_threads", 1) != frame_sums(clip, "null"))


@pytest.mark.parametrize("pix_fmt", ["yuv420p", "yuva444p10", "rgba"])
def test_shared_frame_is_left_alone_and_gives_the_same_bytes(pix_fmt):
    clip = make_clip("clip.nut", pix_fmt=pix_fmt, size=(97, 63))
    fork = f"split[a][b];[a]{LENS}[a];[b]null[b];[a][b]streamselect=map="
    assert frame_sums(clip, fork + "0") == frame_sums(clip, f"perms=rw,{LENS}")
    assert frame_sums(clip, fork + "1") == frame_sums(clip, "null")


def test_negative_strides(clip):
    assert frame_sums(clip, f"vflip,{LENS}") == frame_sums(clip, f"vflip,copy,{LENS}")


@pytest.mark.parametrize("options", ["strength=0", "model=none"])
def test_identity_passes_the_same_frame_on(clip, options):
    def permissions(graph):
        # hstack holds the frame's twin, so it stays read-only unless it is replaced.
        shared = f"split[a][b];[a]{graph},perms@after[c];[c][b]hstack"
        log = ffmpeg("-i", clip, "-vf", shared, "-f", "null", "-", level="verbose").stderr
        return set(re.findall(r"after @ \w+\] (R[OW]) ->", log))

    assert permissions(f"devignette={options}") == {"RO"}
    assert permissions(LENS) == {"RW"}
    assert frame_sums(clip, f"devignette={options}") == frame_sums(clip, "null")


def test_timeline_keeps_learning_while_disabled(vignetted):
    plain, always = frame_sums(vignetted, "null"), frame_sums(vignetted, "devignette")
    assert frame_sums(vignetted, "devignette=enable='gte(n,12)'") == plain[:12] + always[12:]


@pytest.mark.parametrize("name, value", [("strength", "0.5"), ("direction", "add"),
                                         ("dither", "off"), ("center_x", "0.2")])
def test_command_takes_effect_on_its_frame(clip, name, value):
    before, after = frame_sums(clip, LENS), frame_sums(clip, f"{LENS}:{name}={value}")
    assert before != after
    assert frame_sums(clip, f"sendcmd='0.5 devignette {name} {value}',{LENS}") == (
        before[:5] + after[5:])


@pytest.mark.parametrize("name, value", [("strength", "7"), ("strength", "nan"), ("fov", "0"),
                                         ("direction", "sideways")])
def test_bad_command_leaves_the_old_value(clip, name, value):
    lens = f"{LENS}:strength=0.123456789:direction=add"
    graph = f"sendcmd='0.5 devignette {name} {value}',{lens}"
    assert frame_sums(clip, graph) == frame_sums(clip, lens)
    log = ffmpeg("-i", clip, "-vf", graph, "-f", "null", "-", level="warning").stderr
    assert f"previous value of '{name}'" in log


def test_metadata_of_a_fixed_model(clip):
    # Half a diagonal out, 1 - r^2 / 2 leaves half of the light.
    frames = estimates(clip, "devignette=model=poly:k1=-0.5:center_x=0.25")
    assert frames == 10 * [pytest.approx(
        {"corner_loss": 1, "confidence": 1, "center_x": 0.25, "center_y": 0.5, "analyses": 0,
         "status": "sure"}, abs=1e-3)]


def test_metadata_of_the_estimate(vignetted):
    frames = estimates(vignetted, "devignette=interval=0.25")
    assert frames[0]["analyses"] == 1 and 3 <= frames[-1]["analyses"] <= 4
    assert all(0 < frame["corner_loss"] < math.inf for frame in frames)
    assert all(0 <= frame["confidence"] <= 1 for frame in frames)


def test_a_picture_that_says_nothing_becomes_unsure_with_one_notice():
    clip = make_clip("black.y4m", source="color=black", frames=24, rate=2)
    statuses = [frame["status"] for frame in estimates(clip, "devignette")]
    assert set(statuses[:18]) == {"learning"} and statuses[-1] == "unsure"
    log = ffmpeg("-i", clip, "-vf", "devignette", "-f", "null", "-", level="warning").stderr
    [notice] = log.splitlines()
    assert "unsure" in notice and "calibrate" in notice


def test_cadence_follows_key_frames(vignetted):
    ffmpeg("-i", vignetted, "-c:v", "mpeg4", "-q:v", 2, "-g", 100, "-sc_threshold", 10 ** 9,
           "-force_key_frames", "0,0.1,0.3", "keyed.mkv")
    assert estimates("keyed.mkv", "devignette=cadence=keyframes")[-1]["analyses"] == 3


@pytest.mark.parametrize("options, cause", [
    ("colour=red", "colour"),
    ("model=fisheye", "fisheye"),
    ("strength=3", "'strength' out of range"),
    ("center_x=-0.5", "center_x takes a number from 0 to 1"),
    ("dither=maybe", "maybe"),
    ("model=natural", "fov"),
])
def test_bad_option_is_named(clip, options, cause):
    result = ffmpeg("-i", clip, "-vf", f"devignette={options}", "-f", "null", "-", status=None)
    assert result.returncode > 0  # From FFmpeg 6.1 on, the number depends on the error.
    assert cause in result.stderr.splitlines()[0]


def test_a_default_that_is_given_overrides_the_preset(clip):
    Path("look.toml").write_text('[vignette]\namount = -40\nshape = "circular"\n')
    plain = "devignette=model=none"
    for given, same in (("", ":amount=-40:shape=circular"), (":shape=elliptical", ":amount=-40"),
                        (":amount=0", "")):
        expected = frame_sums(clip, plain + same)
        assert frame_sums(clip, f"{plain}:preset=look.toml{given}") == expected


@pytest.mark.parametrize("name, value", [("center_x", 0.5), ("center_y", 0), ("squeeze", 2),
                                         ("amount", -1), ("shape", "elliptical")])
def test_auto_releases_what_was_pinned(clip, name, value):
    Path("look.toml").write_text('[vignette]\namount = -40\nshape = "circular"\n')
    lens = f"devignette=model=profile:profile={OFF_CENTRE_PROFILE}:preset=look.toml"
    free, pinned = frame_sums(clip, lens), frame_sums(clip, f"{lens}:{name}={value}")
    assert free != pinned
    assert frame_sums(clip, f"{lens}:{name}=auto") == free
    assert frame_sums(clip, f"sendcmd='0.5 devignette {name} auto',{lens}:{name}={value}") == (
        pinned[:5] + free[5:])


def test_only_an_ignored_option_draws_a_warning(clip):
    def log(graph):
        return ffmpeg("-i", clip, "-vf", graph, "-f", "null", "-", level="warning").stderr

    assert log(LENS) == ""
    assert all("unsure: " in line for line in log("devignette").splitlines())
    assert re.search("k1.*poly", log("devignette=k1=-0.3"))


def test_help_lists_the_whole_option_table():
    rows = re.findall(r"^DEVIGNETTE_[A-Z]+\((\w+),", OPTION_TABLE.read_text(), re.MULTILINE)
    text = run("ffmpeg", "-hide_banner", "-h", "filter=devignette").stdout.decode()
    assert "strength" in rows
    assert re.findall(r"^ +(\w+) +<\w+> +\.\.FV\.+T", text, re.MULTILINE) == rows


@pytest.mark.parametrize("reinit", [0, 1])
def test_size_changes_mid_stream(reinit):
    parts = [make_clip(f"{width}.h264", size=(width, height))
             for width, height in ((96, 64), (160, 120), (48, 32))]
    Path("joined.h264").write_bytes(b"".join(Path(part).read_bytes() for part in parts))

    graph = f"perms=ro,{LENS},scale=64:48"
    expected = [frame for part in parts for frame in frame_sums(part, graph)]
    assert len(expected) == 15
    assert frame_sums("joined.h264", graph, reading=("-reinit_filter", reinit)) == expected


def test_the_manuals_command_keeps_the_estimate_across_a_change_of_size():
    parts = [real_clip(f"{width}.h264", size=(width, width * 9 // 16), frames=5)
             for width in (320, 160, 480)]
    Path("in.ts").write_bytes(b"".join(Path(part).read_bytes() for part in parts))
    page = (Path(__file__).parents[2] / "docs/ffmpeg.md").read_text()
    [line] = [line for line in page.splitlines() if line.startswith("ffmpeg -reinit_filter 0")]
    line = line.replace("devignette", "devignette=interval=0,metadata=print:file=-")
    printed = run("sh", "-c", line.replace("-i ", "-f h264 -i ")).stdout.decode()
    counts = [int(count) for count in re.findall(r"analyses=(\d+)", printed)]
    assert len(counts) == 15 and counts == sorted(counts) and counts[-1] == 14
    assert read_frames("out.mp4", "gray").shape[:3] == (15, 720, 1280)


def test_popular_filters_survive_beside_it():
    listing = run("ffmpeg", "-hide_banner", "-filters").stdout.decode()
    for name in ("subtitles", "drawtext", "zscale", "frei0r", "scale_vaapi", "vidstabtransform"):
        assert f" {name} " in listing
    assert "TSC devignette " in listing
