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
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeVar

from ..errors import SolverError
from .clock import off_the_clock
from .progress import stage
from .warning_filters import ignoring

Result = TypeVar("Result")

# A fork starts at once, where a new interpreter takes a second. Only Linux makes it safe.
CAN_FORK = sys.platform == "linux"
_POLL_SECONDS = 0.05
_BOOT = (
    "import pickle, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "sys.path[:] = pickle.load(sys.stdin.buffer); "
    "import {0}; {0}.serve()"
)
# Its standard input closes when its parent dies. A thread in the child would not do: the
# libraries hold the interpreter lock.
_WATCH = "import os, sys; sys.stdin.read(); getattr(os, 'killpg', os.kill)(int(sys.argv[1]), 9)"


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
    # The child takes no lock that another thread could hold.
    with ignoring(DeprecationWarning, ".*fork"):
        child = os.fork()
    if not child:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            os.close(source)
            die_with(parent)
            _answer(call, os.fdopen(sink, "wb"))
        finally:
            os._exit(0)
    try:
        os.close(sink)
        yield os.fdopen(source, "rb")
    finally:
        # Where SIGCHLD is ignored, a child that has ended is gone at once.
        with suppress(ChildProcessError, ProcessLookupError):
            if not os.waitpid(child, os.WNOHANG)[0]:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def die_with(parent: int) -> None:
    """Have Linux kill this process if its parent is killed, so that no orphan computes on."""
    import ctypes

    set_parent_death_signal = 1
    ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(0)


@contextmanager
def _spawned(call: Callable[[], Any]) -> Iterator[IO[bytes]]:
    with serving(__name__) as child:
        with off_the_clock():
            with suppress(OSError), child.stdin:  # The child may have died.
                pickle.dump(call, child.stdin)
            child.stdout.read(1)
        yield child.stdout


@contextmanager
def serving(module: str) -> Iterator[Any]:
    """A new interpreter that runs the module's `serve`, with a pipe to it and one from it.

    It ends with the block or with this process, and so does what it has started.
    """
    # Nothing is imported from the working folder, unless this package came from there.
    path = [entry for entry in sys.path if Path(entry).is_absolute()]
    home = str(Path(__file__).absolute().parents[2])
    with (
        _python("-P", "-c", _BOOT.format(module), stdout=subprocess.PIPE) as child,
        _python("-I", "-S", "-c", _WATCH, str(child.pid), stderr=subprocess.DEVNULL),
    ):
        with suppress(OSError):  # The child may have died.
            pickle.dump(path if home in path else [home, *path], child.stdin)
            child.stdin.flush()
        yield child


@contextmanager
def _python(*words: str, **streams: Any) -> Iterator[Any]:
    """In a group of its own, which can be killed as one, and outlives a signal to ours."""
    if sys.__stderr__ is None:
        streams["stderr"] = subprocess.DEVNULL
    command = [sys.executable, *words]
    process: Any = subprocess.Popen(
        command, stdin=subprocess.PIPE, start_new_session=True, **streams
    )
    try:
        yield process
    finally:
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
        with suppress(OSError):
            process.stdin.close()


def serve() -> None:
    """The spawned child's side: read one call, say that its imports are done, and answer it."""
    pipe = reply_pipe()
    call = pickle.load(sys.stdin.buffer)
    os.write(pipe.fileno(), b".")
    _answer(call, pipe)


def reply_pipe() -> IO[bytes]:
    """A spawned child's pipe to its parent. What a library prints must not end up in there."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return pipe


def _answer(call: Callable[[], Any], pipe: IO[bytes]) -> None:
    try:
        reply = (True, call())
    except Exception as error:
        reply = (False, error)
    with pipe:
        pickle.dump(reply, pipe, pickle.HIGHEST_PROTOCOL)
