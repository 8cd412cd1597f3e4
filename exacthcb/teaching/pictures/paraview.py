"""A complex with the cycles of some bars, as one of VTK's unstructured grids in XML."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.values import to_float
from exacthcb.barcodes.bars import Bar, rounded_or_saved
from exacthcb.errors import InputError, expect
from exacthcb.formats.decoding.source import Path
from exacthcb.formats.writers.saving import write_file
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import FEWER_BARS, track_cycles
from exacthcb.teaching.scenes.geometry import Geometry
from exacthcb.topology.filtration import Filtration, expect_filtration

# VTK's types of cell, by dimension and number of corners. A cell with other corners is a polygon, or points.
_TYPES = {(0, 1): 1, (1, 2): 3, (2, 3): 5, (2, 4): 9, (3, 4): 10, (3, 8): 12}
_POINTS, _POLYGON = 2, 7
# By the number of a solid's corners: the three next to the first, and the order that mirrors the solid.
_SOLIDS = {4: ([1, 2, 3], [1, 0, 2, 3]), 8: ([1, 3, 4], [4, 5, 6, 7, 0, 1, 2, 3])}
_NAMES = {"float64": "Float64", "int64": "Int64", "uint8": "UInt8"}
_DIGITS = 17


def _array(name: str, array: Any, extra: str = "") -> str:
    data = array.astype(array.dtype.newbyteorder("<")).tobytes()
    text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()
    kind = _NAMES[array.dtype.name]
    return f'<DataArray type="{kind}" Name="{name}"{extra} format="binary">{text}</DataArray>'


def _points(geometry: Geometry) -> Any:
    """A complex without coordinates is laid out in a plane, where its solids would have no volume."""
    points = geometry.points.copy()
    if not geometry.is_placed and geometry.is_flat and geometry.filtration.count(3):
        points[:, 2] = np.random.default_rng(0).random(len(points)) * geometry.size / 2
    return points


def _upright_solids(geometry: Geometry, points: Any) -> tuple[Any, Any]:
    """Their corners in the order that gives a positive volume, and -1 where that reverses the cell."""
    corners, counts = geometry.corners(3).copy(), geometry.is_new_corner(3).sum(axis=1)
    signs = np.ones(len(corners))
    for count, (neighbours, mirrored) in _SOLIDS.items():
        if len(own := np.flatnonzero(counts == count)):
            edges = points[corners[own][:, neighbours]] - points[corners[own, :1]]
            inverted = own[np.linalg.det(edges) < 0]
            corners[inverted, :count], signs[inverted] = corners[inverted][:, mirrored], -1
    return corners, signs


def _cells(geometry: Geometry, dims: Sequence[int], solids: Any) -> list[str]:
    corners, sizes, types = [], [], []
    for dim in dims:
        is_new = geometry.is_new_corner(dim)
        corners.append((solids if dim == 3 else geometry.corners(dim))[is_new])
        sizes += (counts := is_new.sum(axis=1).tolist())
        for count in counts:
            types.append(_TYPES.get((dim, count), _POLYGON if dim == 2 and count > 4 else _POINTS))
    return [
        _array("connectivity", np.concatenate(corners).astype(np.int64)),
        _array("offsets", np.cumsum(sizes, dtype=np.int64)),
        _array("types", np.array(types, np.uint8)),
    ]


def _part(filtration: Filtration, bars: Sequence[Bar]) -> tuple[Filtration, range]:
    """What is written. A whole Rips complex would be huge, and would show nothing."""
    if filtration.max_degree is None or not bars:
        top = filtration.dimension if filtration.max_degree is None else 1
        return filtration, range(min(top, 3) + 1)
    return filtration.until(max(bar.birth for bar in bars)), range(max(bar.dim for bar in bars) + 1)


def write_vtu(
    filtration: Filtration,
    bars: Iterable[Bar],
    path: Path,
    digits: int | None = None,
    *,
    numbers: Sequence[int] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> None:
    """Save the complex for ParaView, with a field of floats on its cells for the cycle of each bar.

    The field `bar_N` has the coefficient on each cell, as oriented by the order of its corners, and 0 in
    other dimensions. The fields `value` and `dimension` select cells, and `weight` has any weights.
    Each solid is listed so that its volume is positive. Of a Rips complex, only the cells up to
    the bars' highest degree and latest birth are written. The file's field data has each bar's degree, ends
    and error. Cells above dimension 3 are left out.

    Parameters
    ----------
    filtration : Filtration
        The filtration. Without coordinates, its vertices are laid out in a plane.
    bars : iterable of Bar
        Such as `barcode.longest(5)`.
    path : str or Path
        The file, whose name should end in `.vtu`.
    digits : int, optional
        Of the rounded cycles; by default 17, which is all that a float holds.
    numbers : sequence of int, optional
        The N of each bar; by default 1, 2, and so on.
    limits : Limits, optional
        Bounds on size and work.

    Raises
    ------
    InputError
        If a degree is above 3, or the file cannot be written. It is written whole or not at all.
    LimitError
        If the bars are too many.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> book = hcb.example("book")
    >>> hcb.teaching.write_vtu(book, hcb.harmonic_barcode(book, 1).longest(2), "book.vtu")
    """
    expect_filtration(filtration)
    expect(bars, Iterable, "a Barcode or a list of bars")
    chosen = list(bars)
    for bar in chosen:
        expect(bar, Bar, "a Bar")
    if not filtration or any(bar.dim > 3 for bar in chosen):
        raise InputError("a .vtu file needs a complex that is not empty, and bars of degree at most 3")
    part, dims = _part(filtration, chosen)
    counts = [part.count(dim) for dim in dims]
    what = f"the fields of {len(chosen):,} bars on {sum(counts):,} cells take {{}} bytes"
    limits.check("max_bytes", 11 * sum(counts) * len(chosen), what, "choose some with " + FEWER_BARS)
    geometry = Geometry(part)
    points = _points(geometry)
    solids, signs = _upright_solids(geometry, points)
    fields = [
        _array("value", np.concatenate([geometry.values(dim) for dim in dims])),
        _array("dimension", np.repeat(np.array(dims, np.uint8), counts)),
    ]
    if part.weights:
        weights = [to_float(part.weights.get(cell, 1)) for dim in dims for cell in part.simplices(dim)]
        fields.append(_array("weight", np.array(weights)))
    facts = []
    for number, bar in zip(numbers or range(1, len(chosen) + 1), track_cycles(chosen), strict=True):
        cycle = rounded_or_saved(bar, _DIGITS) if digits is None else bar.rounded_representative(digits)
        field = np.zeros(sum(counts))
        field[sum(counts[: bar.dim]) : sum(counts[: bar.dim + 1])] = cycle.to_numpy(part) * (
            signs if bar.dim == 3 else 1
        )
        fields.append(_array(f"bar_{number:d}", field))
        row = np.array([bar.dim, *map(to_float, (bar.birth, bar.death, cycle.error))])
        facts.append(_array(f"bar_{number:d}_degree_birth_death_error", row, ' NumberOfTuples="4"'))
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
        "<UnstructuredGrid>",
        *("<FieldData>", *facts, "</FieldData>"),
        f'<Piece NumberOfPoints="{len(geometry.points)}" NumberOfCells="{sum(counts)}">',
        *("<Points>", _array("Points", points, ' NumberOfComponents="3"'), "</Points>"),
        *("<Cells>", *_cells(geometry, dims, solids), "</Cells>"),
        *("<CellData>", *fields, "</CellData>"),
        "</Piece></UnstructuredGrid></VTKFile>\n",
    ]
    write_file(path, "\n".join(lines))
