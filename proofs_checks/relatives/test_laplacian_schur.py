"""The up part d·d* of the persistent Laplacian is the Schur complement A - C·E⁺·Cᵀ.

The notation is that of docs/learn/relatives.md.
"""

import sympy
from support import at_two_times, holds

import exacthcb as hcb
from exacthcb.verify.checks.relatives import (
    up_by_definition,
)


def split(f, dim, a, b):
    whole = hcb.to_sympy(hcb.boundary_matrix(f, dim + 1, b))
    return whole[: f.count(dim, a), :], whole[f.count(dim, a) :, :]


def pseudo_inverse(matrix):
    return matrix if matrix.is_zero_matrix else matrix.pinv()


@at_two_times
def test_step_1_the_domain_is_a_kernel(f, dim, s, t):
    """Split ∂ of K_b into the rows U of K_a and the rest V. Then d is U on ker V, so d·d* = U·Π·Uᵀ.

    Here Π = I - Vᵀ·(V·Vᵀ)⁺·V is the orthogonal projection on ker V.
    """
    u, v = split(f, dim, s, t)
    projection = sympy.eye(u.cols) - v.T * pseudo_inverse(v * v.T) * v
    assert u * projection * u.T == hcb.to_sympy(up_by_definition(f, dim, s, t))


@at_two_times
def test_step_2_multiplying_out(f, dim, s, t):
    """With A = U·Uᵀ, C = U·Vᵀ and E = V·Vᵀ, the blocks of K_b's up-Laplacian, that is A - C·E⁺·Cᵀ."""
    u, v = split(f, dim, s, t)
    schur = u * u.T - (u * v.T) * pseudo_inverse(v * v.T) * (v * u.T)
    assert schur == hcb.to_sympy(hcb.persistent_laplacian(f, dim, s, t).up)


def test_the_statement():
    assert holds("laplacian-schur")
