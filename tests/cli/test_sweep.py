"""Across containers, codecs and pixel formats, whatever ffprobe finds lost has had its warning."""

import functools
import json
from fractions import Fraction

import pytest

from media import apply, ffmpeg, run, tag_rotation

FRAMES, RATE = 6, 25

# The name, the encoder and the pixel format. Each has sound if it can.
SOURCES = [
    ("turned.mp4", "libx264", "yuv420p"), ("in.mp4", "libx265", "yuv422p12le"),
    ("in.mov", "prores_ks", "yuva444p10le"), ("turned.mov", "qtrle", "argb"),
    ("in.webm", "libvpx-vp9", "yuva420p"), ("in.mkv", "ffv1", "gbrap16le"),
    ("in.avi", "mjpeg", "yuvj422p"), ("in.ts", "mpeg2video", "yuv420p"),
    ("in.nut", "rawvideo", "gray16le"), ("in.apng", "apng", "ya8")]
RESULTS = ["out.mp4", "out.mov", "out.3g2", "out.mkv", "out.webm", "out.avi", "out.ts", "out.flv",
           "out.nut", "out.y4m", "out%d.png", "out%d.jpg", "out%d.tif"]

# What a warning must say, for each kind of loss.
WORDS = {"frames": "frames", "seconds": "lasts", "depth": "bits", "alpha": "alpha",
         "sound": "audio", "portrait": "way up"}


@functools.cache
def pixel_formats():
    listing = json.loads(run("ffprobe", "-of", "json", "-show_pixel_formats").stdout)
    return {entry["name"]: entry for entry in listing["pixel_formats"]}


def contents(path):
    info = json.loads(run("ffprobe", "-v", "error", "-of", "json", "-show_streams", "-show_entries",
                          "frame=media_type,best_effort_timestamp", path).stdout)
    video = next(stream for stream in info["streams"] if stream["codec_type"] == "video")
    frames = [frame for frame in info["frames"] if frame["media_type"] == "video"]
    times = [frame["best_effort_timestamp"] * Fraction(video["time_base"]) for frame in frames
             if "best_effort_timestamp" in frame]
    pixels = pixel_formats()[video["pix_fmt"]]
    turns = sum(data.get("rotation", 0) for data in video.get("side_data_list", [])) // 90
    tags = {key.lower(): value for key, value in video.get("tags", {}).items()}
    return {"frames": len(frames),
            "seconds": (times[-1] - times[0]) / (len(times) - 1) * len(frames),
            "depth": pixels["components"][0]["bit_depth"],
            "alpha": bool(pixels["flags"]["alpha"]) or tags.get("alpha_mode") == "1",
            "sound": sum(stream["codec_type"] == "audio" for stream in info["streams"]),
            "portrait": (video["height"] > video["width"]) != (turns % 2 == 1)}


@pytest.mark.parametrize("name, encoder, pix_fmt", SOURCES)
def test_nothing_is_lost_in_silence(name, encoder, pix_fmt):
    sound = () if "apng" in name else ("-f", "lavfi", "-i", f"sine=r=48000:d={FRAMES / RATE}")
    source = name.replace("turned", "in")
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=s=96x64:r={RATE}:d={FRAMES / RATE}", *sound,
           "-c:v", encoder, "-pix_fmt", pix_fmt, source)
    if name != source:
        tag_rotation(source, name, 90)
    before = contents(name)

    silent, idle = [], []
    for result in RESULTS:
        messages = apply(name, result, "--model", "natural", "--fov", "60").stderr
        after = contents(result)
        lost = {key for key in ("frames", "depth", "alpha", "sound") if after[key] < before[key]}
        if abs(after["seconds"] - before["seconds"]) > 1.5 / RATE:
            lost.add("seconds")
        if after["portrait"] != before["portrait"]:
            lost.add("portrait")
        silent += [(result, key) for key in lost if WORDS[key] not in messages]
        idle += [(result, key) for key in ("frames", "seconds", "alpha", "portrait")
                 if key not in lost and f" {WORDS[key]}" in messages.replace("frames are", "")]
        # Every one of these outputs has room for these.
        assert not lost & {"frames", "seconds", "portrait"}, (result, messages)
    assert silent == [] and idle == []
