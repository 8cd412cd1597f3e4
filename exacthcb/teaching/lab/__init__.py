"""The lab: one HTML page that computes barcodes in the browser, exactly. Its scripts are beside this file."""

from __future__ import annotations

from importlib.resources import files
from typing import Any

from exacthcb.errors import InputError, LimitError
from exacthcb.formats.writers.lines import filtration_text
from exacthcb.messages import option
from exacthcb.teaching.pictures.layout import layout
from exacthcb.teaching.rendering.page import whole_page, with_scripts
from exacthcb.topology.examples import EXAMPLES, example
from exacthcb.topology.filtration import Filtration, as_degree, expect_filtration
from exacthcb.topology.simplex import name
from exacthcb.verify import stretched_swap

MOST_CELLS = 1000
# The first four compute, and know nothing of the page.
_SCRIPTS = (
    "numbers",
    "reference",
    "cycles",
    "distance",
    "text",
    "edits",
    "picture",
    "chart",
    "exercises",
    "lab",
)


def _asset(file: str) -> str:
    return (files(__package__) / file).read_text(encoding="utf-8")


def _entry(title: str, filtration: Filtration, kept: Filtration | None = None) -> dict[str, Any]:
    try:
        places = layout(filtration)
    except InputError:  # its coordinates cannot be drawn, so the page places the vertices
        places = {}
    names = map(name, filtration.simplices(0))
    return {
        "title": title,
        "text": filtration_text(filtration),
        "kept": kept and filtration_text(kept),
        "places": list(zip(names, places.values(), strict=False)),
    }


def lab_page(filtration: Filtration | None = None, dim: int | None = None) -> str:
    """One HTML page that works offline, on which a student changes a filtration and watches its bars.

    Parameters
    ----------
    filtration : Filtration, optional
        The one that the page starts with, of up to 1,000 cells; by default the example `book`.
    dim : int, optional
        The degree that it shows first; by default 1, if there are edges.

    Returns
    -------
    str

    Raises
    ------
    LimitError
        If the filtration is too large.

    Notes
    -----
    docs/learn/teaching.md describes what a student can do there.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.teaching.lab_page(hcb.example("triangle")).splitlines()[0]
    '<!DOCTYPE html>'
    """
    left, right = stretched_swap(5)
    entries = [_entry(title, example(title)) for title in EXAMPLES]
    entries.append(_entry("swap, stretched", right, left))
    if filtration is not None:
        expect_filtration(filtration)
        if len(filtration) > MOST_CELLS:
            raise LimitError(
                f"the lab takes up to {MOST_CELLS:,} cells, and this filtration has {len(filtration):,}; "
                "use a smaller input, or a lower " + option("threshold")
            )
        entries.insert(0, _entry("your filtration", filtration))
    degree = None if dim is None else (filtration or example("book")).degrees(as_degree(dim))[0]
    data = {"examples": entries, "degree": degree, "most_cells": MOST_CELLS}
    scripts = with_scripts(data, *(_asset(f"{script}.js") for script in _SCRIPTS))
    return whole_page("The harmonic chain barcode: a lab", _asset("lab.html") + scripts, _asset("lab.css"))
