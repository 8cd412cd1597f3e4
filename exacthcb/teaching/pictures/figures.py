"""What the plots share: Matplotlib as an extra, a palette, and saving a figure whole."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, Any

from exacthcb.errors import InputError, import_extra
from exacthcb.formats.decoding.source import Path
from exacthcb.formats.writers.files import suffix
from exacthcb.formats.writers.saving import write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
_BY_DEGREE = (ORANGE, BLUE, GREEN, PURPLE, VERMILION, SKY)
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def colour(dim: int) -> str:
    return _BY_DEGREE[dim % len(_BY_DEGREE)]


def marker(dim: int) -> str:
    return "soDvPX"[dim % 6]


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6, 4.5)) -> Axes:
    return ax or import_extra("matplotlib.pyplot", "plot").subplots(figsize=size, layout="constrained")[1]


def new_figure(size: tuple[float, float]) -> Figure:
    """A figure that needs no display."""
    figure: Figure = import_extra("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    return figure


def picture_format(path: Path) -> str:
    if suffix(path) not in _UNDATED:
        raise InputError(f"{path}: the name of a picture ends in .png, .svg or .pdf")
    return suffix(path)


def save_figure(figure: Figure, path: Path) -> None:
    content, format = io.BytesIO(), picture_format(path)
    # The layout alone may push an inset over the edge, beside axes that must keep their shape.
    figure.savefig(content, format=format, dpi=150, metadata=_UNDATED[format], bbox_inches="tight")
    write_file(path, content.getvalue())
