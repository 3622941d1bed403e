"""Fixtures for every host's tests. Run them with the system's Python inside `meson devenv`."""

import pytest

pytest.register_assert_rewrite("media")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Each test starts in an empty folder of its own, so it can use plain file names."""
    monkeypatch.chdir(tmp_path)
