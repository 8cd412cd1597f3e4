"""Small inputs on which a wrong search gives wrong bars, and settings that lead them through every branch."""

from fractions import Fraction
from functools import partial
from itertools import combinations
from random import Random

import numpy as np
from flint import fmpz_mat

import exacthcb as hcb
from exacthcb.algebra import nullspace
from exacthcb.algebra.modular import band, carried, elimination, planning, residues, threads, weights
from exacthcb.algebra.sparse import in_integers
from exacthcb.algebra.values import to_fmpq
from exacthcb.barcodes.methods.certified import costs, front, proposals
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.dissection import ordering, row_spaces
from exacthcb.barcodes.methods.certified.windows import Windowed
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.sampling import coincidences, generators
from exacthcb.topology.filtration import matrices
from exacthcb.topology.pairing import ordinary_pairing

LOWERED = {
    band: {"BLOCK": 1, "_REORDER_ABOVE": 1},
    carried: {"BATCH": 3},
    costs: {
        "HALVE_FROM": 0,
        "RUN": 3,
        "SPLIT_ABOVE": 0,
        "GROUP": 3,
        "LARGE_TIE": 2,
        "WINDOW": 3,
        "BATCH": 2,
        "_WORTH_WORKERS": 10**6,
    },
    ordering: {"NEW": 5, "AT_ONCE": 3, "BOX": 4, "_MOST_FILL": 0, "_YIELD": 0.15},
    row_spaces: {"LEAF": 2, "_PANEL": 2},
    elimination: {"LEAF": 2, "_FEW_PIVOTS": 1},
    front: {"_CHUNK": 60},
    nullspace: {"_MOST_FILL": 1},
    planning: {"BATCH": 2, "BOTH_SIDES_ABOVE": -1},
    proposals: {"SMALL": 0, "_BARS": 2},
    residues: {"_CACHED": 16},
    threads: {"LARGE": 200},
    weights: {"SMALL": 0},
}


def degree_of(f, dim=1):
    return Degree.of(matrices(f, dim), range(f.count(dim)), ordinary_pairing(f, dim))


def windowed(f):
    return Windowed.of(f, 1, degree_of(f))


def lower_every_threshold(set_attribute):
    for module, sizes in LOWERED.items():
        for name, size in sizes.items():
            set_attribute(module, name, size)


def prefer_dissection(set_attribute):
    for name in ("DISSECT_FROM", "_DENSE", "_CORNER", "_LONG_COUNT"):
        set_attribute(costs, name, 1e-30)


def _outliving_weight(f, dim, birth, death, pairs, cell):
    """The weight of this cell with which the bar's cycle is orthogonal to its last coface too, if any.

    The cell's coefficient over its weight is taken as one more unknown.
    """
    cells = [j for j in range(birth) if j not in pairs or (pairs[j] is not None and pairs[j] < death)] + [
        birth
    ]
    if cell not in cells:
        return None
    own = [Fraction(f.weights.get(simplex, 1)) for simplex in f.simplices(dim)]
    rows = [[row[j] for j in cells] + [0] for row in hcb.boundary_matrix(f, dim).tolist()]
    for rim in list(zip(*hcb.boundary_matrix(f, dim + 1).tolist(), strict=True))[: death + 1]:
        rows.append([0 if j == cell else rim[j] / own[j] for j in cells] + [rim[cell]])
    whole = [list(in_integers(dict(enumerate(map(to_fmpq, row)))).values()) for row in rows]
    kernel, count = fmpz_mat(whole).nullspace()
    coefficient, quotient = int(kernel[cells.index(cell), 0]), int(kernel[len(cells), 0])
    return Fraction(coefficient, quotient) if count == 1 and coefficient * quotient > 0 else None


def designed(rng, make, dim=1):
    """With float weights, of which one is changed so that some cycle outlives the coface that ended it."""
    while True:
        plain = make(rng)
        simplices = plain.simplices(dim)
        chosen = {simplex: Fraction(rng.uniform(0.5, 2)) for simplex in simplices}
        f = hcb.Filtration(plain, weights=chosen)
        pairs = reduction_pairing(matrices(f, dim))
        ended = [(birth, death) for birth, death in pairs.items() if death is not None]
        for birth, death in rng.sample(ended, len(ended)):
            cell = rng.randrange(birth + 1)
            if weight := _outliving_weight(f, dim, birth, death, pairs, cell):
                changed = hcb.Filtration(plain, weights=chosen | {simplices[cell]: weight})
                if reduction_pairing(matrices(changed, dim)) != pairs:
                    return changed


def shuffled_image(rng, shape=(3, 3), ties=0):
    """Its cells come in a random order, which leaves many bars open."""
    return generators.in_random_order(rng, hcb.from_image(np.zeros(shape)).simplices(), ties)


def skeleton(rng):
    """All faces of up to four of six vertices."""
    return generators.in_random_order(rng, [s for k in (1, 2, 3, 4) for s in combinations(range(6), k)])


def mirrored_image(rng):
    half = np.array([[rng.randrange(9) for _ in range(3)] for _ in range(5)])
    return hcb.from_image(np.hstack([half, half[:, ::-1]]), rng.choice(("top", "vertices")))


def side_by_side(rng):
    parts = [generators.heavy_ties(rng, 6) for _ in range(3)]
    return hcb.Filtration([([v + 20 * k for v in s], t) for k, part in enumerate(parts) for s, t in part])


def steady(rng, edges=8, loops=None, lags=(0, 0, 0, 0, 0, 1, 3)):
    """A graph with up to three loops. Each further edge has a 2-cell, on itself and two earlier edges."""
    vertices, loops = rng.randint(3, 4), rng.randint(0, 3) if loops is None else loops
    ends = [(v, v + 1) for v in range(vertices - 1)] + [rng.sample(range(vertices), 2) for _ in range(loops)]
    columns = [np.eye(vertices, dtype=int)[v] - np.eye(vertices, dtype=int)[u] for u, v in ends]
    cells = np.zeros((len(ends) + edges, edges), int)
    for cell, edge in enumerate(range(len(ends), len(cells))):
        own = rng.choice((1, -1, 2))
        for earlier in rng.sample(range(edge), 2):
            cells[earlier, cell] = own * rng.choice((1, -1, 1, 2))
        columns.append(-(cells[:edge, cell] @ np.array(columns)) // own)
        cells[edge, cell] = own
    values = [1 + 2 * (edge - (rng.random() < 0.2)) for edge in range(1, edges + 1)]
    later = [value + rng.choice(lags) for value in values]
    return hcb.from_boundary_matrices(
        [np.array(columns).T.tolist(), cells.tolist()], [[0] * vertices, [0] * len(ends) + values, later]
    )


def two_weights(rng, plain):
    return hcb.Filtration(plain, weights={cell: rng.choice((0.7, 0.7, 1.3)) for cell in plain.simplices(1)})


KINDS = {
    "general cells": coincidences.general_cells,
    "general cells, designed": lambda rng: designed(rng, coincidences.general_cells),
    "powers of two": lambda rng: coincidences.with_powers_of_two(rng, shuffled_image(rng), 1),
    "simplices": lambda rng: generators.simplexwise(rng, 8),
    "simplices, designed": lambda rng: designed(rng, partial(generators.simplexwise, max_vertices=7)),
    "degree 2, designed": lambda rng: designed(rng, skeleton, 2),
    "ties": lambda rng: shuffled_image(rng, ties=5),
    "ties, designed": lambda rng: designed(rng, partial(shuffled_image, ties=4)),
    "a volume, designed": lambda rng: designed(rng, partial(shuffled_image, shape=(2, 1, 1))),
    "a mirror": mirrored_image,
    "a mirror, two weights": lambda rng: two_weights(rng, mirrored_image(rng)),
    "pieces": lambda rng: coincidences.with_powers_of_two(rng, side_by_side(rng), 1),
    "steady, designed": lambda rng: designed(rng, steady),
    "torsion": generators.torsion,
}


def hard_inputs(seed):
    return [make(Random(f"{seed} {kind}")) for kind, make in KINDS.items()]


def shown(f, dim, pairs, mode):
    """What a caller may show of a pairing that was proved in this mode."""
    if mode == "all":
        return dict(pairs)
    births, deaths = f.layer(dim).levels, f.layer(dim + 1).levels
    bars = {s: (births[s], np.inf if c is None else deaths[c]) for s, c in pairs.items()}
    lasting = [s for s, (birth, death) in bars.items() if birth < death]
    return {s: pairs[s] for s in lasting} if mode == "simplices" else sorted(bars[s] for s in lasting)
