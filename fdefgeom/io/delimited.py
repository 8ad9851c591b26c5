"""Delimited text: its delimiter, its rows, and a fast path for blocks of plain numbers."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from io import BytesIO, TextIOWrapper
from itertools import chain, islice
from typing import IO, Any

import numpy as np
import pandas as pd

from ..errors import DataError
from .body import Body
from .cells import HEAD_ROWS, PADDING, Cell, Row, option
from .headings import Request
from .numbers import is_number

MOST_LINE_CHARACTERS = 2**20
_BLOCK_CHARACTERS = 2**21
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECLARED_DELIMITER = re.compile(r'\ufeff?"?sep=(.)"?[,;\t ]*\n?', re.IGNORECASE)


class DelimitedText:
    """A text file that can be read from the start any number of times."""

    def __init__(
        self, file: IO[bytes], encoding: str, delimiter: str | None, request: Request
    ) -> None:
        self._file, self._encoding = file, encoding
        with self._text() as text:
            declared = _DECLARED_DELIMITER.fullmatch(next(_lines(text), ""))
        self._skipped = 1 if declared else 0
        if delimiter is not None:
            self.delimiter = _checked_delimiter(delimiter)
        else:
            self.delimiter = _checked_delimiter(declared[1]) if declared else self._detect(request)

    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def rows(self) -> Iterator[Row]:
        return self._rows(self.delimiter)

    def fill(self, body: Body) -> None:
        """Add every row below the header: a block at once if it is plain, else row by row."""
        with self._text() as text:
            done = body.layout.header.line
            for _ in islice(_lines(text), done):
                pass
            while block := text.read(_BLOCK_CHARACTERS) + next(_lines(text), ""):
                block = block.removesuffix("\n")
                count = block.count("\n") + 1
                if self._add_plain(block, done + 1, count, body):
                    done += count
                    continue
                # A quoted cell may run on past the end of the block.
                lines = chain((f"{line}\n" for line in block.split("\n")), _lines(text))
                last = done + count
                for row in _records(lines, self.delimiter, done):
                    if any(row.cells):
                        body.add_row(row)
                    if row.line >= last:
                        break
                done = row.line

    @contextmanager
    def _text(self) -> Iterator[IO[str]]:
        """The text from its start. The file's position is restored, so readings can nest."""
        position = self._file.tell()
        self._file.seek(0)
        text = TextIOWrapper(self._file, self._encoding)  # type: ignore[type-var]
        try:
            yield text
        except UnicodeError as error:
            raise DataError(
                f"The text is not valid {self._encoding} ({error}). Save it as UTF-8, or name its "
                f"encoding, such as {option('encoding', 'gbk')}."
            ) from error
        finally:
            if not self._file.closed:
                text.detach()
                self._file.seek(position)

    def _rows(self, delimiter: str) -> Iterator[Row]:
        with self._text() as text:
            for row in _records(
                islice(_lines(text), self._skipped, None), delimiter, self._skipped
            ):
                if any(row.cells):
                    yield row

    def _detect(self, request: Request) -> str:
        """The delimiter that yields the most of the columns asked for, then the most numbers."""
        merits = {}
        for delimiter in ",;\t| ":
            head: list[Row] = []
            with suppress(DataError):  # Quotes need not pair up under a wrong delimiter.
                head.extend(islice(self._rows(delimiter), HEAD_ROWS))
            numbers = sum(sum(map(is_number, row.cells)) for row in head if len(row.cells) > 1)
            # Spaces also occur within cells, so they lose every close call.
            merit = min(numbers, 1) if delimiter == " " else numbers
            merits[delimiter] = (request.most_matches(head), merit)
        return max(merits, key=merits.__getitem__)

    def _add_plain(self, block: str, first_line: int, count: int, body: Body) -> bool:
        """Add a block through pandas, if that is sure to give what row-by-row reading gives."""
        layout = body.layout
        if "\0" in block:  # pandas would cut the cell short there.
            return False
        decimal = body.decimal.likely
        frame = self._frame(block, layout.name_column, decimal)
        if frame is None or frame.shape != (count, len(layout.headings)):
            return False
        # pandas pads short rows with empty text, which shows in the last numeric column.
        kinds = {frame[column].dtype.kind for column in layout.data}
        if not kinds <= set("iuf") or (frame[layout.last_numeric] == "").any():
            return False
        values = frame[list(layout.data)].to_numpy(np.float64)
        if not np.isfinite(values).all():
            return False
        if "f" in kinds and decimal != body.decimal.mark:
            return False
        names = []
        if layout.name_column is not None:
            names = [name.strip(PADDING) for name in frame[layout.name_column].tolist()]
        body.add_block(first_line, names, values)
        return True

    def _frame(self, block: str, name_column: int | None, decimal: str) -> pd.DataFrame | None:
        try:
            return pd.read_csv(
                BytesIO(block.encode()),
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                decimal=decimal,
                header=None,
                dtype=None if name_column is None else {name_column: object},
                na_filter=False,
                skipinitialspace=True,
                low_memory=False,  # In pieces, pandas overlooks a long row that starts a piece.
                **_correct_rounding(),
            )
        except (ValueError, OverflowError):
            return None


@cache
def _correct_rounding() -> dict[str, Any]:
    """Older pandas rounds correctly only on request; newer pandas deprecates the request."""
    hard = ["0.000000000000000012345678901234567", "0.30000000000000004", "950.5132326296094"]
    parsed = pd.read_csv(BytesIO("\n".join(hard).encode()), header=None)[0].tolist()
    return {} if parsed == list(map(float, hard)) else {"float_precision": "round_trip"}


def _checked_delimiter(given: str) -> str:
    delimiter = _DELIMITER_NAMES.get(str(given).lower(), str(given))
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0.0123456789':
        raise DataError(
            f'delimiter must be one character such as ";", or "tab" or "space"; got {given!r}.'
        )
    return delimiter


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(MOST_LINE_CHARACTERS + 1):
        if len(line) > MOST_LINE_CHARACTERS:
            raise DataError(
                f"A line is longer than the limit of {MOST_LINE_CHARACTERS:,} characters. "
                "Give a table with one line a unit."
            )
        yield line


def _records(lines: Iterable[str], delimiter: str, lines_before: int) -> Iterator[Row]:
    """Every record, empty ones too, numbered by the line on which it ends."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = lines_before + 1
    with suppress(csv.Error):  # Raised for a cell of enormous length.
        for record in reader:
            end = lines_before + reader.line_num
            if end > start and _swallows_rows(record, delimiter):
                break
            cells: list[Cell] = [cell.strip(PADDING) for cell in record]
            yield Row(end, cells)
            start = end + 1
        else:
            return
    raise DataError(
        f"A cell on line {start} runs on without end. If it opens a quotation mark, close it."
    )


def _swallows_rows(record: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds rows of numbers, as after a stray quotation mark."""
    return any(
        sum(is_number(piece.strip()) for piece in line.split(delimiter)[1:]) > 1
        for cell in record
        if "\n" in cell
        for line in cell.split("\n")
    )
