"""filter/add-to-ffmpeg, on the files of the real FFmpeg tree that the build fetched.

That the result configures and compiles is shown by the build itself.
"""

import os
import re
from pathlib import Path

import pytest

from media import run

FILTER = Path(__file__).parents[2] / "filter"
REGISTRIES = ("configure", "libavfilter/Makefile", "libavfilter/allfilters.c")
SOURCES = ("vf_devignette.c", "devignette_avframe.h", "devignette_filter.c", "devignette_filter.h")


def add_to(tree, **options):
    return run(FILTER / "add-to-ffmpeg", tree, **options)


def snapshot(tree):
    return {str(path.relative_to(tree)): (path.read_text(), path.stat().st_mtime_ns)
            for path in tree.rglob("*") if path.is_file()}


@pytest.fixture
def built():
    return Path(os.environ["DEVIGNETTE_FFMPEG_TREE"])


@pytest.fixture
def tree(built):
    """The files that the script edits, as FFmpeg ships them."""
    tree = Path("an ffmpeg tree")
    (tree / "libavfilter").mkdir(parents=True)
    for name in REGISTRIES:
        lines = (built / name).read_text().splitlines(keepends=True)
        (tree / name).write_text("".join(s for s in lines if "devignette" not in s.lower()))
    (tree / "configure").chmod(0o755)
    return tree


def test_makes_the_tree_that_was_built(tree, built):
    add_to(tree)
    for name in REGISTRIES:
        assert (tree / name).read_text() == (built / name).read_text()
    for name in SOURCES:
        assert (tree / "libavfilter" / name).read_text() == (FILTER / name).read_text()
    assert b"--enable-libdevignette" in run("./configure", "--help", cwd=tree).stdout


def test_second_run_touches_only_what_is_out_of_date(tree):
    add_to(tree)
    before = snapshot(tree)
    (tree / "libavfilter/vf_devignette.c").write_text("an older version")
    add_to(tree)
    after = snapshot(tree)
    name = "libavfilter/vf_devignette.c"
    assert after.pop(name)[0] == before.pop(name)[0]
    assert after == before


def test_declares_the_filter_like_its_neighbours(tree):
    registry = tree / "libavfilter/allfilters.c"
    registry.write_text(registry.read_text().replace("const AVFilter ff_", "const FFFilter ff_"))
    add_to(tree)
    assert "extern const FFFilter ff_vf_devignette;\n" in registry.read_text()


def test_without_a_shader_compiler_only_the_cpus_filter_stays(tree):
    add_to(tree)
    add_to(tree, env={"DEVIGNETTE_GLSLANG": ""})
    for name in REGISTRIES:
        text = (tree / name).read_text()
        assert "devignette" in text and not re.search("(?i)devignette_v", text)


def test_shaders_that_do_not_compile_leave_the_tree_as_it_was(tree):
    before = snapshot(tree)
    assert "shaders" in add_to(tree, env={"DEVIGNETTE_GLSLANG": "false"}, status=1).stderr
    assert snapshot(tree) == before


def test_tree_that_is_not_understood_stays_as_it_was(tree):
    (tree / "libavfilter/allfilters.c").write_text("/* Another way to register filters. */\n")
    before = snapshot(tree)
    assert "allfilters.c" in add_to(tree, status=1).stderr
    assert snapshot(tree) == before


def test_refuses_a_folder_that_is_not_ffmpeg():
    assert "no configure" in add_to(".", status=1).stderr
