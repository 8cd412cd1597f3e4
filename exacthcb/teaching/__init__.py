"""Explanations and plots. Matplotlib, the extra `plot`, is imported only when something is drawn.

`explaining` has the ways in, which give an `explanation`. `content` decides what it says, and
`rendering` writes that in each format. `pictures` has the plots, and `scenes` what they show of real data.
`lab` is a page that computes in the browser.
"""

from exacthcb.teaching.explaining import exercise_sheet, explain, explain_claim, explain_counterexample
from exacthcb.teaching.explanation import Explanation
from exacthcb.teaching.lab import lab_page
from exacthcb.teaching.pictures.barcodes import plot_barcode, plot_barcodes, plot_diagram, plot_matching
from exacthcb.teaching.pictures.cycles import plot_representative
from exacthcb.teaching.pictures.lengths import plot_lengths
from exacthcb.teaching.pictures.paraview import write_vtu

__all__ = [
    "Explanation",
    "exercise_sheet",
    "explain",
    "explain_claim",
    "explain_counterexample",
    "lab_page",
    "plot_barcode",
    "plot_barcodes",
    "plot_diagram",
    "plot_lengths",
    "plot_matching",
    "plot_representative",
    "write_vtu",
]
