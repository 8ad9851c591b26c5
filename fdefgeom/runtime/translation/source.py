"""The syntax tree of a function."""

import ast
from functools import cache
from types import FunctionType

from ..roles import SOURCES
from .values import UntranslatableError


def definition(function: FunctionType) -> ast.FunctionDef:
    if function not in SOURCES:
        raise UntranslatableError(f"{function.__code__.co_filename} cannot be read")
    return _by_first_line(SOURCES[function])[function.__code__.co_firstlineno]


@cache
def _by_first_line(text: bytes) -> dict[int, ast.FunctionDef]:
    functions = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef))
    return {min([f.lineno, *(d.lineno for d in f.decorator_list)]): f for f in functions}
