"""Kernels as machine code, by `machine_code` unless that fails on this machine.

Then Numba compiles them, after one warning.
"""

import threading
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

from .clock import off_the_clock
from .machine_code import CompilingError, MachineCode

_WARNING = threading.Lock()
_HAS_FAILED = threading.Event()


def machine_code(kernel: Any) -> Callable[..., Any]:
    """What runs the kernel compiled."""
    direct = MachineCode(kernel)

    @cache
    def by_numba() -> Any:
        with off_the_clock():
            from .numba_fallback import NumbaKernel

        return NumbaKernel(kernel)

    def call(*args: Any, **kwargs: Any) -> Any:
        if not _HAS_FAILED.is_set():
            try:
                return direct(*args, **kwargs)
            except CompilingError as error:
                by_numba().compile_for(args, kwargs)  # If the kernel is at fault, this raises.
                _fall_back(error)
        return by_numba()(*args, **kwargs)

    return call


def _fall_back(error: CompilingError) -> None:
    with _WARNING:
        if _HAS_FAILED.is_set():
            return
        cause = str(error).partition("\n")[0]
        warnings.warn(
            f"fdefgeom cannot compile its kernels directly ({cause}), and falls back to Numba. "
            "The answers are the same, but come more slowly, above all in the first run. "
            "An earlier llvmlite or a later fdefgeom may restore the speed.",
            RuntimeWarning,
            stacklevel=1,
        )
        _HAS_FAILED.set()
