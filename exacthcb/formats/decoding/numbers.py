"""Numbers as people write them: with a decimal point or comma, and perhaps with grouped thousands."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from exacthcb.algebra.values import Endpoint, parse_value
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.messages import option

NUMBER_LIKE = re.compile(
    r"[-+−]?(?:(?=[.,]?\d)[\d.,]+(?:e[-+]?\d+)?|\d+ ?/ ?\d+|inf|infty|infinity|∞|oo|1\.#inf|nan|na|sqrt\(.*)",
    re.IGNORECASE,
)
_GROUPED = {
    "point": re.compile(r"[-+−]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    "comma": re.compile(r"[-+−]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_THIN_SPACE = re.compile(r"(?<=\d)[\xa0\u202f\u2009](?=\d{3}(?!\d))")
_MARK = {"point": ".", "comma": ","}
_OTHER = {"point": ",", "comma": "."}


def is_nan(cell: object) -> bool:
    if isinstance(cell, str):
        return cell.lower().lstrip("+-") in ("nan", "na")
    return cell != cell


def _fits(cell: str, style: str) -> bool:
    if _OTHER[style] in cell:
        return bool(_GROUPED[style].fullmatch(cell))
    return cell.count(_MARK[style]) <= 1


def decimal_style(source: Source, cells: Iterable[tuple[int, str]]) -> str:
    """ "point" or "comma", from the numbered cells that hold numbers. It asks if they allow both."""
    if source.options.decimal or b"," not in source.data:
        return source.options.decimal or "point"
    marked = [(line, cell) for line, cell in cells if "," in cell or "." in cell]
    line, cell = next(((n, c) for n, c in marked if "," in c and NUMBER_LIKE.fullmatch(c)), (0, ""))
    if not cell:
        return "point"
    possible = [s for s in _MARK if all(_fits(c, s) for _, c in marked if NUMBER_LIKE.fullmatch(c))]
    if len(possible) == 2:
        raise source.error(
            f"in {quote(cell)} the comma may mark decimals or thousands; say which with "
            + option("decimal", "comma")
            + " or "
            + option("decimal", "point"),
            line,
        )
    if not possible:
        raise source.error(
            f"{quote(cell)} has a comma, and the file's numbers fit neither decimal mark", line
        )
    source.notes.append("commas mark " + ("decimals" if possible == ["comma"] else "thousands"))
    return possible[0]


def plain_number(cell: str, style: str) -> str:
    """The same number with a decimal point and no grouping."""
    if not cell.isascii():
        cell = _THIN_SPACE.sub("", cell)
    if _OTHER[style] in cell:
        if not _GROUPED[style].fullmatch(cell):
            wanted = "a number with a decimal comma" if style == "comma" else "a number"
            raise InputError(f"{quote(cell)} is not {wanted}")
        cell = cell.replace(_OTHER[style], "")
    return cell.replace(",", ".")


def number_reader(source: Source, style: str) -> Callable[[str], Endpoint]:
    """Equal texts give one object, which saves time and memory on a symmetric matrix or a file of ties."""
    known: dict[str, Endpoint] = {}
    limits = source.options.limits

    def read(cell: str) -> Endpoint:
        value = known.get(cell)
        if value is None:
            if not cell:
                raise InputError("a number is missing")
            value = known[cell] = parse_value(plain_number(cell, style), limits)
        return value

    return read
