"""A cycle drawn on its complex, with direction and weight."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from exacthcb.algebra.values import Number, spell, to_float
from exacthcb.barcodes.bars import Bar
from exacthcb.errors import InputError, import_extra
from exacthcb.markup import shorten
from exacthcb.teaching.pictures.figures import BLUE, VERMILION, axes_or_new
from exacthcb.teaching.pictures.layout import layout
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Coordinates, Filtration
from exacthcb.topology.simplex import Simplex, name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELLED = 30  # vertices, or terms, up to which each gets a label


def _label(ax: Axes, text: str, point: Any, shift: Any, colour: str) -> None:
    halo = [import_extra("matplotlib.patheffects", "plot").withStroke(linewidth=3, foreground="white")]
    style: dict[str, Any] = {
        "color": colour,
        "fontsize": 9,
        "ha": "center",
        "va": "center",
        "path_effects": halo,
        "zorder": 6,
    }
    ax.annotate(shorten(text, 24), point, xytext=shift, textcoords="offset points", parse_math=False, **style)


def _draw_complex(ax: Axes, filtration: Filtration, at: Number | None, corners: Any) -> None:
    shapes = import_extra("matplotlib.collections", "plot")
    vertices, edges, triangles = (filtration.simplices(dim, at) for dim in range(3))
    few = len(vertices) <= _LABELLED
    shade = 0.22 if len(triangles) <= 2 * len(vertices) else 0.06
    ax.add_collection(
        shapes.PolyCollection(list(map(corners, triangles)), facecolors="0.5", alpha=shade, linewidths=0)
    )
    ax.add_collection(
        shapes.LineCollection(list(map(corners, edges)), colors="0.7", linewidths=1 if few else 0.4)
    )
    points = np.array([corners(vertex)[0] for vertex in vertices]).reshape(-1, 2)
    ax.scatter(points[:, 0], points[:, 1], s=22 if few else 4, color="0.15", zorder=5)
    for (vertex,), point in zip(vertices if few else (), points, strict=False):
        outward = point - points.mean(axis=0)
        _label(
            ax, str(vertex), point, 12 * outward / np.hypot(*outward) if outward.any() else (0, 12), "0.15"
        )


def _draw_term(ax: Axes, corners: Any, weight: float, text: str, labelled: bool) -> None:
    """An edge shows its sign by an arrow; any other simplex by its colour, and its label."""
    size, middle, shift = abs(weight), corners.mean(axis=0), np.zeros(2)
    colour = BLUE if weight > 0 or len(corners) == 2 else VERMILION
    opacity = 1 if labelled else 0.12 + 0.88 * size
    if len(corners) == 1:
        ax.scatter(
            corners[:, 0], corners[:, 1], s=(260 if labelled else 40) * (0.2 + size), color=colour, zorder=4
        )
        shift = np.array([14, -12])
    elif len(corners) == 2:
        start, end = corners if weight > 0 else corners[::-1]
        ax.plot(*corners.T, color=colour, alpha=opacity, linewidth=0.6 + 3 * size, solid_capstyle="round")
        if (step := end - start).any() and (labelled or size > 0.15):
            head = {
                "arrowstyle": "-|>",
                "color": colour,
                "alpha": opacity,
                "linewidth": 0,
                "shrinkA": 0,
                "shrinkB": 0,
            }
            ax.annotate(
                "",
                start + 0.58 * step,
                middle,
                arrowprops={**head, "mutation_scale": (16 if labelled else 7) + 12 * size},
            )
            shift = 14 * np.array([-step[1], step[0]]) / np.hypot(*step)
        text = text.removeprefix("-")
    else:
        ax.fill(
            *corners.T,
            facecolor=colour,
            edgecolor=colour,
            alpha=0.08 + 0.3 * size,
            hatch="//" if weight < 0 else None,
        )
    if labelled:
        _label(ax, text, middle, shift, colour)


def plot_representative(
    filtration: Filtration,
    cycle: Bar | Chain,
    ax: Axes | None = None,
    *,
    at: Number | None = None,
    coordinates: Coordinates | None = None,
) -> Axes:
    """A bar's representative on the complex just before it dies, or a chain on the whole complex."""
    chain = cycle.representative if isinstance(cycle, Bar) else cycle
    if stray := [simplex for simplex in chain.support if simplex not in filtration]:
        raise InputError(f"simplex {name(stray[0])} of the chain is not in the filtration")
    ax, places = axes_or_new(ax), layout(filtration, coordinates)
    if isinstance(cycle, Bar):
        if at is None and not isinstance(cycle.death, float):
            at = filtration.value_at(filtration.level(cycle.death) - 1)
        ends = (
            str(cycle.span)
            if len(str(cycle.span)) < 24
            else "≈ [{:.6g}, {:.6g})".format(*map(to_float, cycle.span))
        )
        ax.set_title(f"The cycle of the bar {ends} in degree {cycle.dim}", fontsize=10)

    def corners(simplex: Simplex) -> Any:
        return np.array([places[vertex] for vertex in simplex])

    _draw_complex(ax, filtration, at, corners)
    terms = sorted(chain.items(), key=lambda term: abs(term[1]))
    for simplex, coefficient in terms:
        weight = coefficient / abs(terms[-1][1])
        text = (
            spell(coefficient)
            if len(spell(coefficient)) <= 9
            else f"≈{to_float(coefficient):.3g}".replace("≈-", "-≈")
        )
        _draw_term(ax, corners(simplex), float(weight), text, len(terms) <= _LABELLED)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.1)
    ax.autoscale_view()
    if len(places) > _LABELLED and 1 < len(terms) <= _LABELLED:  # a small cycle in a large complex: close up
        used = np.concatenate([corners(simplex) for simplex, _ in terms])
        middle, reach = (used.min(axis=0) + used.max(axis=0)) / 2, np.ptp(used, axis=0).max() * 0.8 or 1
        ax.set_aspect("equal", adjustable="box")
        ax.set(xlim=middle[0] + reach * np.array([-1.3, 1.3]), ylim=middle[1] + reach * np.array([-1, 1]))
    ax.set_axis_off()
    return ax
