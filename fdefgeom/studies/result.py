"""What every study returns, so that one printer and one writer serve them all."""

from __future__ import annotations

from abc import ABC, abstractmethod
from html import escape
from typing import Any, NamedTuple

import pandas as pd

from ..display import ROWS_IN_NOTEBOOK, notebook_html, table_html
from ..version import __version__


class Table(NamedTuple):
    """One table of a result. `frame` holds the first of its `total` rows, or all."""

    name: str  # A short snake_case key: the JSON key and the sheet's name.
    caption: str
    frame: pd.DataFrame  # Its index has a name, and is shown as the first column.
    total: int

    @classmethod
    def of(cls, name: str, caption: str, frame: pd.DataFrame, limit: int | None) -> Table:
        return cls(name, caption, frame.iloc[:limit], len(frame))


class Study(ABC):
    """Findings in plain words, and the tables behind them."""

    title: str

    @abstractmethod
    def findings(self) -> list[str]:
        """What was found, with every caveat, a short paragraph an entry."""

    @abstractmethod
    def tables(self, limit: int | None = None) -> list[Table]:
        """The tables, the main one first, each cut to `limit` rows."""

    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """What is needed to repeat the study, as JSON values."""

    def to_frame(self) -> pd.DataFrame:
        """The main table."""
        return self.tables()[0].frame

    def to_dict(self) -> dict[str, Any]:
        """The whole result as JSON values, with None for what is missing."""
        heading = {"version": __version__, "settings": self.settings(), "findings": self.findings()}
        return heading | self._details()

    def _details(self) -> dict[str, Any]:
        return {table.name: records(table.frame) for table in self.tables()}

    def __repr__(self) -> str:
        return "\n".join([self.title, *self.findings()])

    def _repr_html_(self) -> str:
        parts = [f"<h4>{escape(self.title)}</h4>"]
        parts += [f"<p>{escape(finding)}</p>" for finding in self.findings()]
        parts += [table_html(t.caption, t.frame, t.total) for t in self.tables(ROWS_IN_NOTEBOOK)]
        return notebook_html(parts)


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as JSON values at full precision, the index first."""
    plain = frame.reset_index().astype(object)
    return plain.where(plain.notna(), None).to_dict("records")
