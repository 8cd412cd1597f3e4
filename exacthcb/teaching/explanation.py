"""A finished explanation, which can be written in four formats."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from exacthcb.barcodes.bars import Barcode
from exacthcb.errors import InputError, quote
from exacthcb.teaching.content.document import Block, Track
from exacthcb.teaching.rendering import latex, page, plain, web
from exacthcb.topology.filtration import Filtration

FORMATS = ("text", "markdown", "latex", "html")


@dataclass(frozen=True, repr=False)
class Explanation:
    """A computation or a proof, worked through on one filtration or two.

    `explain` and `explain_claim` make these. Print one, show it in Jupyter, or call `render`.

    Parameters
    ----------
    title : str
        Its heading.
    blocks : tuple
        Its paragraphs, tables and figures.
    filtration, barcode, other, tracks
        What the HTML page draws.
    is_live : bool
        Whether the HTML page has a drawing of the bars and their representatives, with a slider.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.teaching.explain(hcb.example("triangle")).render("markdown").splitlines()[0]
    '# The harmonic chain barcode in degree 1'
    """

    title: str
    blocks: tuple[Block, ...]
    filtration: Filtration
    barcode: Barcode
    other: Filtration | None = None
    tracks: Sequence[Track] = ()
    is_live: bool = True

    def render(self, format: str = "text") -> str:
        """The whole document as "text", "markdown", "latex" or "html"."""
        if format not in FORMATS:
            raise InputError(f"the format is one of {', '.join(FORMATS)}, not {quote(format)}")
        if format == "html" and not self.is_live:
            return page.whole_page(self.title, f"<main>{web.blocks(self.blocks)}</main>")
        if format == "html":
            return page.page(self.title, self.blocks, self.filtration, self.barcode, self.other, self.tracks)
        write = {"text": plain.text, "markdown": plain.markdown, "latex": latex.document}[format]
        return write(self.title, self.blocks)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Explanation: {self.title}>"

    def _repr_html_(self) -> str:
        return f'<div class="tex2jax_ignore mathjax_ignore">{web.blocks(self.blocks)}</div>'
