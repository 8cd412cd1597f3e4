"""Proposition 1. Of the cochains α + δγ, one is shortest, and it is the only one with ∂ = 0.

Idea. ⟨x, δγ⟩ = ⟨∂x, γ⟩, so ∂x = 0 says that x is orthogonal to every coboundary. Pythagoras
then gives ‖x + δγ‖² = ‖x‖² + ‖δγ‖².
"""

import sympy
from support import holds

import exacthcb as hcb


def test_the_shortest_cochain_is_the_cycle():
    assert holds("least-norm")


def test_for_every_cochain_on_the_book_at_once():
    """The gradient of ‖α + δγ‖² in γ is 2∂(α + δγ)."""
    delta = hcb.to_sympy(hcb.coboundary_matrix(hcb.example("book"), 0))
    gamma = sympy.Matrix(sympy.symbols("g:6"))
    x = sympy.Matrix(sympy.symbols("a:9")) + delta * gamma
    boundary = hcb.to_sympy(hcb.boundary_matrix(hcb.example("book"), 1))
    assert ((x.T * x).jacobian(gamma).T - 2 * boundary * x).expand().is_zero_matrix
