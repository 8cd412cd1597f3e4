"""A fast path for large text files whose labels are natural numbers and whose values are decimals.

It works on whole arrays of integers. It gives up on anything else, and on any fault, so that the
general reader alone decides what a file means and words the errors.
"""

from __future__ import annotations

import re
from decimal import Decimal
from itertools import compress, repeat
from operator import mul, ne

import numpy as np
from numpy.typing import NDArray

from exacthcb.algebra.values import ScaledValues
from exacthcb.limits import Limits
from exacthcb.topology.filtration import Filtration, Layer

Integers = NDArray[np.int64]

_LABEL = r"(?:0|[1-9][0-9]{0,17}+)"
_VALUE = r"-?[0-9]{1,30}+(?:\.[0-9]{0,30}+)?+(?:[eE][-+]?[0-9]{1,2}+)?+"
_PLAIN = re.compile(rf"(?:[ \t]*+{_LABEL}(?:[ \t]++{_LABEL})*+[ \t]*+:[ \t]*+{_VALUE}[ \t]*+\n\s*+)++")


def _ranked(cells: list[str]) -> tuple[ScaledValues, Integers]:
    """The distinct values and each cell's place among them, through integers on a common scale."""
    joined = " ".join(cells)
    if "e" in joined.lower():
        joined = " ".join(cells := [format(Decimal(c), "f") if "e" in c or "E" in c else c for c in cells])
    lengths = np.fromiter(map(len, cells), np.int64)
    points = np.fromiter(map(str.find, cells, repeat(".")), np.int64)
    decimals = np.where(points < 0, 0, lengths - points - 1)
    places = int(decimals.max())
    if (lengths - decimals - (points >= 0)).max() + places <= 18:
        keys = np.fromstring(joined.replace(".", ""), dtype=np.int64, sep=" ") * 10 ** (places - decimals)
        distinct, levels = np.unique(keys, return_inverse=True)
        return ScaledValues(distinct.tolist(), 10**places), levels
    powers = [10**k for k in range(places, -1, -1)]
    large = list(
        map(mul, map(int, joined.replace(".", "").split()), map(powers.__getitem__, decimals.tolist()))
    )
    order = sorted(range(len(large)), key=large.__getitem__)
    ordered = [large[i] for i in order]
    is_new = [True, *map(ne, ordered, ordered[1:])]
    levels = np.empty(len(large), dtype=np.int64)
    levels[order] = np.cumsum(is_new) - 1
    return ScaledValues(list(compress(ordered, is_new)), 10**places), levels


def _places(keys: Integers, wanted: Integers) -> Integers | None:
    """Where each wanted key is among the keys, if all are there."""
    order = np.argsort(keys)
    found: Integers = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return found if (keys[found] == wanted).all() else None


def read_plain(text: str, max_degree: int | None, limits: Limits) -> Filtration | None:
    if "#" in text:
        text = re.sub(r"#.*", "", text)
    text = text.strip() + "\n"
    if limits.max_digits < 60 or limits.max_exponent < 99 or not _PLAIN.fullmatch(text):
        return None
    pieces = re.split(r":[ \t]*+(\S++)", text)
    values, levels = _ranked(pieces[1::2])
    words = np.fromstring(" -1 ".join(pieces[::2]).strip(), dtype=np.int64, sep=" ")
    ends = np.flatnonzero(words < 0)
    sizes = np.diff(ends, prepend=-1) - 1
    top, base = int(sizes.max()), int(words.max()) + 1
    if top - 1 > limits.max_dimension or base**top >= 2**63:
        return None
    layers, facets = [], []
    keys_below = levels_below = np.zeros(0, dtype=np.int64)
    for size in range(1, top + 1):
        chosen = np.flatnonzero(sizes == size)
        rows = np.sort(words[ends[chosen, None] - np.arange(1, size + 1)], axis=1)
        digits = base ** np.arange(size - 1, -1, -1, dtype=np.int64)
        by_key = np.argsort(keys := rows @ digits)
        if not len(rows) or not np.diff(keys[by_key]).all() or not np.diff(rows).all():
            return None
        order = by_key[np.argsort(levels[chosen[by_key]], kind="stable")]
        rows, mine = rows[order], levels[chosen[order]]
        faces = []
        for i in range(size if size > 1 else 0):
            found = _places(keys_below, np.delete(rows, i, axis=1) @ digits[1:])
            if found is None or (levels_below[found] > mine).any():
                return None
            faces.append(found.tolist())
        layers.append(Layer(tuple(zip(*rows.T.tolist(), strict=True)), tuple(mine.tolist())))
        facets.append(list(zip(*faces, strict=True)) if faces else [()] * len(rows))
        keys_below, levels_below = keys[order], mine
    return Filtration.from_layers(layers, values, max_degree, facets)
