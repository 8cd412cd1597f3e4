"""The kernel of a sparse integer matrix: cheap pivots in Python, and what is left densely in FLINT."""

from __future__ import annotations

import heapq
from collections.abc import Iterable

from flint import fmpq_mat, fmpz_mat

from exacthcb.algebra.sparse import add_to_row
from exacthcb.algebra.subspace import from_rows
from exacthcb.limits import Limits

Row = dict[int, int]
_MOST_FILL = 6000  # entries that one sparse step may touch; past this, dense elimination is quicker


def _eliminate(equations: Iterable[Row]) -> tuple[list[tuple[int, Row]], list[Row]]:
    """Solve for unknowns that have coefficient ±1, short rows first, and substitute them away.

    Returns each solved unknown as a combination of those that remained, and the other equations.
    """
    rows = {i: dict(row) for i, row in enumerate(equations) if row}
    users: dict[int, set[int]] = {}
    for i, row in rows.items():
        for column in row:
            users.setdefault(column, set()).add(i)
    queue = sorted((len(row), i) for i, row in rows.items())
    solved = []
    while queue:
        length, i = heapq.heappop(queue)
        if len(rows.get(i, ())) != length:
            continue
        units = [column for column, entry in rows[i].items() if length == 1 or abs(entry) == 1]
        pivot = min(units, key=lambda column: len(users[column]), default=None)
        if pivot is None or (length - 1) * (len(users[pivot]) - 1) > _MOST_FILL:
            continue
        for column in rows[i]:
            users[column].discard(i)
        sign = -rows[i].pop(pivot)
        expression = {column: sign * entry for column, entry in rows.pop(i).items()}
        solved.append((pivot, expression))
        for j in users.pop(pivot):
            other = rows[j]
            add_to_row(rows, users, j, other.pop(pivot), expression)
            if other:
                heapq.heappush(queue, (len(other), j))
            else:
                del rows[j]
    return solved, list(rows.values())


def _dense(core: list[Row], place: dict[int, int]) -> fmpz_mat:
    dense = fmpz_mat(len(core), len(place))
    for i, row in enumerate(core):
        for column, entry in row.items():
            dense[i, place[column]] = entry
    return dense


def nullity(equations: Iterable[Row], width: int) -> int:
    """The dimension of the solutions in ℚ^width."""
    solved, core = _eliminate(equations)
    place = {column: i for i, column in enumerate({column for row in core for column in row})}
    return width - len(solved) - _dense(core, place).rank()


class TooDense(Exception):
    """More unknowns were left for dense elimination than the caller would pay for."""


def sparse_kernel(
    equations: Iterable[Row], width: int, limits: Limits, most_dense: int | None = None
) -> fmpq_mat:
    """A matrix whose rows are a basis of the solutions in ℚ^width."""
    solved, core = _eliminate(equations)
    unknowns = sorted(set(range(width)).difference(pivot for pivot, _ in solved))
    if most_dense is not None and len(unknowns) > most_dense:
        raise TooDense
    place = {column: i for i, column in enumerate(unknowns)}
    entries = len(unknowns) * (len(unknowns) + len(core)) + width * max(0, len(unknowns) - len(core))
    limits.check_memory(64 * entries, "a space of cycles")
    columns, count = _dense(core, place).nullspace()
    basis = []
    for k in range(count):
        vector = [0] * width
        for column, i in place.items():
            vector[column] = int(columns[i, k])
        for pivot, expression in reversed(solved):
            vector[pivot] = sum([entry * vector[column] for column, entry in expression.items()])
        basis.append(vector)
    return from_rows(basis, width)
