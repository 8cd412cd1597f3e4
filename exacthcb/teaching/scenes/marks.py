"""A cycle as shades, lines and arrows. A coefficient's sign is only ever a direction, and never a colour."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from exacthcb.errors import InputError
from exacthcb.teaching.scenes.geometry import Geometry
from exacthcb.teaching.scenes.streams import lines_of_flow
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, positions
from exacthcb.topology.simplex import name

DIGITS = 7  # of a cycle that is drawn
_STRONG, _FAINT = (
    0.05,
    0.004,
)  # shares of the largest size: the view frames the first, and omits below the second
_MOST_MARKS = 4000  # edges, cells or dots
_LEAST_FRAME = 20  # edges


@dataclass
class Marks:
    """A strength is from 0 to 1. Points have three coordinates."""

    legend: str
    focus: Any  # the points where the cycle is strong
    frame: float  # the width of a view that holds them
    shades: Any = None  # a strength for each cell of the skin
    lines: Sequence[Any] = ()
    line_strengths: Any = field(default_factory=lambda: np.zeros(0))
    arrows: Any = field(default_factory=lambda: np.zeros((0, 2, 3)))  # the middle of each, and its vector
    has_shafts: bool = False
    patches: Any = field(default_factory=lambda: np.zeros((0, 3, 3)))  # outlines of 2-cells
    patch_strengths: Any = field(default_factory=lambda: np.zeros(0))
    dots: Any = field(default_factory=lambda: np.zeros((0, 3)))
    dot_strengths: Any = field(default_factory=lambda: np.zeros(0))

    def scale_label(self) -> str:
        """What the colours measure; nothing if there are none."""
        if self.shades is None and not len(self.patches) and not len(self.dots):
            return ""
        return f"{'speed' if self.has_shafts else 'size'}, over the largest"


def shares_of(filtration: Filtration, chain: Chain) -> Any:
    """The coefficients over the largest, in the filtration's order."""
    dim = chain.dim or 0
    place, shares = positions(filtration, dim), np.zeros(filtration.count(dim))
    largest = max(map(abs, chain.terms.values()), default=1)
    for cell, x in chain.terms.items():
        if cell not in place:
            raise InputError(f"simplex {name(cell)} of the chain is not in the filtration")
        shares[place[cell]] = float(x / largest)
    return shares


def _strongest_first(points: Any, strengths: Any) -> Any:
    """Those that are not too faint to see. Ties go by place."""
    order = np.lexsort((*points.round(9).T, -strengths.round(5)))
    return order[strengths[order] >= _FAINT]


def _spread(points: Any, order: Any, apart: float) -> Any:
    """In this order, each point that is not near one that was taken before."""
    tree, is_near, taken = KDTree(points[order]), np.zeros(len(order), bool), []
    for i in range(len(order)):
        if not is_near[i]:
            taken.append(order[i])
            is_near[tree.query_ball_point(points[order[i]], apart)] = True
    return np.array(taken, np.intp)


def _arrows(middles: Any, vectors: Any, lengths: Any) -> Any:
    sizes = np.linalg.norm(vectors, axis=1)
    scaled = vectors * (lengths / np.where(sizes, sizes, 1))[:, None]
    return np.stack([middles, scaled], axis=1)[sizes > 0]


def _framed(geometry: Geometry, legend: str, outlines: Any, sizes: Any) -> Marks:
    strong = outlines[sizes >= _STRONG]
    focus, cell = strong.reshape(-1, 3), np.median(np.ptp(strong, axis=1).max(axis=1))
    fewest = _LEAST_FRAME / (4 if geometry.kind in ("network", "solid") else 1)
    frame = max(1.3 * np.ptp(focus, axis=0).max(), fewest * cell) or geometry.size
    return Marks(legend, focus, min(float(frame), 1.3 * geometry.size))


def _add_edges(marks: Marks, ends: Any, shares: Any) -> None:
    middles, sizes = ends.mean(axis=1), abs(shares)
    order = _strongest_first(middles, sizes)[:_MOST_MARKS]
    marks.lines, marks.line_strengths = list(ends[order[::-1]]), sizes[order[::-1]]
    chosen = _spread(middles, order[sizes[order] >= _STRONG], marks.frame / 14)
    vectors = (ends[chosen, 1] - ends[chosen, 0]) * shares[chosen, None]
    lengths = marks.frame / 30 * (0.6 + 0.6 * sizes[chosen])
    marks.arrows = np.concatenate([marks.arrows, _arrows(middles[chosen], vectors, lengths)])


def _along_edges(geometry: Geometry, shares: Any) -> Marks:
    marks = _framed(
        geometry, "The wider an edge, the more flows along it.", geometry.outlines(1), abs(shares)
    )
    _add_edges(marks, geometry.outlines(1), shares)
    return marks


def _in_the_plane(geometry: Geometry, shares: Any) -> Marks:
    ends = geometry.outlines(1)
    marks = _framed(geometry, "Lines of flow: the closer together, the faster.", ends, abs(shares))
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    edge = float(np.median(lengths[abs(shares) >= _STRONG]))
    middle = (marks.focus.min(axis=0) + marks.focus.max(axis=0))[:2] / 2
    low = np.maximum(middle - marks.frame, geometry.points.min(axis=0)[:2] - 2 * edge)
    high = np.minimum(middle + marks.frame, geometry.points.max(axis=0)[:2] + 2 * edge)
    count = int(np.clip(np.ptp(marks.focus, axis=0).max() / (edge or 1), 3, 20))
    lines = lines_of_flow(ends[..., :2], shares, np.array([low, high]), edge / 2, count)
    marks.lines = [np.pad(line, ((0, 0), (0, 1))) + geometry.points[0] * [0, 0, 1] for line in lines]
    marks.line_strengths = np.full(len(lines), 0.3)
    if lines:
        starts = np.concatenate([line[:-1] for line in marks.lines])
        steps = np.concatenate([np.diff(line, axis=0) for line in marks.lines])
        outward = np.argsort(-np.linalg.norm(starts[:, :2] - middle, axis=1).round(4), kind="stable")
        chosen = _spread(starts, outward, marks.frame / 11)
        marks.arrows = _arrows(starts[chosen], steps[chosen], np.full(len(chosen), marks.frame / 34))
    return marks


def _velocities(geometry: Geometry, shares: Any) -> Any:
    """For each 2-cell, the vector whose products with its sides are nearest to their coefficients."""
    sides, ends = geometry.incidence(2), geometry.outlines(1)
    steps = (ends[:, 1] - ends[:, 0]) / geometry.size
    spread = (sides @ (steps[:, :, None] * steps[:, None]).reshape(-1, 9)).reshape(-1, 3, 3)
    # The term on the diagonal keeps the vector in the cell's plane, and short on a sliver.
    damping = 1e-2 * np.trace(spread, axis1=1, axis2=2)[:, None, None] + 1e-200
    return np.linalg.solve(spread + damping * np.eye(3), (sides @ (steps * shares[:, None]))[..., None])[
        ..., 0
    ]


def _on_a_surface(geometry: Geometry, shares: Any, level: int) -> Marks:
    is_present = geometry.levels(2) <= level
    velocities = _velocities(geometry, shares) * is_present[:, None]
    speeds = np.linalg.norm(velocities, axis=1)
    is_bare = geometry.incidence(2).T @ is_present == 0
    if not speeds.any() or abs(shares[~is_bare]).max() < _STRONG:  # it runs where no face has entered
        return _along_edges(geometry, shares)
    # A speed is seen by its colour, which fades sooner than a line does.
    marks = _framed(
        geometry, "Colour is the speed, and arrows the direction.", geometry.outlines(1), abs(shares) / 2
    )
    marks.shades, marks.has_shafts, centres = speeds / speeds.max(), True, geometry.centres(2)
    apart = min(marks.frame, geometry.size) / 22
    chosen = _spread(centres, _strongest_first(centres, marks.shades), apart)
    marks.arrows = _arrows(
        centres[chosen], velocities[chosen], apart * (0.5 + 0.5 * marks.shades[chosen] ** 0.5)
    )
    _add_edges(marks, geometry.outlines(1), shares * is_bare * (abs(shares) >= _STRONG))
    return marks


def _is_closed(geometry: Geometry, shares: Any) -> bool:
    """Whether it is a cycle as drawn. One that goes round a periodic image is not."""
    tails, heads = (np.bincount(end, shares, len(geometry.points)) for end in geometry.corners(1).T[:2])
    return bool(abs(heads - tails).max() < 1e-3)


def _of_sizes(geometry: Geometry, dim: int, sizes: Any) -> Marks:
    outlines = geometry.outlines(dim)
    marks = _framed(geometry, "Colour is the size of the coefficient.", outlines, sizes)
    order = _strongest_first(geometry.centres(dim), sizes)[: 5 * _MOST_MARKS][::-1]
    if dim != 2:
        marks.dots, marks.dot_strengths = geometry.centres(dim)[order], sizes[order]
    elif geometry.kind in ("plane", "surface"):
        marks.shades = sizes
    else:
        marks.patches, marks.patch_strengths = outlines[order], sizes[order]
    return marks


def marks_of(geometry: Geometry, chain: Chain, level: int) -> Marks:
    """Of a chain in the complex up to this level."""
    if not chain:
        return Marks("The chain is zero.", geometry.points, geometry.size)
    shares = shares_of(geometry.filtration, chain)
    if chain.dim != 1:
        return _of_sizes(geometry, chain.dim or 0, abs(shares))
    if geometry.kind == "plane" and _is_closed(geometry, shares):
        return _in_the_plane(geometry, shares)
    if geometry.kind in ("plane", "surface"):
        return _on_a_surface(geometry, shares, level)
    return _along_edges(geometry, shares)
