"""Kernels as plain Python: for debugging, and as the standard that their machine code must meet."""

from typing import Any

import numpy as np


def interpret(function: Any, args: tuple, kwargs: dict) -> Any:
    """Call a function with floats that divide by zero, silently, as compiled ones do."""
    args = tuple(_as_numpy(value) for value in args)
    kwargs = {name: _as_numpy(value) for name, value in kwargs.items()}
    with np.errstate(all="ignore"):
        return _as_python(function(*args, **kwargs))


def _as_numpy(value: Any) -> Any:
    return np.float64(value) if type(value) is float else value


def _as_python(result: Any) -> Any:
    if type(result) is tuple:
        return tuple(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result
