"""Run kernels on all cores.

Plain threads over `nogil` kernels are both fork-safe and thread-safe, which Numba's own
threading layers are not.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numba

from .progress import stage

Result = TypeVar("Result")


def thread_count() -> int:
    """The usable cores, or the environment variable NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def in_chunks(
    label: str, count: int, size: int, work: Callable[[int, int], Result]
) -> list[Result]:
    """Call ``work(first, last)`` on ranges of `size` that cover `count`, and list the results.

    The ranges do not depend on the number of threads, so neither do the results. Choose `size`
    so that a call lasts well under a second: Ctrl-C waits for it.
    """
    if count <= size:
        return [work(0, count)]
    work(0, 0)  # Compiles in this thread, where Ctrl-C is heard.
    results = []
    pool = ThreadPoolExecutor(thread_count())
    try:
        with stage(label, count) as report:
            firsts = range(0, count, size)
            for result in pool.map(lambda first: work(first, min(first + size, count)), firsts):
                results.append(result)
                report(min(len(results) * size, count))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
