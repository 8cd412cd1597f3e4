"""`Hearing`: the one path of every answer, from the command, from `check` and from the fuzzer."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from exacthcb.algebra.values import Number
from exacthcb.barcodes.bars import Barcode
from exacthcb.errors import expect
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.validate.advice import TOO_COARSE, advised, is_too_coarse
from exacthcb.validate.bars.diagnosis import diagnosed
from exacthcb.validate.bars.ends import judge_barcode
from exacthcb.validate.bars.exact import exact_bars
from exacthcb.validate.bars.report import Comparison as Comparison
from exacthcb.validate.bars.report import UnconfirmedWarning
from exacthcb.validate.claimed.laplacians import as_claimed_laplacian
from exacthcb.validate.claimed.reading import as_claimed
from exacthcb.validate.distances import as_claimed_distance, exact_distance, judge_distance
from exacthcb.validate.laplacians.fields import judge_laplacian
from exacthcb.validate.laplacians.operator import ExactLaplacian
from exacthcb.validate.verdicts import Judgement, Request


class _Kind(NamedTuple):
    read: Callable[[Any, Limits], Any]
    solve: Callable[[Any, Any, Request], Any]
    judge: Callable[[Any, Any, Request], Judgement]


_BARCODE = _Kind(as_claimed, exact_bars, judge_barcode)
_OTHERS = {
    "laplacian": _Kind(as_claimed_laplacian, ExactLaplacian, judge_laplacian),
    "distance": _Kind(as_claimed_distance, exact_distance, judge_distance),
}


def read_answer(answer: Any, request: Request) -> Any:
    """From a file, a text or Python's objects."""
    return _OTHERS.get(request.kind, _BARCODE).read(answer, request.limits)


class Hearing:
    """One answer that has been read, beside the exact one. The subject is as for `check`.

    `result` has the verdict alone. The advice and the diagnosis take longer, and come on request.
    """

    def __init__(self, subject: Any, answer: Any, request: Request) -> None:
        self.kind, self.answer, self.request = _OTHERS.get(request.kind, _BARCODE), answer, request
        self.exact = self.kind.solve(subject, answer, request)
        self.result: Any = self.again()

    def again(self, **changes: Any) -> Judgement:
        """The verdict with other options."""
        return self.kind.judge(self.exact, self.answer, replace(self.request, **changes))

    def is_too_coarse(self) -> bool:
        return is_too_coarse(self.result, self.again)

    def believe_digits(self, doubt: str) -> None:
        """Let the printing explain an error of any size. The answer is then at best unconfirmed."""
        self.request = replace(self.request, is_capped=False)
        result: Any = self.again()
        self.result = replace(result, doubts=(doubt, *result.doubts))

    def report(self, others: Sequence[Hearing] = (), passed: Sequence[Filtration] | None = None) -> Any:
        """The result with its advice and its diagnosis, for which see `diagnosed`."""
        result = advised(self.result, self.again, self.request)
        if TOO_COARSE in result.advice:  # it may be right, so no mistake is named
            return result
        return diagnosed((self.exact, result), [(one.exact, one.result) for one in others], passed)


def check(
    filtration: Any,
    bars: Any,
    dim: int | Iterable[int] | None = None,
    tolerance: Number | None = None,
    *,
    residual: Number | None = None,
    limits: Limits = DEFAULT_LIMITS,
    kind: str = "harmonic",
    precision: str | None = None,
    strict: bool = False,
    at: Number | None = None,
    until: Number | None = None,
    part: str | None = None,
    lowest: bool = False,
    longest: int | None = None,
    subset: bool = False,
) -> Any:
    """Compare another program's bars, and its cycles if it gives any, with the exact ones.

    The answer agrees if it is right under the finest reading of its numbers, and disagrees if it is wrong
    under the coarsest. `tolerance` or `precision` narrows the gap between the two. docs/validating.md has the
    rule.

    Parameters
    ----------
    filtration : Filtration
        The filtration; or its exact `Barcode`, which spares computing that again, but cannot judge cycles.
        For the kind "distance", a pair of barcodes or of lists of bars.
    bars : object
        The program's answer: pairs, triples, arrays, a data frame, or another form in the notes below.
    dim : int or iterable of int, optional
        The degrees; by default all.
    tolerance : number, optional
        The largest absolute error of a number.
    residual : number, optional
        The largest residual of a cycle or an eigenvector in floats, relative to its norm.
    limits : Limits, optional
        Bounds on size and work.
    kind : str, default "harmonic"
        "harmonic", "ordinary", "first-attempt", "basu-cox"; "distance", for which `bars` is one number; or
        "laplacian", for which it is eigenvalues, a matrix, or a dict that may have eigenvectors and a kernel.
    precision : str, optional
        The program's arithmetic: "exact", "float64" or "float32".
    strict : bool
        Whether anything that is unconfirmed counts as a failure.
    at, until : number, optional
        The two times of a persistent Laplacian.
    part : str, optional
        "up" or "down", if the answer is about that part of the Laplacian alone.
    lowest : bool
        Whether the eigenvalues are only the first few.
    longest : int, optional
        The answer need only have so many longest bars of each degree. Of equally long bars, any will do.
    subset : bool
        Whether the answer may have any of the bars. Each that it has must still be right.

    Returns
    -------
    Comparison, SpectrumComparison or DistanceComparison

    Raises
    ------
    InputError
        If the bars cannot be read, or have no degree.

    Notes
    -----
    A file may have lines `degree birth death`; `birth death`, if the degree is given; GUDHI's `field degree
    birth death`; giotto-tda's `birth death degree`; or named columns in any order, with an index column
    from pandas or R. It may have intervals `[1,2)` under a heading with the degree, or `1: [1,2)`, as
    Ripser, javaPlex and TDA4j print them, perhaps with a cycle after `rep:`. It may also be JSON, a `.npy`
    array, or lists, tuples and arrays as Python prints them.

    An object may be a `Barcode`, pairs, triples, dicts as in the JSON, an array, one array for each degree,
    GUDHI's list, ripser.py's result, Dionysus's diagrams or a data frame. It may also be a
    whole JSON document, as `json.load` gives it.

    A cycle follows `rep:` on its bar's line, as in `1 9 16 rep: [1 2] + [2 3] - [1 3]`. In Python it is the
    last item of its bar, as in `(birth, death, cycle)`, and is a `Chain`, a dict from simplices to
    coefficients, a list of such pairs, or that text.

    The death of an endless bar may be `inf`, `Infinity`, `∞`, `1.#INF`, `None`, `null` or the largest
    float. `-1` means that too if it comes before the birth; or if no value of the filtration is near it,
    and the answer has no other notation for an endless bar.

    A length, a birth or death simplex, and a float beside an exact end are judged too. Any other column or
    key is named as unread, and is an error if it may hold the degrees. Row numbers, and keys that describe
    the run, are no part of the answer. A key or column `error` beside `representative` takes the place of
    the printing of that cycle.

    A Laplacian may be a list of eigenvalues, a matrix, the pair that `eigh` returns, or a dict or JSON
    object. Of its keys, `matrix`, `up` and `down` must be right in each entry, and the nullity is confirmed
    only if the measured error is too small to change it. `simplices` names and orients the rows, which by
    default are in the filtration's order. `eigenvalues` must all be right, and one whose error is above 1%
    is at best unconfirmed; above 334 rows they are compared with a float solve whose error has a proved
    bound. Column k of `eigenvectors` must be an eigenvector for eigenvalue k, and the columns independent;
    to be confirmed, it must lie within the wide residual of its eigenspace. The columns of `kernel` must be
    a basis of the kernel. `nullity`, `betti`, `dim`, `at` and `until` must be right.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> ordinary = [(9, 19), (11, 18), (13, 17), (15, 16)]
    >>> hcb.validate.check(hcb.example("book"), ordinary, dim=1).verdict
    'disagree'
    >>> hcb.validate.check(hcb.example("book"), ordinary, dim=1, kind="ordinary").verdict
    'agree'
    """
    request = Request(
        kind, dim, tolerance, precision, residual, strict, at, until, part, lowest, limits, longest, subset
    )
    if kind == "laplacian":
        expect_filtration(filtration)
    elif kind != "distance":
        expect(filtration, Filtration | Barcode, "a Filtration, or its exact Barcode")
    return Hearing(filtration, read_answer(bars, request), request).report()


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
        The program's answer: pairs, triples, arrays, a data frame, or another form that `check` reads.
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
    comparison: Judgement = check(filtration, bars, dim, tolerance, **options)
    if not comparison.agrees:
        raise AssertionError(str(comparison))
    if comparison.verdict == "unconfirmed":
        warnings.warn(str(comparison), UnconfirmedWarning, stacklevel=2)
