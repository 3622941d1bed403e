#!/usr/bin/python3
"""Runs clang-tidy for scripts/lint.

usage: scripts/tidy.py CLANG_TIDY BUILD_DIR SOURCE...

clang-tidy spends most of its time in the system's headers, again for each source. So sources with
the same flags are included into one file and checked together. Those that do not compile together,
as when their private names clash, are checked apart.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Sources in a batch. With more, one core would be left to finish the last batch alone.
BATCH = 18

UNITY = "unity.cc"

# Highway includes its sources again by name, and a program has only one of each of these functions.
STANDS_ALONE = re.compile(r"(?m)HWY_TARGET_INCLUDE|^\w.* (main|malloc|LLVMFuzzerTestOneInput)\(")

Flags = tuple[str, ...]


def members(source: Path) -> list[Path]:
    if source.name != UNITY:
        return [source]
    return [ROOT / name for name in re.findall(r'#include "(.+)"', source.read_text())]


def flags_by_source(build: Path) -> dict[Path, Flags]:
    """Without the names of the source and its outputs, or the folder that Meson adds for each.
    The sources in a unity.cc have its flags."""
    result = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        command = re.sub(r" -MD -MQ .*| -I\S+\.p\b", "", entry["command"])
        words = shlex.split(command)
        first = next(index for index, word in enumerate(words) if word.startswith("-"))
        for source in members((build / entry["file"]).resolve()):
            result[source] = tuple(words[first:])
    return result


def tidy(build: Path, sources: list[Path], flags: Flags) -> subprocess.CompletedProcess[str]:
    def run(*arguments: object) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [sys.argv[1], "--quiet", "--extra-arg=-Wno-unknown-warning-option",
             *map(str, arguments)],
            cwd=build, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    if len(sources) == 1:
        # For a source that the build leaves out, clang-tidy guesses the flags from its neighbours.
        how = ("--", *flags) if flags else ("-p", build)
        return run(os.path.relpath(sources[0], build), *how)
    with tempfile.TemporaryDirectory() as folder:
        # The same .clang-tidy files govern the batch as its sources.
        place = Path(folder, sources[0].parent.relative_to(ROOT))
        place.mkdir(parents=True)
        for parent in sources[0].relative_to(ROOT).parents:
            if (ROOT / parent / ".clang-tidy").exists():
                Path(folder, parent, ".clang-tidy").symlink_to(ROOT / parent / ".clang-tidy")
        # Under this name, the path-sensitive analyser looks into the included sources too.
        batch = place / "UnifiedSource.cc"
        batch.write_text("".join(f'#include "{os.path.relpath(source, build)}"  // NOLINT\n'
                                 for source in sources))
        return run(batch, "--", *flags, "-iquote.")


def misfits(build: Path, sources: list[Path], report: str) -> list[Path]:
    """Those that do not compile after the others. The first is never among them."""
    errors = re.findall(r"(?m)^(?:(.+?):\d+:\d+: )?error: .*\[clang-diagnostic-", report)
    if len(sources) == 1 or not errors:
        return []
    named = {(build / name).resolve() for name in errors}
    return [source for source in sources[1:] if source in named] or sources[len(sources) // 2:]


def check(build: Path, sources: list[Path], flags: Flags) -> bool:
    result = tidy(build, sources, flags)
    if apart := misfits(build, sources, result.stdout):
        print("Checked apart, which is slower:", *(path.relative_to(ROOT) for path in apart))
        rest = [source for source in sources if source not in apart]
        return all([check(build, rest, flags), check(build, apart, flags)])
    print(re.sub(r"(?m)^\d+ warnings? generated\.\n", "", result.stdout), end="", flush=True)
    return result.returncode == 0


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    build = Path(sys.argv[2]).resolve()
    known = flags_by_source(build)
    groups: dict[tuple[Path, Flags], list[Path]] = {}
    for name in sys.argv[3:]:
        source = Path(name).resolve()
        if source.name == UNITY:
            continue
        alone = (source not in known or source.suffix == ".c"
                 or STANDS_ALONE.search(source.read_text()))
        top = ROOT / source.relative_to(ROOT).parts[0]
        flags = known.get(source, ())
        groups.setdefault((source if alone else top, flags), []).append(source)

    batches = [(sources[start:start + BATCH], flags) for (_, flags), sources in groups.items()
               for start in range(0, len(sources), BATCH)]
    batches.sort(key=lambda batch: -len(batch[0]))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda batch: check(build, *batch), batches))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
