"""A basis of cohomology, kept up while simplices enter (de Silva, Morozov and Vejdemo-Johansson)."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from exacthcb.algebra.sparse import add_to_row
from exacthcb.topology.simplex import signed

Cocycle = dict[int, int | fmpq]


class LivingCocycles:
    """One cocycle for each living class of degree p. Simplices are named by numbers that increase.

    A cocycle is named by the positive simplex that opened it, and is zero on every earlier simplex.
    It only ever gains multiples of younger cocycles. So its final form, cut down to the complex of
    any earlier time in its life, is a cocycle there, and those of one time are a basis of cohomology.
    """

    def __init__(self) -> None:
        self.living: dict[int, Cocycle] = {}
        self._users: dict[int, set[int]] = {}  # for each simplex, the living cocycles that use it

    def open(self, simplex: int) -> None:
        """A positive p-simplex enters."""
        self.living[simplex] = {simplex: 1}
        self._users[simplex] = {simplex}

    def close(self, faces: Iterable[int]) -> tuple[int, Cocycle] | None:
        """A (p+1)-simplex enters. It ends the youngest cocycle that is not zero on its boundary, if any."""
        on_boundary: Cocycle = {}
        for face, sign in signed(faces):
            for name in self._users.get(face, ()):
                on_boundary[name] = on_boundary.get(name, 0) + sign * self.living[name][face]
        touched = [name for name, value in on_boundary.items() if value]
        if not touched:
            return None
        youngest = max(touched)
        ended, pivot = self.living.pop(youngest), on_boundary[youngest]
        for simplex in ended:
            self._users[simplex].remove(youngest)
        reciprocal = pivot if pivot in (1, -1) else 1 / fmpq(pivot)
        for name in touched:
            if name != youngest:
                add_to_row(self.living, self._users, name, -on_boundary[name] * reciprocal, ended)
        return youngest, ended
