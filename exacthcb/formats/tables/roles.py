"""The role of each column, from its name and its content together. Formats are then chosen from the roles."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto

from exacthcb.errors import quote
from exacthcb.formats.tables import names
from exacthcb.formats.tables.model import Table, as_id, counts, is_number, is_word
from exacthcb.messages import either, option

_DATE = re.compile(
    r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4})(?:[ T]\d\d?:\d\d.*)?|\d\d?:\d\d(?::[\d.]+)?"
    r"|(?:1[89]|20)\d\d[-/](?:0?[1-9]|1[0-2]|[QW]\d\d?)|(?:0[1-9]|1[0-2])[-/](?:19|20)\d\d|\d{4}Q[1-4]"
)
_CAMEL_ID = re.compile(r".*[a-z](?:Id|ID)")


class Role(Enum):
    INDEX = auto()  # or an id
    LABEL = auto()
    DATE = auto()
    COORDINATE = auto()
    END = auto()
    LENGTH = auto()
    OTHER = auto()  # numbers whose name says nothing


NO_DATA = (Role.INDEX, Role.LABEL, Role.DATE)


def having(roles: Sequence[Role], *wanted: Role) -> list[int]:
    return [j for j, role in enumerate(roles) if role in wanted]


def holds_vertices(table: Table, j: int) -> bool:
    """Names and whole numbers can be vertices, and other numbers cannot."""
    return all(not is_number(cell) or isinstance(as_id(cell), int) for cell in table.cells(j))


def _holds_labels(table: Table, j: int) -> bool:
    return 2 * sum(map(is_word, table.cells(j))) > len(table.rows)


def _holds_dates(table: Table, j: int) -> bool:
    cells = (cell for cell in table.cells(j) if cell != "")
    return table.kind(j) != "empty" and all(isinstance(cell, str) and _DATE.fullmatch(cell) for cell in cells)


def _is_index(table: Table, j: int) -> bool:
    name = table.name(j)
    if not name:  # pandas and R leave the names of an index empty, before all others
        return bool(table.names) and not any(map(table.name, range(j))) and j + 1 < table.width
    if j < table.indices or names.INDEX.fullmatch(name.lower()):
        return True
    return bool(names.ID.fullmatch(name.lower()) or _CAMEL_ID.fullmatch(name)) and holds_vertices(table, j)


def _role(table: Table, j: int) -> Role:
    """By this column alone."""
    name, row_labels = table.name(j).lower(), table.source.options.row_labels
    if j == 0 and row_labels:
        return Role.INDEX
    if names.AXIS.fullmatch(name):
        return Role.COORDINATE
    if row_labels is not False and table.width > 1:
        if _holds_dates(table, j) or (names.DATE.fullmatch(name) and holds_vertices(table, j)):
            return Role.DATE
        if _is_index(table, j):
            return Role.INDEX
        if j == 0 and _holds_labels(table, j):
            return Role.LABEL
    if len(table.rows) > 1 and table.kind(j) == "text":
        return Role.LABEL
    return Role.LENGTH if names.LENGTH.fullmatch(name) else Role.OTHER


def _named_ends(table: Table) -> tuple[int, int] | None:
    known = [names.END_SUFFIX.sub("", name.lower(), count=1) for name in table.names or ()]
    for first, second in map(str.split, names.ENDS):
        if first in known and second in known:
            ends = known.index(first), known.index(second)
            if len(first) > 1 or (table.width > 2 and any(holds_vertices(table, j) for j in ends)):
                return ends
    return None


def _evident_ends(table: Table, roles: Sequence[Role]) -> tuple[int, int] | None:
    """Two columns of ids beside a length, or the first two of text if one's words recur in the other."""
    ids = [j for j in having(roles, Role.INDEX) if table.name(j) and not counts(table.column(j))]
    if len(ids) == 2 and len(having(roles, Role.LENGTH)) == len(having(roles, Role.LENGTH, Role.OTHER)) == 1:
        return ids[0], ids[1]
    start = int(roles[0] is Role.INDEX and not table.name(0) and table.kind(0) == "numbers")
    ends = start, start + 1
    if table.width < start + 3 or any(table.name(j) and roles[j] in (Role.INDEX, Role.DATE) for j in ends):
        return None
    pairs = [pair for pair in zip(*map(table.cells, ends), strict=True) if pair[0] != pair[1]]
    recurs = (
        any(map(is_word, {a for a, _ in pairs} & {b for _, b in pairs})) if Role.LABEL in roles else False
    )
    return (
        ends if recurs or (table.width == start + 3 and all(_holds_labels(table, j) for j in ends)) else None
    )


def is_labelled_matrix(table: Table) -> bool:
    """Whether its columns are named as its rows."""
    first = list(map(str, table.column(0)))
    is_labelled = table.source.options.row_labels is not False and len(first) > 1
    return is_labelled and sorted(first) == sorted((table.names or [])[1:])


def roles_of(table: Table, edges: bool = True) -> list[Role]:
    """With `edges`, two columns may be the ends of an edge."""
    if is_labelled_matrix(table):
        return [Role.INDEX, *[Role.OTHER] * (table.width - 1)]
    roles = [_role(table, j) for j in range(table.width)]
    if edges and roles and roles.count(Role.COORDINATE) < 2:
        for j in _named_ends(table) or _evident_ends(table, roles) or ():
            roles[j] = Role.END
    return roles


def set_aside(table: Table, columns: Sequence[int]) -> None:
    table.source.aside += [
        table.title(j) if table.name(j) else f"column {table.title(j)}" for j in columns if j >= table.indices
    ]


def edge_columns(table: Table, roles: Sequence[Role]) -> Table:
    """The two ends and the one length, which is named as one or has numbers in most rows."""
    ends = _named_ends(table) or tuple(having(roles, Role.END))
    lengths = [
        j
        for j in having(roles, Role.LENGTH, Role.OTHER, Role.COORDINATE)
        if j in table.named(names.WEIGHT) or 2 * table.column(j).count("") <= len(table.rows)
    ]
    if len(lengths) > 1:
        choices = either(option("columns", ",".join(map(table.title, (*ends, j)))) for j in lengths[:4])
        raise table.error("several columns could be the length of an edge; say which with " + choices)
    lengths = lengths or having(roles, Role.LENGTH, Role.OTHER, Role.LABEL)[-1:]  # its bad cell is reported
    if not lengths and table.source.named_format == "sparse":
        table.source.notes.append("the edges have no lengths, so each has the length 1")
        return replace(table.select(ends), rows=[[*pair, "1"] for pair in table.select(ends).rows])
    if not lengths:
        raise table.error(
            "an edge needs a length; add a third column, or give each the length 1 with "
            + option("input_format", "sparse")
        )
    set_aside(table, [j for j in range(table.width) if j not in (*ends, *lengths)])
    return table.select([*ends, *lengths])


def _check_first_column(table: Table, roles: Sequence[Role]) -> None:
    first, name = table.column(0), table.name(0)
    if table.source.options.row_labels is not None or table.width < 2:
        return
    if roles[0] in NO_DATA:
        if names.SUMMARY.fullmatch(last := str(first[-1])):
            cause = f"{quote(last)} looks like a summary; remove the row, or keep it with " + option(
                "row_labels", True
            )
            raise table.error(cause, len(table.rows) - 1)
    elif len(first) > 3 and counts(first):
        if name and not names.COORDINATE.fullmatch(name.lower()):
            raise table.error(
                f"the column {quote(name)} counts the rows, and may hold labels or data; "
                "say which with " + option("row_labels", True) + " or " + option("row_labels", False)
            )
        doubt_counting_column(table)


def doubt_counting_column(table: Table) -> None:
    if not table.name(0) and table.index is None and counts(table.column(0)):
        table.source.doubt(
            "the first column counts the rows and was read as data; if not, use " + option("row_labels", True)
        )


def numeric_part(table: Table, roles: Sequence[Role] | None = None) -> Table:
    """The columns of data. The first of the others labels the rows."""
    roles = roles or roles_of(table, edges=False)
    data = having(roles, Role.COORDINATE, Role.LENGTH, Role.OTHER)
    axes = [j for j in having(roles, Role.COORDINATE) if table.name(j).lower() in ("x", "y", "z")]
    if len(axes) == 3 < len(data):
        wanted = ",".join(map(table.title, data))
        table.source.doubt(
            "only x, y and z are read as coordinates; for more, use " + option("columns", wanted)
        )
        data = axes
    elif table.rows:
        _check_first_column(table, roles)
    if len(data) == table.width:
        return table
    set_aside(table, [j for j in range(table.width) if j not in data])
    labels = having(roles, Role.INDEX, Role.LABEL)
    return replace(table, index=table.column(labels[0]) if labels else None).select(data)
