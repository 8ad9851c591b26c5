"""The syntax tree of a function."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType

from .values import UntranslatableError


def definition(function: FunctionType) -> ast.FunctionDef:
    """It is read from the file, which must be what was imported: an upgrade may have come since."""
    code = function.__code__
    try:
        definitions, codes = _parsed(code.co_filename, Path(code.co_filename).read_bytes())
    except (OSError, SyntaxError) as error:
        raise UntranslatableError(f"{code.co_filename} cannot be read") from error
    if code not in codes:
        raise UntranslatableError(f"{code.co_filename} has changed since it was imported")
    return definitions[code.co_firstlineno]


@cache
def _parsed(file: str, text: bytes) -> tuple[dict[int, ast.FunctionDef], list[CodeType]]:
    """A file's functions by their first lines, and their byte code."""
    tree = ast.parse(text, file)
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    by_line = {min([f.lineno, *(d.lineno for d in f.decorator_list)]): f for f in functions}
    return by_line, list(_within(compile(tree, file, "exec", dont_inherit=True)))


def _within(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from _within(inner)
