"""A counterexample as text, and read back. All but its first filtration rides along in comments.

- `# second:` starts a line of the second filtration.
- `# maps epsilon:` gives the ε of an interleaving.
- `# maps phi:` and `# maps psi:` give a cell and its image, as in `[1 2] -> [1 2] - 3 [0 1]`. A cell that
  is not listed goes to itself.
- `# maps target:` starts a line of the filtration that φ goes to, if that is not the second.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from exacthcb.algebra.values import exact, rational, spell, spell_decimal
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Path
from exacthcb.formats.reading import parse_filtration
from exacthcb.formats.writers.lines import filtration_text
from exacthcb.formats.writers.saving import write_file
from exacthcb.hodge.interleaving import Interleaving
from exacthcb.sampling.data import Cloud, data_of
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell, name

_MEANINGFUL = ("second:", "maps ", "exacthcb:")  # after "# "
_NAME = r"""\[(?:"(?:[^"\\]|\\.)*"|[^]"])*\]|[a-z]+\([^)]*\)"""
_MOVE = re.compile(rf"({_NAME}) -> (.+)")
_TERM = re.compile(rf" *([+-]?) *([0-9/]*) *({_NAME}) *")
_MAPS_LINE = re.compile(r"# maps (epsilon|phi|psi|target): .*")


@dataclass(frozen=True)
class Counterexample:
    """Filtrations on which a claim fails. Printed, it is a file that the package reads.

    `save` writes it for the reference program too, and `teaching.explain_counterexample` gives it as LaTeX.
    The printed form is the text format, but for a conjecture about clouds it is a table of the points.

    Parameters
    ----------
    filtration, other : Filtration
        `other` is None unless the claim is about two.
    reason : str
        What fails.
    replay : str, optional
        The command that shows it again.
    maps : Interleaving, optional
        The maps on which it fails, if the claim is about maps.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.verify.check_conjecture(lambda f: len(f) < 2, examples=3).counterexample.filtration)
    2
    """

    filtration: Filtration
    other: Filtration | None
    reason: str
    replay: str | None = None
    maps: Interleaving | None = None

    def _written(self, filtration: Filtration) -> list[str]:
        if len(filtration) == 0:
            return ["# the empty filtration"]
        data = data_of(filtration)
        if isinstance(data, Cloud) and data.is_plain and not self.replay:
            return data.lines()
        comments = [f"# {line}" for line in data.lines()] if data else []
        return [*comments, *filtration_text(filtration).splitlines()]

    def _maps_lines(self, maps: Interleaving) -> Iterator[str]:
        yield f"epsilon: {spell_decimal(maps.epsilon)}"
        for word, letter in (("phi", "φ"), ("psi", "ψ")):
            yield from (f"{word}: {name(cell)} -> {image}" for cell, image in maps.moves(letter).items())
        if maps.second != (self.filtration if self.other is None else self.other):
            yield from (f"target: {line}" for line in filtration_text(maps.second).splitlines())

    def __str__(self) -> str:
        lines = [
            f"# > {line}" if line.lstrip().startswith(_MEANINGFUL) else f"# {line}"
            for line in self.reason.splitlines()
        ]
        if self.replay:
            lines.append(f"# Replay: {self.replay}")
        lines += self._written(self.filtration)
        if self.other is not None:
            lines += [f"# second: {line}" for line in self._written(self.other)]
        if self.maps is not None:
            lines += [f"# maps {line}" for line in self._maps_lines(self.maps)]
        return "\n".join([*lines, ""])

    def save(self, stem: Path) -> None:
        """Write STEM.txt, and two files with which the reference program confirms the harmonic bars.

        `python reference.py STEM.boundary` must print STEM.bars. A second filtration has the stem
        STEM-second. If a filtration has irrational values, those two files have the ranks of its values.
        """
        name = os.fspath(stem)
        write_file(f"{name}.txt", str(self))
        for own, filtration in ((name, self.filtration), (f"{name}-second", self.other)):
            if filtration is not None:
                if not all(isinstance(value, Fraction) for value in filtration.values):
                    filtration = filtration.with_values((cell, filtration.level(v)) for cell, v in filtration)
                bars = sorted(harmonic_barcode(filtration).triples())
                write_file(f"{own}.boundary", filtration_text(filtration, "boundary"))
                write_file(f"{own}.bars", "".join(f"{d} {spell(b)} {spell(e)}\n" for d, b, e in bars))


def _marked(text: str, key: str) -> dict[int, str]:
    """What follows `# key: ` on each line that starts so, by the line's number."""
    start = f"# {key}: "
    lines = enumerate(text.split("\n"), 1)
    return {number: line.removeprefix(start).rstrip() for number, line in lines if line.startswith(start)}


def _marked_filtration(text: str, key: str) -> Filtration | None:
    """Its lines keep their numbers, for the sake of error messages."""
    if not (lines := _marked(text, key)):
        return None
    return parse_filtration(
        "\n".join(lines.get(n, "") for n in range(1, max(lines) + 1)), input_format="text"
    )


def _cell(word: str, cells: dict[str, AnyCell]) -> AnyCell:
    if word not in cells:
        raise InputError(f"{quote(word)} is no cell of that filtration, written with its vertices in order")
    return cells[word]


def _chain(text: str, cells: dict[str, AnyCell]) -> Chain:
    chain, place = Chain(), 0
    while place < len(text):
        term = _TERM.match(text, place)
        if not term or (place and not term[1]):
            raise InputError(f"expected a chain such as [1 2] - 3/2 [0 1], not {quote(text)}")
        size = rational(term[2]) if term[2] else Fraction(1)
        chain += Chain({_cell(term[3], cells): -size if term[1] == "-" else size})
        place = term.end()
    return chain


def _images(text: str, word: str, source: Filtration, target: Filtration) -> dict[AnyCell, Chain]:
    sources, targets = ({name(cell): cell for cell in f.simplices()} for f in (source, target))
    images: dict[AnyCell, Chain] = {}
    for number, line in _marked(text, f"maps {word}").items():
        try:
            if not (move := _MOVE.fullmatch(line)):
                raise InputError(f"expected a cell, -> and its image, not {quote(line)}")
            if (cell := _cell(move[1], sources)) in images:
                raise InputError(f"{move[1]} has an image already")
            images[cell] = _chain(move[2], targets)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return images


def _maps(text: str, first: Filtration, second: Filtration | None) -> Interleaving | None:
    lines = {n: line for n, line in enumerate(text.split("\n"), 1) if line.startswith("# maps ")}
    if not any(map(_MAPS_LINE.match, lines.values())):
        return None
    for number, line in lines.items():
        if not _MAPS_LINE.match(line):
            raise InputError(f"line {number}: `# maps` is followed by epsilon:, phi:, psi: or target:")
    epsilons = list(_marked(text, "maps epsilon").items())
    if len(epsilons) != 1:
        raise InputError(f"line {min(lines)}: maps need exactly one line `# maps epsilon: VALUE`")
    target = next(f for f in (_marked_filtration(text, "maps target"), second, first) if f is not None)
    phi, psi = _images(text, "phi", first, target), _images(text, "psi", target, first)
    number, epsilon = epsilons[0]
    try:
        maps = Interleaving(first, target, exact(epsilon), phi, psi)
        maps.require_interleaving()
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
    return maps


def companions(text: str, first: Filtration) -> tuple[Filtration | None, Interleaving | None]:
    """The second filtration and the maps that a saved counterexample has beside its first filtration."""
    second = _marked_filtration(text, "second")
    return second, _maps(text, first, second)
