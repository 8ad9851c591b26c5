"""Any study as plain text.

Nothing is cut to fit: a wide table continues below in further blocks of columns, and long text
wraps between words.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

import pandas as pd

from ..studies.result import Study
from ..studies.sections import Section, sections_of
from .cells import columns_of, is_numeric, readable
from .glyphs import encodable, visible

_WHOLE_UP_TO = 100  # Rows; a longer table shows only its start.
_ROWS_OF_SUMMARY = 20
_GAP = "  "
_LEAST_WRAPPED_WIDTH = 24
_MOST_FOOTNOTES = 6
_FOOTNOTE_FROM = 40  # Characters.


def render(
    study: Study,
    table: str | None = None,
    *,
    whole: bool = False,
    width: int = 80,
    encoding: str = "utf-8",
) -> Iterator[str]:
    """The findings and the tables, in pieces. Unless `whole`, a summary that says what it omits."""
    sections = sections_of(study, table)
    shown = [section for section in sections if whole or table or section.in_summary]

    def prose(words: str) -> str:
        return f"\n{paragraph(encodable(words, encoding), width)}\n"

    yield prose(study.title)[1:]
    yield from map(prose, study.findings())
    cut = False
    for section in shown:
        yield prose(f"{section.heading} [{section.name}]")
        if not section.total:
            yield "(none)\n"
        elif whole or section.total <= _WHOLE_UP_TO:
            yield from (_table(frame, section, width, encoding) for frame in section.pieces())
        else:
            cut = True
            yield _table(section.head(_ROWS_OF_SUMMARY), section, width, encoding)
            yield f"... the first {_ROWS_OF_SUMMARY} of {section.total:,} rows.\n"
    omitted = [section.name for section in sections if section not in shown]
    if omitted or cut:
        more = f"More tables: {', '.join(omitted)}; --table NAME prints one. " if omitted else ""
        yield prose(
            f"{more}For the rest, --all prints every table and row, and --out result.xlsx "
            "(or .json, .csv) saves them."
        )


def paragraph(words: str, width: int) -> str:
    return textwrap.fill(visible(words), width, break_long_words=False, break_on_hyphens=False)


@dataclass
class _Column:
    heading: str
    cells: list[str]
    numeric: bool

    def __post_init__(self) -> None:
        self.width = max(map(_width, [*self.cells, *self.heading.split()]), default=0)

    def least_width(self) -> int:
        """How narrow the column gets if its text wraps."""
        if self.numeric or self.width <= _LEAST_WRAPPED_WIDTH:
            return self.width
        words = {word for cell in [*self.cells, self.heading] for word in _words(cell)}
        return max(_LEAST_WRAPPED_WIDTH, *map(_width, words))

    def padded(self, line: str) -> str:
        padding = " " * (self.width - _width(line))
        return padding + line if self.numeric else line + padding


def _table(frame: pd.DataFrame, section: Section, width: int, encoding: str) -> str:
    columns, footnotes = [], dict[str, str]()
    for place, (heading, values) in enumerate(columns_of(frame)):
        cells = [encodable(cell, encoding) for cell in readable(values)]
        if place and (not any(cells) or (heading in section.flags and not values.any())):
            continue
        if place and heading in ("reason", "note"):
            cells = _with_footnotes(cells, footnotes)
        columns.append(_Column(encodable(visible(heading), encoding), cells, is_numeric(values)))
    labels = max(frame.index.nlevels, 1)
    blocks = [_block(block) for block in _blocks(columns[:labels], columns[labels:], width)]
    notes = [paragraph(f"{mark} {words}", width) + "\n" for words, mark in footnotes.items()]
    return "".join(f"\n{block}" for block in blocks) + "".join(notes)


def _with_footnotes(cells: list[str], footnotes: dict[str, str]) -> list[str]:
    """Replace a few long texts that repeat by marks."""
    long = [cell for cell in cells if len(cell) >= _FOOTNOTE_FROM]
    distinct = dict.fromkeys(long)
    if len(distinct) <= _MOST_FOOTNOTES:
        for words in distinct:
            footnotes.setdefault(words, f"[{len(footnotes) + 1}]")
    return [footnotes.get(cell, cell) for cell in cells]


def _blocks(labels: list[_Column], columns: list[_Column], width: int) -> Iterator[list[_Column]]:
    """Runs of columns that fit the width, each after the labels."""
    room = width - sum(label.width + len(_GAP) for label in labels) + len(_GAP)
    runs: list[list[tuple[_Column, int]]] = [[]]
    for column in columns:
        least = column.least_width()
        if runs[-1] and sum(w + len(_GAP) for _, w in runs[-1]) + least + len(_GAP) > room:
            runs.append([])
        runs[-1].append((column, least))
    for run in runs:
        spare = max(room - sum(least + len(_GAP) for _, least in run), 0)
        for column, least in run:
            column.width = min(column.width, least + spare)
            spare -= column.width - least
        yield labels + [column for column, _ in run]


def _block(columns: list[_Column]) -> str:
    headings = [_wrapped(column.heading, column.width) for column in columns]
    height = max(map(len, headings))
    rows = [
        [[""] * (height - len(heading)) + heading for heading in headings],
        [["-" * column.width] for column in columns],
        *zip(*([_wrapped(cell, c.width) for cell in c.cells] for c in columns), strict=True),
    ]
    return "".join(
        _GAP.join(map(_Column.padded, columns, line)).rstrip() + "\n"
        for row in rows
        for line in zip_longest(*row, fillvalue="")
    )


def _words(cell: str) -> list[str]:
    """Where a cell may break: after the commas of a list of names, or else at spaces."""
    items = re.split("(?<=,) ", cell)
    short = len(items) > 1 and max(map(len, items)) <= 2 * _LEAST_WRAPPED_WIDTH
    return items if short else cell.split(" ")


def _wrapped(cell: str, width: int) -> list[str]:
    if _width(cell) <= width:
        return [cell]
    words = _words(cell)
    first, *rest = words if max(map(_width, words)) <= width else cell.split(" ")
    lines = [first]
    for word in rest:
        if _width(lines[-1]) + 1 + _width(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _width(line: str) -> int:
    """Terminal cells: Chinese characters take two, accents none."""
    if line.isascii():
        return len(line)
    from rich.cells import cell_len

    return cell_len(line)
