"""Run kernels on all cores.

Kernels release the interpreter lock, so plain threads serve. They are both fork-safe and
thread-safe, which Numba's threading layers are not.
"""

import os
import threading
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from .jit import is_interpreting
from .progress import stage

Item = TypeVar("Item")
Result = TypeVar("Result")

# A chunk for work of some nanoseconds a row: fewer are done before a thread has started.
ROWS_AT_ONCE = 1 << 14


def thread_count() -> int:
    """The usable cores, or the environment variable NUMBA_NUM_THREADS."""
    if chosen := os.environ.get("NUMBA_NUM_THREADS", "").strip():
        if chosen.isdecimal() and int(chosen) > 0:
            return int(chosen)
        message = f"NUMBA_NUM_THREADS is {chosen!r}, which is no number of threads. It is ignored."
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_chunks(
    label: str, count: int, size: int, work: Callable[[int, int], Result]
) -> list[Result]:
    """Call ``work(first, last)`` on ranges of `size` that cover `count`, and list the results.

    The ranges do not depend on the number of threads, so neither do the results, nor which error
    is raised. Choose `size` so that a call lasts well under a second: Ctrl-C waits for it.
    """
    if count <= size:
        return [work(0, count)]
    waiting = deque(range(0, count, size))
    results: list[Any] = [None] * len(waiting)
    errors: dict[int, Exception] = {}

    def do_next() -> None:
        with suppress(IndexError):  # Another thread took the last.
            first = waiting.popleft()
            try:
                results[first // size] = work(first, min(first + size, count))
            except Exception as error:
                errors[first] = error
                waiting.clear()

    def help_out() -> None:
        while waiting:
            do_next()

    helpers: list[threading.Thread] = []
    with stage(label, count) as report:
        work(0, 0)  # Whatever is made on first use is made here, where Ctrl-C is heard.
        # Threads gain nothing while the work is interpreted.
        threads = 1 if is_interpreting() else min(thread_count(), len(waiting))
        try:
            for _ in range(threads - 1):
                helper = threading.Thread(target=help_out)
                helper.start()
                helpers.append(helper)
            while waiting:
                do_next()
                report(max(count - len(waiting) * size, 0))
        finally:
            waiting.clear()
            for helper in helpers:
                helper.join()
    if errors:
        raise errors[min(errors)]
    return results


def for_each(
    label: str, items: Sequence[Item], work: Callable[[Item], Result], *, at_once: bool = True
) -> list[Result]:
    """`in_chunks` with one item a chunk, or, unless `at_once`, with all in this thread."""

    def some(first: int, last: int) -> list[Result]:
        return [work(item) for item in items[first:last]]

    chunks = in_chunks(label, len(items), 1 if at_once else len(items), some)
    return [result for chunk in chunks for result in chunk]
