"""The terms of a small chain as every picture shows them, in Matplotlib, TikZ or the browser."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import spell
from exacthcb.teaching.pictures.layout import corners_of
from exacthcb.topology.chain import Chain
from exacthcb.topology.simplex import AnyCell, dimension_of


class DrawnTerm(NamedTuple):
    """An edge shows its sign by the order of its `corners`, a vertex in its label, and a face not at all."""

    cell: AnyCell
    coefficient: Fraction
    corners: tuple[Any, ...]
    size: float  # beside the largest
    label: str


def drawn_terms(chain: Chain) -> list[DrawnTerm]:
    largest = max((abs(x) for _, x in chain), default=1)
    terms = []
    for cell, x in chain:
        corners = corners_of(cell) if x > 0 else corners_of(cell)[::-1]
        sign = "-" if x < 0 and dimension_of(cell) == 0 else ""
        label = sign + brief_value(abs(x), longest=8, digits=3, spelling=spell)
        terms.append(DrawnTerm(cell, x, corners, float(abs(x) / largest), label))
    return terms
