"""The commands `barcode`, `distance` and `convert`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from exacthcb.algebra.decimals import brief_value, show_value
from exacthcb.algebra.values import DECIMAL, spell, spell_decimal
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.distance.bottleneck import bottleneck_matching
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.late_cells import barcode_with_late_cells, with_cells
from exacthcb.barcodes.names import HARMONIC, KINDS, as_kind
from exacthcb.barcodes.numbering import numbered, numbers_of
from exacthcb.certificates.writing import certificate, check_certificate_size
from exacthcb.cli import inputs
from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import Reading
from exacthcb.formats.reading import saved_barcode
from exacthcb.formats.writers.documents import bar_document, barcode_document, json_text
from exacthcb.formats.writers.files import (
    BARCODE_FORMATS,
    barcode_text,
    filtration_content,
    filtration_format,
    suffix,
)
from exacthcb.formats.writers.saving import write_file
from exacthcb.markup import plural, text_table
from exacthcb.progress import stage, track_cycles
from exacthcb.settings import without_garbage_collection
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rounded_chain import as_digits
from exacthcb.workers import Workers

_LONG, _SHOWN = 60, 10  # bars: on a terminal, a barcode this long shows so many of each degree
_NO_CELLS = (
    "The birth and death cells are left out, since finding them all would not fit in memory; "
    "--longest K or --bar N finds those of some bars."
)


def _on_screen(args: Namespace) -> bool:
    return args.output in (None, "-") and sys.stdout.isatty()


def _lacks_cells(bars: Barcode) -> bool:
    return bars.kind == HARMONIC and any(bar.birth_simplex is None for bar in bars)


def _summary(bars: Barcode) -> list[str]:
    lines = []
    for dim in bars.dims:
        if own := bars.in_degree(dim):
            deaths = [bar.death for bar in own if not isinstance(bar.death, float)]
            last = f", the last death at {brief_value(max(deaths))}" if deaths else ""
            lines.append(
                f"  degree {dim}: {plural(len(own), 'bar')}, {len(own) - len(deaths):,} endless; "
                f"the first birth at {brief_value(own[0].birth)}{last}"
            )
    return lines


def _cycle_line(bar: Bar, digits: int | None) -> str:
    line = f"{bar.dim}  [{brief_value(bar.birth)}, {brief_value(bar.death)})"
    if digits is None:
        return f"{line}: {bar.representative}"
    cycle = bar.rounded_representative(digits)
    return f"{line}, error {cycle.spelt_error()}: {cycle}"


def _table(args: Namespace, reading: Reading, whole: Barcode, bars: Barcode) -> str:
    """`bars` are those of the `whole` barcode that were chosen."""
    lines = [*inputs.describe(reading), f"{bars.title()} (method: {bars.method or 'none'})"]
    cut_up = reading.points is not None and bars.kind == HARMONIC and sum(bar.dim > 0 for bar in bars) > 10
    if _on_screen(args) and not args.all and bars is whole and len(bars) > _LONG:
        lines += [*_summary(bars), "", f"The {_SHOWN} longest bars of each degree; --all shows every bar."]
        bars = bars.longest(_SHOWN)
    if bars:
        header, rows = bars.table()
        if _lacks_cells(bars):
            header, rows = header[:3], [row[:3] for row in rows]
        rows = [(*row, str(number)) for row, number in zip(rows, numbers_of(whole, bars), strict=True)]
        lines += ["", table := text_table([*header, "bar"], rows)]
        if "sqrt" not in table and "≈" in table:
            lines.append("≈ marks a rounded value; --format bars gives the exact ones.")
    if _lacks_cells(bars):
        lines.append(_NO_CELLS)
    if args.representatives and bars:
        lines += ["", "representatives"]
        lines += [_cycle_line(bar, args.digits) for bar in track_cycles(bars)]
    if cut_up:
        lines += [
            "",
            "On a Rips complex, one long ordinary bar usually becomes a run of short harmonic bars.",
        ]
        lines += ["--kind ordinary gives the ordinary ones."]
    return "\n".join(lines)


def _named_format(args: Namespace) -> str | None:
    """The one that --json or --format asks for."""
    if args.json and args.format not in (None, "json"):
        raise InputError(f"--json and --format {args.format} ask for different things")
    return "json" if args.json else args.format


def _format(args: Namespace) -> str:
    """Of the output, once the flags are seen to go together."""
    if args.certificate and as_kind(args.kind) != HARMONIC:
        raise InputError("a certificate is for the harmonic barcode only")
    if args.bar and args.longest is not None:
        raise InputError("choose bars with --bar or with --longest, not both")
    by_name = suffix(args.output) if suffix(args.output) in (*BARCODE_FORMATS, "vtu") else "table"
    form = _named_format(args) or by_name
    if form == "vtu" and args.output in (None, "-"):
        raise InputError("--format vtu needs -o FILE.vtu")
    if form in ("bars", "pers") and args.representatives:
        raise InputError(f"the format '{form}' has no place for representatives; use json or csv")
    return form


def _chosen(args: Namespace, whole: Barcode) -> Barcode:
    if args.bar:
        return numbered(whole, args.bar)
    return whole if args.longest is None else whole.longest(args.longest)


def _computed(args: Namespace, form: str, filtration: Filtration) -> Barcode:
    """All bars. The chosen ones have their cells, if the format shows those and they can be had."""
    limits, workers = inputs.limits_of(args), Workers(args.jobs, args.scheduler)
    shows_cells, wanted = form not in ("bars", "pers"), len(args.bar) if args.bar else args.longest
    if as_kind(args.kind) != HARMONIC:
        return barcode_of_kind(filtration, args.kind, args.dim, args.method, limits)
    needs_all = wanted is None and (args.representatives or args.certificate or form == "vtu")
    if needs_all or not shows_cells or args.method != "auto":
        return harmonic_barcode(
            filtration, args.dim, args.method, limits=limits, simplices=shows_cells, **workers._asdict()
        )
    whole = barcode_with_late_cells(filtration, args.dim, wanted, limits, workers)
    return whole if wanted is None else with_cells(filtration, whole, _chosen(args, whole), limits, workers)


def _write_bars(args: Namespace, form: str, reading: Reading, whole: Barcode) -> None:
    bars = _chosen(args, whole)
    if form in ("json", "csv") and _lacks_cells(bars):
        inputs.remark(_NO_CELLS)
    if form == "vtu":
        from exacthcb.teaching import write_vtu

        numbers, limits = numbers_of(whole, bars), inputs.limits_of(args)
        write_vtu(reading.filtration, bars, args.output, args.digits, numbers=numbers, limits=limits)
    elif form == "table":
        inputs.emit(_table(args, reading, whole, bars), args.output)
    elif form == "json":
        document = barcode_document(bars, args.representatives, args.digits)
        inputs.emit(json_text({**document, "input": inputs.reading_document(reading)}), args.output)
    else:
        inputs.emit(barcode_text(bars, form, args.representatives, args.digits), args.output)


@without_garbage_collection()
def barcode(args: Namespace) -> int:
    args.representatives |= args.digits is not None
    if args.digits is not None:
        as_digits(args.digits)
    form = _format(args)
    inputs.check_outputs(args.output, args.certificate)
    reading, limits = inputs.read(args, args.dim), inputs.limits_of(args)
    if args.certificate:
        check_certificate_size(reading.filtration, reading.filtration.degrees(args.dim), limits)
    bars = _computed(args, form, reading.filtration)
    if form != "table":
        inputs.warn(reading)
    if args.certificate:
        write_file(args.certificate, json_text(certificate(reading.filtration, bars.dims, limits)))
    with stage("writing the bars"):
        _write_bars(args, form, reading, bars)
    return 0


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
        raise source.error("this file holds only some of the bars; save the barcode without --longest")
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
                inputs.remark(f"{source.name}: {note}")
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


def distance(args: Namespace) -> int:
    inputs.check_outputs(args.output)
    (left, right), readings = _two_barcodes(args)
    matching = bottleneck_matching(left, right, limits=inputs.limits_of(args))
    by_degree = matching.by_degree()
    if args.json or suffix(args.output) == "json":
        for reading in readings:
            inputs.warn(reading)
        pairs = [
            {"first": a and bar_document(a), "second": b and bar_document(b), "cost": spell(cost)}
            for a, b, cost in matching.pairs
        ]
        document = {
            "format": "exacthcb-distance",
            "version": 1,
            "distance": spell(matching.distance),
            "kind": left.kind,
        }
        degrees = {str(dim): spell(cost) for dim, cost in by_degree.items()}
        inputs.emit(json_text({**document, "by_degree": degrees, "matching": pairs}), args.output)
        return 0
    lines = [line for reading in readings for line in inputs.describe(reading)]
    lines.append(f"bottleneck distance between the {KINDS[left.kind]}s: {show_value(matching.distance)}")
    lines += [f"  degree {dim}: {show_value(cost)}" for dim, cost in by_degree.items()]
    if matching.pairs and (args.matching or len(matching.pairs) <= 20):
        lines += ["", str(matching)]
    inputs.emit("\n".join(lines), args.output)
    return 0


def _remark_on_spelling(filtration: Filtration, values: str) -> None:
    """For a file that another program is to read: name what it could not take for a float."""
    if values == "exact" and not all(DECIMAL.fullmatch(spell_decimal(v)) for v in filtration.values):
        inputs.remark("some values are written as a/b or sqrt(a/b); --values float or rank gives decimals")
    if not all(DECIMAL.fullmatch(spell_decimal(weight)) for weight in filtration.weights.values()):
        inputs.remark("some weights are written as a/b; they stay exact, since rounding can change the bars")


@without_garbage_collection()
def convert(args: Namespace) -> int:
    form = _named_format(args) or filtration_format(args.output)
    inputs.check_outputs(args.output)
    reading = inputs.read(args, args.dim)
    inputs.warn(reading)
    text, warning = filtration_content(reading.filtration, form, args.values)
    if warning:
        inputs.remark(warning)
    if form == "boundary" or args.values != "exact":
        _remark_on_spelling(reading.filtration, args.values)
    inputs.emit(text, args.output)
    return 0
