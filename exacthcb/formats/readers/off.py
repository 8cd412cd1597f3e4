"""OFF files: a point cloud if there are no faces, and else a mesh with a value at each vertex."""

from __future__ import annotations

import re
from collections.abc import Sequence

from exacthcb.algebra.values import Endpoint
from exacthcb.errors import quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import ReadOptions
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.model import Table, counts
from exacthcb.formats.tables.recognise import Rows, numeric_part
from exacthcb.topology.builders import lower_star
from exacthcb.topology.filtration import Coordinates, Filtration

Row = tuple[int, list[str]]
KEYWORD = re.compile(r"(ST)?(C)?(N)?(4)?(n)?OFF(?![A-Za-z])")
_COUNT = re.compile(r"[0-9]{1,12}")


def _words(line: str) -> list[str]:
    """Commas separate. But if each stands between digits, and blanks divide the line, they mark decimals."""
    marks_decimals = " " in line and "." not in line and not re.search(r"(?<!\d),|,(?!\d)|,\S*,", line)
    return (line if marks_decimals else line.replace(",", " ")).split() or [line]


def looks_like_off(source: Source) -> bool:
    return bool(KEYWORD.match(next(source.content_lines(), (0, ""))[1]))


def read_off(source: Source) -> tuple[Table, int, list[Row]]:
    """The vertices' rows, how many of their columns are coordinates, and the faces' rows."""
    rows = [(number, _words(line)) for number, line in source.content_lines()]
    line, words = rows[0] if rows else (1, [""])
    if not (keyword := KEYWORD.match(" ".join(words))):
        raise source.error(f"an OFF file starts with OFF or nOFF, not {quote(words[0])}", line)
    if keyword[4]:
        raise source.error("homogeneous coordinates (4OFF) are not supported; use nOFF", line)
    sizes, start = " ".join(words)[keyword.end() :].split(), 1
    while len(sizes) < 2 + bool(keyword[5]) and start < len(rows):
        line, sizes, start = rows[start][0], sizes + rows[start][1], start + 1
    if not 2 <= len(sizes) - bool(keyword[5]) <= 3 or not all(map(_COUNT.fullmatch, sizes)):
        raise source.error(
            f"expected the numbers of vertices, faces and edges, not {quote(' '.join(sizes))}", line
        )
    dimension = int(sizes.pop(0)) if keyword[5] else 3
    vertices, faces = int(sizes[0]), int(sizes[1])
    if len(rows) - start != vertices + faces:
        raise source.error(
            f"{vertices:,} vertices and {faces:,} faces are announced, but {len(rows) - start:,} lines "
            "follow",
            line,
        )
    points = rows[start : start + vertices]
    if any(keyword.groups()[:3]):  # normals, colours and texture follow the coordinates
        points = [(number, cells[:dimension]) for number, cells in points]
    for number, cells in points:
        if len(cells) != len(points[0][1]) or (keyword[5] and len(cells) < dimension):
            raise source.error(
                f"this vertex has {len(cells)} numbers, which does not fit the others or the header", number
            )
    table = Table(source, [cells for _, cells in points], lines=[number for number, _ in points])
    return table, dimension, rows[start + vertices :]


def _heights(source: Source, rows: Rows, dimension: int) -> Sequence[Endpoint]:
    choice = source.options.vertex_values
    width = len(rows[0]) if rows else dimension + 1
    if choice is None and width == dimension + 1:
        source.notes.append("the number after each vertex's coordinates is its value")
        return [row[-1] for row in rows]
    if choice is None:
        raise source.error(
            "a mesh needs a value at each vertex: one more number after its coordinates, or --vertex-values "
            "x|y|z|last|FILE; for the Rips complex of its vertices, use --input-format point-cloud"
        )
    if choice == "last" or choice in tuple("xyz")[:width]:
        return [row["xyz".find(choice)] for row in rows]
    options = source.options
    other = Source.open(
        choice, ReadOptions(encoding=options.encoding, decimal=options.decimal, limits=options.limits)
    )
    table = numeric_part(read_table(other))
    values = [value for row in table.numbers() for value in row]
    if len(values) != len(rows) or len(table.rows) not in (1, len(values)):
        raise other.error(f"expected one value for each of the mesh's {len(rows):,} vertices, in one column")
    if table.index and not (counts(table.index) and table.index[0] == "0"):
        raise other.error("the rows must be in the order of the vertices 0, 1, 2, ...")
    return values


def mesh_filtration(table: Table, dimension: int, faces: list[Row]) -> Filtration:
    """The lower-star filtration of the mesh."""
    source, rows, simplices = table.source, table.numbers(), []
    for line, (size, *rest) in faces:
        if size not in ("1", "2", "3"):
            raise source.error(
                f"a face has {quote(size)} vertices; only triangles are simplices, so triangulate the mesh",
                line,
            )
        corners = {int(word) for word in rest[: int(size)] if _COUNT.fullmatch(word)}
        if len(corners) < int(size) or max(corners) >= len(rows):
            raise source.error(f"a face needs {size} different vertices from 0 to {len(rows) - 1}", line)
        simplices.append(corners)
    places: Coordinates = {i: row[:dimension] for i, row in enumerate(rows)}
    return lower_star(
        simplices, _heights(source, rows, dimension), coordinates=places, limits=source.options.limits
    )
