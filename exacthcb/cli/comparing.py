"""The command `distance`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from exacthcb.algebra.decimals import show_value
from exacthcb.algebra.values import spell
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.distance.bottleneck import Matching, bottleneck_matching
from exacthcb.barcodes.distance.wasserstein import (
    WassersteinMatching,
    as_order,
    in_words,
    rounded_root,
    wasserstein_matching,
)
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.names import HARMONIC, KINDS, as_kind
from exacthcb.cli import inputs
from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import Reading
from exacthcb.formats.reading import saved_barcode
from exacthcb.formats.writers.documents import bar_document, json_text
from exacthcb.formats.writers.files import (
    suffix,
)
from exacthcb.markup import plural

_FEW_PAIRS = 20  # which are listed without --matching


def _doubted(reading: Reading) -> Reading:
    """Points in the plane that all lie above the diagonal may have been meant as bars."""
    points = (reading.filtration.coordinates or {}).values() if reading.format == "point-cloud" else ()
    if (
        points
        and not reading.has_header
        and all(len(point) == 2 and point[0] <= point[1] for point in points)
    ):
        note = "read as points; if the rows are bars, put the header birth,death above them"
        return replace(reading, notes=(*reading.notes, note))
    return reading


def _check_saved(source: Source, bars: Barcode, kind: str, dims: Sequence[int]) -> None:
    if bars.kind != kind:
        raise source.error(f"this is a barcode of the kind '{bars.kind}', not '{kind}'")
    if not bars.complete:
        raise source.error(
            "this file holds only some of the bars; save the barcode without --longest or --bar"
        )
    if absent := [dim for dim in dims if not bars.knows(dim)]:
        raise source.error(
            f"this barcode has the degrees {list(bars.dims)}, not {absent[0]}; choose with --dim"
        )


def _barcodes_in_files(
    args: Namespace, sources: Sequence[Source]
) -> tuple[dict[Source, Barcode], str, list[int]]:
    """The sources that hold bars, with the kind and the degrees to compare, as far as those settle them."""
    from exacthcb.validate.claimed import barcode_of_claims, lists_bars

    saved = {source: bars for source in sources if (bars := saved_barcode(source)) is not None}
    kind = as_kind(args.kind or next((bars.kind for bars in saved.values()), HARMONIC))
    found = dict(saved)
    for source in sources:
        if source not in saved and lists_bars(source):
            found[source] = barcode_of_claims(source, args.dim[0] if len(args.dim or ()) == 1 else 0)
    dims = args.dim or sorted({dim for bars in found.values() for dim in bars.dims})
    # A mere list of bars says neither its kind nor which degrees are empty.
    for source, bars in saved.items():
        _check_saved(source, bars, kind, dims)
    for source, bars in found.items():
        inputs.tell(f"{source.name}: {plural(len(bars), 'bar')}")
        for note in source.notes:
            if note != source.header_note:
                inputs.remark(f"{source.name}: " + note)
    return found, kind, dims


def _common_degrees(readings: Sequence[Reading]) -> list[int]:
    """Every degree that either has, as far as both are right."""
    right = [r.filtration.max_degree for r in readings if r.filtration.max_degree is not None]
    return [d for r in readings for d in r.filtration.degrees() if d <= min(right, default=d)]


def _two_barcodes(args: Namespace) -> tuple[list[Barcode], list[Reading]]:
    if len(args.files) + len(args.example or ()) != 2:
        raise InputError("give two inputs: files, saved barcodes, or --example NAME")
    if args.files.count("-") > 1:
        raise InputError("only one input can be standard input")
    sources = [inputs.open_input(path, inputs.read_options(args, args.dim)) for path in args.files]
    in_files, kind, dims = _barcodes_in_files(args, sources)
    options = inputs.read_options(args, dims)
    sides: list[Barcode | Reading] = []
    for source in sources:
        source.options = options
        sides.append(in_files[source] if source in in_files else _doubted(inputs.read_and_state(source)))
    sides += [inputs.read_example(name, options) for name in args.example or ()]
    readings = [side for side in sides if isinstance(side, Reading)]
    dims = dims or _common_degrees(readings)
    barcodes = []
    for side in sides:
        if isinstance(side, Barcode):
            barcodes.append(replace(side, kind=kind, dims=(*side.dims, *dims)).in_degree(dims))
        else:
            barcodes.append(barcode_of_kind(side.filtration, kind, dims, limits=options.limits))
    return barcodes, readings


def _document(matching: Matching | WassersteinMatching, kind: str) -> dict[str, Any]:
    pairs = [
        {"first": a and bar_document(a), "second": b and bar_document(b), "cost": spell(cost)}
        for a, b, cost in matching.pairs
    ]
    if isinstance(matching, Matching):
        start = {"format": "exacthcb-distance", "version": 1, "distance": spell(matching.distance)}
        by_degree = matching.by_degree()
    else:
        start = {"format": "exacthcb-wasserstein", "version": 1, "order": matching.order}
        start |= {
            "power": spell(matching.power),
            "rounded_distance": rounded_root(matching.power, matching.order, 17),
        }
        by_degree = matching.powers_by_degree()
    degrees = {str(dim): spell(cost) for dim, cost in by_degree.items()}
    return {**start, "kind": kind, "by_degree": degrees, "matching": pairs}


def _summary(matching: Matching | WassersteinMatching, kind: str) -> list[str]:
    if isinstance(matching, Matching):
        name, whole = "bottleneck distance", show_value(matching.distance)
        parts = {dim: show_value(cost) for dim, cost in matching.by_degree().items()}
    else:
        name, whole = (
            f"Wasserstein distance of order {matching.order}",
            in_words(matching.power, matching.order),
        )
        parts = {dim: in_words(power, matching.order) for dim, power in matching.powers_by_degree().items()}
    return [
        f"{name} between the {KINDS[kind]}s: {whole}",
        *(f"  degree {d}: {text}" for d, text in parts.items()),
    ]


def distance(args: Namespace) -> int:
    inputs.check_outputs(args.output)
    order, limits = None if args.wasserstein is None else as_order(args.wasserstein), inputs.limits_of(args)
    (left, right), readings = _two_barcodes(args)
    matching: Matching | WassersteinMatching
    if order is None:
        matching = bottleneck_matching(left, right, limits=limits)
    else:
        matching = wasserstein_matching(left, right, order, limits=limits)
    if args.json or suffix(args.output) == "json":
        for reading in readings:
            inputs.warn(reading)
        inputs.emit(json_text(_document(matching, left.kind)), args.output)
        return 0
    lines = [line for reading in readings for line in inputs.describe(reading)] + _summary(
        matching, left.kind
    )
    if matching.pairs and (args.matching or len(matching.pairs) <= _FEW_PAIRS):
        lines += ["", str(matching)]
    inputs.emit("\n".join(lines), args.output)
    return 0
