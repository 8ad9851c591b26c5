"""A kernel and all that it calls, as one LLVM module."""

import re
from inspect import signature, unwrap
from typing import Any, NamedTuple

from ..roles import ROLES
from . import entry
from .code import Code
from .expressions import Expressions
from .intrinsics import intrinsic_function
from .source import definition
from .statements import LoopKinds, Statements, WiderKindsError
from .values import Kind, TupleKind, UntranslatableError, Value, constant, packed, unpacked

_OPERAND = re.compile(r"%[\w.]+")


class Program(NamedTuple):
    """`assembly` defines the function that `entry` describes."""

    assembly: str
    result: Kind


class _Routine(NamedTuple):
    name: str
    result: Kind
    takes: list[bool]  # For each operand of the arguments, whether the routine uses it.


class _LocatedError(UntranslatableError):
    """Its message says where the fault is."""


def translate(kernel: Any, arguments: TupleKind) -> Program:
    module, code = _Module(), Code()
    result = module.call(code, kernel, unpacked(entry.read_arguments(code, arguments)), {})
    entry.write_result(code, result)
    header = f"define void @{entry.NAME}(ptr %arguments, ptr %result) nounwind"
    return Program("\n".join([*module.functions, header, "{", code.text(), "}"]), result.kind)


class _Module:
    """Has one function for each routine and list of its arguments' kinds."""

    def __init__(self) -> None:
        self.functions: list[str] = []
        self._routines: dict[tuple[Any, Kind], _Routine] = {}

    def call(self, code: Code, function: Any, placed: list[Value], named: dict) -> Value:
        bound = signature(function).bind(*placed, **named)
        bound.apply_defaults()
        given = packed([v if isinstance(v, Value) else constant(v) for v in bound.args])
        if (function, given.kind) not in self._routines:
            self._routines[function, given.kind] = self._define(function, given.kind)
        name, result, takes = self._routines[function, given.kind]
        call = f"call {_record(result)} @{name}({_listed(given, takes)})"
        record = code.compute(call)
        parts = (f"extractvalue {_record(result)} {record}, {k}" for k in range(len(result.slots)))
        return Value(result, tuple(map(code.compute, parts)))

    def _define(self, function: Any, arguments: Kind) -> _Routine:
        if ROLES[function] == "intrinsic":
            given, body, result = intrinsic_function(function, arguments)
        else:
            given, body, result = self._translated(unwrap(function), arguments)
        used = set(_OPERAND.findall(body))
        takes = [operand in used for operand in given.operands]
        name = f'"{function.__name__}.{len(self.functions)}"'
        inlining = "" if ROLES[function] == "routine" else "alwaysinline"
        header = f"{_record(result)} @{name}({_listed(given, takes)}) nounwind {inlining}"
        self.functions.append(f"define internal {header} {{\n{body}\n}}")
        return _Routine(name, result, takes)

    def _translated(self, function: Any, arguments: Kind) -> tuple[Value, str, Kind]:
        """The function's parameters, its body, and the kind of its result."""
        tree, loop_kinds = definition(function), LoopKinds()
        while True:
            code = Code()
            given = code.new_value(arguments)
            expressions = Expressions(code, function, self.call)
            expressions.variables = dict(
                zip(signature(function).parameters, unpacked(given), strict=True)
            )
            statements = Statements(code, expressions, loop_kinds)
            try:
                result = statements.result_of(tree.body)
            except WiderKindsError:
                continue
            except _LocatedError:
                raise
            except (TypeError, ValueError, IndexError) as error:
                place = f"{function.__module__}.{function.__name__}, line {statements.line}"
                raise _LocatedError(f"{place}: {error}") from error
            _write_return(code, result)
            return given, code.text(), result.kind


def _write_return(code: Code, result: Value) -> None:
    kind, record = _record(result.kind), "undef"
    for k, (slot, operand) in enumerate(zip(result.kind.slots, result.operands, strict=True)):
        record = code.compute(f"insertvalue {kind} {record}, {slot} {operand}, {k}")
    code.do(f"ret {kind} {record}")


def _record(kind: Kind) -> str:
    return f"{{{', '.join(kind.slots)}}}"


def _listed(value: Value, takes: list[bool]) -> str:
    parts = zip(value.kind.slots, value.operands, takes, strict=True)
    return ", ".join(f"{slot} {operand}" for slot, operand, is_taken in parts if is_taken)
