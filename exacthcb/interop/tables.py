"""Arrays, data frames and records. They take the same path as a table in a file."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

from exacthcb.algebra.values import Number, endpoint
from exacthcb.errors import InputError
from exacthcb.formats.catalogue import ARRAY_OPTIONS
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import Reading, ReadOptions
from exacthcb.formats.readers.tabular import Found, interpret_table, of_numbers
from exacthcb.formats.reading import as_options, finish_reading, warned
from exacthcb.formats.tables.model import Table
from exacthcb.formats.tables.objects import table_of_named
from exacthcb.formats.tables.recognise import triangle_shape
from exacthcb.formats.tables.roles import numeric_part
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import plural
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips import builders
from exacthcb.topology.rips.matrices import is_frame, resembles_distances, table_of
from exacthcb.topology.simplex import Vertex


def _source(thing: Any, options: ReadOptions) -> Source:
    return Source("", "the data frame" if is_frame(thing) else "the array", options)


def _finished(source: Source, found: str, filtration: Filtration) -> Reading:
    """A call prints no statement, so a column that is set aside gets a warning."""
    if source.aside:
        source.doubt(f"set aside the column {', '.join(source.aside)}")
    source.applied.update(ARRAY_OPTIONS, ["decimal"])
    return finish_reading(source, found, filtration)


def _of_bare_numbers(table: Table, named: str | None) -> Found:
    """Rows with no names are distances if they look so, and else points. A doubt gives a warning."""
    rows = table.rows
    is_square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    is_triangle = triangle_shape(rows) == "lower" or [] in rows[:1]
    if named == "distance" and not is_square and rows != [[0]]:
        return of_numbers(table, "lower-distance" if is_triangle or len(rows) == 1 else named)
    if named:
        return of_numbers(table, named)
    if is_triangle:
        return of_numbers(table, "lower-distance")
    return of_numbers(
        table, "distance" if is_square and resembles_distances(rows) else "point-cloud", guessed=True
    )


def _read(thing: Any, source: Source, named: str | None, has_options: bool) -> Found:
    options = source.options
    if hasattr(thing, "is_multigraph"):
        raise InputError("this is a NetworkX graph, which from_networkx reads")
    if hasattr(thing, "tocoo"):
        if named == "point-cloud":
            raise InputError("a sparse matrix holds distances; for points, make it dense with .toarray()")
        source.summary = f"{plural(thing.shape[0], 'point')}, from a sparse matrix"
        built = builders.rips_from_distances(
            thing, options.threshold, options.max_degree, symmetrize=options.symmetrize, limits=options.limits
        )
        return "sparse", built
    if type(thing).__module__.startswith("networkx") or hasattr(thing, "__next__"):
        thing = list(thing)
    if (table := table_of_named(thing, source)) is not None:
        return interpret_table(table, named)
    if has_options and getattr(thing, "ndim", 2) == 1:
        thing = thing.reshape(-1, 1)
    table = Table(source, table_of(thing, endpoint, ragged=True))
    return interpret_table(table, named) if has_options else _of_bare_numbers(table, named)


def from_array(
    array: Any,
    threshold: Number | None = None,
    max_degree: int = 1,
    *,
    distances: bool | None = None,
    symmetrize: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    **options: Any,
) -> Filtration:
    """The Rips filtration of an array of points, or of a dense or SciPy sparse distance matrix.

    A symmetric square array with a zero diagonal, a lower triangle and a sparse matrix are distances; other
    rows are points. A pandas or Polars frame, or a list of dicts, means what its CSV means. Duplicate entries
    of a COO matrix add up, as in SciPy.

    Parameters
    ----------
    array : array_like, sparse matrix or data frame
        The points or the distances.
    threshold : number, optional
        The longest edge that enters.
    max_degree : int, default 1
        The highest degree whose bars will be asked for.
    distances : bool, optional
        Whether an array holds distances or points; by default its shape and cells decide.
    symmetrize : str, optional
        Accept unequal mirror cells, and take the "min", "max", "mean", "lower" or "upper".
    limits : Limits, optional
        Bounds on size and work.
    **options
        Options of `read_filtration` for tables, such as `columns`.

    Returns
    -------
    Filtration
        Its `reading` says what was read. A doubtful reading gives a `ReadingWarning`.

    Raises
    ------
    InputError
        If a cell is no number, or the array is nearly, but not quite, a distance matrix.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.from_array([[], [1], [2, 3]]).value([1, 2])
    Fraction(3, 1)
    """
    given = {"threshold": threshold, "max_degree": max_degree, "symmetrize": symmetrize, "limits": limits}
    source = _source(array, as_options(given | options))
    named = source.options.input_format
    if not named and distances is not None:
        named = "distance" if distances else "point-cloud"
    return warned(_finished(source, *_read(array, source, named, bool(options)))).filtration


@functools.wraps(builders.rips_from_points, assigned=["__doc__"], updated=[])
def rips_from_points(
    points: Any,
    threshold: Number | None = None,
    max_degree: int = 1,
    *,
    labels: Sequence[Vertex] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    source = _source(points, ReadOptions(threshold=threshold, max_degree=max_degree, limits=limits))
    if (table := table_of_named(points, source)) is None:
        return builders.rips_from_points(points, threshold, max_degree, labels=labels, limits=limits)
    part = numeric_part(table)
    filtration = builders.rips_from_points(
        part.numbers(), threshold, max_degree, labels=labels, limits=limits
    )
    source.summary = (
        f"{plural(len(part.rows), 'point')} in {plural(part.width, 'dimension')}{part.columns_read()}"
    )
    return warned(_finished(source, "point-cloud", filtration)).filtration
