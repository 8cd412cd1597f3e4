"""Checks of Section 3.2 and of the remarks that open Section 5."""

from __future__ import annotations

from itertools import pairwise
from random import Random

from exacthcb.algebra.subspace import kernel
from exacthcb.algebra.values import spell_decimal
from exacthcb.hodge.operators import coboundary_matrix, laplacian
from exacthcb.hodge.ranks import relevant_values
from exacthcb.hodge.spaces import betti_number, boundaries, coboundaries, cycles
from exacthcb.hodge.spans import exact_harmonic_cycle, hodge_decomposition, span
from exacthcb.topology.chain import Chain
from exacthcb.verify.claims import Instance, Refuted, assume, random_combination


def one_harmonic_cycle_per_class(instance: Instance, rng: Random) -> None:
    """The Laplacian's kernel is measured against ranks of ∂, and judges the projection."""
    f, bar = instance.filtration, rng.choice(assume(instance.barcode.bars))
    dim, time = bar.dim, rng.choice([t for t in f.values if bar.birth <= t < bar.death])
    where = f"in degree {dim} at {spell_decimal(time)}"
    operator, bounding = laplacian(f, dim, time), boundaries(f, dim, time)
    if kernel(operator.flint).nrows() != betti_number(f, dim, time):
        raise Refuted(f"{where}, the kernel of the Laplacian does not have the dimension of the homology")
    cycle = random_combination(rng, cycles(f, dim, time).basis)
    harmonic = exact_harmonic_cycle(f, cycle, time)
    if operator @ harmonic or cycle - harmonic not in bounding:
        raise Refuted(f"{where}, {harmonic} is not a harmonic cycle in the class of {cycle}")
    if bounding.dim and not operator @ (harmonic + random_combination(rng, bounding.basis)):
        raise Refuted(f"{where}, the class of {cycle} has a second harmonic cycle")


def least_norm(instance: Instance, rng: Random) -> None:
    f = instance.filtration
    dim = rng.choice(assume([dim for dim in instance.dims if dim and f.count(dim)]))
    cochain = Chain((simplex, rng.randint(-3, 3)) for simplex in f.simplices(dim))
    shortest = cochain - hodge_decomposition(f, cochain).coboundary
    if shortest.boundary() or cochain - shortest not in coboundaries(f, dim):
        raise Refuted(f"{shortest} is not a cycle that differs from {cochain} by a coboundary")
    delta = coboundary_matrix(f, dim - 1)
    for _ in range(3):
        step = delta @ Chain((simplex, rng.randint(-2, 2)) for simplex in delta.columns)
        rival = shortest + step / rng.choice((1, 10, 1000))
        if step and (f.inner(rival, rival) <= f.inner(shortest, shortest) or not rival.boundary()):
            raise Refuted(f"{rival} is as short as {shortest}, or is a cycle too")


def never_a_cocycle_again(instance: Instance, rng: Random) -> None:
    """`span` stops at the first non-zero product; this applies the whole matrix δ_t at every time."""
    f = instance.filtration
    dim = rng.choice(assume([dim for dim in instance.dims if f.count(dim + 1)]))
    mortal = [
        (z, life) for z in instance.some_cycles(rng, dim) if not isinstance((life := span(f, z)).death, float)
    ]
    cycle, life = rng.choice(assume(mortal))
    for time in relevant_values(f, dim):
        if time >= life.birth and bool(coboundary_matrix(f, dim, time) @ cycle) != (time >= life.death):
            raise Refuted(f"at {spell_decimal(time)}, the coboundary of {cycle} contradicts its span {life}")


def dies_with_a_class(instance: Instance, rng: Random) -> None:
    f = instance.filtration
    bar = rng.choice(assume([bar for bar in instance.barcode if bar.death_simplex]))
    before, time = next(pair for pair in pairwise(f.values) if pair[1] == bar.death)
    if boundaries(f, bar.dim, time).dim <= boundaries(f, bar.dim, before).dim:
        raise Refuted(f"the bar {bar.span} of degree {bar.dim} ends, and no cycle becomes a boundary")
    nothing_born = f.count(bar.dim, before) == f.count(bar.dim, time)
    ending = sum(other.dim == bar.dim and other.death == time for other in instance.barcode)
    if nothing_born and betti_number(f, bar.dim, before) - betti_number(f, bar.dim, time) != ending:
        raise Refuted(
            f"{ending} bars of degree {bar.dim} end at {spell_decimal(time)}, but not as many classes"
        )
