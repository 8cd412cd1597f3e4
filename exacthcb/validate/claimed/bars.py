"""A bar as another program gives it: with the digits of its ends, its place, and perhaps a cycle."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

from exacthcb.algebra.values import DECIMAL, Endpoint, endpoint, parse_value, spell, to_fmpq
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.exact_json import Digits
from exacthcb.formats.readers.saved_json import parse_coefficient
from exacthcb.formats.readers.simplex_lines import as_vertices
from exacthcb.limits import Limits
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import as_degree
from exacthcb.topology.simplex import Simplex, name, oriented

_NO_DEATH = ("", "none", "null", "never", "-")
_LARGEST_FLOAT32 = Fraction("3.4e38")
_LONG_DECIMAL = re.compile(r"[-+]?[0-9]{1,9}\.[0-9]{12,22}(?:[eE][-+]?[0-9]{1,2})?")
_TERM = re.compile(
    r"\s*((?:[+-]\s*)*)(\d+/\d+|[\d.]+(?:[eE][-+]?\d+)?)?\s*[*⊠·]?\s*[∆Δ]?"
    r"""[\[(]((?:"(?:[^"\\]|\\.)*+"|[^\])"])*+)[\])]\s*"""
)


class Printed(NamedTuple):
    """An endpoint. It has `digits` if it is written with a point or an exponent, and so may be rounded."""

    value: Endpoint
    digits: str | None

    def __str__(self) -> str:
        return self.digits or spell(self.value)


NEVER = Printed(math.inf, None)


class ClaimedBar(NamedTuple):
    dim: int | None
    birth: Printed
    death: Printed
    place: str
    cycle: Chain | None = None
    cycle_is_exact: bool = True

    def __str__(self) -> str:
        return f"[{self.birth}, {self.death})"


@dataclass(frozen=True)
class Claimed:
    """`dims` are the degrees that the program says it computed, even if it found no bar there."""

    bars: list[ClaimedBar]
    dims: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


def _is_float(item: Any) -> bool:
    return hasattr(item, "is_integer") and not hasattr(item, "denominator")


def as_printed(item: Any, limits: Limits) -> Printed:
    """A float counts as written the way that Python prints it."""
    if isinstance(item, str | Digits) or _is_float(item):
        text = str(item).strip()
        is_decimal = DECIMAL.fullmatch(text) and not text.lstrip("+-").isdigit()
        return Printed(parse_value(text, limits), text if is_decimal else None)
    return Printed(endpoint(item), None)


def as_claimed_degree(item: Any) -> int | None:
    whole = re.fullmatch(r"[Hh]?_?(\d{1,9})(?:[.,]0*)?(?:e\+00)?", str(item))
    return None if item is None else as_degree(int(whole[1]) if whole else item)


def claimed_bar(dim: Any, birth: Any, death: Any, place: str, limits: Limits) -> ClaimedBar:
    """No death may also be spelt as nothing, as the largest float, or as -1 before the birth."""
    start = as_printed(birth, limits)
    if isinstance(start.value, float):
        raise InputError(f"a bar cannot be born at {start}")
    end = NEVER if str(death).lower() in _NO_DEATH else as_printed(death, limits)
    largest = re.match(r"3\.?40282|1\.?79769|1(\.0*)?[eE]\+?308", str(end)) and end.value > _LARGEST_FLOAT32
    if largest or (end.value == -1 and start.value > -1):
        end = NEVER
    return ClaimedBar(as_claimed_degree(dim), start, end, place)


def _terms_of_text(text: str) -> list[tuple[Any, str]]:
    """From `1.0*[0,1] + -1.0*[0,3]`, `[0 1] - 2/3 [0 3]` and the like."""
    text, position = text.strip().removeprefix("z ="), 0
    terms: list[tuple[Any, str]] = []
    while position < len(text):
        if not (match := _TERM.match(text, position)) or (terms and not match[1]):
            raise InputError(f"expected a cycle such as 1.0*[0,1] - [0,2], not {quote(text[position:])}")
        terms.append((as_vertices(match[3]), "-" * (match[1].count("-") % 2) + (match[2] or "1")))
        position = match.end()
    return terms


@functools.lru_cache(maxsize=1 << 16, typed=True)
def _oriented(*vertices: Any) -> tuple[Simplex, int]:
    return oriented(vertices)


def _coefficient(item: Any, limits: Limits) -> tuple[fmpq, bool]:
    """With whether it is exact. A long decimal is taken as the float that it was printed from."""
    text = item.text if type(item) is Digits else item if isinstance(item, str) else None
    if text is not None:
        if not _LONG_DECIMAL.fullmatch(text):
            return parse_coefficient(text, limits), not ("." in text or "e" in text or "E" in text)
        item = float(text)
    if type(item) is float and math.isfinite(item):
        return fmpq(*item.as_integer_ratio()), False
    return to_fmpq(item), not _is_float(item)


def with_cycle(bar: ClaimedBar, terms: Any, limits: Limits) -> ClaimedBar:
    """`terms` is a chain, its text, or pairs of vertices and coefficients."""
    if terms is None or isinstance(terms, Chain):
        return bar._replace(cycle=terms)
    if isinstance(terms, str):
        terms = _terms_of_text(terms)
    total: dict[Simplex, fmpq] = {}
    exact = True
    try:
        for vertices, item in terms.items() if isinstance(terms, Mapping) else terms:
            simplex, sign = _oriented(*vertices) if type(vertices) in (list, tuple) else oriented(vertices)
            number, is_exact = _coefficient(item, limits)
            number = number if sign > 0 else -number
            total[simplex], exact = (
                total[simplex] + number if simplex in total else number,
                exact and is_exact,
            )
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            f"a representative is a list of pairs [vertices, coefficient], not {quote(terms)}"
        ) from None
    if len(set(map(len, total))) > 1:
        raise InputError(
            f"the simplex {name(max(total, key=len))} has another dimension than the rest of its cycle"
        )
    return bar._replace(cycle=Chain.of(total.items()), cycle_is_exact=exact)
