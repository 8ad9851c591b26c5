"""What every study returns, so that one printer and one writer serve them all."""

from __future__ import annotations

from abc import ABC, abstractmethod
from html import escape
from typing import Any, NamedTuple

import pandas as pd

from ..version import __version__

_ROWS_IN_NOTEBOOK = 40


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
        for table in self.tables(_ROWS_IN_NOTEBOOK):
            shown = len(table.frame)
            rest = f" (the first {shown} of {table.total:,} rows)" if shown < table.total else ""
            parts.append(f"<p><b>{escape(table.caption)}</b>{rest}</p>")
            parts.append(table.frame.to_html(na_rep="–", float_format="{:.6g}".format))
        # These classes keep Jupyter from typesetting a name such as $x$.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as JSON values at full precision, the index first."""
    plain = frame.reset_index().astype(object)
    return plain.where(plain.notna(), None).to_dict("records")
