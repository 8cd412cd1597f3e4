"""Tables as plain text and as HTML, and text as LaTeX. A user's text stays text in each."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Sequence

Rows = Sequence[Sequence[str]]
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def text_table(header: Sequence[str], rows: Rows, right: bool = False) -> str:
    """Aligned columns. One very long cell does not widen its column for all the others."""
    widths = [min(60, max(map(len, column))) for column in zip(header, *rows, strict=True)]
    layout = "  ".join(f"%{'' if right else '-'}{width}s" for width in widths)
    return "\n".join([(layout % tuple(row)).rstrip() for row in (header, *rows)])


def html_table(header: Sequence[str], rows: Rows, caption: str = "", more: int = 0) -> str:
    """A table that says, if `more` is positive, how many further rows were left out."""

    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    # The classes keep Jupyter from reading a label with dollar signs as mathematics.
    parts = ['<table class="tex2jax_ignore mathjax_ignore">']
    if caption:
        parts.append(f"<caption>{html.escape(caption)}</caption>")
    parts += ["<thead>", line("th", header), "</thead><tbody>", *(line("td", row) for row in rows)]
    if more > 0:
        parts.append(f'<tr><td colspan="{len(header)}">and {more:,} more</td></tr>')
    return "".join(parts) + "</tbody></table>"


def plural(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


_LATEX = {
    **{symbol: "\\" + symbol for symbol in "#$%&_{}"},
    **{symbol: "{" + symbol + "}" for symbol in "[]*-"},  # after \\ or \item these would be options
    **{symbol: rf"\texttt{{\symbol{{{ord(symbol)}}}}}" for symbol in '\\^~<>|"`'},
    **{"ℍ": r"$\mathbb{H}$", "∂": r"$\partial$", "δ": r"$\delta$", "Δ": r"$\Delta$", "∞": r"$\infty$"},
    **{"ε": r"$\varepsilon$", "α": r"$\alpha$", "β": r"$\beta$", "λ": r"$\lambda$", "ρ": r"$\rho$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "≠": r"$\ne$", "∩": r"$\cap$", "·": r"$\cdot$", "×": r"$\times$"},
    **{
        "⟨": r"$\langle$",
        "⟩": r"$\rangle$",
        "σ": r"$\sigma$",
        "τ": r"$\tau$",
        "≈": r"$\approx$",
        "‖": r"$\|$",
        "φ": r"$\phi$",
        "ψ": r"$\psi$",
        "ß": r"\ss{}",
    },
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u0327": "c"}


def latex_text(text: str) -> str:
    """Text that pdflatex sets as it stands. A character that it has no glyph for becomes [U+XXXX]."""

    def one(character: str) -> str:
        if character in _LATEX or " " <= character <= "~":
            return _LATEX.get(character, character)
        letter, *marks = list(unicodedata.normalize("NFD", character))
        if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
        return f"{{[}}U+{ord(character):04X}{{]}}"

    return "".join(map(one, text))


def printable(text: str) -> str:
    """With an escape for each character that a terminal would obey, or that is not valid Unicode."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def shorten(text: str, width: int = 200) -> str:
    return text if len(text) <= width else text[: width - 4] + " ..."
