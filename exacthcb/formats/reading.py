"""The one reading layer: from a file of any supported format to a filtration."""

from __future__ import annotations

import re
import warnings
from dataclasses import fields
from typing import Any

from exacthcb.barcodes.bars import Barcode
from exacthcb.errors import ReadingWarning, WrongTypeError, expect, quote
from exacthcb.formats.catalogue import FORMATS, REFUSED, function
from exacthcb.formats.decoding.exact_json import load_json, looks_like_json
from exacthcb.formats.decoding.source import Path, Source
from exacthcb.formats.options import BAR_EXTENSIONS, BARCODE, Reading, ReadOptions
from exacthcb.formats.readers import declared
from exacthcb.formats.readers.images.building import image_filtration
from exacthcb.formats.readers.images.pixels import Pixels
from exacthcb.formats.readers.meshes.building import mesh_filtration, points_of
from exacthcb.formats.readers.meshes.cleaning import Mesh
from exacthcb.formats.readers.saved_json import barcode_of_document
from exacthcb.formats.readers.tabular import IS_A_BARCODE, Found, of_numbers
from exacthcb.formats.tables import doubts
from exacthcb.markup import plural, printable
from exacthcb.messages import Message, option
from exacthcb.progress import stage
from exacthcb.topology.filtration import Filtration

_ALWAYS_APPLY = ("input_format", "threshold", "max_degree", "limits")


def _marked_format(source: Source) -> str | None:
    """By the first bytes."""
    start = source.plain_data[:2000]
    for mark, what, advice in REFUSED:
        if re.match(mark, start, re.DOTALL):
            raise source.error(f"this is {what}, which is not read; {advice}")
    marked = (
        name for name, format in FORMATS.items() if format.mark and re.match(format.mark, start, re.DOTALL)
    )
    return next(marked, None)


def _stored_format(source: Source) -> str:
    """By the rule of `Format`."""
    named = source.named_format
    if marked := _marked_format(source):
        if source.options.input_format not in (None, marked, *FORMATS[marked].read_as):
            source.doubt(option("input_format") + f" has no effect on {FORMATS[marked].what}")
        return marked
    if source.options.input_format in (None, "sparse"):
        declared.refuse_foreign(source)
    for name, format in FORMATS.items():
        if name == named and format.reader:
            return name
        may_be = named is None or named in format.read_as
        if may_be and (
            source.extension in format.extensions or (format.guess and function(format.guess)(source))
        ):
            return name if format.reader else "table"
    return "table"


def _found(source: Source, stored: str, content: Any) -> Found:
    """What a reader gave, as a filtration with the name of what it holds."""
    own = FORMATS[stored].content
    if isinstance(content, Pixels):
        return stored if own and own.kind == "image" else "image", image_filtration(source, content)
    if not isinstance(content, Mesh):
        return (stored, content) if isinstance(content, Filtration) else content
    if source.options.input_format != "point-cloud" and (content.faces or source.options.vertex_values):
        return stored if own else "mesh", mesh_filtration(content)
    return of_numbers(points_of(content), "point-cloud")


def _is_default(value: Any, default: Any) -> bool:
    return value is None or (default is not None and value == default)


def idle_options(options: ReadOptions, applying: set[str]) -> list[Message]:
    """Those that were given and are not among those that apply."""
    given = (f.name for f in fields(options) if not _is_default(getattr(options, f.name), f.default))
    return [option(name) for name in given if name not in (*applying, *_ALWAYS_APPLY)]


def _statement(source: Source, found: str, filtration: Filtration, is_rips: bool) -> str:
    text = source.summary or FORMATS[found].what
    if not is_rips:
        text = f"{filtration.size_in_words()} of dimension up to {max(0, filtration.dimension)}, from {text}"
    if filtration.weights:
        text += f"; {plural(len(filtration.weights), 'weight')} other than 1"
    return f"{text}; set aside: {', '.join(source.aside)}" if source.aside else text


def finish_reading(source: Source, found: str, filtration: Filtration) -> Reading:
    """Apply the threshold, note each option that had no effect, and state what was read."""
    options, content = source.options, FORMATS[found].content
    assert content is not None
    is_rips = content.kind == "rips"
    if options.threshold is not None and not is_rips:
        filtration = filtration.until(options.threshold)
        source.notes.append("simplices after the threshold are left out")
    for idle in idle_options(options, source.applied.union(content.options)):
        source.doubt(idle + f" has no effect on this input, {FORMATS[found].what}")
    if content.kind in ("cells", "rips"):
        for doubt in doubts.about_labels(getattr(filtration, "labels", None) or filtration.vertices):
            source.doubt(doubt)
    statement = printable(_statement(source, found, filtration, is_rips))
    filtration = filtration.with_reading(statement)
    points = filtration.count(0) if is_rips else None
    notes, own_doubts = tuple(map(Message, source.notes)), tuple(map(Message, source.doubts))
    has_header = bool(source.header_note)
    return Reading(
        filtration, source.name, found, points, notes, statement, own_doubts, has_header, source.selection
    )


def warned(reading: Reading, stacklevel: int = 3) -> Reading:
    """For Python: each doubt as a warning."""
    for doubt in reading.doubts:
        warnings.warn(f"{reading.name}: " + doubt, ReadingWarning, stacklevel=stacklevel)
    return reading


@stage("reading the input")
def read_source(source: Source) -> Reading:
    with source.located():
        if source.extension in BAR_EXTENSIONS and not source.options.input_format:
            raise source.error(IS_A_BARCODE)
        stored = _stored_format(source)
        if stored in ("text", "table") and not source.opening:
            if source.extension in (".csv", ".tsv") and not source.options.input_format:
                raise source.error("the file is empty")
            source.doubt("the input is empty")
        elif stored in ("text", "table") and not any(line.strip() for _, line in source.lines()):
            raise source.error(option("skip_rows", source.options.skip_rows) + " leaves no line of the file")
        source.applied.update(FORMATS[stored].options)
        content = function(FORMATS[stored].reader)(source)
        return finish_reading(source, *_found(source, stored, content))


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
        It has `.filtration`, `.format`, `.points`, `.notes`, and `.statement`, which says what was read.

    Raises
    ------
    InputError
        If it cannot be read, or can be read in two ways. The message names the line and what to do.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.write_filtration(hcb.example("triangle"), "triangle.txt")
    >>> print(hcb.read_input("triangle.txt"))
    triangle.txt: read as text, 7 simplices
    """
    return warned(read_source(Source.open(path, as_options(options))))


def read_filtration(path: Path, **options: Any) -> Filtration:
    """The filtration in a file; for points or distances, their Rips filtration.

    Parameters
    ----------
    path : str or Path
        The file. A name that ends in `.gz` is compressed.
    **options
        The flags of the command, as keywords: `input_format`, `threshold`, `columns`, `vertices`, `header`,
        `transpose`, `row_labels`, `skip_rows`, `decimal`, `encoding`, `symmetrize`, `add_faces`,
        `repair_order`, `vertex_values`, `merge_vertices`, `pixels`, `channel`, `superlevel`, `periodic`,
        `crop`, `step` and `nan`; also `max_degree` and `limits`. docs/compute/formats.md describes them.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If it cannot be read, or can be read in two ways. The message names the line and what to do.

    Notes
    -----
    `crop` is text such as "0:128,64:192", or a `numpy.s_[...]`. The `periodic` axes count from 0 before any
    crop, and one that is cropped does not wrap around. With `superlevel`, it is a pixel of `-inf` that
    never enters. A colour image needs no `channel` if it is grey and opaque.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.write_filtration(hcb.example("triangle"), "triangle.txt")
    >>> len(hcb.read_filtration("triangle.txt", threshold=3))
    6
    """
    return warned(read_source(Source.open(path, as_options(options)))).filtration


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
        If it cannot be read, or can be read in two ways. The message names the line and what to do.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.parse_filtration("x,y\n0,0\n3,4\n").value([0, 1])
    Fraction(5, 1)
    """
    expect(content, str | bytes, "the content of a file, as text or bytes")
    return warned(read_source(Source(content, "the text", as_options(options)))).filtration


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
        If it cannot be read, or can be read in two ways. The message names the line and what to do.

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
