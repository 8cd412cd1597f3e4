"""Checks of statements about Basu and Cox's cycles and the persistent Laplacian (docs/learn/relatives.md).

Each builds its spaces from the definitions, by dense algebra, and compares them with the package's.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from random import Random

from flint import fmpq

from exacthcb.algebra.subspace import Subspace, from_rows, kernel, scaled
from exacthcb.algebra.values import Endpoint, Value, exact, spell_decimal, to_fmpq
from exacthcb.barcodes.bars import Bar
from exacthcb.barcodes.basu_cox import BasuCoxBar, basu_cox_barcode
from exacthcb.hodge.operators import SimplexMatrix, boundary_matrix, weights_of
from exacthcb.hodge.persistent_laplacian import persistent_laplacian
from exacthcb.hodge.spaces import ChainSpace, boundaries, cycles, harmonic_space, persistent_betti_number
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.verify.claims import Instance, Refuted, assume, random_combination


def before(f: Filtration, time: Endpoint) -> Endpoint:
    """The critical value before a time; the last before ∞; -∞ before the first."""
    return max((value for value in f.values if value < time), default=-math.inf)


def orthogonal_part(f: Filtration, space: ChainSpace, other: ChainSpace) -> ChainSpace:
    """The chains of one space that are orthogonal to another."""
    basis = space.basis
    weights = kernel(from_rows(([to_fmpq(f.inner(x, y)) for x in basis] for y in other.basis), len(basis)))
    return ChainSpace.spanned_by(
        sum((z * w for z, w in zip(basis, row, strict=True)), Chain()) for row in weights.tolist()
    )


def chain_level_spaces(f: Filtration, bar: Bar) -> tuple[ChainSpace, ChainSpace]:
    """M = Z_s⁻ + (Z_s ∩ B_t), or Z_s for an endless bar; and N = Z_s⁻ + (Z_s ∩ B_t⁻)."""
    older, now = cycles(f, bar.dim, before(f, bar.birth)), cycles(f, bar.dim, bar.birth)
    sooner = older + (now & boundaries(f, bar.dim, before(f, bar.death)))
    return now if bar.death == math.inf else older + (now & boundaries(f, bar.dim, bar.death)), sooner


def projected_space(f: Filtration, bar: Bar, time: Endpoint) -> ChainSpace:
    """Basu and Cox's own: the cycles of ℍ_s whose projection on ℍ_time is that of a cycle of ℍ_s⁻."""
    now, later = harmonic_space(f, bar.dim, bar.birth), harmonic_space(f, bar.dim, time)
    image = ChainSpace.spanned_by(map(later.project, harmonic_space(f, bar.dim, before(f, bar.birth)).basis))
    return now if time == math.inf else orthogonal_part(f, now, orthogonal_part(f, later, image))


def _some_bar(instance: Instance, rng: Random, simple: bool = False) -> BasuCoxBar:
    bars = [bar for bar in basu_cox_barcode(instance.filtration) if isinstance(bar, BasuCoxBar)]
    return rng.choice(assume([bar for bar in bars if not simple or bar.multiplicity == 1]))


def definitions_agree(instance: Instance, rng: Random) -> None:
    f, bar = instance.filtration, _some_bar(instance, rng)
    theirs = orthogonal_part(
        f, projected_space(f, bar, bar.death), projected_space(f, bar, before(f, bar.death))
    )
    if not theirs == orthogonal_part(f, *chain_level_spaces(f, bar)) == bar.space:
        raise Refuted(f"the definitions give different spaces for the bar {bar.span} of degree {bar.dim}")


def dimension_is_multiplicity(instance: Instance, rng: Random) -> None:
    f, bar = instance.filtration, _some_bar(instance, rng)
    equal = [other.representative for other in basu_cox_barcode(f, bar.dim) if other.span == bar.span]
    space = orthogonal_part(f, *chain_level_spaces(f, bar))
    if space.dim != len(equal) or ChainSpace.spanned_by(equal) != space:
        raise Refuted(f"the bar {bar.span} of degree {bar.dim} occurs {len(equal)} times, and has {space}")


def largest_content(instance: Instance, rng: Random) -> None:
    f, bar = instance.filtration, _some_bar(instance, rng, simple=True)
    others = assume(chain_level_spaces(f, bar)[1].basis)
    essential = {simplex for simplex in bar.representative.terms if not any(z[simplex] for z in others)}
    if essential != set(bar.essential_simplices):
        raise Refuted(f"the essential simplices of the bar {bar.span} are not those outside the support of N")
    for scale in (1, 10, 1000):
        rival = bar.representative + random_combination(rng, others) / scale
        part = Chain((simplex, rival[simplex]) for simplex in essential)
        if f.inner(part, part) > bar.content_squared * f.inner(rival, rival):
            raise Refuted(
                f"{rival} represents the bar {bar.span}, and has a larger content than {bar.representative}"
            )


def _some_interval(instance: Instance, rng: Random) -> tuple[Filtration, int, Value, Value]:
    f = instance.filtration
    dim = rng.choice(assume([dim for dim in instance.dims if f.count(dim)]))
    a, b = sorted(rng.choices([value for value in f.values if f.count(dim, value)], k=2))
    return f, dim, a, b


def up_by_definition(f: Filtration, dim: int, a: Value, b: Value) -> SimplexMatrix:
    """d·d*. The rows of W are a basis of the chains of K_b with boundary in K_a, so it is ∂Wᵀ·(WWᵀ)⁻¹·W∂ᵀ."""
    rows: Sequence[Sequence[fmpq]] = boundary_matrix(f, dim + 1, b).flint.tolist()
    simplices, width = f.simplices(dim, a), f.count(dim + 1, b)
    basis = kernel(from_rows(rows[len(simplices) :], width))
    image = from_rows(rows[: len(simplices)], width) * basis.transpose()
    gram = scaled(basis, None, weights_of(f, f.simplices(dim + 1, b), -1)) * basis.transpose()
    up = image * (gram.inv() if basis.nrows() else gram) * image.transpose()
    return SimplexMatrix(simplices, simplices, scaled(up, None, weights_of(f, simplices, -1)))


def schur_complement(f: Filtration, dim: int, a: Value, b: Value) -> SimplexMatrix:
    """A - C·E⁺·Cᵀ. If the rows of W are a basis of those of E, then E⁺ = Wᵀ·(W·E·Wᵀ)⁻¹·W."""
    rows: Sequence[Sequence[fmpq]] = boundary_matrix(f, dim + 1, b).flint.tolist()
    simplices, width = f.simplices(dim, a), f.count(dim + 1, b)
    u, v = from_rows(rows[: len(simplices)], width), from_rows(rows[len(simplices) :], width)
    adjoint_u, adjoint_v = (
        scaled(x.transpose(), weights_of(f, f.simplices(dim + 1, b)), None) for x in (u, v)
    )
    c, e = u * adjoint_v, v * adjoint_v
    w = kernel(kernel(e))
    pseudo_inverse = w.transpose() * (w * e * w.transpose()).solve(w) if w.nrows() else e
    up = u * adjoint_u - c * pseudo_inverse * c.transpose()
    return SimplexMatrix(simplices, simplices, scaled(up, None, weights_of(f, simplices, -1)))


def _where(dim: int, a: Value, b: Value) -> str:
    return f"in degree {dim}, from {spell_decimal(a)} until {spell_decimal(b)}"


def schur_form(instance: Instance, rng: Random) -> None:
    f, dim, a, b = _some_interval(instance, rng)
    defined = up_by_definition(f, dim, a, b)
    if schur_complement(f, dim, a, b) != defined:
        raise Refuted(f"{_where(dim, a, b)}, the Schur complement is not d·d*")
    if persistent_laplacian(f, dim, a, b).up != defined:
        raise Refuted(f"{_where(dim, a, b)}, the computed up part is not d·d*")


def _kernel(f: Filtration, dim: int, a: Value, b: Value) -> ChainSpace:
    matrix = persistent_laplacian(f, dim, a, b)
    return ChainSpace(matrix.rows, Subspace(kernel(matrix.flint)))


def nullity_is_betti(instance: Instance, rng: Random) -> None:
    f, dim, a, b = _some_interval(instance, rng)
    space, matrix = _kernel(f, dim, a, b), persistent_laplacian(f, dim, a, b)
    if not space.dim == matrix.nullity == persistent_betti_number(f, dim, a, b) or space != matrix.kernel():
        raise Refuted(
            f"{_where(dim, a, b)}, the kernel has dimension {space.dim}, which is not the Betti number"
        )


def kernel_contains_survivors(instance: Instance, rng: Random) -> None:
    f, dim, a, b = _some_interval(instance, rng)
    survivors = harmonic_space(f, dim, a) & harmonic_space(f, dim, b)
    if assume(survivors.dim) and not survivors <= _kernel(f, dim, a, b):
        raise Refuted(f"{_where(dim, a, b)}, a cycle is harmonic at both times and is not in the kernel")


def kernel_equals_survivors(instance: Instance, rng: Random) -> None:
    """Tried at the ends of each harmonic bar, where a cycle dies whose class may live on."""
    f = instance.filtration
    for bar in assume([bar for bar in instance.barcode if not isinstance(bar.death, float)])[:8]:
        dim, a, b = bar.dim, bar.birth, exact(bar.death)
        space, survivors = _kernel(f, dim, a, b), harmonic_space(f, dim, a) & harmonic_space(f, dim, b)
        if space != survivors:
            raise Refuted(
                f"{_where(dim, a, b)}, the kernel has dimension {space.dim}, and ℍ(K_a) ∩ ℍ(K_b) has "
                f"{survivors.dim}"
            )
