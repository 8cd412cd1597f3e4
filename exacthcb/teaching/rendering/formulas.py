"""The markup of `content/rich.py` as plain text, as TeX and as MathML."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from exacthcb.markup import latex_text
from exacthcb.teaching.content.rich import Rich

_TOKEN = re.compile(r"\\literal\{([0-9a-f]*)\}|\\[a-z]+|\\,|\d+(?:\.\d+)?|.", re.DOTALL)
_LITERAL = re.compile(r"\\literal\{([0-9a-f]*)\}")
_PUNCTUATED = re.compile(r"<math>(?:(?!</math>).)*</math>[-.,;:)]+")
_ARGUMENTS = {r"\frac": 2, r"\sqrt": 1, r"\boxed": 1}
_SYMBOLS = """
    α=alpha β=beta ε=varepsilon λ=lambda π=pi ρ=rho σ=sigma τ=tau φ=varphi ψ=psi Δ=Delta ∂=partial ∞=infty
    ∅=emptyset ≤=le ≥=ge ≠=ne ≈=approx ∩=cap ·=cdot ×=times ⟨=langle ⟩=rangle ‖=Vert ⋯=cdots …=dots
"""
_TEX = dict(pair.split("=") for pair in _SYMBOLS.split())
_FENCES = "()[]⟨⟩|‖"
_BREAK_AFTER = ("+", "-", "=", ",", "∩", "≈")


class Node(NamedTuple):
    """A token with its arguments.

    `{` is a group, `_` and `^` take a base and a script, and `"` is literal text.
    """

    token: str
    parts: tuple[Node, ...] = ()
    text: str = ""


def _one(tokens: Iterator[re.Match[str]], match: re.Match[str]) -> Node:
    if match[1] is not None:
        return Node('"', text=bytes.fromhex(match[1]).decode())
    if match[0] == "{":
        return Node("{", tuple(_sequence(tokens)))
    return Node(match[0], tuple(_one(tokens, next(tokens)) for _ in range(_ARGUMENTS.get(match[0], 0))))


def _sequence(tokens: Iterator[re.Match[str]]) -> list[Node]:
    nodes: list[Node] = []
    for match in tokens:
        if match[0] == "}":
            break
        nodes.append(
            Node(match[0], (nodes.pop(), _one(tokens, next(tokens))))
            if match[0] in "_^"
            else _one(tokens, match)
        )
    return nodes


def _plain(node: Node) -> str:
    parts = list(map(_plain, node.parts))
    if node.token in "_^":
        base, script = parts
        if node.token == "_" and script.isdigit():
            return base + script
        return base + node.token + (script if len(script) == 1 else f"({script})")
    forms = {'"': node.text, "{": "".join(parts), r"\,": " ", r"\frac": "/".join(parts)}
    forms |= {r"\sqrt": f"sqrt({''.join(parts)})", r"\boxed": f"*{''.join(parts)}*"}
    return forms.get(node.token, node.token.lstrip("\\"))


def _tex(node: Node) -> str:
    parts = [_tex(part) if part.token == "{" else f"{{{_tex(part)}}}" for part in node.parts]
    if node.token == '"':
        return rf"\text{{{latex_text(node.text)}}}"
    if node.token == "{":
        return "{" + _tidy("".join(map(_tex, node.parts))) + "}"
    if node.token in "_^":
        return _tex(node.parts[0]).rstrip() + node.token + (parts[1][1] if len(parts[1]) == 3 else parts[1])
    return f"\\{_TEX[node.token]} " if node.token in _TEX else node.token + "".join(parts)


def _tidy(tex: str) -> str:
    """A space after a command's name is needed only before a letter."""
    return re.sub(r"(\\[A-Za-z]+) (?![A-Za-z])", r"\1", tex).strip()


def _mathml(node: Node, previous: str = "") -> str:
    if node.token == "^" and node.parts[0].token == "_":
        lowered, upper = node.parts
        return f"<msubsup>{''.join(map(_mathml, (*lowered.parts, upper)))}</msubsup>"
    parts, token = "".join(map(_mathml, node.parts)), node.token
    tag = {"_": "msub", "^": "msup", r"\frac": "mfrac", r"\sqrt": "msqrt"}.get(token)
    if tag:
        return f"<{tag}>{parts}</{tag}>"
    if token in ("{", r"\boxed"):
        return f"<mrow>{parts}</mrow>" if token == "{" else f"<mrow class=boxed>{parts}</mrow>"
    if token in (" ", r"\,"):
        return "" if token == " " else '<mspace width="0.2em"></mspace>'
    if token == '"':
        return f"<mtext>{html.escape(node.text)}</mtext>"
    if token[0].isdigit():
        return f"<mn>{token}</mn>"
    if token[0] == "\\":
        return f'<mi>{token[1:]}</mi><mspace width="0.2em"></mspace>'
    if token.isalpha() or token in "∂∞∅":
        return f"<mi>{token}</mi>"
    tight = token in _FENCES or token == "'" or (token == "-" and previous in ("", *"([,=≤≥≈"))
    symbol = {"-": "−", "'": "′"}.get(token, html.escape(token))
    return (
        f'<mo stretchy="false" lspace="0" rspace="0">{symbol}</mo>'
        if tight
        else f'<mo form="infix">{symbol}</mo>'
    )


def _written(markup: str, prose: Callable[[str], str], mathematics: Callable[[list[Node]], str]) -> str:
    if not isinstance(markup, Rich):
        return prose(markup)
    return "".join(
        mathematics(_sequence(_TOKEN.finditer(part)))
        if i % 2
        else prose(_LITERAL.sub(lambda match: bytes.fromhex(match[1]).decode(), part))
        for i, part in enumerate(markup.split("$"))
    )


def as_text(markup: str, blank: str = " ") -> str:
    """`blank` stands for a blank inside a formula."""
    return _written(markup, str, lambda nodes: "".join(map(_plain, nodes)).replace(" ", blank))


def as_latex(markup: str) -> str:
    def mathematics(nodes: list[Node]) -> str:
        breakable = sum(len(n.text) or 1 for n in nodes) > 40  # a long list may go on after any comma
        parts = []
        for node in nodes:
            parts.append(_tex(node))
            if breakable and node.token == ",":
                parts.append(r"\allowbreak")
        return f"${_tidy(''.join(parts))}$"

    return _written(
        markup,
        lambda words: re.sub(r"(?<=\w)\{-\}(?=\w)|(?<=^)\{-\}(?=[a-z])", "-", latex_text(words)),
        mathematics,
    )


def _markdown_prose(words: str) -> str:
    return html.escape(re.sub(r"([\\`*_\[\]|#$~!@])", r"\\\1", re.sub(r"\s+", " ", words)), quote=False)


def as_markdown(markup: str) -> str:
    """A label that is more than letters and digits stands outside the dollar signs, to be escaped."""

    def mathematics(nodes: list[Node]) -> str:
        pieces = []
        for outside, run in groupby(
            nodes, lambda n: n.token == '"' and not (n.text.isascii() and n.text.isalnum())
        ):
            if outside:
                pieces.append(_markdown_prose("".join(node.text for node in run)))
            else:
                tex = "".join(
                    {"<": r"\lt ", ">": r"\gt ", "|": r"\vert ", r"\,": "~"}.get(n.token) or _tex(n)
                    for n in run
                )
                pieces.append(f"${_tidy(tex)}$")
        return " ".join(pieces)

    return _written(markup, _markdown_prose, mathematics)


def as_html(markup: str) -> str:
    """Browsers do not break a formula across lines, so a long one is several.

    They do break between a formula and its full stop, so those are held together.
    """

    def mathematics(nodes: list[Node]) -> str:
        pieces: list[list[str]] = [[]]
        previous = ""
        for node in (node for node in nodes if node.token != " "):
            pieces[-1].append(_mathml(node, previous))
            if node.token in _BREAK_AFTER and len(nodes) > 20 and len(pieces[-1]) > 3:
                pieces.append([])
            previous = node.token
        return "<wbr>".join(f"<math>{''.join(piece)}</math>" for piece in pieces if piece)

    written = _written(markup, html.escape, mathematics)
    return _PUNCTUATED.sub(r'<span style="white-space:nowrap">\g<0></span>', written)
