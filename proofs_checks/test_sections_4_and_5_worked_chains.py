"""Four chains of Sections 4.2, 5.1 and 5.6 are misprinted. Each is refuted, and its repair holds.

Idea, for the book with k pages on one spine. Two pages' boundaries have the product 1, and each
has the product 3 with itself. So (k+1)·r1 + ∂(t1 + ... + t_{k-1}) is orthogonal to the first k-1
pages, where r1 = -∂t_k is the rim of the last. With k = 4 the factor is 5, not the printed 3.
"""

import pytest
import sympy
from support import refuted

import exacthcb as hcb
from exacthcb import verify


@pytest.mark.parametrize(
    ("id", "name", "why"),
    [
        ("book-z3", "book", "2 with ∂[1 3 5]"),
        ("book-r4", "book", "-8 with ∂[1 3 6]"),
        ("swap-left-z3", "swap-left", "2 with ∂[1 2 4]"),
        ("swap-right-z1", "swap-right", "the boundary of"),
    ],
)
def test_printed_and_repaired(id, name, why):
    assert why in refuted(f"{id}-printed", hcb.example(name))
    assert verify.claim(id)(hcb.example(name)).verdict == "holds"


def test_the_book_with_k_pages():
    k, factor = sympy.symbols("k factor")
    page, other = hcb.boundary([0, 1, 2]), hcb.boundary([0, 1, 3])
    product = -factor * (other @ page) + page @ page + (k - 2) * (other @ page)
    (solution,) = sympy.solve(product, factor)
    assert solution == k + 1
    for pages in (2, 4, 9):
        book = hcb.Filtration(
            hcb.add_faces(
                [((v, 2 + i), 0) for i in range(pages) for v in (0, 1)]
                + [((0, 1), 0)]
                + [((0, 1, 2 + i), 1 + i) for i in range(pages)]
            )
        )
        rims = [hcb.boundary([0, 1, 2 + i]) for i in range(pages)]
        assert hcb.span(book, -solution.subs(k, pages) * rims[-1] + sum(rims[:-1])) == (0, pages)
