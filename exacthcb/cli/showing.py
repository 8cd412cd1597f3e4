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


def explain(args: Namespace) -> int:
    inputs.check_outputs(args, args.output)
    if args.steps if args.claim else args.against:
        raise InputError("--against goes with --claim, and --steps without it")
    dims = None if args.dim is None else [args.dim]
    if args.claim:
        first = _filtration(inputs.read(args, dims)) if args.file or args.example else None
        second = _filtration(inputs.read_against(args, dims)) if args.against else None
        explanation = teaching.explain_claim(
            args.claim, first, second, args.dim, args.seed, limits=inputs.limits_of(args)
        )
    else:
        reading = inputs.read(args, dims)
        explanation = teaching.explain(
            _filtration(reading),
            args.dim,
            _steps(args.steps),
            os.path.basename(reading.name),
            limits=inputs.limits_of(args),
        )
    inputs.emit(
        explanation.render(args.format or _BY_EXTENSION.get(suffix(args.output), "text")), args.output
    )
    return 0


def _side_by_side(args: Namespace, filtration: Filtration) -> Figure:
    kinds = list(dict.fromkeys(args.kind or SIDE_BY_SIDE))
    if (
        not args.kind
        and max(map(filtration.count, filtration.degrees(args.dim)), default=0) > _FIRST_ATTEMPT_UP_TO
    ):
        kinds.remove("subordinate")
        inputs.remark("the first attempt is slow at this size, and left out; --kind adds it")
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


@stage("drawing")
def plot(args: Namespace) -> int:
    picture_format(args.output)
    inputs.check_outputs(args, args.output)
    of_cycle, view = any(flag is not None for flag in (args.bar, args.at, args.view)), _view(args.view)
    what = args.what or ("matching" if args.against else "representative" if of_cycle else "barcodes")
    if (what == "matching") != bool(args.against) or (of_cycle and what != "representative"):
        raise InputError(
            "--against goes with --what matching; --bar, --at and --view with --what representative"
        )
    if what != "barcodes" and len(args.kind or ()) > 1:
        raise InputError(f"--what {what} takes one --kind")
    figure = new_figure((6.5, 6) if what == "representative" else (5.5, 5.5))
    reading, kind, limits = (
        inputs.read(args, args.dim),
        (args.kind or ["harmonic"])[0],
        inputs.limits_of(args),
    )
    filtration = _filtration(reading)
    if what == "barcodes":
        figure = _side_by_side(args, filtration)
    elif what == "matching":
        second = inputs.read_against(args, args.dim)
        sides = [barcode_of_kind(f, kind, args.dim, limits=limits) for f in (filtration, _filtration(second))]
        matching = bottleneck_matching(sides[0], sides[1], limits=limits)
        figure = new_figure((5.2 * (len({pair.dim for pair in matching.pairs}) or 1), 5.2))
        teaching.plot_matching(
            matching, figure.subplots(), names=[os.path.basename(r.name) for r in (reading, second)]
        )
    else:
        barcode = barcode_of_kind(filtration, kind, args.dim, limits=limits)
        if what == "diagram":
            teaching.plot_diagram(barcode, figure.subplots())
        else:
            bar, at = _chosen_bar(args, barcode), inputs.number(args, "at")
            teaching.plot_representative(filtration, bar, figure.subplots(), at=at, view=view)
    save_figure(figure, args.output)
    return 0
