"""What `fuzz` found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from exacthcb.algebra.values import Value, spell_decimal
from exacthcb.markup import plural
from exacthcb.sampling import samples
from exacthcb.sampling.samples import BarLists, Sample
from exacthcb.topology.filtration import Filtration


class Question(NamedTuple):
    """Which persistent Laplacian a program is asked for."""

    dim: int
    at: Value
    until: Value

    def filled_in(self, command: Sequence[str]) -> list[str]:
        words = list(command)
        for key, value in zip(self._fields, (str(self.dim), *map(spell_decimal, self[1:])), strict=True):
            words = [word.replace(f"{{{key}}}", value) for word in words]
        return words


_MOST_LINES = 200  # of an input in a report


def _beginning_of(text: str) -> str:
    lines = text.rstrip().split("\n")
    if len(lines) > _MOST_LINES:
        lines[10:] = [f"... and {len(lines) - 10:,} more lines"]
    return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class Finding:
    """An input on which `fuzz` saw a program fail. Printed, it is the report of the command.

    Parameters
    ----------
    kind : str
        "disagreement", "crash", "hang", "endless-output" or "unreadable-output".
    detail : str
        What happened.
    input, filtration
        What the program was given, and the filtration that this stands for, which for bars is empty.
    comparison : Comparison or SpectrumComparison, optional
        For a disagreement, what `check` found.
    tried : int
        How many inputs it took.
    minimal : bool
        False if the time for shrinking ran out first.
    question : tuple, optional
        For a Laplacian, the degree and the two times.
    failed : tuple of str
        With `start`, the names of all the cases that failed. The finding comes from the smallest.
    verbatim : str, optional
        The text of your file, if the program fails on that alone, and not once it is written anew.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.validate.fuzz(lambda f: 1 / 0).kind
    'crash'
    """

    kind: str
    detail: str
    input: Sample
    filtration: Filtration
    comparison: Any = None
    tried: int = 0
    minimal: bool = True
    question: Question | None = None
    failed: tuple[str, ...] = ()
    verbatim: str | None = None

    @property
    def text(self) -> str:
        """The input as the program received it."""
        return samples.sample_text(self.input) if self.verbatim is None else self.verbatim

    def _size(self) -> str:
        if isinstance(self.input, Filtration):
            return plural(len(self.input), "simplex", "simplices")
        if isinstance(self.input, BarLists):
            return plural(sum(map(len, self.input)), "bar")
        return plural(len(self.input), "point")

    def __str__(self) -> str:
        which = self.failed[0] if self.failed else f"input {self.tried}"
        headline = f"Finding: {self.kind.replace('-', ' ')} on {which}"
        if self.verbatim is not None:
            headline += (
                ". The program passes the same input as this package writes it, so look at how it reads "
                f"that text. The input has {self._size()}, and was not shrunk."
            )
        else:
            shrunk = "shrunk to" if self.minimal else "shrunk, until time ran out, to"
            headline += f", {shrunk} {self._size()}:\n\n{_beginning_of(self.text)}"
        if len(self.failed) > 1:
            headline = f"These {len(self.failed):,} cases failed: {', '.join(self.failed)}.\n\n{headline}"
        return f"{headline}\n\n{self.detail}"

    def __repr__(self) -> str:
        return f"<Finding: {self.kind} on {self._size()}>"
