"""The shape of the package, as docs/architecture.md describes it."""

import re
from collections import Counter

import pytest
from helpers import ROOT

IGNORED = (ROOT / ".gitignore").read_text(encoding="utf-8").split()
SOURCES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "exacthcb").rglob("*.py")}


def folders(top):
    return {path.name for path in (ROOT / top).iterdir() if path.is_dir() and any(path.glob("*.py"))}


def files(folder):
    """All that are in it or below it, and that git does not ignore."""
    for path in folder.iterdir():
        if not any(map(path.match, IGNORED)):
            yield from files(path) if path.is_dir() else [path]


@pytest.mark.parametrize("top", ["exacthcb", "tests", "proofs_checks", "benchmarks", "docs"])
def test_no_folder_has_more_than_fifteen_files(top):
    counts = Counter(path.parent for path in files(ROOT / top))
    assert [folder for folder, count in counts.items() if count > 15] == []


def test_the_tests_and_the_architecture_have_each_layer():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert folders("exacthcb") == folders("tests") == set(re.findall(r"^\| `(\w+)/` \|", page, re.MULTILINE))


def test_no_two_classes_share_a_name():
    names = Counter(
        name for text in SOURCES.values() for name in re.findall(r"^class ([A-Z]\w*)", text, re.MULTILINE)
    )
    assert [name for name, count in names.items() if count > 1] == []
