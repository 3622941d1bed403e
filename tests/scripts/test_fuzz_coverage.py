"""A fuzzer whose list of folders is wrong still runs, but blindly, and reports nothing amiss."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
LINES = (ROOT / "tests/fuzz/coverage.txt").read_text().splitlines()
FOLDERS = [line.removeprefix("src:*").removesuffix("/*")
           for line in LINES if line.startswith("src:")]


def test_each_entry_is_a_folder_of_sources():
    assert [folder for folder in FOLDERS if not any((ROOT / folder).glob("*.cc"))] == []


def test_every_function_of_the_readers_guides_the_fuzzers():
    assert {"core/import", "core/options", "core/profile", "media/picture"} <= set(FOLDERS)
    assert "fun:*" in LINES
