"""The public names. `__init__.py` reads this file, and imports each when it is first used."""

from . import teaching, validate, verify
from .algebra.eigenvalues import Eigenvalue
from .algebra.roots import Root
from .algebra.surd import Surd, sqrt
from .barcodes.bars import Bar, Barcode
from .barcodes.basu_cox import BasuCoxBar, basu_cox_barcode
from .barcodes.distance.bottleneck import Matching, bottleneck_distance, bottleneck_matching
from .barcodes.distance.wasserstein import WassersteinMatching, wasserstein_distance, wasserstein_matching
from .barcodes.following import harmonic_cycle
from .barcodes.harmonic import harmonic_barcode
from .barcodes.persistence import persistence_barcode
from .barcodes.subordinate import subordinate_barcode
from .errors import (
    ExactHCBError,
    FiltrationError,
    InputError,
    LimitError,
    MissingExtraError,
    ReadingWarning,
    SelfCheckError,
    WrongTypeError,
)
from .formats.reading import parse_filtration, read_barcode, read_filtration, read_input
from .formats.writers.files import write_barcode, write_filtration
from .formats.writers.lines import filtration_text
from .hodge.interleaving import Interleaving, crossings, interpolate, smallest_gap, sup_distance
from .hodge.operators import SimplexMatrix, boundary_matrix, coboundary_matrix, laplacian, spectrum
from .hodge.persistent_laplacian import PersistentLaplacian, persistent_laplacian
from .hodge.ranks import RankTable, rank_table
from .hodge.spaces import (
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
from .hodge.spans import (
    HodgeDecomposition,
    Span,
    class_span,
    coboundary,
    hodge_decomposition,
    is_harmonic,
    span,
)
from .interop.bridges import (
    from_dionysus,
    from_gudhi,
    from_networkx,
    to_array,
    to_diagrams,
    to_gudhi,
    to_gudhi_list,
    to_sympy,
)
from .interop.tables import from_array, rips_from_points
from .interop.transformer import HarmonicDiagrams
from .limits import Limits
from .progress import show_progress
from .topology.builders import add_faces, lower_star, repair_order
from .topology.cells import Cell
from .topology.chain import Chain, boundary
from .topology.chain_complexes import from_boundary_matrices
from .topology.examples import EXAMPLES, example
from .topology.filtration import Filtration
from .topology.images import from_image
from .topology.rips.builders import rips_from_distances
from .topology.rounded_chain import RoundedChain

__version__: str
__all__ = [
    "EXAMPLES",
    "Bar",
    "Barcode",
    "BasuCoxBar",
    "Cell",
    "Chain",
    "ChainSpace",
    "Eigenvalue",
    "ExactHCBError",
    "Filtration",
    "FiltrationError",
    "HarmonicDiagrams",
    "HodgeDecomposition",
    "InputError",
    "Interleaving",
    "LimitError",
    "Limits",
    "Matching",
    "MissingExtraError",
    "PersistentLaplacian",
    "RankTable",
    "ReadingWarning",
    "Root",
    "RoundedChain",
    "SelfCheckError",
    "SimplexMatrix",
    "Span",
    "Surd",
    "WassersteinMatching",
    "WrongTypeError",
    "add_faces",
    "basu_cox_barcode",
    "betti_number",
    "bottleneck_distance",
    "bottleneck_matching",
    "boundaries",
    "boundary",
    "boundary_matrix",
    "class_span",
    "coboundaries",
    "coboundary",
    "coboundary_matrix",
    "cocycles",
    "crossings",
    "cycles",
    "example",
    "filtration_text",
    "from_array",
    "from_boundary_matrices",
    "from_dionysus",
    "from_gudhi",
    "from_image",
    "from_networkx",
    "harmonic_barcode",
    "harmonic_cycle",
    "harmonic_space",
    "hodge_decomposition",
    "interpolate",
    "is_harmonic",
    "laplacian",
    "lower_star",
    "parse_filtration",
    "persistence_barcode",
    "persistent_betti_number",
    "persistent_laplacian",
    "rank_table",
    "read_barcode",
    "read_filtration",
    "read_input",
    "repair_order",
    "rips_from_distances",
    "rips_from_points",
    "show_progress",
    "smallest_gap",
    "span",
    "spectrum",
    "sqrt",
    "subordinate_barcode",
    "sup_distance",
    "surviving_cycles",
    "teaching",
    "to_array",
    "to_diagrams",
    "to_gudhi",
    "to_gudhi_list",
    "to_sympy",
    "validate",
    "verify",
    "wasserstein_distance",
    "wasserstein_matching",
    "write_barcode",
    "write_filtration",
]
