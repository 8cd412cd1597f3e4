"""Bars and barcodes."""

from __future__ import annotations

import functools
import heapq
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, overload

from exacthcb.algebra.decimals import show_values
from exacthcb.algebra.values import Endpoint, Value, scaled_floor, spell
from exacthcb.barcodes.guards.rounded_cycles import check_rounding
from exacthcb.barcodes.names import HARMONIC, KINDS, as_kind
from exacthcb.errors import InputError, SelfCheckError, expect, quote
from exacthcb.hodge.spans import Span, lifetime_key
from exacthcb.markup import html_table, plural, text_table
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.topology.pairing import Pairing
from exacthcb.topology.rounded_chain import RoundedChain, as_digits, round_chain
from exacthcb.topology.simplex import AnyCell, name


class CycleSource:
    """A bar's `cycle` that can also give it rounded, without computing it exactly."""

    def __call__(self, bar: Bar) -> Chain:
        raise NotImplementedError

    def rounded(self, bar: Bar, digits: int) -> RoundedChain | None:
        """None if the exact cycle is the cheaper way, or the only one."""
        raise NotImplementedError

    def check(self, bar: Bar, cycle: RoundedChain) -> None:
        """Raise `SelfCheckError` if this is provably not the bar's cycle. That needs a filtration."""


@dataclass(frozen=True)
class SavedCycle(CycleSource):
    """All that a file of rounded cycles has."""

    saved: RoundedChain

    def __call__(self, bar: Bar) -> Chain:
        if self.saved.error:
            raise InputError("this bar was saved with a rounded cycle only; use rounded_representative")
        return self.saved.chain

    def rounded(self, bar: Bar, digits: int) -> RoundedChain:
        if not self.saved.has_digits(digits):
            most = next(fewer for fewer in range(digits) if not self.saved.has_digits(fewer + 1))
            raise InputError(f"this bar's cycle was saved with {plural(most, 'digit')}, not {digits}")
        return self.saved


@dataclass(slots=True, repr=False, frozen=True, eq=False)
class Bar:
    """The interval [birth, death) in one degree. A bar is read-only, and can be hashed.

    Parameters
    ----------
    dim : int
        The degree.
    birth, death : Fraction or Surd
        The ends. `death` is `math.inf` if the bar is endless.
    birth_simplex, death_simplex : tuple, optional
        The simplices whose entry starts and ends it.
    cycle : Chain or callable, optional
        The representative, or a function that computes it from the bar on first use.

    Notes
    -----
    See Definition 4 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> bar = hcb.harmonic_barcode(hcb.example("book"), 1)[0]
    >>> bar, bar.length, bar.death_simplex
    (<Bar [9, 16) in degree 1>, Fraction(7, 1), (1, 3, 6))
    """

    dim: int
    birth: Value
    death: Endpoint
    birth_simplex: AnyCell | None = None
    death_simplex: AnyCell | None = None
    cycle: Chain | Callable[[Bar], Chain] | None = None

    @property
    def representative(self) -> Chain:
        """The bar's exact cycle. It is computed when it is first asked for, and then kept."""
        if self.cycle is None:
            raise InputError(
                "this bar was saved without its cycle, or computed with simplices=False; save "
                "the barcode with representatives"
            )
        if isinstance(self.cycle, Chain):
            return self.cycle
        cycle = self.cycle(self)
        object.__setattr__(self, "cycle", cycle)  # kept, and no part of what the bar equals
        return cycle

    def rounded_representative(self, digits: int = 15) -> RoundedChain:
        """The bar's cycle in decimals, with a proved bound on the error. It suits inputs of any size.

        No coefficient of the result's `chain` is further than its `error` from that of `representative`, and
        `error` is at most 10^-digits times the largest coefficient. docs/compute/cycles.md has the proof.
        """
        digits = as_digits(digits)
        source = self.cycle if isinstance(self.cycle, CycleSource) else None
        cycle = source.rounded(self, digits) if source else None
        if cycle is None:
            cycle = round_chain(self.representative, digits, self.birth_simplex)
            check_rounding(self.representative, cycle)
        if source:
            source.check(self, cycle)
        if not cycle.has_digits(digits):
            raise SelfCheckError.because(f"the error of a rounded cycle is too large for {digits} digits")
        return cycle

    @property
    def span(self) -> Span:
        """The interval [birth, death)."""
        return Span(self.birth, self.death)

    @property
    def length(self) -> Endpoint:
        """The death less the birth; `math.inf` if the bar is endless."""
        return self.span.length

    def _key(self) -> tuple[object, ...]:
        return self.dim, self.birth, self.death, self.birth_simplex, self.death_simplex

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Bar) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<Bar {self.span} in degree {self.dim}>"


def rounded_or_saved(bar: Bar, digits: int) -> RoundedChain:
    """For a use that takes what there is: a bar from a file may have fewer digits."""
    return bar.cycle.saved if isinstance(bar.cycle, SavedCycle) else bar.rounded_representative(digits)


def _restore(bar: Bar, state: Any) -> None:
    """A pickle holds the fields in order, or by name in its second part."""
    names = [field.name for field in fields(bar)]
    named = state[1] if isinstance(state, tuple) else dict(zip(names, state, strict=True))
    for key, value in named.items():
        object.__setattr__(bar, key, value)


Bar.__setstate__ = _restore  # type: ignore[attr-defined]


@dataclass(frozen=True, repr=False)
class Barcode(Sequence[Bar]):
    """A sequence of bars of positive length, ordered by degree, birth and death.

    Parameters
    ----------
    bars : tuple of Bar
        The bars.
    dims : tuple of int
        The degrees that were computed.
    kind : str
        The word that files are saved with: `canonical` for the harmonic chain barcode, `persistence` for
        the ordinary one, `subordinate` for the first-attempt one, or `basu-cox`.
    methods : dict
        The method that ran in each degree.
    complete : bool
        False for a selection of the bars.
    empty_above : int, optional
        A degree above which there is surely no bar.

    Notes
    -----
    See Definition 4 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> bars = hcb.harmonic_barcode(hcb.example("book"), 1)
    >>> len(bars), bars.longest(2).intervals()
    (4, [<Span [9, 16)>, <Span [11, 18)>])
    """

    bars: tuple[Bar, ...]
    dims: tuple[int, ...]
    kind: str = HARMONIC
    methods: Mapping[int, str] = field(default_factory=dict, compare=False)
    complete: bool = True
    empty_above: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", as_kind(self.kind))

    def knows(self, dim: int) -> bool:
        """Whether this degree was computed, or lies above the dimension of the complex and so has no bar."""
        return dim in self.dims or (self.empty_above is not None and dim > self.empty_above)

    @property
    def method(self) -> str:
        """The method that ran; degree 0 counts only if it is the only degree."""
        ran = [method for dim, method in self.methods.items() if dim] or list(self.methods.values())
        return "+".join(dict.fromkeys(ran))

    def in_degree(self, dim: int | Iterable[int]) -> Barcode:
        """The barcode of one degree."""
        dims = as_degrees(dim)
        if absent := [d for d in dims if d not in self.dims]:
            raise InputError(f"this barcode has the degrees {list(self.dims)}, and not {absent[0]}")
        methods = {d: method for d, method in self.methods.items() if d in dims}
        return replace(
            self, bars=tuple(bar for bar in self.bars if bar.dim in dims), dims=dims, methods=methods
        )

    def intervals(self, dim: int | None = None) -> list[Span]:
        """The (birth, death) pairs of one degree, or of all."""
        bars = self if dim is None else self.in_degree(dim)
        return [bar.span for bar in bars]

    def triples(self) -> list[tuple[int, Value, Endpoint]]:
        """(degree, birth, death) for each bar: all that is independent of the vertex labels."""
        return [(bar.dim, bar.birth, bar.death) for bar in self.bars]

    def longest(self, count: int) -> Barcode:
        """The `count` longest bars of each degree, in the usual order. An endless bar is longest."""
        if not hasattr(count, "__index__") or count < 0:
            raise InputError(f"a count of bars cannot be {quote(count)}")
        chosen: list[Bar] = []
        for dim in self.dims:
            bars = self.in_degree(dim).bars
            order = heapq.nlargest(
                count, _may_be_longest(bars, count), key=lambda i: lifetime_key(bars[i].span)
            )
            chosen += [bars[i] for i in sorted(order)]
        return self._select(tuple(chosen))

    def _select(self, bars: tuple[Bar, ...]) -> Barcode:
        return replace(self, bars=bars, complete=self.complete and len(bars) == len(self.bars))

    @overload
    def __getitem__(self, index: int) -> Bar: ...
    @overload
    def __getitem__(self, index: slice) -> Barcode: ...
    def __getitem__(self, index: int | slice) -> Bar | Barcode:
        return self._select(self.bars[index]) if isinstance(index, slice) else self.bars[index]

    def __iter__(self) -> Iterator[Bar]:
        return iter(self.bars)

    def __len__(self) -> int:
        return len(self.bars)

    def title(self) -> str:
        """The kind of barcode, in words."""
        degrees = (
            f"{'degree' if len(self.dims) == 1 else 'degrees'} {', '.join(map(str, self.dims)) or 'none'}"
        )
        return f"{KINDS[self.kind]}, {degrees}: {plural(len(self), 'bar' if self.complete else 'chosen bar')}"

    def table(self) -> tuple[list[str], list[tuple[str, ...]]]:
        """The header and the rows as text."""
        ends = show_values([end for bar in self.bars for end in (bar.birth, bar.death)])
        rows: list[tuple[str, ...]] = [
            (
                str(bar.dim),
                birth,
                death,
                name(bar.birth_simplex) if bar.birth_simplex else "",
                name(bar.death_simplex) if bar.death_simplex else "",
            )
            for bar, birth, death in zip(self.bars, ends[::2], ends[1::2], strict=True)
        ]
        return ["degree", "birth", "death", "birth simplex", "death simplex"], rows

    def __str__(self) -> str:
        return text_table(*self.table())

    def __repr__(self) -> str:
        shown = "; ".join(f"{bar.dim}: [{spell(bar.birth)}, {spell(bar.death)})" for bar in self.bars[:6])
        return f"<Barcode: {self.title()}{f' ({shown})' if 0 < len(self) <= 6 and len(shown) < 120 else ''}>"

    def _repr_html_(self) -> str:
        return html_table(*self[:40].table(), self.title(), len(self) - 40)


def expect_barcode(thing: object) -> None:
    expect(thing, Barcode, "a Barcode (harmonic_barcode makes one)")


def _may_be_longest(bars: Sequence[Bar], count: int) -> list[int]:
    """All but those that integer bounds on the lengths rule out."""
    lengths = [
        math.inf
        if isinstance(bar.death, float)
        else scaled_floor(bar.death, 64) - scaled_floor(bar.birth, 64)
        for bar in bars
    ]
    least = min(heapq.nlargest(count, lengths), default=math.inf) - 2
    return [i for i, length in enumerate(lengths) if length >= least]


def empty_above(filtration: Filtration) -> int | None:
    """The degree above which there is surely no bar. A skeleton says nothing of its higher degrees."""
    return filtration.dimension if filtration.max_degree is None else None


def _of_positive_length(
    filtration: Filtration, dim: int, pairing: Pairing
) -> Iterator[tuple[Value, Endpoint, int]]:
    """The birth, the death and the birth simplex of each pair whose two values differ, in order."""
    value, never = functools.cache(filtration.value_at), filtration.level(None) + 1
    births, deaths = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
    ordered = sorted([(births[s], never if c is None else deaths[c], s) for s, c in pairing.items()])
    return ((value(b), math.inf if d == never else value(d), s) for b, d, s in ordered if b < d)


def bare_bars(filtration: Filtration, dim: int, pairing: Pairing) -> list[Bar]:
    return [Bar(dim, birth, death) for birth, death, _ in _of_positive_length(filtration, dim, pairing)]


def bars_of_pairing(filtration: Filtration, dim: int, pairing: Pairing, cycle: Any) -> list[Bar]:
    simplices, cofaces = filtration.layer(dim).simplices, filtration.layer(dim + 1).simplices
    return [
        Bar(
            dim,
            birth,
            death,
            simplices[s],
            None if (coface := pairing[s]) is None else cofaces[coface],
            cycle,
        )
        for birth, death, s in _of_positive_length(filtration, dim, pairing)
    ]
