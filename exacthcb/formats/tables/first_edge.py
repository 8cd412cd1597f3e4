"""Where an edge list starts. A row of two names may be a title, a header or an edge, and is never guessed."""

from __future__ import annotations

from collections.abc import Sequence

from exacthcb.errors import quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.tables import names
from exacthcb.formats.tables.model import counts, is_number, is_word
from exacthcb.messages import option

Rows = Sequence[Sequence[str]]
Start = tuple[int | None, int]  # the row of the header, and the first row of data
_SAY_WHICH = "say which with " + option("header", True) + " or " + option("header", False)
_TITLES = 20  # rows, among which a header is looked for


def _ends_below(rows: Rows, i: int) -> set[str]:
    return {cell for cells in rows[i + 1 :] for cell in cells[:2]}


def _recurs(rows: Rows, i: int) -> bool:
    return not _ends_below(rows, i).isdisjoint(rows[i][:2])


def _names_the_ends(rows: Rows, i: int) -> bool:
    """As `source,target` does. Names such as `u,v` or `n1,n2` do only if the vertices are unlike them."""
    cells = rows[i]
    if len(cells) < 2 or not all(map(is_word, cells[:2])):
        return False
    stems = {names.END_SUFFIX.sub("", cell.lower(), count=1) for cell in cells}
    if any(set(pair.split()) <= stems for pair in names.ENDS if len(pair) > 3):
        return not _ends_below(rows, i) >= set(cells[:2]) or len(cells) > 2 or i == 0
    others = filter(is_word, _ends_below(rows, i))
    return all(map(names.is_known, cells)) and not any(len(end) == 1 or names.is_known(end) for end in others)


def _check_numbered_columns(source: Source, rows: Rows, lines: Sequence[int]) -> None:
    """pandas heads columns that have no names with 0, 1, 2."""
    if len(rows) < 2 or rows[0][0] != "0" or not counts(rows[0]):
        return
    if any(map(is_word, _ends_below(rows, 0))) and not _recurs(rows, 0):
        raise source.error("this row may number the columns or be an edge; " + _SAY_WHICH, lines[0])
    if len(rows[0]) > 2 and all(len(cells) > 2 and "." in cells[2] for cells in rows[1:]):
        source.doubt(
            "the first row counts the columns and was read as an edge; if not, use " + option("header", True)
        )


def start_of_edges(source: Source, rows: Rows, lines: Sequence[int], usual: Start) -> Start:
    """Corrects the `usual` start of a table, which takes any words above the numbers for headings."""
    wanted, width = source.options.header, len(rows[-1])
    is_declared = source.named_format == "sparse" or source.options.vertices is not None
    has_lengths = any(is_number(cell) for cells in rows[-_TITLES:] for cell in cells[2:])
    if not is_declared and not (has_lengths and is_word(rows[-1][1] if width > 1 else "")):
        return usual
    if wanted is None and usual == (None, 0) and is_declared:
        _check_numbered_columns(source, rows, lines)
    above = range(min(_TITLES, usual[1] if has_lengths else len(rows)))
    if wanted is not False and (
        named := [i for i in above[: 1 + (usual[0] or _TITLES)] if _names_the_ends(rows, i)]
    ):
        return usual if has_lengths else (named[0], named[0] + 1)
    first = next((i for i in above if len(rows[i]) == (2 if has_lengths else width)), None)
    if first is None or not any(map(is_word, rows[first])):
        return usual
    if wanted:
        return usual if has_lengths else (first, first + 1)
    if _recurs(rows, first) or (wanted is False and not has_lengths):
        return None, first
    if not any(map(is_word, _ends_below(rows, first))) and first + 1 < len(rows):
        return usual
    if has_lengths:
        source.doubt(f"line {lines[first]} was not read as an edge; if it is one, give it a length")
        return usual
    raise source.error(
        f"{quote(' '.join(rows[first]))} may be a header or an edge; " + _SAY_WHICH, lines[first]
    )
