"""What a sample remembers of the table that it came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Ints


class Reading(NamedTuple):
    """Where a sample was read from, and what was left out on the way."""

    source: str = ""
    notes: tuple[str, ...] = ()
    dropped: tuple[tuple[str | None, int, str], ...] = ()  # Each row's name, line and reason.
    numbered: bool = False  # Whether row numbers stand in for names.
    guesses: tuple[tuple[str, Any], ...] = ()  # Each option that was guessed, and its value.


class PanelRows(NamedTuple):
    """For each row of a pooled panel, the unit's own name and its period, both as text."""

    units: np.ndarray
    periods: np.ndarray


class GroupRows(NamedTuple):
    """The heading of the column of groups, and each row's own name and group, both as text."""

    column: str
    units: np.ndarray
    groups: np.ndarray


class Provenance(NamedTuple):
    """All of it. It follows the units into subsamples and stacks."""

    reading: Reading = Reading()
    labels: pd.Index | None = None  # The table's own index. Without one, the names serve.
    kept: Mapping[str, np.ndarray] = {}
    panel: PanelRows | None = None
    groups: GroupRows | None = None
    fixed: tuple[str, ...] = ()  # The columns whose headings mark them as fixed.

    def take(self, rows: Ints) -> Provenance:
        panel, groups = self.panel, self.groups
        return self._replace(
            labels=None if self.labels is None else self.labels.take(rows),
            kept={name: values[rows] for name, values in self.kept.items()},
            panel=panel and PanelRows(panel.units[rows], panel.periods[rows]),
            groups=groups and GroupRows(groups.column, groups.units[rows], groups.groups[rows]),
        )

    @classmethod
    def stacked(cls, parts: Sequence[Provenance]) -> Provenance:
        """What all parts know of their rows, one part after the other."""
        first = parts[0]
        indexes = [part.labels for part in parts if part.labels is not None]
        labels = indexes[0].append(indexes[1:]) if len(indexes) == len(parts) else None
        if labels is not None and not labels.is_unique:
            labels = None
        shared = [name for name in first.kept if all(name in part.kept for part in parts)]
        kept = {name: np.concatenate([part.kept[name] for part in parts]) for name in shared}
        known = [part.groups for part in parts if part.groups]
        groups = None
        if len(known) == len(parts):
            units = np.concatenate([one.units for one in known])
            groups = GroupRows(
                known[0].column, units, np.concatenate([one.groups for one in known])
            )
        return cls(labels=labels, kept=kept, groups=groups, fixed=first.fixed)
