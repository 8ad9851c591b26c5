"""Results as tidy tables in Jupyter."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from html import escape

import numpy as np
import pandas as pd

from .arrays import Ints

ROWS_IN_NOTEBOOK = 40


class Tabular(ABC):
    """Shows in a notebook as its `repr` above the first rows of its table."""

    @abstractmethod
    def _row_count(self) -> int:
        """The number of rows of the whole table."""

    @abstractmethod
    def _frame_at(self, rows: Ints) -> pd.DataFrame:
        """Some rows of the table, built without the rest."""

    def _repr_html_(self) -> str:
        total = self._row_count()
        frame = self._frame_at(np.arange(min(total, ROWS_IN_NOTEBOOK)))
        return notebook_html([table_html(repr(self)[1:-1], frame, total)])


def table_html(caption: str, frame: pd.DataFrame, total: int) -> str:
    """A caption and the first rows of a table of `total` rows, all escaped."""
    rest = f" (the first {len(frame)} of {total:,} rows)" if len(frame) < total else ""
    body = cell_texts(frame).to_html() if total else ""
    return f"<p><b>{escape(caption)}</b>{rest}</p>{body}"


def notebook_html(parts: Iterable[str]) -> str:
    # These classes keep Jupyter from typesetting a name such as $x$.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def cell_texts(frame: pd.DataFrame) -> pd.DataFrame:
    """A table with each cell as a reader should see it."""
    return frame.astype(object).map(cell_text)


def cell_text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(cell_text, value))
    if pd.isna(value):
        return "–"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value + 0.0:.6g}"
    return str(value)
