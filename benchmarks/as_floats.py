"""A saved barcode as a floating-point program would print it: python benchmarks/as_floats.py FILE"""

import sys

from exacthcb import read_barcode

for bar in read_barcode(sys.argv[1]):
    print(bar.dim, float(bar.birth), float(bar.death))
