"""Which functions a kernel reaches, and copies of them that call each other.

The decorators only note a function's role. For Numba a kernel is copied with all that it reaches,
and each copy sees the others in place of the originals.
"""

import builtins
import hashlib
import sys
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from inspect import unwrap
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .roles import ROLES

PACKAGE = __name__.partition(".")[0]


class Linker:
    """Makes each function's copy once.

    ``finish(copy, original)`` gives what callers see, and `builtins` are names to replace.
    """

    def __init__(self, finish: Callable[[Any, Any], Any], **builtins: Any) -> None:
        self._finish = finish
        self._builtins = builtins
        self._linked: dict[Any, Any] = {}

    def link(self, original: Any) -> Any:
        if original not in self._linked:
            source = unwrap(original)
            names = _names(source.__code__)
            scope = source.__globals__ | self._builtins
            cells = tuple(CellType(cell.cell_contents) for cell in source.__closure__ or ())
            copy = FunctionType(source.__code__, scope, None, source.__defaults__, cells)
            copy.__kwdefaults__ = source.__kwdefaults__
            self._linked[original] = self._finish(copy, original)
            scope |= {name: self._seen(scope[name], names) for name in names & scope.keys()}
            for cell in cells:
                cell.cell_contents = self._seen(cell.cell_contents, names)
        return self._linked[original]

    def _seen(self, value: Any, names: set[str]) -> Any:
        if _is_own_module(value):
            view = ModuleType(value.__name__)
            vars(view).update((k, self._seen(v, names)) for k, v in _named(vars(value), names))
            return view
        return self.link(value) if has_role(value) else value


def fingerprint(kernel: Any, intrinsics: ModuleType | None = None) -> str:
    """A checksum of the functions and constants that a kernel reaches, as they were imported.

    `intrinsics` has the namesakes that stand in for those.
    """
    parts: list[Any] = [sys.version_info[:2]]
    reached = [kernel]
    for function in reached:
        source = unwrap(function)
        if intrinsics and ROLES[function] == "intrinsic":
            source = getattr(intrinsics, function.__name__)
        parts += ROLES[function], _instructions(source.__code__), source.__defaults__
        names = _names(source.__code__)
        used, modules = list(_named(outer_names(source), names)), []
        for name, value in used:
            if isinstance(value, ModuleType):
                if value not in modules:
                    modules.append(value)
                    used += _named(vars(value), names)
            elif has_role(value):
                if value not in reached:
                    reached.append(value)
                parts.append((name, reached.index(value)))
            elif isinstance(value, int | float | tuple | np.generic):
                parts.append((name, value))
            else:
                parts.append((name, getattr(value, "__name__", None)))
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _instructions(code: CodeType) -> tuple:
    constants = [_instructions(c) if isinstance(c, CodeType) else c for c in code.co_consts]
    return code.co_code, code.co_names, code.co_varnames, code.co_freevars, constants


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(code.co_freevars, *inner)


def _named(scope: Mapping[str, Any], names: set[str]) -> Iterator[tuple[str, Any]]:
    return ((name, scope[name]) for name in sorted(names) if name in scope)


def has_role(value: Any) -> bool:
    return isinstance(value, FunctionType) and value in ROLES


def _is_own_module(value: Any) -> bool:
    return isinstance(value, ModuleType) and value.__name__.startswith(f"{PACKAGE}.")


def outer_names(function: FunctionType) -> Mapping[str, Any]:
    """What the names that are not a function's own stand for."""
    cells = (cell.cell_contents for cell in function.__closure__ or ())
    enclosed = dict(zip(function.__code__.co_freevars, cells, strict=True))
    return ChainMap(enclosed, function.__globals__, vars(builtins))
