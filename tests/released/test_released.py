"""All that a release offered is still there. Each folder here describes one release."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from media import run
from released import interface

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/libdevignette.abi"))


@pytest.fixture(scope="module")
def abi(tmp_path_factory):
    path = tmp_path_factory.mktemp("abi") / "libdevignette.abi"
    interface.write_abi(path)
    return path


def abidiff(old, new):
    """Leaves out the fields that devignette_frame has gained at its end. The library reads those
    only with DEVIGNETTE_FRAME_SIZED. abidiff's own suppression would hide moved fields too."""
    frames = ".//class-decl[@name='devignette_frame'][@size-in-bits]"
    size = ElementTree.parse(old).find(frames).get("size-in-bits")
    tree = ElementTree.parse(new)
    for frame in tree.findall(frames):
        frame.set("size-in-bits", size)
        for field in frame.findall("data-member"):
            if int(field.get("layout-offset-in-bits")) >= int(size):
                frame.remove(field)
    # abidiff knows its format only with single quotes.
    text = ElementTree.tostring(tree.getroot(), "unicode")
    Path("trimmed.abi").write_text(text.replace('"', "'"))
    return run("abidiff", "--no-added-syms", "--no-default-suppression", old, "trimmed.abi",
               status=None)


@pytest.mark.parametrize("name", interface.LISTS)
def test_no_name_or_number_is_gone(name):
    offered = set(interface.LISTS[name]())
    assert RELEASES
    for release in RELEASES:
        released = set((release / f"{name}.txt").read_text().splitlines())
        assert released and not released - offered, release.name


def test_compiled_programs_keep_working(abi):
    for release in RELEASES:
        result = abidiff(release / "libdevignette.abi", abi)
        assert result.returncode == 0, result.stdout.decode()


@pytest.mark.parametrize("field", ["strides", "corner_loss"])
def test_the_comparison_notices_a_field_that_has_moved(abi, field):
    text = (RELEASES[0] / "libdevignette.abi").read_text()
    before, found, after = text.partition(f"<var-decl name='{field}'")
    start = before.rindex("layout-offset-in-bits='") + len("layout-offset-in-bits='")
    end = before.index("'", start)
    Path("moved.abi").write_text(
        f"{before[:start]}{int(before[start:end]) + 32}{before[end:]}{found}{after}")
    assert field in abidiff("moved.abi", abi).stdout.decode()
