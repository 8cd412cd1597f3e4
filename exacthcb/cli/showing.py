"""The commands `explain` and `plot`."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from exacthcb import teaching
from exacthcb.algebra.decimals import brief_span
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.distance.bottleneck import bottleneck_matching
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.late_cells import barcode_with_late_cells, with_cells
from exacthcb.barcodes.names import FIRST_ATTEMPT, HARMONIC, as_kind
from exacthcb.barcodes.numbering import numbered, numbers_of
from exacthcb.cli import inputs
from exacthcb.errors import InputError, LimitError
from exacthcb.formats.options import Reading
from exacthcb.formats.writers.files import suffix
from exacthcb.hodge.spans import lifetime_key
from exacthcb.markup import printable
from exacthcb.progress import stage
from exacthcb.teaching.explaining import summary_of_large
from exacthcb.teaching.pictures.barcodes import SIDE_BY_SIDE, draw_side_by_side
from exacthcb.teaching.pictures.figures import new_figure, picture_format, save_figure
from exacthcb.topology.filtration import Filtration
from exacthcb.workers import ALL_CORES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BY_EXTENSION = {"md": "markdown", "tex": "latex", "html": "html", "htm": "html"}
_SURFACES = ("obj", "off", "mesh", "image", "perseus")  # formats
_OFFERED = 5  # bars
_FIRST_ATTEMPT_UP_TO = 400  # simplices of one degree; each piece needs a harmonic space of its own


def _filtration(reading: Reading) -> Filtration:
    inputs.warn(reading)
    return reading.filtration


def _steps(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"([0-9]{1,9})(?:[:-]([0-9]{1,9}))?", text)):
        raise InputError(f"--steps takes a range such as 5:8, or one step, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def _proof(args: Namespace, dims: list[int] | None) -> teaching.Explanation:
    if args.steps:
        raise InputError("--steps does not go with --claim")
    first = second = None
    if args.file or args.example:
        first = _filtration(inputs.read(args, dims))
    if args.against:
        second = _filtration(inputs.read_against(args, dims))
    return teaching.explain_claim(
        args.claim, first, second, args.dim, args.seed, limits=inputs.limits_of(args)
    )


def _computation(args: Namespace, dims: list[int] | None) -> teaching.Explanation:
    if args.against:
        raise InputError("--against needs --claim")
    reading = inputs.read(args, dims)
    title, limits = printable(os.path.basename(reading.name)), inputs.limits_of(args)
    filtration = _filtration(reading)
    summary = None if args.steps else summary_of_large(filtration, args.dim, title, limits)
    return summary or teaching.explain(filtration, args.dim, _steps(args.steps), title, limits=limits)


def explain(args: Namespace) -> int:
    inputs.check_outputs(args.output)
    dims = None if args.dim is None else [args.dim]
    try:
        explanation = _proof(args, dims) if args.claim else _computation(args, dims)
    except LimitError as error:  # in this command, --step is short for --steps
        raise LimitError(re.sub(r" or --step \d+", "", str(error))) from None
    style = args.format or _BY_EXTENSION.get(suffix(args.output), "text")
    inputs.emit(explanation.render(style), args.output)
    return 0


def _of_kind(args: Namespace, filtration: Filtration, kind: str) -> Barcode:
    """A picture needs the cells of one bar at most."""
    if as_kind(kind) == HARMONIC:
        return barcode_with_late_cells(filtration, args.dim, 1, inputs.limits_of(args), ALL_CORES)
    return barcode_of_kind(filtration, kind, args.dim, limits=inputs.limits_of(args))


def _side_by_side(args: Namespace, reading: Reading) -> Figure:
    filtration = reading.filtration
    kinds = list(dict.fromkeys(args.kind or SIDE_BY_SIDE))
    if (
        not args.kind
        and max(map(filtration.count, filtration.degrees(args.dim)), default=0) > _FIRST_ATTEMPT_UP_TO
    ):
        kinds.remove(FIRST_ATTEMPT)
        inputs.remark(
            "the first-attempt barcode is slow at this size, and left out; --kind first-attempt adds it"
        )
    barcodes = [_of_kind(args, filtration, kind) for kind in kinds]
    width, height = (max(6, 4.4 * len(kinds)), 3.4) if len(filtration) < 200 else (5.5 * len(kinds), 7)
    last = barcodes[-1]
    if args.what or reading.format not in _SURFACES or not any(bar.dim == 1 for bar in last):
        figure = new_figure((width, height))
        draw_side_by_side(barcodes, figure.subplots(1, len(kinds), squeeze=False)[0])
        return figure
    figure = new_figure((width + 7, max(height, 5.5)))
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=[width, 7])[0]
    draw_side_by_side(barcodes, left.subplots(1, len(kinds), squeeze=False)[0])
    _draw_cycle(args, reading, last, right.subplots())
    return figure


def _chosen_bar(args: Namespace, reading: Reading, barcode: Barcode) -> tuple[Bar, int]:
    """By its number, or else the longest of the highest degree. On a surface, degree 1 comes first."""
    which = ""
    if (time := inputs.number(args, "at")) is not None:
        alive = tuple(bar for bar in barcode if bar.birth <= time < bar.death)
        barcode, which = replace(barcode, bars=alive), f" alive at {args.at}"
    if args.bar or not barcode:
        return numbered(barcode, [args.bar or 1], which)[0], args.bar
    dims = {bar.dim for bar in barcode}
    dim = 1 if 1 in dims and reading.format in _SURFACES and reading.filtration.dimension == 2 else max(dims)
    longest = sorted(
        barcode.in_degree(dim).longest(_OFFERED), key=lambda bar: lifetime_key(bar.span), reverse=True
    )
    numbers = numbers_of(barcode, longest)
    if len(longest) > 1:
        offers = (f"{number} {brief_span(bar.span)}" for number, bar in zip(numbers, longest, strict=True))
        inputs.tell(
            f"the longest bars of degree {dim}{which}, by their numbers for --bar: {', '.join(offers)}"
        )
    return longest[0], numbers[0]


def _view(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"(-?\d{1,3}(?:\.\d+)?)[, ]+(-?\d{1,3}(?:\.\d+)?)", text)):
        raise InputError(f"--view takes an azimuth and an elevation in degrees, such as 30,60, not {text!r}")
    return float(match[1]), float(match[2])


def _barcode(args: Namespace, filtration: Filtration) -> Barcode:
    return _of_kind(args, filtration, args.kind[0] if args.kind else HARMONIC)


def _ends(args: Namespace, reading: Reading, usual: list[str]) -> list[Barcode]:
    """A barcode of each kind that was asked for, without simplices."""
    kinds, limits = dict.fromkeys(args.kind or usual), inputs.limits_of(args)
    return [
        barcode_of_kind(reading.filtration, kind, args.dim, limits=limits, simplices=False) for kind in kinds
    ]


def _diagram(args: Namespace, reading: Reading) -> Figure:
    figure = new_figure((5.5, 5.5))
    teaching.plot_diagram(_ends(args, reading, ["harmonic"]), figure.subplots())
    return figure


def _lengths(args: Namespace, reading: Reading) -> Figure:
    figure = new_figure((7, 4.2))
    teaching.plot_lengths(_ends(args, reading, ["ordinary", "harmonic"]), figure.subplots())
    return figure


def _matching(args: Namespace, reading: Reading) -> Figure:
    second = inputs.read_against(args, args.dim)
    sides = _barcode(args, reading.filtration), _barcode(args, _filtration(second))
    matching = bottleneck_matching(*sides, limits=inputs.limits_of(args))
    figure = new_figure((5.2 * (len({pair.dim for pair in matching.pairs}) or 1), 5.2))
    teaching.plot_matching(
        matching, figure.subplots(), names=[os.path.basename(r.name) for r in (reading, second)]
    )
    return figure


def _draw_cycle(args: Namespace, reading: Reading, barcode: Barcode, ax: Axes) -> None:
    bar, number = _chosen_bar(args, reading, barcode)
    if bar.birth_simplex is None:
        place = next(k for k, other in enumerate(barcode) if other is bar)
        bar = with_cells(reading.filtration, barcode, [bar], inputs.limits_of(args), ALL_CORES)[place]
    teaching.plot_representative(
        reading.filtration, bar, ax, at=inputs.number(args, "at"), view=_view(args.view)
    )
    ax.set_title(f"{ax.get_title()} (--bar {number})", fontsize=10)


def _representative(args: Namespace, reading: Reading) -> Figure:
    figure = new_figure((7.5, 6))
    _draw_cycle(args, reading, _barcode(args, reading.filtration), figure.subplots())
    return figure


_PICTURES = {
    "barcodes": _side_by_side,
    "diagram": _diagram,
    "lengths": _lengths,
    "matching": _matching,
    "representative": _representative,
}


def _what(args: Namespace) -> str:
    """The picture that is named, or else the one that the other flags go with."""
    of_cycle = any(flag is not None for flag in (args.bar, args.at, args.view))
    if args.what:
        what: str = args.what
    elif args.against:
        what = "matching"
    else:
        what = "representative" if of_cycle else "barcodes"
    if (what == "matching") != bool(args.against):
        raise InputError("--against and --what matching go together")
    if of_cycle and what != "representative":
        raise InputError("--bar, --at and --view go with --what representative")
    if what not in ("barcodes", "diagram", "lengths") and len(args.kind or ()) > 1:
        raise InputError(f"--what {what} takes one --kind")
    return what


@stage("drawing")
def plot(args: Namespace) -> int:
    picture_format(args.output)
    inputs.check_outputs(args.output)
    draw = _PICTURES[_what(args)]
    _view(args.view)
    new_figure((1, 1))  # so that a missing Matplotlib is reported before a long computation
    reading = inputs.read(args, args.dim)
    inputs.warn(reading)
    save_figure(draw(args, reading), args.output)
    return 0
