"""Draws the pictures of the manual: python docs/pictures.py FOLDER"""

import re
import sys
from pathlib import Path

from matplotlib.cbook import get_sample_data
from matplotlib.figure import Figure

import exacthcb as hcb
from exacthcb.teaching import plot_barcode, plot_barcodes, plot_lengths, plot_representative

BOOK = hcb.example("book")
PAGES = {1: (0, 1), 3: (0, -1), 2: (-2.2, 0), 4: (-0.9, 0), 5: (0.9, 0), 6: (2.2, 0)}


def book():
    figure = Figure((12, 3), layout="constrained")
    plot_barcodes(BOOK, 1, axes=figure.subplots(1, 3))
    return figure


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
    tutorial = Path(__file__).with_name("tutorial.md").read_text(encoding="utf-8")
    points = hcb.parse_filtration(re.search(r"title=ring.csv\n([^`]*)", tutorial)[1])
    figure = Figure((9, 3.4), layout="constrained")
    plot_barcodes(points, 1, ["ordinary", "harmonic"], figure.subplots(1, 2))
    return figure


def terrain():
    filtration = hcb.from_image(get_sample_data("jacksboro_fault_dem.npz")["elevation"][:40, 24:64])
    barcodes = hcb.persistence_barcode(filtration, 1), hcb.harmonic_barcode(filtration, 1)
    figure = Figure((11, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    plot_representative(filtration, barcodes[1].longest(1)[0], left)
    plot_lengths(barcodes, right)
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
    for draw in (book, pair, ring, terrain, relatives):
        draw().savefig(Path(sys.argv[1], f"{draw.__name__}.png"), dpi=100, metadata={"Software": None})
