"""Judge a claimed persistent Laplacian: its matrix, eigenvalues, eigenvectors and kernel."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq

from exacthcb.algebra.decimals import brief_value, rounded
from exacthcb.algebra.singular_values import keeps_rank
from exacthcb.algebra.subspace import from_rows
from exacthcb.algebra.surd import sqrt
from exacthcb.algebra.values import rational, to_float, to_fmpq
from exacthcb.errors import InputError
from exacthcb.markup import plural
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.persistent_laplacian import PersistentLaplacian, as_interval, persistent_laplacian
from exacthcb.topology.simplex import AnyCell, name
from exacthcb.validate.claimed.bars import Printed
from exacthcb.validate.claimed.laplacians import ClaimedLaplacian, Rows
from exacthcb.validate.laplacians.operator import SOLVER, Operator
from exacthcb.validate.laplacians.report import SpectrumComparison
from exacthcb.validate.residuals import NOISE, ROUGH, Forms, Image, Vector, independent
from exacthcb.validate.rounding import (
    FLOAT64,
    NARROW,
    SIDES,
    WIDE,
    Allowance,
    approximately,
    gap,
    vector_allowances,
)
from exacthcb.validate.verdicts import Findings, Request


def _finite(number: Printed) -> Fraction:
    if isinstance(number.value, float):
        raise InputError(f"a Laplacian has finite numbers, and the answer has {number}")
    return approximately(number.value)


def _differences(rows: Rows, exact: Operator) -> Iterator[tuple[int, int, Fraction, Fraction]]:
    """Each entry that is not exactly right: its place, the true entry, and the difference."""
    for i, (row, true_row) in enumerate(zip(rows, exact.rows, strict=True)):
        for j in (j for j, number in enumerate(row) if number.value or j in true_row):
            true = rational(true_row.get(j, 0))
            if off := abs(_finite(row[j]) - true):
                yield i, j, true, off


class _Judge:
    """Each method judges one field of the answer. Most return the nullity that it implies."""

    def __init__(self, request: Request) -> None:
        self.request, self.found = request, Findings()
        self.allowances: list[Allowance] = []

    def _allowance(self, numbers: Iterable[Printed]) -> Allowance:
        self.allowances.append(self.request.allowance(numbers))
        return self.allowances[-1]

    def _errors(
        self, exact: Operator, allowance: Allowance, number: Printed, scale: Fraction
    ) -> list[Fraction]:
        return [
            allowance.error(number, side) + exact.solver(allowance.precision(side), side, scale)
            for side in SIDES
        ]

    def matrix(self, exact: Operator, rows: Rows, what: str) -> int:
        found, faults = self.found, len(self.found.faults)
        allowance = self._allowance(number for row in rows for number in row)
        if len(rows) != exact.size:
            found.faults.append(f"the {what} has {plural(len(rows), 'row')} for {exact.size:,} simplices")
            return _nullity(rows, allowance)
        least = rational(min((abs(x) for row in exact.rows for x in row.values()), default=0))
        roughest = spread = Fraction(0)
        found.deviates(Fraction(0))
        for i, j, true, off in _differences(rows, exact):
            found.deviates(off)
            narrow, wide = self._errors(exact, allowance, rows[i][j], abs(true) or least)
            if off > wide:
                where = f"{name(exact.simplices[i])}, {name(exact.simplices[j])}"
                found.faults.append(
                    f"the entry of the {what} at {where} is {brief_value(true)}, and yours is {rows[i][j]}"
                )
            elif off > narrow:
                roughest = max(roughest, off)
            elif off > exact.solver(allowance.relative, NARROW, Fraction(0)):
                spread += off**2
        if len(found.faults) > faults:
            return _nullity(rows, allowance)
        if roughest:
            found.too_rough(f"entries of the {what}", roughest, allowance)
        elif spread and not keeps_rank(
            exact.matrix.flint, exact.size - exact.nullity, 2 * approximately(sqrt(spread))
        ):
            found.doubts.append(f"rounding could change the nullity of the {what}")
        return exact.nullity

    def eigenvalues(self, exact: Operator, numbers: Sequence[Printed]) -> int:
        allowance, found, numbers = self._allowance(numbers), self.found, sorted(numbers, key=_finite)
        errors = [self._errors(exact, allowance, x, exact.scale_of(_finite(x))) for x in numbers]
        zeros = sum(abs(_finite(x)) <= narrow for x, (narrow, _) in zip(numbers, errors, strict=True))
        if len(numbers) > exact.size or (len(numbers) < exact.size and not (self.request.lowest and numbers)):
            hint = "; for the first few, use --lowest (lowest=True)" if 0 < len(numbers) < exact.size else ""
            found.faults.append(
                f"there are {plural(len(numbers), 'eigenvalue')} for {exact.size:,} simplices{hint}"
            )
            return zeros
        roughest, unknown = Fraction(0), len(numbers)
        for i, (number, (narrow, wide), (true, radius)) in enumerate(
            zip(numbers, errors, exact.eigenvalues, strict=False), 1
        ):
            off = abs(_finite(number) - true)
            found.deviates(off)
            if off > wide + radius:
                spelt = f"≈{rounded(true, 12)}" if radius else brief_value(true)
                found.faults.append(f"eigenvalue {i} is {spelt}, and yours is {number}")
            elif off > narrow + radius:
                roughest = max(roughest, off)
            unknown -= not radius or (allowance != Allowance() and radius <= Fraction(ROUGH) * abs(true))
        if roughest:
            found.too_rough("eigenvalues", roughest, allowance)
        if unknown:
            found.doubts.append(f"{plural(unknown, 'eigenvalue')} could not be enclosed closely enough")
        if zeros > exact.nullity:
            found.doubts.append(
                f"the allowance cannot tell {plural(zeros - exact.nullity, 'eigenvalue')} from 0"
            )
        return exact.nullity if zeros == len(numbers) < exact.nullity else zeros

    def vectors(self, exact: Operator, rows: Rows, values: Sequence[Printed], what: str) -> None:
        """Column k must be an eigenvector for values[k], and the columns independent."""
        columns, found = list(zip(*rows, strict=True)), self.found
        if len(columns) != len(values) or (columns and len(rows) != exact.size):
            found.faults.append(
                f"the {what}s should be {len(values):,} columns of {exact.size:,} numbers, "
                f"and are {len(columns):,} of {len(rows):,}"
            )
            return
        of_values, forms = self.request.allowance(values), Forms(exact.rows, exact.weights)
        allowances = vector_allowances(columns, self.request.precision)
        self.allowances += [narrow for narrow, _ in allowances[:1]]
        groups: list[list[Image]] = []  # of eigenvalues that cannot be told apart
        reach = -np.inf
        for k in sorted(range(len(values)), key=lambda k: _finite(values[k])):
            entries = {j: to_fmpq(_finite(number)) for j, number in enumerate(columns[k]) if number.value}
            z = Vector(entries, exact.weights, allowances[k], self.request.residual)
            value = _finite(values[k])
            errors = list(map(to_float, self._errors(exact, of_values, values[k], exact.scale_of(value))))
            self._eigenvector(exact, forms, z, value, errors, f"{what} {k + 1}")
            if to_float(value) - errors[NARROW] > reach:
                groups.append([])
            reach, roots = max(reach, to_float(value) + errors[NARROW]), np.sqrt(exact.weights)
            whole = [entries.get(j, fmpq(0)) for j in range(exact.size)] if z.is_exact else None
            groups[-1].append(Image(z.floats / roots, z.uncertainty() / roots, whole))
        outcomes = set(map(independent, groups))
        if False in outcomes and not found.doubts:
            found.faults.append(f"the {what}s are dependent")
        elif outcomes - {True}:
            found.doubts.append(f"the {what}s are dependent, or so nearly that rounding cannot tell")

    def _eigenvector(
        self, exact: Operator, forms: Forms, z: Vector, value: Fraction, errors: list[float], which: str
    ) -> None:
        """Each entry of Δz - λz is a form that must be zero."""
        solver = [to_float(exact.solver(z.precisions[side], side, exact.scale_of(value))) for side in SIDES]
        norms = [np.sqrt(z.weights) * z.norm, np.maximum(np.sqrt(z.weights) * z.norm, z.plain_norm)]
        more = [
            solver[side] * norms[side] + errors[side] * (abs(z.floats) + z.errors[side]) for side in SIDES
        ]
        fault, is_in_doubt = forms.vanish(z, range(exact.size), value, more)
        if not z.entries and not z.errors[WIDE].any():
            self.found.faults.append(f"{which} is zero")
        elif fault:
            self.found.faults.append(
                f"{which} is no eigenvector for {rounded(value)}: Δz - λz has {rounded(fault[1], 3)} on "
                f"{name(exact.simplices[fault[0]])}"
            )
        elif is_in_doubt or z.is_rough or _leans(exact, z, to_float(value), errors[NARROW]):
            self.found.doubts.append(
                f"{which} has a residual that only rougher rounding explains (see --residual or --precision)"
            )


def _leans(exact: Operator, z: Vector, value: float, error: float) -> bool:
    """Whether it is far from the eigenspace, which a small residual hides if another eigenvalue is close."""
    if z.is_exact and not error:
        return False
    space, unsure = exact.eigenspace(value, error)
    off = z.floats - space @ np.linalg.lstsq(space, z.floats, rcond=1e-15)[0]
    share = max(z.noise[NARROW], NOISE[z.precisions[NARROW] or FLOAT64][WIDE]) + unsure
    return not np.linalg.norm(off) <= np.linalg.norm(z.errors[NARROW]) + share * z.plain_norm


def _nullity(rows: Rows, allowance: Allowance) -> int:
    """Of a wrong matrix: exact if its entries are, and else as a float program would count it."""
    if not allowance.relative:
        return len(rows) - from_rows(([to_fmpq(_finite(x)) for x in row] for row in rows), len(rows)).rank()
    array = np.array([[to_float(x.value) for x in row] for row in rows])
    error = float(SOLVER[allowance.relative][NARROW]) * abs(array).sum(axis=1).max()
    return len(rows) - int(np.linalg.matrix_rank(array, tol=error))


def _order_of_rows(
    truth: PersistentLaplacian, claimed: ClaimedLaplacian, found: Findings
) -> list[tuple[AnyCell, int]]:
    """The simplices with their orientations, as the answer lists them if it lists the right ones."""
    if claimed.simplices is not None:
        if Counter(simplex for simplex, _ in claimed.simplices) == Counter(truth.rows):
            return claimed.simplices
        found.faults.append(
            f"the rows are not the {len(truth.rows):,} simplices of this degree that are there at the start"
        )
    return [(simplex, 1) for simplex in truth.rows]


def _nullities(judge: _Judge, truth: PersistentLaplacian, claimed: ClaimedLaplacian) -> list[int]:
    """The exact nullity, and then the one that each field of the answer implies."""
    simplices, limits = _order_of_rows(truth, claimed, judge.found), judge.request.limits
    exact = Operator(truth, judge.request.part, simplices, limits)
    nullities = [exact.nullity]
    for key, rows in claimed.matrices.items():
        if key == "matrix":
            nullities.append(judge.matrix(exact, rows, key))
        else:
            judge.matrix(Operator(truth, key, simplices, limits), rows, f"{key} part")
    if claimed.eigenvalues is not None:
        nullities.append(judge.eigenvalues(exact, claimed.eigenvalues))
        if claimed.eigenvectors is not None:
            judge.vectors(exact, claimed.eigenvectors, claimed.eigenvalues, "eigenvector")
    if claimed.kernel is not None:
        judge.vectors(exact, claimed.kernel, [Printed(Fraction(0), None)] * exact.nullity, "kernel vector")
        nullities.append(len(claimed.kernel[0]) if claimed.kernel else 0)
    if "nullity" in claimed.facts:
        nullities.append(int(_finite(claimed.facts["nullity"])))
    return nullities


def judge_laplacian(
    filtration: Filtration, claimed: ClaimedLaplacian, request: Request
) -> SpectrumComparison:
    if request.at is None or request.dims is None or len(request.dims) != 1:
        raise InputError("the kind 'laplacian' needs one --dim and --at (dim=, at=)")
    (dim,), (at, until) = request.dims, as_interval(filtration, request.at, request.until)
    truth, judge = persistent_laplacian(filtration, dim, at, until, limits=request.limits), _Judge(request)
    nullity, *implied = _nullities(judge, truth, claimed)
    counts = {"nullity": nullity, "betti": truth.nullity, "dim": dim}
    facts = {key: Fraction(count) for key, count in counts.items()} | {"at": at, "until": until}
    for key, number in claimed.facts.items():
        if gap(number.value, facts[key]) > (
            0 if key in counts else Request().allowance([number]).error(number, WIDE)
        ):
            judge.found.faults.append(f'"{key}" is {facts[key]}, and yours is {number}')
    return SpectrumComparison(
        dim,
        at,
        until,
        betti=nullity,
        implied_betti=next((count for count in implied if count != nullity), nullity),
        faults=tuple(judge.found.faults),
        doubts=tuple(dict.fromkeys(judge.found.doubts)),
        allowance=max(judge.allowances, key=lambda allowance: allowance.relative, default=Allowance()),
        strict=request.strict,
        deviation=judge.found.deviation,
        unread=claimed.unread,
        part=request.part,
    )
