"""Arithmetic as NumPy does it on 64 bits. Floats are never reordered or fused."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from .code import Code
from .values import (
    BOOL,
    FLOAT,
    INT,
    UNSIGNED,
    Kind,
    NumberKind,
    UntranslatableError,
    Value,
    common_kind,
    constant,
    packed,
    whole_constant,
)

_ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
_BITWISE = {ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor"}
_ORDER = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}


def widened(code: Code, value: Value, kind: Kind) -> str:
    """A number as one of a kind that is no narrower."""
    if _common(value, at_least=kind) is not kind:
        raise UntranslatableError("a whole number is needed here")
    (before,), (after,) = value.kind.slots, kind.slots
    if before == after:
        return value.operand
    if kind is not FLOAT:
        return code.compute(f"zext i1 {value.operand} to i64", is_natural=True)
    how = "sitofp" if value.kind is INT else "uitofp"
    return code.compute(f"{how} {before} {value.operand} to double")


def truth(code: Code, value: Value) -> str:
    if value.kind is BOOL:
        return value.operand
    return compared(code, ast.NotEq, value, constant(0)).operand


def compared(code: Code, operator: type, left: Value, right: Value) -> Value:
    kind = _common(left, right, at_least=UNSIGNED)
    a, b = widened(code, left, kind), widened(code, right, kind)
    if operator in _ORDER:
        # A constant that is not negative must not make the other side's top bit a sign.
        is_unsigned = all(v.kind is not INT or v.operand.isdigit() for v in (left, right))
        test = ("o" if kind is FLOAT else "u" if is_unsigned else "s") + _ORDER[operator]
    elif operator is ast.Eq:
        test = "oeq" if kind is FLOAT else "eq"
    elif operator is ast.NotEq:
        test = "une" if kind is FLOAT else "ne"
    else:
        raise UntranslatableError("this comparison is not supported")
    instruction = "fcmp" if kind is FLOAT else "icmp"
    return _result(code, BOOL, f"{instruction} {test} {kind.slots[0]} {a}, {b}")


def unary(code: Code, operator: type, value: Value) -> Value:
    if operator is ast.Not:
        return _result(code, BOOL, f"xor i1 {truth(code, value)}, 1")
    if operator is ast.Invert and value.kind in (UNSIGNED, INT):
        return _result(code, value.kind, f"xor i64 {value.operand}, -1")
    if operator is not ast.USub:
        raise UntranslatableError("this operator is not supported")
    if value.kind is FLOAT:
        return _result(code, FLOAT, f"fneg double {value.operand}")
    known = whole_constant(value)
    return binary(code, ast.Sub, constant(0), value) if known is None else constant(-known)


def binary(code: Code, operator: type, left: Value, right: Value) -> Value:
    if operator is ast.Pow:
        if left.kind is FLOAT or whole_constant(right) != 2:
            raise UntranslatableError("NumPy's powers may differ from products: write the product")
        return binary(code, ast.Mult, left, left)
    least = FLOAT if operator is ast.Div else BOOL if operator in _BITWISE else UNSIGNED
    kind = _common(left, right, at_least=least)
    a, b = widened(code, left, kind), widened(code, right, kind)
    if kind is FLOAT:
        if operator not in (*_ARITHMETIC, ast.Div):
            raise UntranslatableError("this operator is not supported for floats")
        return _result(code, FLOAT, f"f{_ARITHMETIC.get(operator, 'div')} double {a}, {b}")
    if operator in _BITWISE:
        return _result(code, kind, f"{_BITWISE[operator]} {kind.slots[0]} {a}, {b}")
    if operator in (ast.LShift, ast.RShift):
        kind = _common(left, at_least=UNSIGNED)
        how = "shl" if operator is ast.LShift else "ashr" if kind is INT else "lshr"
        return Value(kind, (_shifted(code, how, a, b),))
    if operator in (ast.FloorDiv, ast.Mod):
        return Value(kind, (_divided(code, kind, a, b)[operator is ast.Mod],))
    if operator not in _ARITHMETIC:
        raise UntranslatableError("this operator is not supported")
    if left.kind is right.kind is BOOL:
        raise UntranslatableError("NumPy and Python differ on the sum of two booleans: widen one")
    # Only unsigned numbers may wrap round.
    signed = " nsw" if UNSIGNED not in (left.kind, right.kind) else ""
    is_natural = bool(signed) and operator is not ast.Sub and all(map(code.is_natural, (a, b)))
    return Value(kind, (code.compute(f"{_ARITHMETIC[operator]}{signed} i64 {a}, {b}", is_natural),))


def _shifted(code: Code, how: str, a: str, b: str) -> str:
    """As in NumPy, 64 places or more shift every bit out. LLVM leaves that undefined."""
    emptied = code.compute(f"ashr i64 {a}, 63") if how == "ashr" else "0"
    is_within = code.compute(f"icmp ult i64 {b}, 64")
    return code.select(is_within, "i64", code.compute(f"{how} i64 {a}, {b}"), emptied)


def _divided(code: Code, kind: Kind, a: str, b: str) -> tuple[str, str]:
    """The floor of the quotient, and the remainder. As in NumPy, both are 0 if b is."""
    by_zero = code.compute(f"icmp eq i64 {b}, 0")
    a, b = code.select(by_zero, "i64", "0", a), code.select(by_zero, "i64", "1", b)
    if kind is UNSIGNED:
        return code.compute(f"udiv i64 {a}, {b}"), code.compute(f"urem i64 {a}, {b}")
    quotient, rest = code.compute(f"sdiv i64 {a}, {b}"), code.compute(f"srem i64 {a}, {b}")
    signs_differ = code.compute(f"icmp slt i64 {code.compute(f'xor i64 {rest}, {b}')}, 0")
    rounded_up = code.compute(f"and i1 {signs_differ}, {code.compute(f'icmp ne i64 {rest}, 0')}")
    return (
        code.select(rounded_up, "i64", code.compute(f"sub i64 {quotient}, 1"), quotient),
        code.select(rounded_up, "i64", code.compute(f"add i64 {rest}, {b}"), rest),
    )


def whole(code: Code, value: Value) -> str:
    """A number rounded towards zero."""
    if value.kind is not FLOAT:
        return widened(code, value, INT)
    return code.compute(f"freeze i64 {code.compute(f'fptosi double {value.operand} to i64')}")


def _as_whole(kind: Kind, bits: int, code: Code, value: Value) -> Value:
    operand = whole(code, value)
    if bits < 64:
        narrow = code.compute(f"trunc i64 {operand} to i{bits}")
        how = "sext" if kind is INT else "zext"
        operand = code.compute(f"{how} i{bits} {narrow} to i64", is_natural=kind is UNSIGNED)
    return Value(kind, (operand,))


def _as_float(code: Code, value: Value) -> Value:
    return Value(FLOAT, (widened(code, value, FLOAT),))


def _absolute(code: Code, value: Value) -> Value:
    if value.kind is INT:
        return _result(code, INT, f"call i64 @llvm.abs.i64(i64 {value.operand}, i1 0)")
    return _of_float("fabs", code, value) if _common(value) is FLOAT else value


def _extreme(beats: type, code: Code, first: Value, second: Value, *others: Value) -> Value:
    """As in Python, a later value must beat the best so far, so a NaN stays only if it is first."""

    def better(best: Value, value: Value) -> Value:
        kind = _common(best, value)
        wins = compared(code, beats, value, best).operand
        choices = widened(code, value, kind), widened(code, best, kind)
        return Value(kind, (code.select(wins, kind.slots[0], *choices),))

    return reduce(better, (second, *others), first)


def _of_float(name: str, code: Code, value: Value) -> Value:
    argument = widened(code, value, FLOAT)
    return _result(code, FLOAT, f"call double @llvm.{name}.f64(double {argument})")


def _is_nan(code: Code, value: Value) -> Value:
    return compared(code, ast.NotEq, value, value)


def _is_finite(code: Code, value: Value) -> Value:
    return compared(code, ast.Lt, _absolute(code, value), constant(math.inf))


def _ldexp(code: Code, value: Value, exponent: Value) -> Value:
    power = code.compute(f"trunc i64 {widened(code, exponent, INT)} to i32")
    arguments = f"double {widened(code, value, FLOAT)}, i32 {power}"
    return _result(code, FLOAT, f"call double @llvm.ldexp.f64.i32({arguments})")


def _frexp(code: Code, value: Value) -> Value:
    argument = widened(code, value, FLOAT)
    pair = code.compute(f"call {{double, i32}} @llvm.frexp.f64.i32(double {argument})")
    fraction, power = (code.compute(f"extractvalue {{double, i32}} {pair}, {k}") for k in (0, 1))
    return packed([Value(FLOAT, (fraction,)), _result(code, INT, f"sext i32 {power} to i64")])


def _common(*values: Value, at_least: Kind = BOOL) -> NumberKind:
    kind = common_kind(at_least, *(value.kind for value in values))
    if not isinstance(kind, NumberKind):
        raise UntranslatableError("a number is needed here")
    return kind


def _result(code: Code, kind: Kind, instruction: str) -> Value:
    return Value(kind, (code.compute(instruction),))


# What a kernel may call, besides `len`, `range` and the package's own routines.
FUNCTIONS: dict[Any, Callable[..., Value]] = {
    abs: _absolute,
    max: partial(_extreme, ast.Gt),
    min: partial(_extreme, ast.Lt),
    np.int32: partial(_as_whole, INT, 32),
    np.uint32: partial(_as_whole, UNSIGNED, 32),
    **dict.fromkeys((int, np.intp, np.int64), partial(_as_whole, INT, 64)),
    **dict.fromkeys((np.uintp, np.uint64), partial(_as_whole, UNSIGNED, 64)),
    **dict.fromkeys((float, np.float64), _as_float),
    **dict.fromkeys((np.sqrt, math.sqrt), partial(_of_float, "sqrt")),
    **dict.fromkeys((np.isnan, math.isnan), _is_nan),
    **dict.fromkeys((np.isfinite, math.isfinite), _is_finite),
    **dict.fromkeys((np.ldexp, math.ldexp), _ldexp),
    math.frexp: _frexp,
}
