"""Explanations and plots. Matplotlib, the extra `plot`, is imported only when something is drawn."""

from exacthcb.teaching.document import Explanation
from exacthcb.teaching.drawing import plot_representative
from exacthcb.teaching.plots import plot_barcode, plot_barcodes, plot_diagram, plot_matching
from exacthcb.teaching.proofs import explain_claim
from exacthcb.teaching.walkthrough import explain

__all__ = [
    "Explanation",
    "explain",
    "explain_claim",
    "plot_barcode",
    "plot_barcodes",
    "plot_diagram",
    "plot_matching",
    "plot_representative",
]
