"""GUDHI's ordinary persistence of a benchmark case, from the file: the floor for any barcode.

python benchmarks/gudhi_floor.py FILE DIM[,DIM...] [THRESHOLD]
"""

import sys
from pathlib import Path

import gudhi

path, dims, *threshold = sys.argv[1:]
lines = [line for line in Path(path).read_text().splitlines() if line.strip() and line[0] != "#"]
if ":" in lines[0]:
    tree = gudhi.SimplexTree()
    for vertices, value in sorted(
        (line.split(":") for line in lines), key=lambda entry: len(entry[0].split())
    ):
        tree.insert([int(vertex) for vertex in vertices.split()], float(value))
else:
    rows = [[float(cell) for cell in line.replace(",", " ").split()] for line in lines]
    data = (
        {"points": rows}
        if path.endswith(".csv")
        else {"distance_matrix": rows if rows[0][0] == 0 else [[], *rows]}
    )
    rips = gudhi.RipsComplex(**data, max_edge_length=float(threshold[0] if threshold else "inf"))
    tree = rips.create_simplex_tree(max_dimension=int(dims.split(",")[-1]) + 1)
print(len(tree.persistence()))
