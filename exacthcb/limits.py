"""Limits on what an input may cost. Each is checked before the time or the memory is spent."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from pathlib import Path

from exacthcb.errors import LimitError
from exacthcb.messages import Message, option

_A_SMALLER_RUN = "use a lower " + option("threshold") + " or a lower " + option("dim")


@dataclass(frozen=True)
class Limits:
    """Bounds on the size of an input and on the work spent on it.

    Each field is also a flag of the command: `max_simplices` is `--max-simplices`.

    Parameters
    ----------
    max_simplices, max_dimension : int
        The number of simplices that are built, and the dimension of one.
    max_digits, max_exponent : int
        The digits of a number, and the size of its exponent. Of a saved coefficient only the latter counts.
    max_nesting, max_bytes : int
        The depth of JSON, and the size of an unpacked input or of the fields of a `.vtu` file.
    max_work : int
        The estimated steps of a computation by dense algebra: the methods "definition" and "paper", the
        claims on a file, a worked proof, a certificate, and a Laplacian or its spectrum.
    max_memory : int, optional
        Estimated bytes for the method "certified", a representative, a dense matrix or a certificate; by
        default, what is free.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.parse_filtration("0 : 1e2000", limits=hcb.Limits(max_exponent=2000)))
    1
    """

    max_simplices: int = 5_000_000
    max_dimension: int = 32
    max_digits: int = 10_000
    max_exponent: int = 1_000
    max_nesting: int = 32
    max_bytes: int = 200_000_000
    max_work: int = 50_000_000_000  # steps of the methods `definition` and `paper`
    max_memory: int | None = None  # in bytes; None stands for what the machine has free

    def check(self, limit: str, found: int, what: str, advice: str = "") -> None:
        """Refuse if `found` is past the named limit. `what` has {} where the figure goes."""
        allowed = getattr(self, limit)
        if found > allowed:
            figure = f"{found:,}" if found < 10**18 else f"over 2^{found.bit_length() - 1}"
            way_out = (advice and advice + ", or ") + "raise " + _named(limit)
            raise LimitError(f"{what.format(figure)}, past the limit of {allowed:,}; " + way_out)

    def available_memory(self) -> int:
        """In bytes: `max_memory`, or else what is free now."""
        return _free_memory() if self.max_memory is None else self.max_memory

    def has_memory(self, needed: int) -> bool:
        """Whether so many bytes fit. The machine is not asked about a small amount."""
        return (self.max_memory is None and needed < 100_000_000) or needed <= self.available_memory()

    def check_memory(self, needed: int, what: str, advice: str = _A_SMALLER_RUN) -> None:
        """Refuse a computation whose estimate, in bytes, does not fit."""
        if not self.has_memory(needed):
            free = self.available_memory()
            raise LimitError(
                f"{what} needs about {_size(needed)} of memory and {_size(free)} is available; "
                + advice
                + ", or set "
                + _named("max_memory")
            )


DEFAULT_LIMITS = Limits()


def _named(limit: str) -> Message:
    return option(limit, in_python=f"`Limits.{limit}`")


def _size(count: int) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 10**9 else f"{count / 1e6:,.1f} MB"


def _free_memory() -> int:
    """The least of the machine's free memory, the container's allowance and the process's."""
    import psutil

    bounds = [psutil.virtual_memory().available]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            bounds.append(int(Path("/sys/fs/cgroup", name).read_text()))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        allowance = process.rlimit(psutil.RLIMIT_AS)[0]
        if allowance != psutil.RLIM_INFINITY:
            bounds.append(max(0, allowance - process.memory_info().vms))
    return int(min(bounds))
