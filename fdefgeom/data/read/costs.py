"""Read a file of adjustment costs."""

from __future__ import annotations

import math
from collections.abc import Generator
from typing import NamedTuple

import pandas as pd

from ...errors import DataError, suggestion
from ..facts import panel_rows
from ..sample import Sample, column_names
from .account import Account
from .cells import Cell, Row, Unusable, first_rows, label, listing, option, quoted
from .formats import open_table
from .header import header_of
from .headings import SideRequest
from .marks import loosely
from .numbers import DecimalMark, Written, given_decimal, is_missing, is_number, parse_number
from .source import Source, errors_named

_INFINITE = {"inf", "+inf", "infinity", "∞", "fixed"}


class _Entry(NamedTuple):
    unit: str | None  # None for a cost that holds for all units.
    column: str
    cell: Cell
    line: int


def read_costs(
    source: Source,
    sample: Sample,
    *,
    noun: str = "cost",
    encoding: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
) -> pd.DataFrame:
    """The costs of those of the sample's columns that the file has.

    The file holds one row under the columns' names, or one row a column (its name and its cost),
    or one row a unit with a column of names. "inf" and "fixed" are infinite costs. The result has
    one row, or else the sample's names as its index. In a pooled panel, a unit's own name stands
    for all its periods. `noun` is what errors call the numbers, if they are prices or weights.
    """
    columns = column_names(sample)
    decimal = given_decimal(decimal, thousands)
    request = SideRequest((), columns, header=True)
    with errors_named(source), open_table(source, request, encoding=encoding) as table:
        rows = list(table.rows())
        place = "line" if table.is_text else "row"
        point_is_usual = table.point_is_usual
        if any(_gives_a_columns_cost(row, columns) for row in rows):
            entries = _downwards(rows, columns, noun)
        else:
            header = header_of(table, first_rows(iter(rows)), request, Account())
            entries = _across(header.row, rows, sample, noun, is_text=table.is_text)
            point_is_usual |= header.as_in_r and table.delimiter == " "

        def written() -> Generator[Written]:
            for entry in entries:
                if isinstance(entry.cell, str):
                    yield Written(entry.cell, 0, f"{place} {entry.line}")

        mark = DecimalMark(decimal, written, point_is_usual=point_is_usual).mark
        costs: dict[str | None, dict[str, float]] = {}
        for unit, column, cell, line in entries:
            about = f"The {noun} of {column!r}{f' for {unit!r}' if unit else ''} ({place} {line})"
            if column in costs.setdefault(unit, {}):
                raise DataError(f"{about} is the second one. Give it once.")
            costs[unit][column] = _cost(cell, mark, about, noun)
        frame = pd.DataFrame([costs[None]]) if None in costs else _by_unit(costs, sample, noun)
    return frame[[column for column in columns if column in frame]]


def _cost(cell: Cell, mark: str, about: str, noun: str) -> float:
    if isinstance(cell, float):
        return cell
    if isinstance(cell, Unusable):
        raise DataError(f"{about} {cell.fault}.")
    if cell.casefold() in _INFINITE:
        return math.inf
    if number := parse_number(cell, mark):
        return number[0]
    if is_number(cell):
        raise DataError(
            f"{about} is {quoted(cell)}, but the decimal mark is {mark!r}. Write all numbers one "
            f"way, or give {option('decimal', ',' if mark == '.' else '.')}."
        )
    fault = "missing" if is_missing(cell) else f"{quoted(cell)}, not a number"
    other_way = ', or "fixed" if the column cannot change' if noun == "cost" else ""
    raise DataError(f"{about} is {fault}. Give a number{other_way}.")


def _is_cost(cell: Cell) -> bool:
    return is_number(cell) or label(cell).casefold() in _INFINITE


def _column(cell: Cell, columns: tuple[str, ...]) -> str | None:
    """The sample's column that a cell names, exactly or else loosely."""
    name = label(cell)
    near = (column for column in columns if name and loosely(column) == loosely(name))
    return name if name in columns else next(near, None)


def _unknown(cell: Cell, columns: tuple[str, ...]) -> DataError:
    return DataError(
        f"The data has no column {quoted(cell)}.{suggestion(label(cell), columns)} "
        f"Its columns are {listing(columns)}."
    )


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _gives_a_columns_cost(row: Row, columns: tuple[str, ...]) -> bool:
    """Whether a row is a column's name and then a cost, and not two names or two costs."""
    cells = _filled(row)
    if len(cells) < 2 or is_number(cells[0]) or _column(cells[0], columns) is None:
        return False
    return _is_cost(cells[1]) and _column(cells[1], columns) is None


def _downwards(rows: list[Row], columns: tuple[str, ...], noun: str) -> list[_Entry]:
    entries: list[_Entry] = []
    for row in rows:
        name, *rest = _filled(row)
        if (column := _column(name, columns)) is None:
            if entries or any(map(_is_cost, rest)):
                raise _unknown(name, columns)
        elif len(rest) > 1:
            raise DataError(f"The row of {column!r} holds {listing(rest)}. Give one {noun}.")
        else:
            entries.append(_Entry(None, column, rest[0] if rest else "", row.line))
    return entries


def _across(
    header: Row, rows: list[Row], sample: Sample, noun: str, *, is_text: bool
) -> list[_Entry]:
    columns = column_names(sample)
    rows = [row for row in rows if row.line > header.line]
    width = max(len(row.cells) for row in [header, *rows])
    found = {k: column for k in range(width) if (column := _column(header.at(k), columns))}
    others = [k for k in range(width) if k not in found and any(r.at(k) != "" for r in rows)]
    if others and others[-1] >= len(header.cells):
        advice = ", and put quotes around any that holds the delimiter" if is_text else ""
        raise DataError(f"A row has more cells than the header. Give one cell a column{advice}.")
    if not rows or not found:
        raise DataError(
            f"There are no {noun}s. Give a row of them under the names {listing(columns)}, or one "
            f"row a column with its name and its {noun}."
        )
    named = None
    if others and (len(rows) > 1 or not _is_cost(rows[0].at(others[0])) or len(sample) == 1):
        named = others.pop(0)
    for other in others:  # A column of remarks holds no cost.
        if any(_is_cost(row.at(other)) for row in rows):
            raise _unknown(header.at(other), columns)
    if named is None and len(rows) > 1:
        raise DataError(
            f"There are several rows of {noun}s. Add a column that names each one's unit."
        )
    if named is not None and len(rows) == 1:  # The label may be a mere "Cost".
        panel = panel_rows(sample)
        known = {*sample.names, *(panel.units if panel else ())}
        if label(rows[0].at(named)) not in known:
            if is_number(rows[0].at(named)) or (header.at(named) != "" and named > min(found)):
                raise _unknown(header.at(named), columns)
            named = None
    return [
        _Entry(None if named is None else label(row.at(named)), column, row.at(k), row.line)
        for row in rows
        for k, column in found.items()
    ]


def _by_unit(costs: dict[str | None, dict[str, float]], sample: Sample, noun: str) -> pd.DataFrame:
    panel = panel_rows(sample)
    pairs = zip(sample.names, panel.units if panel else sample.names, strict=True)
    keys = [name if name in costs else own for name, own in pairs]
    if lacking := [key for key in dict.fromkeys(keys) if key not in costs]:
        raise DataError(
            f"There are no {noun}s for {listing(lacking, 10)}. Give a row for each unit."
        )
    return pd.DataFrame([costs[key] for key in keys], pd.Index(sample.names, name="name"))
