"""Which row is the header. A row of data is never taken for it, nor skipped above it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...errors import DataError
from .account import Account
from .advice import YEAR, YEAR_COLUMNS
from .cells import HEAD_ROWS, Cell, Row, label, listing, notice
from .formats.table import Table
from .headings import Request
from .layered import joined_header
from .numbers import is_missing, is_number, mostly_numbers

NO_HEADER = "give header=False (--no-header), and the columns by number from 1"


class Header(NamedTuple):
    row: Row  # One heading a column, and the header's last line.
    first_line: int
    as_in_r: bool = False  # Whether the row names had no heading, as R's write.table has them.


def header_of(table: Table, head: list[Row], request: Request, account: Account) -> Header:
    """The header that the format or the options state, or else the one that is found."""
    if request.row_names and not table.is_text:
        raise DataError("Only in text can a header be a cell short. Leave out row_names.")
    if table.names_columns:
        if request.header is False or request.header_rows is not None:
            given = "header_rows" if request.header_rows else "header=False (--no-header)"
            raise DataError(f"This table names its columns. Leave out {given}, and give names.")
        return Header(head[0], 0)
    if request.header_rows is None:
        rows = [_find_header(head, request)]
        if request.header is not False:
            account.guess("header_rows", rows[0].line)
        elif request.as_in_deap:
            account.guess("header", False)
    elif not (rows := request.stated_header(head)):
        raise DataError(
            "The rows that header_rows (--header-rows) gives are empty, outside the range, or not "
            f"among the first {HEAD_ROWS}. Rows count from the top of the file."
        )
    row = joined_header(rows, table.merged() if len(rows) > 1 else ())
    may_guess = request.row_names is None and table.is_text and request.header is not False
    if may_guess and _is_as_in_r(table, row, head, request):
        notice("The header is one cell short, so each row's first cell is its name, as in R.")
        account.guess("row_names", True)
    elif not request.row_names:
        return Header(row, rows[0].line)
    cells: list[Cell] = ["", *row.cells, *row.cut_off]
    width = len(cells) if request.range is None else request.range.width
    return Header(Row(row.line, cells[:width], cells[width:]), rows[0].line, as_in_r=True)


def _is_as_in_r(table: Table, header: Row, head: list[Row], request: Request) -> bool:
    """Whether this is the layout of R's write.table, and not rows with a stray delimiter."""
    rows = [row for row in head if row.line > header.line and any(map(is_number, row.cells))]
    if {len(row.cells) for row in rows} != {len(header.cells) + 1}:
        return False
    if all(row.cells[-1] == "" for row in rows):
        return False
    firsts = [label(row.cells[0]) for row in rows]
    numbered = all(map(str.isdecimal, firsts))
    if table.starts_with_quote(rows[0].line) and (table.delimiter in (" ", "\t") or numbered):
        return True
    # Without R's quotes, only if the first heading cannot belong to the first cells.
    is_data = bool(request.matches(Row(header.line, header.cells[:1])))
    if not numbered:
        return is_data and not any(map(is_number, firsts))
    counts = len(rows) > 2 and firsts == [str(k + 1) for k in range(len(rows))]
    if is_data and counts and table.delimiter != ",":  # A comma may be a decimal mark.
        return True
    return not any(is_number(row.cells[1]) for row in rows)


def _find_header(head: list[Row], request: Request) -> Row:
    """The first row that matches best, or else the widest text above the numbers.

    A file without a header gets one that numbers its columns.
    """
    if not head:
        where = "" if request.range is None else " in the range"
        raise DataError(f"There is no data{where}. Give a header row, then one row a unit.")
    if request.header is False:
        widths = Counter(len(row.cells) for row in head if any(map(is_number, row.cells)))
        width = max(widths, key=lambda width: (widths[width], width), default=1)
        return Row(head[0].line - 1, [str(k + 1) for k in range(width)])
    best = max(head, key=request.matches)
    if request.matches(best) and not _may_be_data(best, head, request):
        return best
    numeric = (k for k, row in enumerate(head) if sum(map(is_number, row.cells)) > 1)
    above = head[: next(numeric, 1)]
    if above:
        widest = max(reversed(above), key=lambda row: sum(cell != "" for cell in row.cells))
        if len(widest.cells) > 1 or len(above) == len(head) or len(head[len(above)].cells) < 2:
            return widest
    first = head[len(above)]
    if request.matches(first) == len(request.headings(first)) > 0:
        way_out = "If they are headings, give header=True (--header)."
    elif sum(bool(YEAR.fullmatch(label(cell))) for cell in first.cells) > 1:
        way_out = f"Add a header row that names them. {YEAR_COLUMNS}"
    else:
        way_out = "Add a header row that names them."
    raise DataError(
        f"The first row ({listing(first.cells, 6)}) holds numbers, and no row is sure to hold the "
        f"columns' names. {way_out} If the file has no header, {NO_HEADER}. For a panel as in "
        "DEAP, also give the number of periods (--periods)."
    )


def _may_be_data(row: Row, head: list[Row], request: Request) -> bool:
    """Whether a row matches by its numbers alone, and nothing else shows it to be the header."""
    words = Row(row.line, [cell for cell in row.cells if not is_number(cell)])
    if request.header or request.matches(words):
        return False
    below = [other for other in head if other.line > row.line] or [row]
    numeric = {k for k in range(len(row.cells)) if mostly_numbers(other.at(k) for other in below)}
    if any(not is_number(row.at(k)) and not is_missing(row.at(k)) for k in numeric):
        return False  # A word above numbers is a heading.
    asked = request.headings(row)
    if all(name.isdecimal() and int(name) - 1 in numeric for name in asked):
        return True  # They may be meant as the columns' numbers.
    return request.matches(row) < len(asked) and not is_heading_like(
        [cell for cell in row.cells if is_number(cell)]
    )


def is_heading_like(cells: Sequence[Cell]) -> bool:
    """Whether the numbers are all years, or the cells count 1, 2, 3 as columns' numbers do."""
    labels = [label(cell) for cell in cells if cell != ""]
    if len(labels) > 2 and labels in (
        [str(first + k) for k in range(len(labels))] for first in (0, 1)
    ):
        return True
    numbers = [text for text in labels if is_number(text)]
    return bool(numbers) and all(re.fullmatch(r"(19|20)\d\d", text) for text in numbers)


def may_be_a_unit(row: Row, head: list[Row], header: Row, data: Collection[int]) -> bool:
    """Whether a row above the header has a unit's numbers, and no other explanation."""
    most = 2 * sum(is_number(row.at(column)) for column in data) > len(data)
    return most and not is_heading_like(row.cells) and not _is_another_table(row, head, header)


def _is_another_table(row: Row, head: list[Row], header: Row) -> bool:
    """Whether a row has a header of its own above it, and an empty row before the chosen one."""
    lines = {other.line for other in head}
    return any(line not in lines for line in range(row.line, header.line)) and any(
        sum(cell != "" for cell in other.cells) > 1 and not any(map(is_number, other.cells))
        for other in head
        if other.line < row.line
    )
