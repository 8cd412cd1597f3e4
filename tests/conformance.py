"""One test for every filtration, however it was made. It holds the package to exacthcb/reference.py."""

import math
from fractions import Fraction
from itertools import pairwise

import exacthcb as hcb
from exacthcb import reference
from exacthcb.barcodes.methods.catalogue import METHOD_NAMES
from exacthcb.barcodes.methods.certified.degree import boundary_rows
from exacthcb.topology.cells import Cube, NumberedCell, Polygon
from exacthcb.topology.filtration import facet_positions, facet_terms, positions, squared_lengths
from exacthcb.topology.pairing import is_graph

DENSE_UP_TO = 120  # cells, for the methods that take ranks at every value


def _cube_boundary(axes):
    intervals = [i for i, axis in enumerate(axes) if isinstance(axis, tuple)]
    for k, i in enumerate(intervals):
        for end, sign in zip(axes[i], (-1, 1), strict=True):
            yield Cube((*axes[:i], end, *axes[i + 1 :])), (-1) ** k * sign


def boundary_by_hand(cell):
    """From the textbook formulas, and not by the package's rule of signs."""
    if isinstance(cell, Cube):
        return dict(_cube_boundary(cell.axes))
    if isinstance(cell, Polygon):
        sides = pairwise([*cell.corners, cell.corners[0]])
        return {(min(a, b), max(a, b)): 1 if a < b else -1 for a, b in sides}
    if isinstance(cell, NumberedCell):
        return dict(zip(cell.boundary, cell.boundary.coefficients, strict=True)) if cell.boundary else {}
    return {cell[:i] + cell[i + 1 :]: (-1) ** i for i in range(len(cell)) if len(cell) > 1}


def dimension_by_hand(cell):
    return len(cell) - 1 if isinstance(cell, tuple) else cell.dim


def with_values(bars, values):
    """Of bars whose ends are places in this list."""
    return [(dim, values[b], math.inf if d == math.inf else values[d]) for dim, b, d in bars]


def reference_bars(f):
    """The reference is given the cells alone, and the ranks of their values, which may be square roots."""
    entries = list(f)
    values = sorted({value for _, value in entries})
    rank = {value: i for i, value in enumerate(values)}
    place = {cell: i for i, (cell, _) in enumerate(entries)}
    cells = [
        reference.ListedCell(
            dimension_by_hand(cell),
            rank[value],
            f.weights.get(cell, Fraction(1)),
            {place[face]: c for face, c in boundary_by_hand(cell).items()},
        )
        for cell, value in entries
    ]
    return [bar for bar in with_values(reference.harmonic_bars(cells), values) if bar[0] in f.degrees()]


def _check_layer(f, plain, dim):
    """What the methods are given, against what the cells say."""
    cells, levels = f.layer(dim)
    assert tuple(cells) == plain.simplices(dim) and f.count(dim) == len(cells)
    assert [f.value_at(level) for level in levels] == list(map(plain.value, cells))
    assert [f.value(cell) for cell in cells] == list(map(plain.value, cells))
    assert positions(f, dim) == {cell: i for i, cell in enumerate(cells)}

    place = {face: i for i, face in enumerate(f.layer(dim - 1).simplices)}
    by_hand = [{place[face]: c for face, c in boundary_by_hand(cell).items()} for cell in cells]
    assert facet_terms(f, dim) == by_hand
    if all(abs(c) < 2**53 for column in by_hand for c in column.values()):
        rows = boundary_rows(facet_positions(f, dim), f.count(dim - 1), range(len(cells))).toarray()
        assert [{j: c for j, c in enumerate(row) if c} for row in rows.tolist()] == by_hand

    lengths = squared_lengths(f, dim) or [1] * len(cells)
    assert list(map(str, lengths)) == [str(1 / Fraction(f.weights.get(cell, 1))) for cell in cells]


def _check_methods(f, expected):
    for method in METHOD_NAMES:
        dims = f.degrees()
        if method == "union-find":
            if not is_graph(f):
                continue
            dims = dims[:1]
        if method in ("definition", "paper") and len(f) > DENSE_UP_TO:
            continue
        wanted = [bar for bar in expected if bar[0] in dims]
        assert hcb.harmonic_barcode(f, dims, method).triples() == wanted, method
    assert hcb.harmonic_barcode(f, method="certified", simplices=False).triples() == expected


def check_filtration(f, entries=None):
    """`entries` has the value of each cell, if the caller knows those by other means."""
    if entries is not None:
        assert dict(f) == entries
    assert all(low < high for low, high in pairwise(f.values))
    plain = hcb.Filtration(list(f), weights=f.weights)  # which sorts and checks the cells afresh
    assert (len(f), f.dimension) == (len(plain), plain.dimension)
    for dim in range(f.dimension + 1):
        _check_layer(f, plain, dim)
    _check_methods(f, reference_bars(f))
