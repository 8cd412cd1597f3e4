"""The boundary format: a line for each cell, with its dimension, value, weight and faces.

A face is a place and a coefficient. Places count the cells from 0, and not comments or blank lines. The
coefficients of a repeated face add up. The cells of one dimension are named `cell(p, 0)`, `cell(p, 1)`, ...
in the order of their lines.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache, partial
from itertools import islice

from exacthcb.algebra.values import parse_value, rational
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import BOUNDARY
from exacthcb.formats.readers.assembly import assemble
from exacthcb.formats.readers.sizes import check_lines
from exacthcb.limits import Limits
from exacthcb.topology.cells import Faces, NumberedCell, with_coefficients
from exacthcb.topology.filtration import Filtration

_NAMES_THE_FORMAT = re.compile(rf"\W*{BOUNDARY}\b([^:]*)")
_VERSION = re.compile(r"\s+version\s+1(?:\s+max-degree\s+([0-9]{1,9}))?\s*")
_INTEGER = re.compile(r"[-+]?[0-9]+")


def _header(source: Source) -> tuple[int, str] | None:
    """The number of the line that names the format, and what follows the name."""
    for number, line in islice(source.lines(), 40):
        if match := _NAMES_THE_FORMAT.fullmatch(line):
            return number, match[1]
    return None


def looks_like_boundary(source: Source) -> bool:
    return BOUNDARY in source.opening and _header(source) is not None


def _max_degree(source: Source) -> int | None:
    """A file that is known by its extension, or by the user's word, needs no header."""
    header = _header(source)
    if header is None:
        return None
    number, rest = header
    match = _VERSION.fullmatch(rest)
    if not match:
        raise source.error(
            f"after {BOUNDARY}, expected `version 1` and perhaps `max-degree P`, not {quote(rest.strip())}",
            number,
        )
    return int(match[1]) if match[1] else None


def _integer(word: str, what: str, limits: Limits) -> int:
    if not _INTEGER.fullmatch(word):
        raise InputError(f"{what} is an integer, not {quote(word)}")
    if len(word) < 20:
        return int(word)
    return int(rational(parse_value(word, limits)))


def _faces(words: Sequence[str], dim: int, earlier: Sequence[NumberedCell], limits: Limits) -> Faces:
    terms: dict[int, int] = {}
    for word, coefficient in zip(words[::2], words[1::2], strict=True):
        place = _integer(word, "the place of a face", limits)
        if not 0 <= place < len(earlier):
            raise InputError(
                f"the face at place {quote(place)} is no earlier cell; places count from 0, and this cell "
                f"is at place {len(earlier)}"
            )
        if earlier[place].dim != dim - 1:
            raise InputError(
                f"this cell has dimension {dim}, but its face at place {place} has dimension "
                f"{earlier[place].dim}; places count from 0"
            )
        terms[place] = terms.get(place, 0) + _integer(coefficient, "the coefficient of a face", limits)
    used = [place for place in terms if terms[place]]
    return with_coefficients([earlier[place] for place in used], [terms[place] for place in used])


def _dimension(words: Sequence[str], limits: Limits) -> int:
    """Once the line is seen to have the right shape."""
    if len(words) < 3 or len(words) % 2 == 0 or not _INTEGER.fullmatch(words[0]):
        raise InputError(
            "expected a dimension, a value and a weight, and then a place and a coefficient for each face, "
            f"with spaces between them, not {quote(' '.join(words))}"
        )
    dim = _integer(words[0], "a dimension", limits)
    if dim < 0:
        raise InputError("a dimension cannot be negative")
    return dim


def read_boundary(source: Source) -> Filtration:
    limits, max_degree = source.options.limits, _max_degree(source)
    check_lines(source)
    read = cache(partial(parse_value, limits=limits))
    cells: list[NumberedCell] = []
    counts: Counter[int] = Counter()
    values, weights, numbers = [], {}, []
    for number, line in source.content_lines():
        try:
            words = line.split()
            dim = _dimension(words, limits)
            cell = NumberedCell(dim, counts[dim], _faces(words[3:], dim, cells, limits))
            values.append(read(words[1]))
            if words[2] != "1":
                weights[cell] = read(words[2])
        except InputError as error:
            raise source.error(error, number) from None
        cells.append(cell)
        counts[dim] += 1
        numbers.append(number)
    if cells:
        source.check_last_line()
    entries = list(zip(cells, values, strict=True))
    return assemble(source, entries, numbers.__getitem__, max_degree, weights=weights)
