"""Every format of input, in one table. To add one, write its reader and give it a row.

Functions are named and not imported, so that `--help` can list the formats without loading any reader.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple


class Content(NamedTuple):
    """What a file turns out to hold, and the options that apply to that."""

    kind: str  # "cells", "mesh", "image" or "rips"
    options: tuple[str, ...] = ()


class Format(NamedTuple):
    """One way to store an input.

    `reader` takes a `Source`, and gives a `Filtration`, a `Mesh`, `Pixels`, or the name of a format with its
    filtration. A format without a reader is a way to read a table. One without `content` can hold several
    others. `options` are those that apply to the way it is stored.

    A file is of this format if its first bytes match the `mark`, whatever else is said. Otherwise it is, if
    the user or the extension names it. Failing that, the `guess` of each row is asked in turn. The extension
    and the guess count also if the user names one of the formats that this one can be `read_as`.
    """

    what: str
    content: Content | None = None
    reader: str = ""
    options: tuple[str, ...] = ()
    extensions: tuple[str, ...] = ()
    mark: bytes = b""
    guess: str = ""
    read_as: tuple[str, ...] = ()


_CELLS = Content("cells", ("add_faces", "repair_order"))
_MESH = Content("mesh", ("vertex_values", "merge_vertices", "superlevel", "nan"))
_IMAGE = Content("image", ("pixels", "crop", "step", "periodic", "superlevel", "nan"))
_RIPS, _MATRIX = Content("rips"), Content("rips", ("symmetrize",))
_EDGES = Content("rips", ("symmetrize", "vertices"))

_LINES = ("encoding", "skip_rows")
_TEXT = (*_LINES, "decimal")
ARRAY_OPTIONS = ("columns", "transpose", "row_labels")
TABLE_OPTIONS = (*_TEXT, *ARRAY_OPTIONS, "header")

_TRIANGLES = ("lower-distance", "upper-distance", "lower-with-diagonal", "upper-with-diagonal")
_SHAPES = ("point-cloud", "distance", "sparse", "image", *_TRIANGLES)
_AS_MESH = ("mesh", "point-cloud")
_VTK_IN_XML = (".vtu", ".vtp", ".vti", ".vtr", ".vts")


def _image(what: str, reader: str, mark: bytes, *extensions: str) -> Format:
    return Format(what, None, f"images.{reader}", (), extensions, mark, read_as=("image",))


def _mesh(what: str, reader: str, mark: bytes, *extensions: str, guess: str = "") -> Format:
    return Format(what, None, f"meshes.{reader}", (), extensions, mark, guess, _AS_MESH)


def _vtk(what: str, reader: str, mark: bytes, *extensions: str) -> Format:
    return Format(what, None, f"vtk.{reader}", (), extensions, mark, read_as=(*_AS_MESH, "image"))


def _text_mesh(what: str, name: str) -> Format:
    reader, guess = f"meshes.{name}.read_{name}", f"meshes.{name}.is_{name}"
    return Format(what, _MESH, reader, _TEXT, (f".{name}",), guess=guess, read_as=_AS_MESH)


FORMATS = {
    "png": _image("a PNG image", "png.read_png", rb"\x89PNG", ".png"),
    "tiff": _image("a TIFF image", "tiff.read_tiff", rb"II[*+]\0|MM\0[*+]", ".tif", ".tiff"),
    "nifti": _image("a NIfTI volume", "nifti.read_nifti", rb".{344}n[+i]1\0|.{4}n[+i]2\0\r\n", ".nii"),
    "pgm": _image(
        "a PGM or PPM image", "netpbm.read_netpbm", rb"P[2356]\s*\n(#[^\n]*\n)*\d+ +\d+\s", ".pgm", ".ppm"
    ),
    "ply": _mesh("a PLY file", "ply.read_ply", rb"\s*ply\s*[\r\n]\s*(format|comment)", ".ply"),
    "vtk": _vtk("a VTK file", "legacy.read_legacy", rb"\s*# vtk DataFile", ".vtk"),
    "vtu": _vtk("a VTK file in XML", "in_xml.read_xml", rb"\s*<(.{0,400}<)?VTKFile", *_VTK_IN_XML),
    "stl": _mesh(
        "an STL file",
        "stl.read_stl",
        rb"(?i:\s*solid\b[^\n]*\s+(color [^\n]*\s+)?facet )",
        ".stl",
        guess="meshes.stl.is_binary",
    ),
    "npy": Format("a NumPy array", None, "tabular.read_npy", mark=rb"\x93NUMPY", read_as=_SHAPES),
    "dipha": Format(
        "a DIPHA file",
        _MATRIX,
        "tabular.read_dipha",
        extensions=(".dipha",),
        mark=rb"\0F\xd7\xe0\x01\0\0\0",
        read_as=("distance", "sparse", "image"),
    ),
    "binary": Format("Ripser's float32 lower triangle", _RIPS, "tabular.read_ripser_binary"),
    "boundary": Format(
        "a file in the boundary format",
        _CELLS,
        "boundary.read_boundary",
        _LINES,
        (".boundary",),
        guess="boundary.looks_like_boundary",
    ),
    "obj": _text_mesh("an OBJ mesh", "obj"),
    "json": Format(
        "a JSON filtration",
        _CELLS,
        "tabular.read_json",
        ("encoding",),
        (".json",),
        guess="tabular.looks_like_json",
        read_as=_SHAPES,
    ),
    "matrix-market": Format(
        "a Matrix Market file",
        None,
        "tabular.read_matrix_market",
        _TEXT,
        (".mtx",),
        guess="declared.looks_like_matrix_market",
        read_as=_SHAPES,
    ),
    "off": _text_mesh("an OFF file", "off"),
    "xyz": Format(
        "an XYZ molecule",
        None,
        "tabular.read_xyz",
        _TEXT,
        (".extxyz",),
        guess="declared.looks_like_xyz",
        read_as=("point-cloud",),
    ),
    "perseus": Format(
        "a Perseus image", _IMAGE, "images.perseus.read_perseus", _TEXT, guess="images.perseus.is_perseus"
    ),
    "printed": Format(
        "a filtration as GUDHI or Dionysus prints it",
        _CELLS,
        "simplex_lines.read_printed",
        _LINES,
        guess="simplex_lines.looks_printed",
    ),
    "networkx": Format(
        "an edge list with attributes",
        None,
        "tabular.read_attributed_edges",
        (*_TEXT, *ARRAY_OPTIONS),
        guess="declared.looks_attributed",
        read_as=("sparse",),
    ),
    "phylip": Format(
        "a PHYLIP distance matrix",
        _MATRIX,
        "tabular.read_phylip",
        _TEXT,
        guess="declared.read_phylip",
        read_as=("distance",),
    ),
    "text": Format(
        "one simplex a line", _CELLS, "simplex_lines.read_text", _TEXT, guess="simplex_lines.looks_like_text"
    ),
    "table": Format("a table", None, "tabular.read_delimited", TABLE_OPTIONS),
    "mesh": Format("a mesh", _MESH, "meshes.building.refuse_unknown"),
    "image": Format("an image", _IMAGE),
    "fsc": Format("GUDHI's filtered complex", _CELLS, extensions=(".fsc",)),
    "simplex-table": Format("a table of simplices", _CELLS),
    "point-cloud": Format("a point cloud", _RIPS, extensions=(".point_cloud",)),
    "distance": Format("a full distance matrix", _MATRIX, extensions=(".distance_matrix",)),
    "lower-distance": Format(
        "a lower triangular distance matrix", _RIPS, extensions=(".lower_distance_matrix",)
    ),
    "upper-distance": Format(
        "an upper triangular distance matrix", _RIPS, extensions=(".upper_distance_matrix",)
    ),
    "lower-with-diagonal": Format("a lower triangular distance matrix with its diagonal", _RIPS),
    "upper-with-diagonal": Format("an upper triangular distance matrix with its diagonal", _RIPS),
    "sparse": Format("sparse distances i j d", _EDGES, extensions=(".sparse", ".edgelist", ".edges")),
}
NAMES = ("text", *sorted(FORMATS.keys() - {"text"}))  # as they are offered: our own, and then the others

_AS_PNG = "save it as PNG or TIFF, or open it with Pillow and use from_image"
_AS_ARRAY = "load it with its own library, and save it as .npy or use from_image"
_BY_MESHIO = "save it as .vtu, as `meshio convert` does"
REFUSED = [  # by their first bytes, with what they are and what to do
    (rb"\xff\xd8\xff", "a JPEG image", f"its pixels depend on the decoder, so {_AS_PNG}"),
    (rb"GIF8[79]a", "a GIF image", _AS_PNG),
    (rb"BM.{11}\0[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0", "a BMP image", _AS_PNG),
    (rb"RIFF.{4}WEBP", "a WebP image", _AS_PNG),
    (rb"P[14]\s*\n(#[^\n]*\n)*\d+ +\d+\s", "a PBM image", _AS_PNG),
    (
        rb".{128}DICM",
        "a DICOM file",
        "convert the series to NIfTI, or give pydicom's pixel_array to from_image",
    ),
    (rb"\x89HDF\r\n|CDF[\x01\x02\x05]", "an HDF5 or NetCDF file", _AS_ARRAY),
    (rb"NRRD000", "an NRRD volume", _AS_ARRAY),
    (rb"(\w+ *=[^\n]*\n)*NDims *= *\d", "a MetaImage volume", _AS_ARRAY),
    (rb"\s*<.{0,400}GIFTI", "a GIFTI surface", "load it with nibabel, and give its triangles to lower_star"),
    (rb"SIMPLE  =", "a FITS image", _AS_ARRAY),
    (rb"# (Amira|Avizo)", "an Amira or Avizo file", _AS_ARRAY),
    (rb".{208}MAP ", "an MRC or CCP4 map", _AS_ARRAY),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _AS_ARRAY),
    (rb"PAR1|ARROW1", "a Parquet or Arrow table", "save it as CSV, or give the data frame to from_array"),
    (rb"\$MeshFormat", "a Gmsh mesh", _BY_MESHIO),
    (rb"\s*MeshVersionFormatted", "a Medit mesh", _BY_MESHIO),
    (rb"\s*<.{0,400}<Xdmf", "an XDMF file", _BY_MESHIO),
    (rb"glTF[\x01\x02]\0", "a glTF scene", "export its mesh as OBJ or PLY"),
]


def function(name: str) -> Callable[..., Any]:
    """A reader or a guess of the table."""
    module, _, attribute = name.rpartition(".")
    found: Callable[..., Any] = getattr(
        importlib.import_module(f"exacthcb.formats.readers.{module}"), attribute
    )
    return found
