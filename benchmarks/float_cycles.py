"""Basu and Cox's cycles of degree 1 in float64, for a filtration whose bars have different births.

    python benchmarks/float_cycles.py FILE OUT

Where one edge and no triangle enters at a bar's birth, its cycle is the shortest cycle through that edge.
"""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import lsqr

import exacthcb as hcb
from exacthcb.topology.filtration import facet_positions

f = hcb.read_filtration(sys.argv[1])
edges, records = f.simplices(1), []


def boundary(dim):
    faces = np.array(facet_positions(f, dim))
    signs = np.resize((-1.0) ** np.arange(dim + 1), faces.size)
    places = faces.ravel(), np.repeat(np.arange(len(faces)), dim + 1)
    return csc_array((signs, places), shape=(f.count(dim - 1), len(faces)))


graph = boundary(1)
for bar in hcb.persistence_barcode(f, 1):
    new = edges.index(bar.birth_simplex)
    flow = lsqr(graph[:, :new], -graph[:, [new]].toarray().ravel(), atol=1e-13, btol=1e-13, iter_lim=10**5)[0]
    terms = [[list(edges[i]), x] for i, x in enumerate([*flow.tolist(), 1.0]) if abs(x) > 1e-14]
    records.append({"dim": 1, "birth": float(bar.birth), "death": float(bar.death), "cycle": terms})
Path(sys.argv[2]).write_text(json.dumps(records))
print(len(records))
