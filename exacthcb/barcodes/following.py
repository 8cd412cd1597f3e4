"""The harmonic cycle of one homology class at any time: exact, or rounded with a proved error."""

from __future__ import annotations

from fractions import Fraction
from typing import overload

from flint import fmpq

from exacthcb.algebra.values import Number
from exacthcb.barcodes import representatives
from exacthcb.barcodes.bars import Bar, SavedCycle
from exacthcb.barcodes.basu_cox import BasuCoxBar
from exacthcb.barcodes.guards.rounded_cycles import check_class, check_rounded_cycle
from exacthcb.hodge.spaces import harmonic_space
from exacthcb.hodge.spans import check_cycle, exact_harmonic_cycle, vector_of
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import stage
from exacthcb.topology.chain import Chain
from exacthcb.topology.cocycles import Cocycle
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.pairing import cohomology
from exacthcb.topology.rounded_chain import RoundedChain, as_digits, round_chain

_SPARE_DIGITS = 12  # of a rounded cycle that is projected, since its projection may be far shorter than it


def _values_of_cocycles(
    filtration: Filtration, cycle: Chain, at: Number | None
) -> list[tuple[Cocycle, fmpq]]:
    """The cocycles of the ordinary bars that are alive, a basis of cohomology, with their values on it."""
    dim = cycle.dim or 0
    terms, (pairs, cocycles) = vector_of(filtration, cycle, at), cohomology(filtration, dim)
    cells, cofaces = filtration.count(dim, at), filtration.count(dim + 1, at)
    values = []
    for birth, death in pairs.items():
        if birth < cells and (death is None or death >= cofaces):
            shared = cocycles[birth].keys() & terms.keys()
            values.append((cocycles[birth], sum((cocycles[birth][k] * terms[k] for k in shared), fmpq(0))))
    return values


@stage("solving for a rounded harmonic cycle")
def _rounded(
    part: Filtration,
    cycle: Chain,
    at: Number | None,
    values: list[tuple[Cocycle, fmpq]],
    digits: int,
    limits: Limits,
) -> RoundedChain:
    if not any(value for _, value in values):  # it is a boundary
        return RoundedChain(Chain(), Fraction(0))

    def solve() -> RoundedChain:
        from exacthcb.barcodes.rounded.equations import class_cycle

        return class_cycle(part, cycle, at, values, digits, limits)

    dim = cycle.dim or 0
    if found := representatives.unless_exact(part.count(dim, at), solve):
        return found
    return round_chain(harmonic_space(part, dim, at, limits=limits).project(cycle), digits, None)


@overload
def harmonic_cycle(
    filtration: Filtration,
    cycle: Chain,
    at: Number | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    digits: None = None,
) -> Chain: ...
@overload
def harmonic_cycle(
    filtration: Filtration,
    cycle: Chain,
    at: Number | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    digits: int,
) -> RoundedChain: ...
def harmonic_cycle(
    filtration: Filtration,
    cycle: Chain,
    at: Number | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    digits: int | None = None,
) -> Chain | RoundedChain:
    """The one harmonic cycle of K_at that is homologous to a cycle.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    cycle : Chain
        A cycle of the complex, such as the representative of an ordinary bar.
    at : number, optional
        The time of the complex K_at; by default the end.
    limits : Limits, optional
        Bounds on size and work.
    digits : int, optional
        Give the cycle in decimals, with a proved error of at most 10^-digits times its largest coefficient.
        That suits a large input, where the exact cycle is out of reach.

    Returns
    -------
    Chain, or RoundedChain if `digits` is given
        It is exactly 0 if the cycle is a boundary in K_at.

    Raises
    ------
    InputError
        If it is not a cycle of K_at.

    Notes
    -----
    See Lemma 1 of the paper. docs/compute/cycles.md proves the bound on the error.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> book, page = hcb.example("book"), hcb.boundary([1, 2, 3])
    >>> hcb.harmonic_cycle(book, page, at=16)
    <Chain [1 2] - 2/3 [1 3] - 1/3 [1 6] + [2 3] + 1/3 [3 6]>
    >>> hcb.harmonic_cycle(book, page, at=16, digits=2)
    <RoundedChain [1 2] - 0.67 [1 3] - 0.33 [1 6] + [2 3] + 0.33 [3 6], each within 0.0034>
    """
    if digits is None:
        return exact_harmonic_cycle(filtration, cycle, at, limits)
    check_cycle(filtration, cycle, at)
    dim = cycle.dim or 0
    part = filtration if at is None else filtration.thinned(dim, through=at)
    values = _values_of_cocycles(part, cycle, at)
    found = _rounded(part, cycle, at, values, as_digits(digits), limits)
    if found.chain:
        check_rounded_cycle(part, dim, found, part.count(dim, at), part.count(dim + 1, at))
        check_class(vector_of(part, found.chain), found.error, values)
    return found


def cycle_to_draw(filtration: Filtration, bar: Bar, at: Number, digits: int) -> Chain:
    """The harmonic cycle of a bar's class at a time in its life. It is exact if the complex is small.

    On a large complex, Basu and Cox's cycle is rounded before it is projected, so this has no proved error.
    """
    part = filtration.thinned(bar.dim, through=at)
    if isinstance(bar.cycle, SavedCycle):
        start = bar.cycle.saved.chain
    elif part.count(bar.dim, at) <= representatives.EXACT_UP_TO:
        return exact_harmonic_cycle(part, bar.representative, at)
    elif isinstance(bar, BasuCoxBar):
        start = bar.rounded_representative(digits + _SPARE_DIGITS).chain
    else:
        start = bar.representative
    return _rounded(part, start, at, _values_of_cocycles(part, start, at), digits, DEFAULT_LIMITS).chain
