"""One study for each group, shown as one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Ints
from ..checks import counted, in_words
from ..result import Study, tables_of
from ..tables import LazyTable

# A single study calls its robust groups just groups.
_RENAMED = {"group": "robust_group"}


class ByGroup(Study):
    """The result of a study with `by`. Its tables are those of the groups, with a column "group".

    Attributes
    ----------
    by : str
        The heading of the column of groups.
    groups : mapping of label to Study
        Each group's own result, in the order in which the groups first come.
    left_out : mapping of label to str
        The groups of a panel that could not be studied, each with the reason.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> result = fg.stability(fg.datasets.table1a(), by=list("aaabbb"), replications=0)
    >>> list(result.groups)
    ['a', 'b']
    """

    def __init__(
        self,
        by: str,
        groups: Mapping[str, Any],
        settings: dict[str, Any],
        left_out: Mapping[str, str] | None = None,
    ) -> None:
        """`settings` are those that belong to the whole, such as its excluded units."""
        self.by, self._groups, self._settings = by, dict(groups), settings
        self.left_out = dict(left_out or {})
        self.title = f"{next(iter(groups.values())).title}, by group"

    @property
    def groups(self) -> Mapping[str, Any]:
        """Each group's own result."""
        return MappingProxyType(self._groups)

    def findings(self) -> list[str]:
        """What holds for all groups, and then what each one's study found."""
        shared, own = self._findings_of_groups()
        lost = [left_out_in_words(label, why) for label, why in self.left_out.items()]
        return [self._overview(), *lost, *shared, *(f"In {label}: {one}" for label, one in own)]

    def settings(self) -> dict[str, Any]:
        """Those of the groups' studies, with None where the groups differ."""
        first, *others = (study.settings() for study in self._groups.values())
        shared = {
            name: value if all(other.get(name) == value for other in others) else None
            for name, value in first.items()
        }
        return shared | self._settings | {"by": self.by}

    def _overview(self) -> str:
        labels = [*self._groups, *self.left_out]
        return (
            f"By {self.by} there are {counted(len(labels), 'group')}, each with a frontier "
            f"of its own: {in_words(labels)}."
        )

    def _findings_of_groups(self) -> tuple[list[str], list[tuple[str, str]]]:
        """Those that all groups share, and the rest with their groups."""
        found = {label: study.findings() for label, study in self._groups.items()}
        first, *others = found.values()
        shared = [one for one in first if others and all(one in other for other in others)]
        return shared, [(k, one) for k, own in found.items() for one in own if one not in shared]

    def _tables(self) -> list[LazyTable]:
        return [stacked(parts) for parts in self._tables_by_name().values()]

    def _tables_by_name(self) -> dict[str, dict[str, LazyTable]]:
        parts: dict[str, dict[str, LazyTable]] = {}
        for label, study in self._groups.items():
            for table in tables_of(study):
                parts.setdefault(table.name, {})[label] = table
        return parts

    def _json_entries(self) -> dict[str, Any]:
        # The groups were read together, so each has the account of the whole file.
        first = next(iter(self._groups.values()))
        entries = super()._json_entries() | {"dropped": first._json_entries()["dropped"]}  # noqa: SLF001
        return entries | {"left_out": self.left_out} if self.left_out else entries


def left_out_in_words(label: str, reason: str) -> str:
    return f"The group {label} is left out of every table. {reason}"


def stacked(parts: Mapping[str, LazyTable], order: Ints | None = None) -> LazyTable:
    """The groups' tables one below the other; with `order`, those rows of that in turn."""
    tables, labels = list(parts.values()), list(parts)
    starts = np.cumsum([0, *(table.total for table in tables)])

    def builder(builds: list[Callable[[Ints], pd.DataFrame]]) -> Callable[[Ints], pd.DataFrame]:
        @cache
        def headings() -> list[str]:
            """A group may lack some, and every range of rows must have the same."""
            firsts = [one(np.arange(t.total)[:1]) for one, t in zip(builds, tables, strict=True)]
            widest = max(firsts, key=lambda frame: frame.shape[1])
            return list(dict.fromkeys(name for frame in (widest, *firsts) for name in frame))

        def build(rows: Ints) -> pd.DataFrame:
            places = rows if order is None else order[rows]
            owners, frames = np.searchsorted(starts, places, side="right") - 1, []
            for owner in np.unique(owners).tolist() or [0]:
                frame = builds[owner](places[owners == owner] - starts[owner])
                frame = frame.reindex(columns=headings()).rename(columns=_RENAMED)
                frame = frame.rename_axis(index=_RENAMED)
                frame.insert(0, "group", labels[owner])
                frames.append(frame)
            return pd.concat(frames).take(np.argsort(np.argsort(owners, kind="stable")))

        return build

    first = tables[0]
    return replace(
        first,
        total=int(starts[-1]),
        build=builder([table.build for table in tables]),
        build_json=builder([table.build_json or table.build for table in tables]),
        note="; ".join(dict.fromkeys(table.note for table in tables if table.note)),
        in_summary=any(table.in_summary for table in tables),
        flags=tuple(dict.fromkeys(flag for table in tables for flag in table.flags)),
    )
