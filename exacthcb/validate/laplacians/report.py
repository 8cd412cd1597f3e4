"""What a comparison of Laplacians found, as text and as JSON."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import Endpoint, spell
from exacthcb.validate.rounding import Allowance
from exacthcb.validate.verdicts import Judgement


@dataclass(frozen=True, repr=False)
class SpectrumComparison(Judgement):
    """What `check` found with the kind "laplacian". `verdict` and `agrees` are as for `Comparison`.

    Parameters
    ----------
    dim, at, until
        Which persistent Laplacian was judged.
    betti, implied_betti : int
        The persistent Betti number, and the number of your eigenvalues that are zero.
    faults, doubts : tuple of str
        What is wrong, and what could not be confirmed.
    allowance
        The rounding that was allowed for.
    strict : bool
        Whether anything that is unconfirmed counts as a failure.
    deviation : Fraction or None
        The largest error of an entry or an eigenvalue; None if none was measured.
    unread : tuple of str
        The fields of your answer that were not judged.
    part : str, optional
        "up" or "down", if that part alone was judged. Then `betti` is the nullity of the part.
    needs : tuple
        The least `tolerance` or `residual` that could settle a doubt, as pairs of that name and a number.
    advice : tuple of str
        What to do. A flag is named only if the answer was judged with it too, and was not accused.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> found = hcb.validate.check(hcb.example("book"), [3, 3, 3], 1, kind="laplacian", at=9, until=18)
    >>> found.verdict, found.betti, found.implied_betti
    ('disagree', 1, 0)
    """

    dim: int
    at: Endpoint
    until: Endpoint
    betti: int
    implied_betti: int
    faults: tuple[str, ...]
    doubts: tuple[str, ...]
    allowance: Allowance
    strict: bool = False
    deviation: Fraction | float | None = None
    unread: tuple[str, ...] = ()
    part: str | None = None
    needs: tuple[tuple[str, Fraction], ...] = ()
    advice: tuple[str, ...] = ()

    def headline(self) -> str:
        """The verdict in one line, with both Betti numbers, the largest deviation and the allowance."""
        number = f"the nullity of the {self.part} part" if self.part else "the persistent Betti number"
        implied = (
            "as yours implies"
            if self.betti == self.implied_betti
            else f"but yours implies {self.implied_betti}"
        )
        return (
            f"{self._word()}: in degree {self.dim}, "
            f"from {brief_value(self.at)} until {brief_value(self.until)}, "
            f"{number} is {self.betti}, {implied}. {self._measured()}"
        )

    def document(self) -> dict[str, Any]:
        """The JSON of `exacthcb check --kind laplacian --json`."""
        return {
            **self._document("exacthcb-laplacian-check"),
            "dim": self.dim,
            "at": spell(self.at),
            "until": spell(self.until),
            "part": self.part,
            "betti": self.betti,
            "implied_betti": self.implied_betti,
        }
