"""The intrinsics of `runtime.simd` in LLVM's assembly language, under the same names.

In a body, ``%a`` is the parameter a, and for an array ``%a.0``, ``%a.1``... are its lengths and
``$a`` is the type of its entries. LLVM lowers the vectors to what the processor has.
"""

from collections.abc import Callable
from inspect import signature
from string import Template
from typing import Any, NamedTuple

import numpy as np

from ..simd import BLOCK, LANES, OVERREAD, STRIP
from .values import (
    FLOAT,
    INT,
    NOTHING,
    UNSIGNED,
    ArrayKind,
    Kind,
    TupleKind,
    UntranslatableError,
    Value,
    stored_as,
)


class _Intrinsic(NamedTuple):
    takes: tuple[Kind | None, ...]  # None is for a C-contiguous matrix of any type.
    gives: Kind
    body: str


def intrinsic_function(function: Any, arguments: Kind) -> tuple[Value, str, Kind]:
    """The function's parameters, its body, and the kind of its result."""
    takes, gives, body = _INTRINSICS[function.__name__]
    assert isinstance(arguments, TupleKind)
    operands, entries = [], {}
    for name, kind, wanted in zip(
        signature(function).parameters, arguments.items, takes, strict=True
    ):
        if not _fits(kind, wanted):
            raise UntranslatableError(f"{function.__name__} cannot take {kind} for {name}")
        operands.append(f"%{name}")
        if isinstance(kind, ArrayKind):
            operands += [f"%{name}.{axis}" for axis in range(kind.ndim)]
            entries[name] = stored_as(kind.dtype)
    return Value(arguments, tuple(operands)), Template(body).substitute(entries), gives


def _fits(kind: Kind, wanted: Kind | None) -> bool:
    if wanted is None:
        return isinstance(kind, ArrayKind) and kind == ArrayKind(kind.dtype, 2)
    return kind == wanted or (kind, wanted) == (UNSIGNED, INT)


def _array(dtype: type, ndim: int) -> ArrayKind:
    return ArrayKind(np.dtype(dtype), ndim)


_ROWS = _array(np.float64, 2)
_DOUBLES = f"<{LANES} x double>"
_SINGLES = f"<{BLOCK} x float>"
_WIDE = f"<{BLOCK} x double>"
_PLACES = f"<{BLOCK} x i32>"
_SOUGHT = f"<{OVERREAD} x i32>"
_STRIP = f"<{STRIP} x double>"
_STRIP_PLACES = f"<{STRIP} x i64>"


def _row(matrix: str, index: str) -> str:
    """Sets %matrix.row to the address of a row."""
    return f"""
        %{matrix}.offset = mul i64 %{index}, %{matrix}.1
        %{matrix}.row = getelementptr ${matrix}, ptr %{matrix}, i64 %{matrix}.offset"""


def _spread(name: str, count: int, entry: str) -> str:
    """Sets %name.all to a vector of copies of %name."""
    vector = f"<{count} x {entry}>"
    return f"""
        %{name}.one = insertelement {vector} poison, {entry} %{name}, i32 0
        %{name}.all = shufflevector {vector} %{name}.one, {vector} poison,
            <{count} x i32> zeroinitializer"""


def _load(matrix: str, turn: str) -> str:
    """Sets %matrix.turn to the row's vector at the entry %turn.at."""
    return f"""
        %{matrix}.{turn}.at = getelementptr double, ptr %{matrix}.row, i64 %{turn}.at
        %{matrix}.{turn} = load {_DOUBLES}, ptr %{matrix}.{turn}.at, align 8"""


def _each_vector(matrix: str, step: Callable[[str, str], str], carried: str = "") -> str:
    """Does ``step(turn, turn_before)`` for each vector of a row, with no loop for up to two."""
    return f"""
        %first.at = add i64 0, 0 {step("first", "none")}
        %has_second = icmp ugt i64 %{matrix}.1, {LANES}
        br i1 %has_second, label %second, label %done
    second:
        %second.at = add i64 0, {LANES} {step("second", "first")}
        %has_third = icmp ugt i64 %{matrix}.1, {2 * LANES}
        br i1 %has_third, label %later, label %done
    later:
        %later.at = phi i64 [{2 * LANES}, %second], [%next, %later]
        {carried} {step("later", "earlier")}
        %next = add i64 %later.at, {LANES}
        %has_more = icmp ult i64 %next, %{matrix}.1
        br i1 %has_more, label %later, label %done
    done:"""


def _returning(slot: str, operand: str) -> str:
    return f"""
        %result = insertvalue {{{slot}}} undef, {slot} {operand}, 0
        ret {{{slot}}} %result"""


def _sum_of_products(term: str) -> _Intrinsic:
    """`term` is the instruction that makes a term of a product."""

    def add(turn: str, before: str) -> str:
        return f"""{_load("a", turn)} {_load("b", turn)}
        %{turn}.product = fmul {_DOUBLES} %a.{turn}, %b.{turn}
        %{turn}.term = {term.format(f"%{turn}.product")}
        %{turn}.sum = fadd {_DOUBLES} %{before}.sum, %{turn}.term"""

    carried = f"%earlier.sum = phi {_DOUBLES} [%second.sum, %second], [%later.sum, %later]"
    lanes = (f"%lane{k} = extractelement {_DOUBLES} %sum, i32 {k} " for k in range(LANES))
    body = f"""
    start: {_row("a", "i")} {_row("b", "j")}
        %none.sum = fneg {_DOUBLES} zeroinitializer {_each_vector("a", add, carried)}
        %sum = phi {_DOUBLES} [%first.sum, %start], [%second.sum, %second], [%later.sum, %later]
        {"".join(lanes)}
        %even = fadd double %lane0, %lane2
        %odd = fadd double %lane1, %lane3
        %total = fadd double %even, %odd {_returning("double", "%total")}"""
    return _Intrinsic((_ROWS, INT, _ROWS, INT), FLOAT, body)


def _mix_vector(turn: str, before: str) -> str:
    return f"""{_load("a", turn)} {_load("b", turn)}
        %{turn}.left = fmul {_DOUBLES} %p.all, %a.{turn}
        %{turn}.right = fmul {_DOUBLES} %q.all, %b.{turn}
        %{turn}.mixed = fadd {_DOUBLES} %{turn}.left, %{turn}.right
        %{turn}.to = getelementptr double, ptr %out.row, i64 %{turn}.at
        store {_DOUBLES} %{turn}.mixed, ptr %{turn}.to, align 8"""


_MIX = f"""
    start: {_row("out", "k")} {_row("a", "i")} {_row("b", "j")}
        {_spread("p", LANES, "double")} {_spread("q", LANES, "double")}
        {_each_vector("out", _mix_vector)}
        ret {{}} undef"""


def _each_strip(step: str, carried: str = "") -> str:
    """Does `step` for the strips that hold %count entries. Each starts at the entry %first."""
    return f"""
        br label %test
    test:
        %first = phi i64 [0, %start], [%next, %step] {carried}
        %has_more = icmp slt i64 %first, %count
        br i1 %has_more, label %step, label %done
    step: {step}
        %next = add i64 %first, {STRIP}
        br label %test
    done:"""


def _strip(name: str) -> str:
    """Sets %name.strip to the strip in hand of %name.row, and %name.at to its address."""
    return f"""
        %{name}.at = getelementptr double, ptr %{name}.row, i64 %first
        %{name}.strip = load {_STRIP}, ptr %{name}.at, align 8"""


def _or_zero(name: str, comparison: str) -> str:
    """Sets %name.part to %name.strip where that compares so with 0, and elsewhere to 0."""
    return f"""
        %{name}.kept = fcmp {comparison} {_STRIP} %{name}.strip, zeroinitializer
        %{name}.part = select <{STRIP} x i1> %{name}.kept, {_STRIP} %{name}.strip,
            {_STRIP} zeroinitializer"""


_MIX_STRIP = f"""{_strip("a")} {_strip("b")}
        %left = fmul {_STRIP} %p.all, %a.strip
        %right = fmul {_STRIP} %q.all, %b.strip
        %mixed = fadd {_STRIP} %left, %right
        %out.at = getelementptr double, ptr %out.row, i64 %first
        store {_STRIP} %mixed, ptr %out.at, align 8"""
_MIX_STRIPS = f"""
    start: {_row("out", "k")} {_row("a", "i")} {_row("b", "j")}
        {_spread("p", STRIP, "double")} {_spread("q", STRIP, "double")} {_each_strip(_MIX_STRIP)}
        ret {{}} undef"""

_ADD_PART = f"""{_strip("out")} {_strip("a")} {_or_zero("a", "olt")}
        %sum = fsub {_STRIP} %out.strip, %a.part
        store {_STRIP} %sum, ptr %out.at, align 8"""
_ADD_NEGATIVE_PART = f"""
    start: {_row("out", "k")} {_row("a", "i")} {_each_strip(_ADD_PART)}
        ret {{}} undef"""

# Each lane keeps its greatest ratio, and the place of that. No ratio that is kept is negative, so
# their bits are in the order of their values.
_GREATEST_RATIOS = f"""
        %greatest = phi {_STRIP} [zeroinitializer, %start], [%new.greatest, %step]
        %places = phi {_STRIP_PLACES} [%nowhere.all, %start], [%new.places, %step]"""
_RATIOS = f"""{_strip("a")} {_strip("rooms")} {_or_zero("rooms", "ogt")}
        %falls = fsub {_STRIP} %bar.all, %a.strip
        %widened = fadd {_STRIP} %rooms.part, %leeway.all
        %ratios = fdiv {_STRIP} %falls, %widened {_spread("first", STRIP, "i64")}
        %here = add {_STRIP_PLACES} %first.all, <{", ".join(f"i64 {k}" for k in range(STRIP))}>
        %wins = fcmp ogt {_STRIP} %ratios, %greatest
        %new.greatest = select <{STRIP} x i1> %wins, {_STRIP} %ratios, {_STRIP} %greatest
        %new.places = select <{STRIP} x i1> %wins, {_STRIP_PLACES} %here, {_STRIP_PLACES} %places"""
_RATIO_TEST = f"""
    start: {_row("a", "i")}
        %rooms.offset = mul i64 %j, %a.1
        %rooms.row = getelementptr double, ptr %a, i64 %rooms.offset
        %bar = fneg double %noise {_spread("bar", STRIP, "double")}
        %nowhere = sub i64 0, 1 {_spread("nowhere", STRIP, "i64")}
        {_spread("leeway", STRIP, "double")} {_each_strip(_RATIOS, _GREATEST_RATIOS)}
        %bits = bitcast {_STRIP} %greatest to {_STRIP_PLACES}
        %top = call i64 @llvm.vector.reduce.umax.v{STRIP}i64({_STRIP_PLACES} %bits)
        {_spread("top", STRIP, "i64")}
        %ties = icmp eq {_STRIP_PLACES} %bits, %top.all
        %tied = select <{STRIP} x i1> %ties, {_STRIP_PLACES} %places, {_STRIP_PLACES} %nowhere.all
        %place = call i64 @llvm.vector.reduce.umin.v{STRIP}i64({_STRIP_PLACES} %tied)
        {_returning("i64", "%place")}"""

_SIFT = f"""
    start:
        %first = mul i64 %k, %blocks.1
        %nothing = fneg {_SINGLES} zeroinitializer
        br label %test
    test:
        %row = phi i64 [0, %start], [%next, %add]
        %sum = phi {_SINGLES} [%nothing, %start], [%greater, %add]
        %has_more = icmp ult i64 %row, %blocks.1
        br i1 %has_more, label %add, label %done
    add:
        %weight.at = getelementptr float, ptr %weights, i64 %row
        %weight = load float, ptr %weight.at {_spread("weight", BLOCK, "float")}
        %place = add i64 %first, %row
        %entries.at = getelementptr {_SINGLES}, ptr %blocks, i64 %place
        %entries = load {_SINGLES}, ptr %entries.at, align 4
        %terms = fmul {_SINGLES} %weight.all, %entries
        %greater = fadd {_SINGLES} %sum, %terms
        %next = add i64 %row, 1
        br label %test
    done:
        %sum.at = getelementptr {_SINGLES}, ptr %sums, i64 %k
        store {_SINGLES} %sum, ptr %sum.at, align 4
        %old.lows = load {_SINGLES}, ptr %lows, align 4
        %is_lower = fcmp olt {_SINGLES} %sum, %old.lows
        %new.lows = select <{BLOCK} x i1> %is_lower, {_SINGLES} %sum, {_SINGLES} %old.lows
        store {_SINGLES} %new.lows, ptr %lows, align 4
        %number = trunc i64 %k to i32 {_spread("number", BLOCK, "i32")}
        %old.wheres = load {_PLACES}, ptr %wheres, align 4
        %new.wheres = select <{BLOCK} x i1> %is_lower, {_PLACES} %number.all, {_PLACES} %old.wheres
        store {_PLACES} %new.wheres, ptr %wheres, align 4
        ret {{}} undef"""

_LEAST_PRODUCTS = f"""
    start: {_row("out", "k")}
        %nothing = fneg {_WIDE} zeroinitializer
        %infinity = fadd double 0x7FF0000000000000, 0.0 {_spread("infinity", BLOCK, "double")}
        br label %block
    block:
        %first = phi i64 [0, %start], [%next.first, %write]
        %b.block = getelementptr double, ptr %b, i64 %first
        br label %test
    test:
        %place = phi i64 [0, %block], [%next.place, %compare]
        %least = phi {_WIDE} [%infinity.all, %block], [%lower, %compare]
        %has_rows = icmp ult i64 %place, %among.0
        br i1 %has_rows, label %row, label %write
    row:
        %i.at = getelementptr i64, ptr %among, i64 %place
        %i = load i64, ptr %i.at {_row("a", "i")}
        br label %add
    add:
        %r = phi i64 [0, %row], [%next.r, %add]
        %sum = phi {_WIDE} [%nothing, %row], [%greater, %add]
        %factor.at = getelementptr double, ptr %a.row, i64 %r
        %factor = load double, ptr %factor.at {_spread("factor", BLOCK, "double")}
        %b.offset = mul i64 %r, %b.1
        %entries.at = getelementptr double, ptr %b.block, i64 %b.offset
        %entries = load {_WIDE}, ptr %entries.at, align 8
        %terms = fmul {_WIDE} %factor.all, %entries
        %greater = fadd {_WIDE} %sum, %terms
        %next.r = add i64 %r, 1
        %has_terms = icmp ult i64 %next.r, %b.0
        br i1 %has_terms, label %add, label %compare
    compare:
        %is_lower = fcmp olt {_WIDE} %greater, %least
        %lower = select <{BLOCK} x i1> %is_lower, {_WIDE} %greater, {_WIDE} %least
        %next.place = add i64 %place, 1
        br label %test
    write:
        %out.at = getelementptr double, ptr %out.row, i64 %first
        store {_WIDE} %least, ptr %out.at, align 8
        %next.first = add i64 %first, {BLOCK}
        %has_blocks = icmp ult i64 %next.first, %b.1
        br i1 %has_blocks, label %block, label %done
    done:
        ret {{}} undef"""

_PRODUCT_ERROR = f"""
        %product = fmul double %a, %b
        %negated = fneg double %product
        %error = call double @llvm.fma.f64(double %a, double %b, double %negated)
        {_returning("double", "%error")}"""

_FIND = f"""
    start: {_row("a", "i")}
        %wanted = trunc i64 %value to i32 {_spread("wanted", OVERREAD, "i32")}
        br label %search
    search:
        %first = phi i64 [0, %start], [%next, %search]
        %entries.at = getelementptr i32, ptr %a.row, i64 %first
        %entries = load {_SOUGHT}, ptr %entries.at, align 4
        %equal = icmp eq {_SOUGHT} %entries, %wanted.all
        %mask = bitcast <{OVERREAD} x i1> %equal to i{OVERREAD}
        %next = add i64 %first, {OVERREAD}
        %has_more = icmp ult i64 %next, %a.1
        %is_absent = icmp eq i{OVERREAD} %mask, 0
        %goes_on = and i1 %has_more, %is_absent
        br i1 %goes_on, label %search, label %done
    done:
        %lane = call i{OVERREAD} @llvm.cttz.i{OVERREAD}(i{OVERREAD} %mask, i1 0)
        %wide = zext i{OVERREAD} %lane to i64
        %place = add i64 %first, %wide {_returning("i64", "%place")}"""

_PREFETCH = f"""{_row("a", "i")}
        %last = sub i64 %a.1, 1
        %last.at = getelementptr $a, ptr %a.row, i64 %last
        call void @llvm.prefetch.p0(ptr %a.row, i32 0, i32 3, i32 1)
        call void @llvm.prefetch.p0(ptr %last.at, i32 0, i32 3, i32 1)
        ret {{}} undef"""

_LOWEST_BIT = f"""
        %place = call i64 @llvm.cttz.i64(i64 %word, i1 0) {_returning("i64", "%place")}"""

_INTRINSICS = {
    "dot": _sum_of_products(f"bitcast {_DOUBLES} {{}} to {_DOUBLES}"),
    "dot_abs": _sum_of_products(f"call {_DOUBLES} @llvm.fabs.v{LANES}f64({_DOUBLES} {{}})"),
    "mix": _Intrinsic((_ROWS, INT, FLOAT, _ROWS, INT, FLOAT, _ROWS, INT), NOTHING.kind, _MIX),
    "mix_strips": _Intrinsic(
        (_ROWS, INT, FLOAT, _ROWS, INT, FLOAT, _ROWS, INT, INT), NOTHING.kind, _MIX_STRIPS
    ),
    "add_negative_part": _Intrinsic(
        (_ROWS, INT, _ROWS, INT, INT), NOTHING.kind, _ADD_NEGATIVE_PART
    ),
    "ratio_test": _Intrinsic((_ROWS, INT, INT, FLOAT, FLOAT, INT), INT, _RATIO_TEST),
    "sift": _Intrinsic(
        (
            _array(np.float32, 3),
            INT,
            _array(np.float32, 1),
            _array(np.float32, 2),
            _array(np.float32, 1),
            _array(np.int32, 1),
        ),
        NOTHING.kind,
        _SIFT,
    ),
    "least_products": _Intrinsic(
        (_ROWS, INT, _ROWS, _array(np.int64, 1), _ROWS), NOTHING.kind, _LEAST_PRODUCTS
    ),
    "product_error": _Intrinsic((FLOAT, FLOAT), FLOAT, _PRODUCT_ERROR),
    "find": _Intrinsic((_array(np.uint32, 2), INT, INT), UNSIGNED, _FIND),
    "prefetch": _Intrinsic((None, INT), NOTHING.kind, _PREFETCH),
    "lowest_bit": _Intrinsic((INT,), INT, _LOWEST_BIT),
}
