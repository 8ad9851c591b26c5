"""A clock that leaves out what a later run would not pay: compiling and loading kernels."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stopped_for = self._stopped_at = 0.0
        self._holders = 0

    def read(self) -> float:
        """Seconds on the clock."""
        return (self._stopped_at if self._holders else time.monotonic()) - self._stopped_for

    def seconds_stopped(self) -> float:
        """In all, so far."""
        with self._lock:
            running = time.monotonic() - self._stopped_at if self._holders else 0.0
            return self._stopped_for + running

    @contextmanager
    def stopped(self) -> Iterator[None]:
        """Stop the clock inside the block. Blocks may nest, and overlap on threads."""
        with self._lock:
            if not self._holders:
                self._stopped_at = time.monotonic()
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                if self._holders == 1:
                    self._stopped_for += time.monotonic() - self._stopped_at
                self._holders -= 1


_CLOCK = _Clock()
working_time, off_the_clock = _CLOCK.read, _CLOCK.stopped
seconds_off_the_clock = _CLOCK.seconds_stopped
