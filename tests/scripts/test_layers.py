"""The lint of the layers finds each kind of breach, in a small project with its own tables."""

from pathlib import Path

import pytest

from media import run

LINT = Path(__file__).parents[2] / "scripts/layers.py"

TABLES = """
| Folder | Holds |
|---|---|
| `cli/`, `optics/` | |
| `core/` | |

| In `core/` | Holds | Open to |
|---|---|---|
| `stream/` | | |
| `estimate/` | | `optics/` |
"""

# Each file, and what it includes.
PROJECT = {
    "cli/main.cc": [],
    "cli/flags.h": [],
    "optics/main.cc": ["core/estimate/estimator.h"],
    "core/stream/worker.h": ["core/estimate/estimator.h"],
    "core/estimate/estimator.h": [],
    "core/estimate/fused/fusion.h": ["core/estimate/estimator.h"],
    "tests/test.cc": ["core/estimate/fused/fusion.h"],
}


def lint(changes, status):
    files = {name: "".join(f'#include "{header}"\n' for header in headers)
             for name, headers in {**PROJECT, **changes}.items()}
    for name, text in {**files, "docs/architecture.md": TABLES}.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    return run(LINT, *files, status=status).stderr


def test_a_project_that_keeps_the_rules_passes():
    assert lint({}, status=0) == ""


@pytest.mark.parametrize("file, header, complaint", [
    ("core/estimate/estimator.h", "core/stream/worker.h", "core/stream/ is not in a later row"),
    ("core/estimate/estimator.h", "../stream/worker.h", "core/stream/ is not in a later row"),
    ("optics/main.cc", "cli/flags.h", "cli/ is not in a later row than optics/"),
    ("core/stream/worker.h", "core/estimate/fused/fusion.h", "is private to core/estimate/"),
    ("cli/main.cc", "core/estimate/estimator.h", "core/estimate/ is not open to cli/"),
    ("core/estimate/estimator.h", "core/estimate/fused/fusion.h", "include each other"),
    ("core/new/file.cc", "core/estimate/estimator.h", "no row of docs/architecture.md holds it"),
])
def test_a_breach_is_named(file, header, complaint):
    assert complaint in lint({file: [header]}, status=1)
