"""A bar as another program gives it: with the digits of its ends, its place, and perhaps a cycle."""

from __future__ import annotations

import functools
import heapq
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

from exacthcb.algebra.values import DECIMAL, Endpoint, endpoint, parse_value, spell, to_fmpq
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.exact_json import Digits
from exacthcb.formats.readers.saved_json import parse_coefficient, parse_error
from exacthcb.formats.readers.simplex_lines import as_vertices
from exacthcb.limits import Limits
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import as_degree
from exacthcb.topology.simplex import AnyCell, dimension_of, name, oriented

DETAILS = ("length", "birth_simplex", "death_simplex", "rounded birth", "rounded death")
_NO_DEATH = ("", "none", "null", "never", "-")
_LARGEST_FLOAT32 = Fraction("3.4e38")
_LARGEST_FLOAT = re.compile(r"3\.?40282|1\.?79769|1(\.0*)?[eE]\+?308")
_LONG_DECIMAL = re.compile(r"[-+]?[0-9]{1,9}\.[0-9]{12,22}(?:[eE][-+]?[0-9]{1,2})?")
_SAMPLE = 3  # so many coefficients of each power of ten, the longest as written, show how a cycle is stored
_TERM = re.compile(
    r"\s*((?:[+-]\s*)*)(\d+/\d+|[\d.]+(?:[eE][-+]?\d+)?)?\s*[*⊠·]?\s*[∆Δ]?"
    r"""(cube|polygon|cell)?[\[(]((?:"(?:[^"\\]|\\.)*+"|[^\])"])*+)[\])]\s*"""
)


class Printed(NamedTuple):
    """A number with how it is stored: as text in `digits`, or as a binary float of so many `bits`.

    A number with neither is exact.
    """

    value: Endpoint
    digits: str | None
    bits: int | None = None

    @property
    def is_whole(self) -> bool:
        """Whether it is text with no point and no exponent."""
        return self.digits is not None and self.digits.lstrip("+-").isdigit()

    def __str__(self) -> str:
        return repr(float(self.value)) if self.bits else self.digits or spell(self.value)


NEVER = Printed(math.inf, None)
MINUS_ONE = Printed(math.inf, "-1")  # no death, in a file that spells it so


class ClaimedBar(NamedTuple):
    """`cycle` is as it was given until `with_cycle_read` makes it a chain; `located` places its errors.

    `coefficients` are then a few of the cycle's, which show how it is stored.
    `details` are the other things that the bar says, by role: its length, its simplices, its ends again.
    `error` is the bound on each coefficient's error that a rounded cycle states.
    """

    dim: int | None
    birth: Printed
    death: Printed
    place: str
    cycle: Any = None
    coefficients: tuple[Printed, ...] = ()
    details: tuple[tuple[str, Any], ...] = ()
    error: Fraction = Fraction(0)
    located: Callable[[InputError], InputError] | None = None
    zeros: tuple[AnyCell, ...] = ()  # the cells that the cycle lists with the coefficient 0
    is_text: bool = False  # then a whole coefficient was printed, and is no Python integer

    def __str__(self) -> str:
        return f"[{self.birth}, {self.death})"


@dataclass(frozen=True)
class Claimed:
    """`dims` are the degrees that the program says it computed, even if it found no bar there.

    `unread` names each field of the answer that nothing will judge.
    """

    bars: list[ClaimedBar]
    dims: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()

    def ends(self) -> Iterator[Printed]:
        return (end for bar in self.bars for end in (bar.birth, bar.death))


def _is_float(item: Any) -> bool:
    return hasattr(item, "is_integer") and not hasattr(item, "denominator")


def as_printed(item: Any, limits: Limits) -> Printed:
    if isinstance(item, str | Digits):
        text = str(item).strip()
        return Printed(parse_value(text, limits), text if DECIMAL.fullmatch(text) else None)
    if isinstance(item, Decimal):
        return as_printed(str(item), limits)
    if _is_float(item):
        return Printed(endpoint(item), None, 8 * getattr(item, "itemsize", 8))
    return Printed(endpoint(item), None)


def spelt(item: Any) -> Any:
    """From JSON, whose whole numbers are text like the others."""
    if isinstance(item, list):
        return [spelt(part) for part in item]
    return str(item) if type(item) is int else item


def as_claimed_degree(item: Any) -> int | None:
    if item is None:
        return None
    whole = re.fullmatch(r"[Hh]?_?(\d{1,9})(?:[.,]0*)?(?:e\+00)?", str(item))
    return as_degree(int(whole[1]) if whole else item)


def claimed_bar(dim: Any, birth: Any, death: Any, place: str, limits: Limits) -> ClaimedBar:
    """No death may also be spelt as nothing, as the largest float, or as -1 before the birth."""
    start = as_printed(birth, limits)
    if isinstance(start.value, float):
        raise InputError(f"a bar cannot be born at {start}")
    end = NEVER if str(death).lower() in _NO_DEATH else as_printed(death, limits)
    if end.value > _LARGEST_FLOAT32 and _LARGEST_FLOAT.match(str(end)):
        end = NEVER
    if end.value == -1 and start.value > -1:
        end = MINUS_ONE
    return ClaimedBar(as_claimed_degree(dim), start, end, place)


def _terms_of_text(text: str) -> list[tuple[Any, str]]:
    """From `1.0*[0,1] + -1.0*[0,3]`, `[0 1] - 2/3 [0 3]` and the like."""
    text, position = text.strip().removeprefix("z ="), 0
    terms: list[tuple[Any, str]] = []
    while position < len(text):
        if not (match := _TERM.match(text, position)) or (terms and not match[1]):
            raise InputError(f"expected a cycle such as 1.0*[0,1] - [0,2], not {quote(text[position:])}")
        cell = f"{match[3]}({match[4]})" if match[3] else as_vertices(match[4])
        sign = "-" if match[1].count("-") % 2 else ""
        terms.append((cell, sign + (match[2] or "1")))
        position = match.end()
    return terms


@functools.lru_cache(maxsize=1 << 16, typed=True)
def _oriented(*vertices: Any) -> tuple[AnyCell, int]:
    return oriented(vertices)


def _coefficient(item: Any, limits: Limits) -> fmpq:
    """A long decimal is taken as the float that it was printed from."""
    if isinstance(item, str | Digits):
        text = str(item)
        if not _LONG_DECIMAL.fullmatch(text):
            return parse_coefficient(text, limits)
        item = float(text)
    if type(item) is float and math.isfinite(item):
        return fmpq(*item.as_integer_ratio())
    return to_fmpq(item)


def sample_of(items: Sequence[Any], limits: Limits) -> tuple[Printed, ...]:
    """Those numbers of a vector that show most of how it is stored. One number stands for all exact ones."""
    by_power: dict[int, dict[str, Any]] = {}
    exact: tuple[Printed, ...] = ()
    for item in items:
        text = str(item) if isinstance(item, str | Digits) or _is_float(item) else "/"
        if "/" in text or len(text) > 99:
            exact = (Printed(Fraction(1), None),)
        else:
            size = abs(float(text.replace("−", "-")))
            power = math.floor(math.log10(size)) if 0 < size < math.inf else -999
            by_power.setdefault(power, {})[text] = item
    longest = (own[text] for own in by_power.values() for text in heapq.nlargest(_SAMPLE, own, key=len))
    return (*exact, *(as_printed(item, limits) for item in longest))


def with_cycle_read(bar: ClaimedBar, limits: Limits) -> ClaimedBar:
    try:
        return bar if isinstance(bar.cycle, Chain) else _with_terms(bar, bar.cycle, limits)
    except InputError as error:
        raise bar.located(error) if bar.located else error from None


def _with_terms(bar: ClaimedBar, terms: Any, limits: Limits) -> ClaimedBar:
    """`terms` is the text of a chain, or pairs of vertices and coefficients."""
    if isinstance(terms, str):
        terms = _terms_of_text(terms)
    total: dict[AnyCell, fmpq] = {}
    items: list[Any] = []
    try:
        pairs = terms.items() if isinstance(terms, Mapping) else terms
        for vertices, item in pairs:
            simplex, sign = _oriented(*vertices) if type(vertices) in (list, tuple) else oriented(vertices)
            number = sign * _coefficient(item, limits)
            total[simplex] = total[simplex] + number if simplex in total else number
            items.append(spelt(item) if bar.is_text else item)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            f"a representative is a list of pairs [vertices, coefficient], not {quote(terms)}"
        ) from None
    if len(set(map(dimension_of, total))) > 1:
        raise InputError(
            f"the simplex {name(max(total, key=dimension_of))} has another dimension than the "
            "rest of its cycle"
        )
    zeros = tuple(simplex for simplex, number in total.items() if not number)
    return bar._replace(cycle=Chain.of(total.items()), coefficients=sample_of(items, limits), zeros=zeros)


def bar_of_fields(fields: Mapping[str, Any], place: str, limits: Limits) -> ClaimedBar:
    """From the cells of a row or the values of a record, by their roles."""
    bar = claimed_bar(fields.get("degree"), fields["birth"], fields["death"], place, limits)
    details = tuple(
        (role, fields[role])
        for role in DETAILS
        if role in fields and str(fields[role]).lower() not in _NO_DEATH
    )
    cycle = fields.get("cycle")
    if isinstance(cycle, str) and not cycle:
        cycle = None
    error = parse_error(fields["error"], cycle, limits) if fields.get("error") else Fraction(0)
    return bar._replace(cycle=cycle, details=details, error=error)
