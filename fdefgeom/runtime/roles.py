"""The decorators of functions that only kernels call. They only note a function's role."""

from collections.abc import Callable
from typing import Any

# "kernel", "routine", "inlined", "pasted" or "intrinsic".
ROLES: dict[Any, str] = {}


def routine(function: Callable[..., Any]) -> Any:
    """A function that only kernels call."""
    return with_role(function, "routine")


def inlined(function: Callable[..., Any]) -> Any:
    """A routine for inner loops, where passing arrays to it would cost more than its work."""
    return with_role(function, "inlined")


def pasted(function: Callable[..., Any]) -> Any:
    """A routine with a caller or two. It is pasted there, which saves compiling it apart."""
    return with_role(function, "pasted")


def intrinsic(function: Callable[..., Any]) -> Any:
    """The plain form of a routine with namesakes in `simd_loops` and the translation."""
    return with_role(function, "intrinsic")


def with_role(function: Callable[..., Any], role: str) -> Any:
    ROLES[function] = role
    return function
