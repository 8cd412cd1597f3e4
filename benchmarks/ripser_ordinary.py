"""Seconds that ripser.py takes for ordinary persistence, without reading.

python benchmarks/ripser_ordinary.py FILE DIM [--threshold R] [--symmetrize lower]
"""

import sys
import time

import numpy as np
from ripser import ripser

path, dim, *words = sys.argv[1:]
flags = dict(zip(words[::2], words[1::2], strict=True))
try:
    rows = np.loadtxt(path, delimiter=",")
except ValueError:
    rows = np.loadtxt(path)
is_matrix = "--symmetrize" in flags
if is_matrix:
    rows = np.tril(rows) + np.tril(rows).T
start = time.perf_counter()
ripser(rows, maxdim=int(dim), thresh=float(flags.get("--threshold", "inf")), distance_matrix=is_matrix)
print(time.perf_counter() - start)
