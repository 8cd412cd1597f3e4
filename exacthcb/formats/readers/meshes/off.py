"""OFF files: a point cloud if there are no faces, and else a mesh with a value at each vertex."""

from __future__ import annotations

import re
from itertools import islice

from exacthcb.errors import quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.meshes.cleaning import Face, Mesh, check_mesh_size
from exacthcb.formats.tables.model import Table
from exacthcb.messages import option

Row = tuple[int, list[str]]
KEYWORD = re.compile(r"(ST)?(C)?(N)?(4)?(n)?OFF(?![A-Za-z])")
_COUNT = re.compile(r"[0-9]{1,12}")


def _words(line: str) -> list[str]:
    """Commas separate. But if each stands between digits, and blanks divide the line, they mark decimals."""
    marks_decimals = " " in line and "." not in line and not re.search(r"(?<!\d),|,(?!\d)|,\S*,", line)
    return (line if marks_decimals else line.replace(",", " ")).split() or [line]


def is_off(source: Source) -> bool:
    return bool(KEYWORD.match(next(source.content_lines(), (0, ""))[1]))


def _header(source: Source, rows: list[Row]) -> tuple[re.Match[str], tuple[int, int, int], int]:
    """The keyword; the numbers of coordinates, vertices and faces; and the first row after them."""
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
    return keyword, (dimension, vertices, faces), start


def read_off(source: Source) -> Mesh:
    lines = ((number, _words(line)) for number, line in source.content_lines())
    rows = list(islice(lines, 5))
    keyword, (dimension, vertices, faces), start = _header(source, rows)
    check_mesh_size(source, vertices, faces)
    rows += islice(lines, vertices + faces + 1)
    if len(rows) - start != vertices + faces:
        found = "more" if len(rows) - start > vertices + faces else f"{len(rows) - start:,}"
        announced = f"{vertices:,} vertices and {faces:,} faces are announced"
        raise source.error(f"{announced}, but {found} lines follow", rows[start - 1][0])
    points = rows[start : start + vertices]
    has_more = any(keyword.groups()[:3])  # normals, colours and texture follow the coordinates
    widths = [min(len(cells), dimension) if has_more else len(cells) for _, cells in points]
    for (number, cells), width in zip(points, widths, strict=True):
        if width != widths[0] or (keyword[5] and width < dimension):
            cause = f"this vertex has {len(cells)} numbers, which does not fit the others or the header"
            raise source.error(cause, number)
    table = Table(source, [cells for _, cells in points], lines=[number for number, _ in points])
    corners = [_face(source, *row) for row in rows[start + vertices :]]
    if corners and 0 < 10 * corners[-1].corners[-1] < vertices:  # many whole OFF files end with no line end
        source.check_last_line()
    is_cloud = source.options.input_format == "point-cloud" or not (faces or source.options.vertex_values)
    if is_cloud and not has_more and table.width > dimension:  # GUDHI writes any dimension under a plain OFF
        source.doubt(
            f"all {table.width} numbers of a row are coordinates; if not, use "
            + option("vertex_values", "last")
        )
        dimension = table.width
    return Mesh(table, range(min(dimension, table.width)), corners)


def _face(source: Source, line: int, words: list[str]) -> Face:
    size = int(words[0]) if _COUNT.fullmatch(words[0]) else 0
    corners = words[1 : 1 + size]
    if not corners or len(corners) < size or not all(map(_COUNT.fullmatch, corners)):
        raise source.error("a face is a count and so many vertices, which count from 0", line)
    return Face(list(map(int, corners)), line)
