"""The project's JSON formats for filtrations and barcodes, read back."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from flint import fmpq, fmpz

from exacthcb.algebra.decimals import is_decimal
from exacthcb.algebra.values import exact, parse_value, to_fmpq, to_fraction
from exacthcb.barcodes.bars import Bar, Barcode, SavedCycle
from exacthcb.barcodes.names import HARMONIC, KINDS
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.exact_json import check_format, json_list, json_value, line_of_entry
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import BARCODE, FILTRATION
from exacthcb.formats.readers.assembly import CellReader, assemble
from exacthcb.limits import Limits
from exacthcb.topology.cells import CELL_NAME
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, as_degree, as_degrees
from exacthcb.topology.rounded_chain import RoundedChain
from exacthcb.topology.simplex import AnyCell, as_cell, as_vertex

_RATIO = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
_DECIMAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]+))?(?:e(-?[0-9]{1,9}))?")


def _names_a_cell(item: Any) -> bool:
    return isinstance(item, str) and bool(CELL_NAME.match(item))


def _cell(item: Any) -> Any:
    return item if _names_a_cell(item) else json_list(item, "a list of vertices")


def filtration_of_document(source: Source, document: Any) -> Filtration:
    """Also takes a bare list of entries, and an entry as {"vertices": ..., "value": ...}."""
    key = "simplices" if isinstance(document, dict) else None
    if key is None:
        document = {"simplices": document}
    elif document.get("format") == BARCODE:
        raise source.error("this is a saved barcode, and a filtration is needed here")
    elif "format" in document:
        check_format(source, document, FILTRATION, 2)
    line_of = partial(line_of_entry, source, key)
    entries, weights, read_cell = [], {}, CellReader()
    for i, entry in enumerate(json_list(document.get("simplices"), 'a list under the key "simplices"')):
        try:
            if isinstance(entry, dict):
                entry = [
                    entry.get("vertices", entry.get("simplex")),
                    entry.get("value"),
                    entry.get("weight", 1),
                ]
            if len(json_list(entry, "a pair [vertices, value]")) not in (2, 3):
                raise InputError(
                    f"expected a pair [vertices, value], perhaps with a weight, not {quote(entry)}"
                )
            cell = (
                read_cell(entry[0]) if _names_a_cell(entry[0]) else json_list(entry[0], "a list of vertices")
            )
            entries.append((cell, json_value(source, entry[1])))
            if entry[2:] not in ([], [1]):
                weights[as_cell(cell)] = json_value(source, entry[2])
        except InputError as error:
            raise source.error(error, line_of(i)) from None
    places = {}
    for entry in json_list(document.get("coordinates", []), "a list of coordinates"):
        vertex, point = json_list(entry, "a pair [vertex, coordinates]", 2)
        places[as_vertex(vertex)] = [json_value(source, x) for x in json_list(point, "a list of coordinates")]
    degree = document.get("max_degree")
    return assemble(
        source, entries, line_of, None if degree is None else as_degree(degree), places or None, weights
    )


def parse_coefficient(text: str, limits: Limits) -> fmpq:
    """Coefficients outgrow the limit on digits, so they are exempt from it. That limit bounds an exponent."""
    if ratio := _RATIO.fullmatch(text):
        return fmpq(fmpz(ratio[1]), fmpz(ratio[2] or 1))
    if decimal := _DECIMAL.fullmatch(text):
        whole, decimals, exponent = decimal.groups("0")
        limits.check("max_digits", abs(int(exponent)), "a coefficient has an exponent of size {}")
        return fmpz(whole + decimals) * fmpq(10) ** (int(exponent) - len(decimals))
    return to_fmpq(parse_value(text, limits))


def parse_error(item: Any, cycle: Any, limits: Limits) -> Fraction:
    """The bound that comes with a rounded cycle. Its exponent is as large as the coefficients are long."""
    limits = replace(limits, max_digits=limits.max_digits + len(str(cycle)))
    error = to_fraction(parse_coefficient(str(item).strip(), limits))
    if error < 0:
        raise InputError(f"the error of a cycle cannot be {quote(item)}")
    return error


def chain_of_document(source: Source, terms: Any) -> Chain:
    def term(entry: Any) -> tuple[Any, Any]:
        vertices, number = json_list(entry, "a pair [vertices, coefficient]", 2)
        return _cell(vertices), parse_coefficient(str(number), source.options.limits)

    return Chain(map(term, json_list(terms, "a list of pairs [vertices, coefficient]")))


def _simplex(item: Any) -> AnyCell | None:
    return None if item is None else as_cell(_cell(item))


def _cycle(source: Source, entry: dict[str, Any]) -> Chain | SavedCycle | None:
    if "representative" not in entry:
        return None
    chain = chain_of_document(source, entry["representative"])
    if "error" not in entry:
        return chain
    error = parse_error(entry["error"], entry["representative"], source.options.limits)
    if not all(map(is_decimal, [to_fmpq(error), *chain.terms.values()])):
        raise InputError('a cycle with an "error" is written in decimals, and so is the error')
    return SavedCycle(RoundedChain(chain, error))


def _bar(source: Source, entry: Any) -> Bar:
    if not isinstance(entry, dict) or not entry.keys() >= {"dim", "birth", "death"}:
        raise InputError(f'a bar has the keys "dim", "birth" and "death", unlike {quote(entry)}')
    birth, death = exact(json_value(source, entry["birth"])), json_value(source, entry["death"])
    if death < birth:
        raise InputError("this bar dies before it is born")
    simplices = _simplex(entry.get("birth_simplex")), _simplex(entry.get("death_simplex"))
    return Bar(as_degree(entry["dim"]), birth, death, *simplices, _cycle(source, entry))


def barcode_of_document(source: Source, document: Any) -> Barcode:
    if not isinstance(document, dict):
        raise source.error(f'a saved barcode is an object with "format": "{BARCODE}"')
    check_format(source, document, BARCODE, 3)
    bars = []
    for i, entry in enumerate(json_list(document.get("bars"), 'a list under the key "bars"')):
        try:
            bars.append(_bar(source, entry))
        except InputError as error:
            raise source.error(error, line_of_entry(source, "bars", i)) from None
    kind, methods = document.get("kind", HARMONIC), document.get("methods", {})
    if not isinstance(kind, str) or kind not in KINDS or not isinstance(methods, dict):
        raise source.error(f'"kind" is one of {", ".join(KINDS)}, and "methods" is an object')
    dims = as_degrees([*json_list(document.get("dims", []), "a list of degrees"), *(bar.dim for bar in bars)])
    bars = sorted((bar for bar in bars if bar.span), key=lambda bar: (bar.dim, bar.birth, bar.death))
    ran = {dim: str(methods[str(dim)]) for dim in dims if str(dim) in methods}
    if type(top := document.get("empty_above")) not in (int, type(None)):
        raise source.error(f'"empty_above" is a degree or null, not {quote(top)}')
    return Barcode(tuple(bars), dims, kind, ran, document.get("complete", True) is not False, top)
