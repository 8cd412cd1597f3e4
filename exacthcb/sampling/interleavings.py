"""Random chain interleavings. Some are harmonic-preserving and some are not; nothing here knows which.

An interleaving is a chain map with an inverse. So a collapse by itself is none, and here it is followed by an
expansion at another place, which gives a different complex.

An *inclusion* is the identity between two nearby functions, and a *relabelling* renames the vertices. A
*shear* is the identity plus a multiple of a boundary, alone or after an inclusion. A *coface shear* is x ↦
x + c·⟨x, ∂τ′⟩·∂τ, where τ′ ends a long bar; it moves that bar's cycle, and is usually harmonic-preserving.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import product
from random import Random

from exacthcb.algebra.values import Value, to_float
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.hodge.interleaving import Interleaving, sup_distance
from exacthcb.topology.chain import Chain, boundary
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell, as_simplex, dimension_of, facets

Images = Mapping[AnyCell, Chain]


def _unit(simplex: AnyCell) -> Chain:
    return Chain({simplex: 1})


def _tightest(f: Filtration, g: Filtration, phi: Images, psi: Images, least: Value) -> Interleaving:
    """With the least ε, from `least` up, for which the maps are an interleaving."""
    delays = [least]
    for source, target, images in ((f, dict(g), phi), (g, dict(f), psi)):
        for simplex, value in source:
            image = images[simplex].terms if simplex in images else [simplex]
            delays += [target[other] - value for other in image if target[other] > value]
    return Interleaving(f, g, max(delays), phi, psi)


def inclusion(rng: Random, f: Filtration, g: Filtration, least: Value) -> Interleaving:
    return _tightest(f, g, {}, {}, least)


def relabelling(rng: Random, f: Filtration, g: Filtration, least: Value) -> Interleaving | None:
    if not g.is_simplicial:
        return None
    rename = dict(zip(g.vertices, rng.sample(g.vertices, len(g.vertices)), strict=True))
    image = {simplex: tuple(rename[v] for v in as_simplex(simplex)) for simplex in g.simplices()}
    weights = {image[simplex]: weight for simplex, weight in g.weights.items()}
    moved = Filtration(
        [(image[simplex], value) for simplex, value in g], max_degree=g.max_degree, weights=weights
    )
    return Interleaving.from_vertex_map(f, moved, inclusion(rng, f, g, least).epsilon, rename)


def shear(rng: Random, f: Filtration, g: Filtration, least: Value) -> Interleaving | None:
    """φ = 1 + N, where N = ∂h + h∂, and h takes one simplex σ to c·τ and all others to 0.

    So σ goes to σ + c·∂τ, and each coface of σ gains a multiple of τ. As N² = c·⟨∂τ, σ⟩·N, the inverse is a
    shear too. Of a few choices, the one with the least ε is taken, since a large ε excuses any map.
    """
    cofaces = [simplex for simplex in f.simplices() if facets(simplex)]
    if not cofaces:
        return None
    values = dict(f)

    def delay(pair: tuple[AnyCell, AnyCell]) -> Value:
        sigma, tau = pair
        return max(values[face] for face in facets(tau)) - values[sigma]

    pairs = [(rng.choice(f.simplices(dimension_of(tau) - 1)), tau) for tau in rng.choices(cofaces, k=3)]
    sigma, tau = min(pairs, key=lambda pair: max(delay(pair), Fraction(0)))
    c = Fraction(rng.choice((1, 2, -2)))
    if c * boundary(tau)[sigma] == -1:
        c = -c
    change = {other: _unit(tau) * (c * boundary(other)[sigma]) for other in cofaces if sigma in facets(other)}
    change[sigma] = boundary(tau) * c
    phi = {simplex: _unit(simplex) + more for simplex, more in change.items()}
    psi = {
        simplex: _unit(simplex) - more / (1 + c * boundary(tau)[sigma]) for simplex, more in change.items()
    }
    return _tightest(f, g, phi, psi, least)


def shear_alone(rng: Random, f: Filtration, g: Filtration, least: Value) -> Interleaving | None:
    """From F to itself."""
    return shear(rng, f, f, least)


def shear_along(f: Filtration, tau: AnyCell, ending: AnyCell, c: Fraction) -> tuple[Images, Images]:
    """φ and its inverse, where φx = x + c·⟨x, ∂τ′⟩·∂τ on p-chains and φu = u + c·⟨∂u, ∂τ′⟩·τ on (p+1)-chains.

    Here τ′ is `ending`. A cycle is moved only if it is dead once τ′ has entered.
    """
    rim, faces = boundary(ending), set(facets(ending))
    change = {face: boundary(tau) * f.inner(_unit(face), rim) for face in faces}
    for other in f.simplices(dimension_of(tau)):
        if not faces.isdisjoint(facets(other)):
            change[other] = _unit(tau) * f.inner(boundary(other), rim)
    if c * f.inner(boundary(tau), rim) == -1:
        c = -c
    back = c / (1 + c * f.inner(boundary(tau), rim))
    return (
        {cell: _unit(cell) + more * c for cell, more in change.items()},
        {cell: _unit(cell) - more * back for cell, more in change.items()},
    )


def _neighbour_times(f: Filtration) -> dict[AnyCell, tuple[Value, Value, Value]]:
    """For each cell: its first face's value, its last face's, and that of the first cell to share a face."""
    values, first_coface = dict(f), dict[AnyCell, Value]()
    for cell, value in f:
        for face in facets(cell):
            first_coface.setdefault(face, value)
    return {
        cell: (
            min(values[face] for face in faces),
            max(values[face] for face in faces),
            min(first_coface[face] for face in faces),
        )
        for cell in values
        if (faces := facets(cell))
    }


def coface_shear(rng: Random, f: Filtration, g: Filtration, least: Value) -> Interleaving | None:
    """The shear along the coface τ′ that ends a bar, which moves that bar's cycle by a multiple of ∂τ.

    The image dies when a cell first shares a face with τ, so ε should reach from then to τ′. Of the pairs
    whose bars are the furthest above 2ε, one is taken. Without room for ‖f - g‖∞ too, the shear goes to F.
    """
    times, options = _neighbour_times(f), []
    for bar in harmonic_barcode(f):
        if (ending := bar.death_simplex) is None:
            continue
        first_face, _, first_beside = times[ending]
        same_kind = [cell for cell in f.simplices(bar.dim + 1) if cell in times]
        for tau in [ending, *rng.sample(same_kind, min(3, len(same_kind)))]:
            _, last_face, dies = times[tau]
            needed = max(last_face - first_face, f.value(tau) - first_beside, f.value(ending) - dies)
            options.append((to_float(bar.length) - 2 * to_float(needed), tau, ending, needed))
    if not options:
        return None
    options.sort(key=lambda option: -option[0])
    room, tau, ending, needed = rng.choice([option for option in options[:4] if option[0] > 0] or options[:1])
    target = g if room > 2 * to_float(sup_distance(f, g)) else f
    apart = sup_distance(f, target)
    epsilon = rng.choice(
        (needed + apart, needed + apart, max(needed / 2, apart))
    )  # the last is often too small
    phi, psi = shear_along(f, tau, ending, Fraction(rng.choice((1, -1, 2))))
    return _tightest(f, target, phi, psi, epsilon or least)


def _free_pairs(f: Filtration) -> list[tuple[AnyCell, AnyCell]]:
    """Each σ that has just one coface τ, with that coface."""
    incidences = [(face, simplex) for simplex in f.simplices() for face in facets(simplex)]
    cofaces = Counter(face for face, _ in incidences)
    return [(face, simplex) for face, simplex in incidences if cofaces[face] == 1]


def _expansions(rest: set[AnyCell], g: Filtration, size: int) -> list[tuple[AnyCell, AnyCell]]:
    """Each τ of so many vertices that lacks just one face σ in `rest`, with that face."""
    found = {}
    for base, vertex in product([as_simplex(s) for s in g.simplices(size - 2) if s in rest], g.vertices):
        if vertex not in base and (tau := as_simplex([*base, vertex])) not in rest:
            lacking = [face for face in facets(tau) if face not in rest]
            if len(lacking) == 1:
                found[tau] = lacking[0]
    return [(sigma, tau) for tau, sigma in found.items()]


def collapse(rng: Random, f: Filtration, g: Filtration, least: Value) -> Interleaving | None:
    """A free face σ and its coface τ leave, and another such pair enters at their values in G.

    φ takes τ to τ', and so must take σ to the chain that makes ∂τ go to ∂τ'.
    """
    if not f.is_simplicial or not (free := _free_pairs(f)):
        return None
    values = dict(g)

    def choose(
        pairs: list[tuple[AnyCell, AnyCell]], by: Callable[[AnyCell], Value]
    ) -> tuple[AnyCell, AnyCell]:
        """If it can, a pair whose other faces are there in time, since it needs no large ε."""
        timely = [(s, t) for s, t in pairs if all(face == s or values[face] <= by(s) for face in facets(t))]
        return rng.choice(timely or pairs)

    sigma, tau = choose(free, values.__getitem__)
    del values[sigma], values[tau]
    if not (
        places := [pair for pair in _expansions(set(values), g, dimension_of(tau) + 1) if pair[1] != tau]
    ):
        return None
    new_sigma, new_tau = choose(places, lambda _: g.value(sigma))
    for new, old in ((new_sigma, sigma), (new_tau, tau)):
        values[new] = max([g.value(old), *(values[face] for face in facets(new))])

    def images(face: AnyCell, coface: AnyCell, target: AnyCell) -> Images:
        moved = _unit(face) + (boundary(target) - boundary(coface)) / boundary(coface)[face]
        return {face: moved, coface: _unit(target)}

    other = g.with_values(values.items())
    return _tightest(f, other, images(sigma, tau, new_tau), images(new_sigma, new_tau, tau), least)


KINDS: dict[str, Callable[[Random, Filtration, Filtration, Value], Interleaving | None]] = {
    "inclusion": inclusion,
    "relabelling": relabelling,
    "shear": shear_alone,
    "shear and inclusion": shear,
    "coface shear": coface_shear,
    "collapse": collapse,
}
"""Each takes F, a filtration G of the same complex, and an ε > 0 to start from. It may give None."""
