"""Write a certificate: a filtration with an adapted basis of all its cycles. `checker.py` checks it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from exacthcb.algebra.surd import signed_squares
from exacthcb.algebra.values import spell
from exacthcb.barcodes.harmonic import whole_pairing
from exacthcb.barcodes.representatives import shortest_cycle
from exacthcb.certificates.checker import FORMAT, digest
from exacthcb.errors import InputError
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import track
from exacthcb.topology.filtration import Filtration, expect_filtration


def certificate(
    filtration: Filtration, dim: int | Iterable[int] | None = None, limits: Limits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """A proof of the barcode that a short independent program can check: see docs/certificates.md.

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
        If it would be too large.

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
    for value in filtration.values:
        if len(signed_squares(value)) > 1:
            raise InputError(f"a certificate holds rationals and square roots, but not the sum {value}")
    dims, entries = filtration.degrees(dim), list(filtration)
    place = {simplex: i for i, (simplex, _) in enumerate(entries)}
    bars = []
    for degree in dims:
        simplices, cofaces = filtration.simplices(degree), filtration.simplices(degree + 1)
        if degree and cofaces:  # a cycle has up to n coefficients, each of about n/8 digits
            limits.check_memory(
                len(simplices) ** 3 // 8,
                f"a certificate for the {len(simplices):,} simplices of degree {degree}",
            )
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
    listed = [[list(simplex), spell(value)] for simplex, value in entries]
    document = {"format": FORMAT, "version": 1, "dims": list(dims), "simplices": listed, "bars": bars}
    return {**document, "sha256": digest(document)}
