"""A header of several rows, as one heading a column."""

from __future__ import annotations

from collections.abc import Sequence

from .cells import Cell, Row, label
from .formats.table import Merged
from .marks import mark_in, unmarked


def joined_header(rows: list[Row], merged: Sequence[Merged]) -> Row:
    """Each column's parts from the top down, such as "Staff All No.", with any mark in front."""
    if len(rows) == 1:
        return rows[0]
    width = max(len(row.cells) for row in rows)
    layers = [[label(row.at(column)) for column in range(width)] for row in rows]
    by_line = {row.line: layer for row, layer in zip(rows, layers, strict=True)}
    if spans := [span for span in merged if span.top in by_line and span.left < width]:
        for span in spans:
            layer = by_line[span.top]
            for column in range(span.left, min(span.right + 1, width)):
                layer[column] = layer[span.left]
    else:
        _spread(layers)
    headings: list[Cell] = [_heading(parts) for parts in zip(*layers, strict=True)]
    return Row(rows[-1].line, headings, max((row.cut_off for row in reversed(rows)), key=len))


def _spread(layers: list[list[str]]) -> None:
    """Text keeps a merged cell as its value followed by empty cells.

    So an empty cell above a heading continues the cell to its left, unless a new one starts above.
    """
    starts: set[int] = set()
    for depth, layer in enumerate(layers):
        starts |= {column for column, text in enumerate(layer) if text}
        below = layers[depth + 1 :]
        for column in range(1, len(layer)):
            both_divided = all(any(lower[k] for lower in below) for k in (column - 1, column))
            if column not in starts and both_divided:
                layer[column] = layer[column - 1]


def _heading(parts: Sequence[str]) -> str:
    mark = next(filter(None, map(mark_in, reversed(parts))), "")
    return mark + " ".join(filter(None, map(unmarked, parts)))
