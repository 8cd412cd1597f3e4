"""An explanation as plain text, Markdown, LaTeX and HTML. Every string in it is text in each."""

from __future__ import annotations

import html
import re
import textwrap

from exacthcb.markup import html_table, latex_text, text_table
from exacthcb.teaching.content.document import Equation, Explanation, Heading, Paragraph, Table

_RATIO = re.compile(r"-?\d+(/\d+)?")
_ROWS_A_PAGE = 32
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\renewcommand{\arraystretch}{1.2}
\newsavebox{\content}
\newcommand{\fitted}[1]{\sbox{\content}{#1}%
  \ifdim\wd\content>\linewidth\resizebox{\linewidth}{!}{\usebox{\content}}\else\usebox{\content}\fi}
\begin{document}
\raggedright"""


def text(explanation: Explanation) -> str:
    parts = [f"{explanation.title}\n{'=' * len(explanation.title)}"]
    previous = None
    for block in explanation.blocks:
        match block:
            case Heading():
                parts.append(f"{block.text}\n{'-' * len(block.text)}")
            case Paragraph():
                parts.append(textwrap.fill(block.text, 100, break_long_words=False, break_on_hyphens=False))
            case Equation():
                parts.append((parts.pop() + "\n" if isinstance(previous, Equation) else "") + f"  {block}")
            case Table():
                parts.append(
                    f"{block.caption}:\n"
                    + textwrap.indent(text_table(block.header, block.rows, block.numeric), "  ")
                )
        previous = block
    return "\n\n".join(parts) + "\n"


def _markdown_text(words: str) -> str:
    return html.escape(re.sub(r"([\\`*_\[\]|#$~!@])", r"\\\1", " ".join(words.split())), quote=False)


def markdown(explanation: Explanation) -> str:
    parts = [f"# {_markdown_text(explanation.title)}"]
    for block in explanation.blocks:
        match block:
            case Heading():
                parts.append(f"## {_markdown_text(block.text)}")
            case Paragraph():
                parts.append(_markdown_text(block.text))
            case Equation():
                parts.append(f"> {_markdown_text(str(block))}")
            case Table():
                lines = [
                    "| " + " | ".join(map(_markdown_text, row)) + " |" for row in (block.header, *block.rows)
                ]
                lines.insert(1, "|" + (" ---: |" if block.numeric else " --- |") * len(block.header))
                parts += [f"{_markdown_text(block.caption)}:", "\n".join(lines)]
    return "\n\n".join(parts) + "\n"


def _latex_table(table: Table) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join(f"${c}$" if _RATIO.fullmatch(c) else latex_text(c[:200]) for c in cells) + r" \\"

    layout = "r|" + "r" * (len(table.header) - 1) if table.numeric else "l" * len(table.header)
    pieces = []
    for start in range(0, max(1, len(table.rows)), _ROWS_A_PAGE):
        rows = [line(list(row)) for row in table.rows[start : start + _ROWS_A_PAGE]]
        body = "\n".join([line(list(table.header)) + r" \hline", *rows])
        pieces.append(f"\\fitted{{\\small\\begin{{tabular}}{{{layout}}}\n{body}\n\\end{{tabular}}}}")
    return f"{latex_text(table.caption)}:\\par\\nopagebreak\n" + "\n\n".join(pieces)


def latex(explanation: Explanation) -> str:
    parts = [_PREAMBLE, f"\\section*{{{latex_text(explanation.title)}}}"]
    for block in explanation.blocks:
        match block:
            case Heading():
                parts.append(f"\\subsection*{{{latex_text(block.text)}}}")
            case Paragraph():
                parts.append(latex_text(block.text))
            case Equation():
                side = latex_text(block.right_side()) if block.is_long else f"${block.chain.latex()}$"
                remark = f"\\quad ({latex_text(block.remark)})" if block.remark else ""
                parts.append(f"\\quad {latex_text(block.name)} $=$ {side}{remark}")
            case Table():
                parts.append(_latex_table(block))
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"


def html_blocks(explanation: Explanation) -> str:
    parts = []
    for block in explanation.blocks:
        match block:
            case Heading():
                mark = "" if block.level is None else f' data-level="{block.level}"'
                parts.append(f"<h2{mark}>{html.escape(block.text)}</h2>")
            case Paragraph():
                parts.append(f"<p>{html.escape(block.text)}</p>")
            case Equation():
                parts.append(f'<p class="equation">{html.escape(str(block))}</p>')
            case Table():
                kind = "matrix" if block.numeric else "list"
                parts.append(
                    f'<div class="{kind}">{html_table(block.header, block.rows, block.caption)}</div>'
                )
    return "\n".join(parts)
