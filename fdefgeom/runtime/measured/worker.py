"""The worker's side. It loads code once, and then forks for each job, or else does one itself.

For each job it reads what to load, says `Ready`, and reads the `Job`. It says `Started` and
`Finished` around the work, sends a `Beat` all along, and ends with an `Outcome`.
"""

from __future__ import annotations

import gc
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import IO, Any, NamedTuple

from ..clock import seconds_off_the_clock
from ..process import die_with, reply_pipe
from ..warning_filters import ignoring
from .memory import Peak

BEAT_SECONDS = 0.1
_ANSWERED = 75  # A fork's exit status. A job that exits is more likely to give 0 or 1.


class Job(NamedTuple):
    """All three must be picklable. Only `work` is measured."""

    work: Callable[[], Any]
    warm_up: Callable[[], object] | None = None
    summary: Callable[[Any], Any] | None = None  # Of the result, to send in its place.


class End(Enum):
    RETURNED = auto()
    RAISED = auto()
    OVER_TIME = auto()
    OVER_MEMORY = auto()
    DIED = auto()


class Outcome(NamedTuple):
    end: End
    value: Any = None  # The result; or in words, what it raised or how it died.
    seconds: float = 0.0
    start_bytes: int = 0  # What the process held as the work began.
    peak_bytes: int = 0
    # What the warm-up left for the work to do.
    seconds_off_the_clock: float = 0.0
    imported: tuple[str, ...] = ()


class Ready(NamedTuple):
    pid: int


class Started(NamedTuple):
    start_bytes: int
    seconds_off_the_clock: float  # Here and in a beat, all that the process has spent so.


class Finished(NamedTuple):
    """The limits no longer hold."""


class Beat(NamedTuple):
    seconds_off_the_clock: float


def serve() -> None:
    pipe, worker = reply_pipe(), os.getpid()
    while True:
        try:
            forks, load = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        if load is not None:
            load()
        gc.freeze()  # No job then pays for searching the libraries' objects.
        if not forks:
            _do_job(pipe)
            continue
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        with ignoring(DeprecationWarning, ".*fork"):  # The libraries' threads are idle.
            child = os.fork()
        if not child:
            _do_job_and_exit(pipe, worker)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status != _ANSWERED:  # It may have left half a message, so the pipe is spoilt.
            os._exit(128 - status if status < 0 else status)


def _do_job_and_exit(pipe: IO[bytes], worker: int) -> None:
    try:
        die_with(worker)
        _do_job(pipe)
        os._exit(_ANSWERED)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _do_job(pipe: IO[bytes]) -> None:
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock:
            pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
            pipe.flush()

    send(Ready(os.getpid()))
    pickled = pickle.load(sys.stdin.buffer)  # Read whole, so that a failure leaves nothing behind.
    with _beating(send):
        try:
            job = pickle.loads(pickled)
            del pickled
            outcome = _measured(job, send)
        except MemoryError:
            outcome = Outcome(End.OVER_MEMORY)
        except (Exception, SystemExit) as error:
            outcome = Outcome(End.RAISED, f"{type(error).__name__}: {error}")
    send(outcome)


def _measured(job: Job, send: Callable[[object], None]) -> Outcome:
    if job.warm_up is not None:
        job.warm_up()
    peak, modules, off = Peak(), set(sys.modules), seconds_off_the_clock()
    send(Started(peak.start, off))
    began = time.perf_counter()  # The working clock is too coarse on Windows.
    result = job.work()
    seconds, off = time.perf_counter() - began, seconds_off_the_clock() - off
    imported = tuple(name for name in list(sys.modules) if name not in modules)
    outcome = Outcome(End.RETURNED, result, seconds - off, peak.start, peak.read(), off, imported)
    send(Finished())
    return outcome if job.summary is None else outcome._replace(value=job.summary(result))


@contextmanager
def _beating(send: Callable[[object], None]) -> Iterator[None]:
    """Tell the supervisor of the time spent compiling, which no limit may count."""
    done = threading.Event()

    def beat() -> None:
        while not done.wait(BEAT_SECONDS):
            send(Beat(seconds_off_the_clock()))

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield
    finally:
        done.set()
        heart.join()
