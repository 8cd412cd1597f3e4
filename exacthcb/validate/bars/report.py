"""What a comparison of barcodes found, as text, as a table and as JSON."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import brief_value, rounded
from exacthcb.algebra.values import Value, spell
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.names import KINDS
from exacthcb.formats.writers.documents import bar_document, chain_document
from exacthcb.markup import html_table, plural, text_table
from exacthcb.validate.bars.first_difference import Witness
from exacthcb.validate.bars.mistakes import MISTAKES
from exacthcb.validate.claimed import ClaimedBar
from exacthcb.validate.rounding import Allowance
from exacthcb.validate.verdicts import LINES_SHOWN, Judgement, listed


class UnconfirmedWarning(UserWarning):
    """`assert_barcode` found nothing wrong, and yet could not confirm everything.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     hcb.validate.assert_barcode(hcb.example("triangle"), [(1, 3, 4)])  # degree 0 is left out
    >>> caught[0].category is hcb.validate.UnconfirmedWarning
    True
    """


def _claim_document(bar: ClaimedBar) -> dict[str, Any]:
    return {"dim": bar.dim, "birth": str(bar.birth), "death": str(bar.death), "place": bar.place}


@dataclass(frozen=True, repr=False)
class Comparison(Judgement):
    """What `check` found. Printed, it is the report of the command.

    `verdict` is "agree" if every bar was confirmed, "disagree" if something is wrong, and else
    "unconfirmed". `agrees` says that nothing is wrong and, if `strict`, that nothing is unconfirmed.

    Parameters
    ----------
    truth : Barcode
        The exact bars.
    missing, extra : tuple
        The exact bars that you lack, and your bars that are not exact ones.
    witness : Witness or None
        The first interval on which your bars imply a wrong rank.
    mistakes : tuple of str
        The keys of `MISTAKES` that explain the whole difference.
    cycles_checked, cycle_faults
        How many representatives were judged, and what is wrong with them.
    too_close : tuple
        Groups of exact values that one of your numbers could stand for.
    allowance : Allowance
        The rounding that was allowed for.
    notes : tuple of str
        Remarks and hints.
    hidden, open, left_out : tuple
        What is unconfirmed: exact bars that are too short for the allowance to show, bars that it makes
        ambiguous, and degrees that have bars and were not compared.
    strict : bool
        Whether anything that is unconfirmed counts as a failure.
    deviation : Fraction or inf
        How far your ends are from the exact ones, at most. Wrong bars count by their bottleneck distance.
    unread : tuple of str
        The fields of your answer that were not judged.
    faults, doubts : tuple of str
        What else is wrong, such as a length; and what else is unconfirmed, such as a cycle.
    untried : tuple of str
        The keys of `MISTAKES` that were not tried, because the input is too large for them.
    claimed : tuple
        All your bars of the degrees that differ.
    chosen : str
        The bars that were asked of you, if those were not all.
    needs : tuple
        The least `tolerance` or `residual` that could settle a doubt, as pairs of that name and a number.
    advice : tuple of str
        What to do. A flag is named only if the answer was judged with it too, and was not accused.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> found = hcb.validate.check(hcb.example("triangle"), [(3, 5)], dim=1)
    >>> found.verdict, found.missing
    ('disagree', (<Bar [3, 4) in degree 1>,))
    """

    truth: Barcode
    missing: tuple[Bar, ...]
    extra: tuple[ClaimedBar, ...]
    witness: Witness | None
    mistakes: tuple[str, ...]
    cycles_checked: int
    cycle_faults: tuple[str, ...]
    too_close: tuple[tuple[Value, ...], ...]
    allowance: Allowance
    notes: tuple[str, ...]
    hidden: tuple[Bar, ...] = ()
    open: tuple[ClaimedBar, ...] = ()
    left_out: tuple[int, ...] = ()
    strict: bool = False
    deviation: Fraction | float | None = Fraction(0)
    unread: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    untried: tuple[str, ...] = ()
    claimed: tuple[ClaimedBar, ...] = ()
    chosen: str = ""
    needs: tuple[tuple[str, Fraction], ...] = ()
    advice: tuple[str, ...] = ()

    @property
    def unconfirmed(self) -> int:
        """How many bars the allowance hides or makes ambiguous."""
        return len(self.hidden) + len(self.open)

    def is_wrong(self) -> bool:
        """Whether no answer within the wide allowance is right."""
        return bool(self.missing or self.extra or self.cycle_faults or self.faults)

    def reservations(self) -> list[str]:
        """Why the answer could not be confirmed under the narrow allowance."""
        found = []
        if self.hidden:
            birth, death = (rounded(x, 20) for x in self.hidden[0].span if not isinstance(x, float))
            found.append(
                f"Your answer lacks {plural(len(self.hidden), 'bar')} so short that rounding may have hidden "
                f"{'it' if len(self.hidden) == 1 else 'them'}, such as [{birth}, {death})."
            )
        if self.open:
            example = ""
            if self.too_close:
                example = f", such as {' and '.join(rounded(x, 20) for x in self.too_close[0][:2])}"
            found.append(
                f"In {plural(len(self.open), 'bar')} of yours, one number could stand for several exact "
                f"values{example}."
            )
        for dim in self.left_out:
            found.append(f"Degree {dim} has bars and was not compared; --dim chooses the degrees.")
        return [*found, *self.doubts]

    def lacks_digits(self) -> bool:
        """Whether more digits might settle what is unconfirmed."""
        return bool(self.hidden or self.open or self.doubts)

    def _finding(self) -> str:
        if self.missing or self.extra:
            return f"your answer has {len(self.missing):,} missing and {len(self.extra):,} extra bars."
        if self.is_wrong():
            return f"the bars are right, but not their {'cycles' if self.cycle_faults else 'details'}."
        if self.unconfirmed:
            return f"nothing was found wrong, but rounding leaves {plural(self.unconfirmed, 'bar')} in doubt."
        if self.verdict == "unconfirmed":
            return "nothing was found wrong, but not everything could be confirmed."
        return "your bars are right."

    def headline(self) -> str:
        """The verdict in one line, with its counts, the largest deviation and the allowance."""
        dims = ", ".join(map(str, self.truth.dims)) or "none"
        degrees = f"degree {dims}" if len(self.truth.dims) == 1 else f"the degrees {dims}"
        sentences = [
            f"{self._word()}: {self._finding()}",
            f"The {KINDS[self.truth.kind]} has {plural(len(self.truth), 'bar')} in {degrees}.",
        ]
        if self.chosen:
            sentences.append(f"Only {self.chosen} were asked for.")
        if self.cycles_checked:
            sentences.append(f"The check judged {plural(self.cycles_checked, 'cycle')}.")
        return " ".join([*sentences, self._measured()])

    def _table(self) -> tuple[list[str], list[list[str]], int]:
        """The header, the rows, and how many more there are."""
        true = {"missing": self.missing[:LINES_SHOWN], "hidden": () if self.is_wrong() else self.hidden[:5]}
        rows = [
            [what, str(bar.dim), brief_value(bar.birth), brief_value(bar.death), ""]
            for what, bars in true.items()
            for bar in bars
        ]
        rows += [["extra", str(b.dim), str(b.birth), str(b.death), b.place] for b in self.extra[:LINES_SHOWN]]
        more = max(0, len(self.missing) - LINES_SHOWN) + max(0, len(self.extra) - LINES_SHOWN)
        return ["", "degree", "birth", "death", "where"], rows, more

    def _remarks(self) -> list[str]:
        parts = [str(self.witness)] if self.witness else []
        parts += [f"Diagnosis: {MISTAKES[mistake]}" for mistake in self.mistakes]
        lines = self._lines([*self.cycle_faults, *self.faults])
        if self.untried:
            lines.append(f"Note: The input is too large to try these diagnoses: {', '.join(self.untried)}.")
        lines += listed("Note", self.notes)
        return [*parts, "\n".join(lines)] if lines else parts

    def __str__(self) -> str:
        header, rows, more = self._table()
        parts = [self.headline()]
        if rows:
            parts.append(text_table(header, rows))
        if more:
            parts[-1] += f"\nThere are {more:,} more, and --json lists them all."
        return "\n\n".join([*parts, *self._remarks()])

    def _repr_html_(self) -> str:
        header, rows, more = self._table()
        return html_table(header, rows, self.headline(), more) + html_table(
            [], [[r] for r in self._remarks()]
        )

    def document(self) -> dict[str, Any]:
        """The JSON of `exacthcb check --json`."""
        witness = self.witness and {
            "dim": self.witness.dim,
            "interval": [spell(self.witness.start), spell(self.witness.end)],
            "true_rank": self.witness.true_rank,
            "claimed_rank": self.witness.claimed_rank,
            "cycle": self.witness.cycle and chain_document(self.witness.cycle),
        }
        return {
            **self._document("exacthcb-check"),
            "unconfirmed": self.unconfirmed,
            "kind": self.truth.kind,
            "dims": list(self.truth.dims),
            "chosen": self.chosen or None,
            "left_out": list(self.left_out),
            "missing": list(map(bar_document, self.missing)),
            "extra": list(map(_claim_document, self.extra)),
            "hidden": list(map(bar_document, self.hidden)),
            "open": list(map(_claim_document, self.open)),
            "witness": witness,
            "diagnosis": [{"id": mistake, "text": MISTAKES[mistake]} for mistake in self.mistakes],
            "cycles_checked": self.cycles_checked,
            "cycle_faults": list(self.cycle_faults),
            "too_close": [list(map(spell, group)) for group in self.too_close],
            "untried": list(self.untried),
            "notes": list(self.notes),
        }
