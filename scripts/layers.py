#!/usr/bin/python3
"""Checks that the includes follow the tables of folders in docs/architecture.md.

usage: scripts/layers.py FILE...   in the top folder of the project

The rules are stated above those tables.
"""

import graphlib
import posixpath
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

TABLES = Path("docs/architecture.md")
CORE = "core/"

# These may include anything.
EXEMPT = ("bench/", "tests/", "training/")


@dataclass(frozen=True)
class Layer:
    """A folder or a file that a table names."""

    path: str
    row: int
    open_to: tuple[str, ...]

    def __str__(self) -> str:
        return self.path


def read_layers(text: str) -> list[Layer]:
    """The core's table takes the place of the row for core/."""
    def rows(heading: str) -> list[list[list[str]]]:
        table = text.partition(f"\n| {heading} |")[2].partition("\n\n")[0]
        return [[re.findall("`(.+?)`", cell) for cell in line.split("|")[1:-1]]
                for line in table.splitlines()[2:]]

    merged: list[tuple[list[str], list[str]]] = []
    for paths, *_ in rows("Folder"):
        if paths == [CORE]:
            merged += [([CORE + path for path in inner], open_to)
                       for inner, _, open_to in rows(f"In `{CORE}`")]
        else:
            merged.append((paths, []))
    return [Layer(path, row, tuple(open_to))
            for row, (paths, open_to) in enumerate(merged) for path in paths]


def layer_of(file: str, layers: list[Layer]) -> Layer | None:
    holders = [layer for layer in layers if file.startswith(layer.path)]
    return max(holders, key=lambda layer: len(layer.path)) if holders else None


def includes(file: str) -> Iterator[tuple[int, str]]:
    """The project's own headers, by their paths from the top."""
    for number, line in enumerate(Path(file).read_text().splitlines(), 1):
        if match := re.match(r'\s*#\s*include\s*"([^"]+)(?<!\.cc)"', line):
            beside = posixpath.normpath(posixpath.join(posixpath.dirname(file), match[1]))
            for path in (beside, match[1]):
                if Path(path).is_file():
                    yield number, path
                    break


def fault_of(user: Layer, used: Layer, header: str) -> str | None:
    if used == user:
        return None
    if used.row <= user.row:
        return f"{used} is not in a later row than {user}"
    if "/" in header.removeprefix(used.path):
        return f"{posixpath.dirname(header)}/ is private to {used}"
    from_outside = used.path.startswith(CORE) and not user.path.startswith(CORE)
    if from_outside and not user.path.startswith(used.open_to):
        return f"{used} is not open to {user}"
    return None


def faults(files: list[str], layers: list[Layer]) -> Iterator[str]:
    for layer in layers:
        if not Path(layer.path).exists():
            yield f"{TABLES}: {layer} does not exist"
    folders: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for file in files:
        if (user := layer_of(file, layers)) is None:
            yield f"{file}: no row of {TABLES} holds it"
            continue
        for number, header in includes(file):
            used = layer_of(header, layers)
            fault = fault_of(user, used, header) if used else f"no row holds {header}"
            if fault:
                yield f"{file}:{number}: {fault}; see {TABLES}"
            elif used == user and posixpath.dirname(file) != posixpath.dirname(header):
                folders.add(posixpath.dirname(file), posixpath.dirname(header))
    try:
        folders.prepare()
    except graphlib.CycleError as error:
        yield f"these folders include each other: {', '.join(sorted(set(error.args[1])))}"


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    files = [file for file in sys.argv[1:] if not file.startswith(EXEMPT)]
    if found := list(faults(files, read_layers(TABLES.read_text()))):
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
