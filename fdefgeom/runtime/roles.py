"""The decorators of functions that only kernels call. They only take notes."""

from collections.abc import Callable
from contextlib import suppress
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
    with suppress(OSError):
        SOURCES[source] = Path(source.__code__.co_filename).read_bytes()
    return function
