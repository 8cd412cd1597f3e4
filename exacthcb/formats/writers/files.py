"""Barcodes and filtrations as files, for this package and for other tools."""

from __future__ import annotations

import csv
import io
import os
import warnings

from exacthcb.algebra.values import spell, to_float
from exacthcb.barcodes.bars import Barcode, SavedCycle, expect_barcode
from exacthcb.errors import InputError, expect, quote
from exacthcb.formats.decoding.source import Path, extension_of
from exacthcb.formats.writers.documents import (
    barcode_document,
    cycle_to_write,
    filtration_document,
    json_text,
)
from exacthcb.formats.writers.lines import text_and_warning
from exacthcb.formats.writers.saving import write_file
from exacthcb.progress import track_cycles
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rounded_chain import RoundedChain
from exacthcb.topology.simplex import name

BARCODE_FORMATS = ("json", "csv", "pers", "bars")


def suffix(path: Path | None) -> str:
    """The extension without its dot."""
    expect(path or "", str | os.PathLike, "a path")
    return extension_of(path or "")[1:]


def barcode_text(
    barcode: Barcode, format: str, representatives: bool = False, digits: int | None = None
) -> str:
    """`json` and `bars` are exact. `pers` has floats, and `csv` has floats beside the exact values."""
    expect_barcode(barcode)
    if format not in BARCODE_FORMATS:
        raise InputError(f"a barcode is written as {', '.join(BARCODE_FORMATS)}, not as {quote(format)}")
    representatives = representatives or digits is not None
    if format == "json":
        return json_text(barcode_document(barcode, representatives, digits))
    if format == "csv":
        return _csv(barcode, representatives, digits)
    if representatives:
        raise InputError(f"the format '{format}' has no place for representatives; use json or csv")
    if format == "bars":
        return "".join(f"{dim} {spell(birth)} {spell(death)}\n" for dim, birth, death in barcode.triples())
    return "".join(
        f"{dim} {to_float(birth)!r} {to_float(death)!r}\n" for dim, birth, death in barcode.triples()
    )


def _csv(barcode: Barcode, representatives: bool, digits: int | None) -> str:
    """A label or a chain always follows a bracket or a word, so no spreadsheet runs it as a formula."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    header = ["dim", "birth", "death", "exact_birth", "exact_death", "birth_simplex", "death_simplex"]
    is_rounded = digits is not None or any(isinstance(bar.cycle, SavedCycle) for bar in barcode)
    if representatives:
        header += ["representative", "error"] if is_rounded else ["representative"]
    writer.writerow(header)
    for bar in track_cycles(barcode.bars):
        simplices = [name(simplex) if simplex else "" for simplex in (bar.birth_simplex, bar.death_simplex)]
        row = [bar.dim, *map(to_float, bar.span), *map(spell, bar.span), *simplices]
        if representatives:
            cycle = cycle_to_write(bar, digits)
            row += [f"z = {cycle}", cycle.spelt_error() if isinstance(cycle, RoundedChain) else "0"]
        writer.writerow(row[: len(header)])
    return stream.getvalue()


def write_barcode(
    barcode: Barcode, path: Path, representatives: bool = False, digits: int | None = None
) -> None:
    r"""Save a barcode as JSON, or in the format that the extension names: `.csv`, `.pers` or `.bars`.

    Parameters
    ----------
    barcode : Barcode
        The barcode.
    path : str or Path
        The file. A name that ends in `.gz` is compressed.
    representatives : bool, default False
        Whether to compute and save the cycles too.
    digits : int, optional
        Save the cycles rounded to so many digits, each with its proved error. This suits large inputs.

    Raises
    ------
    InputError
        If the file cannot be written. It is written whole or not at all.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.write_barcode(hcb.harmonic_barcode(hcb.example("triangle"), 1), "triangle.bars")
    >>> from pathlib import Path
    >>> Path("triangle.bars").read_text()
    '1 3 4\n'
    """
    format = suffix(path) if suffix(path) in BARCODE_FORMATS else "json"
    write_file(path, barcode_text(barcode, format, representatives, digits))


def filtration_format(path: Path | None) -> str:
    """The format in which a filtration is saved under this name."""
    return suffix(path) if suffix(path) in ("json", "boundary") else "text"


def filtration_content(filtration: Filtration, format: str, values: str) -> tuple[str, str | None]:
    """What a file of this format holds, and a warning if floats merge two values."""
    if format != "json":
        return text_and_warning(filtration, format, values)
    if values != "exact":
        raise InputError("JSON always has the exact values; floats and ranks are for the other formats")
    return json_text(filtration_document(filtration)), None


def write_filtration(
    filtration: Filtration, path: Path, format: str | None = None, values: str = "exact"
) -> None:
    """Save a filtration in the text format, in the boundary format, or as JSON.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    path : str or Path
        The file. A name that ends in `.gz` is compressed.
    format : str, optional
        "text", "boundary" or "json". By default the extensions `.boundary` and `.json` choose those formats,
        and any other gives text.
    values : str, default "exact"
        Or "float" or "rank", as for `filtration_text`.

    Raises
    ------
    InputError
        If the file cannot be written. It is written whole or not at all.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.write_filtration(hcb.example("book"), "book.json")
    >>> hcb.read_filtration("book.json") == hcb.example("book")
    True
    """
    text, warning = filtration_content(filtration, format or filtration_format(path), values)
    write_file(path, text)
    if warning:
        warnings.warn(warning, stacklevel=2)
