"""Write a certificate: a filtration with an adapted basis of all its cycles. `checker.py` checks it."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

from exacthcb.algebra.decimals import short_value_between
from exacthcb.algebra.surd import signed_squares
from exacthcb.algebra.values import spell
from exacthcb.barcodes.harmonic import whole_pairing
from exacthcb.barcodes.representatives import shortest_cycle
from exacthcb.certificates.checker import FORMAT, digest
from exacthcb.errors import InputError
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import option
from exacthcb.progress import track
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.topology.simplex import as_json, dimension_of, facets, signed

_STEPS_A_DIGIT = 120  # so that the default limit admits about 1,500 simplices of a degree


def _steps(filtration: Filtration, dims: Sequence[int], level: int) -> int:
    """Up to a level. For n simplices there are up to n cycles, each of n terms with about n/8 digits."""
    counts = [
        bisect_right(filtration.layer(dim).levels, level) for dim in dims if dim and filtration.count(dim + 1)
    ]
    return sum(_STEPS_A_DIGIT * count**3 // 8 for count in counts)


def check_certificate_size(filtration: Filtration, dims: Sequence[int], limits: Limits) -> None:
    last = filtration.level(None)
    steps = _steps(filtration, dims, last)
    if steps > limits.max_work:
        fitting = bisect_right(
            range(last), limits.max_work, key=lambda level: _steps(filtration, dims, level)
        )
        advice = "choose a lower " + option("dim")
        if fitting:
            advice = "use " + option(
                "threshold", short_value_between(*map(filtration.value_at, (fitting - 1, fitting)))
            )
        limits.check("max_work", steps, "this certificate needs about {} steps", advice)
    limits.check_memory(steps // _STEPS_A_DIGIT, "this certificate")


def certificate(
    filtration: Filtration, dim: int | Iterable[int] | None = None, limits: Limits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """A proof of the barcode that a short independent program can check: see docs/trusting.md.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int or iterable of int, optional
        The degrees; by default all.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    dict
        A JSON document. Simplices are named by their places in its list, and cycles are scaled to integers.

    Raises
    ------
    LimitError
        At once, if it would be too large. The message names a threshold that would do.

    Notes
    -----
    The adapted basis that it holds proves Theorem 2 of the paper on this filtration.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.validate.certificate(hcb.example("book"), 1)["bars"])
    4
    """
    expect_filtration(filtration)
    dims = filtration.degrees(dim)
    check_certificate_size(filtration, dims, limits)
    for value in filtration.values:
        if len(signed_squares(value)) > 1:
            raise InputError(f"a certificate holds rationals and square roots, but not the sum {value}")
    entries = list(filtration)
    place = {simplex: i for i, (simplex, _) in enumerate(entries)}
    bars = []
    for degree in dims:
        simplices, cofaces = filtration.simplices(degree), filtration.simplices(degree + 1)
        for birth, death in track(
            whole_pairing(filtration, degree, limits).items(), f"cycles of degree {degree}"
        ):
            terms = shortest_cycle(filtration, degree, birth, death, limits).terms
            scale = math.lcm(*{int(x.q) for x in terms.values()})
            last, first = place[simplices[birth]], None if death is None else place[cofaces[death]]
            ends = {
                "birth": spell(entries[last][1]),
                "death": "inf" if first is None else spell(entries[first][1]),
            }
            cycle = sorted([place[simplex], str(x * scale)] for simplex, x in terms.items())
            bars.append({"dim": degree, **ends, "last_simplex": last, "first_coface": first, "cycle": cycle})
    listed: list[list[Any]] = [[as_json(simplex), spell(value)] for simplex, value in entries]
    version = 1 if filtration.is_simplicial and not filtration.weights else 2
    if version == 2:
        for entry, (cell, _) in zip(listed, entries, strict=True):
            rim = [[place[face], coefficient] for face, coefficient in signed(facets(cell))]
            entry += [dimension_of(cell), rim, str(filtration.weights.get(cell, 1))]
    document = {"format": FORMAT, "version": version, "dims": list(dims), "simplices": listed, "bars": bars}
    return {**document, "sha256": digest(document)}
