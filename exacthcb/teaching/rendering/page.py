"""An explanation as one HTML file that works offline: the complex under a slider, and the text beside it."""

from __future__ import annotations

import html
import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from importlib.resources import files
from itertools import groupby, pairwise
from typing import Any

from exacthcb.algebra.decimals import brief_span, show_value
from exacthcb.algebra.values import Endpoint, exact, spell
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.subordinate import pieces_of
from exacthcb.errors import InputError
from exacthcb.hodge.spans import Span
from exacthcb.messages import for_command
from exacthcb.teaching.content.document import Block, Heading, Track
from exacthcb.teaching.content.rich import formula
from exacthcb.teaching.content.walkthrough import FOLLOWED, MOST_BARS, listed
from exacthcb.teaching.pictures.layout import (
    MOST_LABELLED,
    corners_of,
    drawn,
    layout,
    round_ticks,
    vertex_label,
)
from exacthcb.teaching.pictures.terms import drawn_terms
from exacthcb.teaching.rendering import web
from exacthcb.teaching.rendering.field_data import bar_entry, field_scene, spelt_times
from exacthcb.teaching.rendering.formulas import as_text
from exacthcb.teaching.scenes.moments import ends_of
from exacthcb.topology.chain import Chain, boundary
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Vertex, name

_shown = partial(show_value, short=6, longest=39, digits=4, spelling=spell)  # a coefficient


def _frame(stop: int, cycle: Chain, number: dict[Vertex, int]) -> dict[str, Any]:
    terms = [
        {
            "vertices": [number[vertex] for vertex in term.corners],
            "name": name(term.cell),
            "exact": _shown(term.coefficient),
            "label": term.label,
            "size": term.size,
            "is_negative": term.coefficient < 0,
        }
        for term in drawn_terms(cycle)
    ]
    return {"stop": stop, "terms": terms}


def _bar(
    f: Filtration, bar: Bar, label: str, number: dict[Vertex, int], place: dict[Endpoint, int], follows: bool
) -> dict[str, Any]:
    """If it `follows` the bar's class, there is a frame for each of its harmonic cycles."""
    cycles, product = {bar.birth: bar.representative}, None
    if follows:
        cycles = {piece.birth: piece.representative for piece in pieces_of(f, bar)}
    elif bar.death_simplex:
        value = f.inner(bar.representative, boundary(bar.death_simplex))
        product = f"⟨{label}, ∂{name(bar.death_simplex)}⟩ = {_shown(value)}"
    else:
        product = ""
    ends = [
        {"vertices": [number[v] for v in corners_of(end.cell)], "words": end.words, "colour": end.colour}
        for end in ends_of(bar)
    ]
    frames = [_frame(place[time], cycle, number) for time, cycle in cycles.items()]
    return bar_entry(label, bar, place.__getitem__, product) | {"ends": ends, "frames": frames}


def _position(track: Track, weight: Fraction) -> Span | None:
    for (start, before), (stop, after) in pairwise(track):
        if start <= weight <= stop:
            share = (weight - start) / (stop - start)
            ends = (
                a if isinstance(a, float) else a + (exact(b) - a) * share
                for a, b in zip(before, after, strict=True)
            )
            return Span(*ends) or None
    return None


def _path(tracks: Sequence[Track]) -> dict[str, Any]:
    """The stops of the slider for λ, and for each track its exact bar at each."""
    longest = sorted(tracks, key=lambda track: max(life.length for _, life in track), reverse=True)[
        :MOST_BARS
    ]
    cuts = {weight for track in tracks for weight, _ in track}
    last = max(cuts, default=Fraction(1))
    weights = sorted({*(last * Fraction(k, 20) for k in range(21)), *(cuts if len(cuts) < 40 else ())})

    def stop(life: Span | None) -> Any:
        return life and [
            drawn(life.birth),
            None if isinstance(life.death, float) else drawn(life.death),
            brief_span(life),
        ]

    stops = [[stop(_position(track, weight)) for weight in weights] for track in tracks if track in longest]
    return {"weights": list(map(float, weights)), "spelt": list(map(_shown, weights)), "tracks": stops}


def _scene(sides: Sequence[tuple[Filtration, Barcode]], tracks: Sequence[Track]) -> dict[str, Any]:
    places = layout(sides[0][0])
    number = {vertex: i for i, vertex in enumerate(places)}
    values = sorted({value for filtration, _ in sides for value in filtration.values})
    place: dict[Endpoint, int] = {value: i for i, value in enumerate(values)}
    times = list(map(drawn, values))
    return {
        "times": times,
        "levels": list(range(len(times))),
        "range": [times[0], times[-1]],
        "first": 0,
        "spelt": spelt_times(values),
        "ticks": round_ticks(times[0], times[-1], 20),
        "labelled": len(places) <= MOST_LABELLED,
        "vertices": [{"label": vertex_label(vertex), "x": x, "y": y} for vertex, (x, y) in places.items()],
        "sides": [
            {
                "simplices": [
                    [place[f.value(s)], [number[v] for v in corners_of(s)]]
                    for dim in (2, 1, 0)
                    for s in f.simplices(dim)
                    if corners_of(s)
                ],
                "bars": [
                    _bar(f, bar, web.short_name(as_text(formula(z))), number, place, bars.kind in FOLLOWED)
                    for z, bar in listed(bars, letter).items()
                ],
            }
            for letter, (f, bars) in zip("zy", sides, strict=False)
        ],
        "path": _path(tracks) if tracks else None,
    }


def _asset(file: str) -> str:
    return (files(__package__) / "assets" / file).read_text(encoding="utf-8")


def _stage(
    filtration: Filtration,
    barcode: Barcode,
    other: Filtration | None,
    tracks: Sequence[Track],
    steps: Sequence[int],
) -> tuple[str, str]:
    """The drawing with its controls, and the script that moves it; or a reason why there is none."""
    if not filtration:
        return "<p>The complex is empty.</p>", ""
    sides = [(filtration, barcode)]
    if other is not None:
        sides.append((other, barcode_of_kind(other, barcode.kind, barcode.dims)))
    try:
        if other is None and filtration.count(0) > MOST_LABELLED:
            painter, scene = (
                "field.js",
                field_scene(filtration, listed(barcode), steps, barcode.kind in FOLLOWED),
            )
        else:
            painter, scene = "complex.js", _scene(sides, tracks)
    except InputError as error:
        return f"<p>There is no drawing: {html.escape(for_command(error.message))}.</p>", ""
    count = len(scene["sides"][0]["bars"])
    cut = f"The {count} longest of {len(barcode):,} bars. " if len(barcode) > count else ""
    scripts = with_scripts(scene, _asset(painter), _asset("explorer.js"))
    return _asset("stage.html").replace("{cut}", cut), scripts


def _sections(blocks: Iterable[Block]) -> Iterable[tuple[int | None, list[Block]]]:
    """Runs of blocks, each with the level of the step that it belongs to, if any."""
    level = None

    def current(block: Block) -> int | None:
        nonlocal level
        level = block.level if isinstance(block, Heading) else level
        return level

    return ((key, list(run)) for key, run in groupby(blocks, current))


def page(
    title: str,
    blocks: Sequence[Block],
    filtration: Filtration,
    barcode: Barcode,
    other: Filtration | None,
    tracks: Sequence[Track],
) -> str:
    """The steps of a computation stand beside the drawing, one at a time. A proof stands there whole."""
    sections = list(_sections(blocks))
    levels = [level for level, _ in sections if level is not None]
    stage, scripts = _stage(filtration, barcode, other, tracks, levels)
    steps = [
        f'<section data-level="{level}">{web.blocks(run)}</section>'
        for level, run in sections
        if level is not None
    ]
    rest = web.blocks([block for level, run in sections if level is None for block in run])
    beside, below = (
        ('<p id="early" hidden>No step has begun yet.</p>' + "".join(steps), rest) if steps else (rest, "")
    )
    content = f'<div id="explorer"><div id="stage">{stage}</div><aside id="text">{beside}</aside></div>'
    if not scripts:
        return whole_page(title, f"{stage}<main>{web.blocks(blocks)}</main>")
    return whole_page(title, f"{content}<main>{below}</main>\n{scripts}")


def whole_page(title: str, body: str, style: str | None = None) -> str:
    """It may load nothing, so it works offline."""
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>{html.escape(title)}</title>
<style>{style or _asset("page.css")}</style></head>
<body><h1>{html.escape(title)}</h1>
{body}
</body></html>
"""


def with_scripts(data: object, *sources: str) -> str:
    """The data, as the element `scene`, and then one script."""
    text = json.dumps(data).replace("<", "\\u003c")
    return (
        f'<script id="scene" type="application/json">{text}</script>\n'
        f'<script>"use strict";\n{"".join(sources)}</script>'
    )
