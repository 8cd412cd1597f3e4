"""The three barcodes of a filtration, by name."""

from __future__ import annotations

from collections.abc import Iterable

from exacthcb.barcodes.bars import KINDS, Barcode
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.barcodes.subordinate import subordinate_barcode
from exacthcb.errors import InputError, quote
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.filtration import Filtration


def barcode_of_kind(
    filtration: Filtration,
    kind: str = "canonical",
    dim: int | Iterable[int] | None = None,
    method: str = "auto",
    limits: Limits = DEFAULT_LIMITS,
) -> Barcode:
    if kind not in KINDS:
        raise InputError(f"the kind is one of {', '.join(KINDS)}, not {quote(kind)}")
    if kind == "canonical":
        return harmonic_barcode(filtration, dim, method, limits=limits)
    if method != "auto":
        raise InputError(f"a method can be chosen for the canonical barcode only, not for the kind '{kind}'")
    return (
        persistence_barcode(filtration, dim)
        if kind == "persistence"
        else subordinate_barcode(filtration, dim)
    )
