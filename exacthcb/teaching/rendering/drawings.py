"""Figures as a few kinds of marks, in centimetres with y upwards. TikZ and SVG are written from these."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from exacthcb.algebra.values import Endpoint, to_float
from exacthcb.teaching.content.document import BarsFigure, ComplexFigure, Figure, TracksFigure
from exacthcb.teaching.content.rich import Rich, say
from exacthcb.teaching.pictures.layout import corners_of, drawn, layout, round_ticks
from exacthcb.teaching.pictures.terms import drawn_terms
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell, dimension_of

Point = tuple[float, float]
_PANEL, _LABELLED_PANEL, _WIDTH = 3.6, 6.5, 10.0


class Mark(NamedTuple):
    """`style` names a TikZ style and a CSS class. A place is a point, or the name of a vertex's point."""

    style: str
    places: tuple[Point | str, ...]
    text: str = ""
    size: float = 0  # a width, for a term of a cycle


class Drawing(NamedTuple):
    points: dict[str, Point]
    marks: list[Mark]


def _panel(filtration: Filtration, title: str, at: Endpoint, chain: Chain, with_values: bool) -> Drawing:
    places = layout(filtration)
    xs, ys = zip(*places.values(), strict=True)
    scale = (_LABELLED_PANEL if with_values else _PANEL) / (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
    middle = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    name = {vertex: f"v{i}" for i, vertex in enumerate(places, 1)}
    points = {name[v]: ((x - middle[0]) * scale, (y - middle[1]) * scale) for v, (x, y) in places.items()}

    def outline(cell: AnyCell) -> tuple[str, ...]:
        return tuple(name[vertex] for vertex in corners_of(cell))

    marks = [Mark("face", outline(s)) for s in filtration.simplices(2, at) if len(outline(s)) > 2]
    for edge in filtration.simplices(1):
        if len(outline(edge)) == 2:
            marks.append(Mark("link" if filtration.value(edge) <= at else "later", outline(edge)))
    for term in drawn_terms(chain):
        dim = dimension_of(term.cell)
        if dim < 3 and len(term.corners) > dim:
            style = ("spot {}", "flow", "patch plus")[dim].format("plus" if term.coefficient > 0 else "minus")
            marks.append(Mark(style, tuple(name[vertex] for vertex in term.corners), size=term.size))
    for vertex, point in name.items():
        x, y = points[point]
        away = 0.27 / (math.hypot(x, y) or math.inf)
        label = say("$%s$", vertex) if isinstance(vertex, int) else str(vertex).removeprefix("cube")[:12]
        marks += [
            Mark("dot", (point,)),
            Mark("tag", ((x + x * away, y + y * away + 0.27 * (not away)),), label),
        ]
    for edge in filtration.simplices(1) if with_values else ():
        ends = [points[corner] for corner in outline(edge)]
        if len(ends) == 2:
            x, y = (0.56 * a + 0.44 * b for a, b in zip(*ends, strict=True))  # two edges may share a midpoint
            marks.append(Mark("value", ((x, y),), say("$%s$", filtration.value(edge))))
    return Drawing(points, [*marks, Mark("note", ((0, (min(ys) - middle[1]) * scale - 0.75),), title)])


def _axis(ends: Iterable[Endpoint], y: float) -> tuple[Callable[[Endpoint], float], list[Mark]]:
    """Where a value lies along the axis, and the axis with its ticks."""
    listed = list(ends)
    finite = [drawn(end) for end in listed if not isinstance(end, float)]
    low, high = min(finite), max(finite)
    if high == low:
        high += max(1, abs(low) / 1e9)

    def place(end: Endpoint) -> float:
        return _WIDTH + 0.7 if end == math.inf else _WIDTH * (to_float(end) - low) / (high - low)

    ticks = [
        (place(tick), Rich(f"${tick:.10g}$") if "e" not in f"{tick:.10g}" else f"{tick:.10g}")
        for tick in round_ticks(low, high, 12)
    ]
    if len(finite) < len(listed):
        ticks.append((place(math.inf), Rich("$∞$")))
    marks = [Mark("axis", ((0, y), (max(_WIDTH, ticks[-1][0] if ticks else 0), y)))]
    for x, label in ticks:
        marks += [Mark("rule", ((x, y - 0.08), (x, 0.25))), Mark("note", ((x, y - 0.33),), label)]
    return place, marks


def _bars(figure: BarsFigure) -> Drawing:
    rows, y = [], 0.0
    for title, bars in figure.groups:
        rows += [(title if not i else "", name, life, y - 0.4 * i) for i, (name, life) in enumerate(bars)]
        y -= 0.4 * len(bars) + 0.3
    place, marks = _axis((end for _, _, life, _ in rows for end in life), y + 0.3)
    for title, name, life, height in rows:
        marks.append(
            Mark(
                "interval",
                ((place(life.birth), height), (max(place(life.death), place(life.birth) + 0.03), height)),
            )
        )
        marks += [Mark("note", ((x, height),), label) for x, label in ((-0.45, name), (-1.2, title)) if label]
    return Drawing({}, marks)


def _tracks(figure: TracksFigure) -> Drawing:
    """Time runs to the right, and λ downwards."""
    tracks = sorted(
        figure.tracks, key=lambda track: -max(min(to_float(life.length), 1e300) for _, life in track)
    )[:12]
    place, marks = _axis((end for track in tracks for _, life in track for end in life), -3.3)
    for i, track in enumerate(tracks):
        births, deaths = ([(place(life[k]), -3 * float(weight)) for weight, life in track] for k in (0, 1))
        marks.append(Mark(f"band {'abcd'[i % 4]}", (*births, *reversed(deaths))))
    labels = {0: "$λ = 0$", 0.5: r"$λ = \frac{1}{2}$", 1: "$λ = 1$"}
    return Drawing(
        {}, marks + [Mark("note", ((-0.8, -3 * weight),), Rich(label)) for weight, label in labels.items()]
    )


def drawings(figure: Figure) -> Iterator[Drawing]:
    if isinstance(figure, ComplexFigure):
        yield from (_panel(figure.filtration, *panel, figure.with_values) for panel in figure.panels)
    else:
        yield _bars(figure) if isinstance(figure, BarsFigure) else _tracks(figure)
