"""The harmonic chain barcode of Parsa and Wang, exact over the rationals.

Names are imported when they are first used, so that the command starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from exacthcb.algebra.surd import Surd, sqrt
    from exacthcb.barcodes.bars import Bar, Barcode
    from exacthcb.barcodes.bottleneck import Matching, bottleneck_distance, bottleneck_matching
    from exacthcb.barcodes.harmonic import harmonic_barcode
    from exacthcb.barcodes.persistence import persistence_barcode
    from exacthcb.barcodes.subordinate import subordinate_barcode
    from exacthcb.errors import ExactHCBError, FiltrationError, InputError, LimitError, MissingExtraError
    from exacthcb.formats.bridges import (
        from_array,
        from_dionysus,
        from_gudhi,
        from_networkx,
        to_array,
        to_diagrams,
        to_gudhi,
        to_gudhi_list,
        to_sympy,
    )
    from exacthcb.formats.reading import parse_filtration, read_barcode, read_filtration, read_input
    from exacthcb.formats.text import filtration_text
    from exacthcb.formats.writing import write_barcode, write_filtration
    from exacthcb.limits import Limits
    from exacthcb.progress import show_progress
    from exacthcb.topology.builders import add_faces, lower_star, repair_order
    from exacthcb.topology.chain import Chain, boundary
    from exacthcb.topology.examples import EXAMPLES, example
    from exacthcb.topology.filtration import Filtration
    from exacthcb.topology.harmonic import (
        HodgeDecomposition,
        Span,
        class_span,
        coboundary,
        harmonic_cycle,
        hodge_decomposition,
        is_harmonic,
        span,
    )
    from exacthcb.topology.interleaving import (
        Interleaving,
        crossings,
        interpolate,
        smallest_gap,
        sup_distance,
    )
    from exacthcb.topology.operators import SimplexMatrix, boundary_matrix, coboundary_matrix, laplacian
    from exacthcb.topology.ranks import RankTable, rank_table
    from exacthcb.topology.rips import rips_from_distances, rips_from_points
    from exacthcb.topology.spaces import (
        ChainSpace,
        betti_number,
        boundaries,
        coboundaries,
        cocycles,
        cycles,
        harmonic_space,
        persistent_betti_number,
        surviving_cycles,
    )
    from exacthcb.formats.transformer import HarmonicDiagrams

_MODULES = {
    "errors": "ExactHCBError InputError FiltrationError LimitError MissingExtraError",
    "limits": "Limits",
    "progress": "show_progress",
    "algebra.surd": "Surd sqrt",
    "topology.filtration": "Filtration",
    "topology.builders": "lower_star add_faces repair_order",
    "topology.rips": "rips_from_points rips_from_distances",
    "topology.examples": "EXAMPLES example",
    "topology.chain": "Chain boundary",
    "topology.operators": "SimplexMatrix boundary_matrix coboundary_matrix laplacian",
    "topology.spaces": "ChainSpace cycles boundaries cocycles coboundaries harmonic_space "
    "surviving_cycles betti_number persistent_betti_number",
    "topology.harmonic": "Span span class_span coboundary is_harmonic harmonic_cycle "
    "HodgeDecomposition hodge_decomposition",
    "topology.interleaving": "Interleaving crossings interpolate smallest_gap sup_distance",
    "topology.ranks": "RankTable rank_table",
    "barcodes.bars": "Bar Barcode",
    "barcodes.harmonic": "harmonic_barcode",
    "barcodes.persistence": "persistence_barcode",
    "barcodes.subordinate": "subordinate_barcode",
    "barcodes.bottleneck": "Matching bottleneck_distance bottleneck_matching",
    "formats.reading": "read_input read_filtration parse_filtration read_barcode",
    "formats.text": "filtration_text",
    "formats.writing": "write_filtration write_barcode",
    "formats.bridges": "from_gudhi to_gudhi from_dionysus from_networkx from_array to_array "
    "to_diagrams to_gudhi_list to_sympy",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = sorted(_HOMES)  # without the names that need an extra
_HOMES["HarmonicDiagrams"] = "formats.transformer"

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("verify", "validate", "teaching"):
            return importlib.import_module(f"exacthcb.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'exacthcb' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"exacthcb.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
