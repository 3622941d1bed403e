"""An installed devignette, and nothing of the build.

That is the build, installed under a scratch DESTDIR. Under scripts/test-install it is instead the
system's own, in DEVIGNETTE_TEST_PREFIX, and every host must find it unaided.
"""

import os
from pathlib import Path

import pytest

from media import run

SEARCH_PATHS = ("LD_LIBRARY_PATH", "GST_PLUGIN_PATH", "FREI0R_PATH", "OBS_PLUGINS_PATH",
                "PKG_CONFIG_PATH")


@pytest.fixture(scope="package")
def stage(tmp_path_factory):
    if "DEVIGNETTE_TEST_PREFIX" in os.environ:
        return None
    folder = tmp_path_factory.mktemp("stage")
    build = Path(os.environ["DEVIGNETTE_BUILD_DIR"])
    # `ninja uninstall` reads this log, so it must go on describing the real installation.
    log = build / "meson-logs/install-log.txt"
    real = log.read_bytes() if log.exists() else None
    try:
        run("meson", "install", "-C", build, "--no-rebuild", "--destdir", folder)
    finally:
        log.unlink(missing_ok=True)
        if real is not None:
            log.write_bytes(real)
    return folder


@pytest.fixture(autouse=True)
def prefix(stage, monkeypatch):
    for name in SEARCH_PATHS:
        monkeypatch.delenv(name, raising=False)
    if stage is None:
        return Path(os.environ["DEVIGNETTE_TEST_PREFIX"])

    def folder_of(pattern):
        [path] = stage.rglob(pattern)
        return path.parent

    patterns = ("libdevignette.so", "gstreamer-1.0/libgstdevignette.so", "frei0r-1/devignette.so",
                "obs-plugins/obs-devignette.so", "pkgconfig/devignette.pc")
    for name, pattern in zip(SEARCH_PATHS, patterns):
        monkeypatch.setenv(name, str(folder_of(pattern)))
    programs = folder_of("bin/devignette")
    monkeypatch.setenv("PATH", f"{programs}:{os.defpath}")
    monkeypatch.setenv("GST_REGISTRY", str(stage / "gstreamer-registry"))
    return programs.parent
