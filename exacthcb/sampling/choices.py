"""A generator as a function of its random choices.

Whatever a generator makes from other choices is of its kind too. So a nearby example comes from nearby
choices, and a smaller one from fewer and lower choices, and neither needs to know what that kind is.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from random import Random

Choices = tuple[int, ...]
_FLOAT_STEPS = 2**53


class Chooser(Random):
    """A `Random` that makes the given choices, and then those of its seed. It keeps a record of all.

    Each choice is a whole number below some bound. With none given, it behaves as `Random(seed)` does.
    """

    def __init__(self, seed: str, given: Sequence[int] = ()) -> None:
        super().__init__(seed)
        self._fresh, self._given = Random(seed), given
        self.made: list[int] = []
        self.bounds: list[int] = []

    def _choose(self, bound: int, fresh: int) -> int:
        place = len(self.made)
        self.made.append(min(self._given[place], bound - 1) if place < len(self._given) else fresh)
        self.bounds.append(bound)
        return self.made[-1]

    def _randbelow(self, n: int) -> int:
        """`randrange`, `choice`, `sample` and `shuffle` all come through here, as a test confirms.

        The method is private, but the public hook `getrandbits` does not serve. `Random` would draw bits
        until they are below n, so changing one choice could change how many are made, and shift all the later
        ones.
        """
        return self._choose(n, self._fresh.randrange(n))

    def getrandbits(self, k: int, /) -> int:
        return self._choose(2**k, self._fresh.getrandbits(k))

    def random(self) -> float:
        return self._choose(_FLOAT_STEPS, int(self._fresh.random() * _FLOAT_STEPS)) / _FLOAT_STEPS


def nudged(rng: Random, made: Sequence[int], bounds: Sequence[int], count: int) -> Choices:
    """So many of the choices move, by one step or by up to an eighth of their range."""
    choices = list(made)
    for i in rng.sample(range(len(made)), count):
        step = rng.randint(1, max(1, bounds[i] // 8)) * rng.choice((-1, 1))
        if not 0 <= made[i] + step < bounds[i]:
            step = -step
        choices[i] = max(0, min(made[i] + step, bounds[i] - 1))
    return tuple(choices)


def _stretches(length: int) -> Iterator[tuple[int, int]]:
    """The whole, then halves, quarters and so on; and short stretches at every place."""
    size = length
    while size > 4:
        yield from ((start, min(start + size, length)) for start in range(0, length, size))
        size //= 2
    yield from ((start, start + size) for size in (4, 3, 2, 1) for start in range(length - size + 1))


def _lower(choice: int) -> list[int]:
    return sorted({0, choice // 2, choice - choice // 8, choice - 1} - {choice, -1})


def plainer(lists: tuple[Choices, ...]) -> Iterator[tuple[Choices, ...]]:
    """Of one list of choices, or of two that belong together: with some dropped, made equal, or lowered."""
    length = max(map(len, lists))
    for start, stop in _stretches(length):
        yield tuple(own[:start] + own[stop:] for own in lists)
        yield tuple(own[:start] + (0,) * len(own[start:stop]) + own[stop:] for own in lists)
        yield tuple(own[:start] + lists[0][start:stop] + own[stop:] for own in lists)
    for i, k in product(range(length), range(len(lists))):
        for lower in _lower(lists[k][i]) if i < len(lists[k]) else ():
            changed = tuple((*own[:i], lower, *own[i + 1 :]) for own in lists)
            yield changed
            yield (*lists[:k], changed[k], *lists[k + 1 :])
