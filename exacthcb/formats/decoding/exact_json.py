"""JSON with exact numbers, bounded nesting, and the line of an entry for error messages."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, islice, repeat
from typing import Any

from exacthcb.algebra.values import Endpoint, parse_value
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{},]', re.DOTALL)
_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]', re.DOTALL)
_DEEPER = {"[": 1, "{": 1, "]": -1, "}": -1}
_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')


class Digits:
    """A JSON number that is no short integer, kept as it is spelt."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


def looks_like_json(source: Source) -> bool:
    return bool(_START.match(source.opening))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quote(key)} occurs twice in one object")
        found[key] = value
    return found


def _check_nesting(source: Source) -> None:
    limits, text = source.options.limits, source.text
    depths = list(accumulate(map(_DEEPER.get, _BRACKET.findall(text), repeat(0))))
    if max(depths, default=0) > limits.max_nesting:
        depth = limits.max_nesting + 1
        token = next(islice(_BRACKET.finditer(text), depths.index(depth), None))
        with source.located(text.count("\n", 0, token.start()) + 1):
            limits.check("max_nesting", depth, "the JSON is nested at least {} deep")


@lru_cache(maxsize=1 << 16)
def _integer(digits: str) -> int | Digits:
    return int(digits) if len(digits) <= 100 else Digits(digits)


def load_json(source: Source) -> Any:
    _check_nesting(source)
    try:
        with source.located():
            return json.loads(
                source.text,
                parse_int=_integer,
                parse_float=Digits,
                parse_constant=Digits,
                object_pairs_hook=_object,
            )
    except json.JSONDecodeError as error:
        raise source.error(f"this is not valid JSON: {error.msg}", error.lineno, error.colno) from None
    except RecursionError:
        raise source.error("the JSON is nested more deeply than Python can read") from None


def check_format(source: Source, document: dict[str, Any], name: str, newest: int) -> None:
    if document.get("format") != name:
        raise source.error(f'expected "format": "{name}", not {quote(document.get("format"))}')
    version = document.get("version")
    if type(version) is not int or not 1 <= version <= newest:
        raise source.error(f"this release reads {name} up to version {newest}, not version {quote(version)}")


def json_value(source: Source, item: Any) -> Endpoint:
    if isinstance(item, bool) or not isinstance(item, int | str | Digits):
        raise InputError(f"{quote(item)} is not a number")
    return parse_value(str(item), source.options.limits)


def json_list(item: Any, what: str, length: int | None = None) -> list[Any]:
    if not isinstance(item, list) or length not in (None, len(item)):
        raise InputError(f"expected {what}, not {quote(item)}")
    return item


def _entry_starts(text: str, key: str | None) -> Iterator[int]:
    depth, inside, previous = 0, False, ""
    level = 1 if key is None else 2
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        opens = token[0] == "[" and depth == level and (key is None or previous == json.dumps(key))
        inside = opens or (inside and depth >= level)
        if opens or (inside and token[0] == "," and depth == level):
            yield token.end()
        previous = token[0]


def line_of_entry(source: Source, key: str | None, index: int) -> int | None:
    """The line on which an entry starts, in the top-level list or in the list under a top-level key."""
    for i, start in enumerate(_entry_starts(source.text, key)):
        if i == index:
            return source.text.count("\n", 0, len(source.text) - len(source.text[start:].lstrip())) + 1
    return None
