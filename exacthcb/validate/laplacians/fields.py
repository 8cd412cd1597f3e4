"""Judge a claimed persistent Laplacian: its matrix, eigenvalues, eigenvectors and kernel."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from exacthcb.algebra.decimals import brief_value, rounded
from exacthcb.algebra.singular_values import keeps_rank
from exacthcb.algebra.subspace import from_rows
from exacthcb.algebra.surd import sqrt
from exacthcb.algebra.values import rational, to_float, to_fmpq
from exacthcb.errors import InputError
from exacthcb.markup import plural
from exacthcb.topology.simplex import name
from exacthcb.validate.claimed.bars import Printed
from exacthcb.validate.claimed.laplacians import ClaimedLaplacian, Rows
from exacthcb.validate.laplacians.operator import SOLVER, ExactLaplacian, Operator
from exacthcb.validate.laplacians.report import SpectrumComparison
from exacthcb.validate.nearness import Nearness
from exacthcb.validate.residuals import NOISE, ROUGH, Values, Vector, independent, summed_up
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
from exacthcb.validate.verdicts import Difference, Findings, Request


def _finite(number: Printed) -> Fraction:
    if isinstance(number.value, float):
        raise InputError(f"a Laplacian has finite numbers, and the answer has {number}")
    return approximately(number.value)


class _Judge:
    """Each method judges one field of the answer. Most return the nullity that it implies."""

    def __init__(self, request: Request) -> None:
        self.request, self.found = request, Findings()
        self.allowances: list[Allowance] = []

    def _allowance(self, numbers: Iterable[Printed], size: Fraction) -> Allowance:
        self.allowances.append(self.request.allowance(numbers).within(size, self.request.is_capped))
        return self.allowances[-1]

    def matrix(self, exact: Operator, rows: Rows, what: str) -> int:
        found, faults = self.found, len(self.found.faults)
        allowance = self._allowance((number for row in rows for number in row), exact.largest)
        if len(rows) != exact.size:
            found.faults.append(f"the {what} has {plural(len(rows), 'row')} for {exact.size:,} simplices")
            return _nullity(rows, allowance)
        differences = list(_wrong_entries(exact, rows, allowance, what))
        found.deviation = found.deviation or Fraction(0)
        found.compare(f"An entry of the {what}", differences)
        if len(found.faults) > faults:
            return _nullity(rows, allowance)
        noise = exact.solver(allowance.relative, NARROW, Fraction(0))
        spread = approximately(sqrt(sum(Fraction(off) ** 2 for off, *_ in differences if off > noise)))
        if spread and not keeps_rank(exact.matrix.flint, exact.size - exact.nullity, 2 * spread):
            found.doubts.append(f"Rounding could change the nullity of the {what}.")
        return exact.nullity

    def eigenvalues(self, exact: Operator, numbers: Sequence[Printed]) -> int:
        found, numbers = self.found, sorted(numbers, key=_finite)
        allowance = self._allowance(numbers, exact.largest_of_the_first(len(numbers)))
        errors = [exact.errors(x, allowance, exact.scale_of(_finite(x))) for x in numbers]
        zeros = sum(abs(_finite(x)) <= narrow for x, (narrow, _) in zip(numbers, errors, strict=True))
        if len(numbers) > exact.size or (len(numbers) < exact.size and not (self.request.lowest and numbers)):
            hint = "; for the first few, use --lowest (lowest=True)" if 0 < len(numbers) < exact.size else ""
            found.faults.append(
                f"there are {plural(len(numbers), 'eigenvalue')} for {exact.size:,} simplices{hint}"
            )
            return zeros
        differences, unknown = [], len(numbers)
        for i, (number, (true, radius)) in enumerate(zip(numbers, exact.eigenvalues, strict=False)):
            spelt = f"≈{rounded(true, 12)}" if radius else brief_value(true)
            complaint = f"eigenvalue {i + 1} is {spelt}, and yours is {number}"
            differences.append((abs(_finite(number) - true), [x + radius for x in errors[i]], complaint))
            unknown -= not radius or (allowance != Allowance() and radius <= Fraction(ROUGH) * abs(true))
        found.compare("An eigenvalue", differences)
        if unknown:
            found.doubts.append(
                f"The check could not compute {plural(unknown, 'eigenvalue')} precisely enough to judge "
                f"yours."
            )
        if (more := zeros - exact.nullity) > 0:
            found.doubts.append(f"Rounding leaves {plural(more, 'eigenvalue')} that could be 0 or not.")
        return exact.nullity if zeros == len(numbers) < exact.nullity else zeros

    def vectors(self, exact: Operator, rows: Rows, values: Sequence[Printed], what: str) -> None:
        """Column k must be an eigenvector for values[k], and the columns independent."""
        columns, found = list(zip(*rows, strict=True)), self.found
        if len(columns) != len(values) or (columns and len(rows) != exact.size):
            wanted = f"{len(values):,} columns of {exact.size:,} numbers"
            found.faults.append(f"the {what}s should be {wanted}, and are {len(columns):,} of {len(rows):,}")
            return
        size = exact.largest_of_the_first(len(values))
        of_values = self.request.allowance(values).within(size, self.request.is_capped)
        roots, images, doubts = np.sqrt(exact.weights), [], Counter[str]()
        seen: dict[object, int] = {}
        allowances = vector_allowances(columns, self.request.precision)
        self.allowances += [narrow for narrow, _ in allowances[:1]]
        for k, (column, value) in enumerate(zip(columns, values, strict=True)):
            entries = [to_fmpq(_finite(number)) for number in column]
            nonzero = {j: x for j, x in enumerate(entries) if x}
            z = Vector(nonzero, exact.weights, allowances[k], self.request, listed=range(exact.size))
            own = _eigenvector(exact, z, value, of_values)
            found.faults += [f"{what} {k + 1} {fault}" for fault in own.faults]
            if nonzero and seen.setdefault(z.key(), k) != k:
                found.faults.append(
                    f"{what} {k + 1} repeats {what} {seen[z.key()] + 1}, so they are dependent"
                )
            doubts.update(dict.fromkeys(own.doubts, 1))
            found.need("residual", own.needs.get("residual", 0))
            images.append(Values(z.floats / roots, z.uncertainty() / roots, entries if z.is_exact else None))
        summed_up(doubts, what, found)
        if images and not found.faults:
            fault = f"the {what}s are dependent"
            found.unless(
                independent(images),
                fault,
                f"The {what}s are dependent, or so nearly that rounding cannot tell.",
            )


def _wrong_entries(exact: Operator, rows: Rows, allowance: Allowance, what: str) -> Iterator[Difference]:
    least = rational(min((abs(x) for row in exact.rows for x in row.values()), default=0))
    for i, (row, true_row) in enumerate(zip(rows, exact.rows, strict=True)):
        for j in (j for j, number in enumerate(row) if number.value or j in true_row):
            true = rational(true_row.get(j, 0))
            if off := abs(_finite(row[j]) - true):
                entry = f"the entry of the {what} at {name(exact.simplices[i])}, {name(exact.simplices[j])}"
                errors = exact.errors(row[j], allowance, abs(true) or least)
                yield off, errors, f"{entry} is {brief_value(true)}, and yours is {row[j]}"


def _eigenvector(exact: Operator, z: Vector, number: Printed, allowance: Allowance) -> Findings:
    """Each entry of Δz - λz is a form that must be zero. The number is λ, and the allowance is its own."""
    if not z.entries:
        return Findings(["is zero"])
    found, more, value = Findings(), [], _finite(number)
    size, scale = abs(to_float(value)), exact.scale_of(value)
    errors = list(map(to_float, exact.errors(number, allowance, scale)))
    norms = [np.sqrt(z.weights) * z.norm, np.maximum(np.sqrt(z.weights) * z.norm, z.plain_norm)]
    for side in SIDES:
        solver = to_float(exact.solver(z.precisions[side], side, scale)) + z.noise[side] * size
        printing = errors[side] * abs(z.floats) + (size + errors[side]) * z.errors[side]
        more.append(solver * norms[side] + printing)
    complaint = f"is no eigenvector for {rounded(value)}: Δz - λz has {{size}} on {{label}}"
    exact.forms.judge_zero(z, range(exact.size), complaint, found, value, more)
    if not found.faults and (errors[NARROW] or not z.is_exact):
        _judge_leaning(exact, z, to_float(value), errors, found)
    return found


def _distance_to_eigenspace(exact: Operator, z: Vector, value: float, error: float) -> tuple[float, float]:
    """For the eigenvalues within the error; and how far that distance may be off."""
    space, unsure = exact.eigenspace(value, error)
    off = z.floats - space @ np.linalg.lstsq(space, z.floats, rcond=1e-15)[0]
    return float(np.linalg.norm(off)), unsure * float(z.plain_norm) if space.size else math.inf


def _judge_leaning(
    exact: Operator, z: Vector, value: float, errors: Sequence[float], found: Findings
) -> None:
    """A small residual can hide a large distance from the eigenspace, if another eigenvalue is close."""
    distance, unsure = _distance_to_eigenspace(exact, z, value, errors[NARROW])
    at_most, at_least = distance - unsure if unsure < math.inf else math.inf, 0.0
    if distance > z.forgiven and z.errors[WIDE].max() > NOISE[FLOAT64][NARROW]:
        distance, unsure = _distance_to_eigenspace(exact, z, value, errors[WIDE])
        at_least = distance - unsure
    z.judge_distance(Nearness(at_least, at_most), exact.size, "true one", found)


def _nullity(rows: Rows, allowance: Allowance) -> int:
    """Of a wrong matrix: exact if its entries are, and else as a float program would count it."""
    if not allowance.relative:
        return len(rows) - from_rows(([to_fmpq(_finite(x)) for x in row] for row in rows), len(rows)).rank()
    array = np.array([[to_float(x.value) for x in row] for row in rows])
    error = float(SOLVER[allowance.relative][NARROW]) * abs(array).sum(axis=1).max()
    return len(rows) - int(np.linalg.matrix_rank(array, tol=error))


def _nullities(judge: _Judge, truth: ExactLaplacian, claimed: ClaimedLaplacian) -> list[int]:
    """The exact nullity, and then the one that each field of the answer implies."""
    if not truth.has_the_claimed_rows:
        simplices = plural(len(truth.matrix.rows), "simplex", "simplices")
        judge.found.faults.append(f"the rows are not the {simplices} of this degree at the start")
    exact = truth.operator(judge.request.part)
    nullities = [exact.nullity]
    for key, rows in claimed.matrices.items():
        if key == "matrix":
            nullities.append(judge.matrix(exact, rows, key))
        else:
            judge.matrix(truth.operator(key), rows, f"{key} part")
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


def judge_laplacian(truth: ExactLaplacian, claimed: ClaimedLaplacian, request: Request) -> SpectrumComparison:
    dim, at, until, judge = truth.dim, truth.at, truth.until, _Judge(request)
    nullity, *implied = _nullities(judge, truth, claimed)
    counts = {"nullity": nullity, "betti": truth.matrix.nullity, "dim": dim}
    facts = {key: Fraction(count) for key, count in counts.items()} | {"at": at, "until": until}
    for key, number in claimed.facts.items():
        error = 0 if key in counts else Request().allowance([number]).error(number, WIDE)
        if gap(number.value, facts[key]) > error:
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
        needs=() if judge.found.faults else tuple(judge.found.needs.items()),
    )
