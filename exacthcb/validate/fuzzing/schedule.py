"""The inputs that the fuzzer tries, in order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count, islice
from random import Random

from exacthcb.sampling import generators, samples
from exacthcb.sampling.samples import Points, Sample
from exacthcb.topology.examples import example
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import as_simplex
from exacthcb.validate import corpus

_OPENING = (
    "triangle",
    "swap-left",
    "book",
    "one-edge",
    "negative-values",
    "sphere-2",
    "moore-2",
    "float-strip",
)
FILTRATIONS = ("filtration", "weighted", "cubical", "cells")
_LARGEST = 4000  # simplices
_EXTREMES_AT = 40  # the inputs with very many equal bars come after about so many others


def _two_scales() -> Filtration:
    """The book at 1e-9 times its values, beside the book itself."""
    book = example("book")
    tiny = [
        ([int(v) + 10 for v in as_simplex(simplex)], value * Fraction(1, 10**9)) for simplex, value in book
    ]
    return Filtration([*tiny, *book])


class Schedule:
    """After a few cases of the corpus, these take turns: the rest of it, small inputs with other scales, gaps
    and labels, and ever larger inputs. `most` is lowered when the program proves too slow for a size.
    """

    def __init__(self, seed: int, dims: Sequence[int], inputs: str, grow: bool = True) -> None:
        self.seed, self.dims, self.inputs, self.points = seed, dims, inputs, inputs != "filtration"
        self.most = _LARGEST if grow else 0

    def _corpus(self) -> list[Sample]:
        cases = {
            name: given for name, _, given in corpus.cases() if isinstance(given, Filtration) != self.points
        }
        names = [name for name in _OPENING if name in cases]
        others = sorted(cases.keys() - {*names, "empty"})
        names += Random(self.seed).sample(others, len(others))
        chosen = []
        for name in names:
            given = cases[name]
            if isinstance(given, Filtration) and not samples.is_plain(given):
                given = samples.varied(Random(name), given, 0)
            chosen.append(given)
        return chosen

    def _generated(self, turn: int, growing: bool) -> Sample:
        rng, size = Random(f"{self.seed} {turn} {growing}"), round(150 * 1.35 ** (turn % 16))
        if growing and self.most > 150:
            size = min(size, self.most)
            if self.points:
                return samples.large_cloud(rng, size)
            return samples.large(rng, size, self.dims, turn % 2 == 0)
        if self.points:
            return next(samples.point_clouds(rng.getrandbits(32), turn))
        made = samples.small(rng, self.dims)
        return made if growing else samples.varied(rng, made, turn)

    def _clouds(self) -> Iterator[Points]:
        for turn in count():
            rng = Random(f"{self.seed} {turn}")
            if turn == _EXTREMES_AT and self.most and max(self.dims, default=0) < 2:
                yield samples.grid_cloud()
            elif turn % 7 == 6 and self.most > 150:
                yield samples.large_cloud(rng, min(self.most, 40 * turn))
            else:
                yield samples.cloud(rng, turn)

    def __iter__(self) -> Iterator[Sample]:
        if self.inputs == "bars":
            return (samples.bar_lists(Random(f"{self.seed} {turn}")) for turn in count())
        if self.inputs == "cubical":
            return (generators.cubical(f"{self.seed} {turn}") for turn in count())
        if self.inputs == "weighted":
            return (samples.with_weights(Random(f"{self.seed} {turn}"), turn, self.dims) for turn in count())
        if self.inputs == "cells":
            return (samples.cells(Random(f"{self.seed} {turn}"), turn) for turn in count())
        if self.inputs == "cloud":
            return self._clouds()
        if self.inputs == "distances":
            return map(samples.taxicab_distances, self._clouds())
        return self._in_turns()

    def _in_turns(self) -> Iterator[Sample]:
        cases = self._corpus()
        yield from cases[: len(_OPENING)]
        waiting = iter(cases[len(_OPENING) :])
        for turn in count():
            yield self._generated(2 * turn, False)
            yield self._generated(2 * turn + 1, False)
            yield from islice(waiting, 2)
            yield self._generated(turn, True)
            if turn == _EXTREMES_AT // 5 and self.most and not self.points:
                yield _two_scales()
                yield samples.many_equal_bars()
