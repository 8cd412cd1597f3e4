"""Filtrations, bars and chains as JSON. Each loads back unchanged."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import cache
from operator import itemgetter
from typing import Any

from flint import fmpq

from exacthcb.algebra.decimals import scientific
from exacthcb.algebra.values import endpoint, spell
from exacthcb.barcodes.bars import Bar, Barcode, SavedCycle
from exacthcb.formats.options import BARCODE, FILTRATION
from exacthcb.progress import track_cycles
from exacthcb.topology.cells import Cell, NumberedCell
from exacthcb.topology.chain import Chain, boundary
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.topology.rounded_chain import RoundedChain
from exacthcb.topology.simplex import AnyCell, as_json, simplex_key, spell_simplex

Naming = Callable[[AnyCell], tuple[Any, Any]]


def json_text(document: dict[str, Any]) -> str:
    """A key on each line, and in a list of lists or objects an entry on each line."""

    def member(key: str, value: Any) -> str:
        if value and isinstance(value, list) and isinstance(value[0], list | dict):
            return f"{json.dumps(key)}: [\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return f"{json.dumps(key)}: {json.dumps(value)}"

    return "{\n  " + ",\n  ".join(member(key, value) for key, value in document.items()) + "\n}\n"


def with_definition(cell: AnyCell) -> str:
    """Its name, and its boundary too if the name does not give that."""
    return (
        f"{cell} = {boundary(cell)}" if isinstance(cell, NumberedCell) and cell.dim else spell_simplex(cell)
    )


def filtration_document(filtration: Filtration) -> dict[str, Any]:
    expect_filtration(filtration)
    document: dict[str, Any] = {"format": FILTRATION, "version": 1, "max_degree": filtration.max_degree}
    document["simplices"] = entries = [
        [with_definition(cell) if isinstance(cell, Cell) else list(cell), spell(value)]
        for cell, value in filtration
    ]
    if filtration.weights or not filtration.is_simplicial:
        document["version"] = 2
        for entry, (cell, _) in zip(entries, filtration, strict=True):
            if cell in filtration.weights:
                entry.append(spell(filtration.weights[cell]))
    if places := filtration.coordinates:
        document["coordinates"] = [[v, [spell(endpoint(x)) for x in point]] for v, point in places.items()]
    return document


def _sort_key_and_name(cell: AnyCell) -> tuple[Any, Any]:
    return simplex_key(cell), as_json(cell)


def chain_document(
    chain: Chain, spell_number: Callable[[fmpq], str] = str, named: Naming = _sort_key_and_name
) -> list[Any]:
    terms = sorted(((*named(cell), number) for cell, number in chain.terms.items()), key=itemgetter(0))
    return [[name, spell_number(number)] for _, name, number in terms]


def bar_document(
    bar: Bar, representative: bool = False, digits: int | None = None, named: Naming = _sort_key_and_name
) -> dict[str, Any]:
    entry: dict[str, Any] = {"dim": bar.dim, "birth": spell(bar.birth), "death": spell(bar.death)}
    entry["birth_simplex"] = bar.birth_simplex and as_json(bar.birth_simplex)
    entry["death_simplex"] = bar.death_simplex and as_json(bar.death_simplex)
    if representative:
        cycle = cycle_to_write(bar, digits)
        if isinstance(cycle, Chain):
            entry["representative"] = chain_document(cycle, str, named)
        else:
            entry["error"] = cycle.spelt_error()
            entry["representative"] = chain_document(cycle.chain, scientific, named)
    return entry


def cycle_to_write(bar: Bar, digits: int | None) -> Chain | RoundedChain:
    """Without `digits` it is exact, unless the bar comes from a file that had it rounded."""
    if digits is not None:
        return bar.rounded_representative(digits)
    return bar.cycle.saved if isinstance(bar.cycle, SavedCycle) else bar.representative


def barcode_document(
    barcode: Barcode, representatives: bool = False, digits: int | None = None
) -> dict[str, Any]:
    """The version is the least that has what the document needs: 2 for cells, and 3 for rounded cycles."""
    named = cache(_sort_key_and_name)  # the cycles share their cells
    bars = [bar_document(bar, representatives, digits, named) for bar in track_cycles(barcode.bars)]
    cells = (cell for bar in barcode for cell in (bar.birth_simplex, bar.death_simplex))
    terms = (term for bar in bars for term in bar.get("representative", ()))
    has_cells = any(isinstance(cell, Cell) for cell in cells) or any(
        isinstance(cell, str) for cell, _ in terms
    )
    version = 2 if has_cells else 1
    return {
        "format": BARCODE,
        "version": 3 if any("error" in bar for bar in bars) else version,
        "kind": barcode.kind,
        "dims": list(barcode.dims),
        "method": barcode.method,
        "methods": {str(dim): method for dim, method in barcode.methods.items()},
        "complete": barcode.complete,
        "empty_above": barcode.empty_above,
        "bars": bars,
    }
