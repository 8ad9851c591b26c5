"""Rows and cells as every format yields them, and the wording of messages about them."""

from __future__ import annotations

import datetime
import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple, TypeAlias
from unicodedata import is_normalized, normalize

import numpy as np
import pandas as pd

HEAD_ROWS = 200  # The header, the delimiter and the name column are found within so many rows.

INVISIBLE = "\x1a\u200b\u200e\u200f\ufeff"  # Not white space to Python, but padding all the same.
_PADDING = INVISIBLE + " \t\n\r\xa0\u202f\u3000"
_RARE_BLANKS = INVISIBLE + "".join(filter(str.isspace, map(chr, range(0x80, 0x3001))))

notice = logging.getLogger("fdefgeom").warning


@dataclass(frozen=True)
class Unusable:
    """A cell that can serve as a label at most: a date, an error, a bare formula."""

    text: str
    fault: str

    def __str__(self) -> str:
        return self.text


Cell: TypeAlias = str | float | Unusable


class Row(NamedTuple):
    """A row that is not empty, with its cells trimmed."""

    line: int
    cells: list[Cell]
    cut_off: Sequence[Cell] = ()  # Those to the right of a range.

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


def first_rows(rows: Iterator[Row]) -> list[Row]:
    return list(islice(rows, HEAD_ROWS))


def trimmed(text: str) -> str:
    """Without padding, and with accents joined to their letters, as a keyboard types them."""
    return normalize("NFC", text.strip().strip(_PADDING))


def has_no_rare_text(text: str) -> bool:
    """Whether `trimmed` could at most remove ASCII blanks."""
    return not any(blank in text for blank in _RARE_BLANKS) and (
        text.isascii() or is_normalized("NFC", text)
    )


def heading_text(heading: Any) -> str:
    """A DataFrame's heading. One of several levels is joined as a header of several rows is."""
    if isinstance(heading, tuple):
        return " ".join(filter(None, map(heading_text, heading)))
    return trimmed(str(heading))


def as_cell(value: Any) -> Cell:
    """A value that a library has read."""
    if type(value) is float:
        return "" if math.isnan(value) else value + 0.0
    if isinstance(value, Unusable):
        return value
    if isinstance(value, bytes):
        value = value.decode(errors="backslashreplace")
    if isinstance(value, str):
        return trimmed(str(value).replace("\r\n", "\n"))
    if pd.isna(value) is True:
        return ""
    if isinstance(value, bool | np.bool_):
        return Unusable(str(value).upper(), f"is {str(value).upper()}: enter a number")
    if isinstance(value, int | np.integer) and abs(int(value)) > 2**53:
        return str(value)  # As a name it keeps every digit.
    if isinstance(value, int | float | np.integer | np.floating | Decimal):
        return float(str(value)) + 0.0  # Single precision stands for its shortest decimal.
    text = str(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        text = text.removesuffix(" 00:00:00") if isinstance(value, datetime.date) else text
        return Unusable(text, f"is a date or time ({text}): format it as a number and retype it")
    return Unusable(text, f"is {quoted(text)}, not a number")


def label(cell: Cell) -> str:
    """A cell as a name or a heading."""
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def option(name: str, value: str) -> str:
    """An option as Python and the command line spell it."""
    flag = "--" + name.replace("_", "-")
    joint = "=" if value.startswith("-") else " "
    return f'{name}="{value}" ({flag}{joint}"{value}")'


def quoted(cell: Cell) -> str:
    text = label(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listing(cells: Iterable[Cell], most: int = 30) -> str:
    shown = [quoted(cell) for cell in cells]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if shown[most:] else "")
