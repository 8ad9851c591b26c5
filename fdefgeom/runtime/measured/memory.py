"""Resident memory, in bytes, on Linux, macOS and Windows."""

import ctypes
import gc
import re
import sys
from contextlib import suppress
from pathlib import Path

import psutil


def held_by(pid: int) -> int:
    """What a process and its descendants hold now; 0 if it has ended."""
    total = 0
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        total = process.memory_info().rss
        for child in process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                try:
                    total += child.memory_full_info().uss  # A fork shares most of its pages.
                except psutil.AccessDenied:
                    total += child.memory_info().rss
    return total


class Peak:
    """The most that this process holds from now on, as far as the system keeps a record."""

    def __init__(self) -> None:
        gc.collect()
        if sys.platform == "linux":
            with suppress(AttributeError):  # Memory that was freed would be reused unseen.
                ctypes.CDLL(None).malloc_trim(0)
            with suppress(OSError):
                Path("/proc/self/clear_refs").write_text("5")  # Resets the record.
        self.start = psutil.Process().memory_info().rss
        self._before = _records()

    def read(self) -> int:
        """A record that has not risen was set earlier, and says nothing."""
        risen = [now for now, before in zip(_records(), self._before, strict=True) if now > before]
        return max(self.start, psutil.Process().memory_info().rss, *risen)


def _records() -> tuple[int, int]:
    """The peak of this process, and that of its largest child that has ended."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset, 0
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with suppress(OSError, IndexError):  # Unlike that figure, Linux's own can be reset.
        own = int(re.findall(rb"VmHWM:\s*(\d+)", Path("/proc/self/status").read_bytes())[0])
    return own * unit, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit
