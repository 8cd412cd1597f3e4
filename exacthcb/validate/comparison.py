"""Judge another program's barcode against the exact one."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import Endpoint, Number, Value, distance, power_of_ten, rational
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.errors import InputError
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import stage
from exacthcb.topology.filtration import Filtration, as_degrees, expect_filtration
from exacthcb.topology.spans import Span
from exacthcb.validate.alignment import Alignment, Located, align, levels_of, locate, never
from exacthcb.validate.claimed.bars import NEVER, Claimed, ClaimedBar, Printed
from exacthcb.validate.claimed.reading import as_claimed
from exacthcb.validate.cycles import representative_faults
from exacthcb.validate.diagnosis import diagnose
from exacthcb.validate.rounding import Allowance, allowance_for
from exacthcb.validate.spectra import SpectrumComparison, check_laplacian
from exacthcb.validate.verdict import Comparison as Comparison
from exacthcb.validate.verdict import UnconfirmedWarning
from exacthcb.validate.witness import first_disagreement

Claims = Mapping[int, Sequence[ClaimedBar]]


def degrees_to_compare(
    claimed: Claimed, dim: int | Iterable[int] | None, limits: Limits = DEFAULT_LIMITS
) -> tuple[int, ...] | None:
    """The given ones; else from the lowest that the bars mention to the highest; else all, as None."""
    dims = None if dim is None else as_degrees(dim)
    if (bare := next((bar for bar in claimed.bars if bar.dim is None), None)) and len(dims or ()) != 1:
        raise InputError(f"{bare.place} of the bars has no degree; name one with --dim (dim=)")
    mentioned = [*claimed.dims, *(bar.dim for bar in claimed.bars if bar.dim is not None)]
    if dims is None and mentioned:
        limits.check("max_dimension", max(mentioned), "a bar has the degree {}", "put the degree first")
        return tuple(range(min(mentioned), max(mentioned) + 1))
    return dims


def _nearest(filtration: Filtration, end: Printed) -> Endpoint:
    """The critical value that is nearest to an end."""
    if isinstance(end.value, float) or not filtration:
        return end.value
    below = filtration.level(end.value)
    around = [filtration.value_at(i) for i in (below, below + 1) if 0 <= i < never(filtration)]
    return min(around, key=lambda value: distance(value, end.value))


def _as_span(filtration: Filtration, claim: Located) -> Span:
    ends = ((claim.bar.birth, claim.births), (claim.bar.death, claim.deaths))
    return Span(*(_nearest(filtration, end) if places else end.value for end, places in ends))


def _wider_allowance(
    filtration: Filtration, truth: Barcode, claims: Claims, extra: Sequence[ClaimedBar]
) -> Iterator[str]:
    """A hint, if the least tolerance that brings every end near a critical value explains everything."""
    ends = [end for bar in extra for end in (bar.birth, bar.death) if not isinstance(end.value, float)]
    gap = max((distance(_nearest(filtration, end), end.value) for end in ends), default=Fraction(0))
    if gap and not isinstance(gap, float):
        unit = Fraction(10) ** power_of_ten(gap)
        for tolerance in (math.ceil(gap / unit) * unit, 10 * unit):
            wider = Allowance(absolute=tolerance, stated=True)
            if not any(
                align(
                    filtration,
                    levels_of(filtration, truth.intervals(d)),
                    locate(filtration, own, wider),
                    wider,
                ).differs
                for d, own in claims.items()
            ):
                yield (
                    f"nothing would be wrong with --tolerance {rounded(tolerance)}; use that only if the "
                    "ends are so rough"
                )
                return


def _too_close(filtration: Filtration, claims: Iterable[Located]) -> tuple[tuple[Value, ...], ...]:
    wide = {places for claim in claims for places in (claim.births, claim.deaths) if len(places) > 1}
    return tuple(
        tuple(map(filtration.value_at, r[:10])) for r in sorted(wide, key=lambda r: (r.start, r.stop))
    )


@stage("comparing the bars")
def compare(
    filtration: Filtration,
    claimed: Claimed,
    truth: Barcode,
    allowance: Allowance,
    residual: Fraction,
    limits: Limits,
    explain: bool = True,
) -> Comparison:
    """In the degrees of `truth`. Without `explain`, no time goes into a diagnosis or a hint."""
    bars = claimed.bars
    if not filtration.levels_within(
        Fraction(-1), Fraction(-1)
    ):  # then -1 can only mean that there is no death
        bars = [bar._replace(death=NEVER) if bar.death.value == -1 else bar for bar in bars]
    claims = {d: [bar._replace(dim=d) for bar in bars if bar.dim in (d, None)] for d in truth.dims}
    found: dict[str, list[Any]] = {part: [] for part in Alignment._fields}
    notes, faults, cycles, witness, differing = list(claimed.notes), list[str](), 0, None, {}
    for dim, own in claims.items():
        true_bars, located = truth.in_degree(dim).bars, locate(filtration, own, allowance)
        result = align(filtration, levels_of(filtration, truth.intervals(dim)), located, allowance)
        missing, extra = [true_bars[i] for i in result.missing], [located[j] for j in result.extra]
        found["missing"] += missing
        found["extra"] += extra
        found["hidden"] += [true_bars[i] for i in result.hidden]
        found["open"] += [located[j] for j in result.open]
        wrong = set(result.extra)
        if cycled := [
            c
            for j, c in enumerate(located)
            if c.bar.cycle is not None and not c.may_be_empty and j not in wrong
        ]:
            faults += representative_faults(filtration, dim, cycled, truth, residual)
            cycles += len(cycled)
        if result.differs:
            differing[dim] = own
            spans = [_as_span(filtration, claim) for claim in extra]
            witness = witness or first_disagreement(dim, true_bars, missing, spans, truth.kind)
            notes += [f"you give no bar in degree {dim}; --dim chooses the degrees"] * (not own)
    extra_bars = tuple(claim.bar for claim in found["extra"])
    mistakes = diagnose(filtration, truth, differing, allowance, limits) if differing and explain else ()
    if (stray := next((c.bar for c in found["extra"] if c.is_stray), None)) and not mistakes:
        notes.append(
            f"an end of {stray} ({stray.place}) is no value of the filtration; see --tolerance and "
            "--threshold"
        )
        notes += _wider_allowance(filtration, truth, differing, extra_bars) if explain else ()
    return Comparison(
        truth=truth,
        missing=tuple(found["missing"]),
        extra=extra_bars,
        witness=witness,
        mistakes=mistakes,
        cycles_checked=cycles,
        cycle_faults=tuple(faults),
        too_close=_too_close(filtration, found["open"]),
        allowance=allowance,
        notes=tuple(notes),
        hidden=tuple(found["hidden"]),
        open=tuple(claim.bar for claim in found["open"]),
    )


def ends_of(claimed: Claimed) -> list[Printed]:
    return [end for bar in claimed.bars for end in (bar.birth, bar.death)]


def check(
    filtration: Filtration,
    bars: Any,
    dim: int | Iterable[int] | None = None,
    tolerance: Number | None = None,
    *,
    residual: Number = "1e-5",
    limits: Limits = DEFAULT_LIMITS,
    kind: str = "harmonic",
    precision: str | None = None,
    strict: bool = False,
    at: Number | None = None,
    until: Number | None = None,
) -> Any:
    """Compare another program's bars, and its cycles if it gives any, with the exact ones.

    The rounding that is allowed for comes from how the numbers are written, or from `tolerance` or
    `precision`. It never grows to explain a disagreement. docs/validating.md has the rule.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    bars : object
        The program's answer: pairs, triples, arrays, a data frame, or another form in docs/validating.md.
    dim : int or iterable of int, optional
        The degrees; by default all.
    tolerance : number, optional
        The largest absolute error of a number.
    residual : number, default "1e-5"
        The largest residual of a cycle in floats, relative to its largest coefficient.
    limits : Limits, optional
        Bounds on size and work.
    kind : str, default "harmonic"
        "harmonic", "ordinary", "first-attempt", "basu-cox", or "laplacian", for which `bars` is a list of
        eigenvalues or a matrix.
    precision : str, optional
        The program's arithmetic: "exact", "float64" or "float32".
    strict : bool
        Whether anything that is unconfirmed counts as a failure.
    at, until : number, optional
        The two times of a persistent Laplacian.

    Returns
    -------
    Comparison or SpectrumComparison

    Raises
    ------
    InputError
        If the bars cannot be read, or have no degree.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> ordinary = [(9, 19), (11, 18), (13, 17), (15, 16)]
    >>> hcb.validate.check(hcb.example("book"), ordinary, dim=1).verdict
    'disagree'
    >>> hcb.validate.check(hcb.example("book"), ordinary, dim=1, kind="ordinary").verdict
    'agree'
    """
    expect_filtration(filtration)
    if kind == "laplacian":
        return check_laplacian(filtration, bars, dim, at, until, tolerance, precision, strict, limits)
    if at is not None or until is not None:
        raise InputError("--at and --until (at=, until=) go with the kind 'laplacian'")
    claimed = as_claimed(bars, limits)
    allowance = allowance_for(filtration, ends_of(claimed), tolerance, precision)
    truth = barcode_of_kind(filtration, kind, degrees_to_compare(claimed, dim, limits), limits=limits)
    comparison = compare(filtration, claimed, truth, allowance, rational(residual), limits)
    others = [d for d in filtration.degrees() if d not in truth.dims] if dim is None else []
    return replace(
        comparison, strict=strict, left_out=tuple(d for d in others if persistence_barcode(filtration, d))
    )


def assert_barcode(
    filtration: Filtration,
    bars: Any,
    dim: int | Iterable[int] | None = None,
    tolerance: Number | None = None,
    **options: Any,
) -> None:
    """For pytest: fail with the whole comparison unless the bars are right.

    Anything that could not be confirmed raises an `UnconfirmedWarning`, or with `strict=True` fails.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    bars : object
        The program's answer: pairs, triples, arrays, a data frame, or another form in docs/validating.md.
    dim : int or iterable of int, optional
        The degrees; by default all.
    tolerance : number, optional
        The largest absolute error of a number.
    **options
        As for `check`.

    Raises
    ------
    AssertionError
        If `check` does not agree.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.validate.assert_barcode(hcb.example("triangle"), [(3.0, 4.0)], dim=1, strict=True)
    """
    __tracebackhide__ = True
    comparison: Comparison | SpectrumComparison = check(filtration, bars, dim, tolerance, **options)
    if not comparison.agrees:
        raise AssertionError(str(comparison))
    if comparison.verdict == "unconfirmed":
        warnings.warn(str(comparison), UnconfirmedWarning, stacklevel=2)
