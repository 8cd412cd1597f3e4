"""How far a claimed vector is from the nearest one that meets all its equations.

Each equation may hold within its rounding while the vector is far from any solution, since small errors add
up along a path. The distance is the length of the shortest δ with A·δ = A·z, and conjugate gradients find it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import diags

_EPSILON = 2.0**-52
_FEWEST_STEPS, _STEPS_A_CELL, _MOST_STEPS = 200, 20, 20_000


class Nearness(NamedTuple):
    """No solution is closer than `at_least`. Within `at_most`, some vector has the wanted residual."""

    at_least: float
    at_most: float


def _lower_bound(rows: Any, z: Any, factors: Any) -> float:
    """A combination of the rows is orthogonal to every solution, so z is no closer than its shadow on that.

    This holds for any factors. The terms with `rounding` bound the errors of the floats here.
    """
    rounding = _EPSILON * (sum(rows.shape) + 4)
    combination, sizes = rows.T @ factors, abs(rows).T @ abs(factors)
    product = abs(combination @ z) - rounding * (sizes @ abs(z))
    length = np.linalg.norm(combination) + rounding * np.linalg.norm(sizes)
    return float(max(product, 0) / length) if length else 0.0


def nearness(equations: Any, z: Any, residual: float, far: float) -> Nearness:
    """The search ends once each equation is met to `residual` times ‖z‖, or z is over `far` off."""
    lengths = np.sqrt(equations.multiply(equations) @ np.ones(len(z)))
    rows = (diags(1 / np.where(lengths > 0, lengths, 1)) @ equations).tocsr()
    columns, allowed = rows.T.tocsr(), residual * np.linalg.norm(z)
    factors, change = np.zeros(rows.shape[0]), np.zeros(len(z))
    missing = rows @ z
    direction, squared = missing.copy(), missing @ missing
    for _ in range(min(_FEWEST_STEPS + _STEPS_A_CELL * len(z), _MOST_STEPS)):
        if abs(missing).max(initial=0) <= allowed / 2 or change @ change > 4 * far**2:
            break
        image = columns @ direction
        if not image.any():
            break
        step = squared / (image @ image)
        factors += step * direction
        change += step * image
        missing -= step * (rows @ image)
        squared, before = missing @ missing, squared
        direction = missing + squared / before * direction
    is_solved = abs(rows @ (z - change)).max(initial=0) <= allowed
    return Nearness(_lower_bound(rows, z, factors), float(np.linalg.norm(change)) if is_solved else np.inf)
