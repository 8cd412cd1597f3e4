"""A cycle drawn on its complex. A small complex is drawn here, with labels, and `fields` draws the others."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from exacthcb.algebra.decimals import brief_span, brief_value
from exacthcb.algebra.values import Number, endpoint
from exacthcb.barcodes.bars import Bar, SavedCycle, rounded_or_saved
from exacthcb.barcodes.following import cycle_to_draw
from exacthcb.barcodes.representatives import HarmonicCycles
from exacthcb.errors import InputError, expect, import_extra
from exacthcb.hodge.spans import span
from exacthcb.markup import printable, shorten
from exacthcb.teaching.pictures.fields import draw_scene, name_ends
from exacthcb.teaching.pictures.figures import BLUE, VERMILION, axes_or_new
from exacthcb.teaching.pictures.layout import MOST_LABELLED, corners_of, layout
from exacthcb.teaching.pictures.terms import DrawnTerm, drawn_terms
from exacthcb.teaching.scenes.geometry import Geometry, part_to_draw
from exacthcb.teaching.scenes.marks import DIGITS, marks_of
from exacthcb.teaching.scenes.moments import BarEnd, ends_of, level_to_show, levels_of
from exacthcb.topology.cells import Cube
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Coordinates, Filtration, expect_filtration
from exacthcb.topology.rounded_chain import RoundedChain
from exacthcb.topology.simplex import AnyCell, name

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    text = shorten(printable(text), 24)
    ax.annotate(text, point, xytext=shift, textcoords="offset points", parse_math=False, **style)


def _draw_complex(ax: Axes, filtration: Filtration, level: int, corners: Any) -> None:
    """K_at in grey. What is still to come is faint, and left out if it is many edges."""
    shapes = import_extra("matplotlib.collections", "plot")
    vertices = filtration.simplices(0)
    present = [bisect_right(filtration.layer(dim).levels, level) for dim in (0, 1, 2)]
    edges = list(map(corners, filtration.simplices(1)))
    if len(edges) <= 4 * len(vertices):
        ax.add_collection(
            shapes.LineCollection(edges[present[1] :], colors="0.88", linewidths=0.6, linestyles=":")
        )
    if filtration.max_degree != 0:
        faces = list(map(corners, filtration.simplices(2)[: present[2]]))
        shade = 0.22 if len(faces) <= 2 * len(vertices) else 0.06
        ax.add_collection(shapes.PolyCollection(faces, facecolors="0.5", alpha=shade, linewidths=0))
    ax.add_collection(shapes.LineCollection(edges[: present[1]], colors="0.7", linewidths=1))
    points = np.array([corners(vertex)[0] for vertex in vertices]).reshape(-1, 2)
    shades = ["0.15" if i < present[0] else "0.75" for i in range(len(points))]
    ax.scatter(points[:, 0], points[:, 1], s=22, color=shades, zorder=5)
    for vertex, point, grey in zip(filtration.vertices, points, shades, strict=True):
        outward = point - points.mean(axis=0)
        _label(ax, str(vertex), point, 12 * outward / np.hypot(*outward) if outward.any() else (0, 12), grey)


def _draw_term(ax: Axes, term: DrawnTerm, corners: Any, labelled: bool) -> None:
    """`corners` are the places of the term's own."""
    size, middle, shift = term.size, corners.mean(axis=0), np.zeros(2)
    colour = BLUE if term.coefficient > 0 or len(corners) > 1 else VERMILION
    opacity = 1 if labelled else 0.12 + 0.88 * size
    if len(corners) == 1:
        ax.scatter(
            corners[:, 0], corners[:, 1], s=(260 if labelled else 40) * (0.2 + size), color=colour, zorder=4
        )
        shift = np.array([14, -12])
    elif len(corners) == 2:
        start, end = corners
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
    else:
        ax.fill(*corners.T, facecolor=colour, edgecolor=colour, alpha=0.08 + 0.3 * size)
    if labelled:
        _label(ax, term.label, middle, shift, colour)


def _own_cycle(filtration: Filtration, bar: Bar) -> Chain:
    if _is_small(filtration) and not isinstance(bar.cycle, SavedCycle):
        return bar.representative
    return rounded_or_saved(bar, DIGITS).chain


def _of_bar(filtration: Filtration, bar: Bar, at: Number | None) -> tuple[Chain, int, str]:
    """The cycle to draw, the level of the complex round it, and a title."""
    title = f"The cycle of the bar {brief_span(bar.span)} in degree {bar.dim}"
    if at is None:
        return _own_cycle(filtration, bar), level_to_show(filtration, bar), title
    level, alive = filtration.level(at), levels_of(filtration, bar)
    time = filtration.value_at(min(max(level, alive.start), alive.stop - 1))
    title += f", at {brief_value(endpoint(at))}"
    if level not in alive:
        title += f"\nThe bar is not alive at that time, so this is its cycle at {brief_value(time)}."
    if isinstance(bar.cycle, HarmonicCycles):  # it is the same throughout
        return _own_cycle(filtration, bar), level, title
    return cycle_to_draw(filtration, bar, time, DIGITS), level, title


def _remark_on_span(filtration: Filtration, chain: Chain, at: Number | None) -> str:
    """If an exact cycle is drawn at a time at which it is not harmonic."""
    if at is None or not chain or chain.boundary():
        return ""
    life = span(filtration, chain)
    if life.birth <= filtration.time(at) < life.death:
        return ""
    when = f"only during {brief_span(life)}" if life else "at no time"
    return f"At {brief_value(endpoint(at))} this cycle is not harmonic. It is harmonic {when}."


def _mark_cell(ax: Axes, corners: Any, end: BarEnd) -> None:
    """From behind, so that the cycle and its labels stay in sight."""
    style: dict[str, Any] = {"color": end.colour, "alpha": 0.3, "label": end.words, "zorder": 1}
    if len(corners) == 1:
        ax.plot(*corners.T, "o", markersize=26, **style)
    elif len(corners) == 2:
        ax.plot(*corners.T, linewidth=11, solid_capstyle="round", **style)
    elif len(corners):
        ax.fill(*corners.T, linewidth=0, **{**style, "alpha": 0.16})


def _is_small(filtration: Filtration) -> bool:
    """Whether each vertex can have a label. An image never is, since its cubes need none."""
    return filtration.count(0) <= MOST_LABELLED and not any(
        isinstance(v, Cube) for v in filtration.layer(0).simplices
    )


def _draw_labelled(
    ax: Axes,
    filtration: Filtration,
    chain: Chain,
    level: int,
    places: Mapping[Any, Any],
    ends: Sequence[BarEnd],
) -> None:
    def corners(simplex: AnyCell) -> Any:
        return np.array([places[vertex] for vertex in corners_of(simplex)]).reshape(-1, 2)

    if stray := [simplex for simplex in chain.support if simplex not in filtration]:
        raise InputError(f"simplex {name(stray[0])} of the chain is not in the filtration")
    if undrawn := [cell for cell in chain.terms if len(corners_of(cell)) <= (chain.dim or 0)]:
        raise InputError(f"{name(undrawn[0])} has too few vertices to be drawn")
    _draw_complex(ax, filtration, level, corners)
    for term in sorted(drawn_terms(chain), key=lambda term: term.size):
        points = np.array([places[vertex] for vertex in term.corners])
        _draw_term(ax, term, points, len(chain) <= MOST_LABELLED)
    for end in ends:
        _mark_cell(ax, corners(end.cell), end)
    name_ends(ax, 0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.1)
    ax.autoscale_view()
    ax.set_axis_off()


def plot_representative(
    filtration: Filtration,
    cycle: Bar | Chain | RoundedChain,
    ax: Axes | None = None,
    *,
    at: Number | None = None,
    coordinates: Coordinates | None = None,
    view: tuple[float, float] | None = None,
) -> Axes:
    """Draw a cycle within its complex, with what has not yet entered faded.

    A 1-cycle is a flow: lines of flow in the plane, speed and arrows on a mesh, and else its edges. Any other
    cycle shows the sizes of its coefficients. Up to 30 vertices, the vertices and coefficients have labels.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    cycle : Bar, Chain or RoundedChain
        A bar stands for its representative, which is rounded if the complex is large. The cells at which it
        is born and dies are marked.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    at : number, optional
        The time of the complex that is drawn; by default the last at which a bar's cycle is harmonic. For an
        ordinary or a Basu–Cox bar, the harmonic cycle of its class at this time is drawn. If the time is
        outside the span of what is drawn, the title says so.
    coordinates : dict, optional
        A point for each vertex. They place it in drawings, and play no other part.
    view : (float, float), optional
        Azimuth and elevation in degrees, for points in space. If the values are heights along an axis, that
        axis points up, and otherwise the third.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    MissingExtraError
        If Matplotlib is not installed.

    Notes
    -----
    A harmonic chain bar's cycle is drawn just before it dies, and Basu and Cox's at its birth. The sign of
    a coefficient depends on how the vertices are numbered, so on an edge it is shown as a direction, and on
    a larger cell it is not shown.

    In the plane, equally much flows between any two neighbouring lines. On a mesh, or round a periodic
    image, a face's velocity is the vector that best fits its sides' coefficients. In a Rips complex, a
    volume or a graph, the 4,000 largest edges are drawn. If a cycle is strong only in a small part, that
    part fills the picture, and the whole stands beside it.

    Vertices without coordinates get an automatic layout. Without a `view`, a mesh is seen from the side
    that shows most of the cycle.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> book = hcb.example("book")
    >>> hcb.teaching.plot_representative(book, hcb.harmonic_barcode(book, 1)[3]).get_title()
    'The cycle of the bar [15, 19) in degree 1'
    """
    expect_filtration(filtration)
    expect(cycle, Bar | Chain | RoundedChain, "a Bar or a Chain")
    ax, level, ends = axes_or_new(ax, (6.5, 5.5)), filtration.level(at), []
    if isinstance(cycle, Bar):
        chain, level, title = _of_bar(filtration, cycle, at)
        ends = ends_of(cycle)
    elif isinstance(cycle, RoundedChain):
        chain, title = cycle.chain, ""
    else:
        chain, title = cycle, _remark_on_span(filtration, cycle, at)
    if title:
        ax.set_title(title, fontsize=10)
    if _is_small(filtration):
        _draw_labelled(ax, filtration, chain, level, layout(filtration, coordinates, view), ends)
    else:
        geometry = Geometry(part_to_draw(filtration, [chain]), coordinates)
        draw_scene(ax, geometry, marks_of(geometry, chain, level), level, view, ends)
    return ax
