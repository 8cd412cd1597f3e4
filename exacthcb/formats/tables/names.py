"""What the name of a column says about it. Names are compared in lower case."""

from __future__ import annotations

import re
from collections.abc import Sequence

INDEX = re.compile(
    r"|id|index|idx|label|name|point|row|rownames?|no\.?|#|sample|class|group|unnamed: \d+|\.\.\.1|.*[ _.]id"
)
COORDINATE = re.compile(r"[xyzt]|time|lat|latitude|long?|longitude|[a-z]+[ _]?\d+|\d+")
WEIGHT = re.compile(r"(?:value|filtration|weight|distance).*")
VERTEX = re.compile(r"(?:v|vert|vertex|vertices|simplex|simplices|nodes?)[ _.]?(?:\d*|[a-z]|ids?)")
VALUE = re.compile(r"(?:values?|filtration|time|birth|weight|level|height|f|t)(?:[ _(].*)?")
DIMENSION = re.compile(r"dim|dimension")
SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)
ENDS = (
    "source target",
    "from to",
    "src dst",
    "i j",
    "u v",
    "row col",
    "row column",
    "var1 var2",
    "item1 item2",
)
_OTHERS = re.compile(r"death|d|w|dist|length|degree|" + "|".join(ENDS).replace(" ", "|"))


def is_known(name: str) -> bool:
    patterns = INDEX, COORDINATE, WEIGHT, VERTEX, VALUE, DIMENSION, _OTHERS
    return any(pattern.fullmatch(name.lower()) for pattern in patterns)


def names_bars(names: Sequence[str]) -> bool:
    """Whether a header leaves no doubt that its table is a barcode."""
    return all(any(name.lower().startswith(word) for name in names) for word in ("birth", "death"))
