"""The caller's side: hand a job to the worker, watch it, and kill it at a limit."""

from __future__ import annotations

import math
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

import psutil

from .. import process
from . import worker
from .memory import held_by
from .worker import BEAT_SECONDS, Beat, End, Finished, Job, Outcome, Ready, Started

_GRACE_SECONDS = 1.0  # For work that heeds the time limit to stop by itself, and report.
_WARM_UP_SECONDS = 300.0  # One that lasts longer, compiling apart, is taken to hang.


class _Died(Exception):
    pass


class Supervisor:
    """Runs jobs in turn, each in a new process. `close` ends them all, as does this one's death.

    Where it `forks`, a job starts in milliseconds as a copy of one worker. Otherwise it gets a new
    interpreter, and its memory includes all the libraries' code.
    """

    def __init__(self, meanwhile: Callable[[], object] = lambda: None, forks: bool = True) -> None:
        self._meanwhile = meanwhile
        self._forks = forks and process.CAN_FORK
        self._worker: Any = None
        self._ending = ExitStack()

    def run(
        self,
        job: Job,
        load: Callable[[], object] | None = None,
        seconds: float = math.inf,
        added_bytes: float = math.inf,
    ) -> Outcome:
        """`load` runs before any fork, so later jobs find what it imports and compiles."""
        pickled = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
        if self._worker is None or self._worker.poll() is not None:
            self._start()
        try:
            self._send((self._forks, load))
            while not isinstance(ready := self._receive(), Ready):
                pass
            self._send(pickled)
            outcome = self._watch(ready.pid, seconds, added_bytes)
        except _Died:
            outcome = Outcome(End.DIED, self._cause_of_death())
        if not self._forks or outcome.end not in (End.RETURNED, End.RAISED):
            self.close()
        if outcome.end is End.RETURNED:  # It may have passed a limit between two looks.
            if outcome.peak_bytes - outcome.start_bytes > added_bytes:
                return outcome._replace(end=End.OVER_MEMORY)
            if outcome.seconds > seconds:
                return outcome._replace(end=End.OVER_TIME)
        return outcome

    def close(self) -> None:
        if self._worker is not None and sys.platform == "win32":  # It has no groups to kill.
            with suppress(psutil.Error):
                for descendant in psutil.Process(self._worker.pid).children(recursive=True):
                    with suppress(psutil.Error):
                        descendant.kill()
        self._worker = None
        self._ending.close()

    def _start(self) -> None:
        self.close()
        self._worker = self._ending.enter_context(process.serving(worker.__name__))
        self._messages: SimpleQueue[Any] = SimpleQueue()
        arguments = (self._worker.stdout, self._messages)
        threading.Thread(target=_listen, args=arguments, daemon=True).start()

    def _watch(self, pid: int, seconds: float, added_bytes: float) -> Outcome:
        deadline, peak = time.monotonic() + _WARM_UP_SECONDS, 0
        off = 0.0  # The seconds that the job has spent off the clock.
        started = None  # Only while the work goes on.
        while True:
            asked = time.monotonic()
            # It is judged after the next beat, which tells whether the compiler holds it.
            held = held_by(pid) if started else 0
            message, is_compiling, peak = self._receive(), False, max(peak, held)
            # If this process was suspended, the job may have ended in time unheard.
            if (waited := time.monotonic() - asked) > _GRACE_SECONDS:
                deadline += waited
            if isinstance(message, Outcome):
                return message._replace(peak_bytes=max(message.peak_bytes, peak))
            if isinstance(message, Started):
                started, off = message, message.seconds_off_the_clock
                deadline = time.monotonic() + seconds + _GRACE_SECONDS
            elif isinstance(message, Finished):
                started, deadline = None, math.inf
            elif isinstance(message, Beat) and message.seconds_off_the_clock > off:
                deadline += message.seconds_off_the_clock - off
                off, is_compiling = message.seconds_off_the_clock, True
            is_late = time.monotonic() > deadline and self._messages.empty()
            if started is None:
                if is_late:
                    return Outcome(End.DIED, f"its warm-up took over {_WARM_UP_SECONDS:g} s")
            elif is_late or (held - started.start_bytes > added_bytes and not is_compiling):
                end = End.OVER_TIME if is_late else End.OVER_MEMORY
                return Outcome(end, seconds_off_the_clock=off - started.seconds_off_the_clock)

    def _send(self, message: object) -> None:
        try:
            pickle.dump(message, self._worker.stdin, pickle.HIGHEST_PROTOCOL)
            self._worker.stdin.flush()
        except OSError:
            raise _Died from None

    def _receive(self) -> Any:
        """The next message; None if there is none, as while a library holds the interpreter."""
        self._meanwhile()
        try:
            return self._messages.get(timeout=2 * BEAT_SECONDS)
        except Empty:
            if self._worker.poll() is not None:
                raise _Died from None
            return None

    def _cause_of_death(self) -> str:
        status = self._worker.wait()
        with suppress(ValueError):
            if status < 0 or status > 128:
                name = signal.Signals(-status if status < 0 else status - 128).name
                hint = ", as a system does when its memory runs out" if name == "SIGKILL" else ""
                return f"it was ended by {name}{hint}"
        return f"it exited with status {status}"


def _listen(pipe: IO[bytes], messages: SimpleQueue[Any]) -> None:
    with pipe, suppress(EOFError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))
