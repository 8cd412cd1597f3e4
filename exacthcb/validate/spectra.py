"""Judge another program's persistent Laplacian, and the persistent Betti number that it implies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import brief_value, rounded
from exacthcb.algebra.subspace import from_rows
from exacthcb.algebra.values import Endpoint, Number, spell, to_float, to_fmpq, to_fraction
from exacthcb.errors import InputError, LimitError
from exacthcb.formats.writers.matrices import nonzero_entries
from exacthcb.limits import Limits
from exacthcb.markup import plural
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.topology.operators import spectrum
from exacthcb.topology.persistent_laplacian import PersistentLaplacian, as_interval, persistent_laplacian
from exacthcb.topology.simplex import name
from exacthcb.validate.claimed.bars import Printed
from exacthcb.validate.claimed.laplacians import ClaimedLaplacian, as_claimed_laplacian
from exacthcb.validate.rounding import Allowance, allowance_for

_SOLVER = 64  # so many times the error of one number, relative to the matrix's largest row sum
_SHOWN = 10


@dataclass(frozen=True, repr=False)
class SpectrumComparison:
    """What `check` found with the kind "laplacian". `verdict` and `agrees` are as for `Comparison`.

    Parameters
    ----------
    dim, at, until
        Which persistent Laplacian was judged.
    betti, implied_betti : int
        The persistent Betti number, and the number of your eigenvalues that are zero.
    faults, doubts : tuple of str
        What is wrong, and what could not be confirmed.
    allowance
        The rounding that was allowed for.
    strict : bool
        Whether anything that is unconfirmed counts as a failure.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> found = hcb.validate.check(hcb.example("book"), [3, 3, 3], 1, kind="laplacian", at=9, until=18)
    >>> found.verdict, found.betti, found.implied_betti
    ('disagree', 1, 0)
    """

    dim: int
    at: Endpoint
    until: Endpoint
    betti: int
    implied_betti: int
    faults: tuple[str, ...]
    doubts: tuple[str, ...]
    allowance: Allowance
    strict: bool = False

    @property
    def verdict(self) -> str:
        """One of "agree", "unconfirmed" and "disagree"."""
        if self.faults or (self.betti != self.implied_betti and not self.doubts):
            return "disagree"
        return "unconfirmed" if self.doubts else "agree"

    @property
    def agrees(self) -> bool:
        """Whether nothing was found wrong; and if the check was strict, nothing left unconfirmed."""
        return self.verdict == "agree" or (self.verdict == "unconfirmed" and not self.strict)

    def __bool__(self) -> bool:
        return self.agrees

    def headline(self) -> str:
        """The verdict in one line, with both Betti numbers and the allowance."""
        word = self.verdict if self.verdict == "agree" else self.verdict.upper()
        betti = "which is right" if self.betti == self.implied_betti else f"and it is {self.betti}"
        error = f" of about {rounded(self.allowance.absolute, 1)}" * bool(self.allowance.relative)
        return (
            f"{word}, yours implies the persistent Betti number {self.implied_betti}, {betti} (degree "
            f"{self.dim}, from {brief_value(self.at)} until {brief_value(self.until)}; allowing for "
            f"{self.allowance}{error and ', an error' + error})"
        )

    def __str__(self) -> str:
        lines = [f"Fault: {fault}" for fault in self.faults[:_SHOWN]] + [
            f"Warning: {doubt}" for doubt in self.doubts
        ]
        lines += [f"and {len(self.faults) - _SHOWN:,} more faults"] * (len(self.faults) > _SHOWN)
        return "\n".join([self.headline(), *lines])

    def __repr__(self) -> str:
        return f"<SpectrumComparison: {self.headline()}>"

    def document(self) -> dict[str, Any]:
        """The JSON of `exacthcb check --kind laplacian --json`."""
        return {
            "format": "exacthcb-laplacian-check",
            "version": 1,
            "verdict": self.verdict,
            "agrees": self.agrees,
            "dim": self.dim,
            "at": spell(self.at),
            "until": spell(self.until),
            "betti": self.betti,
            "implied_betti": self.implied_betti,
            "allowance": str(self.allowance),
            "faults": list(self.faults),
            "doubts": list(self.doubts),
        }


def _fits(number: Printed, low: Fraction, high: Fraction, allowance: Allowance) -> bool:
    least, most = allowance.interval(number)
    return least <= high and low <= most


def _eigenvalues(
    truth: PersistentLaplacian, numbers: Sequence[Printed], allowance: Allowance, limits: Limits
) -> tuple[int, list[str], list[str]]:
    """The implied Betti number, the faults and the doubts."""
    zero = Fraction(0)
    implied = sum(_fits(number, zero, zero, allowance) for number in numbers)
    if len(numbers) != len(truth.rows):
        return (
            implied,
            [f"there are {plural(len(numbers), 'eigenvalue')} for {len(truth.rows):,} simplices"],
            [],
        )
    try:
        roots = [root for root in spectrum(truth, limits=limits) for _ in range(root.multiplicity)]
    except LimitError:
        wrong = [f"{implied} eigenvalues are 0, and not {truth.nullity}"] * (implied < truth.nullity)
        return (
            implied,
            wrong,
            [f"{len(numbers):,} eigenvalues are too many for an exact spectrum, and are not confirmed"],
        )
    pairs = list(zip(sorted(numbers, key=lambda number: number.value), roots, strict=True))
    faults = [
        f"eigenvalue {i} is {root}, and yours is {number}"
        for i, (number, root) in enumerate(pairs, 1)
        if not _fits(number, root.low, root.high, allowance)
    ]
    blurred = sum(root.value != 0 and _fits(number, zero, zero, allowance) for number, root in pairs)
    return (
        implied,
        faults,
        [f"the allowance cannot tell {plural(blurred, 'eigenvalue')} from 0"] * (blurred > 0 and not faults),
    )


def _wrong_entries(
    truth: PersistentLaplacian, claimed: ClaimedLaplacian, allowance: Allowance
) -> Iterator[str]:
    rows, given = claimed.rows or [], claimed.simplices or [(simplex, 1) for simplex in truth.rows]
    place = {simplex: i for i, simplex in enumerate(truth.rows)}
    if (
        len(rows) != len(place)
        or len(given) != len(place)
        or {simplex for simplex, _ in given} != place.keys()
    ):
        yield (
            f"the rows of the matrix are not the {len(place):,} simplices of this degree that are there at "
            "the start"
        )
        return
    true = {(i, j): to_fraction(x) for i, j, x in nonzero_entries(truth)}
    for (first, a), row in zip(given, rows, strict=True):
        for (second, b), number in zip(given, row, strict=True):
            entry = a * b * true.get((place[first], place[second]), 0)
            if (entry or number.value) and not _fits(number, Fraction(entry), Fraction(entry), allowance):
                where = f"{name(first)}, {name(second)}"
                yield f"the entry at {where} is {brief_value(Fraction(entry))}, and yours is {number}"


def _nullity(rows: list[list[Printed]], allowance: Allowance) -> int:
    """Of a wrong matrix: exact if its entries are, and else as a float program would count it."""
    if not allowance.absolute:
        return len(rows) - from_rows(([to_fmpq(x.value) for x in row] for row in rows), len(rows)).rank()
    import numpy as np

    array = np.nan_to_num([[to_float(x.value) for x in row] for row in rows])
    return len(rows) - int(np.linalg.matrix_rank(array, tol=float(allowance.absolute)))


def check_laplacian(
    filtration: Filtration,
    answer: Any,
    dim: int | Iterable[int] | None,
    at: Number | None,
    until: Number | None,
    tolerance: Number | None,
    precision: str | None,
    strict: bool,
    limits: Limits,
) -> SpectrumComparison:
    if at is None or dim is None or len(dims := as_degrees(dim)) != 1:
        raise InputError("the kind 'laplacian' needs one --dim and --at (dim=, at=)")
    claimed = answer if isinstance(answer, ClaimedLaplacian) else as_claimed_laplacian(answer, limits)
    truth = persistent_laplacian(filtration, dims[0], at, until, limits=limits)
    numbers = claimed.eigenvalues or list({number for row in claimed.rows or () for number in row})
    allowance = allowance_for(Filtration(), numbers, tolerance, precision)
    if allowance.relative:
        sums = [0] * len(truth.rows)
        for i, _, entry in nonzero_entries(truth):
            sums[i] += abs(entry)
        allowance = replace(
            allowance, absolute=_SOLVER * allowance.relative * to_fraction(to_fmpq(max(sums, default=0)))
        )
    if claimed.rows is None:
        implied, faults, doubts = _eigenvalues(truth, numbers, allowance, limits)
    else:
        faults, doubts = list(_wrong_entries(truth, claimed, allowance)), []
        implied = _nullity(claimed.rows, allowance) if faults else truth.nullity
    start, end = as_interval(at, until)
    return SpectrumComparison(
        dims[0], start, end, truth.nullity, implied, tuple(faults), tuple(doubts), allowance, strict
    )
