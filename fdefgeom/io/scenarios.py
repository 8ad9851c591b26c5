"""Read a table of price scenarios: one row a scenario, one column an output."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import DataError
from .body import Body, refusal
from .cells import HEAD_ROWS, listing, notice
from .decoding import find_encoding, is_workbook
from .delimited import DelimitedText
from .headings import Request, find_column
from .layout import NO_NAMES, Layout
from .numbers import given_decimal
from .source import Source, open_bytes, source_label


class _OutputsOnly(Request):
    def columns(self, headings: list[str]) -> tuple[dict[int, str], dict[int, str]]:
        return {}, {find_column(name, headings): name for name in self.outputs or ()}


def read_scenarios(
    source: Source,
    outputs: Sequence[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
) -> pd.DataFrame:
    """The prices under the outputs' names, read as `read_sample` reads text and workbooks."""
    request, decimal = _OutputsOnly((), tuple(outputs)), given_decimal(decimal, thousands)
    try:
        body = _body(source, request, encoding, decimal)
        rows, layout = body.finish(), body.layout
        names = list(layout.outputs.values())
        missing = [
            f"{layout.place(rows.lines[row])} has no price for {names[column]!r}"
            for row, column in np.argwhere(np.isnan(rows.values))[:1]
        ]
        if body.faults or missing:
            raise refusal(body.faults + missing)
    except DataError as error:
        raise DataError(f"{source_label(source)}: {error}") from error.__cause__
    spare = filter(layout._is_numeric, layout._spare_columns())
    if unused := [layout.headings[k] for k in spare if layout.headings[k]]:
        notice(f"Left {listing(unused)} out of the scenarios, which count as equally likely.")
    return pd.DataFrame(rows.values, columns=names)


def _body(source: Source, request: Request, encoding: str | None, decimal: str | None) -> Body:
    with open_bytes(source) as (file, known_encoding):
        if not is_workbook(file):
            text = DelimitedText(
                file, find_encoding(file, known_encoding or encoding), None, request
            )
            layout = Layout(text.head(), request, NO_NAMES, text=True)
            body = Body(layout, text.rows, decimal, point_is_usual=text.delimiter == ",")
            text.fill(body)
            return body
        from .sheets import read_sheet

        rows = read_sheet(file, None, request)
    layout = Layout(rows[:HEAD_ROWS], request, NO_NAMES, text=False)
    body = Body(layout, rows.__iter__, decimal, point_is_usual=False)
    for row in rows[rows.index(layout.header) + 1 :]:
        body.add_row(row)
    return body
