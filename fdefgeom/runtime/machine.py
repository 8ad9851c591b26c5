"""The machine and the versions that a timing depends on."""

import platform
import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from ..version import __version__
from .jit import is_interpreting
from .threads import thread_count

_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite", "cvxpy", "highspy", "pycddlib")


def machine() -> dict[str, str | int]:
    return {
        "system": f"{platform.system()} {platform.machine()}",
        "processor": _processor(),
        "cores": psutil.cpu_count() or 1,
        "memory_gb": round(memory_bytes() / 1e9),
        "threads": thread_count(),
        "kernels": "interpreted" if is_interpreting() else "compiled",
    }


def versions() -> dict[str, str]:
    """Of those that are installed."""
    found = {"fdefgeom": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def memory_bytes() -> int:
    return psutil.virtual_memory().total


def _processor() -> str:
    with suppress(OSError, IndexError):
        return re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    return platform.processor() or "unknown"
