"""Nested lists of numbers as Python, NumPy and Julia print them. Nothing is evaluated."""

from __future__ import annotations

import re
from typing import Any

from exacthcb.errors import quote
from exacthcb.formats.decoding.source import Source

_DECORATION = re.compile(r", *(?:dtype=[\w.]+|shape=\([\d, ]*\))|#.*")
_TOKEN = re.compile(r"[A-Za-z_][\w.]*\(|[\[\](){}:]|[^\s,\[\](){}:]+")
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_WRAPPER = re.compile(r"(?:(?:np|numpy)\.)?(?:array|tensor|u?int\d*|float\d*)\(")


def looks_printed(source: Source) -> bool:
    first = next(source.content_lines(), (0, " "))[1]
    return first[0] in _CLOSING or bool(_WRAPPER.match(first))


def load_printed(source: Source) -> Any:
    """Lists and dicts of texts. Several lists, one after another, make one list."""
    text = _DECORATION.sub("", source.text)
    stack: list[tuple[str, list[Any]]] = [("", [])]
    for match in _TOKEN.finditer(text):
        token, (opener, items) = match[0], stack[-1]
        fault = None
        if token in _CLOSING or _WRAPPER.fullmatch(token):
            stack.append((token, []))
            source.options.limits.check(
                "max_nesting", len(stack) - 1, "the lists are nested at least {} deep"
            )
        elif token == _CLOSING.get(opener[-1:]):
            stack.pop()
            if opener == "{" and len(items) % 2 == 0 and all(isinstance(key, str) for key in items[::2]):
                stack[-1][1].append(dict(zip(items[::2], items[1::2], strict=True)))
            else:
                stack[-1][1].append(items[0] if len(opener) > 1 and len(items) == 1 else items)
        elif token == "...":
            fault = "the array was printed with its middle left out; save it with numpy.save or numpy.savetxt"
        elif token[-1] in "()]}" or not opener:
            fault = f"{quote(token)} does not belong here in a printed list"
        elif token != ":":
            items.append(token.strip("'"))
        if fault:
            raise source.error(fault, text.count("\n", 0, match.start()) + 1)
    if len(stack) > 1:
        raise source.error(f"a {stack[-1][0]} is never closed", text.count("\n") + 1)
    whole = stack[0][1]
    return whole[0] if len(whole) == 1 and not text.lstrip().startswith("(") else whole
