"""A fast path for large text files whose labels are natural numbers and whose values are decimals.

It works on whole arrays of integers. It gives up on anything else, and on any fault, so that the
general reader alone decides what a file means and words the errors.
"""

from __future__ import annotations

import re
from decimal import Decimal
from itertools import repeat
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exacthcb.limits import Limits
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex_arrays import filtration_of_arrays

_LABEL = r"(?:0|[1-9][0-9]{0,17}+)"
_VALUE = r"-?[0-9]{1,30}+(?:\.[0-9]{0,30}+)?+(?:[eE][-+]?[0-9]{1,2}+)?+"
_PLAIN = re.compile(rf"(?:[ \t]*+{_LABEL}(?:[ \t]++{_LABEL})*+[ \t]*+:[ \t]*+{_VALUE}[ \t]*+\n\s*+)++")


def _scaled(cells: list[str]) -> tuple[NDArray[Any], int]:
    """These decimals times 10^places, which makes them integers, and that number of places."""
    joined = " ".join(cells)
    if "e" in joined.lower():
        joined = " ".join(cells := [format(Decimal(c), "f") if "e" in c or "E" in c else c for c in cells])
    lengths = np.fromiter(map(len, cells), np.int64)
    points = np.fromiter(map(str.find, cells, repeat(".")), np.int64)
    decimals = np.where(points < 0, 0, lengths - points - 1)
    places = int(decimals.max())
    if (lengths - decimals - (points >= 0)).max() + places <= 18:
        digits = np.fromstring(joined.replace(".", ""), dtype=np.int64, sep=" ")
        return digits * 10 ** (places - decimals), places
    powers = [10**k for k in range(places, -1, -1)]
    large = map(mul, map(int, joined.replace(".", "").split()), map(powers.__getitem__, decimals.tolist()))
    return np.array(list(large), object), places


def read_plain(text: str, max_degree: int | None, limits: Limits) -> Filtration | None:
    if "#" in text:
        text = re.sub(r"#.*", "", text)
    text = text.strip() + "\n"
    if limits.max_digits < 60 or limits.max_exponent < 99 or not _PLAIN.fullmatch(text):
        return None
    pieces = re.split(r":[ \t]*+(\S++)", text)
    scaled, places = _scaled(pieces[1::2])
    words = np.fromstring(" -1 ".join(pieces[::2]).strip(), dtype=np.int64, sep=" ")
    sizes = np.diff(np.flatnonzero(words < 0), prepend=-1) - 1
    if sizes.max() - 1 > limits.max_dimension:
        return None
    return filtration_of_arrays(words[words >= 0], sizes, scaled, places, max_degree)
