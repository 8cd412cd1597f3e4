"""The sweep of Hou, Parsa and Wang in float64, as a careful author would write it.

It is given every advantage that is not the point: which simplices are positive, and a cycle for
each, come from the exact ordinary reduction; projections are orthogonalised twice; and every
cycle is kept at length 1. Only the test "is this inner product zero?" is left to a tolerance.

    python benchmarks/float_sweep.py FILE DIM [--threshold R] [--symmetrize RULE]

The exit status is 3 if its dense matrix does not fit in memory.
"""

import math
import sys

import numpy as np

from exacthcb import read_filtration
from exacthcb.algebra.values import spell
from exacthcb.topology.filtration import facet_positions, squared_lengths
from exacthcb.topology.pairing import opening_cycles, relevant_pairs
from exacthcb.topology.simplex import signed

TOLERANCE = 1e-10


def sweep(filtration, dim, tolerance=TOLERANCE):
    """The (birth, death) pairs of positive length, in order."""
    pairs = relevant_pairs(filtration, dim)
    positive, negative = list(pairs), sorted(c for c in pairs.values() if c is not None)
    births, deaths = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
    faces, lengths = facet_positions(filtration, dim + 1), squared_lengths(filtration, dim)
    scale = np.sqrt([float(x) for x in lengths]) if lengths else 1  # makes the cells orthonormal
    cycles = dict(zip(positive, opening_cycles(filtration, dim, positive), strict=True))
    boundaries, found = np.zeros((len(negative), len(births))), 0  # orthonormal rows
    alive, born, bars = np.zeros((0, len(births))), [], []

    def off_the_boundaries(vector, width):
        known = boundaries[:found, :width]
        for _ in range(2):
            vector[:width] -= (known @ vector[:width]) @ known
        return vector / np.linalg.norm(vector)

    for level, ends, simplex in sorted(
        [(births[s], 0, s) for s in positive] + [(deaths[c], 1, c) for c in negative]
    ):
        vector, width = np.zeros(len(births)), np.searchsorted(births, level, "right")
        if not ends:
            vector[list(cycles[simplex])] = [float(x) for x in cycles[simplex].values()]
            alive = np.vstack([alive, off_the_boundaries(vector * scale, width)])
            born.append(level)
            continue
        for face, coefficient in signed(faces[simplex]):
            vector[face] = coefficient
        vector *= scale
        products = alive @ vector
        hit = np.flatnonzero(abs(products) > tolerance)
        oldest = hit[0] if len(hit) else abs(products).argmax()
        alive[oldest + 1 :] -= np.outer(products[oldest + 1 :] / products[oldest], alive[oldest])
        alive = np.delete(alive, oldest, axis=0)
        alive /= np.linalg.norm(alive, axis=1, keepdims=True)
        bars.append((filtration.values[born.pop(oldest)], filtration.values[level]))
        boundaries[found] = off_the_boundaries(vector, width)
        found += 1
    return sorted([bar for bar in bars if bar[0] < bar[1]] + [(filtration.values[b], math.inf) for b in born])


def read(path, degree, words):
    """`words` are flags of the command, each with its value."""
    flags = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    return read_filtration(path, max_degree=int(degree), **flags)


if __name__ == "__main__":
    path, degree, *words = sys.argv[1:]
    loaded = read(path, degree, words)
    try:
        found = sweep(loaded.thinned(int(degree)), int(degree))
    except MemoryError:
        sys.exit(3)
    for birth, death in found:
        print(degree, spell(birth), spell(death))
