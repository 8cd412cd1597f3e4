"""Bars in a table. Columns go by name, and one that is not understood is reported."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import decimal_style, plain_number
from exacthcb.formats.tables.model import Table, as_id, counts
from exacthcb.formats.tables.names import INDEX
from exacthcb.limits import Limits
from exacthcb.validate.claimed.bars import (
    DETAILS,
    Claimed,
    ClaimedBar,
    as_claimed_degree,
    bar_of_fields,
)

_ROLES = {
    "degree": re.compile(
        r"(?:hom\w*?[ _.]?|h[ _.]?)?(?:dim|dimension|deg|degree|order|group)|[pqkh]|hom|homology"
    ),
    "birth": re.compile(r"b|births?(?:[ _.(].*|time|value)?|born|start|left|from"),
    "death": re.compile(r"d|deaths?(?:[ _.(].*|time|value)?|dies|end|right|to"),
    "cycle": re.compile(r"rep|representative|cycle|generator"),
    "count": re.compile(r"count|mult|multiplicity"),
    "length": re.compile(r"length|persistence|lifetime|lifespan"),
}
_NO_END = re.compile(r".*[ _.(](?:index|idx|id|simplex|cell|vertex|edge|step|rank)\b.*")
_NAMELESS = re.compile(r"[vx]?\d+|column_\d+")
_MOST_COPIES = 100_000


def roles(names: Sequence[str]) -> tuple[dict[str, int], list[int]]:
    """The column of each role, and the columns that have none. Exact values come before floats."""
    lower = [str(name).lower() for name in names]
    found = {name: j for j, name in enumerate(lower) if name in ("birth_simplex", "death_simplex", "field")}
    if "error" in lower and "representative" in lower:
        found["error"] = lower.index("error")
    for role, pattern in _ROLES.items():
        fitting = [
            j
            for j, name in enumerate(lower)
            if pattern.fullmatch(name.removeprefix("exact_")) and not _NO_END.match(name)
        ]
        best = [j for j in fitting if lower[j].startswith("exact_")] or fitting
        if len(best) > 1:
            best = [j for j in best if lower[j] in (role, "dim", "dimension")] or best
        if len(best) > 1 and role != "length":
            raise InputError(
                f"{' and '.join(quote(names[j]) for j in best)} could each be the {role}; keep one"
            )
        if best:
            found[role] = best[0]
        if f"exact_{role}" in lower and role in lower and f"rounded {role}" in DETAILS:
            found[f"rounded {role}"] = lower.index(role)
    return found, [j for j, name in enumerate(lower) if name and j not in found.values()]


def _are_degrees(cells: Sequence[Any]) -> bool:
    try:
        return all((as_claimed_degree(cell) or 0) < 100 for cell in cells)
    except InputError:
        return False


def degree_is_last(rows: Sequence[Sequence[Any]]) -> bool:
    """Whether these are giotto-tda's triples (birth, death, degree).

    They are if the first column holds no degrees, or if some bar would otherwise die before its birth.
    """
    if not rows or any(len(row) != 3 for row in rows) or not _are_degrees([row[2] for row in rows]):
        return False
    if not _are_degrees([row[0] for row in rows]):
        return True
    try:
        numbers = [[float(str(cell)) for cell in row] for row in rows]
    except ValueError:
        return False
    return all(a <= b for a, b, _ in numbers) and any(b > c for _, b, c in numbers)


def _by_position(table: Table) -> dict[str, int]:
    width = table.width or 2
    if width not in (2, 3, 4):
        row = next((i for i, cells in enumerate(table.rows) if len(cells) == width), 0)
        raise table.error(
            f"expected `birth death` or `degree birth death`, and there are {width} fields", row
        )
    for i, cells in enumerate(table.rows):
        if len(cells) < width:
            raise table.error(
                f"this line has {len(cells)} fields and others have {width}; write `inf` for no death", i
            )
        if width == 4 and (cells[0] != table.rows[0][0] or as_id(cells[0]) in (0, 1)):
            raise table.error(
                "a line of four numbers is read as GUDHI's `field degree birth death`, but its first "
                "number is 0 or 1, or differs from that of the first line",
                i,
            )
    if degree_is_last(table.rows):
        table.source.notes.append("the columns are read as birth, death, degree")
        return {"birth": 0, "death": 1, "degree": 2}
    return {"birth": width - 2, "death": width - 1} | ({"degree": width - 3} if width > 2 else {})


def _by_name(table: Table) -> tuple[dict[str, int], list[int]]:
    """The column of each role, and the columns that are not read. A row's number is no part of the answer."""
    found, unknown = roles(table.names or ())
    unknown += range(len(table.names or ()), table.width)
    if "birth" not in found or "death" not in found:
        if table.width == 2 and table.rows:
            return _by_position(table), []
        raise table.source.error(
            f"the header {quote(' '.join(table.names or ()))} does not name a birth and a death"
        )
    for j in unknown:
        is_index = INDEX.fullmatch(table.name(j).lower()) or _NO_END.match(table.name(j).lower())
        if "degree" not in found and not is_index and table.rows and _are_degrees(table.column(j)):
            raise table.source.error(
                f"the column {table.title(j)} may hold the degrees; name it dim, or remove it"
            )
    return found, [j for j in unknown if j or not counts(table.column(j))]


def _bars_of_row(
    row: dict[str, Any], place: str, style: str, limits: Limits, located: Any
) -> list[ClaimedBar]:
    for role in ("birth", "death", "length", "rounded birth", "rounded death"):
        if isinstance(row.get(role), str):
            row[role] = plain_number(row[role], style)
    copies = as_id(row.get("count", 1))
    if not isinstance(copies, int) or not 0 <= copies <= _MOST_COPIES:
        raise InputError(f"{quote(copies)} is no count of bars")
    return [bar_of_fields(row, place, limits)._replace(located=located)] * copies


def claimed_of_table(table: Table) -> Claimed:
    source, limits = table.source, table.source.options.limits
    if table.names and all(_NAMELESS.fullmatch(name.lower()) for name in table.names if name):
        table = table.select([j for j in range(table.width) if table.name(j)])
        table.names = None
    if not table.rows and not table.names and source.notes:
        raise source.error("no line holds a bar")
    column, unread = _by_name(table) if table.names else (_by_position(table), [])
    rows = [{role: cells[j] if j < len(cells) else "" for role, j in column.items()} for cells in table.rows]
    spelt = ((n, row[end]) for n, row in zip(table.lines, rows, strict=False) for end in ("birth", "death"))
    style = decimal_style(source, spelt)
    bars: list[ClaimedBar] = []
    for i, row in enumerate(rows):
        try:
            place = f"line {table.lines[i]}" if table.lines else f"row {i + 1}"
            bars += _bars_of_row(row, place, style, limits, partial(table.error, row=i))
            limits.check("max_simplices", len(bars), "there are at least {} bars")
        except InputError as error:
            raise table.error(error, i) from None
    return Claimed(bars, unread=tuple(f"the column {table.title(j)}" for j in unread))
