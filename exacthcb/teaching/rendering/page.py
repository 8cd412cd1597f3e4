"""An explanation as one HTML file that works offline, with a slider over time."""

from __future__ import annotations

import html
import json
from importlib.resources import files
from typing import Any

from exacthcb.algebra.decimals import show_value
from exacthcb.algebra.values import spell, to_float, to_fraction
from exacthcb.barcodes.bars import Bar
from exacthcb.errors import InputError
from exacthcb.teaching.content.document import Explanation
from exacthcb.teaching.pictures.layout import layout
from exacthcb.teaching.rendering.markups import html_blocks
from exacthcb.topology.chain import boundary
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Vertex, name

_MOST_DRAWN = 20_000  # simplices
_MOST_BARS = 24

_EXPLORER = """<section id="explorer">
<div id="controls"><label for="time">Time</label>
<input id="time" type="range" min="0" step="1" autofocus>
<output id="now" for="time"></output></div>
<div id="panels">
<figure><svg id="complex" viewBox="0 0 420 340" role="img" aria-label="The complex now"></svg></figure>
<figure><svg id="barcode" role="group" aria-label="The barcode"></svg>
<figcaption>{caption}</figcaption></figure>
<div id="cycle"><p id="status" aria-live="polite"></p><table><tbody id="terms"></tbody></table></div>
</div></section>
<script id="scene" type="application/json">{scene}</script>
<script>{script}</script>"""


def _bar(filtration: Filtration, bar: Bar, label: str, number: dict[Vertex, int]) -> dict[str, Any]:
    cycle, coface = bar.representative, bar.death_simplex
    largest = max(map(abs, cycle.terms.values()))
    return {
        "label": label,
        "span": str(bar.span),
        "birth": filtration.level(bar.birth),
        "death": filtration.level(bar.death) if coface else None,
        "coface": coface and [number[vertex] for vertex in coface],
        "product": coface and f"⟨{label}, ∂{name(coface)}⟩ = {spell(cycle @ boundary(coface))}",
        "terms": [
            {
                "vertices": [number[v] for v in s],
                "name": name(s),
                "exact": str(x),
                "weight": float(to_fraction(x / largest)),
            }
            for s in cycle.support
            for x in [cycle.terms[s]]
        ],
    }


def _explorer(explanation: Explanation) -> str:
    filtration, barcode = explanation.filtration, explanation.barcode
    if not 0 < sum(map(filtration.count, range(3))) <= _MOST_DRAWN:
        return f"<p>The complex is {'too large to draw' if len(filtration) else 'empty'}.</p>"
    try:
        places, times = layout(filtration), list(map(to_float, filtration.values))
    except InputError as error:
        return f"<p>There is no drawing: {html.escape(str(error))}.</p>"
    number, shown = {vertex: i for i, vertex in enumerate(places)}, set(barcode.longest(_MOST_BARS))
    scene = {
        "times": times,
        "spelt": list(map(show_value, filtration.values)),
        "vertices": [{"label": str(vertex), "x": x, "y": y} for vertex, (x, y) in places.items()],
        "simplices": [
            [level, [number[vertex] for vertex in simplex]]
            for dim in (2, 1, 0)
            for simplex, level in zip(*filtration.layer(dim), strict=True)
        ],
        "bars": [_bar(filtration, bar, f"z{i}", number) for i, bar in enumerate(barcode, 1) if bar in shown],
    }
    caption = f"The {len(shown)} longest of {len(barcode):,} bars. " * (len(shown) < len(barcode))
    return _EXPLORER.format(
        caption=caption + "Click a bar to choose its cycle. The arrow keys move the time.",
        scene=json.dumps(scene).replace("<", "\\u003c"),
        script=_asset("explorer.js"),
    )


def _asset(file: str) -> str:
    return (files("exacthcb.teaching.rendering") / "assets" / file).read_text(encoding="utf-8")


def page(explanation: Explanation) -> str:
    title = html.escape(explanation.title)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{_asset("page.css")}</style></head>
<body><h1>{title}</h1>
{_explorer(explanation)}
<main>
{html_blocks(explanation)}
</main></body></html>
"""
