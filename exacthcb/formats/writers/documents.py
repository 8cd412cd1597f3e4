"""Filtrations, bars and chains in the project's own formats. Each loads back unchanged."""

from __future__ import annotations

import json
from typing import Any

from exacthcb.algebra.values import endpoint, spell, spell_decimal
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.formats.options import BARCODE, FILTRATION
from exacthcb.progress import track
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.topology.simplex import spell_simplex


def json_text(document: dict[str, Any]) -> str:
    """A key on each line, and in a list of lists or objects an entry on each line."""

    def member(key: str, value: Any) -> str:
        if value and isinstance(value, list) and isinstance(value[0], list | dict):
            return f"{json.dumps(key)}: [\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return f"{json.dumps(key)}: {json.dumps(value)}"

    return "{\n  " + ",\n  ".join(member(key, value) for key, value in document.items()) + "\n}\n"


def filtration_document(filtration: Filtration) -> dict[str, Any]:
    expect_filtration(filtration)
    document: dict[str, Any] = {"format": FILTRATION, "version": 1, "max_degree": filtration.max_degree}
    document["simplices"] = [[list(simplex), spell(value)] for simplex, value in filtration]
    if places := filtration.coordinates:
        document["coordinates"] = [[v, [spell(endpoint(x)) for x in point]] for v, point in places.items()]
    return document


def chain_document(chain: Chain) -> list[Any]:
    return [[list(simplex), str(chain.terms[simplex])] for simplex in chain.support]


def bar_document(bar: Bar, representative: bool = False) -> dict[str, Any]:
    entry: dict[str, Any] = {"dim": bar.dim, "birth": spell(bar.birth), "death": spell(bar.death)}
    entry["birth_simplex"] = bar.birth_simplex and list(bar.birth_simplex)
    entry["death_simplex"] = bar.death_simplex and list(bar.death_simplex)
    if representative:
        entry["representative"] = chain_document(bar.representative)
    return entry


def barcode_document(barcode: Barcode, representatives: bool = False) -> dict[str, Any]:
    return {
        "format": BARCODE,
        "version": 1,
        "kind": barcode.kind,
        "dims": list(barcode.dims),
        "method": barcode.method,
        "methods": {str(dim): method for dim, method in barcode.methods.items()},
        "complete": barcode.complete,
        "empty_above": barcode.empty_above,
        "bars": [bar_document(bar, representatives) for bar in track(barcode.bars, "representatives")],
    }


def filtration_text(filtration: Filtration) -> str:
    """The text format. It reads back as an equal filtration.

    Parameters
    ----------
    filtration : Filtration
        The filtration.

    Returns
    -------
    str

    Raises
    ------
    WrongTypeError
        If an argument is of another type.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> print(hcb.filtration_text(hcb.lower_star([(0, 1)], [2, 5])), end="")
    0 : 2
    1 : 5
    0 1 : 5
    """
    expect_filtration(filtration)
    lines = [f"{spell_simplex(simplex)} : {spell_decimal(value)}\n" for simplex, value in filtration]
    if filtration.max_degree is not None:
        lines.insert(
            0, f"# exacthcb: max-degree {filtration.max_degree} (higher degrees need more simplices)\n"
        )
    return "".join(lines)
