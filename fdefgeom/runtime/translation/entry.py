"""How Python and a kernel's machine code pass values: as words of eight bytes, tuples flattened.

A number is one word. So is an array: the address of its Python object, from which the code reads
the rest, as any extension built against NumPy does.
"""

import ctypes
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

from .code import Code
from .values import (
    BOOL,
    FLOAT,
    INT,
    UNSIGNED,
    ArrayKind,
    Kind,
    TupleKind,
    UntranslatableError,
    Value,
)

NAME = "entry"  # Of the function. It takes the addresses of the arguments' words and the result's.
# The `struct` format of a word, or a list of such for a tuple.
Formats = str | list["Formats"]

_WORD = 8
# The places of `data`, `dimensions` and `strides` in NumPy's PyArrayObject, which its ABI fixes.
_DATA, _LENGTHS, _STRIDES = (object.__basicsize__ + _WORD * place for place in (0, 2, 3))
_FORMATS: dict[Kind, str] = {BOOL: "?7x", UNSIGNED: "Q", INT: "q", FLOAT: "d"}


def flatten(values: tuple, types: list, words: list) -> None:
    """List the words to pass, and what tells their kinds from any others. It is in every call."""
    for value in values:
        if isinstance(value, np.ndarray):
            types += np.ndarray, value.ndim, value.flags.c_contiguous, value.dtype
            words.append(id(value))
        elif isinstance(value, tuple):
            types += type(value), len(value)
            flatten(value, types, words)
        else:
            types.append(type(value))
            words.append(value)


def formats(kind: Kind) -> Formats:
    if isinstance(kind, TupleKind):
        return [formats(item) for item in kind.items]
    return _FORMATS.get(kind, "Q")


def layout(words: Formats) -> struct.Struct:
    def flat(part: Formats) -> str:
        return part if isinstance(part, str) else "".join(map(flat, part))

    return struct.Struct("=" + flat(words))


def rebuilt(result: Formats, words: Iterator[Any]) -> Any:
    """A result, from its words. With none it is None."""
    if isinstance(result, str):
        return next(words)
    return tuple([rebuilt(item, words) for item in result]) or None


def read_arguments(code: Code, kind: TupleKind) -> Value:
    operands = []
    for place, leaf in enumerate(_leaves(kind)):
        if leaf is BOOL:
            operands.append(
                code.compute(f"trunc i8 {_load(code, 'i8', '%arguments', place)} to i1")
            )
        elif isinstance(leaf, ArrayKind):
            array = _load(code, "ptr", "%arguments", place)
            operands.append(_load(code, "ptr", array, _DATA // _WORD))
            for field in (_LENGTHS,) if leaf.is_contiguous else (_LENGTHS, _STRIDES):
                by_axis = _load(code, "ptr", array, field // _WORD)
                operands += [_load(code, "i64", by_axis, axis) for axis in range(leaf.ndim)]
        else:
            operands.append(_load(code, leaf.slots[0], "%arguments", place))
    return Value(kind, tuple(operands))


def write_result(code: Code, result: Value) -> None:
    for place, (leaf, operand) in enumerate(
        zip(_leaves(result.kind), result.operands, strict=False)
    ):
        if isinstance(leaf, ArrayKind):
            raise UntranslatableError("a kernel cannot return an array")
        entry = f"{leaf.slots[0]} {operand}"
        if leaf is BOOL:
            entry = f"i8 {code.compute(f'zext {entry} to i8')}"
        code.do(f"store {entry}, ptr {_word(code, '%result', place)}, align 1")
    code.do("ret void")


def check_array_layout() -> None:
    """Raise unless arrays are laid out as the machine code takes them to be."""
    if ctypes.sizeof(ctypes.c_void_p) != _WORD:
        raise RuntimeError("addresses are not of 64 bits")
    array = np.empty((3, 5))

    def field(place: int) -> int:
        return ctypes.c_uint64.from_address(id(array) + place).value

    if field(_DATA) != array.ctypes.data or any(
        tuple((ctypes.c_int64 * 2).from_address(field(place))) != expected
        for place, expected in ((_LENGTHS, array.shape), (_STRIDES, array.strides))
    ):
        raise RuntimeError("NumPy's arrays have an unknown layout")


def _leaves(kind: Kind) -> list[Kind]:
    if isinstance(kind, TupleKind):
        return [leaf for item in kind.items for leaf in _leaves(item)]
    return [kind]


def _word(code: Code, start: str, place: int) -> str:
    return code.compute(f"getelementptr i64, ptr {start}, i64 {place}")


def _load(code: Code, slot: str, start: str, place: int) -> str:
    return code.compute(f"load {slot}, ptr {_word(code, start, place)}, align 1")
