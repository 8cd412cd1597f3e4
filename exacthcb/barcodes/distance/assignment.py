"""The cheapest assignment for costs that are integers of any size, proved by duality.

Take a number u_i for each row and v_j for each column, and call c_ij - u_i - v_j the *reduced* cost. The
total of any assignment is that of its reduced costs, plus the sum of all u_i and v_j. So if no reduced cost
is negative, an assignment whose reduced costs are zero is a cheapest one. That is checked in integers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from exacthcb.algebra.modular.residues import Indices, Matrix
from exacthcb.algebra.refining.integers import Integers
from exacthcb.errors import SelfCheckError

_FLOAT_BITS = 50  # a sum of whole numbers below 2 to this power is exact in floats, with room to spare


class Assignment(NamedTuple):
    columns: Indices  # of each row
    reduced: Integers


def _column_numbers(costs: Matrix, columns: Indices) -> Matrix:
    """The v_j for a cheapest assignment, by Bellman and Ford. The rows are swept up and down in turn."""
    numbers, rows = np.zeros(len(costs)), list(enumerate(columns.tolist()))
    seen = np.full(len(costs), np.inf)  # for each row, the number of its column when it was last used
    for _ in range(len(rows) + 1):
        if (seen == numbers[columns]).all():
            break
        for row, column in rows:
            if numbers[column] < seen[row]:
                seen[row] = numbers[column]
                np.minimum(numbers, costs[row] + (numbers[column] - costs[row, column]), out=numbers)
        rows.reverse()
    return numbers


def cheapest_assignment(costs: Integers) -> Assignment:
    """For a square array of Python's integers. Each round solves the leading bits of the reduced costs."""
    rows, bits = np.arange(len(costs)), _FLOAT_BITS - len(costs).bit_length()
    reduced = costs - costs.min()
    doubt = reduced.max() + 1  # no cheapest assignment has a larger reduced cost
    while doubt:
        shift = max(0, doubt.bit_length() - bits)
        leading = np.minimum(reduced >> shift, 2**bits).astype(np.float64)
        columns = linear_sum_assignment(leading)[1]
        of_columns = _column_numbers(leading, columns)
        of_rows = leading[rows, columns] - of_columns[columns]
        reduced -= (of_rows.astype(np.int64).astype(object) << shift)[:, None]
        reduced -= of_columns.astype(np.int64).astype(object) << shift
        if reduced.min() < 0 or sorted(columns) != rows.tolist():
            raise SelfCheckError.because("the matching for a Wasserstein distance is not the cheapest")
        doubt = reduced[rows, columns].sum()
    return Assignment(columns, reduced)
