"""The rows below the header, turned into names and numbers."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Generator, Iterator

import numpy as np

from ..faults import MOST_LISTED, refusal
from . import advice
from .account import Account
from .cells import Cell, Row, Unusable, label, option, quoted
from .formats.table import Block, Merged, Table
from .headings import BLOCKS, Request
from .layout import Layout
from .margin import Margin
from .numbers import (
    DecimalMark,
    Written,
    is_missing,
    is_number,
    mark_by_size,
    parse_number,
    with_sign,
)
from .rows import ParsedRows, joined
from .stacking import block_starts, period_title
from .window import Window, column_letters

_COMMENT = re.compile(r"[#*†](?!\d)|```")
_CREDIT = re.compile(
    r"((data )?sources?|notes?|quelle|fuente|fonte|备?注|(资料|数据)?来源) ?[:：]", re.IGNORECASE
)
_DASHES = {"-", "--", "–", "—"}


def read_body(
    table: Table, request: Request, decimal: str | None, account: Account | None = None
) -> Body:
    """The requested columns of a table."""
    if request.range is not None:
        table = Window(table, request.range)
    layout = Layout(table, request, account or Account())
    body = Body(table, layout, decimal)
    pieces = table.pieces(layout.wanted(), body.decimal)
    if layout.texts and (spans := table.merged()):
        pieces = _with_merged_labels(pieces, spans, {layout.name_column, *layout.texts})
    for piece in pieces:
        if isinstance(piece, Block):
            body.add_block(piece)
        else:
            body.add_row(piece)
    return body


def _with_merged_labels(
    pieces: Iterator[Row | Block], spans: list[Merged], columns: set[int | None]
) -> Iterator[Row | Block]:
    """A panel's name or period is often written once, in a cell merged over its rows."""
    last_lines = {(span.top, span.left): span.bottom for span in spans if span.left in columns}
    merged: dict[int, tuple[Cell, int]] = {}
    for row in pieces:
        for column in columns:
            if isinstance(row, Block) or column is None:
                continue
            if (row.line, column) in last_lines:
                merged[column] = row.at(column), last_lines[row.line, column]
            elif column in merged and row.line <= merged[column][1]:
                row.cells.extend([""] * (column + 1 - len(row.cells)))
                row.cells[column] = merged[column][0]
        yield row


class Body:
    """Gathers units in flat arrays, and a description of each cell or row that is unreadable."""

    def __init__(self, table: Table, layout: Layout, decimal: str | None) -> None:
        self.layout = layout
        self.decimal = DecimalMark(
            decimal,
            self._written,
            point_is_usual=layout.point_is_usual,
            last_resort=None if layout.is_text else self._mark_by_size,
        )
        self.faults: list[str] = []
        self.headers: list[Row] = []  # The rows that repeat the header.
        self.titles: list[Row] = []  # The rows that hold nothing but a period.
        self.dash = ""  # The first that stands in place of a number.
        self._table = table
        self._margin = Margin(layout)
        self._zero = layout.request.zero
        self._in_blocks = layout.request.periods == BLOCKS
        self._blocks: list[ParsedRows] = []
        # The rows added since the last block.
        self._lines = array("q")
        self._names = list[str]()
        self._values = array("d")
        self._texts: list[list[str]] = [[] for _ in layout.texts]
        self._symbols: dict[int, dict[str, str]] = {column: {} for column in layout.numbers}
        self._last_line = layout.header.line
        self._notes_below: list[Row] = []
        self._before_gap: int | None = None  # The last line of the first run of units.
        self._other_header: int | None = None

    def add_block(self, block: Block) -> None:
        self._keep_notes_as_units()
        self._last_line = block.first_line + len(block.numbers[0]) - 1
        if self._lines:
            self._close_block()
        numbers = block.numbers
        if "" in self._zero:
            numbers = [np.where(np.isnan(column), 0, column) for column in numbers]
        lines = np.arange(block.first_line, self._last_line + 1, dtype=np.uint32)
        self._store(lines, block.names, numbers, block.texts)
        for symbols in self._symbols.values():
            symbols.setdefault("", self.layout.place(block.first_line))

    def add_row(self, row: Row) -> None:
        layout = self.layout
        follows_gap = row.line > self._last_line + 1
        if follows_gap and self._before_gap is None and self._has_units:
            self._before_gap = self._last_line
        self._last_line = row.line
        if self._zero:
            row = self._with_zeros(row)
        if layout.request.every_row:
            self._add_unit(row)
        elif layout.repeats_header(row):
            self.headers.append(row)
            if not self._in_blocks:
                self._skip(row, "repeats the header")
        elif _CREDIT.match(label(row.cells[0])) and "" in map(row.at, layout.data):
            self._skip(row, "is a note")
        elif self._takes_as_title(row):
            pass
        elif any(map(is_number, map(row.at, layout.data))):
            self._keep_notes_as_units()
            self._add_unit(row)
        elif _COMMENT.match(label(row.cells[0])):
            self._skip(row, "is a note")
        elif not self._has_units and self._continues_header(row):
            self._skip(row, "continues the header")
        elif (follows_gap or self._notes_below) and sum(cell != "" for cell in row.cells) == 1:
            self._notes_below.append(row)
        else:
            if self._before_gap and not self.faults and self._is_wordy(row):
                self._other_header = self._other_header or row.line
            self._keep_notes_as_units()
            self._add_unit(row)

    def has_blocks(self) -> bool:
        """Whether the table looks as if it had a block of rows a period."""
        return len(block_starts(self.layout, self.headers, self.titles)) > 1

    def advice(self) -> str:
        """For faulty or missing cells: the option that fits the table's layout, if one seems to."""
        layout = self.layout
        if self.has_blocks() and not layout.request.is_panel:
            return advice.BLOCKS
        if self._other_header and layout.request.range is None and not self._table.names_columns:
            first_line = max(layout.header.line, 1)
            cells = f"A{first_line}:{column_letters(len(layout.headings) - 1)}{self._before_gap}"
            return (
                f"Another table seems to start by {layout.place(self._other_header)}. If the units "
                f"end with {layout.place(self._before_gap or 0)}, give {option('range', cells)}."
            )
        hints = []
        if self.faults and layout.has_header and layout.request.header_rows is None:
            hints.append(advice.on_header_rows(layout.head, layout.header))
        if self.faults and self._table.delimiter == "\t":
            hints.append(advice.on_mixed_blanks(layout.head))
        if self.dash:
            hints.append(f"If {self.dash!r} means 0, give {option('zero', self.dash)}.")
        return " ".join(filter(None, hints))

    def finish(self) -> ParsedRows:
        for row in self._notes_below:
            self._skip(row, "is a note below the table")
        self._margin.report()
        for column, symbols in self._symbols.items():
            kinds = [kind for kind in symbols if kind or "%" in symbols]
            if len(kinds) > 1:
                first, second = (
                    f"{kind or 'plain numbers'} ({symbols[kind]})" for kind in kinds[:2]
                )
                self.faults.append(
                    f"{self.layout.title(column)} mixes {first} with {second}: use one measure"
                )
        self._close_block()
        units = joined(self._blocks)
        self._blocks = []
        if self.decimal.guessed:
            self.layout.account.guess("decimal", self.decimal.guessed)
        return units

    @property
    def _has_units(self) -> bool:
        return bool(self._blocks or self._lines)

    def _store(
        self,
        lines: np.ndarray,
        names: np.ndarray | None,
        numbers: list[np.ndarray],
        texts: list[np.ndarray],
    ) -> None:
        layout = self.layout
        count = len(layout.data)
        others = dict(zip(layout.numbers[count:], numbers[count:], strict=True))
        by_column = dict(zip(layout.texts, texts, strict=True))
        self._blocks.append(ParsedRows(lines, names, numbers[:count], others, by_column))

    def _close_block(self) -> None:
        values = np.frombuffer(self._values).reshape(-1, len(self.layout.numbers))
        self._store(
            np.frombuffer(self._lines, np.int64),
            None if self.layout.name_column is None else np.array(self._names, object),
            list(values.T),
            [np.array(texts, object) for texts in self._texts],
        )
        self._lines = array("q")
        self._names = []
        self._values = array("d")
        self._texts = [[] for _ in self._texts]

    def _skip(self, row: Row, reason: str) -> None:
        self.layout.account.guess("every_row", False)
        self.layout.skip(row, reason)

    def _takes_as_title(self, row: Row) -> bool:
        """Note a row that holds only a period. It is no unit if the table is read in blocks."""
        if "" not in row.cells and len(row.cells) > 1:
            return False
        if not period_title(row) or _COMMENT.match(label(row.cells[0])):
            return False
        self.titles.append(row)
        return self._in_blocks

    def _with_zeros(self, row: Row) -> Row:
        """The row with 0 for each mark. An empty cell is one only beside a number or a mark."""
        cells = {column: row.at(column) for column in self.layout.numbers}
        marked = [k for k, c in cells.items() if isinstance(c, str) and c.casefold() in self._zero]
        has_value = any(cells[k] != "" for k in marked) or any(map(is_number, cells.values()))
        if not marked or not has_value or period_title(row):
            return row
        if self.layout.is_text:  # A line that is cut short has lost its last cells.
            marked = [column for column in marked if column < len(row.cells)]
        width = max(len(row.cells), max(marked, default=0) + 1)
        return row._replace(cells=[0.0 if k in marked else row.at(k) for k in range(width)])

    def _written(self) -> Generator[Written]:
        below = (row for row in self._table.rows() if row.line > self.layout.header.line)
        titles = {column: self.layout.title(column) for column in self.layout.numbers}
        for count, row in enumerate(below):
            for column, title in titles.items():
                if isinstance(cell := row.at(column), str) and not self.layout.may_be_shifted(row):
                    yield Written(with_sign(cell), count, f"{self.layout.place(row.line)}, {title}")

    def _mark_by_size(self) -> str | None:
        below = [row for row in self._table.rows() if row.line > self.layout.header.line]
        return mark_by_size([row.at(column) for row in below] for column in self.layout.numbers)

    def _is_wordy(self, row: Row) -> bool:
        """Whether there is text where a unit would have its numbers."""
        cells = map(row.at, self.layout.data)
        return any(isinstance(cell, str) and not is_missing(cell) for cell in cells)

    def _continues_header(self, row: Row) -> bool:
        """Whether a row without data is of the kind ",persons,m²", not a unit."""
        cells = [row.at(column) for column in self.layout.data]
        words = [cell for cell in cells if isinstance(cell, str) and not is_missing(cell)]
        if self.layout.name_column is None:  # Then only brackets tell it from a unit's typos.
            return bool(words) and all(word[0] in "([" for word in words)
        name = self.layout.name_in(row)
        if not any(cells):  # It may divide the heading of a column that is not read.
            is_text = not any(map(is_number, row.cells))
            return not name and is_text and not self._table.names_columns
        return is_missing(name) or name[0] in "(["

    def _keep_notes_as_units(self) -> None:
        """Lone text with more units below it is not a footnote but a unit without data."""
        while self._notes_below:
            self._add_unit(self._notes_below.pop(0))

    def _add_unit(self, row: Row) -> None:
        layout = self.layout
        if layout.may_be_shifted(row):
            fault = (
                f" has {len(row.cells)} cells and the header {len(layout.headings)}: give one cell "
                "a column, and put quotes around any that holds the delimiter"
            )
            if len(row.cells) == layout.usual_width == len(layout.headings) + 1:
                fault += "; if the first cells are R's row names, give row_names=True (--row-names)"
            self._fault(row, fault)
            return
        self._margin.check(row)
        columns = (layout.name_column, *layout.texts)
        for column, labels in zip(columns, (self._names, *self._texts), strict=True):
            if column is not None:
                if isinstance(cell := row.at(column), Unusable) and not cell.text:
                    self._fault(row, f", {layout.title(column)} {cell.fault}")
                labels.append(label(cell))
        self._lines.append(row.line)
        self._values.extend([self._number(row, k, row.at(k)) for k in layout.numbers])

    def _number(self, row: Row, column: int, cell: Cell) -> float:
        """The cell's value: NaN if it is missing, and 0 if it is recorded as a fault."""
        if isinstance(cell, Unusable):
            fault = cell.fault
        elif is_missing(cell):
            if cell in _DASHES:
                self.dash = self.dash or str(cell)
            return math.nan
        elif not isinstance(cell, str):
            return cell
        elif number := parse_number(
            with_sign(cell), "." if cell.isdecimal() else self.decimal.mark
        ):
            if number[1] not in self._symbols[column]:
                self._symbols[column][number[1]] = self.layout.place(row.line)
            return number[0] + 0.0  # Turns -0 into 0.
        elif is_number(with_sign(cell)):
            other = "," if self.decimal.mark == "." else "."
            fault = (
                f"is {quoted(cell)}, but the decimal mark is {self.decimal.mark!r}, "
                f"{self.decimal.reason}: write all numbers one way, or give "
                f"{option('decimal', other)}"
            )
        else:
            fault = f"is {quoted(cell)}, not a number: correct it, or empty it if it is missing"
        self._fault(row, f", {self.layout.title(column)} {fault}")
        return 0.0

    def _fault(self, row: Row, fault: str) -> None:
        if len(self.faults) < MOST_LISTED:
            self.faults.append(self.layout.unit(self.layout.name_in(row), row.line) + fault)
        else:
            raise refusal([*self.faults, "and more; reading stopped here"], self.advice())
