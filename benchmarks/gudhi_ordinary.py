"""Prints the seconds that GUDHI takes for the ordinary barcode, without start-up or reading.

python benchmarks/gudhi_ordinary.py FILE DIM [--flag value]...
"""

import sys
import time

import gudhi
import numpy as np
from float_sweep import read

import exacthcb as hcb

if __name__ == "__main__":
    path, degree, *words = sys.argv[1:]
    if path.endswith(".png"):
        from PIL import Image

        step = int(words[1]) if words[:1] == ["--step"] else 1
        theirs = gudhi.CubicalComplex(
            top_dimensional_cells=np.asarray(Image.open(path), float)[::step, ::step]
        )
    elif path.endswith(".npy"):
        theirs = gudhi.CubicalComplex(top_dimensional_cells=np.load(path))
    elif "image" in words:
        theirs = gudhi.CubicalComplex(top_dimensional_cells=np.loadtxt(path, delimiter=","))
    else:
        theirs = hcb.to_gudhi(hcb.Filtration(list(read(path, degree, words))))
    start = time.perf_counter()
    theirs.compute_persistence()
    print(time.perf_counter() - start)
