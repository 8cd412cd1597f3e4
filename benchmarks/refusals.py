"""How much time and memory a refusal takes, and the crop of a large image.

    python benchmarks/refusals.py [NAME ...]

Each input is as large as the limit on bytes allows, or announces much more. Linux and macOS only.
"""

import base64
import gzip
import io
import os
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from multiprocessing import Process
from pathlib import Path

MOST_SECONDS, MOST_BYTES = 5, 500e6
FULL = 195_000_000  # bytes
LEGACY = b"# vtk DataFile Version 3.0\nx\nASCII\nDATASET "
GRID = (
    LEGACY + b"STRUCTURED_POINTS\nDIMENSIONS %d %d %d\nPOINT_DATA %d\nSCALARS h int\nLOOKUP_TABLE default\n"
)
PLY = b"ply\nformat ascii 1.0\nelement vertex %d\nproperty float x\nproperty float y\nproperty float z\n"
PLY += b"element face %d\nproperty list uchar int vertex_indices\nend_header\n"
FACET = b"facet normal 0 0 0\nouter loop\n" + 3 * b"vertex 0 0 0\n" + b"endloop\nendfacet\n"


def filled(line, start=b""):
    return start + line * (FULL // len(line))


def xml(kind, piece):
    opening = f'<VTKFile type="{kind}" compressor="vtkZLibDataCompressor">'
    return f"{opening}<{kind}>{piece}</{kind}></VTKFile>".encode()


def zeros(size, attributes):
    """An array of so many bytes, in blocks of a million."""
    block, count = zlib.compress(bytes(10**6)), size // 10**6
    header = struct.pack(f"<{3 + count}I", count, 10**6, 0, *[len(block)] * count)
    text = (base64.b64encode(header) + base64.b64encode(block * count)).decode()
    return f'<DataArray type="UInt8" {attributes} format="binary">{text}</DataArray>'


def points(count):
    array = zeros(3 * count, 'NumberOfComponents="3"')
    return xml("UnstructuredGrid", f'<Piece NumberOfPoints="{count}"><Points>{array}</Points></Piece>')


def volume():
    array = zeros(10**9, 'Name="h"')
    return xml("ImageData", f'<Piece Extent="0 999 0 999 0 999"><PointData>{array}</PointData></Piece>')


def png(side, mode):
    from PIL import Image

    Image.new(mode, (side, side)).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


def tiff(side, tile):
    import numpy as np
    import tifffile

    packed, stream = zlib.compress(bytes(8 * tile**2)), io.BytesIO()
    tiles = iter([packed] * (-(-side // tile)) ** 2)
    tifffile.imwrite(
        stream, tiles, shape=(side, side), dtype=np.float64, tile=(tile, tile), compression="zlib"
    )
    return stream.getvalue()


def npy(*shape):
    import numpy as np

    np.save(stream := io.BytesIO(), np.random.default_rng(0).random(shape))
    return stream.getvalue()


Z, CROP = ["--vertex-values", "z"], ["--crop", "-8:,-8:"]
REFUSED = {
    "no-values.vtk": (lambda: LEGACY + b"STRUCTURED_POINTS\nDIMENSIONS 170 170 170\n", Z),
    "volume.vtk.gz": (lambda: GRID % (460, 460, 460, 460**3) + b"0 " * 460**3, []),
    "volume.vti": (volume, []),
    "no-cells.vtp": (lambda: xml("PolyData", '<Piece NumberOfPolys="250000000"/>'), Z),
    "points.vtu": (lambda: points(60_000_000), Z),
    "cloud.vtu": (lambda: points(4_000_000), []),
    "vertices.obj.gz": (lambda: filled(b"v 0 0 0\n"), Z),
    "faces.obj.gz": (lambda: filled(b"f 1 2 3\r\n", b"v 0 0 0\r\n" * 3), Z),
    "surface.obj.gz": (lambda: b"v 0 0 0\n" * 10**6 + b"f 1 2 3\n" * 2 * 10**6, Z),
    "one-face.obj.gz": (lambda: filled(b" 1 2 3", b"v 0 0 0\n" * 3 + b"f"), Z),
    "vertices.off.gz": (lambda: b"OFF\n30000000 0 0\n" + b"0 0 0\n" * 30_000_000, Z),
    "surface.ply.gz": (lambda: PLY % (10**6, 2 * 10**6) + b"0 0 0\n" * 10**6 + b"3 0 1 2\n" * 2 * 10**6, Z),
    "facets.stl.gz": (lambda: filled(FACET, b"solid a\n") + b"endsolid\n", Z),
    "image.pgm.gz": (lambda: b"P2\n9800 9800\n255\n" + b"0 " * 9800**2, []),
    "too-long.pgm.gz": (lambda: filled(b"10 ", b"P2\n2 2\n255\n"), []),
    "image.png": (lambda: png(14_000, "L"), []),
    "tiles.tif": (lambda: tiff(14_000, 512), []),
    "one-tile.tif": (lambda: tiff(16, 8000), []),
    "image.csv.gz": (lambda: (b"10," * 7999 + b"10\n") * 8000, ["--input-format", "image"]),
    "perseus.txt.gz": (lambda: b"2\n9800\n9800\n" + b"0\n" * 9800**2, []),
    "simplices.txt.gz": (lambda: filled("é : 0\r\n".encode()), []),
    "simplices.json.gz": (lambda: filled(b"[[0], 0], ", b"[") + b"[[0], 0]]", []),
    "cells.boundary.gz": (lambda: filled(b"0 0 1\n"), []),
    "edges.csv.gz": (lambda: filled(b"1,2,0.5\n", b"source,target,weight\n"), []),
    "edges.txt.gz": (lambda: filled(b"1 2 {'weight': 1}\n"), []),
    "cloud.csv.gz": (lambda: b"0.25,0.5,0.75\n" * 4_000_000, []),
    "cloud.npy": (lambda: npy(3_000_000, 3), []),
    "matrix.csv.gz": (lambda: (b"10," * 7999 + b"10\n") * 8000, []),
    "matrix.mtx.gz": (
        lambda: b"%%MatrixMarket matrix coordinate real general\n9 9 30000000\n" + b"1 2 1\n" * 30_000_000,
        [],
    ),
    "matrix.phy.gz": (lambda: b"8000\n" + (b"name" + b" 10" * 8000 + b"\n") * 8000, []),
    "triangle.bin": (lambda: bytes(4 * 4000 * 3999 // 2), ["--input-format", "binary"]),
    "atoms.xyz.gz": (lambda: b"4000000\n\n" + b"C 0 0 0\n" * 4_000_000, []),
    "too-large.gz": (lambda: bytes(10**9), []),
}
CROPPED = {
    "crop.png": (lambda: png(14_000, "L"), CROP),
    "crop-colour.png": (lambda: png(14_000, "RGB"), CROP),
    "crop.tif": (lambda: tiff(14_000, 512), CROP),
    "crop.pgm.gz": (REFUSED["image.pgm.gz"][0], CROP),
    "crop.vtk.gz": (REFUSED["volume.vtk.gz"][0], ["--crop", "-4:,-4:,-4:"]),
    "crop.vti": (volume, ["--crop", "-4:,-4:,-4:"]),
}
CASES = REFUSED | CROPPED


def write(path):
    data = CASES[path.name][0]()
    path.write_bytes(gzip.compress(data, 1) if path.suffix == ".gz" else data)


def measured(path):
    """The exit status, seconds, peak bytes and the message."""
    maker = Process(target=write, args=[path])  # so that its memory does not count for the command
    maker.start()
    maker.join()
    command, start = (
        [sys.executable, "-m", "exacthcb", "barcode", path, *CASES[path.name][1]],
        time.monotonic(),
    )
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as child:
        message = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
    path.unlink()
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return os.waitstatus_to_exitcode(status), time.monotonic() - start, peak, message


def main(*names):
    print("| input | status | seconds | MB | message |\n" + "| --- " * 5 + "|")
    missed = []
    with tempfile.TemporaryDirectory() as folder:
        for name in names or CASES:
            status, seconds, peak, message = measured(Path(folder, name))
            words = message.partition(name)[2].strip(":, \n")[:90]
            print(f"| {name} | {status} | {seconds:.1f} | {peak / 1e6:.0f} | {words} |", flush=True)
            is_cheap = seconds <= MOST_SECONDS and peak <= MOST_BYTES
            if not (status == 0 if name in CROPPED else status == 2 and is_cheap):
                missed.append(name)
    print(f"Missed: {', '.join(missed) or 'none'}.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
