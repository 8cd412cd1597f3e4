"""From simplices listed in a file to a filtration, with the repairs that the user asked for."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from exacthcb.algebra.values import distance, spell_decimal
from exacthcb.errors import FiltrationError, InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.sizes import check_count
from exacthcb.markup import plural
from exacthcb.topology.builders import add_faces, repair_order
from exacthcb.topology.cells import CELL_NAME, Cell, NumberedCell, with_coefficients
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Coordinates, Filtration
from exacthcb.topology.simplex import AnyCell, as_cell, name

_CHANGES_SHOWN = 10


_TERM = re.compile(rf"\s*([+-]?)\s*([0-9]{{0,100}})\s*\*?\s*({CELL_NAME.pattern})\s*")


class CellReader:
    """Cells by their names. A numbered cell is followed by `= its boundary`, whose cells come earlier."""

    def __init__(self) -> None:
        self.known: dict[AnyCell, AnyCell] = {}

    def _face(self, name: str) -> AnyCell:
        if (face := as_cell(name)) not in self.known:
            raise InputError(f"{name} is used before it is listed")
        return self.known[face]

    def __call__(self, text: str) -> AnyCell:
        name, defines, rim = text.partition("=")
        cell = as_cell(name)
        if isinstance(cell, NumberedCell):
            if (cell.dim and not defines) or _TERM.sub("", rim).strip() not in ("", "0"):
                raise InputError(
                    "expected a cell and its boundary, such as cell(1, 0) = cell(0, 1) - cell(0, "
                    f"0), not {quote(text)}"
                )
            terms = Chain((self._face(m[3]), int(m[1] + (m[2] or "1"))) for m in _TERM.finditer(rim))
            if terms.dim not in (None, cell.dim - 1):
                raise InputError(f"the boundary of {cell} has the dimension {terms.dim}")
            cell = replace(cell, boundary=with_coefficients(terms.terms, map(int, terms.terms.values())))
        elif defines:
            raise InputError(f"the name of {cell} gives its boundary already")
        return self.known.setdefault(cell, cell)


def assemble(
    source: Source,
    entries: Sequence[tuple[Any, Any]],
    line_of: Callable[[int], int | None],
    max_degree: int | None = None,
    coordinates: Coordinates | None = None,
    weights: Mapping[Any, Any] | None = None,
) -> Filtration:
    """`line_of` gives the line of an entry, for an error."""
    options, listed = source.options, len(entries)
    check_count(source, listed)
    sizes = [cell.dim + 1 if isinstance(cell, Cell) else len(cell) for cell, _ in entries]
    if sizes and max(sizes) - 1 > options.limits.max_dimension:
        with source.located(line_of(sizes.index(max(sizes)))):
            options.limits.check("max_dimension", max(sizes) - 1, "a simplex has dimension {}")
    if max_degree is not None:
        options.limits.check("max_dimension", max_degree, "the highest degree is given as {}")
    try:
        if options.add_faces:
            entries = add_faces(entries, options.limits)
            source.notes.append(f"added {plural(len(entries) - listed, 'face')}")
        if options.repair_order:
            entries, changes = repair_order(entries)
            changes.sort(key=lambda change: distance(change.old, change.new), reverse=True)
            source.notes.append(f"delayed {plural(len(changes), 'simplex', 'simplices')}")
            source.notes += [
                f"{name(simplex)} moved from {spell_decimal(old)} to {spell_decimal(new)}"
                for simplex, old, new in changes[:_CHANGES_SHOWN]
            ]
            if len(changes) > _CHANGES_SHOWN:
                source.notes.append("the others moved less; `exacthcb convert` writes them all")
        return Filtration(entries, max_degree=max_degree, coordinates=coordinates, weights=weights or None)
    except FiltrationError as error:
        line = line_of(error.entry) if error.entry is not None and error.entry < listed else None
        raise source.error(error, line) from None
