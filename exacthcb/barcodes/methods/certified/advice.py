"""Before a search starts: refuse it if it cannot fit, announce it if it is long, and say what would do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import attrgetter

import numpy as np

from exacthcb.algebra.decimals import short_value_between
from exacthcb.barcodes.methods.certified.costs import MARGIN, Stage, cost_of_noise, image_memory, peak
from exacthcb.limits import Limits
from exacthcb.messages import Message, SmallerImage, either, option
from exacthcb.progress import LONG_RUN, announce, duration
from exacthcb.topology.cubical import Cubes, largest_part
from exacthcb.topology.filtration import Filtration

SHORT_RUN = 30  # seconds
_AT_REST = 90_000_000  # bytes of Python and the libraries
_BYTES_OF_A_CELL = 250  # in the filtration


def _smaller_image(filtration: Filtration, dim: int, fits: Callable[[Stage], bool]) -> str:
    """The largest image that would fit whatever its pixels are; nothing if this is no image."""
    cells = filtration.layer(0).simplices
    if not isinstance(cells, Cubes):
        return ""
    whole = [length // 2 for length in cells.position.shape]
    shape = largest_part(whole, lambda shape: fits(cost_of_noise(shape, dim)))
    return Message(SmallerImage(shape)) if shape else ""


def _ways_out(
    filtration: Filtration, dim: int, stages: Sequence[Stage], fits: Callable[[Stage], bool]
) -> str:
    """`stages` are in the order of their levels, and each has the cost of the whole run up to it."""
    affordable = next((i for i, stage in enumerate(stages) if not fits(stage)), len(stages))
    threshold = "a lower " + option("threshold")
    if 0 < affordable < len(stages) and stages[affordable - 1].memory:
        level = min(stages[affordable - 1].level, stages[affordable].level - 1)
        if level >= 0:
            value = short_value_between(filtration.value_at(level), filtration.value_at(level + 1))
            threshold = option("threshold", value)
    return either([_smaller_image(filtration, dim, fits), threshold])


def _accumulated(stages: Sequence[Stage]) -> list[Stage]:
    """By level, the peak of memory and the time so far. The blocks run in turn, so their peaks do not add."""
    ordered = sorted(stages, key=attrgetter("level"))
    peaks = np.maximum.accumulate([float(stage.memory) for stage in ordered])
    elapsed = np.cumsum([stage.seconds for stage in ordered])
    return [Stage(s.level, int(most), time) for s, most, time in zip(ordered, peaks, elapsed, strict=True)]


def whole_need(filtration: Filtration, stages: Sequence[Stage]) -> int:
    """With what is held already, so that it is the peak of the whole command."""
    return peak(stages) + _AT_REST + _BYTES_OF_A_CELL * len(filtration)


def refuse_if_too_large(
    filtration: Filtration, dim: int, stages: Sequence[Stage], limits: Limits, first_try: str = ""
) -> None:
    if limits.has_memory(peak(stages)):
        return
    allowed = MARGIN * limits.available_memory()
    ways = _ways_out(filtration, dim, _accumulated(stages), lambda cost: cost.memory <= allowed)
    limits.check_memory(whole_need(filtration, stages), f"degree {dim}", "try " + first_try + ways)


def refuse_a_vast_image(filtration: Filtration, dim: int, limits: Limits) -> None:
    """From the levels alone, before any boundary is made.

    While the Euler characteristic of an image is below 1, a bar of degree 1 is alive. So the search will
    reach at least that far.
    """
    if dim != 1 or not isinstance(filtration.layer(0).simplices, Cubes):
        return
    size = filtration.level(None) + 1
    counts = [
        np.bincount(filtration.layer(d).levels, minlength=size) for d in range(filtration.dimension + 1)
    ]
    euler = np.cumsum(sum((-1) ** d * own for d, own in enumerate(counts)))
    if filtration.dimension == 2 and (euler < 1).any():
        edges = int(counts[1][: np.flatnonzero(euler < 1)[-1] + 1].sum())
        need = image_memory(edges, len(filtration))
        if not limits.has_memory(need):
            allowed = MARGIN * limits.available_memory()
            smaller = _smaller_image(filtration, dim, lambda cost: cost.memory <= allowed)
            limits.check_memory(need, f"degree {dim}", "try " + (smaller or "a smaller image"))


def announce_if_long(filtration: Filtration, dim: int, stages: Sequence[Stage], first_try: str = "") -> None:
    seconds = sum(stage.seconds for stage in stages)
    if seconds > LONG_RUN:
        ways = _ways_out(filtration, dim, _accumulated(stages), lambda cost: cost.seconds <= SHORT_RUN)
        announce(
            f"degree {dim} may take about {duration(seconds)}; for a shorter run, try " + first_try + ways
        )
