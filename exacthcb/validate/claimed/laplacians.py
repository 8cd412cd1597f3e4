"""What another program says of a persistent Laplacian: its eigenvalues, or the matrix with its simplices."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from exacthcb.algebra.eigenvalues import Eigenvalue
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.exact_json import check_format, load_json
from exacthcb.formats.decoding.numbers import decimal_style, plain_number
from exacthcb.formats.decoding.printed_lists import load_printed, looks_printed
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers import declared
from exacthcb.formats.readers.binary import NPY_MARK, load_npy
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.recognise import numeric_part
from exacthcb.formats.writers.matrices import LAPLACIAN
from exacthcb.limits import Limits
from exacthcb.topology.operators import SimplexMatrix
from exacthcb.topology.simplex import Simplex, oriented
from exacthcb.validate.claimed.bars import Printed, as_printed
from exacthcb.validate.claimed.reading import as_source


class ClaimedLaplacian(NamedTuple):
    """Either `eigenvalues`, or `rows` with their oriented `simplices` if those were given."""

    eigenvalues: list[Printed] | None
    rows: list[list[Printed]] | None = None
    simplices: list[tuple[Simplex, int]] | None = None


def _from_matrix_market(source: Source) -> Any:
    layout, table, size = declared.read_matrix_market(source)
    source.options.limits.check_memory(100 * size**2, "a dense matrix")
    if layout == "sparse":
        entries = [(int(i), int(j), x) for i, j, x in table.rows]
    elif layout:
        places = ((i, j) for i in range(size) for j in range(i, size))
        entries = [(i, j, x) for (i, j), (x,) in zip(places, table.rows, strict=True)]
    else:
        return table.rows
    rows = [["0"] * size for _ in range(size)]
    for i, j, x in entries:
        rows[i][j] = x
        if "symmetric" in source.text.lstrip().partition("\n")[0].lower():
            rows[j][i] = x
    return rows


def _load(source: Source) -> Any:
    if source.data.startswith(NPY_MARK):
        return load_npy(source)
    if declared.looks_like_matrix_market(source):
        return _from_matrix_market(source)
    if '"' in source.text and source.text.lstrip()[0] in "[{":
        document = load_json(source)
        if isinstance(document, dict) and "format" in document:
            check_format(source, document, LAPLACIAN, 1)
        return document
    if looks_printed(source):
        return load_printed(source)
    table = read_table(source)
    rows = numeric_part(table).rows if table.rows and table.names else table.rows
    style = decimal_style(
        source, ((n, cell) for n, cells in zip(table.lines, rows, strict=True) for cell in cells)
    )
    rows = [[plain_number(cell, style) for cell in cells] for cells in rows]
    is_square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    return rows if is_square else [cell for row in rows for cell in row]


def _is_row(item: Any) -> bool:
    return hasattr(item, "__len__") and not isinstance(item, str) and getattr(item, "ndim", 1) > 0


def _of_objects(given: Any, limits: Limits) -> ClaimedLaplacian:
    simplices = None
    if isinstance(given, SimplexMatrix):
        given, simplices = given.tolist(), given.rows
    elif isinstance(given, Mapping):
        given, simplices = given.get("matrix", given.get("eigenvalues", given)), given.get("simplices")
    elif isinstance(given, tuple) and len(given) == 2 and _is_row(given[1]) and all(map(_is_row, given[1])):
        given, simplices = given
    given = given.toarray() if hasattr(given, "toarray") else given
    if not _is_row(given) or isinstance(given, Mapping) or not (simplices is None or _is_row(simplices)):
        raise InputError(f"expected eigenvalues, or a matrix with its simplices, not {quote(given)}")
    items: list[Any] = [
        x
        for item in given
        for x in ([float(item)] * item.multiplicity if isinstance(item, Eigenvalue) else [item])
    ]
    if not any(map(_is_row, items)):
        return ClaimedLaplacian([as_printed(item, limits) for item in items])
    if not all(_is_row(row) and len(row) == len(items) for row in items):
        raise InputError("the matrix is not square")
    known: dict[tuple[type, str], Printed] = {}
    rows = [
        [known.get(key := (type(x), str(x))) or known.setdefault(key, as_printed(x, limits)) for x in row]
        for row in items
    ]
    return ClaimedLaplacian(None, rows, None if simplices is None else list(map(oriented, simplices)))


def as_claimed_laplacian(given: Any, limits: Limits) -> ClaimedLaplacian:
    source = given if isinstance(given, Source) else as_source(given, "the answer", limits)
    if source is None:
        return _of_objects(given, limits)
    with source.located():
        return _of_objects(_load(source), limits)
