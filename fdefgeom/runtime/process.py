"""Run a call that cannot be interrupted in a process that can be killed.

`multiprocessing` is avoided: it re-imports the user's script, and refuses to start inside the
daemon workers of joblib and Dask.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeVar

from ..errors import SolverError
from .progress import stage

Result = TypeVar("Result")

# A fork starts at once, where a new interpreter takes a second. Only Linux makes it safe.
CAN_FORK = sys.platform == "linux"
_POLL_SECONDS = 0.05
_BOOT = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"import {__name__} as process; process.serve()"
)


def run_apart(
    label: str, call: Callable[[], Result], meanwhile: Callable[[], object] = lambda: None
) -> Result:
    """Return ``call()`` from a child process, which dies on Ctrl-C or at the time limit.

    `call` must be picklable and start no threads. `meanwhile` runs here, and may raise to give
    the child up.
    """
    reply: list[tuple[bool, Any]] = []
    with (_forked if CAN_FORK else _spawned)(call) as pipe, stage(label) as report:

        def receive() -> None:
            with pipe, suppress(EOFError, pickle.UnpicklingError):
                reply.append(pickle.load(pipe))

        listener = threading.Thread(target=receive, daemon=True)
        listener.start()
        meanwhile()
        while listener.is_alive():
            report(0)
            listener.join(_POLL_SECONDS)
    if not reply:
        raise SolverError(f"{label}: the process died, most likely for lack of memory.")
    succeeded, value = reply[0]
    if not succeeded:
        raise value
    return value


@contextmanager
def _forked(call: Callable[[], Any]) -> Iterator[IO[bytes]]:
    source, sink = os.pipe()
    parent = os.getpid()
    with warnings.catch_warnings():
        # The child takes no lock that another thread could hold.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if not child:
        try:
            os.close(source)
            _die_with(parent)
            _answer(call, os.fdopen(sink, "wb"))
        finally:
            os._exit(0)
    try:
        os.close(sink)
        yield os.fdopen(source, "rb")
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


def _die_with(parent: int) -> None:
    """Have Linux kill this process if its parent is killed, so that no orphan computes on."""
    import ctypes

    set_parent_death_signal = 1
    ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(0)


@contextmanager
def _spawned(call: Callable[[], Any]) -> Iterator[IO[bytes]]:
    child = subprocess.Popen(
        [sys.executable, "-c", _BOOT], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    assert child.stdin is not None and child.stdout is not None
    try:
        with child.stdin, suppress(BrokenPipeError):
            pickle.dump(sys.path, child.stdin)
            pickle.dump(call, child.stdin)
        yield child.stdout
    finally:
        child.kill()
        child.wait()


def serve() -> None:
    """The spawned child's side: read one call from standard input and answer it."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not end up in the answer.
    _answer(pickle.load(sys.stdin.buffer), pipe)


def _answer(call: Callable[[], Any], pipe: IO[bytes]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        reply = (True, call())
    except Exception as error:
        reply = (False, error)
    with pipe:
        pickle.dump(reply, pipe, pickle.HIGHEST_PROTOCOL)
