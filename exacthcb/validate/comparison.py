"""Judge another program's barcode against the exact one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import show_value
from exacthcb.algebra.values import Endpoint, Number, Value, distance, rational, spell
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.errors import InputError
from exacthcb.formats.writers.documents import bar_document, chain_document
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import html_table, plural, text_table
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.topology.pairing import relevant_pairs
from exacthcb.topology.spans import Span
from exacthcb.validate.alignment import Levels, Located, align, locate
from exacthcb.validate.claimed import Claimed, ClaimedBar, Printed, as_claimed
from exacthcb.validate.cycles import representative_faults
from exacthcb.validate.diagnosis import MISTAKES, diagnose, levels_of
from exacthcb.validate.rounding import Allowance, best_allowance, plausible_allowances
from exacthcb.validate.witness import Witness, first_disagreement

_ROWS_SHOWN = 20


@dataclass(frozen=True, repr=False)
class Comparison:
    """True if the bars, and any cycles, are right. `too_close` groups values that one endpoint fits."""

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

    @property
    def agrees(self) -> bool:
        return not (self.missing or self.extra or self.cycle_faults)

    def __bool__(self) -> bool:
        return self.agrees

    def headline(self) -> str:
        if self.missing or self.extra:
            verdict = f"DISAGREE, {len(self.missing):,} missing and {len(self.extra):,} extra"
        else:
            verdict = "DISAGREE, the bars are right but not their cycles" if self.cycle_faults else "agree"
        cycles = f", with {plural(self.cycles_checked, 'cycle')}" if self.cycles_checked else ""
        return f"{verdict} ({self.truth.title()}{cycles}; allowing for {self.allowance})"

    def _table(self) -> tuple[list[str], list[list[str]]]:
        rows = [
            ["missing", str(b.dim), show_value(b.birth), show_value(b.death), ""]
            for b in self.missing[:_ROWS_SHOWN]
        ]
        rows += [["extra", str(b.dim), str(b.birth), str(b.death), b.place] for b in self.extra[:_ROWS_SHOWN]]
        return ["", "degree", "birth", "death", "where"], rows

    def _remarks(self) -> list[str]:
        parts = [str(self.witness)] if self.witness else []
        parts += [f"Diagnosis: {MISTAKES[mistake]}" for mistake in self.mistakes]
        lines = [f"Fault: {fault}" for fault in self.cycle_faults[:_ROWS_SHOWN]]
        if self.too_close:
            groups = "; ".join(" and ".join(map(show_value, group[:3])) for group in self.too_close[:3])
            lines.append(
                f"Warning: {plural(len(self.too_close), 'group')} of exact values too close to tell apart at "
                f"this precision, such as {groups}. Within a group the pairing is not confirmed: print more "
                "digits."
            )
        lines += [f"Note: {note}" for note in self.notes]
        return [*parts, "\n".join(lines)] if lines else parts

    def __str__(self) -> str:
        header, rows = self._table()
        hidden = len(self.missing) + len(self.extra) - len(rows)
        table = text_table(header, rows) + f"\nand {hidden:,} more; --json lists all" * (hidden > 0)
        return "\n\n".join([self.headline(), *([table] if rows else []), *self._remarks()])

    def __repr__(self) -> str:
        return f"<Comparison: {self.headline()}>"

    def _repr_html_(self) -> str:
        header, rows = self._table()
        table = html_table(header, rows, self.headline(), len(self.missing) + len(self.extra) - len(rows))
        return table + html_table([], [[remark] for remark in self._remarks()])

    def document(self) -> dict[str, Any]:
        witness = self.witness and {
            "dim": self.witness.dim,
            "interval": [spell(self.witness.start), spell(self.witness.end)],
            "true_rank": self.witness.true_rank,
            "claimed_rank": self.witness.claimed_rank,
            "cycle": self.witness.cycle and chain_document(self.witness.cycle),
        }
        return {
            "format": "exacthcb-check",
            "version": 1,
            "agrees": self.agrees,
            "dims": list(self.truth.dims),
            "allowance": str(self.allowance),
            "missing": [bar_document(bar) for bar in self.missing],
            "extra": [
                {"dim": b.dim, "birth": str(b.birth), "death": str(b.death), "place": b.place}
                for b in self.extra
            ],
            "witness": witness,
            "diagnosis": [{"id": mistake, "text": MISTAKES[mistake]} for mistake in self.mistakes],
            "cycles_checked": self.cycles_checked,
            "cycle_faults": list(self.cycle_faults),
            "too_close": [list(map(spell, group)) for group in self.too_close],
            "notes": list(self.notes),
        }


def degrees_to_compare(claimed: Claimed, dim: int | Iterable[int] | None) -> tuple[int, ...] | None:
    """The given ones; else from the lowest that the bars mention to the highest; else all, as None."""
    dims = None if dim is None else as_degrees(dim)
    if (bare := next((bar for bar in claimed.bars if bar.dim is None), None)) and len(dims or ()) != 1:
        raise InputError(f"{bare.place} of the bars has no degree; name one with --dim (dim=)")
    mentioned = [*claimed.dims, *(bar.dim for bar in claimed.bars if bar.dim is not None)]
    if dims is None and mentioned:
        DEFAULT_LIMITS.check(
            "max_dimension", max(mentioned), "a bar has the degree {}", "put the degree first"
        )
        return tuple(range(min(mentioned), max(mentioned) + 1))
    return dims


def _nearest(end: Printed, places: range, values: Sequence[Value]) -> Endpoint:
    return min(
        values[places.start : places.stop], key=lambda value: distance(value, end.value), default=end.value
    )


def _too_close(
    values: Sequence[Value], truth: Sequence[Levels], located: Sequence[Located]
) -> set[tuple[Value, ...]]:
    """Only values at which true bars start or end can be confused to any effect."""
    used = {level for bar in truth for level in bar}
    wide = {places for claim in located for places in (claim.births, claim.deaths) if len(places) > 1}
    groups = (tuple(values[i] for i in places if i in used) for places in wide)
    return {group for group in groups if len(group) > 1}


def _allowances(filtration: Filtration, ends: list[Printed], tolerance: Number | None) -> list[Allowance]:
    if tolerance is not None:
        if rational(tolerance) < 0:
            raise InputError("a tolerance cannot be negative")
        return [Allowance(absolute=rational(tolerance))]
    points = (filtration.coordinates or {}).values() if filtration.max_degree is not None else ()
    return plausible_allowances(
        ends, max((abs(x) for p in points for x in p if isinstance(x, Fraction)), default=Fraction(0))
    )


def check(
    filtration: Filtration,
    bars: Any,
    dim: int | Iterable[int] | None = None,
    tolerance: Number | None = None,
    *,
    residual: Number = "1e-5",
    limits: Limits = DEFAULT_LIMITS,
) -> Comparison:
    """Compare bars, given as a path, as text or as objects, with the exact harmonic barcode.

    `tolerance` is the largest error of an endpoint; by default it follows from the digits given.
    """
    claimed, values = as_claimed(bars), filtration.values
    truth = harmonic_barcode(filtration, degrees_to_compare(claimed, dim), limits=limits)
    claims = {d: [bar._replace(dim=d) for bar in claimed.bars if bar.dim in (d, None)] for d in truth.dims}
    ends = [end for own in claims.values() for bar in own for end in (bar.birth, bar.death)]
    options = _allowances(filtration, ends, tolerance)
    allowance = best_allowance(options, ends, values)
    missing: list[Bar] = []
    extra: list[ClaimedBar] = []
    faults: list[str] = []
    notes, close, witness, coarse_agrees = list(claimed.notes), set(), None, True
    for d, own in claims.items():
        true_bars, located = truth.in_degree(d).bars, locate(own, values, allowance)
        levels = levels_of(filtration, truth.intervals(d))
        absent, wrong = align(levels, located, values, allowance)
        missing += (lost := [true_bars[i] for i in sorted(absent)])
        extra += [own[j] for j in wrong]
        faults += representative_faults(filtration, d, located, true_bars, rational(residual))
        close |= _too_close(values, levels, located)
        if absent or wrong:
            spans = [
                Span(_nearest(b.birth, s, values), _nearest(b.death, t, values))
                for b, s, t in map(located.__getitem__, wrong)
            ]
            witness = witness or first_disagreement(d, true_bars, lost, spans)
            coarse_agrees &= align(levels, locate(own, values, options[-1]), values, options[-1]) == ([], [])
            notes += [f"you give no bar in degree {d}; --dim chooses the degrees"] * (not own)
        if strays := [own[j] for j in wrong if not (located[j].births and located[j].deaths)]:
            notes.append(
                f"an end of {strays[0]} ({strays[0].place}) is no value of the filtration; see --tolerance "
                "and --threshold"
            )
    differing = {
        d: claims[d] for d in truth.dims if any(d == bar.dim for side in (missing, extra) for bar in side)
    }
    if differing and coarse_agrees:
        notes.append(
            f"the bars would agree allowing for {options[-1]}; if they were rounded, say so with --tolerance"
        )
    if dim is None and (
        others := [d for d in filtration.degrees() if d not in truth.dims and relevant_pairs(filtration, d)]
    ):
        notes.append(f"not compared, since your bars leave it out: degree {', '.join(map(str, others))}")
    mistakes = diagnose(filtration, truth, differing, options) if differing else ()
    cycles = sum(bar.cycle is not None for own in claims.values() for bar in own)
    return Comparison(
        truth,
        tuple(missing),
        tuple(extra),
        witness,
        mistakes,
        cycles,
        tuple(faults),
        tuple(sorted(close)),
        allowance,
        tuple(notes),
    )


def assert_barcode(
    filtration: Filtration,
    bars: Any,
    dim: int | Iterable[int] | None = None,
    tolerance: Number | None = None,
    **options: Any,
) -> None:
    """For pytest: fail with the whole comparison unless the bars are right."""
    __tracebackhide__ = True
    comparison = check(filtration, bars, dim, tolerance, **options)
    if not comparison.agrees:
        raise AssertionError(str(comparison))
