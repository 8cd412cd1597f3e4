"""The exact bars that an answer is judged against: computed from a filtration, or saved earlier."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from exacthcb.algebra.surd import Surd
from exacthcb.algebra.values import Endpoint, Value, exact
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.names import KINDS, as_kind
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.errors import InputError
from exacthcb.messages import option
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.validate.claimed.bars import Claimed
from exacthcb.validate.rounding import WIDE, Allowance, approximately, for_lengths, for_values_of, gap
from exacthcb.validate.verdicts import Request

_REACH = 64  # times the largest length: how far from 0 the points of a saved barcode are taken to be


def degrees_to_compare(claimed: Claimed, request: Request) -> tuple[int, ...] | None:
    """The given ones; else from the lowest that the bars mention to the highest; else all, as None."""
    bare = next((bar for bar in claimed.bars if bar.dim is None), None)
    if bare and len(request.dims or ()) != 1:
        raise InputError(f"{bare.place} of the bars has no degree; name one with " + option("dim"))
    mentioned = [*claimed.dims, *(bar.dim for bar in claimed.bars if bar.dim is not None)]
    if request.dims is None and mentioned:
        request.limits.check(
            "max_dimension", max(mentioned), "a bar has the degree {}", "put the degree first"
        )
        return tuple(range(min(mentioned), max(mentioned) + 1))
    return request.dims


def _finite(ends: Iterable[Endpoint]) -> list[Value]:
    return [end for end in ends if not isinstance(end, float)]


class ExactBars:
    """`bars` are those of the degrees that are compared, and `left_out` the other degrees that have bars."""

    bars: Barcode
    filtration: Filtration
    left_out: tuple[int, ...]
    has_cells = True

    def __init__(self, filtration: Filtration, claimed: Claimed, request: Request) -> None:
        expect_filtration(filtration)
        self.filtration = filtration
        dims = degrees_to_compare(claimed, request)
        self.bars = barcode_of_kind(filtration, request.kind, dims, limits=request.limits)
        others = [dim for dim in filtration.degrees() if dim not in self.bars.dims and request.dims is None]
        self.left_out = tuple(dim for dim in others if persistence_barcode(filtration, dim))

    @cached_property
    def size(self) -> Fraction:
        """The spread of the exact ends. With no two different ends, that of all values, or the one value."""
        ends = _finite(end for bar in self.bars for end in bar.span)
        last = self.filtration.level(None)
        values = [self.filtration.value_at(level) for level in (0, last) if last >= 0]
        for own in (ends, values):
            if own and min(own) < max(own):
                return Fraction(gap(min(own), max(own)))
        return abs(approximately(values[0])) if values else Fraction(0)

    def for_its_values(self, allowance: Allowance) -> Allowance:
        return for_values_of(allowance, self.filtration)


class SavedBars(ExactBars):
    """Without the input, only the ends can be judged. A filtration of lone vertices holds the values."""

    has_cells = False

    def __init__(self, saved: Barcode, claimed: Claimed, request: Request) -> None:
        if saved.kind != as_kind(request.kind):
            raise InputError(
                f"the saved bars are a {KINDS[saved.kind]}; name that kind with " + option("kind")
            )
        if not saved.complete:
            raise InputError(
                "the saved barcode has only some of the bars; save it without "
                + option("longest")
                + " or "
                + option("bar")
            )
        dims = degrees_to_compare(claimed, request) or saved.dims
        if absent := [dim for dim in dims if not saved.knows(dim)]:
            raise InputError(
                f"the saved barcode has the degrees {list(saved.dims)}, and says nothing of {absent[0]}; "
                "choose the degrees with " + option("dim") + ", or give the input in its place"
            )
        self.bars = replace(saved, dims=(*saved.dims, *dims)).in_degree(dims)
        others = {bar.dim for bar in saved if request.dims is None}.difference(dims)
        self.left_out = tuple(sorted(others))
        self._ends = _finite(end for bar in saved for end in bar.span)
        values = {*self._ends, *self._at_other_values(claimed, request)}
        self.filtration = Filtration([([i], value) for i, value in enumerate(values)])

    def _at_other_values(self, claimed: Claimed, request: Request) -> Iterator[Value]:
        """The input has values that are no ends. A bar whose length is mere rounding may lie at one."""
        allowance = self.for_its_values(request.allowance(claimed.ends()))
        for bar in claimed.bars:
            birth = exact(bar.birth.value)
            if 0 < gap(birth, bar.death.value) <= allowance.arithmetic(abs(approximately(birth)), WIDE):
                yield birth

    def for_its_values(self, allowance: Allowance) -> Allowance:
        """Square roots are taken for the lengths in a point cloud."""
        if not any(isinstance(end, Surd) for end in self._ends):
            return allowance
        reach = _REACH * abs(approximately(max(self._ends)))
        unknown = for_lengths(allowance, reach, reach / 2**24)
        return replace(unknown, wide_absolute=max(unknown.wide_absolute, reach / 10**9))


def exact_bars(subject: Filtration | Barcode, claimed: Claimed, request: Request) -> ExactBars:
    if isinstance(subject, Barcode):
        return SavedBars(subject, claimed, request)
    return ExactBars(subject, claimed, request)
