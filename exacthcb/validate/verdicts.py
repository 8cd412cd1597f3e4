"""What is asked of `judge`, and the one rule by which every kind of answer gets its verdict."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import Number, rational
from exacthcb.barcodes.names import as_kind
from exacthcb.errors import InputError, quote
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import option
from exacthcb.topology.filtration import as_degrees
from exacthcb.validate.claimed.bars import Printed
from exacthcb.validate.rounding import NARROW, PRECISIONS, WIDE, Allowance, allowance_for

LINES_SHOWN = 20
Difference = tuple[Fraction | float, Sequence[Fraction], str]
"""How far a number is off, how far it may be on each side, and the words for it if that is too far."""


@dataclass(frozen=True)
class Request:
    """Which answer is judged, and what the user says of its errors. The fields are the options of `check`."""

    kind: str = "harmonic"
    dim: int | Iterable[int] | None = None
    tolerance: Number | None = None
    precision: str | None = None
    residual: Number | None = None
    strict: bool = False
    at: Number | None = None
    until: Number | None = None
    part: str | None = None
    lowest: bool = False
    limits: Limits = DEFAULT_LIMITS
    longest: int | None = None
    subset: bool = False
    is_capped: bool = True  # False asks whether the answer could be right if its digits are believed

    def __post_init__(self) -> None:
        if self.dim is not None:
            object.__setattr__(self, "dim", as_degrees(self.dim))
        if self.kind not in ("laplacian", "distance"):
            as_kind(self.kind)
        given = {"at": self.at, "until": self.until, "part": self.part, "lowest": self.lowest or None}
        for name, value in given.items():
            if value is not None and self.kind != "laplacian":
                raise InputError(option(name) + " can only go with the kind 'laplacian'")
        if self.part not in (None, "up", "down"):
            raise InputError(f"the part is up or down, not {quote(self.part)}")
        if self.precision not in (None, *PRECISIONS):
            raise InputError(f"the precision is one of {', '.join(PRECISIONS)}, not {quote(self.precision)}")
        self._check_the_choice_of_bars()
        if any(error is not None and rational(error) < 0 for error in (self.tolerance, self.residual)):
            raise InputError("a tolerance cannot be negative, and nor can a residual")

    def _check_the_choice_of_bars(self) -> None:
        if self.longest is None and not self.subset:
            return
        if self.kind in ("laplacian", "distance"):
            raise InputError(option("longest") + " and " + option("subset") + " go with a barcode")
        if self.longest is not None and not (hasattr(self.longest, "__index__") and self.longest > 0):
            raise InputError(
                f"the number of longest bars is a whole number from 1 up, not {quote(self.longest)}"
            )

    @property
    def dims(self) -> tuple[int, ...] | None:
        return None if self.dim is None else as_degrees(self.dim)

    def allowance(self, numbers: Iterable[Printed]) -> Allowance:
        return allowance_for(
            numbers, None if self.tolerance is None else rational(self.tolerance), self.precision
        )


@dataclass
class Findings:
    """A *fault* fails under the wide allowance, and a *doubt* only under the narrow one. Both are sentences.

    `needs` has the least `tolerance` or `residual` that could settle the doubts.
    """

    faults: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    deviation: Fraction | float | None = None
    needs: dict[str, Fraction] = field(default_factory=dict)

    def unless(self, holds: bool | None, fault: str, doubt: str) -> None:
        """None means that it cannot be told."""
        if holds is None:
            self.doubts.append(doubt)
        elif not holds:
            self.faults.append(fault)

    def need(self, option: str, amount: Fraction | float) -> None:
        if 0 < amount < math.inf:
            self.needs[option] = max(self.needs.get(option, Fraction(0)), Fraction(amount))

    def compare(self, what: str, differences: Iterable[Difference]) -> None:
        roughest = Fraction(0)
        for off, errors, complaint in differences:
            self.deviation = max(self.deviation or Fraction(0), off)
            if off > errors[WIDE]:
                self.faults.append(complaint)
            elif off > errors[NARROW]:
                roughest = max(roughest, Fraction(off))
        if roughest:
            self.too_rough(what, roughest)

    def too_rough(self, what: str, amount: Fraction) -> None:
        """The doubt of an error between the two allowances. `what` is the subject of the sentence."""
        self.need("tolerance", amount)
        self.doubts.append(
            f"{what} is off by {rounded(amount, 3)}, which is more than rounding to your digits can explain."
        )


def as_sentence(text: str) -> str:
    starts_with_a_file = any(mark in text.partition(" ")[0] for mark in "./\\")
    start = text[:1] if starts_with_a_file else text[:1].upper()
    return start + text[1:] + ("" if text.endswith(".") else ".")


def listed(label: str, lines: Sequence[str]) -> list[str]:
    shown = [f"{label}: {as_sentence(line)}" for line in lines[:LINES_SHOWN]]
    if len(lines) > LINES_SHOWN:
        shown.append(f"There are {len(lines) - LINES_SHOWN:,} more, and --json lists them all.")
    return shown


class Judgement:
    """What the results of `check` share. Each says whether it `is_wrong`, and lists its `reservations`."""

    allowance: Allowance
    strict: bool
    deviation: Fraction | float | None
    unread: tuple[str, ...]
    faults: tuple[str, ...]
    doubts: tuple[str, ...]
    needs: tuple[tuple[str, Fraction], ...]
    advice: tuple[str, ...]

    def is_wrong(self) -> bool:
        """Whether no answer within the wide allowance is right."""
        return bool(self.faults)

    def reservations(self) -> list[str]:
        """Why the answer could not be confirmed under the narrow allowance."""
        return list(self.doubts)

    def lacks_digits(self) -> bool:
        """Whether more digits might settle what is unconfirmed."""
        return bool(self.doubts)

    def headline(self) -> str:
        """The verdict in one line."""
        raise NotImplementedError

    @property
    def verdict(self) -> str:
        """One of "agree", "unconfirmed" and "disagree"."""
        if self.is_wrong():
            return "disagree"
        return "unconfirmed" if self.reservations() or self.unread else "agree"

    @property
    def agrees(self) -> bool:
        """Whether nothing was found wrong; and if the check was strict, nothing left unconfirmed."""
        return self.verdict == "agree" or (self.verdict == "unconfirmed" and not self.strict)

    def __bool__(self) -> bool:
        return self.agrees

    def _lines(self, faults: Sequence[str]) -> list[str]:
        """What was found, and what to do."""
        doubts = [] if self.is_wrong() else [*self.reservations(), *self._unread()]
        unread = self._unread() if self.is_wrong() else []
        return [
            *listed("Fault", faults),
            *listed("Unconfirmed", doubts),
            *listed("Unread", unread),
            *listed("Advice", self.advice),
        ]

    def __str__(self) -> str:
        return "\n".join([self.headline(), *self._lines(self.faults)])

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.headline()}>"

    def _word(self) -> str:
        return self.verdict if self.verdict == "agree" else self.verdict.upper()

    def _deviation(self) -> str | None:
        if self.deviation is None:
            return None
        return "inf" if isinstance(self.deviation, float) else rounded(self.deviation, 3)

    def _measured(self) -> str:
        if self._deviation():
            return (
                f"The largest deviation is {self._deviation()}, and the check allowed for {self.allowance}."
            )
        return f"The check allowed for {self.allowance}."

    def _unread(self) -> list[str]:
        return [f"The check ignored {part}." for part in self.unread]

    def _document(self, format: str) -> dict[str, Any]:
        return {
            "format": format,
            "version": 1,
            "verdict": self.verdict,
            "agrees": self.agrees,
            "deviation": self._deviation(),
            "allowance": str(self.allowance),
            "unread": list(self.unread),
            "faults": list(self.faults),
            "doubts": list(self.doubts),
            "advice": list(self.advice),
        }
