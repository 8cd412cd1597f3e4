"""The examples in the README and the docs run, and the docs name all that there is.

A `pycon` block is a doctest. In a `console` block each `$` line runs in a shell, and its output
must match what follows. The blocks of one page share a folder and their Python names.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

import exacthcb as hcb

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.skipif(os.name != "posix", reason="the examples use a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MPLBACKEND", "agg")
    content, names = text(page), {}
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
    for link in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", content):
        assert (page.parent / link).exists(), link


def test_the_docs_name_every_public_name_claim_and_page():
    api = text("docs/api.md") + text("docs/bridges.md")
    public = [*hcb.__all__, *hcb.verify.__all__, *hcb.validate.__all__, *hcb.teaching.__all__]
    assert [name for name in public if not re.search(rf"`(\w+\.)?{name}\b", api)] == []
    claims = text("docs/paper.md") + text("docs/errata.md")
    assert [id for id in hcb.verify.CATALOGUE if not re.search(rf"[` ]{id}[` \n]", claims)] == []
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text("README.md")] == []
