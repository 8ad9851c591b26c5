"""The decorators of functions that only kernels call. They only take notes."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from inspect import unwrap
from pathlib import Path
from typing import Any

# "kernel", "routine", "inlined" or "intrinsic".
ROLES: dict[Any, str] = {}
# Each function's file as it was imported. By the first call, an upgrade may have replaced it.
SOURCES: dict[Any, bytes] = {}


def routine(function: Callable[..., Any]) -> Any:
    """A function that only kernels call."""
    return with_role(function, "routine")


def inlined(function: Callable[..., Any]) -> Any:
    """A routine for inner loops, where passing arrays to it would cost more than its work."""
    return with_role(function, "inlined")


def intrinsic(function: Callable[..., Any]) -> Any:
    """The plain form of a routine with namesakes in `simd_loops` and the translation."""
    return with_role(function, "intrinsic")


def with_role(function: Callable[..., Any], role: str) -> Any:
    ROLES[function] = role
    source = unwrap(function)
    file = Path(source.__code__.co_filename)
    with suppress(OSError):
        SOURCES[source] = _content(file, file.stat().st_mtime_ns)
    return function


@cache
def _content(file: Path, changed_at: int) -> bytes:
    """Read once for all of a file's functions, and again if it is changed and reloaded."""
    return file.read_bytes()
