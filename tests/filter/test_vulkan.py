"""devignette_vulkan beside the CPU's filter, on lavapipe and under the validation layer.

DEVIGNETTE_TEST_FFMPEG names the ffmpeg under test, as in test_any_version.py. It gets raw frames
and converts nothing. No message of the layer is excused, not even one that FFmpeg causes.
"""

import json
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from media import COCKATOO, ffmpeg, run

pytestmark = pytest.mark.skipif(not os.environ["DEVIGNETTE_GLSLANG"],
                                reason="built without devignette_vulkan")

FFMPEG = os.environ.get("DEVIGNETTE_TEST_FFMPEG", "ffmpeg")
# What scripts/fetch-vulkan makes: it runs a program with a lavapipe that has multiplane images.
RUNNER = os.environ.get("DEVIGNETTE_TEST_VULKAN")

FORMATS = ["nv12", "p010le", "yuv420p", "rgba"]
OTHER_FORMATS = ["p016le", "yuv422p", "yuv444p", "yuv420p10le", "yuv422p10le", "yuv444p10le",
                 "rgb0", "bgra", "bgr0"]
LENS = "model=natural:fov=80"
TINTED = f"model=profile:profile={Path(__file__).parents[1]}/core/profile/version-1-colour.json"

FOOTAGE = ("-i", COCKATOO)
# Saturated colours, which any gain drives out of range.
BARS = ("-f", "lavfi", "-i", "testsrc2=r=20")

LAYER_SETTINGS = """\
khronos_validation.debug_action = VK_DBG_LAYER_ACTION_LOG_MSG
khronos_validation.log_filename = validation.log
khronos_validation.report_flags = error,warn,info
khronos_validation.enables = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT
khronos_validation.disables = VK_VALIDATION_FEATURE_DISABLE_SHADER_VALIDATION_CACHING_EXT
"""


@dataclass
class Clip:
    """Raw frames at 20 a second."""

    pix_fmt: str
    size: tuple = (160, 90)
    frames: int = 1
    source: tuple = FOOTAGE
    filters: str = "null"

    def __post_init__(self):
        self.path = Path("{}-{}x{}-{}.raw".format(self.pix_fmt, *self.size, self.frames))
        scale = "scale={}:{}:flags=area".format(*self.size)
        ffmpeg(*self.source, "-vf", f"{scale},{self.filters}", "-frames:v", self.frames,
               "-pix_fmt", self.pix_fmt, "-f", "rawvideo", self.path)
        if self.pix_fmt in ("rgba", "bgra"):
            alpha = np.memmap(self.path, np.uint8, "r+")[3::4]
            alpha[:] = np.arange(alpha.size) % 251

    def input(self):
        return ["-f", "rawvideo", "-pixel_format", self.pix_fmt, "-framerate", "20",
                "-video_size", "{}x{}".format(*self.size), "-i", self.path]

    def codes(self, path=None):
        """Indexed [frame, sample]. Deeper formats count in codes of 10 bits."""
        samples = np.fromfile(path or self.path, "<u2" if self.pix_fmt.endswith("le") else "u1")
        return samples.reshape(self.frames, -1) / (64 if self.pix_fmt.startswith("p01") else 1)


def on_gpu(clip, filters, upload="hwupload"):
    # Raw frames are not aligned, and from those FFmpeg uploads at offsets that Vulkan forbids.
    return f"copy,{upload},{filters},hwdownload,format={clip.pix_fmt}"


def command(clip, graphs, multiplane=True, level="warning"):
    """Sends the clip through each graph, to 0.raw, 1.raw and so on."""
    # Vulkan has no subsampled multiplane image of an odd size, but FFmpeg would ask for one.
    separate = not multiplane or any(side % 2 for side in clip.size)
    device = "vulkan:llvmpipe" + ",disable_multiplane=1" * separate
    outputs = [word for index, graph in enumerate(graphs)
               for word in ("-vf", graph, "-f", "rawvideo", f"{index}.raw")]
    return [RUNNER or "env", FFMPEG, "-nostdin", "-y", "-v", level, "-init_hw_device", device,
            *clip.input(), *outputs]


def validated(words, **options):
    """Runs a command, which must load the validation layer and draw no complaint from it."""
    Path("vk_layer_settings.txt").write_text(LAYER_SETTINGS)
    Path("validation.log").unlink(missing_ok=True)
    result = run(*words, env={"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"}, **options)
    log = Path("validation.log").read_text()
    assert "Khronos Validation Layer Active" in log
    assert re.findall("Validation (?:Error|Warning).*", log)[:3] == []
    return result


def through(clip, *graphs):
    validated(command(clip, graphs))
    return [clip.codes(f"{index}.raw") for index in range(len(graphs))]


def differences(clip, cases):
    """For each case, the most by which the two filters differ.

    A case is options, or a graph with DEVIGNETTE for the filter. Each must change the picture.
    """
    graphs = [case if "DEVIGNETTE" in case else f"DEVIGNETTE={case}" for case in cases]
    results = through(
        clip, *(graph.replace("DEVIGNETTE", "devignette") for graph in graphs),
        *(on_gpu(clip, graph.replace("DEVIGNETTE", "devignette_vulkan")) for graph in graphs))
    assert min(np.abs(cpu - clip.codes()).max() for cpu in results[:len(cases)]) > 5
    return {case: np.abs(cpu - gpu).max()
            for case, cpu, gpu in zip(cases, results, results[len(cases):])}


def assert_within_one_code(clip, *cases):
    assert {case: most for case, most in differences(clip, cases).items()
            if most > 1} == {}


def images_in_frames(result):
    """Of the frames that a shader has seen, from a log at the level `trace`."""
    return set(map(int, re.findall(r"Images in the frame: (\d)", result.stderr)))


def estimates(path):
    """The metadata of every frame, by key."""
    values = {}
    for key, value in re.findall(r"lavfi\.devignette\.(\w+)=(.+)", Path(path).read_text()):
        values.setdefault(key, []).append(value)
    return values


def test_a_validation_error_fails_a_test():
    # Zeros are not a VkInstanceCreateInfo: its first member must be 1.
    misuse = ("from ctypes import *; "
              "CDLL('libvulkan.so.1').vkCreateInstance(bytes(64), None, byref(c_void_p()))")
    with pytest.raises(AssertionError, match="VUID-VkInstanceCreateInfo-sType-sType"):
        validated([RUNNER or "env", sys.executable, "-c", misuse])


@pytest.mark.parametrize("pix_fmt", FORMATS)
def test_fixed_model_is_within_a_code_of_the_cpu(pix_fmt):
    assert_within_one_code(Clip(pix_fmt, (322, 182)), LENS, TINTED)


@pytest.mark.parametrize("pix_fmt", FORMATS)
def test_an_odd_size_is_within_a_code_of_the_cpu(pix_fmt):
    assert_within_one_code(Clip(pix_fmt, (161, 91)), LENS, TINTED)


def test_a_large_frame_is_within_a_code_of_the_cpu():
    """Its gain changes so slowly that the CPU takes its quickest path."""
    assert_within_one_code(Clip("yuv420p", (1280, 720)), LENS)


def test_the_last_pixel_of_an_odd_width_lends_its_gain_to_its_twin():
    # In so small a frame, the gain rises steeply from one pixel to the next.
    assert_within_one_code(Clip("p010le", (3, 5)), f"{LENS}:exposure=-0.5", TINTED)


@pytest.mark.parametrize("pix_fmt", OTHER_FORMATS)
def test_other_formats_clip_as_on_the_cpu(pix_fmt):
    assert_within_one_code(Clip(pix_fmt, source=BARS), LENS)


@pytest.mark.skipif(not RUNNER, reason="needs the lavapipe of scripts/fetch-vulkan")
@pytest.mark.parametrize("pix_fmt, planes", [("nv12", 2), ("p010le", 2), ("yuv420p", 3)])
def test_separate_planes_give_the_bytes_of_a_multiplane_image(pix_fmt, planes):
    clip = Clip(pix_fmt)
    results = []
    for multiplane, images in (True, 1), (False, planes):
        words = command(clip, [on_gpu(clip, f"devignette_vulkan={LENS}")], multiplane, "trace")
        assert images_in_frames(validated(words)) == {images}
        results.append(clip.codes("0.raw"))
    assert np.array_equal(*results) and not np.array_equal(results[0], clip.codes())


def test_options_act_as_on_the_cpu():
    Path("pcalib.txt").write_text(" ".join(str(255 * (code / 255) ** 1.5) for code in range(256)))
    assert_within_one_code(Clip("nv12", (162, 90)), f"{TINTED}:highlights=soft", *(
        f"{LENS}:{options}" for options in (
            "view=split", "view=gain", "dither=off", "direction=add", "exposure=4", "amount=-60",
            "transfer=pq", "transfer=slog3", "response=pcalib.txt", "black_level=0.1",
            "white_level=0.7", "range=full", "lenses=side_by_side",
            "lenses=top_bottom")))


def test_rgb_takes_levels_and_a_split():
    assert_within_one_code(Clip("rgba"), f"{LENS}:range=limited", f"{LENS}:view=split")


def test_tags_and_their_defaults_are_read_as_on_the_cpu():
    tags = ["colorspace=bt709", "colorspace=bt2020nc:color_trc=arib-std-b67", "field_mode=tff",
            "range=full", "range=full:colorspace=bt470bg"]
    # The matrix matters only to a tint. An untagged one depends on the height.
    assert_within_one_code(Clip("nv12", (64, 90), source=BARS), TINTED,
                           *(f"setparams={tag},DEVIGNETTE={TINTED}" for tag in tags))
    assert_within_one_code(Clip("nv12", (64, 578), source=BARS), TINTED)


def test_dither_has_the_pattern_of_the_cpu():
    clip = Clip("nv12", source=("-f", "lavfi", "-i", "color=0x604020"))
    cpu, gpu, plain = through(clip, f"devignette={LENS}", on_gpu(clip, f"devignette_vulkan={LENS}"),
                              on_gpu(clip, f"devignette_vulkan={LENS}:dither=off"))
    assert np.mean(cpu != gpu) < 0.05 and np.mean(cpu != plain) > 0.15


def test_a_shots_file_acts_as_on_the_cpu():
    shots = Path(__file__).parents[1] / "core/profile/shots-version-1.json"
    assert_within_one_code(Clip("nv12", frames=6), f"shots={shots}:time_offset=1.9")


def test_commands_and_the_timeline_take_effect_on_their_frames():
    # The table grows, a curve comes and goes, and one command is refused.
    commands = ("0.1 DEVIGNETTE lenses side_by_side; 0.2 DEVIGNETTE transfer vlog;"
                "0.3 DEVIGNETTE transfer slog3; 0.4 DEVIGNETTE strength 7;"
                "0.5 DEVIGNETTE transfer auto")
    assert_within_one_code(Clip("nv12", frames=14), f"sendcmd='{commands}',DEVIGNETTE={LENS}",
                           f"{LENS}:enable='between(t,0.2,0.4)'")


@pytest.mark.parametrize("pix_fmt", ["p010le", "rgba"])
def test_a_pool_that_cannot_be_shared_changes_no_byte(pix_fmt):
    # Like a decoder's, a pool of fixed size is not to be drawn on.
    clip = Clip(pix_fmt, frames=6)
    shared, own = through(clip, *(
        on_gpu(clip, f"devignette_vulkan={LENS}:enable='gte(n,3)'", upload)
        for upload in ("hwupload", "hwupload=extra_hw_frames=1")))
    assert np.array_equal(shared, own)
    assert list((own == clip.codes()).all(axis=1)) == 3 * [True] + 3 * [False]


def test_identity_passes_the_same_frame_on():
    clip = Clip("nv12", source=BARS)
    words = command(clip, [on_gpu(clip, "devignette_vulkan=model=none")], level="trace")
    assert images_in_frames(validated(words)) == set()
    assert np.array_equal(clip.codes("0.raw"), clip.codes())


def test_input_is_left_alone():
    # The second frame is the first one's image again, which has been through the filter.
    clip = Clip("nv12")
    validated(command(clip, [on_gpu(clip, f"loop=1:1,devignette_vulkan={LENS}:enable='eq(n,0)'")]))
    corrected, again = clip.codes("0.raw").reshape(2, 1, -1)
    assert np.array_equal(again, clip.codes()) and not np.array_equal(corrected, again)


# At 854 pixels the thumbnail's blocks are three wide, so they divide the samples of chroma.
@pytest.mark.parametrize("pix_fmt, size", [("yuv420p", (854, 480)), ("rgba", (320, 180))])
def test_blind_estimate_follows_the_cpu_on_every_frame(pix_fmt, size):
    clip = Clip(pix_fmt, size, frames=13, filters="vignette")
    graph = "{0}=save_profile={0}.json,metadata=print:file={0}.txt".format
    pictures = through(clip, graph("devignette"), on_gpu(clip, graph("devignette_vulkan")))

    cpu, gpu = estimates("devignette.txt"), estimates("devignette_vulkan.txt")
    assert gpu.keys() == cpu.keys()
    assert (gpu["analyses"], gpu["status"]) == (cpu["analyses"], cpu["status"])
    losses = np.array([cpu["corner_loss"], gpu["corner_loss"]], float)
    assert losses.shape == (2, clip.frames) and losses[0, -1] > 0.5
    assert np.abs(losses[0] - losses[1]).max() < 0.003
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.5

    # The last frame is analysed, so the profiles agree only if its thumbnail was awaited.
    curves = [json.loads(Path(f"{name}.json").read_text())["curve"]
              for name in ("devignette", "devignette_vulkan")]
    assert np.abs(np.log2(np.divide(*curves))).max() < 0.003


def test_an_unsupported_format_is_named():
    clip = Clip("gray")
    result = validated(command(clip, [on_gpu(clip, "devignette_vulkan")]), status=None)
    assert result.returncode != 0 and "Vulkan frames of gray are not supported" in result.stderr


# Reports the heap in use whenever a frame is written. The resident size would not do: what the
# shader compiler has freed takes up megabytes of leaks.
HEAP_GAUGE = rb"""
#include <malloc.h>
#include <stdio.h>
#include <sys/uio.h>

ssize_t write(int file, const void *data, size_t size) {
  const struct mallinfo2 heap = mallinfo2();
  if (size == FRAME_BYTES) fprintf(stderr, "heap: %zu\n", heap.uordblks + heap.hblkhd);
  return writev(file, &(struct iovec){(void *)data, size}, 1);
}
"""


def test_ten_thousand_frames_leak_no_memory():
    # Leaked Vulkan objects are reported by the layer, in every other test.
    clip = Clip("nv12", (32, 18), filters="vignette")
    run("cc", "-shared", "-fPIC", f"-DFRAME_BYTES={clip.path.stat().st_size}", "-o", "gauge.so",
        "-x", "c", "-", stdin=HEAP_GAUGE)
    graph = on_gpu(clip, "loop=11000:1,devignette_vulkan=exposure=0.1:interval=5,framestep=1000")
    result = run(*command(clip, [graph])[:-1], "-fps_mode", "passthrough", "-flush_packets", 1, "-",
                 env={"LD_PRELOAD": "./gauge.so"})
    # Frames 1,000 to 11,000. The jobs in flight vary, so the least of three readings counts.
    heaps = [int(size) for size in re.findall(r"heap: (\d+)", result.stderr)][1:]
    assert len(heaps) == 11
    assert min(heaps[-3:]) - min(heaps[:3]) < 160_000  # Under 20 bytes a frame; malloc takes 32.
