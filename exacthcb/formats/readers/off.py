"""OFF files: a point cloud if there are no faces, and else a mesh with a value at each vertex."""

from __future__ import annotations

import re

from exacthcb.errors import quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.meshes import Mesh
from exacthcb.formats.tables.model import Table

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


def off_mesh(table: Table, dimension: int, rows: list[Row]) -> Mesh:
    source, faces = table.source, []
    for line, (size, *rest) in rows:
        corners = rest[: int(size)] if _COUNT.fullmatch(size) else []
        if not corners or len(corners) < int(size) or not all(map(_COUNT.fullmatch, corners)):
            raise source.error(
                f"a face is a count and so many vertices from 0 to {len(table.rows) - 1}", line
            )
        faces.append((line, list(map(int, corners))))
    return Mesh(table.numbers(), dimension, faces)
