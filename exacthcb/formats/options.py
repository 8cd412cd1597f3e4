"""What a user can say about an input, and what the reading layer says back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from exacthcb.algebra.values import Number
from exacthcb.errors import InputError, expect, quote
from exacthcb.formats.catalogue import FORMATS as FORMATS
from exacthcb.formats.catalogue import NAMES
from exacthcb.formats.readers.images.cropping import Selection
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import plural
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.matrices import SYMMETRIZE

BAR_EXTENSIONS = (".pers", ".bars")
FILTRATION, BARCODE = "exacthcb-filtration", "exacthcb-barcode"
BOUNDARY = "exacthcb-boundary"
CELLS_HEADER = f"{FILTRATION} version 2"  # the first line of a text file whose cells are not all simplices
CHOICES = {
    "input_format": NAMES,
    "decimal": ("point", "comma"),
    "symmetrize": tuple(SYMMETRIZE),
    "vertices": ("numbered", "named"),
    "pixels": ("top", "vertices"),
    "nan": ("error", "absent"),
}


@dataclass(frozen=True)
class ReadOptions:
    """Each field but `max_degree` and `limits` is a flag of the command. None means: recognise it."""

    input_format: str | None = None
    threshold: Number | None = None
    max_degree: int = 1
    encoding: str | None = None
    decimal: str | None = None
    skip_rows: int = 0
    header: bool | None = None
    row_labels: bool | None = None
    symmetrize: str | None = None
    add_faces: bool = False
    repair_order: bool = False
    vertex_values: str | None = None
    limits: Limits = DEFAULT_LIMITS
    columns: str | Sequence[str | int] | None = None
    vertices: str | None = None
    transpose: bool = False
    pixels: str | None = None
    superlevel: bool = False
    channel: int | str | None = None
    crop: str | slice | tuple[slice | int, ...] | None = None
    step: int | None = None
    periodic: str | int | Sequence[int] | None = None
    merge_vertices: bool = False
    nan: str | None = None

    def __post_init__(self) -> None:
        expect(self.limits, Limits, "Limits")
        if self.step is not None and not (isinstance(self.step, Integral) and self.step >= 1):
            raise InputError(f"step is a whole number from 1 up, not {quote(self.step)}")
        for option, choices in CHOICES.items():
            if getattr(self, option) not in (None, *choices):
                raise InputError(
                    f"{option} is one of {', '.join(choices)}, not {quote(getattr(self, option))}"
                )


@dataclass(frozen=True)
class Reading:
    """A filtration, and how it was read. `points` is None unless it is a Rips complex built here.

    `statement` says in one line what was read. `doubts` are those `notes` that name a likelier reading.
    """

    filtration: Filtration
    name: str
    format: str
    points: int | None
    notes: tuple[str, ...] = ()
    statement: str = ""
    doubts: tuple[str, ...] = ()
    has_header: bool = False
    selection: Selection | None = None  # of the pixels, if it is an image

    def __str__(self) -> str:
        points = "" if self.points is None else f"{plural(self.points, 'point')}, "
        size = self.filtration.size_in_words()
        return f"{self.name}: read as {self.format}, {points}{size}"
