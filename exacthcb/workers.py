"""Run independent tasks here, on all cores through joblib, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import operator
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from exacthcb.errors import InputError, import_extra
from exacthcb.progress import announcements

T = TypeVar("T")


class Workers(NamedTuple):
    """So many processes here, with -1 for all cores; or else the Dask cluster that has this scheduler."""

    jobs: int = -1
    scheduler: str | None = None

    def check(self) -> None:
        if self.jobs == 0:
            raise InputError("the number of jobs is positive, or -1 for all cores")

    def processes(self) -> int:
        """How many can run here. A worker of `multiprocessing` may not start any."""
        from joblib import effective_n_jobs

        return 1 if multiprocessing.current_process().daemon else int(effective_n_jobs(self.jobs))


ALL_CORES = Workers()


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Processes started in this block ignore Ctrl-C for good, and leave it to their parent."""
    on_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN) if on_main else None
    try:
        yield
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)


def _as_quietly(is_quiet: bool, work: Callable[[Any], T], task: Any) -> T:
    """A worker announces a long wait only if its caller would."""
    announcements.disabled = is_quiet
    return work(task)


def _on_cores(work: Callable[[Any], T], tasks: Iterable[Any], jobs: int) -> Generator[T, None, None]:
    from joblib import Parallel, delayed

    with _deaf_to_interrupts():
        results = Parallel(jobs, return_as="generator", batch_size=1)(delayed(work)(task) for task in tasks)
    try:
        for result in results:  # noqa: UP028, since `yield from` would close it
            yield result
    finally:
        with suppress(InterruptedError):  # on being closed, joblib would warn of the tasks it cancels
            results.throw(InterruptedError)


def _on_cluster(work: Callable[[Any], T], tasks: Iterable[Any], address: str) -> Generator[T, None, None]:
    distributed = import_extra("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        held = client.submit(partial, work, pure=False)  # it is sent once, and is made again if it is lost
        waiting = (client.submit(operator.call, held, task, pure=False) for task in tasks)
        running = deque(islice(waiting, 1000))
        while running:
            running.extend(islice(waiting, 1))
            try:
                yield running.popleft().result()
            except ImportError as error:
                raise InputError(f"each Dask worker needs exacthcb installed: {error}") from None


def run_tasks(
    work: Callable[[Any], T], tasks: Iterable[Any], jobs: int, scheduler: str | None
) -> Generator[T, None, None]:
    """The results, in the order of the tasks. As in joblib, -1 jobs means all cores."""
    Workers(jobs, scheduler).check()
    if jobs == 1 and not scheduler:
        return (work(task) for task in tasks)
    elsewhere = partial(_as_quietly, announcements.disabled, work)
    return _on_cluster(elsewhere, tasks, scheduler) if scheduler else _on_cores(elsewhere, tasks, jobs)
