"""What the constructor of `Filtration` does, on whole arrays, for many simplices with numbered vertices."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exacthcb.algebra.values import ScaledValues
from exacthcb.topology.filtration import Filtration, Layer

Integers = NDArray[np.int64]


def _places(keys: Integers, wanted: Integers) -> Integers | None:
    """Where each wanted key is among the keys, if all are there."""
    order = np.argsort(keys)
    found: Integers = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return found if (keys[found] == wanted).all() else None


def filtration_of_arrays(
    vertices: Integers, sizes: Integers, scaled: NDArray[Any], places: int, max_degree: int | None
) -> Filtration | None:
    """Simplex i has the next sizes[i] of the `vertices`, and the value scaled[i]/10^places.

    The result is None if these are no filtration, or if the vertices are too large. The constructor then
    serves, and words any error. A simplex is compared by its *key*, which has its vertices as digits.
    """
    top, base = int(sizes.max()), int(vertices.max()) + 1
    if vertices.min() < 0 or base**top >= 2**63:
        return None
    distinct, levels = np.unique(scaled, return_inverse=True)
    ends, layers = np.cumsum(sizes, dtype=np.int64), []
    keys_below = levels_below = np.zeros(0, dtype=np.int64)
    for size in range(1, top + 1):
        chosen = np.flatnonzero(sizes == size)
        rows = np.sort(vertices[ends[chosen, None] - np.arange(1, size + 1)], axis=1)
        digits = base ** np.arange(size - 1, -1, -1, dtype=np.int64)
        keys = rows @ digits
        by_key = np.argsort(keys)
        has_repeats = not np.diff(keys[by_key]).all() or not np.diff(rows).all()
        if has_repeats or not len(rows):
            return None
        order = by_key[np.argsort(levels[chosen[by_key]], kind="stable")]
        rows, own_levels = rows[order], levels[chosen[order]]
        for i in range(size if size > 1 else 0):
            faces = _places(keys_below, np.delete(rows, i, axis=1) @ digits[1:])
            if faces is None or (levels_below[faces] > own_levels).any():
                return None
        layers.append(Layer(tuple(zip(*rows.T.tolist(), strict=True)), tuple(own_levels.tolist())))
        keys_below, levels_below = keys[order], own_levels
    return Filtration.from_layers(layers, ScaledValues(distinct.tolist(), 10**places), max_degree)
