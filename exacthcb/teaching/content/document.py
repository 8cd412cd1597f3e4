"""An explanation as data. It is built once, and `render` writes it in four formats."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exacthcb.barcodes.bars import Barcode
from exacthcb.errors import InputError, quote
from exacthcb.markup import plural, shorten
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration

FORMATS = ("text", "markdown", "latex", "html")
_LONGEST_CHAIN = 700  # characters


class Heading(NamedTuple):
    """`level` is the place of the step's value among the critical values, if this starts a step."""

    text: str
    level: int | None = None


class Paragraph(NamedTuple):
    text: str


class Equation(NamedTuple):
    """name = chain, and a remark."""

    name: str
    chain: Chain
    remark: str = ""

    @property
    def is_long(self) -> bool:
        return len(str(self.chain)) > _LONGEST_CHAIN

    def right_side(self) -> str:
        return (
            f"{shorten(str(self.chain), 160)} ({plural(len(self.chain), 'term')})"
            if self.is_long
            else str(self.chain)
        )

    def __str__(self) -> str:
        return f"{self.name} = {self.right_side()}" + (f"   ({self.remark})" if self.remark else "")


class Table(NamedTuple):
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: bool = False


Block = Heading | Paragraph | Equation | Table


@dataclass(frozen=True, repr=False)
class Explanation:
    """`filtration` and `barcode` are what the HTML page draws above the blocks."""

    title: str
    blocks: tuple[Block, ...]
    filtration: Filtration
    barcode: Barcode

    def render(self, format: str = "text") -> str:
        from exacthcb.teaching.rendering import markups as render
        from exacthcb.teaching.rendering import page

        if format not in FORMATS:
            raise InputError(f"the format is one of {', '.join(FORMATS)}, not {quote(format)}")
        return {"text": render.text, "markdown": render.markdown, "latex": render.latex, "html": page.page}[
            format
        ](self)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Explanation: {self.title}>"

    def _repr_html_(self) -> str:
        from exacthcb.teaching.rendering.markups import html_blocks

        return f'<div class="tex2jax_ignore mathjax_ignore">{html_blocks(self)}</div>'
