"""Indexing arrays. As in Python a negative index counts from the end; none is checked."""

from functools import reduce
from typing import NamedTuple

from .code import Code
from .numbers import truth, whole, widened
from .values import (
    BOOL,
    FLOAT,
    INT,
    UNSIGNED,
    ArrayKind,
    UntranslatableError,
    Value,
    number_kind,
    packed,
    stored_as,
)


class Slice(NamedTuple):
    start: Value | None
    stop: Value | None


Index = Value | Slice


def array_kind(array: Value) -> ArrayKind:
    if not isinstance(array.kind, ArrayKind):
        raise UntranslatableError("an array is needed here")
    return array.kind


def shape(code: Code, array: Value) -> Value:
    code.natural.update(_lengths(array))
    return packed([Value(INT, (length,)) for length in _lengths(array)])


def size(code: Code, array: Value) -> Value:
    return Value(INT, (reduce(lambda a, b: _times(code, a, b), _lengths(array), "1"),))


def strides(code: Code, array: Value) -> tuple[str, ...]:
    kind = array_kind(array)
    if not kind.is_contiguous:
        return array.operands[1 + kind.ndim :]
    steps = [str(kind.dtype.itemsize)]
    for length in reversed(_lengths(array)[1:]):
        steps.insert(0, _times(code, steps[0], length))
    return tuple(steps)


def read(code: Code, array: Value, indices: list[Index]) -> Value:
    """An entry, or else a view."""
    part = _view(code, array, indices)
    kind = array_kind(part)
    if kind.ndim:
        return part
    stored, read_as = stored_as(kind.dtype), number_kind(kind.dtype)
    entry = code.compute(f"load {stored}, ptr {part.operand}, align 1")
    if read_as is BOOL:
        entry = code.compute(f"icmp ne i8 {entry}, 0")
    elif stored != read_as.slots[0]:
        how = {FLOAT: "fpext", INT: "sext", UNSIGNED: "zext"}[read_as]
        entry = code.compute(f"{how} {stored} {entry} to {read_as.slots[0]}", how == "zext")
    return Value(read_as, (entry,))


def write(code: Code, array: Value, indices: list[Index], value: Value) -> None:
    part = _view(code, array, indices)
    kind = array_kind(part)
    if kind.ndim:
        raise UntranslatableError("an array is written one entry at a time")
    stored, read_as = stored_as(kind.dtype), number_kind(kind.dtype)
    if read_as is BOOL:
        entry = code.compute(f"zext i1 {truth(code, value)} to i8")
    else:
        entry = widened(code, value, FLOAT) if read_as is FLOAT else whole(code, value)
        if stored != read_as.slots[0]:
            how = "fptrunc" if read_as is FLOAT else "trunc"
            entry = code.compute(f"{how} {read_as.slots[0]} {entry} to {stored}")
    code.do(f"store {stored} {entry}, ptr {part.operand}, align 1")


def _view(code: Code, array: Value, indices: list[Index]) -> Value:
    """What is left after numbers for the first axes, and perhaps a slice of the next."""
    kind, lengths = array_kind(array), list(_lengths(array))
    if len(indices) > kind.ndim or any(isinstance(index, Slice) for index in indices[:-1]):
        raise UntranslatableError("an array takes one number an axis, of which the last may slice")
    places, dropped = [], 0
    for axis, index in enumerate(indices):
        if isinstance(index, Slice):
            start, lengths[axis] = _sliced(code, index, lengths[axis])
            places.append(start)
        else:
            places.append(_wrapped(code, index, lengths[axis]))
            dropped += 1
    steps = array.operands[1 + kind.ndim :]
    if kind.is_contiguous:
        unit, offset = stored_as(kind.dtype), places[0]
        for axis, length in enumerate(_lengths(array)[1:], start=1):
            offset = _times(code, offset, length)
            if axis < len(places):
                offset = code.compute(f"add nsw i64 {offset}, {places[axis]}")
    else:
        unit, offset = "i8", "0"
        for place, step in zip(places, steps, strict=False):
            offset = code.compute(f"add nsw i64 {offset}, {_times(code, place, step)}")
    address = code.compute(f"getelementptr {unit}, ptr {array.operand}, i64 {offset}")
    left = ArrayKind(kind.dtype, kind.ndim - dropped, kind.is_contiguous)
    return Value(left, (address, *lengths[dropped:], *steps[dropped:]))


def _wrapped(code: Code, index: Value, length: str) -> str:
    if index.kind is BOOL:
        raise UntranslatableError("NumPy takes a boolean index for a mask: widen it")
    place = widened(code, index, INT)
    if index.kind is UNSIGNED or code.is_natural(place):
        return place
    is_negative = code.compute(f"icmp slt i64 {place}, 0")
    return code.select(is_negative, "i64", code.compute(f"add nsw i64 {place}, {length}"), place)


def _sliced(code: Code, bounds: Slice, length: str) -> tuple[str, str]:
    """The slice's first place, and its length."""

    def within(bound: Value, least: str) -> str:
        place = _wrapped(code, bound, length)
        place = code.compute(f"call i64 @llvm.smin.i64(i64 {place}, i64 {length})")
        return code.compute(f"call i64 @llvm.smax.i64(i64 {place}, i64 {least})")

    start = "0" if bounds.start is None else within(bounds.start, "0")
    stop = length if bounds.stop is None else within(bounds.stop, start)
    return start, code.compute(f"sub nsw i64 {stop}, {start}")


def _lengths(array: Value) -> tuple[str, ...]:
    return array.operands[1 : 1 + array_kind(array).ndim]


def _times(code: Code, a: str, b: str) -> str:
    return code.compute(f"mul nsw i64 {a}, {b}")
