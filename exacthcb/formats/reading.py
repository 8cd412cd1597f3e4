"""The one reading layer: from a file of any supported format to a filtration."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from exacthcb.barcodes.bars import Barcode
from exacthcb.errors import InputError
from exacthcb.formats.decoding.exact_json import Digits, json_value, load_json, looks_like_json
from exacthcb.formats.decoding.source import Path, Source
from exacthcb.formats.options import BARCODE, FORMATS, Reading, ReadOptions
from exacthcb.formats.readers import binary
from exacthcb.formats.readers.metric import named_edges, rips_of_grid
from exacthcb.formats.readers.off import looks_like_off, mesh_filtration, read_off
from exacthcb.formats.readers.saved_json import barcode_of_document, filtration_of_document
from exacthcb.formats.readers.simplex_lines import looks_like_text, read_fsc, read_text
from exacthcb.formats.readers.simplex_table import looks_like_simplex_table, read_simplex_table
from exacthcb.formats.tables.delimited import has_numbers, is_number, read_table
from exacthcb.formats.tables.grid import Grid, read_grid
from exacthcb.formats.tables.recognise import (
    BAR_EXTENSIONS,
    check_diagonal_absent,
    index_columns,
    names_bars,
    recognise,
)
from exacthcb.progress import stage
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.matrices import check_complete

_EXTENSIONS = {
    ".json": "json",
    ".fsc": "fsc",
    ".off": "off",
    ".dipha": "dipha",
    ".sparse": "sparse",
    ".point_cloud": "point-cloud",
    ".distance_matrix": "distance",
    ".lower_distance_matrix": "lower-distance",
    ".upper_distance_matrix": "upper-distance",
}
_LISTS = ("text", "json", "fsc", "simplex-table")
_INFINITE = re.compile("[iI][nN][fF]|∞|oo")
_LONG, _SAMPLE = 1100, 20  # lines
_IS_A_BARCODE = "this is a barcode, and a filtration is needed here; --input-format overrides that"
Found = tuple[str, Filtration | Grid]


def _from_json(source: Source, document: Any) -> Filtration | Grid:
    """A list of rows of numbers is points or distances, as it would be in a table."""
    if document and isinstance(document, list) and all(isinstance(row, list) for row in document):
        cells = [cell for row in document for cell in row]
        if cells and all(isinstance(cell, int | Digits) for cell in cells):
            return Grid(source, [[json_value(source, cell) for cell in row] for row in document])
    return filtration_of_document(source, document)


def _from_off(source: Source, named: str | None) -> Found:
    grid, dimension, faces = read_off(source)
    if named != "point-cloud" and (faces or source.options.vertex_values):
        return "off", mesh_filtration(grid, dimension, faces)
    if grid.rows and len(grid.rows[0]) > dimension:
        raise grid.error(
            f"the header promises {dimension} coordinates and there are {len(grid.rows[0])} numbers; "
            "start the file with nOFF and the dimension, or use --vertex-values last",
            0,
        )
    return "point-cloud", grid


def _is_data(cells: list[str], width: int) -> bool:
    """In a table of simplices, any number of names may stand beside the value."""
    return has_numbers(cells, width) or (
        len(cells) == width and (is_number(cells[0]) or sum(map(is_number, cells)) == 1)
    )


def _refuse_early(source: Source, named: str | None) -> None:
    """A long table of points or distances, with no threshold, is refused before its numbers are parsed."""
    options = source.options
    if options.threshold is not None or source.text.count("\n") < _LONG or _INFINITE.search(source.text):
        return
    lines = [line for _, line in source.content_lines() if line.strip(",; \t")]
    ends = lines[:_SAMPLE] + lines[-_SAMPLE:]
    if len(lines) < _LONG:
        return
    if max(len(re.split(r"[\s,;|]+", line)) for line in ends) < len(lines) - _SAMPLE:  # not a matrix
        try:
            sample = read_table(Source("\n".join(ends), source.name, replace(options, skip_rows=0)), _is_data)
            grid = read_grid(sample)
            if looks_like_simplex_table(sample) or (named or recognise(grid)) != "point-cloud":
                return
        except InputError:
            return
        if len(grid.rows[0]) == 1:  # perhaps a flat list of distances
            return
    check_complete(len(lines) - _SAMPLE, options.limits, "over ")


def _find(source: Source, named: str | None) -> Found:
    """The format, or "" if the shape of the numbers must tell, and the content."""
    shape = "" if named is None or named in ("off", "dipha", "binary", *_LISTS) else named
    if source.data.startswith(binary.NPY_MARK):
        return shape, binary.read_npy(source)
    if named == "dipha" or source.data.startswith(binary.DIPHA_MARK):
        return "dipha", binary.read_dipha(source)
    if named == "binary":
        return "binary", binary.read_ripser_binary(source)
    if named == "json" or (named not in _LISTS and looks_like_json(source)):
        content = _from_json(source, load_json(source))
        return "json" if isinstance(content, Filtration) else shape, content
    if named == "off" or (named in (None, "point-cloud") and looks_like_off(source)):
        return _from_off(source, named)
    if not source.text.strip():
        if source.extension in (".csv", ".tsv") and not source.options.input_format:
            raise source.error("the file is empty")
        source.notes.append("the input is empty")
    if named == "text" or (named is None and looks_like_text(source)):
        return "text", read_text(source)
    if named not in _LISTS and named != "sparse":
        _refuse_early(source, named)
    table = read_table(source, _is_data)
    if named is None and names_bars(table.header or []):
        raise source.error(_IS_A_BARCODE)
    if named == "simplex-table" or (named is None and looks_like_simplex_table(table)):
        return "simplex-table", read_simplex_table(table)
    if named in (None, "sparse") and (edges := named_edges(table)):
        return "sparse", edges
    if not table.rows and not table.header and named:
        return named, Grid(source, [])
    grid = read_grid(table, plain=named == "fsc")
    if (named == "sparse" or index_columns(grid.header)) and named != "point-cloud":
        grid.labels = None  # they would name edges, not points
    return named or "", grid


def _warn_of_unused(source: Source, found: str, is_rips: bool) -> None:
    options = source.options
    used = {
        "symmetrize": found in ("distance", "sparse", "dipha"),
        "add_faces": found in _LISTS,
        "repair_order": found in _LISTS,
        "vertex_values": found == "off" and not is_rips,
    }
    for option, applies in used.items():
        if getattr(options, option) and not applies:
            source.notes.append(f"--{option.replace('_', '-')} has no effect on {FORMATS[found]}")


@stage("reading the input")
def read_source(source: Source) -> Reading:
    options = source.options
    with source.located():
        if source.extension in BAR_EXTENSIONS and not options.input_format:
            raise source.error(_IS_A_BARCODE)
        named = options.input_format or _EXTENSIONS.get(source.extension)
        found, content = _find(source, named)
        if isinstance(content, Grid):
            if not options.input_format and found.endswith("-distance"):
                check_diagonal_absent(content)
            guessed, found = not found, found or recognise(content)
            layout = {"dipha": "distance", "binary": "lower-distance"}.get(found, found)
            filtration = read_fsc(content) if found == "fsc" else rips_of_grid(content, layout, guessed)
        else:
            filtration = content
        is_rips = isinstance(content, Grid) and found != "fsc"
        if options.threshold is not None and not is_rips:
            filtration = filtration.until(options.threshold)
            source.notes.append("simplices after the threshold are left out")
    _warn_of_unused(source, found, is_rips)
    return Reading(
        filtration, source.name, found, filtration.count(0) if is_rips else None, tuple(source.notes)
    )


def read_input(path: Path, **options: Any) -> Reading:
    """A file's filtration, with how it was read. The options are the fields of `ReadOptions`."""
    return read_source(Source.open(path, ReadOptions(**options)))


def read_filtration(path: Path, **options: Any) -> Filtration:
    """The filtration in a file; for points or distances, their Rips filtration."""
    return read_input(path, **options).filtration


def parse_filtration(content: str | bytes, **options: Any) -> Filtration:
    """Like `read_filtration`, from the content of a file."""
    return read_source(Source(content, "the text", ReadOptions(**options))).filtration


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
    """A barcode that was saved as JSON."""
    source = Source.open(path, ReadOptions(**options))
    with source.located():
        return barcode_of_document(source, load_json(source))
