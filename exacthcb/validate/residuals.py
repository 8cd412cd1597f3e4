"""The one residual, by which cycles, kernels and eigenvectors are judged; and independence.

Each condition says that a linear form f is zero on a vector z. Its residual is |f·z| / (‖f‖·‖z‖), in the norm
of the weights. So scaling the weights, the form or the vector changes nothing.

With weights, the plain norm is tried too, and the verdict must hold in both. A vector that is printed to
less than 1% of its largest entry is unconfirmed. A vector that passes each form is then measured as a whole
(`Vector.judge_distance`), since small errors can add up.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat
from scipy.sparse import csr_array

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.singular_values import keeps_rank
from exacthcb.algebra.subspace import from_rows
from exacthcb.algebra.values import power_of_ten, rational, spell, to_float, to_fmpq
from exacthcb.markup import plural, shorten
from exacthcb.validate.nearness import Nearness
from exacthcb.validate.rounding import FLOAT32, FLOAT64, MOST_FORGIVEN, NARROW, SIDES, WIDE, Allowance
from exacthcb.validate.verdicts import Findings, Request

# The residual that a solver in each arithmetic leaves: usually, and at worst.
NOISE = {FLOAT64: (1e-9, 1e-5), FLOAT32: (2.4e-7, 1e-4), Fraction(0): (0.0, 0.0)}
ROUGH = 0.01  # an error above this share of a vector or of an eigenvalue confirms nothing
# Doubts, as sentences about one vector or several.
UNEXPLAINED = "The equations of {vectors} are off by more than rounding to your digits can explain."
TOO_ROUGH = "There are so few digits in {vectors} that an entry could be off by over 1% of the largest."
ADDS_UP = "The errors of {vectors} are small in each equation, but add up to more than the digits explain."
_FEWEST_WHOLE = 10  # the least length at which whole numbers have two digits of it
_EPSILON, _TINY = 2.0**-52, 1e-300
_CONDITION = 1000  # times its largest residual: how far a vector is taken to be from a true solution


def float_weights(weights: Sequence[Any] | None, size: int) -> Any:
    """Over the largest. The few that floats cannot hold are raised, which only changes the norm."""
    if not weights:
        return np.ones(size)
    largest = max(weights)
    return np.array([float(w / largest) for w in weights]).clip(1e-100)


class Vector:
    """A claimed vector, and in floats that vector over its largest entry, with the errors of its entries.

    `allowances` are that of the whole answer, for the narrow side, and that of this vector, for the wide. An
    entry that is left out may have been rounded to 0. `error` is a bound that the answer states, and `listed`
    are the entries that it spells out as 0.
    """

    def __init__(
        self,
        entries: Mapping[int, fmpq],
        weights: Any,
        allowances: tuple[Allowance, Allowance],
        request: Request,
        error: Fraction = Fraction(0),
        listed: Collection[int] = (),
    ) -> None:
        residual = request.residual
        self.entries, self.weights = entries, weights
        self.largest = max(map(abs, entries.values()), default=0) or fmpq(1)
        self.floats, self.support = np.zeros(len(weights)), np.zeros(len(weights))
        self.floats[list(entries)] = [float(x / self.largest) for x in entries.values()]
        self.support[list(entries)] = 1
        self.plain_norm = np.linalg.norm(self.floats)
        self.norm = np.linalg.norm(self.floats / np.sqrt(weights))
        self.precisions = [
            allowances[side].precision(side) or (FLOAT64 if error else Fraction(0)) for side in SIDES
        ]
        self.noise = [NOISE[self.precisions[side]][side] for side in SIDES]
        if residual is not None and self.precisions[NARROW]:
            self.noise = [float(rational(residual))] * 2
        self.wanted = NOISE[FLOAT64][NARROW] if residual is None else max(self.noise[NARROW], 4 * _EPSILON)
        narrow, wide = (self._printing(allowances[side], side, error) for side in SIDES)
        self.forgiven = math.inf  # the furthest that it may be from a true vector
        if request.is_capped and not error:
            narrow, wide = np.minimum(narrow, self._tenth), self._believed(wide, allowances[WIDE])
            spelt_out = np.where(wide < self._tenth, wide, 0)[[*{*entries, *listed}]]
            if residual is None:
                self.forgiven = max(self._tenth, float(np.linalg.norm(spelt_out)))
        self.errors, self.noise[WIDE] = (narrow, np.maximum(narrow, wide)), max(self.noise)
        self.is_exact = not (self.precisions[NARROW] or narrow.any())
        self.misfit = 0.0  # the most by which a form has missed zero, beyond what printing explains

    @property
    def _tenth(self) -> float:
        return float(MOST_FORGIVEN) * float(self.plain_norm)

    def _believed(self, errors: Any, allowance: Allowance) -> Any:
        """Whole numbers count as rounded only with two digits of the length, and if not all are ±1."""
        is_whole = allowance.coarsest is not None and allowance.coarsest[1] == 0
        if is_whole and (self.largest <= 1 or self.plain_norm < float(_FEWEST_WHOLE / self.largest)):
            return np.zeros(len(errors))
        return np.minimum(errors, self._tenth)

    def _printing(self, allowance: Allowance, side: int, error: Fraction) -> Any:
        largest = rational(self.largest)

        def share(power: int | None) -> float:
            return to_float((error or allowance.printing(power, side)) / largest)

        errors, used = np.full(len(self.floats), share(None)), self.floats != 0
        if allowance.coarsest and used.any():
            top = power_of_ten(largest)
            powers = np.floor(np.log10(abs(self.floats[used]) * float(largest / Fraction(10) ** top)) + 1e-12)
            distinct, places = np.unique(powers, return_inverse=True)
            errors[used] = np.array([share(top + int(power)) for power in distinct])[places]
        return errors

    def key(self) -> frozenset[tuple[int, fmpq]]:
        """A key that two vectors share just if they are equal, up to sign."""
        sign = 1 if not self.entries or self.entries[min(self.entries)] > 0 else -1
        return frozenset((j, sign * x) for j, x in self.entries.items())

    def judge_distance(self, distance: Nearness, count: int, what: str, found: Findings) -> None:
        """To the nearest true vector, which is `what`, and has only its first `count` entries."""
        solver = max(self.noise[NARROW], NOISE[self.precisions[NARROW] or FLOAT64][WIDE]) * self.plain_norm
        if distance.at_least > self.forgiven:
            share = distance.at_least / self.plain_norm
            found.faults.append(f"differs from every {what} by at least {share:.0%} of its length")
        elif not found.doubts and distance.at_most > np.linalg.norm(self.errors[NARROW][:count]) + solver:
            found.doubts.append(ADDS_UP)

    def solver_error(self) -> float:
        """How far an entry may be from that of a true solution, given by how much a form missed zero."""
        return float(min(self.noise[NARROW] * self.plain_norm, _CONDITION * self.misfit))

    def uncertainty(self) -> Any:
        """Of each entry, under the narrow allowance and given the residuals that were measured."""
        rounding = abs(self.floats) * float(self.precisions[NARROW]) + 4 * _EPSILON
        return self.errors[NARROW] + self.solver_error() + rounding


class Forms:
    """Linear forms, as exact sparse rows and in floats. Floats decide only beyond their own error."""

    def __init__(self, rows: Sequence[Mapping[int, Any]], weights: Any, label: Callable[[int], str]) -> None:
        self.rows, self.label = rows, label
        self.scales = [max(map(abs, row.values()), default=1) for row in rows]
        data = [float(x / scale) for row, scale in zip(rows, self.scales, strict=True) for x in row.values()]
        self.lengths = np.array(list(map(len, rows)), int)
        columns, starts = np.array([j for row in rows for j in row], int), np.cumsum([0, *self.lengths])
        self.matrix = csr_array((np.array(data, float), columns, starts), shape=(len(rows), len(weights)))
        self.sizes, squares = abs(self.matrix), self.matrix.multiply(self.matrix)
        self.plain_norms, self.norms = np.sqrt(squares @ np.ones(len(weights))), np.sqrt(squares @ weights)

    def exact(self, k: int, z: Vector) -> Any:
        return sum((x * z.entries[j] for j, x in self.rows[k].items() if j in z.entries), fmpq(0))

    def judge_zero(
        self, z: Vector, chosen: Any, complaint: str, found: Findings, shift: Any = 0, more: Any = None
    ) -> None:
        """The chosen forms must be zero on z. If one is not, the `complaint` gets its `size` and `label`.

        With a `shift` λ, form k is row k less λ times entry k, and `more` adds to each side's allowance.
        A program may have been accurate in the plain norm or in that of the weights, so the narrow side takes
        the smaller product of norms, and the wide side the larger.
        """
        values, slack = self.matrix @ z.floats, self.sizes @ (_EPSILON * abs(z.floats) + _TINY * z.support)
        printing = [self.sizes @ errors for errors in z.errors]
        if more is not None:
            per_row = np.array([to_float(1 / rational(scale)) for scale in self.scales])
            shifted = to_float(shift) * per_row * z.floats
            values, slack = values - shifted, slack + _EPSILON * abs(shifted) + _TINY
            printing = [printing[side] + per_row * more[side] for side in SIDES]
        products = self.plain_norms * z.plain_norm, self.norms * z.norm
        sizes, slack, chosen = abs(values), slack * (self.lengths + 4), np.asarray(chosen, int)
        narrow = printing[NARROW] + z.noise[NARROW] * np.minimum(*products)
        wide = printing[WIDE] + z.noise[WIDE] * np.maximum(*products)
        misses = (sizes - printing[NARROW])[chosen] / np.maximum(self.plain_norms[chosen], 1)
        z.misfit, doubted = max(z.misfit, misses.max(initial=0)), []
        for k in chosen[~(sizes + slack <= narrow)[chosen]].tolist():
            if sizes[k] - slack[k] > narrow[k] and sizes[k] + slack[k] <= wide[k]:
                doubted.append(k)
            elif value := rational(self.exact(k, z) - to_fmpq(shift) * z.entries.get(k, 0)):
                size = abs(value) / rational(z.largest * self.scales[k])
                if size > float(wide[k]):
                    words = shorten(spell(value), 60) if z.is_exact else rounded(value, 3)
                    found.faults.append(complaint.format(size=words, label=self.label(k)))
                    return
                if size > float(narrow[k]):
                    doubted.append(k)
        if doubted:
            found.doubts.append(UNEXPLAINED)
            beyond = (sizes + slack - printing[NARROW])[doubted] / np.minimum(*products)[doubted].clip(_TINY)
            found.need("residual", beyond.max())
        if z.errors[NARROW].max(initial=0) > ROUGH:
            found.doubts.append(TOO_ROUGH)

    def image(self, z: Vector, chosen: Any) -> Values:
        exact = [self.exact(k, z) for k in chosen] if z.is_exact else None
        chosen = np.asarray(chosen, int)
        return Values((self.matrix @ z.floats)[chosen], (self.sizes @ z.uncertainty())[chosen], exact)


class Values(NamedTuple):
    """The values of some forms on one vector, with their errors; and exactly, if the vector is exact."""

    values: Any
    errors: Any
    exact: list[Any] | None


def independent(images: Sequence[Values]) -> bool | None:
    """True or False, or None if that cannot be told. Rounding can show independence, and never dependence."""
    exact = [image.exact for image in images if image.exact is not None]
    if len(exact) == len(images):
        return bool(from_rows(exact, len(exact[0])).rank() == len(exact))
    if len(images) == 1:
        return bool((abs(images[0].values) > images[0].errors).any()) or None
    # Each row is scaled so that its error, with that of rounding it to integers, has a norm below `unit`.
    unit, width = 2**20, len(images[0].values)
    rows = [image.values * ((unit - width) / (np.linalg.norm(image.errors) or 1)) for image in images]
    matrix = fmpq_mat(len(rows), width, [int(x) for row in rows for x in row])
    return keeps_rank(matrix, len(rows), Fraction(math.isqrt(len(rows) * unit**2) + 1)) or None


def summed_up(doubts: Counter[str], noun: str, found: Findings) -> None:
    """One sentence for each kind of doubt, with the number of vectors that have it."""
    for doubt, count in doubts.items():
        sentence = doubt.format(vectors=plural(count, noun))
        if doubt == UNEXPLAINED and "residual" in found.needs:
            sentence += f" The largest residual is {rounded(found.needs['residual'], 2)}."
        found.doubts.append(sentence)
