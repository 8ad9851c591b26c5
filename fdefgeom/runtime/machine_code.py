"""A kernel as machine code: translated, compiled and cached for each list of argument kinds."""

import ctypes
import hashlib
import json
import os
import threading
from collections.abc import Callable
from functools import cache
from inspect import signature
from pathlib import Path
from typing import Any

from . import code_cache, simd
from .clock import off_the_clock
from .linking import fingerprint
from .translation import entry
from .translation.program import translate
from .translation.values import TupleKind, kind_of

_COMPILING = threading.Lock()
if hasattr(os, "register_at_fork"):  # A child would wait for ever on a lock that a thread held.
    os.register_at_fork(
        before=_COMPILING.acquire,
        after_in_parent=_COMPILING.release,
        after_in_child=_COMPILING.release,
    )


class CompilingError(Exception):
    """Compiling or loading a kernel failed, so the call has not begun."""


class MachineCode:
    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._parameters = signature(kernel)
        self._count = len(self._parameters.parameters)
        self._versions: dict[tuple, Callable[[list], Any]] = {}

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if kwargs or len(args) != self._count:
            bound = self._parameters.bind(*args, **kwargs)
            bound.apply_defaults()
            args = bound.args
        types: list = []
        words: list = []
        entry.flatten(args, types, words)
        key = tuple(types)
        if key not in self._versions:
            with off_the_clock(), _COMPILING:
                if key not in self._versions:
                    self._versions[key] = self._version(args)
        return self._versions[key](words)

    def _version(self, args: tuple) -> Callable[[list], Any]:
        try:
            return _loaded(self._kernel, TupleKind(tuple(map(kind_of, args))))
        except Exception as error:
            raise CompilingError(f"{type(error).__name__}: {error}") from error


def _loaded(kernel: Any, arguments: TupleKind) -> Callable[[list], Any]:
    from . import llvm

    entry.check_array_layout()
    made_of = repr((fingerprint(kernel), arguments, _compilers_checksum(), llvm.target()))
    version = hashlib.sha256(made_of.encode()).hexdigest()[:32]
    name = f"{kernel.__module__}.{kernel.__name__}.{version}.kernel"
    if (content := code_cache.load(name)) is None:
        assembly, result_kind = translate(kernel, arguments)
        heading = json.dumps(entry.formats(result_kind)).encode()
        code_cache.save(name, content := heading + b"\n" + llvm.compile_assembly(assembly))
    heading, _, object_file = content.partition(b"\n")
    function, result_formats = llvm.load_function(object_file, entry.NAME), json.loads(heading)
    taken, given = entry.layout(entry.formats(arguments)), entry.layout(result_formats)
    room = ctypes.c_char * given.size

    def call(words: list) -> Any:
        result = room()
        function(taken.pack(*words), result)
        return entry.rebuilt(result_formats, iter(given.unpack(result)))

    return call


@cache
def _compilers_checksum() -> str:
    here = Path(__file__)
    files = [here, here.with_name("llvm.py"), Path(simd.__file__)]
    files += sorted(here.with_name("translation").glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
