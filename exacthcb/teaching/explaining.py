"""The ways in: explain a computation, set exercises on it, or prove a claim on an instance."""

from __future__ import annotations

from collections.abc import Iterable

from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.late_cells import LARGE, barcode_with_late_cells, with_cells
from exacthcb.barcodes.methods.catalogue import check_work
from exacthcb.barcodes.names import HARMONIC, as_kind
from exacthcb.barcodes.subordinate import subordinate_barcode
from exacthcb.errors import InputError, WrongTypeError, expect, quote
from exacthcb.hodge.interleaving import Interleaving, paired_values
from exacthcb.hodge.ranks import relevant_values
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import option
from exacthcb.sampling.generators import nearby
from exacthcb.teaching.content.by_hand import exercises
from exacthcb.teaching.content.by_hand.common import check_size
from exacthcb.teaching.content.by_hand.reduction import by_reduction
from exacthcb.teaching.content.by_hand.sweep import by_sweep
from exacthcb.teaching.content.by_hand.variants import variant
from exacthcb.teaching.content.counterexample import counterexample_blocks
from exacthcb.teaching.content.document import Block, speaking_of_cells, text
from exacthcb.teaching.content.holes import follow_holes
from exacthcb.teaching.content.proofs import PROOFS
from exacthcb.teaching.content.proofs.instances import default_instance
from exacthcb.teaching.content.proofs.proof import Case
from exacthcb.teaching.content.walkthrough import FOLLOWED, MOST_BARS, MOST_STEPS, listed, walk_through
from exacthcb.teaching.explanation import Explanation
from exacthcb.topology.examples import example
from exacthcb.topology.filtration import Filtration, as_degree, expect_filtration
from exacthcb.verify.counterexamples import Counterexample
from exacthcb.verify.report import Result
from exacthcb.workers import ALL_CORES

_BY_HAND = {"reduction": by_reduction, "sweep": by_sweep}
_PROOFS_COST = 50  # times one run of Definition 4


def _degree(filtration: Filtration, dim: int | None) -> int:
    expect_filtration(filtration)
    usual = int(filtration.count(1) > 0 and filtration.max_degree != 0)
    return filtration.degrees(usual if dim is None else as_degree(dim))[0]


def _worded(filtration: Filtration, blocks: Iterable[Block]) -> tuple[Block, ...]:
    return tuple(blocks if filtration.is_simplicial else map(speaking_of_cells, blocks))


def explain(
    filtration: Filtration,
    dim: int | None = None,
    steps: tuple[int, int] | None = None,
    title: str = "",
    *,
    limits: Limits = DEFAULT_LIMITS,
    method: str | None = None,
    kind: str = "harmonic",
) -> Explanation:
    """Work through the computation of one degree, step by step, in exact numbers.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int, optional
        The degree; by default 1, if there are edges.
    steps : (int, int), optional
        The first and last step to show. Without it, a long computation gets a summary.
    title : str
        A name for the filtration.
    limits : Limits, optional
        Bounds on size and work.
    method : str, optional
        "reduction" or "sweep" works that method as one would by hand, on up to 40 simplices of each
        dimension. By default, each step shows the Laplacian and a basis of its kernel.
    kind : str, default "harmonic"
        With "ordinary" or "basu-cox", the harmonic cycle of each such bar's class is followed through its
        life.

    Returns
    -------
    Explanation

    Raises
    ------
    InputError
        If a degree is negative or above the filtration's `max_degree`, or if more than one of `steps`,
        `method` and another `kind` is given.

    Notes
    -----
    See Section 5.4 of the paper.

    Matrices are shown up to 18 rows and columns. A name such as z3 means the same cycle on every page about
    one filtration. To paste a part of the LaTeX, copy its short preamble too; a character that pdflatex
    lacks is written as `[U+XXXX]`. Of more than 30 harmonic bars, the 12 longest are shown, and of the other
    kinds the 8 longest. The drawing of the HTML page takes at most 9 MB, for which the cycles of the shorter
    bars are left out first.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> "[3, 4)" in str(hcb.teaching.explain(hcb.example("triangle")))
    True
    """
    dim, kind = _degree(filtration, dim), as_kind(kind)
    if sum([steps is not None, method is not None, kind != HARMONIC]) > 1:
        raise InputError("give only one of `steps`, `method` and `kind`")
    if method is not None:
        return _by_hand(filtration, dim, method, title)
    if kind == HARMONIC:
        return _of_barcode(filtration, harmonic_barcode(filtration, dim, limits=limits), dim, steps, title)
    if kind not in FOLLOWED:
        raise InputError(
            "the first attempt's bars are the pieces of the ordinary ones; to see them, use the kind ordinary"
        )
    barcode = barcode_of_kind(filtration, kind, dim, limits=limits)
    heading = f"The holes{title and ' of ' + title} in degree {dim}"
    return Explanation(
        heading, _worded(filtration, follow_holes(filtration, barcode, dim)), filtration, barcode
    )


def _by_hand(filtration: Filtration, dim: int, method: str, title: str) -> Explanation:
    if not isinstance(method, str) or method not in _BY_HAND:
        raise InputError(
            f"the methods that can be worked by hand are reduction and sweep, not {quote(method)}"
        )
    check_size(filtration, dim)
    barcode = harmonic_barcode(filtration, dim)
    heading = f"The harmonic chain barcode{title and ' of ' + title} in degree {dim}, by {method}"
    blocks = _worded(filtration, _BY_HAND[method](filtration, barcode, dim))
    return Explanation(heading, blocks, filtration, barcode, is_live=False)


def exercise_sheet(
    filtration: Filtration, dim: int | None = None, seed: int | None = None
) -> tuple[Explanation, Explanation]:
    """Questions on a small filtration, with its picture, and their worked solutions.

    Parameters
    ----------
    filtration : Filtration
        With up to 40 simplices of each dimension.
    dim : int, optional
        The degree; by default 1, if there are edges.
    seed : int, optional
        Exchange the values of the simplices at random, for another filtration of the same difficulty. Its
        reduction takes as many operations on numbers of as many digits, and gives as many bars. It has the
        ordinary barcode only if the given one does.

    Returns
    -------
    (Explanation, Explanation)
        The questions and the solutions.

    Raises
    ------
    InputError
        If the filtration is too large, or no other one of the same difficulty is found.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.teaching.exercise_sheet(hcb.example("book"), seed=7)
    (<Explanation: Exercises on harmonic cycles, sheet 7>, <Explanation: Solutions, sheet 7>)
    """
    dim, which = _degree(filtration, dim), ""
    check_size(filtration, dim)
    if seed is not None:
        expect(seed, int, "a whole number as the seed")
        filtration, which = variant(filtration, dim, seed), f", sheet {seed}"
    barcode = harmonic_barcode(filtration, dim)
    questions = exercises.questions(filtration, barcode, dim)

    def written(title: str, blocks: Iterable[Block]) -> Explanation:
        return Explanation(title + which, _worded(filtration, blocks), filtration, barcode, is_live=False)

    return (
        written("Exercises on harmonic cycles", exercises.sheet(filtration, questions)),
        written("Solutions", exercises.solutions(questions)),
    )


def summary_of_large(
    filtration: Filtration, dim: int | None, title: str, limits: Limits
) -> Explanation | None:
    """The text of `explain`, if that is only a summary. Then only the bars that it shows need their cells."""
    dim = _degree(filtration, dim)
    if filtration.count(dim) < LARGE or len(relevant_values(filtration, dim)) <= MOST_STEPS:
        return None
    barcode = barcode_with_late_cells(filtration, dim, MOST_BARS, limits, ALL_CORES)
    barcode = with_cells(filtration, barcode, listed(barcode).values(), limits, ALL_CORES)
    return _of_barcode(filtration, barcode, dim, None, title)


def _of_barcode(
    filtration: Filtration, barcode: Barcode, dim: int, steps: tuple[int, int] | None, title: str
) -> Explanation:
    heading = f"The harmonic chain barcode{title and ' of ' + title} in degree {dim}"
    return Explanation(
        heading, _worded(filtration, walk_through(filtration, barcode, dim, steps)), filtration, barcode
    )


def _ends_of(maps: Interleaving, id: str, is_alone: bool) -> tuple[Filtration, Filtration]:
    expect(maps, Interleaving, "an Interleaving")
    if id != "stability-in-general" or not is_alone:
        raise InputError("maps go with the claim 'stability-in-general', in place of the filtrations")
    paired_values(maps.first, maps.second)
    if not maps.is_harmonic_preserving():
        raise InputError("the maps are not harmonic-preserving; their method `witnesses` says why")
    return maps.first, maps.second


def explain_claim(
    id: str,
    filtration: Filtration | None = None,
    other: Filtration | None = None,
    dim: int | None = None,
    seed: int = 0,
    *,
    limits: Limits = DEFAULT_LIMITS,
    maps: Interleaving | None = None,
) -> Explanation:
    """A complete proof, with each step carried out on an instance.

    Parameters
    ----------
    id : str
        "uniqueness", "greedy-invariant", "box-lemma", "stability", "stability-wasserstein",
        "stability-in-general" or "first-attempt-unstable".
    filtration : Filtration, optional
        The instance; by default a small one that shows the point of the proof.
    other : Filtration, optional
        The second filtration of the last five; by default a random one nearby.
    dim : int, optional
        The degree; by default 1, if there are edges.
    seed : int
        The seed of all random choices.
    limits : Limits, optional
        Bounds on size and work.
    maps : Interleaving, optional
        For "stability-in-general", in place of the two filtrations and the identity: harmonic-preserving maps
        between two filtrations of one complex.

    Returns
    -------
    Explanation

    Raises
    ------
    LimitError
        If the filtration is too large for dense algebra.

    Notes
    -----
    See Theorem 2, Lemma 4, Lemma 2, Theorem 4 and Section 4.3 of the paper. Each proof says whose it is.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.teaching.explain_claim("stability")
    <Explanation: The barcode is stable, in degree 1>
    """
    if not isinstance(id, str) or id not in PROOFS:
        raise InputError(f"the claims with a proof are {', '.join(PROOFS)}, not {quote(id)}")
    proof, blocks = PROOFS[id], list[Block]()
    if other is not None and not proof.paired:
        raise InputError(f"the claim '{id}' is about one filtration, not two")
    f = filtration
    if maps is not None:
        f, other = _ends_of(maps, id, f is None and other is None)
    elif f is None and other is None:
        f, other, maps = default_instance(id)
    elif f is None:
        f = example("swap-left")
    dim = _degree(f, dim)
    advice = "a proof is worked on a small input: use a lower " + option("threshold")
    check_work(f, dim, "definition", limits, advice, repeats=_PROOFS_COST)
    if proof.paired and other is None and f == example("swap-left"):
        other = example("swap-right")
    elif proof.paired and other is None:
        other = nearby(seed, f, 1)
        blocks.append(
            text("The second filtration moves each value by at most 1, at random with the seed %s.", seed)
        )
    case = Case(f, dim, other, seed, limits, maps)
    blocks += proof.blocks(case)
    tracks = case.tracks if id in ("stability", "stability-wasserstein") else ()
    shown = subordinate_barcode(f, dim, limits=limits) if id == "first-attempt-unstable" else case.barcode
    return Explanation(f"{proof.title}, in degree {dim}", _worded(f, blocks), f, shown, other, tracks)


def explain_counterexample(found: Result | Counterexample) -> Explanation:
    """A counterexample with its picture and its bars, for a paper. `render("latex")` gives the source.

    Parameters
    ----------
    found : verify.Result or verify.Counterexample
        A result also says what was searched. If its claim held, its tightest instance is shown.

    Returns
    -------
    Explanation

    Raises
    ------
    InputError
        If the result has no such instance.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> result = hcb.verify.check_conjecture(lambda f: f.dimension < 1, exhaustive=3)
    >>> "tikzpicture" in hcb.teaching.explain_counterexample(result).render("latex")
    True
    """
    example, title, searched = found, "A counterexample", ""
    if isinstance(found, Result):
        shown = found.counterexample or found.tightest
        if shown is None:
            raise InputError(f"{found.claim.id} has no counterexample: {found.summary()}")
        what = "A counterexample to" if found.counterexample else "The tightest instance of"
        example, title, searched = shown, f"{what} {found.claim.id}", found.searched
    if not isinstance(example, Counterexample):
        raise WrongTypeError(f"expected a Result or a Counterexample, not {quote(found)}")
    f = example.filtration
    return Explanation(title, _worded(f, counterexample_blocks(example, searched)), f, harmonic_barcode(f))
