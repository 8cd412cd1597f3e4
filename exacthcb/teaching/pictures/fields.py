"""A cycle on real data: over its image, on its mesh, or among its points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from exacthcb.errors import import_extra
from exacthcb.markup import printable, shorten
from exacthcb.teaching.scenes import palette
from exacthcb.teaching.scenes.camera import Cover, camera_for, close_box, whole_box
from exacthcb.teaching.scenes.geometry import MOST_EDGES, Geometry
from exacthcb.teaching.scenes.marks import Marks
from exacthcb.teaching.scenes.moments import BarEnd

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEW_DOTS = 200  # so few are drawn even behind a surface, where they would else be lost


def _add(ax: Axes, kind: str, shapes: Any, **style: Any) -> None:
    collection = getattr(import_extra("matplotlib.collections", "plot"), kind)
    if len(shapes):
        ax.add_collection(collection(shapes, rasterized=len(shapes) > 2000, **style), autolim=False)


def _far_first(outlines: Any) -> Any:
    return np.lexsort((outlines.min(axis=1) + outlines.max(axis=1)).round(9).T)


def _draw_network(ax: Axes, geometry: Geometry, level: int, camera: Any, scale: float) -> None:
    is_present = geometry.levels(0) <= level
    ends = geometry.outlines(1)[geometry.levels(1) <= level][:MOST_EDGES] @ camera[:2].T
    _add(ax, "LineCollection", ends, colors="0.78", linewidths=0.5 * scale)
    points = geometry.centres(0) @ camera[:2].T
    size = scale**2 * (7 if len(points) < 2000 else 2)
    for shade, chosen in (("0.85", ~is_present), ("0.25", is_present)):
        ax.scatter(points[chosen, 0], points[chosen, 1], s=size, color=shade, linewidths=0, zorder=2.1)


def draw_complex(
    ax: Axes, geometry: Geometry, level: int, camera: Any, shades: Any = None, scale: float = 1
) -> None:
    """With what has not entered by this level faded. `scale` multiplies the widths of lines."""
    if geometry.kind == "network":
        _draw_network(ax, geometry, level, camera, scale)
        return
    outlines = geometry.outlines(2)[geometry.skin] @ camera.T
    colours = palette.skin_colours(geometry, level, camera, shades)
    order = _far_first(outlines)
    rims = colours[order] * [1, 1, 1, 0]
    rims[:, 3] = colours[order, 3] == 1  # an opaque cell covers the seams beside it
    _add(
        ax,
        "PolyCollection",
        outlines[order, :, :2],
        facecolors=colours[order],
        edgecolors=rims,
        linewidths=0.4,
        joinstyle="round",
    )


def _draw_arrows(ax: Axes, arrows: Any, has_shafts: bool, colour: str) -> None:
    middles, steps = arrows[:, 0, :2], arrows[:, 1, :2]
    tips, heads = middles + steps / 2, steps * (0.5 if has_shafts else 1)
    widths = np.linalg.norm(arrows[:, 1], axis=1) / np.linalg.norm(steps, axis=1).clip(min=1e-300)
    across = heads[:, ::-1] * [-0.36, 0.36] * widths.clip(max=2)[:, None]
    triangles = np.stack([tips, tips - heads + across, tips - heads - across], axis=1)
    _add(ax, "PolyCollection", triangles, facecolors=colour, linewidths=0, zorder=4)
    if has_shafts:
        _add(
            ax,
            "LineCollection",
            np.stack([tips - steps, middles], axis=1),
            colors=colour,
            linewidths=1,
            zorder=4,
        )


def draw_marks(ax: Axes, marks: Marks, camera: Any, colour: str = palette.FLOW, scale: float = 1) -> None:
    """All but the shades."""
    patches = marks.patches @ camera.T
    if len(patches):
        order = _far_first(patches)
        colours = palette.patch_colours(marks.patch_strengths)[order]
        _add(
            ax,
            "PolyCollection",
            patches[order, :, :2],
            facecolors=colours,
            edgecolors=colours,
            linewidths=0.4,
            zorder=2.5,
        )
    if len(marks.lines):
        widths, opacities = palette.line_style(marks.line_strengths)
        style = {"colors": colour, "linewidths": scale * widths, "alpha": opacities, "capstyle": "round"}
        _add(ax, "LineCollection", [line @ camera[:2].T for line in marks.lines], zorder=3, **style)
    if len(marks.dots):
        dots, size = marks.dots @ camera.T, scale**2 * np.clip(8000 / len(marks.dots), 3, 40)
        colours = palette.ramp(marks.dot_strengths)
        ax.scatter(dots[:, 0], dots[:, 1], c=colours, s=size, linewidths=0, zorder=3)
    _draw_arrows(ax, marks.arrows @ camera.T, marks.has_shafts, palette.ARROW if marks.has_shafts else colour)


def _in_sight(geometry: Geometry, marks: Marks, level: int, camera: Any) -> Marks:
    """Without the arrows and dots that a shaded surface hides."""
    if geometry.kind != "surface":
        return marks
    cover = Cover(geometry, level, max(min(marks.frame, geometry.size) / 120, geometry.size / 400))
    if marks.shades is not None:
        return replace(marks, arrows=marks.arrows[cover.shows(marks.arrows[:, 0], camera)])
    if len(marks.dots) > _FEW_DOTS:
        is_seen = cover.shows(marks.dots, camera)
        return replace(marks, dots=marks.dots[is_seen], dot_strengths=marks.dot_strengths[is_seen])
    return marks


def _frame(ax: Axes, box: Any) -> None:
    ax.set(xlim=box[:, 0], ylim=box[:, 1], aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_color("0.6")


def _colour_bar(ax: Axes, label: str) -> None:
    colours = import_extra("matplotlib.colors", "plot")
    steps = colours.ListedColormap(palette.ramp(np.linspace(0, 1, 256) ** 2))
    scale = import_extra("matplotlib.cm", "plot").ScalarMappable(colours.PowerNorm(0.5, 0, 1), steps)
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.04, 0.03, 0.035, 0.48)), ticks=[0, 0.1, 0.5, 1])
    bar.set_label(label, fontsize=8)
    bar.ax.tick_params(labelsize=8)


def _mark_ends(ax: Axes, geometry: Geometry, ends: Sequence[BarEnd], camera: Any, size: float) -> None:
    """Each cell is outlined, and has a symbol, since it may be too small to see."""
    for end in ends:
        if len(corners := geometry.outline_of(end.cell) @ camera[:2].T):
            ax.fill(*corners.T, fill=False, edgecolor=end.colour, linewidth=size / 6, zorder=6)
            style: dict[str, Any] = {"markersize": size, "markeredgecolor": "white", "linestyle": "none"}
            middle = np.unique(corners, axis=0).mean(axis=0)
            ax.plot(*middle, marker=end.symbol, color=end.colour, label=end.words, zorder=7, **style)


def name_ends(ax: Axes, drop: float) -> None:
    """A legend for the cells that are marked, so many points below the axes."""
    handles, labels = ax.get_legend_handles_labels()
    if handles:
        below = import_extra("matplotlib.transforms", "plot").offset_copy(
            ax.transAxes, ax.figure, y=-drop, units="points"
        )
        legend = ax.legend(
            handles,
            [shorten(printable(label), 44) for label in labels],
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            ncols=2,
            fontsize=9,
            frameon=False,
        )
        for words in legend.get_texts():
            words.set_parse_math(False)


def draw_scene(
    ax: Axes,
    geometry: Geometry,
    marks: Marks,
    level: int,
    view: tuple[float, float] | None,
    ends: Sequence[BarEnd] = (),
) -> None:
    """A small cycle fills the axes, and the whole stands beside them with that part outlined."""
    camera = camera_for(geometry, marks, level, view)
    whole, close = whole_box(geometry, camera), close_box(geometry, marks, camera)
    draw_complex(ax, geometry, level, camera, marks.shades)
    draw_marks(ax, _in_sight(geometry, marks, level, camera), camera)
    _mark_ends(ax, geometry, ends, camera, 8)
    _frame(ax, whole if close is None else close)
    if close is None:
        ax.spines[:].set_visible(False)
    else:
        beside = ax.inset_axes((1.03, 0.6, 0.4, 0.4), anchor="NW")
        draw_complex(beside, geometry, level, camera, marks.shades, 0.4)
        draw_marks(beside, replace(marks, arrows=marks.arrows[:0]), camera, scale=0.3)
        _mark_ends(beside, geometry, ends, camera, 6)
        (left, bottom), (right, top) = close
        beside.plot(
            [left, right, right, left, left], [bottom, bottom, top, top, bottom], color="k", lw=1, zorder=5
        )
        _frame(beside, whole)
        beside.set_axis_off()
    if label := marks.scale_label():
        _colour_bar(ax, label)
    is_faded = geometry.kind != "network" and (geometry.levels(2)[geometry.skin] > level).any()
    ax.set_xlabel(
        marks.legend + ("\nWhat is pale has not entered yet." if is_faded else ""), fontsize=9, color="0.25"
    )
    name_ends(ax, 26 if is_faded else 15)
