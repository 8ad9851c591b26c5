"""The statements of one function."""

import ast
from collections.abc import Callable
from typing import Any, NamedTuple

from . import arrays, numbers
from .code import Block, Code
from .expressions import Expressions
from .paths import Path, chosen, joined, lead_into
from .values import (
    INT,
    NOTHING,
    Kind,
    UntranslatableError,
    Value,
    common_kind,
    constant,
    unpacked,
    whole_constant,
)

# For each loop, the kinds that later turns give its variables. None is for one that has no kind.
LoopKinds = dict[ast.AST, dict[str, Kind | None]]


class WiderKindsError(Exception):
    """A loop has widened a variable. The function is to be translated again, knowing that."""


class _Exits(NamedTuple):
    breaking: list[Path]
    continuing: list[Path]


class Statements(ast.NodeVisitor):
    """`visit` writes the code of a node. It returns False if no path goes on after that."""

    def __init__(self, code: Code, expressions: Expressions, loop_kinds: LoopKinds) -> None:
        self.line = 0
        self._code = code
        self._expressions = expressions
        self._loop_kinds = loop_kinds
        self._loops: list[_Exits] = []
        self._returns: list[tuple[Block, Value]] = []

    def result_of(self, body: list[ast.stmt]) -> Value:
        """Write a function's body, up to the place where all its returns meet."""
        self._run([*body, ast.Return(None, lineno=body[-1].lineno)])
        return chosen(self._code, self._returns)

    def generic_visit(self, node: ast.AST) -> Any:
        raise UntranslatableError(f"{type(node).__name__} is not supported")

    def _run(self, body: list[ast.stmt]) -> list[Path]:
        """The path that comes out of the statements, if any does."""
        for statement in body:
            self.line = statement.lineno
            if self.visit(statement) is False:
                return []
        return [self._here()]

    def _here(self) -> Path:
        return Path(self._code.block, self._expressions.variables)

    def _go_on(self, paths: list[Path]) -> bool:
        if paths:
            path = joined(self._code, paths)
            self._code.block, self._expressions.variables = path.block, dict(path.variables)
        return bool(paths)

    def _branch(self, test: str) -> list[Path]:
        return [Path(block, self._expressions.variables) for block in self._code.branch(test)]

    def visit_Pass(self, node: ast.Pass) -> None:
        pass

    def visit_Expr(self, node: ast.Expr) -> None:
        if not isinstance(node.value, ast.Constant):  # A docstring.
            self._expressions.visit(node.value)

    def visit_Return(self, node: ast.Return) -> bool:
        value = self._expressions.visit(node.value) if node.value else NOTHING
        self._returns.append((self._code.block, value))
        return False

    def visit_Assign(self, node: ast.Assign) -> None:
        value = self._expressions.visit(node.value)
        for target in node.targets:
            self._assign(target, value)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self._assign(node.target, self._expressions.visit(node.value))

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        def changed(value: Value) -> Value:
            change = self._expressions.visit(node.value)
            return numbers.binary(self._code, type(node.op), value, change)

        if isinstance(node.target, ast.Subscript):
            entry = self._entry(node.target)
            arrays.write(self._code, *entry, changed(arrays.read(self._code, *entry)))
        else:
            self._assign(node.target, changed(self._expressions.visit(node.target)))

    def _entry(self, target: ast.Subscript) -> tuple[Value, list[arrays.Index]]:
        return self._expressions.visit(target.value), self._expressions.indices(target.slice)

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self._expressions.variables[target.id] = value
        elif isinstance(target, ast.Subscript):
            arrays.write(self._code, *self._entry(target), value)
        elif isinstance(target, ast.Tuple):
            for part, item in zip(target.elts, unpacked(value), strict=True):
                self._assign(part, item)
        else:
            self.generic_visit(target)

    def visit_If(self, node: ast.If) -> bool:
        starts = self._branch(self._expressions.truth(node.test))
        ends = []
        for start, body in zip(starts, (node.body, node.orelse), strict=True):
            self._go_on([start])
            ends += self._run(body)
        return self._go_on(ends)

    def visit_Break(self, node: ast.Break) -> bool:
        self._loops[-1].breaking.append(self._here())
        return False

    def visit_Continue(self, node: ast.Continue) -> bool:
        self._loops[-1].continuing.append(self._here())
        return False

    def visit_While(self, node: ast.While) -> bool:
        def begin_turn() -> list[Path]:
            if isinstance(node.test, ast.Constant) and node.test.value:
                return []
            inside, after = self._branch(self._expressions.truth(node.test))
            self._go_on([inside])
            return [after]

        return self._loop(node, begin_turn)

    def visit_For(self, node: ast.For) -> bool:
        code, expressions = self._code, self._expressions
        start, stop, step, item_at = self._iterated(node.iter)
        counter = f"counter of line {node.lineno}"
        expressions.variables[counter] = start

        def begin_turn() -> list[Path]:
            place = expressions.variables[counter]
            rises = numbers.compared(code, ast.Gt, step, constant(0)).operand
            below, above = (numbers.compared(code, way, place, stop) for way in (ast.Lt, ast.Gt))
            inside, after = self._branch(code.select(rises, "i1", below.operand, above.operand))
            self._go_on([inside])
            if code.is_natural(start.operand) and (whole_constant(step) or 0) > 0:
                code.natural.add(place.operand)
            expressions.variables[counter] = numbers.binary(code, ast.Add, place, step)
            self._assign(node.target, item_at(place))
            return [after]

        return self._loop(node, begin_turn, counter)

    def _iterated(self, node: ast.expr) -> tuple[Value, Value, Value, Callable[[Value], Value]]:
        """A counter's start, stop and step, and what the loop takes for each of its values."""
        expressions = self._expressions
        if not (isinstance(node, ast.Call) and expressions.outer(node.func) is range):
            items = expressions.visit(node)
            stop = expressions.length(items)
            return constant(0), stop, constant(1), lambda place: expressions.item(items, [place])
        bounds = [
            Value(INT, (numbers.widened(self._code, expressions.visit(bound), INT),))
            for bound in node.args
        ]
        if len(bounds) == 1:
            bounds.insert(0, constant(0))
        start, stop, step = bounds if len(bounds) == 3 else (*bounds, constant(1))
        return start, stop, step, lambda place: place

    def _loop(
        self, node: ast.For | ast.While, begin_turn: Callable[[], list[Path]], *counters: str
    ) -> bool:
        """`begin_turn` writes the test of a turn, and returns the path on which that fails."""
        entry, known = self._here(), self._loop_kinds.setdefault(node, {})
        changing = dict.fromkeys((*_assigned(node), *counters))
        steady, carried = {}, {}
        for name, value in entry.variables.items():
            if name not in changing:
                steady[name] = value
            elif kind := common_kind(value.kind, known.get(name, value.kind)):
                carried[name] = self._code.new_value(kind)
        head = self._code.new_block()
        self._go_on([Path(head, steady | carried)])
        finished = begin_turn()
        self._loops.append(_Exits([], []))
        repeating = self._run(node.body)
        breaking, continuing = self._loops.pop()
        if repeating or continuing:
            repeating = [joined(self._code, repeating + continuing)]
            _require_kinds(carried, repeating[0], known)
        lead_into(self._code, [entry, *repeating], head, carried)
        return self._go_on(breaking + (self._run(node.orelse) if self._go_on(finished) else []))


def _require_kinds(carried: dict[str, Value], end: Path, known: dict[str, Kind | None]) -> None:
    """Raise `WiderKindsError` unless a turn ends with the kinds that it was taken to start with."""
    wider = {}
    for name, value in carried.items():
        last = end.variables.get(name)
        if (kind := common_kind(value.kind, last and last.kind)) != value.kind:
            wider[name] = kind
    if wider:
        known.update(wider)
        raise WiderKindsError


def _assigned(loop: ast.AST) -> list[str]:
    names = (node for node in ast.walk(loop) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]
