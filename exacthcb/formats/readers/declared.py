"""Files that declare a format of another field: read as that format, or refused by its name."""

from __future__ import annotations

import re
from itertools import islice
from typing import Any

from exacthcb.errors import quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.sizes import check_count, check_large_cloud, check_lines, joins_all_pairs
from exacthcb.formats.tables.model import Table, is_number, is_word
from exacthcb.messages import option

_GRAPH = "load it with NetworkX and use from_networkx, or save its edges as CSV under source,target,weight"
_POINTS = "save its coordinates as CSV or as an .xyz file"
_REFUSED = [
    (r"\A# \.PCD", ".pcd", "a PCD point cloud", _POINTS),
    (r"^(?:ATOM  |HETATM)[ \d]{5} ", ".pdb", "a PDB structure", _POINTS),
    (r"<(?:graphml|gexf)\b", ".graphml", "a GraphML or GEXF graph", _GRAPH),
    (r"\A\s*graph\s*\[", ".gml", "a GML graph", _GRAPH),
    (
        r"\A\s*dim 0:?\s*\n",
        ".flag",
        "a flagser graph",
        "a directed flag complex is not simplicial; for the undirected one, save the lines under "
        "`dim 1` alone "
        "and use " + option("input_format", "sparse"),
    ),
    (r"\A#.*\n# GMT .*\n#", ".adjlist", "an adjacency list of NetworkX", _GRAPH),
    (r"\A>>(?:graph|sparse)6<<", ".g6", "a graph in graph6 or sparse6", _GRAPH),
    (r"^\*[Vv]ertices +\d", ".net", "a Pajek graph", _GRAPH),
]
_PLAINLY_PHYLIP = 100  # rows, after which a matrix that is too large is refused
_COUNT = re.compile(r"[0-9]{1,12}")
_PROPERTIES = re.compile(r'\bproperties\s*=\s*"?([^\s"]+:[^\s"]+)', re.IGNORECASE)
_ATTRIBUTED = re.compile(r"(\S+)[ ,\t](\S+)[ ,\t]\{(.*)\}")
_ATTRIBUTE = re.compile(r"'([^']{1,99})': (?:np\.\w+\()?('[^']*'|[^,)]+)")


def refuse_foreign(source: Source) -> None:
    """By the first and last bytes, since some of these formats go on in binary; or by the extension."""
    ends = source.data if len(source.data) < 4000 else source.data[:2000] + b"\n" + source.data[-2000:]
    text = ends.decode("latin-1").replace("\r", "").removeprefix("\xef\xbb\xbf")
    for signature, extension, what, advice in _REFUSED:
        by_name = source.extension == extension != ".net" and not source.options.input_format
        if by_name or re.search(signature, text, re.MULTILINE):
            raise source.error(f"this is {what}, which is not read; " + advice)


def looks_like_matrix_market(source: Source) -> bool:
    return source.opening[:14].lower() == "%%matrixmarket"


def _banner(source: Source, lines: list[tuple[int, list[str]]]) -> tuple[str, str, str]:
    """The storage, the kind of entries, and the symmetry."""
    words = [word.lower() for word in lines[0][1]] if lines else []
    if (
        words[:2] != ["%%matrixmarket", "matrix"]
        or len(words) != 5
        or words[2] not in ("coordinate", "array")
    ):
        raise source.error(
            "a Matrix Market file starts as `%%MatrixMarket matrix coordinate real symmetric`", 1
        )
    _, _, storage, entries, symmetry = words
    if entries not in ("real", "double", "integer", "pattern") or symmetry not in ("general", "symmetric"):
        raise source.error(f"a {entries} {symmetry} Matrix Market matrix holds no distances", lines[0][0])
    return storage, entries, symmetry


def _announced(height: int, width: int, stored: list[int], symmetry: str) -> int:
    if stored:
        return stored[0]
    if symmetry == "symmetric":
        return height * (height + 1) // 2
    return height * width


def read_matrix_market(source: Source) -> tuple[str, Table, int]:
    """The layout, the entries, and the number of rows. Indices, which count from 1, are lowered by 1."""
    lines = ((number, line.split()) for number, line in source.lines() if line.strip())
    storage, entries, symmetry = _banner(source, list(islice(lines, 1)))
    content = (row for row in lines if not row[1][0].startswith("%"))
    line, sizes = next(content, (1, []))
    if len(sizes) != 2 + (storage == "coordinate") or not all(map(_COUNT.fullmatch, sizes)):
        raise source.error(f"expected the sizes of the matrix, not {quote(' '.join(sizes))}", line)
    height, width, *stored = map(int, sizes)
    if height != width and (stored or symmetry == "symmetric"):
        raise source.error(f"a distance matrix is square, and this one is {height} × {width}", line)
    count = _announced(height, width, stored, symmetry)
    source.options.limits.check("max_simplices", count // 2, "the matrix holds {} pairs of numbers")
    body = list(islice(content, count + 1))
    if len(body) != count:
        found = "more" if len(body) > count else f"{len(body):,}"
        raise source.error(f"{count:,} entries are announced, but {found} lines follow", line)
    for number, cells in body:
        indices = cells[:2] if stored else []
        if len(cells) != (3 - (entries == "pattern") if stored else 1):
            raise source.error(
                f"{quote(' '.join(cells))} is no entry of a {entries} {storage} matrix", number
            )
        if not all(_COUNT.fullmatch(index) and 1 <= int(index) <= height for index in indices):
            raise source.error(f"an index is a whole number from 1 to {height}", number)
    numbers = [number for number, _ in body]
    if stored:
        if entries == "pattern":
            source.notes.append("the matrix is a pattern, so each edge has the length 1")
        rows = [[str(int(i) - 1), str(int(j) - 1), *(length or ["1"])] for _, (i, j, *length) in body]
        return "sparse", Table(source, rows, lines=numbers), height
    table = Table(source, [cells for _, cells in body], lines=numbers)
    if symmetry == "symmetric":  # the lower triangle by columns is the upper by rows
        return "upper-with-diagonal", table, height
    by_columns = [entry for (entry,) in table.numbers()]
    return "", Table(source, [by_columns[i::height] for i in range(height if width else 0)]), height


def looks_like_xyz(source: Source) -> bool:
    """A count, a remark, and then an element with three coordinates."""
    count, remark, atom = ([line.split() for _, line in islice(source.lines(), 3)] + [[]] * 3)[:3]
    if len(count) != 1 or not _COUNT.fullmatch(count[0]):
        return False
    if _PROPERTIES.search(" ".join(remark)):
        return True
    if len(atom) < 4 or not all(map(is_number, atom[1:4])):
        return False
    return source.extension == ".xyz" or (
        is_word(atom[0]) and not (remark[1:] and all(map(is_number, remark[1:])))
    )


def _position_column(source: Source, properties: str, line: int) -> int:
    """From the triples name:type:count of an extended XYZ file."""
    parts, column = properties.split(":"), 0
    for name, count in zip(parts[::3], parts[2::3], strict=False):
        if name.lower() in ("pos", "position", "positions") and count == "3":
            return column
        if not _COUNT.fullmatch(count):
            break
        column += int(count)
    raise source.error(f"Properties={properties[:80]} has no pos:R:3 that can be found", line)


def read_xyz(source: Source) -> Table:
    stream = source.lines()
    lines = list(islice(stream, 2))
    if not lines or not _COUNT.fullmatch(count := lines[0][1].strip()):
        raise source.error("an XYZ file starts with the number of its atoms", 1)
    check_count(source, int(count))
    check_large_cloud(source, int(count))
    atoms = list(islice(((number, line.split()) for number, line in stream if line.strip()), int(count) + 1))
    if len(atoms) != int(count):
        found = "more" if len(atoms) > int(count) else f"{len(atoms):,}"
        raise source.error(
            f"{count} atoms are announced, but {found} lines follow; keep one frame", lines[0][0]
        )
    start, remark = 1, lines[1][1] if len(lines) > 1 else ""
    if declared := _PROPERTIES.search(remark):
        start = _position_column(source, declared[1], lines[1][0])
    if re.search(r"\blattice\s*=", remark, re.IGNORECASE) and not re.search(r'pbc="F F F"', remark):
        source.doubt(
            "the periodic Lattice is ignored, so no distance wraps around; for that, give a distance matrix"
        )
    for number, cells in atoms:
        if len(cells) < start + 3:
            raise source.error("an atom is an element and three coordinates", number)
    source.notes.append("the atoms of an XYZ file are numbered from 0, and only their coordinates are read")
    return Table(source, [cells for _, cells in atoms], lines=[number for number, _ in atoms]).select(
        range(start, start + 3)
    )


def _phylip_layout(size: int, rows: list[list[str]]) -> str | None:
    """The one that these first rows fit."""
    layouts = {
        "distance": [size] * len(rows),
        "lower-distance": list(range(len(rows))),
        "lower-with-diagonal": list(range(1, len(rows) + 1)),
        "upper-distance": list(range(size - 1, size - 1 - len(rows), -1)),
    }
    return next((name for name, lengths in layouts.items() if lengths == list(map(len, rows))), None)


def read_phylip(source: Source) -> tuple[str, Table] | None:
    """A count, then for each point a name and its row of the square or of a triangle, on any lines."""
    lines = source.content_lines()
    _, count = next(lines, (0, ""))
    if not _COUNT.fullmatch(count) or int(count) < 2:
        return None
    size, labels, rows, numbers = int(count), list[str](), list[list[str]](), []
    for number, line in lines:
        cells = line.split()
        words = next((k for k, cell in enumerate(cells) if is_number(cell)), len(cells))
        if (
            not words
            and len(cells) == size + 1
            and cells[len(rows) + 1 : len(rows) + 2]
            and not cells[len(rows) + 1].strip("0.")
        ):
            words = 1  # a name that is a number
        if words and len(rows) == _PLAINLY_PHYLIP and _phylip_layout(size, rows) and joins_all_pairs(source):
            from exacthcb.topology.rips.matrices import check_complete

            check_complete(size, source.options.limits)
        if words:
            labels.append(" ".join(cells[:words]))
            rows.append([])
            numbers.append(number)
        elif not rows:
            return None
        rows[-1] += cells[words:]
    layout = _phylip_layout(size, rows)
    if len(rows) != size or layout is None:
        return None
    return layout, Table(source, rows, index=list(labels), lines=numbers)


def looks_attributed(source: Source) -> bool:
    first = next(source.content_lines(), (0, ""))[1]
    return first.endswith("}") and bool(_ATTRIBUTED.fullmatch(first))


def read_attributed_edges(source: Source) -> Table | None:
    """NetworkX's `write_edgelist`: `a b {'weight': 1.5}`. Each attribute becomes a column."""
    edges: list[Any] = []
    numbers = []
    check_lines(source)
    for number, line in source.content_lines():
        if not (match := line.endswith("}") and _ATTRIBUTED.fullmatch(line)):
            if edges:
                raise source.error(f"expected an edge and its attributes, not {quote(line)}", number)
            return None
        edges.append({"source": match[1], "target": match[2], **dict(_ATTRIBUTE.findall(match[3]))})
        numbers.append(number)
    names = list(dict.fromkeys(name for edge in edges for name in edge))[:50]
    return (
        Table(source, [[edge.get(name, "") for name in names] for edge in edges], names, lines=numbers)
        if edges
        else None
    )
