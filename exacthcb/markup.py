"""Tables as plain text and as HTML. Every cell is text, whatever characters it holds."""

from __future__ import annotations

import html
from collections.abc import Sequence

Rows = Sequence[Sequence[str]]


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
