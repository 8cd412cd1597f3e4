"""The commands `explain` and `plot`."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace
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
from exacthcb.teaching.pictures.barcodes import SIDE_BY_SIDE
from exacthcb.teaching.pictures.figures import new_figure, picture_format, save_figure
from exacthcb.topology.filtration import Filtration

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
        explanation = teaching.explain_claim(args.claim, first, second, args.dim, args.seed)
    else:
        reading = inputs.read(args, dims)
        explanation = teaching.explain(
            _filtration(reading), args.dim, _steps(args.steps), os.path.basename(reading.name)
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
        print(
            "exacthcb: note: the first attempt is slow at this size, and left out; --kind adds it",
            file=sys.stderr,
        )
    figure = new_figure((max(6, 4 * len(kinds)), 3.4) if len(filtration) < 200 else (5.5 * len(kinds), 7))
    teaching.plot_barcodes(filtration, args.dim, kinds, figure.subplots(1, len(kinds), squeeze=False)[0])
    return figure


def _chosen_bar(args: Namespace, barcode: Barcode) -> Bar:
    if not 1 <= (args.bar or 1) <= len(barcode):
        raise InputError(f"there is no such bar: the barcode has {plural(len(barcode), 'bar')}")
    return barcode[args.bar - 1] if args.bar else barcode.longest(1)[-1]


def plot(args: Namespace) -> int:
    picture_format(args.output)
    inputs.check_outputs(args, args.output)
    what = args.what or ("matching" if args.against else "representative" if args.bar else "barcodes")
    if (what == "matching") != bool(args.against) or (args.bar and what != "representative"):
        raise InputError("--against goes with --what matching, and --bar with --what representative")
    if what != "barcodes" and len(args.kind or ()) > 1:
        raise InputError(f"--what {what} takes one --kind")
    figure = new_figure((6.5, 5) if what == "representative" else (5.5, 5.5))
    filtration, kind = _filtration(inputs.read(args, args.dim)), (args.kind or ["canonical"])[0]
    if what == "barcodes":
        figure = _side_by_side(args, filtration)
    else:
        barcode = barcode_of_kind(filtration, kind, args.dim, limits=inputs.limits_of(args))
        if what == "diagram":
            teaching.plot_diagram(barcode, figure.subplots())
        elif what == "representative":
            teaching.plot_representative(filtration, _chosen_bar(args, barcode), figure.subplots())
        else:
            other = barcode_of_kind(_filtration(inputs.read_against(args, args.dim)), kind, args.dim)
            teaching.plot_matching(bottleneck_matching(barcode, other), figure.subplots())
    save_figure(figure, args.output)
    return 0
