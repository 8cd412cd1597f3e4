"""Draws the pictures of the manual: python docs/pictures/draw.py FOLDER"""

import sys
from pathlib import Path

import numpy as np
from examples import ELEVATIONS, listing, run_gallery
from matplotlib.colors import LightSource, LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import ConnectionPatch

import exacthcb as hcb
from exacthcb.teaching import plot_barcode, plot_barcodes, plot_representative
from exacthcb.teaching.pictures.fields import draw_marks
from exacthcb.teaching.scenes.geometry import Geometry
from exacthcb.teaching.scenes.marks import marks_of
from exacthcb.teaching.scenes.moments import level_to_show

LAND = LinearSegmentedColormap.from_list("land", ["#4f8f4a", "#a9c273", "#e0cd8a", "#a9794a"])
BOOK = hcb.example("book")
PAGES = {1: (0, 1), 3: (0, -1), 2: (-2.2, 0), 4: (-0.9, 0), 5: (0.9, 0), 6: (2.2, 0)}


def pair():
    simplices = {(1, 2): 1, (2, 3): 1, (1, 3): 1, (1, 4): 2, (3, 4): 2, (1, 3, 4): 3, (1, 2, 3): 9}
    filtration = hcb.Filtration(hcb.add_faces(simplices.items()))
    z, places = (
        hcb.Chain({(1, 2): 1, (2, 3): 1, (3, 1): 1}),
        {1: (0, 1), 2: (-1.6, 0), 3: (0, -1), 4: (1.6, 0)},
    )
    figure = Figure((8, 3), layout="constrained")
    for ax, at in zip(figure.subplots(1, 2), (2, 3), strict=True):
        plot_representative(filtration, hcb.harmonic_cycle(filtration, z, at), ax, at=at, coordinates=places)
        ax.set_title(f"The harmonic cycle of the class of z, at {at}", fontsize=10)
    return figure


def ring():
    points = hcb.parse_filtration(listing("ring.csv"))
    figure = Figure((9, 3.4), layout="constrained")
    plot_barcodes(points, 1, ["ordinary", "harmonic"], figure.subplots(1, 2))
    return figure


def flooded(ax, heights, water):
    """The heights as a map, under water up to this level."""
    land = LightSource().shade(
        heights.astype(float), LAND, vert_exag=0.05, blend_mode="soft", vmin=heights.min()
    )
    depth = ((water - heights) / np.ptp(heights)).clip(0, 1)[..., None]
    sea = (1 - depth) * np.array([0.87, 0.94, 0.99]) + depth * np.array([0.55, 0.74, 0.9])
    ax.imshow(
        np.where((heights <= water)[..., None], sea, land[..., :3]),
        extent=(0, len(heights), -len(heights), 0),
    )
    ax.set(xticks=[], yticks=[])


def packed(bars):
    """A row for each bar: the lowest that is free."""
    free, rows = [], {}
    for bar in bars:
        rows[bar] = next((row for row, end in enumerate(free) if end <= bar.birth), len(free))
        free[rows[bar] : rows[bar] + 1] = [bar.death]
    return rows


def overview():
    heights = ELEVATIONS[152:196, 351:395]
    filtration = hcb.from_image(heights)
    bars, geometry = hcb.harmonic_barcode(filtration, 1), Geometry(filtration)
    figure = Figure((12, 5.6), layout="constrained")
    figure.get_layout_engine().set(rect=(0, 0, 1, 0.98))
    panels = figure.subplot_mosaic("ABCD;EEEE", height_ratios=[3, 1.7])
    flooded(panels["A"], heights, 0)
    panels["A"].set_title("A real terrain. Water rises.", fontsize=12)
    rows, strip = packed(bars), panels["E"]

    def draw_bars(some, **style):
        ends = np.array([[float(bar.birth) + 0.08, float(bar.death) - 0.08] for bar in some])
        strip.hlines([rows[bar] for bar in some], *ends.T, **style)

    draw_bars(bars, color="0.62", linewidth=4)
    for key, number, colour in (("B", 153, "#c2410c"), ("C", 175, "#6b21a8"), ("D", 259, "#0047c2")):
        bar, ax = bars[number - 1], panels[key]
        flooded(ax, heights, int(bar.death) - 1)
        marks = marks_of(geometry, bar.rounded_representative().chain, level_to_show(filtration, bar))
        draw_marks(ax, marks, np.eye(3), colour, 0.9)
        ax.set_title(f"The cycle of the bar {bar.span}", color=colour, fontsize=12)
        ax.spines[:].set(color=colour, linewidth=2)
        draw_bars([bar], color=colour, linewidth=7)
        middle = float(bar.birth + bar.death) / 2, rows[bar]
        figure.add_artist(
            ConnectionPatch(
                middle, (0.5, 0), strip.transData, ax.transAxes, color=colour, linewidth=1.5, in_layout=False
            )
        )
    words = "Its harmonic bars, above 405 metres.\n"
    words += "Each is the time for which one flow round\nthe islands stays harmonic."
    strip.text(0.005, 0.97, words, transform=strip.transAxes, va="top", fontsize=12)
    strip.set(xlim=(405, 445), yticks=[], xlabel="water level, in metres")
    strip.spines[["left", "top", "right"]].set_visible(False)
    return figure


def relatives():
    figure = Figure((14, 6.4), layout="constrained")
    rows = figure.subplots(2, 3, width_ratios=[2, 3, 3])
    for row, barcode in zip(rows, (hcb.harmonic_barcode, hcb.basu_cox_barcode), strict=True):
        bars = barcode(BOOK, 1)
        plot_barcode(bars, row[0])
        for ax, bar in zip(row[1:], (bars[0], bars[-1]), strict=True):
            plot_representative(BOOK, bar, ax, coordinates=PAGES)
    return figure


if __name__ == "__main__":
    run_gallery(Path(sys.argv[1]), "plot")
    for draw in (pair, ring, overview, relatives):
        draw().savefig(Path(sys.argv[1], f"{draw.__name__}.png"), dpi=100, metadata={"Software": None})
