"""The kinds of value that a kernel has. Each is held as a flat list of LLVM operands."""

import struct
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np


class UntranslatableError(TypeError):
    """A kernel uses Python that the translation does not cover, or is at fault."""


@dataclass(frozen=True)
class NumberKind:
    """Numbers are widened to 64 bits as they are read. An unsigned index needs no wrapping."""

    name: str
    slots: tuple[str]


BOOL = NumberKind("bool", ("i1",))
UNSIGNED = NumberKind("unsigned", ("i64",))
INT = NumberKind("int", ("i64",))
FLOAT = NumberKind("float", ("double",))
_WIDENING = (BOOL, UNSIGNED, INT, FLOAT)
_OF_DTYPE = {"b": BOOL, "u": UNSIGNED, "i": INT, "f": FLOAT}


@dataclass(frozen=True)
class ArrayKind:
    """Held as its address, its lengths and, unless it is C-contiguous, its strides in bytes."""

    dtype: np.dtype
    ndim: int
    is_contiguous: bool = True

    @cached_property
    def slots(self) -> tuple[str, ...]:
        return ("ptr",) + ("i64",) * self.ndim * (1 if self.is_contiguous else 2)


@dataclass(frozen=True)
class TupleKind:
    items: tuple["Kind", ...]
    fields: tuple[str, ...] = ()

    @cached_property
    def slots(self) -> tuple[str, ...]:
        return tuple(slot for item in self.items for slot in item.slots)


Kind = NumberKind | ArrayKind | TupleKind


class Value(NamedTuple):
    kind: Kind
    operands: tuple[str, ...]

    @property
    def operand(self) -> str:
        """That of a number, or an array's address."""
        return self.operands[0]


NOTHING = Value(TupleKind(()), ())


def number_kind(dtype: np.dtype) -> NumberKind:
    if dtype.kind not in _OF_DTYPE or dtype == np.float16 or dtype.itemsize > 8:
        raise UntranslatableError(f"numbers of type {dtype} are not supported")
    if not dtype.isnative:
        raise UntranslatableError("numbers must be in this machine's byte order")
    return _OF_DTYPE[dtype.kind]


def stored_as(dtype: np.dtype) -> str:
    """The LLVM type of an array's entries."""
    if number_kind(dtype) is FLOAT:
        return "double" if dtype.itemsize == 8 else "float"
    return f"i{8 * dtype.itemsize}"


def kind_of(value: Any) -> Kind:
    if isinstance(value, np.ndarray):
        number_kind(value.dtype)
        return ArrayKind(value.dtype, value.ndim, value.flags.c_contiguous)
    if isinstance(value, tuple):
        return TupleKind(tuple(map(kind_of, value)), getattr(value, "_fields", ()))
    if isinstance(value, np.generic):
        return number_kind(value.dtype)
    for python_type, kind in ((bool, BOOL), (int, INT), (float, FLOAT)):
        if isinstance(value, python_type):
            return kind
    raise UntranslatableError(f"a value of type {type(value).__name__} is not supported")


def constant(value: Any) -> Value:
    if value is None:
        return NOTHING
    if isinstance(value, tuple):
        return packed([constant(item) for item in value], getattr(value, "_fields", ()))
    kind = kind_of(value)
    if kind is FLOAT:
        return Value(kind, ("0x" + struct.pack(">d", value).hex(),))
    if isinstance(kind, ArrayKind) or not -(2**63) <= value < (2**63 if kind is INT else 2**64):
        raise UntranslatableError("a constant must be a number of 64 bits, or a tuple")
    return Value(kind, (str(int(value)),))


def whole_constant(value: Value) -> int | None:
    """The value, if it is a whole number that is known at this point."""
    is_known = value.kind in (INT, UNSIGNED) and not value.operand.startswith("%")
    return int(value.operand) if is_known else None


def packed(items: list[Value], fields: tuple[str, ...] = ()) -> Value:
    kind = TupleKind(tuple(item.kind for item in items), fields)
    return Value(kind, tuple(operand for item in items for operand in item.operands))


def unpacked(value: Value) -> list[Value]:
    if not isinstance(value.kind, TupleKind):
        raise UntranslatableError("a tuple is needed here")
    items, start = [], 0
    for kind in value.kind.items:
        items.append(Value(kind, value.operands[start : start + len(kind.slots)]))
        start += len(kind.slots)
    return items


def common_kind(*kinds: Kind | None) -> Kind | None:
    """The narrowest kind that holds all of these, or None."""
    return reduce(_common_to_two, kinds)


def _common_to_two(first: Kind | None, second: Kind | None) -> Kind | None:
    if first is second or first == second:
        return first
    if isinstance(first, NumberKind) and isinstance(second, NumberKind):
        return max(first, second, key=_WIDENING.index)
    if isinstance(first, ArrayKind) and isinstance(second, ArrayKind):
        is_alike = (first.dtype, first.ndim) == (second.dtype, second.ndim)
        return ArrayKind(first.dtype, first.ndim, is_contiguous=False) if is_alike else None
    if isinstance(first, TupleKind) and isinstance(second, TupleKind):
        items = [kind for kind in map(_common_to_two, first.items, second.items) if kind]
        if len(items) == len(first.items) == len(second.items) and first.fields == second.fields:
            return TupleKind(tuple(items), first.fields)
    return None
