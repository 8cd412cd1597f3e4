"""What the name of a column says about it. Names are compared in lower case."""

from __future__ import annotations

import re
from collections.abc import Sequence

INDEX = re.compile(
    r"|id|index|idx|label|name|point|row|rownames?|no\.?|#|sample|class|group|unnamed: \d+|\.\.\.1|.*[ _.]id"
)
ID = re.compile(  # these hold ids only if they hold no decimals
    r"id\d+|id[ _.].*|nodes?|vertex|key|serial|atom|level_\d|[fgu]id|uuid|ids|nr|num|number|"
    r"(?:node|vertex|point|object|user|row|sample|atom|cell|item|edge|record)[ "
    r"_.]?(?:id|no|nr|num|number|index)"
)
AXIS = re.compile(r"[xyz]|lat|latitude|long?|lng|longitude")
COORDINATE = re.compile(rf"{AXIS.pattern}|t|time|[a-z]+[ _]?\d+|\d+")
COLOUR = re.compile(r"(?:diffuse_)?(?:red|green|blue)|[rgb]|alpha|rgba?|colou?r")
DATE = re.compile(
    r"(?:.*[ _.])?(?:date|datetime|timestamp)(?:[ _.].*)?|day|week|month|quarter|year|yyyymm(?:dd)?"
)
LENGTH = re.compile(r"(?:value|filtration|weight|distance|length).*|dist|len|cost|[dw]")
WEIGHT = re.compile(r"(?:value|filtration|weight|distance).*")
VERTEX = re.compile(r"(?:v|vert|vertex|vertices|simplex|simplices|nodes?)[ _.]?(?:\d*|[a-z]|ids?)")
VALUE = re.compile(r"(?:values?|filtration|time|birth|weight|level|height|f|t)(?:[ _(].*)?")
DIMENSION = re.compile(r"dim|dimension")
SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)
ENDS = (
    "source target",
    "from to",
    "src dst",
    "origin destination",
    "i j",
    "u v",
    "row col",
    "row column",
    "var1 var2",
    "item1 item2",
)
END_SUFFIX = re.compile(r"(?<=\w\w)[ _.]?(?:node|vertex)?[ _.]?(?:id|name)?$")
_OTHERS = re.compile(r"death|d|w|dist|length|degree|" + "|".join(ENDS).replace(" ", "|"))


def is_known(name: str) -> bool:
    patterns = INDEX, DATE, COORDINATE, WEIGHT, VERTEX, VALUE, DIMENSION, _OTHERS
    return any(pattern.fullmatch(name.lower()) for pattern in patterns)


def names_bars(names: Sequence[str]) -> bool:
    """Whether a header leaves no doubt that its table is a barcode."""
    return all(any(name.lower().startswith(word) for name in names) for word in ("birth", "death"))
