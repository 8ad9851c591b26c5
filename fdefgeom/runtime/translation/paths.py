"""Where paths through a function meet, each variable takes the value of the path that came."""

from typing import NamedTuple

from .arrays import strides
from .code import Block, Code
from .numbers import widened
from .values import (
    ArrayKind,
    Kind,
    TupleKind,
    UntranslatableError,
    Value,
    common_kind,
    packed,
    unpacked,
)

Variables = dict[str, Value]


class Path(NamedTuple):
    """A block that has no end yet, and the variables that have a value there."""

    block: Block
    variables: Variables


def joined(code: Code, paths: list[Path]) -> Path:
    """One path in place of several. A variable survives if all give it a value, of one kind."""
    if len(paths) == 1:
        return paths[0]
    meeting = Path(code.new_block(), {})
    differing: Variables = {}
    for name, first in paths[0].variables.items():
        values = [path.variables.get(name) for path in paths]
        if all(value is first for value in values):
            meeting.variables[name] = first
        elif kind := common_kind(*(value and value.kind for value in values)):
            differing[name] = code.new_value(kind)
    lead_into(code, paths, meeting.block, differing)
    meeting.variables.update(differing)
    return meeting


def lead_into(code: Code, paths: list[Path], block: Block, variables: Variables) -> None:
    """End the paths with jumps to a block, which holds these variables in operands of its own."""
    sources: dict[tuple[str, str], list[str]] = {}
    for path in paths:
        code.block = path.block
        for name, value in variables.items():
            given = converted(code, path.variables[name], value.kind).operands
            for operand, slot, source in zip(value.operands, value.kind.slots, given, strict=True):
                sources.setdefault((operand, slot), []).append(f"[{source}, {path.block.label}]")
        code.do(f"br label {block.label}")
    block.lines[:0] = [f"{o} = phi {slot} {', '.join(s)}" for (o, slot), s in sources.items()]


def chosen(code: Code, cases: list[tuple[Block, Value]]) -> Value:
    """Go on from the ends of the blocks, with the value of the one that came."""
    meeting = joined(code, [Path(block, {"": value}) for block, value in cases])
    if not meeting.variables:
        raise UntranslatableError("the values that may result are of different kinds")
    code.block = meeting.block
    return meeting.variables[""]


def converted(code: Code, value: Value, kind: Kind) -> Value:
    """A value as one of a kind that holds it (see `common_kind`)."""
    if value.kind == kind:
        return value
    if isinstance(kind, TupleKind):
        pairs = zip(unpacked(value), kind.items, strict=True)
        return packed([converted(code, item, wanted) for item, wanted in pairs], kind.fields)
    if isinstance(kind, ArrayKind):
        return Value(kind, value.operands + strides(code, value))
    return Value(kind, (widened(code, value, kind),))
