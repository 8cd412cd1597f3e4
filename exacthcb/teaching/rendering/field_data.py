"""What assets/field.js draws of real data: the complex and the marks of its longest bars, packed."""

from __future__ import annotations

import base64
import heapq
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.decimals import brief_span, brief_value, rounded, show_value
from exacthcb.algebra.values import Value, to_fraction
from exacthcb.barcodes.bars import Bar, rounded_or_saved
from exacthcb.errors import LimitError
from exacthcb.hodge.spans import lifetime_key
from exacthcb.markup import plural
from exacthcb.progress import track
from exacthcb.teaching.content.rich import Rich, formula
from exacthcb.teaching.pictures.layout import drawn, round_ticks
from exacthcb.teaching.rendering import web
from exacthcb.teaching.rendering.formulas import as_text
from exacthcb.teaching.scenes import palette
from exacthcb.teaching.scenes.camera import camera_for, close_box
from exacthcb.teaching.scenes.geometry import MOST_EDGES, Geometry
from exacthcb.teaching.scenes.marks import DIGITS, Marks, level_to_show, marks_of
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import name

MOST_BYTES = 9_000_000  # of the scene, which leaves a page of 10 MB room for its text
_STOPS = 120  # of the slider, besides the ends of the bars
_MOST_TERMS, _MOST_PATCHES = 20, 4000


def spelt_time(value: Value) -> str:
    text = show_value(value)
    return text if len(text) < 30 else brief_value(value)


def _packed(array: Any, kind: str) -> str:
    return base64.b64encode(np.asarray(array).astype(kind).tobytes()).decode()


def _strengths(array: Any) -> str:
    return _packed(np.rint(255 * np.sqrt(array)), "u1")


class _Packer:
    """Points are moved and scaled into the unit cube. A *stop* is a place of the slider, and has a level."""

    def __init__(self, geometry: Geometry, stops: Sequence[int]) -> None:
        self.geometry, self.stops = geometry, stops
        self.origin = (geometry.points.min(axis=0) + geometry.points.max(axis=0)) / 2

    def points(self, points: Any) -> str:
        return _packed((points - self.origin) / self.geometry.size, "<f4")

    def cells(self, dim: int, chosen: Any) -> dict[str, str]:
        """Their corners, and the first stop at which each is there."""
        if not len(chosen):
            return {"corners": "", "stops": ""}
        stops = np.searchsorted(self.stops, self.geometry.levels(dim)[chosen])
        return {"corners": _packed(self.geometry.corners(dim)[chosen], "<u4"), "stops": _packed(stops, "<u2")}

    def complex(self) -> dict[str, Any]:
        geometry = self.geometry
        is_network, is_plane = geometry.kind == "network", geometry.kind == "plane"
        normals = np.zeros((0, 3)) if is_network or is_plane else geometry.normals
        normals = normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(min=1e-300)
        return {
            "kind": geometry.kind,
            "is_flat": geometry.is_flat,
            "points": self.points(geometry.points),
            "vertices": self.cells(0, np.arange(geometry.filtration.count(0) * is_network)),
            "edges": self.cells(1, np.arange(min(MOST_EDGES, geometry.filtration.count(1)) * is_network)),
            "skin": self.cells(2, geometry.skin),
            "greys": _packed(np.rint(255 * palette.greys(geometry)) if is_plane else [], "u1"),
            "normals": _packed(np.rint(127 * normals), "i1"),
            "ramp": (255 * palette.RAMP).tolist(),
            "absent": (255 * palette.ABSENT).tolist(),
            "light": palette.LIGHT.tolist(),
            "flow": palette.FLOW,
            "arrow": palette.ARROW,
            "bare": self.marks(marks_of(geometry, Chain(), 0), 0),
        }

    def marks(self, marks: Marks, level: int) -> dict[str, Any]:
        geometry = self.geometry
        camera = camera_for(geometry, marks, level, None)
        middle, frame = self.origin, 0.0
        if (box := close_box(geometry, marks, camera)) is not None:
            middle = np.array([*box.mean(axis=0), marks.focus.mean(axis=0) @ camera[2]]) @ camera
            frame = float(np.ptp(box, axis=0).max())
        return {
            "legend": marks.legend,
            "camera": camera.tolist(),
            "middle": ((middle - self.origin) / geometry.size).tolist(),
            "frame": frame / geometry.size,
            "shades": "" if marks.shades is None else _strengths(marks.shades),
            "lines": self.points(np.concatenate([np.zeros((0, 3)), *marks.lines])),
            "line_ends": _packed(np.cumsum([len(line) for line in marks.lines]), "<u4"),
            "line_strengths": _strengths(marks.line_strengths),
            "arrows": _packed((marks.arrows - [self.origin, [0, 0, 0]]) / geometry.size, "<f4"),
            "has_shafts": marks.has_shafts,
            "patches": self.points(marks.patches[-_MOST_PATCHES:]),
            "patch_strengths": _strengths(marks.patch_strengths[-_MOST_PATCHES:]),
            "dots": self.points(marks.dots),
            "dot_strengths": _strengths(marks.dot_strengths),
        }

    def bar(self, filtration: Filtration, label: str, bar: Bar) -> dict[str, Any]:
        cycle, level = rounded_or_saved(bar, DIGITS), level_to_show(filtration, bar)
        largest = heapq.nlargest(_MOST_TERMS, cycle.chain.terms.items(), key=lambda term: abs(term[1]))
        remark = (
            f"The cycle is rounded to {plural(len(cycle.chain), 'term')}, each within {cycle.spelt_error()}."
        )
        coface = bar.death_simplex
        return {
            "label": label,
            "span": brief_span(bar.span),
            "birth": self.stops.index(filtration.level(bar.birth)),
            "shown": self.stops.index(level),
            "death": self.stops.index(filtration.level(bar.death)) if coface else None,
            "product": coface and f"⟨{label}, ∂{name(coface)}⟩ ≠ 0",
            "remark": f"{remark} These are the largest, to 7 digits." if cycle.error else "",
            "terms": [{"name": name(cell), "exact": rounded(to_fraction(x), DIGITS)} for cell, x in largest],
            "marks": self.marks(marks_of(self.geometry, cycle.chain, level), level),
        }


def _stops(filtration: Filtration, part: Filtration, bars: Sequence[Bar], steps: Sequence[int]) -> list[int]:
    """The levels of the slider. In a network they end with the bars, or where its edges become too many."""
    stops = {*steps, *(level_to_show(filtration, bar) for bar in bars)}
    stops |= {filtration.level(end) for bar in bars for end in bar.span if not isinstance(end, float)}
    last = filtration.level(None)
    if filtration.max_degree is not None:
        last = max(part.layer(1).levels[:MOST_EDGES], default=0)
    return sorted(stops | set(np.linspace(0, last, _STOPS).astype(int).tolist()))


def field_scene(filtration: Filtration, bars: Mapping[Rich, Bar], steps: Sequence[int]) -> dict[str, Any]:
    """With as many of these bars as fit, the longest first. `steps` are the levels that the text is about."""
    degree = max([1, *(bar.dim for bar in bars.values())])
    part = filtration.thinned(degree) if filtration.max_degree else filtration
    stops = _stops(filtration, part, list(bars.values()), steps)
    packer = _Packer(Geometry(part), stops)
    field, entries = packer.complex(), {}
    room = MOST_BYTES - len(json.dumps(field))
    for z in track(
        sorted(bars, key=lambda z: lifetime_key(bars[z].span), reverse=True), "drawing the cycles"
    ):
        entry = packer.bar(filtration, web.short_name(as_text(formula(z))), bars[z])
        if (room := room - len(json.dumps(entry))) < 0:
            break
        entries[z] = entry
    if room < 0 and not entries:
        raise LimitError("the complex is too large for a page of 10 MB; the command `plot` draws it")
    values = list(map(filtration.value_at, stops))
    times, kept = list(map(drawn, values)), [z for z in bars if z in entries]
    ends = [drawn(end) for z in kept for end in bars[z].span if not isinstance(end, float)] or times
    return {
        "times": times,
        "levels": stops,
        "range": [min(ends), max(ends)],
        "first": kept.index(next(iter(entries))) if kept else 0,
        "spelt": list(map(spelt_time, values)),
        "ticks": round_ticks(min(ends), max(ends), 20),
        "sides": [{"bars": [entries[z] for z in kept]}],
        "field": field,
    }
