"""Tables that are built a range of rows at a time, so that huge results print at once."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Ints
from ..errors import DataError, suggestion
from ..frontier import Frontier
from ..runtime.progress import stage
from .result import Study, Table, records

ROWS_AT_ONCE = 1 << 14


@dataclass(frozen=True)
class Section:
    """A table that is not built yet."""

    name: str
    caption: str
    total: int
    build: Callable[[Ints], pd.DataFrame]  # From row positions.
    note: str = ""  # A caveat that must go wherever the table goes.
    in_summary: bool = True
    flags: tuple[str, ...] = ()  # Columns that text leaves out while no row sets them.
    build_json: Callable[[Ints], pd.DataFrame] | None = None  # If its cells should be lists.

    @classmethod
    def of(cls, name: str, caption: str, frame: pd.DataFrame, **more: Any) -> Section:
        return cls(name, caption, len(frame), frame.take, **more)

    @property
    def heading(self) -> str:
        return f"{self.caption} ({self.note})" if self.note else self.caption

    def head(self, limit: int | None) -> pd.DataFrame:
        return self.build(np.arange(self.total)[:limit])

    def pieces(self, *, noted: bool = False, for_json: bool = False) -> Iterator[pd.DataFrame]:
        """All rows, in at least one frame. `noted` adds the note as the column "caveat"."""
        build = self.build_json if for_json and self.build_json else self.build
        with stage(f"Writing {self.name}", self.total) as report:
            for first in range(0, max(self.total, 1), ROWS_AT_ONCE):
                frame = build(np.arange(first, min(first + ROWS_AT_ONCE, self.total)))
                yield self.noted(frame) if noted else frame
                report(first + len(frame))

    def noted(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(caveat=self.note) if self.note else frame


class SectionedStudy(Study):
    """A study whose tables may have millions of rows."""

    @abstractmethod
    def _sections(self) -> list[Section]:
        """The tables, the main one first."""

    def _sole_section(self) -> Section:
        """What to give where there is room for one table only."""
        return self._sections()[0]

    @abstractmethod
    def _json_entries(self) -> dict[str, Any]:
        """JSON values, or sections that stand for lists of their rows."""

    def tables(self, limit: int | None = None) -> list[Table]:
        return [Table(s.name, s.heading, s.head(limit), s.total) for s in self._sections()]

    def to_frame(self) -> pd.DataFrame:
        section = self._sole_section()
        return section.noted(section.head(None))

    def _details(self) -> dict[str, Any]:
        return {
            key: [row for frame in value.pieces(for_json=True) for row in records(frame)]
            if isinstance(value, Section)
            else value
            for key, value in self._json_entries().items()
        }


def sections_of(study: Study, name: str | None = None) -> list[Section]:
    """Any study's tables, or only the one named."""
    if isinstance(study, SectionedStudy):
        sections = study._sections()
    else:
        sections = [_deferred(study, k, table) for k, table in enumerate(study.tables(0))]
    chosen = [section for section in sections if name in (None, section.name)]
    if name is not None and not chosen:
        names = [section.name for section in sections]
        raise DataError(
            f"There is no table {name!r}.{suggestion(name, names)} The tables are "
            f"{', '.join(names)}."
        )
    return chosen


def sole_section(study: Study, name: str | None) -> Section:
    """The table named, or else the main one."""
    if name is None and isinstance(study, SectionedStudy):
        return study._sole_section()
    return sections_of(study, name)[0]


def caveat_of(frontier: Frontier) -> str:
    """The note for a table that rests on a list of facets, unless the list is complete."""
    if frontier.certificate.status == "partial":
        return "from a partial list of facets"
    bound = frontier.certificate.weight_bound
    return "" if bound is None else f"facets with scaled weights below {bound:g} may be missing"


def _deferred(study: Study, place: int, empty: Table) -> Section:
    """A study that can only cut its tables short is asked for a few rows, or once for all."""
    whole: list[pd.DataFrame] = []

    def build(rows: Ints) -> pd.DataFrame:
        if len(rows) < ROWS_AT_ONCE and not whole:
            return study.tables(int(rows.max(initial=-1)) + 1)[place].frame.take(rows)
        whole[:] = whole or [study.tables()[place].frame]
        return whole[0].take(rows)

    frontier = getattr(study, "frontier", None)
    note = caveat_of(frontier) if isinstance(frontier, Frontier) else ""
    return Section(empty.name, empty.caption, empty.total, build, note)
