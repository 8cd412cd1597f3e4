"""Column reduction of sparse rational matrices. A vector is a dict without zero entries."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from flint import fmpq

K = TypeVar("K")
SparseVector = dict[int, fmpq]


def add_multiple(
    target: dict[K, Any], factor: int | fmpq, source: Mapping[K, int | fmpq], modulus: int = 0
) -> None:
    """target += factor·source, in place. With a modulus, all are integers, and so are the residues."""
    for key, entry in source.items():
        total = target[key] + factor * entry if key in target else factor * entry
        if modulus:
            total %= modulus
        if total:
            target[key] = total
        else:
            target.pop(key, None)


def add_to_row(
    rows: Mapping[int, dict[int, Any]],
    users: Mapping[int, set[int]],
    name: int,
    factor: int | fmpq,
    source: Mapping[int, int | fmpq],
) -> None:
    """The same for one of some rows. `users` has the rows that use each column, and is kept true."""
    row = rows[name]
    add_multiple(row, factor, source)
    for column in source:
        if column in row:
            users[column].add(name)
        else:
            users[column].discard(name)


def common_denominator(vector: Mapping[K, int | fmpq]) -> int:
    return math.lcm(*[int(x.denominator) for x in vector.values()])


def in_integers(vector: Mapping[K, int | fmpq]) -> dict[K, int]:
    """The vector times its common denominator."""
    scale = common_denominator(vector)
    return {key: int((x * scale).numerator) for key, x in vector.items()}


class Reduced(NamedTuple):
    key: int
    pivot: int | None  # None if the column reduced to zero
    column: SparseVector
    combination: SparseVector  # of the given columns, by key; empty unless it was asked for


def reduce_columns(
    columns: Iterable[tuple[int, SparseVector]],
    pivot_of: Callable[[SparseVector], int],
    combinations: bool = False,
) -> Iterator[Reduced]:
    """Add earlier columns to each column until its pivot is new or it vanishes.

    `pivot_of` is `min` for the topmost entry and `max` for the lowest. The columns are consumed.
    """
    owners: dict[int, Reduced] = {}
    for key, column in columns:
        combination = {key: fmpq(1)} if combinations else {}
        pivot = pivot_of(column) if column else None
        while pivot is not None and pivot in owners:
            owner = owners[pivot]
            factor = -column[pivot] / owner.column[pivot]
            add_multiple(column, factor, owner.column)
            add_multiple(combination, factor, owner.combination)
            pivot = pivot_of(column) if column else None
        reduced = Reduced(key, pivot, column, combination)
        if pivot is not None:
            owners[pivot] = reduced
        yield reduced
