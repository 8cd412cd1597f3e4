"""The inputs that the fuzzer tries, in order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice
from random import Random

from exacthcb.sampling import samples
from exacthcb.sampling.samples import Points
from exacthcb.topology.filtration import Filtration
from exacthcb.validate import corpus

Sample = Filtration | Points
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
_LARGEST = 4000  # simplices


class Schedule:
    """After a few cases of the corpus, these take turns: the rest of it, small inputs with other scales, gaps
    and labels, and ever larger inputs. `most` is lowered when the program proves too slow for a size.
    """

    def __init__(self, seed: int, dims: Sequence[int], points: bool, grow: bool = True) -> None:
        self.seed, self.dims, self.points, self.most = seed, dims, points, _LARGEST if grow else 0

    def _corpus(self) -> list[Sample]:
        cases = {
            name: given for name, _, given in corpus.cases() if isinstance(given, Filtration) != self.points
        }
        names = [name for name in _OPENING if name in cases]
        names += Random(self.seed).sample(
            sorted(cases.keys() - {*names, "empty"}), len(cases.keys() - {*names, "empty"})
        )
        return [
            samples.varied(Random(name), given, 0)
            if isinstance(given, Filtration) and not samples.is_plain(given)
            else given
            for name in names
            for given in [cases[name]]
        ]

    def _generated(self, turn: int, growing: bool) -> Sample:
        rng, size = Random(f"{self.seed} {turn} {growing}"), round(150 * 1.35 ** (turn % 16))
        if growing and self.most > 150:
            size = min(size, self.most)
            return (
                samples.large_cloud(rng, size)
                if self.points
                else samples.large(rng, size, self.dims, turn % 2 == 0)
            )
        if self.points:
            return next(samples.point_clouds(rng.getrandbits(32), turn))
        made = samples.small(rng, self.dims)
        return made if growing else samples.varied(rng, made, turn)

    def __iter__(self) -> Iterator[Sample]:
        cases = self._corpus()
        yield from cases[: len(_OPENING)]
        waiting = iter(cases[len(_OPENING) :])
        for turn in count():
            yield self._generated(2 * turn, False)
            yield self._generated(2 * turn + 1, False)
            yield from islice(waiting, 2)
            yield self._generated(turn, True)
