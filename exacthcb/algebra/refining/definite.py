"""A proved lower bound on the least eigenvalue of a sparse symmetric matrix of integers.

The method is Rump's. Floats find an F for which M - F·Fᵀ is close to s times the identity. Since F·Fᵀ has no
negative eigenvalue, the least eigenvalue of M is at least that of the difference, whatever F is.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import fmpq
from scipy.sparse import diags, identity

from exacthcb.algebra.modular.residues import Sparse
from exacthcb.algebra.refining.guesses import factorised
from exacthcb.errors import GaveUp

_SHIFTS = (24, 32, 40)  # s is 2 to the minus one of these
_ROUNDING = 2.0**-52  # twice the relative error of one operation in float64


def _near_root(matrix: Sparse) -> Sparse | None:
    """An F with F·Fᵀ close to the matrix, if that seems to be positive definite."""
    factors = factorised(matrix)
    if factors is None or not (factors.U.diagonal() > 0).all():
        return None
    root: Any = factors.L @ diags(np.sqrt(factors.U.diagonal()))
    return root.tocsr()[factors.perm_c]


def is_near_shift(matrix: Sparse, root: Sparse, shift: float) -> bool:
    """Whether M - F·Fᵀ is proved to be within s/2 of s times the identity, in the largest row sum.

    An entry of F·Fᵀ is a sum of at most m products, and is off by at most m·_ROUNDING times the sum of their
    sizes. Asking for s/4 leaves room for every other rounding here, each of which is tiny relative to s.
    """
    ones, terms = np.ones(matrix.shape[0]), np.diff(root.indptr).max()
    rest = matrix - root @ root.T - shift * identity(len(ones))
    sums = abs(rest) @ ones + terms * _ROUNDING * (abs(root) @ (abs(root).T @ ones))
    return bool((sums <= shift / 4).all())


def least_eigenvalue_bound(matrix: Sparse) -> fmpq:
    """A positive number below every eigenvalue. Raises `GaveUp` if floats cannot show one."""
    for bits in _SHIFTS:
        shift = 2.0**-bits
        root = _near_root(matrix - shift * identity(matrix.shape[0]))
        if root is not None and is_near_shift(matrix, root, shift):
            return fmpq(1, 2 ** (bits + 1))
    raise GaveUp("the matrix is too close to a singular one")
