"""The one reading layer: from a file of any supported format to a filtration."""

from __future__ import annotations

from typing import Any

from exacthcb.barcodes.bars import Barcode
from exacthcb.errors import WrongTypeError, expect, quote
from exacthcb.formats.decoding.exact_json import Digits, json_value, load_json, looks_like_json
from exacthcb.formats.decoding.source import Path, Source
from exacthcb.formats.options import BAR_EXTENSIONS, BARCODE, FORMATS, Reading, ReadOptions
from exacthcb.formats.readers import binary, declared, off
from exacthcb.formats.readers.saved_json import barcode_of_document, filtration_of_document
from exacthcb.formats.readers.simplex_lines import looks_like_text, read_fsc, read_text
from exacthcb.formats.readers.simplex_table import edges_only, looks_like_simplex_table, read_simplex_table
from exacthcb.formats.tables import recognise
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.model import Table, is_word
from exacthcb.formats.tables.names import names_bars
from exacthcb.progress import stage
from exacthcb.topology.filtration import Filtration

_EXTENSIONS = {
    ".json": "json",
    ".fsc": "fsc",
    ".off": "off",
    ".dipha": "dipha",
    ".sparse": "sparse",
    ".edgelist": "sparse",
    ".edges": "sparse",
    ".mtx": "matrix-market",
    ".point_cloud": "point-cloud",
    ".distance_matrix": "distance",
    ".lower_distance_matrix": "lower-distance",
    ".upper_distance_matrix": "upper-distance",
}
_LISTS = ("text", "json", "fsc", "simplex-table")
_IS_A_BARCODE = (
    "this is a barcode, and a filtration is needed here; --input-format point-cloud reads it as points"
)
Found = tuple[str, Filtration]


def _of_numbers(table: Table, named: str | None) -> Found:
    """A table that holds nothing but numbers, in the named format or in the one that their shape shows."""
    square = len(table.rows) == table.width > 2
    rows = table.numbers("; in a distance matrix, write inf for a pair that is never joined" * square)
    options = table.source.options
    if named and named.endswith("-distance") and not options.input_format:
        recognise.check_diagonal_absent(table, rows)
    found = named or (recognise.recognise_picked if options.columns else recognise.recognise)(table, rows)
    if found == "fsc":
        return found, read_fsc(table, rows)
    from exacthcb.formats.readers import metric  # which needs NumPy

    if found == "sparse":
        return found, metric.read_edges(table)
    if found == "point-cloud":
        return found, metric.read_points(table, rows)
    return found, metric.read_distances(table, rows, found, guessed=not named)


def interpret_table(table: Table, named: str | None) -> Found:
    """The rule of docs/formats.md: chosen columns, then names, then types, then the shape of the numbers."""
    options = table.source.options
    if options.columns:
        table = table.pick(
            options.columns.split(",") if isinstance(options.columns, str) else options.columns
        )
    elif named is None and names_bars(table.names or []):
        raise table.source.error(_IS_A_BARCODE)
    if not table.rows and not named:
        raise table.source.error("the table has no rows of numbers")
    ends = recognise.edge_ends(table) if named in (None, "sparse") else None
    if named == "simplex-table" or (named is None and looks_like_simplex_table(table)):
        ends = None if named or options.add_faces else edges_only(table)
        if not ends:
            return "simplex-table", read_simplex_table(table)
    picked_names = (
        options.columns and table.width == 3 and any(map(is_word, table.column(0) + table.column(1)))
    )
    if table.rows and (ends or named == "sparse" or (not named and (picked_names or options.vertices))):
        from exacthcb.formats.readers import metric

        start = int(not options.columns and bool(options.row_labels or (table.names and not table.name(0))))
        return "sparse", metric.read_edges(recognise.edge_columns(table, ends or (start, start + 1)))
    plain = options.columns or named == "fsc" or not table.rows
    return _of_numbers(table if plain else recognise.numeric_part(table), named)


def _from_json(source: Source, shape: str | None) -> Found:
    """A list of rows of numbers is points or distances, as it would be in a table."""
    document = load_json(source)
    if document and isinstance(document, list) and all(isinstance(row, list) for row in document):
        cells = [cell for row in document for cell in row]
        if cells and all(isinstance(cell, int | Digits) for cell in cells):
            return _of_array(
                Table(source, [[json_value(source, cell) for cell in row] for row in document]), shape
            )
    return "json", filtration_of_document(source, document)


def _of_array(table: Table, shape: str | None) -> Found:
    return (interpret_table if table.source.options.columns else _of_numbers)(table, shape)


def _from_off(source: Source, named: str | None) -> Found:
    table, dimension, faces = off.read_off(source)
    if named != "point-cloud" and (faces or source.options.vertex_values):
        return "off", off.mesh_filtration(table, dimension, faces)
    if table.width > dimension:
        source.notes.append(
            f"all {table.width} numbers of a row are coordinates; if not, use --vertex-values last"
        )
    return _of_numbers(table, "point-cloud")


def _from_matrix_market(source: Source, shape: str | None) -> Found:
    from exacthcb.formats.readers import metric

    layout, table, size = declared.read_matrix_market(source)
    if layout == "sparse":
        return "sparse", metric.read_edges(table, size)
    return _of_array(table, layout or shape)


def _find(source: Source, named: str | None) -> Found:
    """A format that the file declares, or that the user or the extension names, comes before any guess."""
    shape = None if named in ("off", "dipha", "binary", "matrix-market", "xyz", *_LISTS) else named
    if source.data.startswith(binary.NPY_MARK):
        return _of_array(binary.read_npy(source), shape)
    if named == "dipha" or source.data.startswith(binary.DIPHA_MARK):
        return "dipha", _of_numbers(binary.read_dipha(source), "distance")[1]
    if named == "binary":
        return "binary", _of_numbers(binary.read_ripser_binary(source), "lower-distance")[1]
    if not source.options.input_format:
        declared.refuse_foreign(source)
    if named == "json" or (named not in _LISTS and looks_like_json(source)):
        return _from_json(source, shape)
    if named == "matrix-market" or declared.looks_like_matrix_market(source):
        return _from_matrix_market(source, shape)
    if named == "off" or (named in (None, "point-cloud") and off.looks_like_off(source)):
        return _from_off(source, named)
    if named == "xyz" or (named in (None, "point-cloud") and declared.looks_like_xyz(source)):
        return _of_numbers(declared.read_xyz(source), "point-cloud")
    if not source.text.strip():
        if source.extension in (".csv", ".tsv") and not source.options.input_format:
            raise source.error("the file is empty")
        source.notes.append("the input is empty")
    if named in (None, "sparse") and (edges := declared.read_attributed_edges(source)):
        return interpret_table(edges, named)
    if named == "text" or (named is None and looks_like_text(source)):
        return "text", read_text(source)
    return interpret_table(read_table(source), named)


def finish_reading(source: Source, found: str, filtration: Filtration) -> Reading:
    """Apply the threshold, and note each option that had no effect."""
    options, is_rips = source.options, found not in (*_LISTS, "off")
    if options.threshold is not None and not is_rips:
        filtration = filtration.until(options.threshold)
        source.notes.append("simplices after the threshold are left out")
    used = {
        "symmetrize": found in ("distance", "sparse", "dipha"),
        "add_faces": found in _LISTS,
        "repair_order": found in _LISTS,
        "vertex_values": found == "off",
        "vertices": found == "sparse",
        "columns": found not in ("text", "json", "off", "dipha", "binary"),
    }
    for option, applies in used.items():
        if getattr(options, option) and not applies:
            source.notes.append(f"--{option.replace('_', '-')} has no effect on {FORMATS[found]}")
    return Reading(
        filtration, source.name, found, filtration.count(0) if is_rips else None, tuple(source.notes)
    )


@stage("reading the input")
def read_source(source: Source) -> Reading:
    with source.located():
        if source.extension in BAR_EXTENSIONS and not source.options.input_format:
            raise source.error(_IS_A_BARCODE)
        named = source.options.input_format or _EXTENSIONS.get(source.extension)
        return finish_reading(source, *_find(source, named))


def as_options(keywords: dict[str, Any]) -> ReadOptions:
    if unknown := [name for name in keywords if name not in ReadOptions.__dataclass_fields__]:
        known = ", ".join(ReadOptions.__dataclass_fields__)
        raise WrongTypeError(f"there is no option {quote(unknown[0])}; the options are {known}")
    return ReadOptions(**keywords)


def read_input(path: Path, **options: Any) -> Reading:
    """A file's filtration, with how it was read.

    Parameters
    ----------
    path : str or Path
        The file. A name that ends in `.gz` is compressed.
    **options
        As for `read_filtration`.

    Returns
    -------
    Reading
        It has `.filtration`, `.format`, `.points` and `.notes`.

    Raises
    ------
    InputError
        If it cannot be read, or can be read in two ways. The message names the line and the way on.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.write_filtration(hcb.example("triangle"), "triangle.txt")
    >>> print(hcb.read_input("triangle.txt"))
    triangle.txt: read as text, 7 simplices
    """
    return read_source(Source.open(path, as_options(options)))


def read_filtration(path: Path, **options: Any) -> Filtration:
    """The filtration in a file; for points or distances, their Rips filtration.

    Parameters
    ----------
    path : str or Path
        The file. A name that ends in `.gz` is compressed.
    **options
        The flags of the command, as keywords: `input_format`, `threshold`, `columns`, `vertices`, `header`,
        `row_labels`, `skip_rows`, `decimal`, `encoding`, `symmetrize`, `add_faces`, `repair_order` and
        `vertex_values`; also `max_degree` and `limits`. docs/formats.md describes them.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If it cannot be read, or can be read in two ways. The message names the line and the way on.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.write_filtration(hcb.example("triangle"), "triangle.txt")
    >>> len(hcb.read_filtration("triangle.txt", threshold=3))
    6
    """
    return read_input(path, **options).filtration


def parse_filtration(content: str | bytes, **options: Any) -> Filtration:
    r"""Like `read_filtration`, from the content of a file.

    Parameters
    ----------
    content : str or bytes
        What a file would hold.
    **options
        As for `read_filtration`.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If it cannot be read, or can be read in two ways. The message names the line and the way on.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.parse_filtration("x,y\n0,0\n3,4\n").value([0, 1])
    Fraction(5, 1)
    """
    expect(content, str | bytes, "the content of a file, as text or bytes")
    return read_source(Source(content, "the text", as_options(options))).filtration


def saved_barcode(source: Source) -> Barcode | None:
    """The barcode, if that is what the source holds."""
    marked = any(BARCODE.encode(encoding) in source.data for encoding in ("utf-8", "utf-16-le", "utf-16-be"))
    if not marked or not looks_like_json(source):
        return None
    document = load_json(source)
    with source.located():
        is_barcode = isinstance(document, dict) and document.get("format") == BARCODE
        return barcode_of_document(source, document) if is_barcode else None


def read_barcode(path: Path, **options: Any) -> Barcode:
    """A barcode that was saved as JSON.

    Parameters
    ----------
    path : str or Path
        The file. A name that ends in `.gz` is compressed.
    **options
        As for `read_filtration`, such as `limits`.

    Returns
    -------
    Barcode

    Raises
    ------
    InputError
        If it cannot be read, or can be read in two ways. The message names the line and the way on.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.write_barcode(hcb.harmonic_barcode(hcb.example("triangle"), 1), "bars.json")
    >>> hcb.read_barcode("bars.json").intervals()
    [<Span [3, 4)>]
    """
    source = Source.open(path, as_options(options))
    with source.located():
        return barcode_of_document(source, load_json(source))
