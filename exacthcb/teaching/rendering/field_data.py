"""What assets/field.js draws of real data: the complex and the marks of its longest bars, packed."""

from __future__ import annotations

import base64
import heapq
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.decimals import LONG, brief_span, rounded, show_value
from exacthcb.algebra.values import Endpoint, Value, to_fraction
from exacthcb.barcodes.bars import Bar, rounded_or_saved
from exacthcb.barcodes.following import cycle_to_draw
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
from exacthcb.teaching.scenes.marks import DIGITS, Marks, marks_of
from exacthcb.teaching.scenes.moments import ends_of, level_to_show, levels_of
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import name

MOST_BYTES = 9_000_000  # of the scene, which leaves a page of 10 MB room for its text
_STOPS = 120  # of the slider, besides the ends of the bars
_MOST_TERMS, _MOST_PATCHES = 20, 4000
_MOMENTS = 9  # times in the life of a bar whose class is followed
_TOO_LARGE = "the complex is too large for a page of 10 MB; the command `plot` draws it"


def spelt_times(values: Iterable[Value]) -> list[str]:
    return [show_value(value, longest=LONG) for value in values]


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
            "scale": marks.scale_label(),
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

    def ends(self, bar: Bar) -> list[dict[str, str]]:
        return [
            {
                "corners": self.points(self.geometry.outline_of(end.cell)),
                "words": end.words,
                "colour": end.colour,
                "symbol": end.symbol,
            }
            for end in ends_of(bar)
        ]

    def frame(self, chain: Chain, remark: str, level: int) -> dict[str, Any]:
        largest = heapq.nlargest(_MOST_TERMS, chain.terms.items(), key=lambda term: abs(term[1]))
        return {
            "stop": self.stops.index(level),
            "remark": remark,
            "terms": [{"name": name(cell), "exact": rounded(to_fraction(x), DIGITS)} for cell, x in largest],
            "marks": self.marks(marks_of(self.geometry, chain, level), level),
        }

    def own_cycle(self, filtration: Filtration, bar: Bar) -> list[dict[str, Any]]:
        cycle, remark = rounded_or_saved(bar, DIGITS), ""
        if cycle.error:
            remark = (
                f"The cycle is rounded to {plural(len(cycle.chain), 'term')}, each within "
                f"{cycle.spelt_error()}. These are the largest, to 7 digits."
            )
        return [self.frame(cycle.chain, remark, level_to_show(filtration, bar))]

    def cycles_of_class(self, filtration: Filtration, bar: Bar) -> list[dict[str, Any]]:
        """All are seen in the widest of their views, so that only the cycle moves."""
        frames = []
        for level in _moments(filtration, bar):
            chain = cycle_to_draw(filtration, bar, filtration.value_at(level), DIGITS)
            frames.append(self.frame(chain, "These are the largest coefficients, rounded.", level))
        widest = max((frame["marks"] for frame in frames), key=lambda marks: marks["frame"] or math.inf)
        for frame in frames:
            frame["marks"] |= {key: widest[key] for key in ("camera", "middle", "frame")}
        return frames


def bar_entry(
    label: str, bar: Bar, stop_of: Callable[[Endpoint], int], product: str | None
) -> dict[str, Any]:
    """What explorer.js needs of any bar. Without a `product`, its class is followed."""
    if product is None:
        alive = "is alive, with this harmonic cycle"
        dead = "has died. This was its last cycle"
    else:
        alive, dead = "is harmonic now", f"has died: {product}"
    return {
        "label": label,
        "span": brief_span(bar.span),
        "birth": stop_of(bar.birth),
        "death": None if isinstance(bar.death, float) else stop_of(bar.death),
        "words": {"unborn": "is not born yet", "alive": alive, "dead": dead},
    }


def _moments(filtration: Filtration, bar: Bar) -> list[int]:
    """The levels at which the harmonic cycle of a bar's class is drawn."""
    alive = levels_of(filtration, bar)
    return sorted({round(level) for level in np.linspace(alive.start, alive.stop - 1, _MOMENTS)})


def _stops(filtration: Filtration, part: Filtration, needed: Iterable[int]) -> list[int]:
    """The levels of the slider. In a network they end with the bars, or where its edges become too many."""
    last = filtration.level(None)
    if filtration.max_degree is not None:
        last = max(part.layer(1).levels[:MOST_EDGES], default=0)
    return sorted({*needed, *np.linspace(0, last, _STOPS).astype(int).tolist()})


def _entries(
    filtration: Filtration, packer: _Packer, bars: Mapping[Rich, Bar], follows: bool, room: int
) -> dict[Rich, dict[str, Any]]:
    """The longest bars first. Once so many bytes are used up, the others get no cycle."""
    entries: dict[Rich, dict[str, Any]] = {}
    for z in track(
        sorted(bars, key=lambda z: lifetime_key(bars[z].span), reverse=True), "drawing the cycles"
    ):
        bar, label = bars[z], web.short_name(as_text(formula(z)))
        product = None if follows else f"⟨{label}, ∂{name(bar.death_simplex or ())}⟩ ≠ 0"
        entry = bar_entry(label, bar, lambda end: packer.stops.index(filtration.level(end)), product)
        frames = []
        if room > 0:
            frames = packer.cycles_of_class(filtration, bar) if follows else packer.own_cycle(filtration, bar)
            room -= len(json.dumps(frames))
        if room < 0 and not entries:
            raise LimitError(_TOO_LARGE)
        entries[z] = entry | {"ends": packer.ends(bar), "frames": frames if room > 0 else []}
    return entries


def field_scene(
    filtration: Filtration, bars: Mapping[Rich, Bar], steps: Sequence[int], follows: bool
) -> dict[str, Any]:
    """`steps` are the levels that the text is about. If it `follows` the classes, a bar has many cycles."""
    degree = max([1, *(bar.dim for bar in bars.values())])
    part = filtration.thinned(degree) if filtration.max_degree else filtration
    ends = [end for bar in bars.values() for end in bar.span if not isinstance(end, float)]
    needed = [*steps, *map(filtration.level, ends)]
    for bar in bars.values():
        needed += _moments(filtration, bar) if follows else [level_to_show(filtration, bar)]
    packer = _Packer(Geometry(part), _stops(filtration, part, needed))
    field = packer.complex()
    room = MOST_BYTES - len(json.dumps(field))
    if room < 0:
        raise LimitError(_TOO_LARGE)
    entries = _entries(filtration, packer, bars, follows, room)
    values = list(map(filtration.value_at, packer.stops))
    times = list(map(drawn, values))
    axis = list(map(drawn, ends)) or times
    return {
        "times": times,
        "levels": packer.stops,
        "range": [min(axis), max(axis)],
        "first": list(bars).index(next(iter(entries))) if bars else 0,
        "spelt": spelt_times(values),
        "ticks": round_ticks(min(axis), max(axis), 20),
        "sides": [{"bars": [entries[z] for z in bars]}],
        "field": field,
        "has_gaps": follows,
    }
