"""What was asked for, and its match to a header row."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ...errors import DataError, suggestion
from ..labels import split_names
from . import advice
from .cells import Row, first_rows, heading_text, label, listing, option, trimmed
from .layered import joined_header
from .marks import loosely, marked_role, spells_out_a_word, unmarked
from .numbers import is_number, with_sign
from .window import Range

Columns: TypeAlias = str | Iterable[str] | None

BLOCKS = "blocks"


@dataclass(frozen=True)
class Request:
    """The columns asked for: a tuple of headings, one string of them, or None for the marked."""

    inputs: str | tuple[str, ...] | None
    outputs: str | tuple[str, ...] | None
    undesirable: str | tuple[str, ...] | None = ()
    names: str | None = None
    period: str | None = None
    header: bool | None = None  # None if it is to be judged.
    by: str | None = None
    keep: str | tuple[str, ...] = ()
    range: Range | None = None
    header_rows: tuple[int, int] | None = None  # Its first line and its last.
    periods: int | str | None = None  # Of blocks of rows: their number, or BLOCKS.
    zero: frozenset[str] = frozenset()
    every_row: bool = False
    row_names: bool | None = None  # Whether each line starts with a name that has no heading.
    as_in_deap: bool = False  # Whether the other options led to the guess that there is no header.

    @classmethod
    def of(cls, **given: Any) -> Request:
        """From the options of `read_sample` that have the fields' names, checked."""
        for name in ("header", "row_names"):
            if given[name] is not None and not isinstance(given[name], bool):
                raise DataError(f"{name} must be True, False or None; got {given[name]!r}.")
        for name in ("inputs", "outputs", "undesirable", "keep"):
            given[name] = _asked(given[name], name)
        checks = {"range": Range.of, "header_rows": _lines, "periods": _periods}
        for name, check in (
            dict.fromkeys(("names", "period", "by"), heading_text) | checks
        ).items():
            if given[name] is not None:
                given[name] = check(given[name])
        given["keep"] = given["keep"] or ()
        given["zero"] = _zero_marks(given["zero"])
        request = cls(**given)
        if request.period is not None and request.periods is not None:
            raise DataError("Give either period, a column, or periods, for blocks of rows.")
        if request.header is False and request.header_rows is not None:
            raise DataError("Give either header=False (--no-header) or header_rows.")
        if request.header is False and request.row_names:
            raise DataError(
                "Without a header, give the column of names by number: names (--names)."
            )
        if not request.row_names and request._is_as_in_deap():
            return replace(request, header=False, as_in_deap=True)
        return request

    def _is_as_in_deap(self) -> bool:
        """Whether periods are counted and the columns numbered, so that there is no header."""
        if not isinstance(self.periods, int) or self.header is not None or self.header_rows:
            return False
        asked = self.headings(Row(0, []))
        return bool(asked) and all(name.isdecimal() and len(name) < 4 for name in asked)

    @property
    def is_panel(self) -> bool:
        return self.period is not None or self.periods is not None

    @property
    def _roles(self) -> dict[str, str | tuple[str, ...] | None]:
        return {"inputs": self.inputs, "outputs": self.outputs, "undesirable": self.undesirable}

    def headings(self, row: Row) -> list[str]:
        """The headings of data that were asked for by name, were the row the header."""
        return self._asked_among([label(cell) for cell in row.cells])

    def _asked_among(self, headings: list[str]) -> list[str]:
        return [name for asked in self._roles.values() for name in _split(asked or (), headings)]

    def matches(self, row: Row) -> int:
        """How many of the columns the row would supply as the header."""
        headings = [label(cell) for cell in row.cells]
        known = set(map(loosely, headings))
        marked = {role for role, asked in self._roles.items() if asked is None}
        named = sum(loosely(name) in known for name in self._asked_among(headings))
        if not marked:
            return named
        return named + sum(marked_role(heading) in marked for heading in headings)

    def finds_one_role(self, header: Row) -> bool:
        """Whether the header has some of the inputs and no output, or the reverse."""
        inputs = Request(self.inputs, ()).matches(header)
        outputs = Request((), self.outputs).matches(header)
        return bool(inputs) != bool(outputs)

    def how_to_choose(self, titles: list[str]) -> str:
        """Among these sheets; or without any, another than the one that was read."""
        if not titles:
            return f"For another, give {option('sheet', 'NAME')}."
        return advice.on_sheets(titles, self.headings(Row(0, list(titles))))

    def first_rows(self, rows: Iterator[Row]) -> list[Row]:
        return first_rows(rows if self.range is None else self.range.cut(rows))

    def stated_header(self, head: list[Row]) -> list[Row]:
        first, last = self.header_rows or (1, 0)
        return [row for row in head if first <= row.line <= last]

    def most_matches(self, head: list[Row]) -> int:
        if stated := self.stated_header(head):
            return self.matches(joined_header(stated, ()))
        return 0 if self.header is False else max(map(self.matches, head), default=0)

    def kept_columns(self, headings: list[str]) -> dict[str, int]:
        return {name: find_column(name, headings) for name in _split(self.keep, headings)}

    def columns(self, headings: list[str]) -> list[dict[int, str]]:
        """The names of the inputs, of the outputs and of the undesirable outputs, by position."""
        inputs, outputs, bads = (
            _chosen(asked, role, headings) for role, asked in self._roles.items()
        )
        if self.undesirable is None:
            bads = [(column, name) for column, name in bads if column not in dict(inputs)]
            if self.outputs is not None:  # Who names the outputs has chosen among the marked.
                bads = [(column, name) for column, name in bads if column in dict(outputs)]
        elif self.inputs is None:
            inputs = [(column, name) for column, name in inputs if column not in dict(bads)]
        # Some programs list an undesirable output among the outputs as well.
        outputs = [(column, name) for column, name in outputs if column not in dict(bads)]
        taken = {name for _, name in inputs + outputs}
        bads = [(column, headings[column] if name in taken else name) for column, name in bads]
        for role, chosen in (("inputs", inputs), ("outputs", outputs)):
            if not chosen:
                how = option(role, "1,2" if self.header is False else "a,b")
                marks = ""
                if self.header is not False:
                    marks = f", or start their headings with ({role[0].upper()})"
                raise DataError(
                    f"Which columns are the {role}? Give {how}{marks}. {_available(headings)}"
                )
        seen: set[int] = set()
        for column, name in inputs + outputs + bads:
            if column in seen:
                raise DataError(
                    f"The column {name!r} is given twice. Use it once, as an input or an output."
                )
            seen.add(column)
        return [dict(inputs), dict(outputs), dict(bads)]


class SideRequest(Request):
    """For a second file, such as one of prices, to which --sheet does not apply."""

    def columns(self, headings: list[str]) -> list[dict[int, str]]:
        return [{}, {find_column(name, headings): name for name in self.outputs or ()}, {}]

    def finds_one_role(self, header: Row) -> bool:
        return False

    def how_to_choose(self, titles: list[str]) -> str:
        return f"{'To choose one' if titles else 'For another'}, save it as a file of its own."


def find_column(name: str, headings: list[str]) -> int:
    """The position of the one heading that equals `name`, exactly or else loosely."""
    found = [k for k, heading in enumerate(headings) if heading == name]
    if not found and spells_out_a_word(name):
        found = [k for k, heading in enumerate(headings) if unmarked(heading) == name]
    if not found:
        found = [k for k, text in enumerate(headings) if text and loosely(text) == loosely(name)]
    if len(found) > 1:
        raise DataError(
            f"The heading {name!r} is repeated (columns {found[0] + 1} and {found[1] + 1}). "
            "Rename one of them."
        )
    if not found:
        near = suggestion(name, map(unmarked, headings))
        if name.isdecimal() and "1" not in headings:
            near += " Columns go by number only in a file without a header (--no-header)."
        raise DataError(f"There is no column {name!r}.{near} {_available(headings)}")
    return found[0]


def _asked(columns: Columns, role: str) -> str | tuple[str, ...] | None:
    if columns is None or isinstance(columns, str):
        return columns
    if not isinstance(columns, Iterable):
        raise DataError(f"{role} must be a list of column names; got {columns!r}.")
    return tuple(heading_text(name) if isinstance(name, tuple) else str(name) for name in columns)


def _lines(given: Any) -> tuple[int, int]:
    found = re.fullmatch(r"([1-9]\d*)(?:[:-]([1-9]\d*))?", str(given).replace(" ", ""), re.ASCII)
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise DataError(
            f'header_rows must be the number of a row, or such as "1:3" for several; got {given!r}.'
        )
    return int(found[1]), int(found[2] or found[1])


def _periods(given: Any) -> int | str:
    if given == BLOCKS:
        return BLOCKS
    is_count = isinstance(given, int | np.integer | str) and str(given).isdecimal()
    if not is_count or int(given) < 1:
        raise DataError(
            f'periods must be a number from 1, or "{BLOCKS}"; got {given!r}. A column of periods '
            f"is {option('period', 'COLUMN')}."
        )
    return int(given)


def _zero_marks(given: Any) -> frozenset[str]:
    if given is None:
        return frozenset()
    marks = given.split(",") if isinstance(given, str) else given
    marks = list(marks) if isinstance(marks, Iterable) else [marks]
    for mark in marks:
        if not isinstance(mark, str) or is_number(with_sign(trimmed(mark))):
            raise DataError(f'zero must be marks that are no numbers, such as "-"; got {mark!r}.')
    return frozenset(trimmed(mark).casefold() for mark in marks)


def _split(asked: str | tuple[str, ...], headings: list[str]) -> Sequence[str]:
    """Split a string at its commas, except those within a heading."""
    if not isinstance(asked, str):
        return asked
    return _split_cached(asked, tuple(heading for heading in headings if "," in heading))


@lru_cache(maxsize=16)  # Each of the first rows is tried as the header.
def _split_cached(asked: str, with_commas: tuple[str, ...]) -> Sequence[str]:
    return tuple(split_names(asked, with_commas, loosely))


def _chosen(
    asked: str | tuple[str, ...] | None, role: str, headings: list[str]
) -> list[tuple[int, str]]:
    if asked is None:
        chosen = [
            (k, unmarked(name)) for k, name in enumerate(headings) if marked_role(name) == role
        ]
    else:
        chosen = [
            (find_column(name, headings), name if spells_out_a_word(name) else unmarked(name))
            for name in _split(asked, headings)
        ]
    return [(column, name or f"column {column + 1}") for column, name in chosen]


def _available(headings: list[str]) -> str:
    named = [heading for heading in headings if heading]
    if len(named) == 1:
        return (
            f"The only column is {listing(named)}. If it should be several, give the character "
            f"between them, such as {option('delimiter', ';')}."
        )
    return f"The columns are {listing(named)}."
