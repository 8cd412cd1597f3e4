"""Blocks as HTML, with MathML and SVG."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Iterator, Sequence
from itertools import count

from exacthcb.teaching.content.document import Block, Environment, Equation, Heading, Paragraph, TableBlock
from exacthcb.teaching.content.rich import Rich
from exacthcb.teaching.rendering.drawings import Drawing, Mark, Point, drawings
from exacthcb.teaching.rendering.formulas import as_html, as_text
from exacthcb.teaching.rendering.plain import opening

_UNIT = 44  # pixels to a centimetre
_COLOURS = {
    "a": "#0072b2",
    "b": "#d55e00",
    "c": "#009e73",
    "d": "#cc79a7",
    "plus": "#0072b2",
    "minus": "#d55e00",
}
_LINES = {
    "link": ("#777", 1),
    "later": ("#ddd", 1),
    "axis": ("#222", 1),
    "rule": ("#e2e2e2", 1),
    "interval": ("#0072b2", 6),
}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def short_name(text: str) -> str:
    """z12 as z₁₂, for a drawing."""
    return re.sub(r"^[zy]\d+", lambda name: name[0].translate(_SUBSCRIPTS), text)


def _shape(mark: Mark, places: list[Point]) -> str:
    """With its colours in attributes, so that it needs no style sheet in a notebook."""
    (x, y), kind, colour = places[0], mark.style.split()[0], _COLOURS.get(mark.style.split()[-1], "#222")
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in places)
    if kind in ("note", "tag", "value"):
        label = short_name(as_text(mark.text)) if isinstance(mark.text, Rich) else mark.text
        place = f'x="{x:.1f}" y="{y + 5:.1f}"'
        return f'<text {place} font-size="14" text-anchor="middle">{html.escape(label)}</text>'
    if len(places) == 1:
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{3 + 5 * mark.size:.1f}" fill="{colour}"/>'
    if len(places) > 2:
        outline = f' stroke="{colour}" stroke-width="1.5"' if kind == "band" else ""
        opacity = 0.12 + 0.3 * mark.size
        return f'<polygon points="{points}" fill="{colour}" fill-opacity="{opacity:.2f}"{outline}/>'
    colour, width = _LINES.get(kind, (_COLOURS["a"], 0.8 + 2.6 * mark.size))
    line = f'<polyline points="{points}" stroke="{colour}" stroke-width="{width:.1f}"/>'
    if kind != "flow":
        return line
    (u, v), angle = places[1], math.degrees(math.atan2(places[1][1] - y, places[1][0] - x))
    turn = f"translate({(x + u) / 2:.1f} {(y + v) / 2:.1f}) rotate({angle:.0f})"
    return f'{line}<polygon points="7,0 -5,5 -5,-5" transform="{turn}" fill="{colour}"/>'


def _svg(drawing: Drawing) -> str:
    placed = [
        [
            (_UNIT * x, -_UNIT * y)
            for x, y in (drawing.points[p] if isinstance(p, str) else p for p in mark.places)
        ]
        for mark in drawing.marks
    ]
    xs, ys = zip(*(point for places in placed for point in places), strict=True)
    left, right = min(min(xs) - 26, -60), max(max(xs) + 26, 60)
    box = f"{left:.0f} {min(ys) - 14:.0f} {right - left:.0f} {max(ys) - min(ys) + 28:.0f}"
    shapes = "".join(map(_shape, drawing.marks, placed))
    return f'<svg viewBox="{box}" width="{right - left:.0f}" style="max-width:100%" role="img">{shapes}</svg>'


def _table(table: TableBlock) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{as_html(cell)}</{tag}>" for cell in cells) + "</tr>"

    rows = "".join(line("td", row) for row in table.rows)
    grid = f"<table><thead>{line('th', table.header)}</thead><tbody>{rows}</tbody></table>"
    kind = "matrix" if table.numeric else "list"
    return f'<p class="caption">{as_html(table.caption)}</p><div class="{kind}">{grid}</div>'


def blocks(content: Sequence[Block], steps: Iterator[int] | None = None) -> str:
    parts, steps = [], steps or count(1)
    for block in content:
        match block:
            case Heading():
                parts.append(f"<h2>{as_html(block.text)}</h2>")
            case Paragraph():
                parts.append(f"<p>{as_html(block.text)}</p>")
            case Equation():
                parts.append(f'<p class="equation">{as_html(block.line())}</p>')
            case TableBlock():
                parts.append(_table(block))
            case Environment():
                head = f'<p class="opening"><strong>{as_html(opening(block, steps))}</strong></p>'
                end = '<p class="end">∎</p>' if block.kind == "proof" else ""
                parts.append(f'<div class="{block.kind}">{head}{blocks(block.blocks, steps)}{end}</div>')
            case _:
                pictures = "".join(map(_svg, drawings(block)))
                parts.append(f"<figure>{pictures}<figcaption>{as_html(block.caption)}</figcaption></figure>")
    return "\n".join(parts)
