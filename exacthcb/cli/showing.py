"""The commands `explain` and `plot`."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from exacthcb import teaching
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.distance.bottleneck import bottleneck_matching
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.cli import inputs
from exacthcb.errors import InputError
from exacthcb.formats.options import Reading
from exacthcb.formats.writers.files import suffix
from exacthcb.markup import plural
from exacthcb.progress import stage
from exacthcb.teaching.pictures.barcodes import SIDE_BY_SIDE
from exacthcb.teaching.pictures.figures import new_figure, picture_format, save_figure
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.spans import lifetime_key

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BY_EXTENSION = {"md": "markdown", "tex": "latex", "html": "html", "htm": "html"}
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
    title, limits = os.path.basename(reading.name), inputs.limits_of(args)
    return teaching.explain(_filtration(reading), args.dim, _steps(args.steps), title, limits=limits)


def explain(args: Namespace) -> int:
    inputs.check_outputs(args, args.output)
    dims = None if args.dim is None else [args.dim]
    explanation = _proof(args, dims) if args.claim else _computation(args, dims)
    style = args.format or _BY_EXTENSION.get(suffix(args.output), "text")
    inputs.emit(explanation.render(style), args.output)
    return 0


def _side_by_side(args: Namespace, reading: Reading) -> Figure:
    filtration = reading.filtration
    kinds = list(dict.fromkeys(args.kind or SIDE_BY_SIDE))
    if (
        not args.kind
        and max(map(filtration.count, filtration.degrees(args.dim)), default=0) > _FIRST_ATTEMPT_UP_TO
    ):
        kinds.remove("subordinate")
        inputs.remark(
            "the unstable barcode of Section 4 is slow at this size, and left out; --kind "
            "first-attempt adds it"
        )
    figure = new_figure((max(6, 4.4 * len(kinds)), 3.4) if len(filtration) < 200 else (5.5 * len(kinds), 7))
    axes = figure.subplots(1, len(kinds), squeeze=False)[0]
    teaching.plot_barcodes(filtration, args.dim, kinds, axes, limits=inputs.limits_of(args))
    return figure


def _chosen_bar(args: Namespace, barcode: Barcode) -> Bar:
    """By its number, or else the longest of the highest degree. Basu and Cox's are numbered from that one."""
    if (time := inputs.number(args, "at")) is not None:
        alive = tuple(bar for bar in barcode if bar.birth <= time < bar.death)
        barcode = replace(barcode, bars=alive)
    if not 1 <= (args.bar or 1) <= len(barcode):
        there = f"{plural(len(barcode), 'bar')}{'' if time is None else f' alive at {args.at}'}"
        raise InputError(f"there is no such bar: the barcode has {there}")
    if args.bar and barcode.kind != "basu-cox":
        return barcode[int(args.bar) - 1]
    ranked = sorted(
        barcode.longest(args.bar or 1), key=lambda bar: (bar.dim, lifetime_key(bar.span)), reverse=True
    )
    return ranked[int(args.bar or 1) - 1]


def _view(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"(-?\d{1,3}(?:\.\d+)?)[, ]+(-?\d{1,3}(?:\.\d+)?)", text)):
        raise InputError(f"--view takes an azimuth and an elevation in degrees, such as 30,60, not {text!r}")
    return float(match[1]), float(match[2])


def _barcode(args: Namespace, filtration: Filtration) -> Barcode:
    kind = args.kind[0] if args.kind else "harmonic"
    return barcode_of_kind(filtration, kind, args.dim, limits=inputs.limits_of(args))


def _diagram(args: Namespace, reading: Reading) -> Figure:
    figure = new_figure((5.5, 5.5))
    teaching.plot_diagram(_barcode(args, reading.filtration), figure.subplots())
    return figure


def _lengths(args: Namespace, reading: Reading) -> Figure:
    kinds, limits = dict.fromkeys(args.kind or ("ordinary", "harmonic")), inputs.limits_of(args)
    barcodes = [
        barcode_of_kind(reading.filtration, kind, args.dim, limits=limits, simplices=False) for kind in kinds
    ]
    figure = new_figure((7, 4.2))
    teaching.plot_lengths(barcodes, figure.subplots())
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


def _representative(args: Namespace, reading: Reading) -> Figure:
    view, at, figure = _view(args.view), inputs.number(args, "at"), new_figure((6.5, 6))
    bar = _chosen_bar(args, _barcode(args, reading.filtration))
    teaching.plot_representative(reading.filtration, bar, figure.subplots(), at=at, view=view)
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
    if what not in ("barcodes", "lengths") and len(args.kind or ()) > 1:
        raise InputError(f"--what {what} takes one --kind")
    return what


@stage("drawing")
def plot(args: Namespace) -> int:
    picture_format(args.output)
    inputs.check_outputs(args, args.output)
    draw = _PICTURES[_what(args)]
    new_figure((1, 1))  # so that a missing Matplotlib is reported before a long computation
    reading = inputs.read(args, args.dim)
    inputs.warn(reading)
    save_figure(draw(args, reading), args.output)
    return 0
