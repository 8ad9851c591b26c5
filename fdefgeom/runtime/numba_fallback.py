"""The fallback way to compile kernels, with nothing but what Numba documents.

The intrinsics are the loops of `simd_loops`.
"""

import inspect
import threading
from typing import Any

import numba

from . import simd_loops
from .clock import off_the_clock
from .linking import Linker, fingerprint
from .roles import ROLES

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True}
_COMPILING = threading.Lock()
_copies: dict[Any, Any] = {}


class NumbaKernel:
    """Runs a kernel, compiled apart for each list of its arguments' types."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._parameters = inspect.signature(kernel)
        self._compiled: dict[tuple, Any] = {}

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.compile_for(args, kwargs)(*self._in_order(args, kwargs))

    def compile_for(self, args: tuple, kwargs: dict) -> Any:
        types = tuple(numba.typeof(value) for value in self._in_order(args, kwargs))
        if types not in self._compiled:
            with off_the_clock(), _COMPILING:
                if types not in self._compiled:
                    _LINKER.link(self._kernel)
                    self._compiled[types] = _load_or_compile(_copies[self._kernel], types)
        return self._compiled[types]

    def _in_order(self, args: tuple, kwargs: dict) -> tuple:
        bound = self._parameters.bind(*args, **kwargs)
        bound.apply_defaults()
        return bound.args


def _load_or_compile(copy: Any, types: tuple) -> Any:
    try:
        cached = numba.njit(copy, cache=True, **_OPTIONS)
    except RuntimeError:  # No cache folder is writable.
        return numba.njit([types], **_OPTIONS)(copy)
    try:
        return numba.njit([types], cache=True, **_OPTIONS)(copy)
    except numba.TypingError:
        raise
    except Exception:  # A damaged file can raise anything.
        cached.recompile()  # With nothing compiled yet, this only empties the kernel's cache.
        return numba.njit([types], cache=True, **_OPTIONS)(copy)


def _jitted(copy: Any, original: Any) -> Any:
    """What other kernels and routines call."""
    role = ROLES[original]
    if role == "intrinsic":
        return numba.njit(getattr(simd_loops, original.__name__), **_OPTIONS)
    if role == "kernel":
        # Numba's cache sees a change to the kernel's own file only.
        copy.__qualname__ += f"_{fingerprint(original, intrinsics=simd_loops)[:16]}"
        _copies[original] = copy
    return numba.njit(copy, **_OPTIONS)


_LINKER = Linker(_jitted)
