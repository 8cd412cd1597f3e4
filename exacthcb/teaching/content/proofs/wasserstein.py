"""Stability in the Wasserstein distance. The first two steps are those of Theorem 4."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from exacthcb.barcodes.distance.wasserstein import wasserstein_matching
from exacthcb.hodge.interleaving import total_change
from exacthcb.teaching.content.document import Block, table, text
from exacthcb.teaching.content.proofs.proof import FILTRATION, MAXIMAL, SPAN, Case, Proof, require, step
from exacthcb.teaching.content.proofs.stability import (
    ADAPTED,
    finitely_many_crossings,
    matching_table,
    pairing_is_constant,
    stretch,
)
from exacthcb.teaching.content.rich import formula, say

_ORDERS = (1, 2)


@step(
    """Between the ends $a$ and $b$ of a piece, the barcode moves by at most $(b - a)·S^{1/k}$ in the distance
    $W_k$.""",
    """Match the two bars that come from the same pair $(σ, τ)$. The value of $σ$ moves by
    $(b - a)|f(σ) - g(σ)|$, and that of $τ$ likewise. So the pair costs $(b - a)^k$ times the terms of $σ$ and
    of $τ$ in $S$. An endless bar costs only the term of $σ$. If one of the two intervals is empty, then its
    birth is not before its death. The straight way to it from the other bar then meets the diagonal, so that
    bar costs no more without a partner.

    In an adapted basis no two cycles share a last simplex, or a first coface. So each simplex is in at most
    one pair, and each term of $S$ is used at most once. The total cost is at most $(b - a)^k·S$.""",
)
def each_simplex_counts_once(case: Case) -> Iterator[Block]:
    rows, changes = [], {k: total_change(*case.rational_pair, case.dim, k) for k in _ORDERS}
    for piece in case.pieces:
        ends, width = [line for bar in piece.bars for line in bar if line], piece.stop - piece.start
        require(len({line.simplex for line in ends}) == len(ends), "each simplex is in one pair at most")
        rows.append([stretch(piece)])
        for k in _ORDERS:
            cost = sum((abs(line.slope * width) ** k for line in ends), Fraction(0))
            bound = width**k * changes[k]
            require(cost <= bound, "the ends move no more than all the simplices do")
            rows[-1] += [formula(cost), formula(bound)]
    header = ["piece", "cost for $k = 1$", "$(b - a)·S$", "cost for $k = 2$", "$(b - a)^2·S$"]
    yield table(say("On each piece"), header, rows)


@step(
    """The barcodes of $f$ and $g$ are at most $S^{1/k}$ apart in the distance $W_k$.""",
    """By the triangle inequality, their distance is at most the sum of $(b - a)·S^{1/k}$ over the pieces. The
    lengths $b - a$ add up to $1$.""",
)
def pieces_add_up(case: Case) -> Iterator[Block]:
    for k in _ORDERS:
        matching = wasserstein_matching(case.barcode, case.other_barcode, k, limits=case.limits)
        bound = total_change(case.f, case.g, case.dim, k)
        require(matching.power <= bound, "the least total cost is at most S")
        yield from matching_table(say("A best matching for $k = %s$", k), matching.pairs)
        yield text("For $k = %s$, the least total cost is $%s$, and $S = %s$.", k, matching.power, bound)


WASSERSTEIN = (
    "Wasserstein distance",
    """Fix a number $k ≥ 1$. A matching pairs some bars of one barcode with bars of another. A pair costs the
    $k$-th power of the distance between its births, plus that of the distance between its deaths. Two deaths
    at $∞$ are $0$ apart. The diagonal is the set of the intervals whose birth and death are equal. A bar
    without a partner costs the same against the nearest of those, which is $∞$ for an endless bar. The
    distance $W_k$ is the $k$-th root of the least total cost. It obeys the triangle inequality, since two
    matchings can be composed, and Minkowski's inequality then bounds the cost.""",
)
PROOF = Proof(
    "The barcode is stable in the Wasserstein distance",
    True,
    [FILTRATION, SPAN, MAXIMAL, ADAPTED, WASSERSTEIN],
    (
        "theorem",
        "not in the paper",
        """Let $f$ and $g$ give two filtrations of one complex, with the same weights. Let $S$ be the sum of
        $|f(σ) - g(σ)|^k$ over the simplices $σ$ of the dimensions $p$ and $p + 1$. Then their harmonic chain
        barcodes of degree $p$ have $W_k^k ≤ S$.""",
    ),
    [finitely_many_crossings, pairing_is_constant, each_simplex_counts_once, pieces_add_up],
    """That is the theorem. For a function on the vertices, the sum must still run over the simplices of both
    dimensions. One vertex can give its value to many of those, and so to the ends of many bars.""",
    """Skraba and Turner prove this bound for ordinary persistence. Their argument needs only that the pairs
    depend on the order of the simplices alone, and that no simplex is in two pairs.""",
)
