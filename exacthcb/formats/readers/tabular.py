"""Every format that holds a table: which one it is, and then what its numbers mean."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from exacthcb.errors import InputError
from exacthcb.formats.catalogue import ARRAY_OPTIONS, FORMATS
from exacthcb.formats.decoding.exact_json import Digits, json_value, load_json
from exacthcb.formats.decoding.exact_json import looks_like_json as looks_like_json
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers import binary, declared
from exacthcb.formats.readers.images.building import image_filtration
from exacthcb.formats.readers.images.pixels import Pixels
from exacthcb.formats.readers.saved_json import filtration_of_document
from exacthcb.formats.readers.simplex_lines import read_fsc
from exacthcb.formats.readers.simplex_table import edges_only, looks_like_simplex_table, read_simplex_table
from exacthcb.formats.readers.sizes import CONTENT, LARGE_CLOUD, check_entries, check_large_cloud
from exacthcb.formats.tables import doubts, names, recognise
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.model import Table, is_word, table_of_array
from exacthcb.formats.tables.names import names_bars
from exacthcb.formats.tables.roles import Role, edge_columns, is_labelled_matrix, numeric_part, roles_of
from exacthcb.messages import option
from exacthcb.topology.filtration import Filtration

IS_A_BARCODE = (
    "this is a barcode, and a filtration is needed here; "
    + option("input_format", "point-cloud")
    + " reads it as points"
)
_SAMPLE, _HEADINGS = 30_000, 100  # bytes that show what a table holds, and rows that may be no data
Found = tuple[str, Filtration]
"""The name of the format that a table turned out to be, and its filtration."""


def of_numbers(table: Table, named: str | None, guessed: bool = False) -> Found:
    """A table of nothing but numbers, in the named format or in the one that their shape shows."""
    is_square = len(table.rows) == table.width > 2
    rows = table.numbers(
        "; in a distance matrix, write inf for a pair that is never joined" if is_square else ""
    )
    options, guessed = table.source.options, guessed or not named
    if named and named.endswith("-distance") and not options.input_format and all(rows):
        recognise.check_diagonal_absent(table, rows)
    found = named or (recognise.recognise_picked if options.columns else recognise.recognise)(table, rows)
    if found == "fsc":
        return found, read_fsc(table, rows)
    from exacthcb.formats.readers import metric  # which needs NumPy

    if found == "sparse":
        return found, metric.read_edges(table)
    if found != "point-cloud":
        return found, metric.read_distances(table, rows, found, guessed)
    if rows and not any(rows):
        raise table.source.error("the table has no column of numbers")
    filtration = metric.read_points(table, rows)
    if rows and not options.columns:
        for doubt in chain(
            doubts.about_columns(table, rows), doubts.about_vertices(table, rows) if guessed else ()
        ):
            table.source.doubt(doubt)
    return found, filtration


def _roles(table: Table, named: str | None) -> list[Role]:
    """The roles that the columns show, and those that the user's flags give them."""
    options = table.source.options
    if named == "sparse" and not options.columns and is_labelled_matrix(table):
        raise table.error(
            "the columns are named as the rows, so this is a matrix and no edge list; use "
            + option("input_format", "distance")
        )
    roles = roles_of(table, edges=named in (None, "sparse"))
    if options.columns:  # whatever was picked is data
        roles = [role if role is Role.END else Role.OTHER for role in roles]
    picked_names = (
        options.columns and table.width == 3 and any(map(is_word, table.column(0) + table.column(1)))
    )
    if Role.END not in roles and (named == "sparse" or (not named and (picked_names or options.vertices))):
        start = (
            0
            if options.columns
            else max(table.indices, int(bool(options.row_labels or (table.names and not table.name(0)))))
        )
        if table.width < start + 2:
            raise table.error("an edge needs two ends and a length")
        roles[start : start + 2] = Role.END, Role.END
    return roles


def interpret_table(table: Table, named: str | None) -> Found:
    """The rule of docs/compute/formats.md: chosen columns, then roles, then the shape of the numbers."""
    table, options = table.arranged(), table.source.options
    if named is None and not options.columns and names_bars(table.names or []):
        raise table.source.error(IS_A_BARCODE)
    if not table.rows and (table.headings or not named):
        raise table.source.error("the table has no rows of numbers")
    if named == "image":
        from exacthcb.formats.readers.images.tables import pixels_of_table

        return named, image_filtration(table.source, pixels_of_table(table))
    if named == "simplex-table":
        return named, read_simplex_table(table)
    if named == "fsc" or not table.rows:
        return of_numbers(table, named)
    if named is None and len(table.named(names.AXIS)) < 2 and looks_like_simplex_table(table):
        if options.add_faces or not (ends := edges_only(table)):
            return "simplex-table", read_simplex_table(table)
        roles = [Role.END if j in ends else role for j, role in enumerate(_roles(table, named))]
    else:
        roles = _roles(table, named)
    if Role.END in roles:
        return _of_edges(edge_columns(table, roles))
    return of_numbers(table if options.columns else numeric_part(table, roles), named)


def _of_edges(table: Table, size: int | None = None) -> Found:
    from exacthcb.formats.readers import metric

    return "sparse", metric.read_edges(table, size)


def _shape(source: Source) -> str | None:
    """The way to read a table that the user or the extension names."""
    named = source.named_format
    return named if named and not FORMATS[named].reader else None


def _of_array(table: Table, shape: str | None) -> Found:
    """Its columns have no names, and so no roles, unless the user gives them some."""
    options = table.source.options
    table.source.applied.update(ARRAY_OPTIONS)
    if options.columns or options.row_labels or shape in ("image", "simplex-table"):
        return interpret_table(table, shape)
    return of_numbers(table.arranged(), shape)


def _check_cloud(source: Source, rows: int, read_some: Callable[[Source], Found], start: bytes) -> None:
    """A long table is refused unread, if its first rows are plainly points and no threshold is set."""
    if (
        rows <= LARGE_CLOUD
        or source.options.threshold is not None
        or _shape(source) not in (None, "point-cloud")
    ):
        return
    sample = Source(start, source.name, replace(source.options, threshold=0))
    try:
        found = read_some(sample)[0]
    except InputError:
        return  # the whole table gets its own error
    if found == "point-cloud" and len(sample.aside) < 2 and not source.options.transpose:
        check_large_cloud(source, rows, "over ")


def _of_delimited(source: Source) -> Found:
    return interpret_table(read_table(source), _shape(source))


def read_delimited(source: Source) -> Found:
    rows = source.count_lines(CONTENT, source.options.limits.max_simplices) - source.options.skip_rows
    start = source.plain_data[:_SAMPLE]
    _check_cloud(source, rows - _HEADINGS, _of_delimited, start[: start.rfind(b"\n") + 1])
    return _of_delimited(source)


def read_json(source: Source) -> Found:
    """A list of rows of numbers is points or distances, as it would be in a table."""
    check_entries(source)
    document = load_json(source)
    if document and isinstance(document, list) and all(isinstance(row, list) for row in document):
        cells = [cell for row in document for cell in row]
        if cells and all(isinstance(cell, int | Digits) for cell in cells):
            rows = [[json_value(source, cell) for cell in row] for row in document]
            return _of_array(Table(source, rows), _shape(source))
    return "json", filtration_of_document(source, document)


def read_npy(source: Source) -> Found | Pixels:
    from exacthcb.topology.images import channel_names  # which needs NumPy

    options = source.options
    if _shape(source) != "image" or options.columns or options.transpose or options.row_labels:
        whole = binary.load_npy(source)
        if whole.ndim < 3:
            first = whole[: 1 + _SAMPLE // max(1, whole[:1].size) // 10]
            _check_cloud(
                source, len(whole) - 1, lambda s: _of_array(table_of_array(first, s), _shape(s)), b""
            )
        return _of_array(binary.read_npy(source), _shape(source))
    array = binary.load_npy(source, axes=range(1, 33), kinds="biuf")
    if options.channel is None or array.ndim < 3:
        return Pixels(array)
    return Pixels(array, channel_names(array.shape[-1]))


def read_dipha(source: Source) -> Found | Pixels:
    if sparse := binary.dipha_edges(source):
        return "dipha", _of_edges(*sparse)[1]
    content = binary.read_dipha(source)
    return ("dipha", of_numbers(content, "distance")[1]) if isinstance(content, Table) else Pixels(content)


def read_ripser_binary(source: Source) -> Filtration:
    return of_numbers(binary.read_ripser_binary(source), "lower-distance")[1]


def read_matrix_market(source: Source) -> Found:
    layout, table, size = declared.read_matrix_market(source)
    return _of_edges(table, size) if layout == "sparse" else _of_array(table, layout or _shape(source))


def read_xyz(source: Source) -> Found:
    return of_numbers(declared.read_xyz(source), "point-cloud")


def read_attributed_edges(source: Source) -> Found:
    if not (edges := declared.read_attributed_edges(source)):
        raise source.error("NetworkX writes each edge as `a b {'weight': 1.5}`")
    return interpret_table(edges, _shape(source))


def read_phylip(source: Source) -> Filtration:
    from exacthcb.formats.readers import metric

    if not (found := declared.read_phylip(source)):
        raise source.error(
            "a PHYLIP matrix is a count, and then for each point a name and its row of distances"
        )
    layout, table = found
    return metric.read_distances(table, table.numbers(), layout)
