"""The expressions of one function."""

import ast
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

from ..linking import has_role, outer_names
from . import arrays, numbers
from .code import Code
from .paths import Variables, chosen, converted
from .values import (
    ArrayKind,
    TupleKind,
    UntranslatableError,
    Value,
    common_kind,
    constant,
    packed,
    unpacked,
    whole_constant,
)

# Emits a call of one of the package's routines, with its arguments by place and by name.
CallRoutine = Callable[[Code, Any, list[Value], dict[str, Value]], Value]


class Expressions(ast.NodeVisitor):
    """`visit` writes the code that computes a node, and returns its `Value`."""

    def __init__(self, code: Code, function: FunctionType, call_routine: CallRoutine) -> None:
        self.variables: Variables = {}
        self._code = code
        self._locals = function.__code__.co_varnames
        self._outer = outer_names(function)
        self._call_routine = call_routine

    def generic_visit(self, node: ast.AST) -> Any:
        raise UntranslatableError(f"{type(node).__name__} is not supported")

    def truth(self, node: ast.expr) -> str:
        return numbers.truth(self._code, self.visit(node))

    def outer(self, node: ast.expr) -> Any:
        """The object that a global name, or one in a module, stands for. Otherwise None."""
        if isinstance(node, ast.Name) and node.id not in self._locals:
            return self._outer.get(node.id)
        if isinstance(node, ast.Attribute) and isinstance(self.outer(node.value), ModuleType):
            return getattr(self.outer(node.value), node.attr, None)
        return None

    def indices(self, node: ast.expr) -> list[arrays.Index]:
        return [self.visit(part) for part in (node.elts if isinstance(node, ast.Tuple) else [node])]

    def length(self, value: Value) -> Value:
        if isinstance(value.kind, TupleKind):
            return constant(len(value.kind.items))
        return unpacked(arrays.shape(self._code, value))[0]

    def item(self, value: Value, indices: list[arrays.Index]) -> Value:
        if isinstance(value.kind, ArrayKind):
            return arrays.read(self._code, value, indices)
        items, (index,) = unpacked(value), indices
        if isinstance(index, arrays.Slice):
            start, stop = (bound and whole_constant(bound) for bound in index)
            if (start, stop).count(None) > index.count(None):
                raise UntranslatableError("a tuple is sliced by constants only")
            return packed(items[start:stop])
        place = whole_constant(index)
        return self._any_item(items, index) if place is None else items[place]

    def _any_item(self, items: list[Value], index: Value) -> Value:
        code, kind = self._code, common_kind(*(item.kind for item in items))
        if kind is None:
            raise UntranslatableError("the tuple's items are of different kinds")
        place = numbers.binary(code, ast.Mod, index, constant(len(items)))
        operands = converted(code, items[0], kind).operands
        for number, item in enumerate(items[1:], start=1):
            is_it = numbers.compared(code, ast.Eq, place, constant(number)).operand
            choices = zip(kind.slots, converted(code, item, kind).operands, operands, strict=True)
            operands = tuple(code.select(is_it, *choice) for choice in choices)
        return Value(kind, operands)

    def _either(self, test: str, *branches: Callable[[], Value]) -> Value:
        """The first branch's value if the test holds, or else the second's. Only one is run."""
        cases = []
        for block, branch in zip(self._code.branch(test), branches, strict=True):
            self._code.block = block
            value = branch()
            cases.append((self._code.block, value))
        return chosen(self._code, cases)

    def visit_Constant(self, node: ast.Constant) -> Value:
        return constant(node.value)

    def visit_Name(self, node: ast.Name) -> Value:
        if node.id in self.variables:
            return self.variables[node.id]
        if self.outer(node) is None:
            raise UntranslatableError(f"not every path gives {node.id} a value, of one kind")
        return constant(self.outer(node))

    def visit_Attribute(self, node: ast.Attribute) -> Value:
        if self.outer(node) is not None:
            return constant(self.outer(node))
        value = self.visit(node.value)
        if isinstance(value.kind, TupleKind) and node.attr in value.kind.fields:
            return unpacked(value)[value.kind.fields.index(node.attr)]
        if isinstance(value.kind, ArrayKind) and node.attr in ("shape", "size"):
            return (arrays.shape if node.attr == "shape" else arrays.size)(self._code, value)
        raise UntranslatableError(f"the attribute {node.attr} is not known")

    def visit_Tuple(self, node: ast.Tuple) -> Value:
        return packed([self.visit(item) for item in node.elts])

    def visit_Slice(self, node: ast.Slice) -> arrays.Slice:
        if node.step:
            raise UntranslatableError("a slice cannot have a step")
        start, stop = (self.visit(bound) if bound else None for bound in (node.lower, node.upper))
        return arrays.Slice(start, stop)

    def visit_Subscript(self, node: ast.Subscript) -> Value:
        return self.item(self.visit(node.value), self.indices(node.slice))

    def visit_UnaryOp(self, node: ast.UnaryOp) -> Value:
        return numbers.unary(self._code, type(node.op), self.visit(node.operand))

    def visit_BinOp(self, node: ast.BinOp) -> Value:
        left, right = self.visit(node.left), self.visit(node.right)
        return numbers.binary(self._code, type(node.op), left, right)

    def visit_IfExp(self, node: ast.IfExp) -> Value:
        test = self.truth(node.test)
        return self._either(test, lambda: self.visit(node.body), lambda: self.visit(node.orelse))

    def visit_BoolOp(self, node: ast.BoolOp) -> Value:
        first = self.visit(node.values[0])
        if len(node.values) == 1:
            return first
        rest = ast.BoolOp(node.op, node.values[1:])
        go_on, stop = (lambda: self.visit(rest)), (lambda: first)
        branches = (go_on, stop) if isinstance(node.op, ast.And) else (stop, go_on)
        return self._either(numbers.truth(self._code, first), *branches)

    def visit_Compare(self, node: ast.Compare) -> Value:
        return self._chain(self.visit(node.left), node.ops, node.comparators)

    def _chain(self, left: Value, operators: list[ast.cmpop], others: list[ast.expr]) -> Value:
        code, right = self._code, self.visit(others[0])
        if isinstance(operators[0], ast.In | ast.NotIn):
            holds = constant(False)
            for item in unpacked(right):
                is_it = numbers.compared(code, ast.Eq, left, item)
                holds = numbers.binary(code, ast.BitOr, holds, is_it)
            if isinstance(operators[0], ast.NotIn):
                holds = numbers.unary(code, ast.Not, holds)
        else:
            holds = numbers.compared(code, type(operators[0]), left, right)
        if len(others) == 1:
            return holds
        return self._either(
            holds.operand, lambda: self._chain(right, operators[1:], others[1:]), lambda: holds
        )

    def visit_Call(self, node: ast.Call) -> Value:
        function = self.outer(node.func)
        arguments = [self.visit(argument) for argument in node.args]
        named = {str(keyword.arg): self.visit(keyword.value) for keyword in node.keywords}
        if has_role(function):
            return self._call_routine(self._code, function, arguments, named)
        if function is len:
            return self.length(*arguments, **named)
        if function in numbers.FUNCTIONS:
            return numbers.FUNCTIONS[function](self._code, *arguments, **named)
        raise UntranslatableError(f"{ast.unparse(node.func)} cannot be called")
