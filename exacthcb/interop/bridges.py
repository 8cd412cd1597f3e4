"""Other libraries' objects. A float that comes in is its exact binary value; one that goes out is rounded."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exacthcb.algebra.eigenvalues import Eigenvalue
from exacthcb.algebra.surd import Surd
from exacthcb.algebra.values import Endpoint, Number, endpoint, spell, to_float
from exacthcb.barcodes.bars import Barcode, expect_barcode
from exacthcb.errors import InputError, expect, expect_attribute, import_extra, quote
from exacthcb.hodge.operators import SimplexMatrix
from exacthcb.hodge.spaces import ChainSpace
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.topology.rips.builders import rips_from_edges
from exacthcb.topology.rips.matrices import CellError, edges_of_triplets
from exacthcb.topology.simplex import Vertex, as_simplex, as_vertex, name


def from_gudhi(tree: Any, max_degree: int | None = None) -> Filtration:
    """The filtration of a GUDHI `SimplexTree` or cubical complex.

    Its floats stand for their exact binary values.

    Parameters
    ----------
    tree : gudhi.SimplexTree, gudhi.CubicalComplex or gudhi.PeriodicCubicalComplex
        The complex.
    max_degree : int, optional
        If it is a skeleton of a larger complex, the highest degree that it gets right.

    Returns
    -------
    Filtration

    Raises
    ------
    FiltrationError
        If a face is later than its coface.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.from_gudhi(hcb.to_gudhi(hcb.example("book"))) == hcb.example("book")
    True
    """
    if hasattr(tree, "all_cells"):
        from exacthcb.topology.images import from_all_cubes

        cubes = from_all_cubes(tree.all_cells())
        return cubes if max_degree is None else Filtration(cubes, max_degree=max_degree)
    expect_attribute(tree, "get_simplices", "a GUDHI SimplexTree or CubicalComplex")
    return Filtration(tree.get_simplices(), max_degree=max_degree)


def to_gudhi(filtration: Filtration) -> Any:
    """A GUDHI `SimplexTree`.

    Unless all labels are small natural numbers, vertex i is `filtration.vertices[i]`.

    Parameters
    ----------
    filtration : Filtration
        The filtration.

    Returns
    -------
    gudhi.SimplexTree

    Raises
    ------
    InputError
        If two values round to one float, since that would change the barcode.
    MissingExtraError
        If GUDHI is not installed.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.to_gudhi(hcb.example("book")).num_simplices()
    19
    """
    expect_filtration(filtration)
    tree = import_extra("gudhi", "gudhi").SimplexTree()
    for low, high in pairwise(filtration.values):
        if to_float(low) == to_float(high):
            raise InputError(f"the values {spell(low)} and {spell(high)} are the same float")
    keep = all(isinstance(vertex, int) and 0 <= vertex < 2**31 for vertex in filtration.vertices)
    number = {vertex: vertex if keep else i for i, vertex in enumerate(filtration.vertices)}
    for simplex, value in filtration:
        tree.insert([number[vertex] for vertex in as_simplex(simplex)], to_float(value))
    return tree


def from_dionysus(filtration: Iterable[Any], max_degree: int | None = None) -> Filtration:
    """From a Dionysus `Filtration`; each simplex enters at its `data`.

    Parameters
    ----------
    filtration : dionysus.Filtration
        Or any iterable of simplices that have `data`.
    max_degree : int, optional
        If it is a skeleton of a larger complex, the highest degree that it gets right.

    Returns
    -------
    Filtration

    Raises
    ------
    FiltrationError
        If a face is missing or late.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> import dionysus
    >>> hcb.from_dionysus(dionysus.Filtration([([0], 0.5)])).values
    (Fraction(1, 2),)
    """
    expect(filtration, Iterable, "a Dionysus Filtration")
    simplices = list(filtration)
    for simplex in simplices:
        expect_attribute(simplex, "dimension", "a Dionysus Simplex")
    return Filtration(((list(simplex), simplex.data) for simplex in simplices), max_degree=max_degree)


def from_networkx(
    graph: Any,
    threshold: Number | None = None,
    max_degree: int = 1,
    *,
    weight: str | None = "weight",
    symmetrize: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    """The clique filtration of a weighted graph: nodes at 0, and a clique at its heaviest edge.

    Parameters
    ----------
    graph : networkx.Graph
        It may be directed, or a multigraph, of whose parallel edges the lightest counts.
    threshold : number, optional
        The longest edge that enters.
    max_degree : int, default 1
        The highest degree whose bars will be asked for.
    weight : str or None, default "weight"
        The attribute that holds an edge's length. With None, every edge has length 1.
    symmetrize : str, optional
        Accept unequal mirror cells, and take the "min", "max", "mean", "lower" or "upper".
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If an edge has no weight or a negative one, or its two directions differ.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> import networkx
    >>> hcb.harmonic_barcode(hcb.from_networkx(networkx.cycle_graph(4), weight=None), 1).intervals()
    [<Span [1, inf)>]
    """
    expect_attribute(graph, "is_multigraph", "a NetworkX graph")
    nodes = list(graph.nodes)
    place = {node: i for i, node in enumerate(nodes)}
    labels: list[Vertex] = [
        as_vertex(n) if isinstance(n, str) or hasattr(n, "__index__") else str(n) for n in nodes
    ]
    shortest: dict[tuple[int, int], Endpoint] = {}
    for u, v, attributes in graph.edges(data=True):
        if weight is not None and weight not in attributes:
            raise InputError(
                f"the edge {quote((u, v))} has no attribute {quote(weight)}; name another with weight=, "
                "or give every edge the length 1 with weight=None"
            )
        try:
            length = Fraction(1) if weight is None else endpoint(attributes[weight])
        except InputError as error:
            raise InputError(f"the attribute {quote(weight)} of the edge {quote((u, v))}: {error}") from None
        if u != v:  # a loop is no simplex, and of parallel edges the shortest joins the two nodes
            shortest[place[u], place[v]] = min(length, shortest.get((place[u], place[v]), length))
    try:
        edges = list(edges_of_triplets([(*pair, length) for pair, length in shortest.items()], symmetrize))
    except CellError as error:
        edge = quote((nodes[error.row], nodes[error.column]))
        raise InputError(f"the edge {edge}: " + error.cause) from None
    return rips_from_edges(len(nodes), edges, threshold, max_degree, labels=labels, limits=limits)


def to_array(barcode: Barcode, dim: int, finite: bool = False) -> Any:
    """One degree as an n × 2 float array, as persim and `gudhi.representations` take it.

    Parameters
    ----------
    barcode : Barcode
        The barcode.
    dim : int
        The degree.
    finite : bool, default False
        Whether to leave out endless bars.

    Returns
    -------
    numpy.ndarray

    Raises
    ------
    WrongTypeError
        If an argument is of another type.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.to_array(hcb.harmonic_barcode(hcb.example("triangle")), 1)
    array([[3., 4.]])
    """
    import numpy as np

    expect_barcode(barcode)
    spans = [s for s in barcode.intervals(dim) if not (finite and isinstance(s.death, float))]
    return np.array([[to_float(s.birth), to_float(s.death)] for s in spans], dtype=float).reshape(-1, 2)


def to_diagrams(barcode: Barcode, finite: bool = False) -> list[Any]:
    """An array for each degree from 0 up, as ripser.py returns them. A degree not computed is empty.

    Parameters
    ----------
    barcode : Barcode
        The barcode.
    finite : bool, default False
        Whether to leave out endless bars.

    Returns
    -------
    list of numpy.ndarray

    Raises
    ------
    WrongTypeError
        If an argument is of another type.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> [len(diagram) for diagram in hcb.to_diagrams(hcb.harmonic_barcode(hcb.example("book"), 1))]
    [0, 4]
    """
    import numpy as np

    expect_barcode(barcode)
    degrees = range(max(barcode.dims, default=-1) + 1)
    return [to_array(barcode, d, finite) if d in barcode.dims else np.empty((0, 2)) for d in degrees]


def to_gudhi_list(barcode: Barcode) -> list[tuple[int, tuple[float, float]]]:
    """(degree, (birth, death)) in floats, as `SimplexTree.persistence` returns them.

    Parameters
    ----------
    barcode : Barcode
        The barcode.

    Returns
    -------
    list of tuple

    Raises
    ------
    WrongTypeError
        If an argument is of another type.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.to_gudhi_list(hcb.harmonic_barcode(hcb.example("triangle"), 1))
    [(1, (3.0, 4.0))]
    """
    expect_barcode(barcode)
    return [(bar.dim, (to_float(bar.birth), to_float(bar.death))) for bar in barcode]


def to_sympy(
    thing: Chain | SimplexMatrix | ChainSpace | Endpoint | Eigenvalue | tuple[Eigenvalue, ...],
) -> Any:
    """Exactly: a matrix as a `Matrix`, a space as its basis in columns, a chain as a sum of symbols.

    Parameters
    ----------
    thing : SimplexMatrix, ChainSpace, Chain, Eigenvalue or number
        What to convert.

    Returns
    -------
    sympy.Basic or sympy.Matrix

    Raises
    ------
    InputError
        If it is none of these.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.to_sympy(hcb.laplacian(hcb.example("triangle"), 1, at=3))
    Matrix([
    [ 2, -1, 1],
    [-1,  2, 1],
    [ 1,  1, 2]])
    """
    import sympy

    if isinstance(thing, Eigenvalue):
        polynomial = sympy.Poly(thing.polynomial[::-1], sympy.Symbol("x"))
        return sympy.rootof(polynomial, thing.index, radicals=len(thing.polynomial) <= 3)
    if isinstance(thing, tuple) and all(isinstance(root, Eigenvalue) for root in thing):
        return {to_sympy(root): root.multiplicity for root in thing}
    if isinstance(thing, Chain):
        return sympy.Add(*(to_sympy(x) * sympy.Symbol(name(simplex)) for simplex, x in thing.items()))
    if isinstance(thing, SimplexMatrix | ChainSpace):
        matrix = thing.flint if isinstance(thing, SimplexMatrix) else thing.subspace.basis.transpose()
        return sympy.Matrix(matrix.nrows(), matrix.ncols(), [to_sympy(endpoint(x)) for x in matrix.entries()])
    value = endpoint(thing)
    if isinstance(value, Surd):
        return sympy.Add(*(sympy.sqrt(to_sympy(abs(s))) * (1 if s > 0 else -1) for s in value.squares))
    if isinstance(value, Fraction):
        return sympy.Rational(value.numerator, value.denominator)
    return sympy.oo if value > 0 else -sympy.oo


def __getattr__(name: str) -> object:
    """Programs for earlier releases import `from_array` from here."""
    if name != "from_array":
        raise AttributeError(name)
    return importlib.import_module("exacthcb.interop.tables").from_array
