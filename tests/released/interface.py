#!/usr/bin/python3
"""Describes what a build offers to programs and pipelines.

usage: meson devenv -C build --workdir . tests/released/interface.py tests/released/VERSION

Run it at each release. test_released.py holds every later build to each such folder.
"""

import ctypes
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "packaging"))
from help_text import read_command  # noqa: E402


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def library():
    return Path(os.environ["DEVIGNETTE_BUILD_DIR"], "core/libdevignette.so")


class Value(ctypes.Structure):
    _fields_ = [("name", ctypes.c_char_p), ("help", ctypes.c_char_p)]


class Option(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_char_p) for name in ("name", "help", "models")),
                ("type", ctypes.c_int), ("pins", ctypes.c_int),
                *((name, ctypes.c_double) for name in ("initial", "min", "max")),
                ("values", ctypes.POINTER(Value))]


def options():
    """frei0r and OBS take their settings from this table by name."""
    option_at = ctypes.CDLL(str(library())).devignette_option_at
    option_at.restype = ctypes.POINTER(Option)
    index = 0
    while row := option_at(index):
        option = row.contents
        name = option.name.decode()
        yield f"{index} {name} type {option.type} default {option.initial:g}"
        if option.type == 0:
            yield f"{name} from {option.min:g} to {option.max:g}"
        number = 0
        while option.values and option.values[number].name:
            yield f"{name} {number} {option.values[number].name.decode()}"
            number += 1
        index += 1


def exports():
    return output("nm", "--dynamic", "--defined-only", "--just-symbols", library()).split()


def constants(root=ROOT):
    """Those of enums without a name are in no function's type, so abidiff does not see them."""
    headers = ("devignette", "gpu", "source")
    source = "".join(f"#include <devignette/{name}.h>\n" for name in headers)
    compiler = ("cc", "-xc", f"-I{root}/core/include", "-")
    names = sorted(set(re.findall(r"\bDEVIGNETTE_\w+", output(*compiler, "-E", input=source))))
    prints = "".join(f'printf("{name} %d\\n", {name});' for name in names)
    with tempfile.TemporaryDirectory() as folder:
        output(*compiler, f"-o{folder}/print",
               input=f"{source}#include <stdio.h>\nint main(void) {{ {prints} }}")
        return output(f"{folder}/print").splitlines()


def ffmpeg_options():
    """With their positions, by which they may be given."""
    text = output("ffmpeg", "-hide_banner", "-h", "filter=devignette")
    own = text.partition("devignette AVOptions:")[2]
    return [f"{index} {name}" for index, name in enumerate(re.findall(r"(?m)^ {2,3}(\w+) +<", own))]


def gstreamer_properties():
    for element in ("devignette", "gldevignette"):
        text = output("gst-inspect-1.0", "--no-colors", element).partition("Element Properties:")[2]
        for name in re.findall(r'(?m)^  "?([a-z][\w-]*)"? *(?::|->)', text):
            yield f"{element} {name}"


def flags():
    commands = [read_command(name, [name]) for name in ("devignette", "devignette-player")]
    for command in commands:
        commands += command.commands
        for entry in (entry for section in command.sections for entry in section.entries):
            for flag in entry.flags:
                yield " ".join([*command.words, flag])


LISTS = {each.__name__: each
         for each in (options, exports, constants, ffmpeg_options, gstreamer_properties, flags)}


def write_abi(path, root=ROOT):
    """The library has no debug information, so this compiles the C API again with it."""
    includes = [f"-I{root}/{folder}" for folder in (".", "core/include")]
    with tempfile.TemporaryDirectory() as folder:
        built = f"{folder}/libdevignette.so"
        output("g++", "-std=c++20", "-g", "-fPIC", "-shared", "-fvisibility=hidden", "-o", built,
               '-DDEVIGNETTE_VERSION=""', f"-Wl,--version-script={root}/core/exports.map",
               *includes, *shlex.split(output("pkg-config", "--cflags", "eigen3")),
               *(f"api/{file.name}" for file in (root / "core/api").glob("*api.cc")),
               f"-ffile-prefix-map={root}=.", cwd=root / "core")
        output("abidw", "--exported-interfaces-only", "--drop-private-types", "--headers-dir",
               f"{root}/core/include", "--no-architecture", "--no-corpus-path", "--no-elf-needed",
               "--no-comp-dir-path", "--short-locs", "--drop-undefined-syms",
               "--out-file", path, built)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    release = Path(sys.argv[1])
    release.mkdir(exist_ok=True)
    for title, listing in LISTS.items():
        (release / f"{title}.txt").write_text("".join(f"{line}\n" for line in listing()))
    write_abi(release / "libdevignette.abi")
