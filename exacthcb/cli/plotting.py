"""The command `plot`."""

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
from exacthcb.barcodes.numbering import bar_with_number, numbers_of
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.cli import inputs
from exacthcb.errors import InputError
from exacthcb.formats.options import Reading
from exacthcb.hodge.spans import lifetime_key
from exacthcb.progress import stage
from exacthcb.teaching.pictures.barcodes import SIDE_BY_SIDE, draw_side_by_side
from exacthcb.teaching.pictures.figures import new_figure, picture_format, save_figure
from exacthcb.topology.filtration import Filtration
from exacthcb.workers import ALL_CORES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SURFACES = ("obj", "off", "mesh", "image", "perseus")  # formats
_OFFERED = 5  # bars
_FAR_SHORTER = 4  # times
_FIRST_ATTEMPT_UP_TO = 400  # simplices of one degree; each piece needs a harmonic space of its own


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


def _longest_bar(args: Namespace, reading: Reading, barcode: Barcode) -> Bar:
    """Of the highest degree, among those that are alive at `--at`. On a surface, degree 1 comes first."""
    alive, when = barcode, ""
    if (time := inputs.number(args, "at")) is not None:
        alive = replace(barcode, bars=tuple(bar for bar in barcode if bar.birth <= time < bar.death))
        when = f" alive at {args.at}"
    if not alive:
        raise InputError(f"there is no cycle to draw: the barcode has 0 bars{when}")
    dims = {bar.dim for bar in alive}
    dim = 1 if 1 in dims and reading.format in _SURFACES and reading.filtration.dimension == 2 else max(dims)
    longest = sorted(
        alive.in_degree(dim).longest(_OFFERED), key=lambda bar: lifetime_key(bar.span), reverse=True
    )
    if len(longest) > 1:
        numbers = numbers_of(barcode, longest)
        offers = (f"{number} {brief_span(bar.span)}" for number, bar in zip(numbers, longest, strict=True))
        inputs.tell(
            f"the longest bars of degree {dim}{when}, by their numbers for --bar: {', '.join(offers)}"
        )
    return longest[0]


def _remark_if_short(filtration: Filtration, barcode: Barcode, dim: int) -> None:
    """Noise cuts the long bar of a hole into many short harmonic ones."""
    (harmonic,) = barcode.in_degree(dim).longest(1)
    if isinstance(harmonic.death, float):
        return
    (ordinary,) = persistence_barcode(filtration, dim).longest(1)
    if _FAR_SHORTER * harmonic.length < ordinary.length:
        inputs.remark(
            f"even the longest harmonic bar, {brief_span(harmonic.span)}, is far shorter than the longest "
            f"ordinary one, {brief_span(ordinary.span)}, so its cycle may show only a small detail or noise. "
            "To see the large holes, use --kind basu-cox, and follow one through its life with --at"
        )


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
    inputs.warn(second)
    sides = _barcode(args, reading.filtration), _barcode(args, second.filtration)
    matching = bottleneck_matching(*sides, limits=inputs.limits_of(args))
    figure = new_figure((5.2 * (len({pair.dim for pair in matching.pairs}) or 1), 5.2))
    teaching.plot_matching(
        matching, figure.subplots(), names=[os.path.basename(r.name) for r in (reading, second)]
    )
    return figure


def _draw_cycle(args: Namespace, reading: Reading, barcode: Barcode, ax: Axes) -> None:
    bar = bar_with_number(barcode, args.bar) if args.bar else _longest_bar(args, reading, barcode)
    (number,) = numbers_of(barcode, [bar])
    if barcode.kind == HARMONIC and not args.bar:
        _remark_if_short(reading.filtration, barcode, bar.dim)
    if bar.birth_simplex is None:
        place = next(k for k, other in enumerate(barcode) if other is bar)
        bar = with_cells(reading.filtration, barcode, [bar], inputs.limits_of(args), ALL_CORES)[place]
    teaching.plot_representative(
        reading.filtration, bar, ax, at=inputs.number(args, "at"), view=_view(args.view)
    )
    title, *remarks = ax.get_title().split("\n")
    ax.set_title("\n".join([f"{title} (--bar {number})", *remarks]), fontsize=10)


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
