"""A cycle drawn on its complex, with direction and weight."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from exacthcb.algebra.decimals import brief_value, rounded
from exacthcb.algebra.values import Number, endpoint, spell, to_float
from exacthcb.barcodes.bars import Bar
from exacthcb.barcodes.basu_cox import BasuCoxBar
from exacthcb.errors import InputError, expect, import_extra
from exacthcb.markup import shorten
from exacthcb.teaching.pictures.fields import draw_on_field, is_field
from exacthcb.teaching.pictures.figures import BLUE, VERMILION, axes_or_new
from exacthcb.teaching.pictures.layout import close_up, corners_of, layout
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Coordinates, Filtration, expect_filtration
from exacthcb.topology.simplex import AnyCell, name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SHADED = 20_000  # triangles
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
    """Every vertex, K_at in grey, and in a complex with few edges, those that are still to come."""
    shapes = import_extra("matplotlib.collections", "plot")
    vertices, edges = filtration.simplices(0), filtration.simplices(1, at)
    few = len(vertices) <= _LABELLED
    if filtration.count(1) <= 4 * len(vertices):
        later = list(map(corners, filtration.simplices(1)[len(edges) :]))
        ax.add_collection(shapes.LineCollection(later, colors="0.88", linewidths=0.6, linestyles=":"))
    if filtration.max_degree != 0 and len(edges) <= _MOST_SHADED and filtration.count(2, at) <= _MOST_SHADED:
        triangles = list(map(corners, filtration.simplices(2, at)))
        shade = 0.22 if len(triangles) <= 2 * len(vertices) else 0.06
        ax.add_collection(shapes.PolyCollection(triangles, facecolors="0.5", alpha=shade, linewidths=0))
    ax.add_collection(
        shapes.LineCollection(list(map(corners, edges)), colors="0.7", linewidths=1 if few else 0.4)
    )
    points = np.array([corners(vertex)[0] for vertex in vertices]).reshape(-1, 2)
    ax.scatter(points[:, 0], points[:, 1], s=22 if few else 3, color="0.15", zorder=5 if few else 1.5)
    if not few:
        return
    for vertex, point in zip(filtration.vertices, points, strict=True):
        outward = point - points.mean(axis=0)
        _label(
            ax, str(vertex), point, 12 * outward / np.hypot(*outward) if outward.any() else (0, 12), "0.15"
        )


def _draw_flow(ax: Axes, ends: Any, weights: Any) -> None:
    """Many edges at once. The heaviest get arrowheads."""
    sizes, rgb = abs(weights), import_extra("matplotlib.colors", "plot").to_rgb(BLUE)
    colours = np.column_stack([np.tile(rgb, (len(sizes), 1)), 0.25 + 0.75 * sizes**0.5])
    lines = import_extra("matplotlib.collections", "plot").LineCollection
    ax.add_collection(lines(ends, colors=colours, linewidths=0.4 + 3 * sizes, capstyle="round", zorder=2))
    middles, steps = ends.mean(axis=1), (ends[:, 1] - ends[:, 0]) * np.sign(weights)[:, None]
    apart, chosen = np.ptp(ends.reshape(-1, 2), axis=0).max() / 9, list[int]()
    for i in np.argsort(-sizes)[:2000]:
        if (
            sizes[i] > 0.05
            and len(sizes) > 12
            and steps[i].any()
            and all(np.hypot(*(middles[i] - middles[j])) > apart for j in chosen)
        ):
            chosen.append(i)
            head = {
                "arrowstyle": "-|>",
                "color": VERMILION,
                "linewidth": 0,
                "mutation_scale": 18,
                "shrinkA": 0,
                "shrinkB": 0,
            }
            ax.annotate("", middles[i] + steps[i] / 4, middles[i], arrowprops=head, zorder=6)


def _draw_chain(ax: Axes, chain: Chain, corners: Any, labelled: bool) -> None:
    terms = sorted(chain.items(), key=lambda term: abs(term[1]))
    weights = [float(x / abs(terms[-1][1])) for _, x in terms]
    if chain.dim == 1 and not labelled:
        _draw_flow(ax, np.array([corners(simplex) for simplex, _ in terms]), np.array(weights))
        return
    for (simplex, x), weight in zip(terms, weights, strict=True):
        text = spell(x) if len(spell(x)) <= 9 else f"{'-' if x < 0 else ''}≈{rounded(abs(x), 3)}"
        _draw_term(ax, corners(simplex), weight, text, labelled)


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


def _title(bar: Bar, at: Number | None) -> str:
    ends = str(bar.span).replace("inf", "∞")
    if len(ends) >= 24:
        ends = "≈ [{:.6g}, {:.6g})".format(*map(to_float, bar.span))
    when = "" if at is None else f", at {brief_value(endpoint(at))}"
    return f"The cycle of the bar {ends} in degree {bar.dim}{when}"


def _time_to_show(filtration: Filtration, bar: Bar) -> Number | None:
    """The last at which the cycle is harmonic; for Basu and Cox's, its birth."""
    if isinstance(bar, BasuCoxBar):
        return bar.birth
    return None if isinstance(bar.death, float) else filtration.value_at(filtration.level(bar.death) - 1)


def plot_representative(
    filtration: Filtration,
    cycle: Bar | Chain,
    ax: Axes | None = None,
    *,
    at: Number | None = None,
    coordinates: Coordinates | None = None,
    view: tuple[float, float] | None = None,
) -> Axes:
    """Draw a cycle within its whole complex. On an edge, an arrow shows the sign and the width the size.

    Over an image, or on a mesh of more than 30 vertices, colour shows the coefficient.
    Parameters
    ----------
    filtration : Filtration
        The filtration.
    cycle : Bar or Chain
        A bar stands for its representative.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    at : number, optional
        The time of the complex that is drawn.
    coordinates : dict, optional
        A point for each vertex. They place it in drawings, and play no other part.
    view : (float, float), optional
        Azimuth and elevation in degrees, for points in space.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> book = hcb.example("book")
    >>> hcb.teaching.plot_representative(book, hcb.harmonic_barcode(book, 1)[3]).get_title()
    'The cycle of the bar [15, 19) in degree 1'
    """
    expect_filtration(filtration)
    expect(cycle, Bar | Chain, "a Bar or a Chain")
    chain = cycle.representative if isinstance(cycle, Bar) else cycle
    if stray := [simplex for simplex in chain.support if simplex not in filtration]:
        raise InputError(f"simplex {name(stray[0])} of the chain is not in the filtration")
    ax = axes_or_new(ax)
    if isinstance(cycle, Bar):
        ax.set_title(_title(cycle, at), fontsize=10)
        at = _time_to_show(filtration, cycle) if at is None else at
    if chain and is_field(filtration, coordinates):
        draw_on_field(ax, filtration, chain, coordinates, view)
        return ax
    if undrawn := [cell for cell in chain.terms if len(corners_of(cell)) <= (chain.dim or 0)]:
        raise InputError(f"{name(undrawn[0])} has too few vertices to be drawn")
    places = layout(filtration, coordinates, view)

    def corners(simplex: AnyCell) -> Any:
        return np.array([places[vertex] for vertex in corners_of(simplex)]).reshape(-1, 2)

    everything = np.array(list(places.values())).reshape(-1, 2)
    used = np.concatenate([corners(simplex) for simplex in chain.terms]) if chain else everything
    is_speck = (
        len(places) > _LABELLED and 0 < 5 * np.ptp(used, axis=0).max() < np.ptp(everything, axis=0).max()
    )
    _draw_complex(ax, filtration, at, corners)
    _draw_chain(ax, chain, corners, len(chain) <= _LABELLED and not is_speck)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.1 if len(places) <= _LABELLED else 0.03)
    ax.autoscale_view()
    ax.set_axis_off()
    if is_speck:
        inset = close_up(ax, everything, used)
        _draw_complex(inset, filtration, at, corners)
        _draw_chain(inset, chain, corners, len(chain) <= 12)
    return ax
