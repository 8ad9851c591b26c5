"""Run numbered replications through joblib: here, on local cores, or on a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ..errors import DataError, NotInstalledError, SolverError, whole_number
from .backends import configured_backend, dask_backend
from .clock import working_time
from .progress import stage
from .threads import in_chunks, thread_count

Result = TypeVar("Result")

_WORTH_WORKERS = 4.0  # Seconds of work left. Starting workers takes a second or two.
_LEAST_TIMED = 0.2  # Seconds of work on which that is judged.
_CONNECTING_SECONDS = 10
_PER_ROUND = 256  # Results held at once, where a back end can only return a whole list.
_BLOCKS_A_THREAD = 16  # Results held at once, where threads do the work.


class Failure(NamedTuple):
    """What stands in place of the result of a replication that failed."""

    reason: str


@dataclass(frozen=True)
class Pool:
    """Where replications run. By default that is here while little is left, else on all cores."""

    workers: int | None
    backend: Any  # Of joblib; None for local processes.

    def run(
        self, label: str, task: Callable[[int], Result], count: int
    ) -> Iterator[Result | Failure]:
        """Yield ``task(0)``, ``task(1)``, ... in order. `task` must be picklable."""
        with stage(label, count) as report:
            for done, result in enumerate(self._results(task, count), 1):
                yield result
                report(done)

    def blocks(
        self,
        label: str,
        task: Callable[[int, int], Result],
        count: int,
        size: int,
        *,
        threads: bool,
    ) -> Iterator[Result]:
        """Yield ``task(first, last)`` in order, for ranges of `size` that cover `count`.

        It is for replications that are too short to send one at a time. `threads` says that they
        run in kernels, so that by default this process does them all, on all cores. Such a task
        must also accept an empty range. Every block is needed, so a failure is an error.
        """
        if threads and self.backend is None and self.workers is None:
            results = _on_threads(label, task, count, size)
        else:
            results = self._results(partial(_block, task, count, size), -(-count // size))
        with stage(label, count) as report:
            for first, result in zip(range(0, count, size), results, strict=True):
                if isinstance(result, Failure):
                    raise SolverError(
                        f"{label} failed in replication {first + 1:,} or soon after. "
                        f"{result.reason}"
                    )
                yield result
                report(min(first + size, count))

    def _results(self, task: Callable[[int], Result], count: int) -> Iterator[Result | Failure]:
        done = 0
        began = working_time()
        while done < count and self._stays_here(working_time() - began, done, count):
            yield _attempt(task, done)
            done += 1
        # A dead worker takes all pending work with it. To find the replication to blame, the
        # next is run alone, and the runs then grow again.
        span = count
        while done < count:
            try:
                for result in self._on_workers(task, range(done, min(done + span, count))):
                    yield result
                    done += 1
                span *= 2
            except BrokenExecutor:
                if span == 1:
                    yield Failure("Its worker process died, most likely for lack of memory.")
                    done += 1
                span = 1

    def _stays_here(self, seconds: float, done: int, count: int) -> bool:
        if self.backend is not None or self.workers is not None:
            return self.backend is None and self.workers == 1
        if thread_count() == 1 or seconds < _LEAST_TIMED or not done:
            return True
        return count - done == 1 or seconds / done * (count - done) < _WORTH_WORKERS

    def _on_workers(
        self, task: Callable[[int], Result], numbers: range
    ) -> Iterator[Result | Failure]:
        from joblib import Parallel, cpu_count, delayed, parallel_config

        if self.backend is None:
            # With one, joblib would do the work here, and a crash would end the study.
            workers = self.workers or max(min(thread_count(), cpu_count(), len(numbers)), 2)
            # Each worker gets its part of the cores for the kernels' own threads and for BLAS.
            threads = max(thread_count() // workers, 1)
            config = parallel_config("loky", n_jobs=workers, inner_max_num_threads=threads)
        else:
            config = parallel_config(self.backend, n_jobs=self.workers or -1)
        streams = self.backend is None or getattr(self.backend, "supports_return_generator", False)
        with config:
            parallel = Parallel(return_as="generator" if streams else "list", max_nbytes=None)
        size = len(numbers) if streams else _PER_ROUND
        try:
            for first in range(0, len(numbers), size):
                yield from parallel(delayed(_attempt)(task, k) for k in numbers[first:][:size])
        except (TimeoutError, CancelledError, ConnectionError) as error:
            raise SolverError(
                f"The cluster has no worker, or was lost ({type(error).__name__}). "
                "Check that its scheduler and workers are running."
            ) from error


@contextmanager
def open_pool(workers: int | None, dask: Any) -> Iterator[Pool]:
    """Check the choice of workers, and connect to a Dask scheduler given by its address."""
    if workers is not None:
        workers = whole_number("workers", workers, 1)
        if dask is not None:
            raise DataError(
                "A Dask cluster brings its own workers. Give workers or dask, not both."
            )
    if dask is None:
        yield Pool(workers, None) if workers else Pool(*configured_backend())
    else:
        with _dask_client(dask) as client:
            yield Pool(None, dask_backend(client))


def _block(task: Callable[[int, int], Result], count: int, size: int, number: int) -> Result:
    return task(number * size, min((number + 1) * size, count))


def _on_threads(
    label: str, task: Callable[[int, int], Result], count: int, size: int
) -> Iterator[Result | Failure]:
    def work(start: int, first: int, last: int) -> Result:
        return task(start + first, start + last)

    at_once = size * _BLOCKS_A_THREAD * thread_count()
    for start in range(0, count, at_once):
        part = min(at_once, count - start)
        title = label if part == count else f"{label}, {start + 1:,} to {start + part:,}"
        yield from in_chunks(title, part, size, partial(work, start))


def _attempt(task: Callable[[int], Result], number: int) -> Result | Failure:
    try:
        return task(number)
    except Exception as error:  # Whatever went wrong, the other replications still count.
        return Failure(f"{type(error).__name__}: {error}")


def _dask_client(dask: Any) -> Any:
    """A context that gives the client, and closes it only if it was opened here."""
    try:
        from distributed import Client
    except ImportError as error:
        raise NotInstalledError(
            "Dask is not installed. Install it with: pip install distributed"
        ) from error
    if isinstance(dask, Client):
        if dask.status != "running":
            raise DataError(f"The Dask client is {dask.status}. Give one that is running.")
        return nullcontext(dask)
    if not isinstance(dask, str) or not dask.strip():
        raise DataError(
            f"dask must be a distributed.Client or a scheduler's address; got {dask!r}."
        )
    try:
        return Client(dask, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataError(
            f"No Dask scheduler answers at {dask!r} ({error}). Start one with: dask scheduler"
        ) from error
