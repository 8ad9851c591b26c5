"""A range of a table's cells, such as A1:D5."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from ...errors import DataError
from .cells import Row
from .formats.table import Block, Merged, Table, Wanted
from .numbers import DecimalMark

_CORNER = r"\$?([A-Z]{0,3})\$?([1-9]\d{0,8})?"
_RANGE = re.compile(f"{_CORNER}:{_CORNER}", re.ASCII)
_NO_END = sys.maxsize


class Range(NamedTuple):
    """Lines count from 1 and columns from 0. The ends are included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, text: object) -> Range:
        found = _RANGE.fullmatch(text.upper().replace(" ", "")) if isinstance(text, str) else None
        if not found or not any(found.groups()):
            raise DataError(
                'range must be such as "A1:D5", or "A3:D" or "3:" to leave an end open; got '
                f"{text!r}. A sheet is chosen with sheet (--sheet)."
            )
        left, top, right, bottom = found.groups()
        cells = cls(
            int(top or 1),
            _position(left or "A"),
            int(bottom or _NO_END),
            _position(right) if right else _NO_END,
        )
        if cells.top > cells.bottom or cells.left > cells.right:
            raise DataError(f"The range {text!r} ends before it starts. Give its top left first.")
        return cells

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    def cut(self, rows: Iterator[Row]) -> Iterator[Row]:
        for row in takewhile(lambda row: row.line <= self.bottom, rows):
            cells = row.cells[self.left : self.right + 1]
            if row.line >= self.top and cells.count("") < len(cells):
                yield Row(row.line, cells, row.cells[self.right + 1 :])


class Window(Table):
    """The rows keep their numbers, and the columns count from the range's first."""

    def __init__(self, table: Table, cells: Range) -> None:
        if table.names_columns:
            raise DataError("This table names its columns, and has no range. Leave out --range.")
        self._table = table
        self._range = cells
        self.delimiter = table.delimiter

    def rows(self) -> Iterator[Row]:
        return self._range.cut(self._table.rows())

    def pieces(self, wanted: Wanted, decimal: DecimalMark) -> Iterator[Row | Block]:
        if self._range[1:] == (0, _NO_END, _NO_END):  # Only rows at the top are cut.
            return self._table.pieces(wanted, decimal)
        return super().pieces(wanted, decimal)

    def merged(self) -> list[Merged]:
        shift = self._range.left
        return [
            span._replace(left=span.left - shift, right=span.right - shift)
            for span in self._table.merged()
            if span.left >= shift
        ]

    def starts_with_quote(self, line: int) -> bool:
        return self._range.left == 0 and self._table.starts_with_quote(line)


def column_letters(position: int) -> str:
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def _position(letters: str) -> int:
    return sum(26**k * (ord(letter) - ord("A") + 1) for k, letter in enumerate(letters[::-1])) - 1
