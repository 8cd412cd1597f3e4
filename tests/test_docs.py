"""The examples in the README and the docs run, and the docs name all that there is.

A `pycon` block is a doctest. In a `console` block each `$` line runs in a shell, and its output
must match what follows. The blocks of one page share a folder and their Python names.
"""

import doctest
import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, library

import exacthcb as hcb

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.skipif(os.name != "posix", reason="the examples use a POSIX shell")
@pytest.mark.parametrize(
    "page",
    [PAGES[0], *(pytest.param(page, marks=pytest.mark.slow) for page in PAGES[1:])],
    ids=lambda page: page.name,
)
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MPLBACKEND", "agg")
    content, names = text(page), {}
    if page.name == "findings.md" and not importlib.util.find_spec("petls"):  # some platforms have no wheel
        content = content.partition("## PETLS through a simplex tree")[0]
    for language, body in re.findall(r"^```(.*)\n((?:.*\n)*?)```$", content, re.MULTILINE):
        if language == "pycon":
            example = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(example, clear_globs=False).failed
            names = example.globs
        elif language == "console":
            for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                done = subprocess.run(
                    ["sh", "-c", command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
                )
                assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), (
                    f"{command}\n{done.stdout}"
                )
        elif file := re.fullmatch(r"\w+ title=(\S+)", language):
            Path(file[1]).write_text(body, encoding="utf-8")
    for link, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", content):
        target = page.parent / link if link else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (link, anchor)
    for path in re.findall(r"`((?:\w+/)+\w+\.py)`", content):
        assert (ROOT / path).exists() or (ROOT / "exacthcb" / path).exists(), path


def test_the_docs_name_every_public_name_claim_and_page():
    public = [*hcb.__all__, *hcb.verify.__all__, *hcb.validate.__all__, *hcb.teaching.__all__]
    assert [name for name in public if not re.search(rf"\b{name}\b", text("docs/compute/api.md"))] == []
    claims = text("docs/paper.md") + text("docs/verifying.md")
    assert [id for id in hcb.verify.CATALOGUE if not re.search(rf"[` ]{id}[` \n]", claims)] == []
    paths = [page.relative_to(ROOT).as_posix() for page in PAGES[1:]]
    assert [path for path in paths if path not in text("README.md")] == ["docs/index.md"]


@pytest.mark.slow
def test_the_pictures_can_be_drawn_again(tmp_path):
    folder = ROOT / "docs" / "pictures"
    subprocess.run([sys.executable, folder / "draw.py", tmp_path], check=True)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in folder.glob("*.png")}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["learn/construction", "compute/shapes"])
def test_a_notebook_prints_what_it_shows(name, monkeypatch):
    """A decimal, such as an accuracy, may differ a little on another processor."""
    nbclient, nbformat = library("nbclient"), library("nbformat")

    def printed():
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
        words = "".join(output.text for output in outputs if output.get("name") == "stdout").split()
        return [float(word) if re.fullmatch(r"0\.\d+", word) else word for word in words]

    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    notebook = nbformat.read(ROOT / "docs" / f"{name}.ipynb", 4)
    shown = printed()
    nbclient.NotebookClient(notebook).execute()
    assert len(shown) > 20 and printed() == pytest.approx(shown, abs=0.03)
