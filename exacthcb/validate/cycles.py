"""Judge another program's representatives: rational ones exactly, and those in floats by residuals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mat

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.subspace import from_rows
from exacthcb.algebra.values import spell, to_fraction
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.persistence import bar_cycles
from exacthcb.markup import shorten
from exacthcb.progress import track
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, facet_positions, positions
from exacthcb.topology.operators import coordinates_of
from exacthcb.topology.pairing import cohomology
from exacthcb.topology.simplex import name, signed
from exacthcb.topology.spaces import ChainSpace
from exacthcb.validate.alignment import Located, never


class _Vector:
    """A chain as integers on the places of its simplices. A number counts as zero up to `limit`."""

    def __init__(self, chain: Chain, place: Mapping[Any, int], residual: Fraction) -> None:
        whole, self.scale = fmpq_mat(1, len(chain.terms), list(chain.terms.values())).numer_denom()
        self.entries = dict(zip(map(place.__getitem__, chain.terms), map(int, whole.entries()), strict=True))
        self.limit, self.is_exact = math.floor(residual * max(map(abs, self.entries.values()))), not residual

    def image(self, columns: Sequence[Iterable[tuple[int, int]]]) -> dict[int, int]:
        total: dict[int, int] = {}
        for j, x in self.entries.items():
            for i, sign in columns[j]:
                total[i] = total.get(i, 0) + (x if sign > 0 else -x)
        return total

    def product(self, other: Mapping[int, Any]) -> Any:
        return sum([self.entries[j] * other[j] for j in other.keys() & self.entries.keys()])

    def first_nonzero(self, numbers: Iterable[tuple[int, Any]]) -> tuple[int, str] | None:
        """The least key whose number counts as non-zero, and that number on the chain's own scale."""
        found = min([pair for pair in numbers if abs(pair[1]) > self.limit], default=None)
        if found is None:
            return None
        value = to_fraction(fmpq(found[1]) / self.scale)
        return found[0], shorten(spell(value), 60) if self.is_exact else rounded(value, 3)


class _Judge:
    """One degree of a complex. Each method gives the fault of a cycle that claims a bar, or None."""

    def __init__(self, filtration: Filtration, dim: int, truth: Barcode) -> None:
        self.filtration, self.dim, self.truth = filtration, dim, truth
        self.place = positions(filtration, dim)
        (self.simplices, self.levels), (self.cofaces, self.coface_levels) = map(
            filtration.layer, (dim, dim + 1)
        )
        self.boundaries = [list(signed(faces)) for faces in facet_positions(filtration, dim)]
        self.coboundaries: list[list[tuple[int, int]]] = [[] for _ in self.simplices]
        for coface, faces in enumerate(facet_positions(filtration, dim + 1)):
            for face, sign in signed(faces):
                self.coboundaries[face].append((coface, sign))

    @cached_property
    def classes(self) -> list[tuple[int, int, int]]:
        """The ordinary bars: the level of birth, that of death, and the birth simplex."""
        pairs, last = cohomology(self.filtration, self.dim).pairs, never(self.filtration)
        bars = [(self.levels[s], last if c is None else self.coface_levels[c], s) for s, c in pairs.items()]
        return [bar for bar in bars if bar[0] < bar[1]]

    def cycle_in_time(self, z: _Vector, claim: Located) -> str | None:
        if found := z.first_nonzero(z.image(self.boundaries).items()):
            face = self.filtration.layer(self.dim - 1).simplices[found[0]]
            return f"is not a cycle: its boundary has {found[1]} on {name(face)}"
        if found := z.first_nonzero(
            (j, x) for j, x in z.entries.items() if self.levels[j] >= claim.births.stop
        ):
            return f"is younger than its bar: it has {found[1]} on {name(self.simplices[found[0]])}"
        return None

    def _touching(self, z: _Vector, before: int) -> str | None:
        found = z.first_nonzero(z.image(self.coboundaries).items())
        if found and self.coface_levels[found[0]] < before:
            return f"its product with ∂{name(self.cofaces[found[0]])} is {found[1]}"
        return None

    def _ends(self, z: _Vector, claim: Located) -> dict[str, int]:
        """What must not be zero: a coefficient at the birth, and a product at the death."""
        born = [abs(x) for j, x in z.entries.items() if self.levels[j] in claim.births]
        dying = [
            abs(x) for c, x in z.image(self.coboundaries).items() if self.coface_levels[c] in claim.deaths
        ]
        sizes = {"is older than its bar": max(born, default=0)} if self.truth.kind == "canonical" else {}
        return sizes | (
            {} if claim.bar.death.value == math.inf else {"outlives its bar": max(dying, default=0)}
        )

    def harmonic(self, z: _Vector, claim: Located, residual: Fraction) -> str | None:
        if touch := self._touching(z, claim.deaths.start):
            return f"is not harmonic until its death: {touch}"
        for fault, size in self._ends(z, claim).items():
            if size <= z.limit:
                # A true value can be below any residual. Complain only if the exact representative's is not.
                twins = (
                    b
                    for b in self.truth
                    if b.dim == self.dim and self.filtration.level(b.birth) in claim.births
                )
                ours = (_Vector(bar.representative, self.place, residual) for bar in twins)
                if z.is_exact or any(self._ends(y, claim)[fault] > y.limit for y in ours):
                    return fault
        return None

    def in_class(self, z: _Vector, claim: Located) -> str | None:
        """The cocycles of the bars born with it must vanish on it if they die later, and not all if they die
        then.
        """
        cocycles = cohomology(self.filtration, self.dim).cocycles
        born = [(death, s) for birth, death, s in self.classes if birth in claim.births]
        if found := z.first_nonzero(
            (s, z.product(cocycles[s])) for death, s in born if death >= claim.deaths.stop
        ):
            other = name(self.simplices[found[0]])
            return f"is in the wrong class: it holds {found[1]} times the class of {other}, which dies later"
        if not z.first_nonzero((s, z.product(cocycles[s])) for death, s in born if death in claim.deaths):
            return "is in the wrong class: it is a sum of older cycles and of cycles that bound sooner"
        return None

    def basu_cox(self, z: _Vector, claim: Located) -> str | None:
        """Once it is harmonic at birth, only the cycles of bars alive then remain to be tested."""
        if fault := self.in_class(z, claim):
            return fault
        birth = claim.births.start
        if touch := self._touching(z, birth + 1):
            return f"is not harmonic at birth: {touch}"
        cycles = bar_cycles(self.filtration, self.dim)
        before = [s for b, d, s in self.classes if b < birth < d or (b == birth and d < claim.deaths.start)]
        if found := z.first_nonzero((s, z.product(cycles[s])) for s in before):
            other = Chain.of((self.simplices[j], x) for j, x in cycles[found[0]].items())
            return (
                f"is not orthogonal to older cycles: its product with {shorten(str(other), 120)} is "
                f"{found[1]}"
            )
        return None

    def fault(self, claim: Located, cycle: Chain, residual: Fraction) -> str | None:
        z = _Vector(cycle, self.place, Fraction(0) if claim.bar.cycle_is_exact else residual)
        if fault := self.cycle_in_time(z, claim):
            return fault
        if self.truth.kind in ("canonical", "subordinate"):
            return self.harmonic(z, claim, residual)
        return self.in_class(z, claim) if self.truth.kind == "persistence" else self.basu_cox(z, claim)


def _first_dependent(cycles: Sequence[Chain]) -> int | None:
    simplices = list({simplex for cycle in cycles for simplex in cycle.terms})
    rows = from_rows((coordinates_of(cycle, simplices) for cycle in cycles), len(simplices))
    echelon, rank = rows.transpose().rref()
    return next((i for i in range(len(cycles)) if i >= rank or not echelon[i, i]), None)


def _depends(cycle: Chain, twins: Sequence[Chain], residual: Fraction) -> bool:
    rest = cycle - ChainSpace.spanned_by(twins).project(cycle)
    return rest @ rest <= residual**2 * (cycle @ cycle)


def representative_faults(
    filtration: Filtration, dim: int, claims: Sequence[Located], truth: Barcode, residual: Fraction
) -> Iterator[str]:
    """Each claim has a cycle. Any independent cycles pass that do what the kind of barcode asks."""
    part = filtration.thinned(dim)
    if any(
        claim.bar.cycle and not claim.bar.cycle.terms.keys() <= positions(part, dim).keys()
        for claim in claims
    ):
        part = filtration
    judge = _Judge(part, dim, truth)
    sound: dict[tuple[range, range], list[tuple[Located, Chain]]] = {}
    for claim in track(claims, "judging the cycles"):
        cycle, equal = claim.bar.cycle or Chain(), sound.setdefault((claim.births, claim.deaths), [])
        if stray := cycle.terms.keys() - judge.place.keys():
            fault: str | None = (
                f"uses {name(min(stray, key=str))}, which is no {dim}-simplex of the filtration"
            )
        else:
            fault = judge.fault(claim, cycle, residual) if cycle else "is zero"
        if (
            not fault
            and equal
            and not claim.bar.cycle_is_exact
            and _depends(cycle, [z for _, z in equal], residual)
        ):
            fault = "depends on the cycles of equal bars"
        if fault:
            yield f"the cycle of {claim.bar} in degree {dim} ({claim.bar.place}) {fault}"
        else:
            equal.append((claim, cycle))
    passed = [pair for equal in sound.values() for pair in equal]
    # Right cycles of unequal bars are independent of themselves, unless the bars are harmonic ones.
    for group in [passed] if truth.kind == "canonical" else sound.values():
        last = {max(cycle.terms, key=judge.place.__getitem__) for _, cycle in group}
        if len(last) < len(group) and (i := _first_dependent([cycle for _, cycle in group])) is not None:
            yield (
                f"the cycle of {group[i][0].bar} in degree {dim} ({group[i][0].bar.place}) depends on those "
                "before it"
            )
