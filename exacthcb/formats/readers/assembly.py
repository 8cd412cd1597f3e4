"""From simplices listed in a file to a filtration, with the repairs that the user asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from exacthcb.algebra.values import distance, spell_decimal
from exacthcb.errors import FiltrationError
from exacthcb.formats.decoding.source import Source
from exacthcb.markup import plural
from exacthcb.topology.builders import add_faces, repair_order
from exacthcb.topology.filtration import Coordinates, Filtration
from exacthcb.topology.simplex import name

_CHANGES_SHOWN = 10


def check_count(source: Source, count: int) -> None:
    source.options.limits.check("max_simplices", count, "the file lists at least {} simplices")


def assemble(
    source: Source,
    entries: Sequence[tuple[Any, Any]],
    line_of: Callable[[int], int | None],
    max_degree: int | None = None,
    coordinates: Coordinates | None = None,
) -> Filtration:
    """`line_of` gives the line of an entry, for an error."""
    options, listed = source.options, len(entries)
    check_count(source, listed)
    sizes = [len(vertices) for vertices, _ in entries]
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
        return Filtration(entries, max_degree=max_degree, coordinates=coordinates)
    except FiltrationError as error:
        line = line_of(error.entry) if error.entry is not None and error.entry < listed else None
        raise source.error(error, line) from None
