"""The first attempt (Section 4): each ordinary bar, cut where its class changes its harmonic cycle."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from exacthcb.algebra.values import Value, spell_decimal
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.names import FIRST_ATTEMPT
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.errors import InputError
from exacthcb.hodge.spaces import ChainSpace, harmonic_space
from exacthcb.hodge.spans import class_span, first_coface
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import option
from exacthcb.progress import track
from exacthcb.topology.chain import Chain, expect_chain
from exacthcb.topology.filtration import Filtration, positions

Spaces = Callable[[int, Value], ChainSpace]


def pieces_of(filtration: Filtration, bar: Bar, harmonic: Spaces | None = None) -> Iterator[Bar]:
    """An ordinary bar, cut wherever the harmonic cycle of its class changes."""
    harmonic = harmonic or functools.partial(harmonic_space, filtration)
    birth, opener = bar.birth, bar.birth_simplex
    while birth < bar.death:
        cycle = harmonic(bar.dim, birth).project(bar.representative)
        coface = first_coface(filtration, cycle)
        yield Bar(
            bar.dim, birth, math.inf if coface is None else filtration.value(coface), opener, coface, cycle
        )
        if coface is None:
            return
        birth, opener = filtration.value(coface), coface


def _bars_of_basis(
    filtration: Filtration, basis: list[Chain], ordinary: Barcode, harmonic: Spaces, limits: Limits
) -> list[Bar]:
    """The ordinary bars with the user's cycles, once those are seen to be a basis at every time."""
    bars = []
    for number, cycle in enumerate(basis, 1):
        life = class_span(filtration, cycle, limits=limits)
        if cycle.dim is None or not life:
            raise InputError(f"cycle {number} of the basis is a boundary as soon as it exists")
        last = max(cycle.terms, key=positions(filtration, cycle.dim).__getitem__)
        bars.append(Bar(cycle.dim, filtration.value(last), life.death, last, None, cycle))
    lives = sorted((bar.dim, bar.birth, bar.death) for bar in bars)
    if lives != ordinary.triples():
        raise InputError(
            f"the classes of the basis live during {', '.join(str(bar.span) for bar in bars)}, "
            f"but the ordinary bars are {', '.join(map(str, ordinary.intervals()))}"
        )
    for dim, time in sorted({(d, t) for d, *ends in lives for t in ends if not isinstance(t, float)}):
        alive = [bar.representative for bar in bars if bar.dim == dim and bar.birth <= time < bar.death]
        if ChainSpace.spanned_by(map(harmonic(dim, time).project, alive)).dim < len(alive):
            raise InputError(f"the classes of the basis are dependent at {spell_decimal(time)}")
    return bars


def subordinate_barcode(
    filtration: Filtration,
    dim: int | Iterable[int] | None = None,
    basis: Iterable[Chain] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> Barcode:
    """The paper's first attempt: each ordinary bar, cut wherever the harmonic cycle of its class changes.

    It depends on the classes chosen, and is not stable. Each piece has its harmonic cycle as its
    representative, and as its birth simplex the simplex that ended the piece before it.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int or iterable of int, optional
        The degrees; by default all.
    basis : iterable of Chain, optional
        One cycle for each ordinary bar. The default is that of the standard reduction.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Barcode

    Raises
    ------
    InputError
        If the cycles do not represent the ordinary bars.

    Notes
    -----
    See Section 4 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.subordinate_barcode(hcb.example("book"), 1))
    10
    """
    cycles = None if basis is None else list(basis)
    expect_chain(*cycles or ())
    if dim is None and cycles:
        dim = {cycle.dim or 0 for cycle in cycles}
    ordinary = persistence_barcode(filtration, dim)
    harmonic: Spaces = functools.cache(functools.partial(harmonic_space, filtration, limits=limits))
    bars = (
        list(ordinary) if cycles is None else _bars_of_basis(filtration, cycles, ordinary, harmonic, limits)
    )
    followed = track(
        bars, "following the classes", advice="a smaller input or a lower " + option("threshold")
    )
    pieces = [piece for bar in followed for piece in pieces_of(filtration, bar, harmonic)]
    pieces.sort(key=lambda bar: (bar.dim, bar.birth, bar.death))
    return replace(
        ordinary, bars=tuple(pieces), kind=FIRST_ATTEMPT, methods=dict.fromkeys(ordinary.dims, "projection")
    )
