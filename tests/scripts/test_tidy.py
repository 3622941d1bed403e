"""clang-tidy's findings reach the user from every source of a batch, in a small project."""

import json
import re
import shutil
from pathlib import Path

import pytest

from media import run

ROOT = Path(__file__).parents[2]
VERSION = re.search(r"clang_version=(\d+)", (ROOT / "scripts/lint").read_text())[1]
CLANG_TIDY = f"clang-tidy-{VERSION}"

pytestmark = pytest.mark.skipif(not shutil.which(CLANG_TIDY), reason=f"needs {CLANG_TIDY}")

PRIVATE_NAME = "namespace { [[maybe_unused]] constexpr int kSize = 1; }\n"
# Only the path-sensitive analyser finds this, and it does not run on a batch that fails to compile.
DIVISION = "int divide() { int zero = 0; return 1 / zero; }\n"


def tidy(*texts, status):
    for folder in ("build", "core", "scripts"):
        Path(folder).mkdir()
    for name in (".clang-tidy", "scripts/tidy.py"):
        shutil.copy(ROOT / name, name)
    sources = [f"core/{letter}.cc" for letter in "abc"[:len(texts)]]
    for source, text in zip(sources, texts):
        Path(source).write_text(text)
    Path("build/compile_commands.json").write_text(json.dumps(
        [{"file": f"../{source}", "command": f"c++ -std=c++20 -MD -MQ out -c ../{source}"}
         for source in sources]))
    return run("scripts/tidy.py", CLANG_TIDY, "build", *sources, status=status).stdout.decode()


def test_sound_sources_pass_together():
    assert tidy(PRIVATE_NAME, "int one() { return 1; }\n", status=0) == ""


def test_private_names_may_clash():
    report = tidy(PRIVATE_NAME, PRIVATE_NAME, status=0)
    assert report == "Checked apart, which is slower: core/b.cc\n"


@pytest.mark.parametrize("texts, source", [
    ((PRIVATE_NAME, DIVISION), "b"),
    ((PRIVATE_NAME, PRIVATE_NAME + DIVISION), "b"),
    ((PRIVATE_NAME, PRIVATE_NAME, DIVISION), "c"),
])
def test_a_finding_is_reported_whether_or_not_names_clash(texts, source):
    assert re.search(rf"core/{source}\.cc:.*Division by zero", tidy(*texts, status=1))


@pytest.mark.parametrize("texts, source", [(("wrong;", ""), "a"), (("", "wrong;"), "b")])
def test_a_source_that_does_not_compile_fails(texts, source):
    assert re.search(rf"core/{source}\.cc:.*error", tidy(*texts, status=1))
