"""An explanation as data. Any string in it is plain text, unless it is `Rich`."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from exacthcb.algebra.values import Endpoint
from exacthcb.hodge.spans import Span
from exacthcb.teaching.content.rich import Rich, say
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration

MOST_ROWS = 24


class Heading(NamedTuple):
    """`level` is the place of the step's value among the critical values, if this starts a step."""

    text: str
    level: int | None = None


class Paragraph(NamedTuple):
    text: str


class Equation(NamedTuple):
    """name = chain, and a remark."""

    name: str
    chain: Chain
    remark: str = ""

    def line(self) -> Rich:
        return say("$%s = %s$", self.name, self.chain) if not self.remark else say("$%s = %s$ (%s)", *self)


class TableBlock(NamedTuple):
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: bool = False


class Environment(NamedTuple):
    """`kind` is "definition", "lemma", "theorem", "proof", "step", "instance", "remark" or "solution"."""

    kind: str
    title: str
    blocks: Sequence[Block]


class ComplexFigure(NamedTuple):
    """K_at, with a cycle on it for each panel. `with_values`, each edge has its value beside it."""

    caption: str
    filtration: Filtration
    panels: Sequence[tuple[str, Endpoint, Chain]]
    with_values: bool = False


class BarsFigure(NamedTuple):
    """Named groups of named bars, on one axis."""

    caption: str
    groups: Sequence[tuple[str, Sequence[tuple[str, Span]]]]


Track = Sequence[tuple[Fraction, Span]]
"""One bar on the way from f to g: where it is at some values of λ. Between them its ends move linearly."""


class TracksFigure(NamedTuple):
    caption: str
    tracks: Sequence[Track]


Figure = ComplexFigure | BarsFigure | TracksFigure
Table = TableBlock  # its name in the pickles of earlier releases
Block = Heading | Paragraph | Equation | TableBlock | Environment | Figure


def text(template: str, *things: object) -> Paragraph:
    return Paragraph(say(template, *things))


def table(
    caption: Rich, header: Sequence[str], rows: Sequence[Sequence[str]], numeric: bool = False
) -> TableBlock:
    """The header is markup. A long table is cut, and says so."""
    if len(rows) > MOST_ROWS:
        caption = say("%s (the first %s of %s rows)", caption, MOST_ROWS, len(rows))
    return TableBlock(caption, list(map(Rich, header)), rows[:MOST_ROWS], numeric)


def flattened(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Environment):
            yield from flattened(block.blocks)


def speaking_of_cells(thing: Any) -> Any:
    """Blocks, with "cell" for "simplex" throughout. In markup a user's text is encoded, and so is safe."""
    if isinstance(thing, str):
        return type(thing)(thing.replace("simplices", "cells").replace("simplex", "cell"))
    if isinstance(thing, Block):
        return type(thing)(*map(speaking_of_cells, thing))
    if type(thing) in (list, tuple):
        return type(thing)(map(speaking_of_cells, thing))
    return thing


def __getattr__(name: str) -> object:
    """Pickles from the first release look for `Explanation` here."""
    if name != "Explanation":
        raise AttributeError(name)
    return importlib.import_module("exacthcb.teaching").Explanation
