"""Sound, subtitles, chapters and metadata travel with the video."""

from pathlib import Path

import numpy as np
import pytest

from media import apply, ffmpeg, make_clip, probe

SUBTITLES = "1\n00:00:00,200 --> 00:00:00,600\nHello\n\n"
CHAPTERS = """;FFMETADATA1
title=Holiday
[CHAPTER]
TIMEBASE=1/1000
START=0
END=400
title=Arrival
[CHAPTER]
TIMEBASE=1/1000
START=400
END=1000
title=Departure
"""


def make_film(name, *arguments):
    """One second of video, with a tone from 0.5 s on, subtitles and chapters."""
    Path("in.srt").write_text(SUBTITLES)
    Path("in.txt").write_text(CHAPTERS)
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=96x64:d=1",
           "-f", "lavfi", "-i", "aevalsrc='gte(t,0.5)*sin(3000*t)/2':d=1:s=44100",
           "-i", "in.srt", "-i", "in.txt", "-map", "0", "-map", "1", "-map", "2",
           "-map_metadata", "3", "-metadata:s:a", "language=fin", *arguments, name)
    return name


def codecs(path):
    return [stream.get("codec_name") for stream in probe(path)["streams"]]


def packets(path, kind):
    return ffmpeg("-i", path, "-map", f"0:{kind}", "-c", "copy", "-f", "framemd5", "-").stdout


def chapters(path):
    return [(each["start_time"], each["tags"]["title"]) for each in probe(path)["chapters"]]


@pytest.mark.parametrize("suffix, arguments", [
    ("mkv", ("-c:a", "flac")), ("mp4", ("-c:s", "mov_text")),
    ("mov", ("-c:s", "mov_text", "-c:a", "pcm_s24le", "-timecode", "01:02:03:04"))])
def test_everything_is_copied(suffix, arguments):
    source, result = make_film(f"in.{suffix}", *arguments), f"out.{suffix}"
    assert apply(source, result).stderr == ""
    assert codecs(result) == codecs(source)
    assert packets(result, "a") == packets(source, "a")
    assert ffmpeg("-i", result, "-f", "srt", "-").stdout.decode() == SUBTITLES
    assert chapters(result) == [("0.000000", "Arrival"), ("0.400000", "Departure")]
    before, after = probe(source), probe(result)
    assert after["format"]["tags"]["title"] == "Holiday"
    assert after["streams"][1]["tags"]["language"] == "fin"
    timecode = before["streams"][0]["tags"].get("timecode")
    assert after["streams"][0]["tags"].get("timecode") == timecode


@pytest.mark.parametrize("suffix, expected", [
    ("mp4", ["h264", "aac", "mov_text"]), ("webm", ["vp9", "opus", "webvtt"])])
def test_what_the_container_cannot_hold_is_transcoded_in_sync(suffix, expected):
    result = f"out.{suffix}"
    messages = apply(make_film("in.mkv", "-c:a", "pcm_u8"), result).stderr
    assert messages.count("transcoded") == 2
    assert codecs(result)[:3] == expected
    assert "Hello" in ffmpeg("-i", result, "-f", "srt", "-").stdout.decode()
    sound = np.frombuffer(ffmpeg("-i", result, "-ar", "8000", "-f", "f32le", "-").stdout, "<f4")
    assert np.argmax(np.abs(sound) > 0.25) / 8000 == pytest.approx(0.5, abs=0.01)
    assert len(sound) / 8000 == pytest.approx(1, abs=0.03)


def test_what_must_be_dropped_is_named():
    messages = apply(make_film("in.mkv", "-c:a", "flac"), "out.y4m").stderr.splitlines()
    assert len(messages) == 4 and all("dropped" in line for line in messages)
    for thing in ("chapters", "flac audio", "subtitle", "title"):
        assert thing in "".join(messages)
    piped = apply("in.mkv", "-").stderr.splitlines()
    assert [line.replace("standard output", "out.y4m") for line in piped] == messages


def test_metadata_that_the_container_has_no_place_for_is_named():
    make_clip("in.mkv", "-metadata", "title=Holiday", "-metadata", "reel=A7")
    assert apply("in.mkv", "out.mkv").stderr == ""
    assert "the metadata (reel) is dropped" in apply("in.mkv", "out.mp4").stderr


def with_data_track(tag):
    """A camera's track of motion data: subtitles, relabelled."""
    make_film("film.mp4", "-c:s", "mov_text", "-map_chapters", "-1")
    film = Path("film.mp4").read_bytes()
    Path("in.mp4").write_bytes(film.replace(b"tx3g", tag).replace(b"sbtl", b"meta"))
    assert probe("in.mp4")["streams"][2]["codec_type"] == "data"
    return "in.mp4"


@pytest.mark.parametrize("suffix", ["mov", "mp4", "mkv"])
@pytest.mark.parametrize("tag", ["rtmd", "mebx"])
def test_data_that_cannot_be_labelled_is_dropped_by_name(tag, suffix):
    [line] = apply(with_data_track(tag.encode()), f"out.{suffix}").stderr.splitlines()
    assert f"({tag} data); it is dropped" in line
    assert codecs(f"out.{suffix}") == ["h264", "aac"]


@pytest.mark.parametrize("suffix", ["mov", "mp4"])
def test_gopro_telemetry_stays(suffix):
    assert apply(with_data_track(b"gpmd"), f"out.{suffix}").stderr == ""
    assert probe(f"out.{suffix}")["streams"][2]["codec_tag_string"] == "gpmd"
    assert b"Hello" in Path(f"out.{suffix}").read_bytes()


def test_attachments_stay():
    Path("font.ttf").write_bytes(b"glyphs")
    make_film("in.mkv", "-attach", "font.ttf", "-metadata:s:t", "mimetype=font/ttf")
    apply("in.mkv", "out.mkv")
    assert probe("out.mkv")["streams"][3]["tags"]["filename"] == "font.ttf"
    assert b"glyphs" in Path("out.mkv").read_bytes()


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
def test_a_cover_stays_a_cover(suffix):
    cover = make_clip("cover.png", size=(128, 128), frames=1, pix_fmt="rgb24")
    ffmpeg("-i", make_clip("bare.mp4"), "-i", cover, "-map", "0", "-map", "1", "-c", "copy",
           "-disposition:1", "attached_pic", "in.mp4")
    assert apply("in.mp4", f"out.{suffix}").stderr == ""
    assert probe(f"out.{suffix}")["streams"][1]["disposition"]["attached_pic"]
    assert Path(cover).read_bytes() in Path(f"out.{suffix}").read_bytes()


def test_a_phones_tags_stay():
    key = "com.apple.quicktime.model"
    make_clip("in.mov", "-metadata", f"{key}=Phone", "-movflags", "use_metadata_tags")
    apply("in.mov", "out.mov")
    assert probe("out.mov")["format"]["tags"][key] == "Phone"
