"""Judge another program's representatives. Any independent cycles with the bars' spans pass."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq

from exacthcb.algebra.subspace import from_rows
from exacthcb.algebra.values import to_fmpq, to_fraction
from exacthcb.barcodes.bars import Bar
from exacthcb.markup import shorten
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, positions
from exacthcb.topology.operators import coordinates_of
from exacthcb.topology.simplex import name
from exacthcb.topology.spaces import ChainSpace
from exacthcb.topology.spans import coface_products, span
from exacthcb.validate.alignment import Located

_ZERO = fmpq(0)


def _exact_fault(filtration: Filtration, claim: Located, cycle: Chain) -> str | None:
    if rim := cycle.boundary():
        return f"is not a cycle: its boundary is {shorten(str(rim), 120)}"
    life = span(filtration, cycle)
    death = len(filtration.values) if life.death == math.inf else filtration.level(life.death)
    if filtration.level(life.birth) not in claim.births or death not in claim.deaths:
        return f"has the span {life}" if life else "is never harmonic"
    return None


def _margin(filtration: Filtration, cycle: Chain, claim: Located) -> tuple[dict[str, fmpq], dict[str, fmpq]]:
    """Relative to the largest coefficient: what should be zero, and what should not."""
    scale = max(map(abs, cycle.terms.values()))
    weights = [(filtration.level(filtration.value(s)), abs(x) / scale) for s, x in cycle.terms.items()]
    products = [
        (filtration.level(filtration.value(c)), abs(x) / scale) for c, x in coface_products(filtration, cycle)
    ]
    zero = {
        "its boundary": max(map(abs, cycle.boundary().terms.values()), default=_ZERO) / scale,
        "a coefficient after its birth": max(
            (x for t, x in weights if t >= claim.births.stop), default=_ZERO
        ),
        "a product with a boundary before its death": max(
            (x for t, x in products if t < claim.deaths.start), default=_ZERO
        ),
    }
    nonzero = {"is older than its bar": max((x for t, x in weights if t in claim.births), default=_ZERO)}
    if claim.bar.death.value != math.inf:
        nonzero["outlives its bar"] = max((x for t, x in products if t in claim.deaths), default=_ZERO)
    return zero, nonzero


def _residual_fault(
    filtration: Filtration, claim: Located, cycle: Chain, truth: Sequence[Bar], limit: fmpq
) -> str | None:
    zero, nonzero = _margin(filtration, cycle, claim)
    for what, size in zero.items():
        if size > limit:
            return f"leaves a residual of {float(to_fraction(size)):.2g} in {what}"
    for fault, size in nonzero.items():
        # A true value can be below any tolerance. Complain only if the exact representative's is not.
        if size <= min(limit, 100 * max(zero.values())):
            ours = (bar for bar in truth if filtration.level(bar.birth) in claim.births)
            if any(_margin(filtration, bar.representative, claim)[1][fault] > limit for bar in ours):
                return fault
    return None


def _first_dependent(cycles: Sequence[Chain]) -> int | None:
    simplices = list({simplex for cycle in cycles for simplex in cycle.terms})
    echelon, rank = (
        from_rows((coordinates_of(cycle, simplices) for cycle in cycles), len(simplices)).transpose().rref()
    )
    return next((i for i in range(len(cycles)) if i >= rank or not echelon[i, i]), None)


def representative_faults(
    filtration: Filtration, dim: int, claims: Sequence[Located], truth: Sequence[Bar], residual: Fraction
) -> Iterator[str]:
    """Rational cycles are judged exactly; one in floats that is not exactly right, by residuals."""
    sound: list[tuple[Located, Chain]] = []
    limit = to_fmpq(residual)
    for claim in claims:
        if (cycle := claim.bar.cycle) is None or claim.may_be_empty:
            continue
        stray = [simplex for simplex in cycle.support if simplex not in positions(filtration, dim)]
        fault: str | None
        if stray or not cycle:
            fault = (
                f"uses {name(stray[0])}, which is no {dim}-simplex of the filtration" if stray else "is zero"
            )
        elif (fault := _exact_fault(filtration, claim, cycle)) and not claim.bar.cycle_is_exact:
            fault = _residual_fault(filtration, claim, cycle, truth, limit)
            twins = [other for twin, other in sound if twin[1:] == claim[1:]]
            rest = cycle - ChainSpace.spanned_by(twins).project(cycle)
            if not fault and rest @ rest <= residual**2 * (cycle @ cycle):
                fault = "depends on the cycles of equal bars"
        if fault:
            yield f"the cycle of {claim.bar} in degree {dim} ({claim.bar.place}) {fault}"
        else:
            sound.append((claim, cycle))
    last = {max(cycle.terms, key=positions(filtration, dim).__getitem__) for _, cycle in sound}
    if len(last) < len(sound) and (i := _first_dependent([cycle for _, cycle in sound])) is not None:
        yield (
            f"the cycle of {sound[i][0].bar} in degree {dim} ({sound[i][0].bar.place}) depends on those "
            "before it"
        )
