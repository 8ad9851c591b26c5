"""The decorators of kernels.

A kernel is compiled on its first call, or loaded from the cache. Under ``NUMBA_DISABLE_JIT=1`` or
`interpreted` it runs as plain Python. The rules that keep the answers the same either way are in
docs/kernels.md.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any

from .clock import off_the_clock
from .interpreter import interpret
from .roles import inlined, routine, with_role

__all__ = ["inlined", "interpreted", "is_interpreting", "kernel", "routine"]

_IS_INTERPRETING = ContextVar(
    "is_interpreting", default=os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
)


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls. Compiled, it is cached and releases the interpreter lock."""
    machine_code = None

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        nonlocal machine_code
        if is_interpreting():
            return interpret(function, args, kwargs)
        if machine_code is None:
            with off_the_clock():
                from . import compiler

                machine_code = compiler.machine_code(call)
        return machine_code(*args, **kwargs)

    return with_role(call, "kernel")


@contextmanager
def interpreted() -> Iterator[None]:
    """Inside the block every kernel runs as plain Python, however long it takes."""
    token = _IS_INTERPRETING.set(True)
    try:
        yield
    finally:
        _IS_INTERPRETING.reset(token)


def is_interpreting() -> bool:
    return _IS_INTERPRETING.get()
