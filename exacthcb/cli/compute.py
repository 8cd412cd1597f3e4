"""The commands `barcode` and `convert`."""

from __future__ import annotations

import sys
from argparse import Namespace

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import DECIMAL, spell_decimal
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.late_cells import barcode_with_late_cells, with_cells
from exacthcb.barcodes.names import HARMONIC, as_kind
from exacthcb.barcodes.numbering import numbered, numbers_of, running_numbers
from exacthcb.certificates.writing import certificate, check_certificate_size
from exacthcb.cli import inputs
from exacthcb.errors import InputError
from exacthcb.formats.options import Reading
from exacthcb.formats.writers.documents import barcode_document, json_text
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
    "The birth and death cells are left out, since finding them all would be too costly; "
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
        rows = [(*row, number) for row, number in zip(rows, numbers_of(whole, bars), strict=True)]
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

        numbers, limits = running_numbers(whole, bars), inputs.limits_of(args)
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
