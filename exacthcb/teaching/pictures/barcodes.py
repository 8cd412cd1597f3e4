"""Barcodes, diagrams and matchings. Each function returns the axes, given or new, that it drew on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import Endpoint
from exacthcb.barcodes.bars import Bar, Barcode, expect_barcode
from exacthcb.barcodes.distance.bottleneck import Matching, Pair
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.names import FIRST_ATTEMPT, HARMONIC, KINDS, ORDINARY
from exacthcb.barcodes.numbering import numbers_of
from exacthcb.errors import InputError, expect, import_extra
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import plural, printable, shorten
from exacthcb.teaching.pictures.figures import BLUE, ORANGE, VERMILION, axes_or_new, colour, marker
from exacthcb.teaching.pictures.layout import drawn, round_ticks
from exacthcb.topology.filtration import Filtration

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIDE_BY_SIDE = (ORDINARY, FIRST_ATTEMPT, HARMONIC)
_NUMBERED = 20  # bars, whose numbers fit beside them


class _Scale(NamedTuple):
    """The range of the finite ends, and a place beyond it for ∞ if a bar needs one."""

    low: float
    high: float
    endless: bool

    @classmethod
    def of(cls, bars: Iterable[Bar]) -> _Scale:
        ends = [end for bar in bars for end in bar.span]
        finite = [drawn(end) for end in ends if not isinstance(end, float)]
        low, high = min(finite, default=0), max(finite, default=1)
        return cls(low, high if high > low else low + max(1, abs(low) / 10), len(finite) < len(ends))

    def place(self, end: Endpoint) -> float:
        return self.high + (self.high - self.low) * 0.12 if isinstance(end, float) else drawn(end)

    def limits(self) -> tuple[float, float]:
        width = self.high - self.low
        return self.low - width * 0.04, self.high + width * (0.17 if self.endless else 0.04)

    def mark(self, ax: Axes, axis: str, most: int) -> None:
        """Round ticks, as close as their labels allow, and one for ∞ on a dotted line."""
        ticks = round_ticks(self.low, self.high, most)
        labels = [f"{tick:.10g}".replace("-", "−") for tick in ticks]
        if self.endless and axis != "births":
            ticks, labels = [*ticks, self.place(float("inf"))], [*labels, "∞"]
            (ax.axvline if axis == "values" else ax.axhline)(
                ticks[-1], color="0.55", linestyle=":", linewidth=1, zorder=0
            )
        (ax.yaxis if axis == "deaths" else ax.xaxis).set_ticks(
            ticks, labels, fontsize=7.5 if len(ticks) > 12 else 9
        )


def as_barcodes(barcodes: Barcode | Iterable[Barcode]) -> list[Barcode]:
    expect(barcodes, Iterable, "a barcode or a list of barcodes")
    listed = [barcodes] if isinstance(barcodes, Barcode) else list(barcodes)
    for barcode in listed:
        expect_barcode(barcode)
    if not listed:
        raise InputError("there is no barcode to draw")
    return listed


def _capital(title: str) -> str:
    return title[:1].upper() + title[1:]


def _write_numbers(barcode: Barcode, ax: Axes, scale: _Scale, rows: Mapping[int, int]) -> None:
    """Before each of a few bars, or else before the longest, the number that `--bar` takes."""
    shown = barcode if len(barcode) <= _NUMBERED else barcode.longest(3)
    taken: list[int] = []
    for bar, number in zip(shown, numbers_of(barcode, shown), strict=True):
        if all(abs(rows[id(bar)] - row) >= len(barcode) / _NUMBERED for row in taken):
            taken.append(rows[id(bar)])
            style: dict[str, Any] = {
                "textcoords": "offset points",
                "ha": "right",
                "va": "center",
                "fontsize": 7,
            }
            ax.annotate(number, (scale.place(bar.birth), taken[-1]), (-3, 0), color="0.3", **style)


def _draw_bars(barcode: Barcode, ax: Axes, scale: _Scale) -> Axes:
    groups = [(dim, bars) for dim in barcode.dims if (bars := barcode.in_degree(dim))]
    gap, row, middles = 1 + len(barcode) // (30 if len(barcode) <= 60 else 9), 0, []
    row_of: dict[int, int] = {}
    thickness = min(5, max(0.5, 130 / max(1, len(barcode))))
    for dim, bars in groups:
        rows = range(row, row + len(bars))
        row_of.update(zip(map(id, bars), rows, strict=True))
        births, deaths = ([scale.place(end) for end in ends] for ends in zip(*bars.intervals(), strict=True))
        # Among many, a bar shorter than a pixel would vanish; projecting caps keep it as a dot.
        cap = "butt" if len(barcode) <= 60 else "projecting"
        ax.hlines(rows, births, deaths, colour(dim), linewidth=max(thickness, 0.8), capstyle=cap)
        if endless := [r for r, bar in zip(rows, bars, strict=True) if isinstance(bar.death, float)]:
            ax.plot(
                [scale.place(float("inf"))] * len(endless),
                endless,
                ">",
                color=colour(dim),
                markersize=4 + 1.3 * thickness,
            )
        middles.append(row + (len(bars) - 1) / 2)
        row += len(bars) + gap
    if barcode.complete:
        _write_numbers(barcode, ax, scale, row_of)
    ax.set_yticks(middles, [f"degree {dim}" for dim, _ in groups], rotation=90, verticalalignment="center")
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=scale.limits(), ylim=(max(row - gap / 2, 1), -gap / 2 - 0.5), xlabel="value")
    ax.set_title(f"{_capital(KINDS[barcode.kind])} ({plural(len(barcode), 'bar')})", fontsize=10)
    scale.mark(ax, "values", 18 if len(barcode) <= 60 else 8)
    ax.grid(axis="x", color="0.92")
    ax.set_axisbelow(True)
    return ax


def plot_barcode(barcode: Barcode, ax: Axes | None = None) -> Axes:
    """Draw a barcode, with the oldest bar at the top of each degree. An endless bar has an arrowhead at ∞.

    The number before a bar is the one that `--bar` takes. Among many bars, only the longest have theirs.

    Parameters
    ----------
    barcode : Barcode
        The barcode.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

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
    >>> hcb.teaching.plot_barcode(hcb.harmonic_barcode(hcb.example("book"), 1)).get_title()
    'Harmonic chain barcode (4 bars)'
    """
    expect_barcode(barcode)
    return _draw_bars(barcode, axes_or_new(ax), _Scale.of(barcode))


def plot_barcodes(
    filtration: Filtration,
    dim: int | Iterable[int] | None = None,
    kinds: Sequence[str] = SIDE_BY_SIDE,
    axes: Sequence[Axes] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> list[Axes]:
    """The ordinary, first-attempt and harmonic barcodes, side by side on one scale.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int or iterable of int, optional
        The degrees; by default all.
    kinds : sequence of str
        The kinds to draw, such as "ordinary" and "harmonic".
    axes : sequence of Axes, optional
        One for each kind.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    list of matplotlib.axes.Axes

    Raises
    ------
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.teaching.plot_barcodes(hcb.example("book"), 1))
    3
    """
    if axes is not None and len(axes) != len(kinds):
        raise InputError(f"{plural(len(kinds), 'barcode')} need as many axes, not {len(axes)}")
    barcodes = [barcode_of_kind(filtration, kind, dim, limits=limits) for kind in kinds]
    if axes is None:
        pyplot = import_extra("matplotlib.pyplot", "plot")
        axes = pyplot.figure(figsize=(4 * len(kinds), 3.6), layout="constrained").subplots(
            1, len(kinds), squeeze=False
        )[0]
    return draw_side_by_side(barcodes, axes)


def draw_side_by_side(barcodes: Sequence[Barcode], axes: Sequence[Axes]) -> list[Axes]:
    scale = _Scale.of(bar for barcode in barcodes for bar in barcode)
    return [_draw_bars(barcode, ax, scale) for barcode, ax in zip(barcodes, axes, strict=True)]


def _draw_points(ax: Axes, bars: Sequence[Bar], scale: _Scale, crowd: int, series: int, **style: Any) -> None:
    """Among few bars, a point that stands for several has their number beside it."""
    points = [(scale.place(bar.birth), scale.place(bar.death)) for bar in bars]
    if points:
        size = {"s": 46, "linewidths": 1.5} if crowd <= 100 else {"s": 9, "linewidths": 0.6, "alpha": 0.7}
        ax.scatter(*zip(*points, strict=True), **{**size, **style})
    if crowd > 100:
        return
    for point in sorted(set(points)):
        if points.count(point) > 1:
            shift, text = (7 if series % 2 else -18, 5), f"×{points.count(point)}"
            ax.annotate(
                text, point, xytext=shift, textcoords="offset points", fontsize=8, color=style["color"]
            )


def _frame(ax: Axes, scale: _Scale, title: str) -> Axes:
    ax.plot(scale.limits(), scale.limits(), color="0.55", linewidth=1, zorder=0)
    ax.set(xlim=scale.limits(), ylim=scale.limits(), xlabel="birth", ylabel="death", aspect="equal")
    ax.set_title(title, fontsize=10)
    scale.mark(ax, "births", 12)
    scale.mark(ax, "deaths", 12)
    ax.grid(color="0.94")
    ax.set_axisbelow(True)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower right", fontsize=8)
    return ax


def plot_diagram(barcode: Barcode | Iterable[Barcode], ax: Axes | None = None) -> Axes:
    """Draw each bar as the point (birth, death).

    Parameters
    ----------
    barcode : Barcode or iterable of Barcode
        The barcode, or several to overlay, such as the ordinary and the harmonic one.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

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
    >>> hcb.teaching.plot_diagram(hcb.harmonic_barcode(hcb.example("book"), 1)).get_xlabel()
    'birth'
    """
    barcodes = as_barcodes(barcode)
    ax, scale = axes_or_new(ax, (5, 5)), _Scale.of(bar for own in barcodes for bar in own)
    crowd = sum(map(len, barcodes))
    if len(barcodes) == 1:
        for dim in barcodes[0].dims:
            style = {
                "color": colour(dim),
                "marker": marker(dim),
                "facecolors": "none",
                "label": f"degree {dim}",
            }
            _draw_points(ax, barcodes[0].in_degree(dim), scale, crowd, dim, **style)
        return _frame(ax, scale, _capital(barcodes[0].title()))
    # Each barcode has its colour and each degree its shape. The first is large, so a point of both shows.
    for series, own in enumerate(barcodes):
        size = (90 if crowd <= 100 else 22) / 3**series
        for dim in own.dims:
            label = f"{KINDS[own.kind]}, degree {dim}"
            marks = {"color": colour(series), "marker": marker(dim), "s": size, "label": label}
            if len(own) <= 100:
                marks |= {"linewidths": 1.3, "alpha": 1, "zorder": 3}
            _draw_points(
                ax,
                own.in_degree(dim),
                scale,
                crowd,
                series,
                facecolors=colour(series) if series else "none",
                **marks,
            )
    return _frame(ax, scale, _capital(" and ".join(KINDS[own.kind] for own in barcodes)))


def _draw_matching(ax: Axes, pairs: Sequence[Pair], names: Sequence[str], title: str) -> None:
    sides = [[bar for pair in pairs if (bar := getattr(pair, side))] for side in ("left", "right")]
    scale, crowd = _Scale.of(sides[0] + sides[1]), len(pairs)
    largest = max((pair.cost for pair in pairs), default=Fraction(0))
    lines: dict[bool, list[Any]] = {False: [], True: []}
    for left, right, cost in pairs:
        ends = [(scale.place(bar.birth), scale.place(bar.death)) for bar in (left, right) if bar]
        lines[cost == largest > 0].append(ends if len(ends) == 2 else [ends[0], (sum(ends[0]) / 2,) * 2])
    first, second = (" " + shorten(printable(name), 30).replace("$", r"\$") for name in names)
    _draw_points(
        ax,
        sides[0],
        scale,
        crowd,
        0,
        color=BLUE,
        linewidths=0,
        s=22 if crowd <= 100 else 6,
        label=first,
        zorder=3,
    )
    _draw_points(
        ax, sides[1], scale, crowd, 1, color=ORANGE, facecolors="none", marker="s", label=second, zorder=3
    )
    collection = import_extra("matplotlib.collections", "plot").LineCollection
    ax.add_collection(collection(lines[False], colors="0.5", linewidths=0.8))
    if lines[True]:
        style = {"colors": VERMILION, "linewidths": 2.2, "zorder": 2 if crowd <= 100 else 4}
        ax.add_collection(collection(lines[True], label=" largest cost", **style))
    _frame(ax, scale, f"{title}: bottleneck distance {brief_value(largest)}")


def plot_matching(
    matching: Matching, ax: Axes | None = None, *, names: Sequence[str] = ("first", "second")
) -> Axes:
    """Two diagrams, a line for each matched pair, and the pairs that set the distance picked out.

    Parameters
    ----------
    matching : Matching
        From `bottleneck_matching`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    names : (str, str)
        What to call the two inputs.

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
    >>> hcb.teaching.plot_matching(hcb.bottleneck_matching([(0, 8)], [(1, 8)])).get_ylabel()
    'death'
    """
    expect(matching, Matching, "a Matching (bottleneck_matching makes one)")
    dims = sorted({pair.dim for pair in matching.pairs}) or list(matching.dims[:1]) or [0]
    ax = axes_or_new(ax, (5 * len(dims), 5))
    if len(dims) > 1:
        ax.set_axis_off()
    for i, dim in enumerate(dims):
        panel = ax.inset_axes(((i + 0.14) / len(dims), 0.1, 0.83 / len(dims), 0.83)) if len(dims) > 1 else ax
        _draw_matching(panel, [pair for pair in matching.pairs if pair.dim == dim], names, f"Degree {dim}")
    return ax
