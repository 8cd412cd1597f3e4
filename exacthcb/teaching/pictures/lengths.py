"""A histogram of the lengths of bars, which can be read however many they are."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.names import KINDS
from exacthcb.errors import InputError
from exacthcb.markup import plural
from exacthcb.teaching.pictures.barcodes import as_barcodes
from exacthcb.teaching.pictures.figures import axes_or_new, colour
from exacthcb.teaching.pictures.layout import drawn

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BINS = 40


def _length(bar: Bar) -> float:
    """The exact difference is taken only where that of the rounded ends would lose its digits."""
    birth, death = drawn(bar.birth), drawn(bar.death)
    if death - birth > 1e-9 * abs(death):
        return death - birth
    if not (length := drawn(bar.length)):
        raise InputError("a bar is too short for a float, so its length cannot be drawn")
    return length


def _edges(lengths: list[float]) -> list[float]:
    """Of bins that are equally wide on a log scale."""
    low, high = math.log10(min(lengths, default=1)) - 0.05, math.log10(max(lengths, default=1)) + 0.05
    count = min(_MOST_BINS, 5 + 2 * math.isqrt(len(set(lengths))))
    return [10 ** (low + (high - low) * k / count) for k in range(count + 1)]


def plot_lengths(barcodes: Barcode | Iterable[Barcode], ax: Axes | None = None) -> Axes:
    """Draw a histogram of the lengths of the finite bars, on log scales, with the barcodes side by side.

    Parameters
    ----------
    barcodes : Barcode or iterable of Barcode
        Such as the ordinary and the harmonic one. The legend counts their endless bars, which are not drawn.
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
    >>> book = hcb.example("book")
    >>> ax = hcb.teaching.plot_lengths([hcb.persistence_barcode(book, 1), hcb.harmonic_barcode(book, 1)])
    >>> ax.get_title()
    'Lengths of the bars of degree 1'
    """
    listed = as_barcodes(barcodes)
    series, labels = [], []
    for barcode in listed:
        series.append([_length(bar) for bar in barcode if not isinstance(bar.death, float)])
        labels.append(f"{KINDS[barcode.kind]}: {plural(len(series[-1]), 'bar')}")
        if endless := len(barcode) - len(series[-1]):
            labels[-1] += f", and {endless:,} endless"
    ax = axes_or_new(ax)
    edges = _edges([length for lengths in series for length in lengths])
    counts, _, _ = ax.hist(
        series, edges, color=list(map(colour, range(len(series)))), label=labels, rwidth=0.9
    )
    ax.set(ylim=(0.7, 5 * max(2, counts.max())), xlabel="length", ylabel="bars")  # type: ignore[union-attr]
    ax.set(xscale="log", yscale="log")
    dims = sorted({dim for barcode in listed for dim in barcode.dims})
    degrees = "degree" if len(dims) == 1 else "degrees"
    ax.set_title(f"Lengths of the bars of {degrees} {', '.join(map(str, dims))}", fontsize=10)
    ax.legend(fontsize=8, loc="upper left", frameon=False)
    return ax
