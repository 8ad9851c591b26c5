"""Which group each unit belongs to."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from ...data.facts import group_rows, panel_rows
from ...data.frames import in_pandas
from ...data.labels import name_text
from ...data.sample import Sample, rows_for
from ...errors import DataError, suggestion

By: TypeAlias = str | pd.Series | Iterable[Any]


class Membership(NamedTuple):
    column: str  # What the groups are called.
    labels: np.ndarray  # Each row's group, as text.

    @classmethod
    def of(cls, sample: Sample, by: By) -> Membership:
        """From the heading of a column that the sample knows, or from a label for each unit."""
        column, labels = (by, _column(sample, by)) if isinstance(by, str) else _given(sample, by)
        if len(lacking := np.flatnonzero(pd.isna(labels))):
            raise DataError(f"In by, the unit {sample.names_at(lacking[:1])[0]!r} has no group.")
        numbers, distinct = pd.factorize(labels)
        texts = np.array([_text(label) for label in distinct], object)
        if len(set(texts)) < 2:
            raise DataError(
                f"Every unit is in the group {texts[0]}, so by (--by) would change nothing."
            )
        return cls(column, texts[numbers])


def _column(sample: Sample, heading: str) -> np.ndarray:
    known = {str(name): values.to_numpy() for name, values in sample.kept.items()}
    if panel := panel_rows(sample):
        known.setdefault("period", panel.periods)
    if groups := group_rows(sample):
        known[groups.column] = groups.groups
    if heading not in known:
        raise DataError(
            f"The sample has no column of groups {heading!r}.{suggestion(heading, known)} Read it "
            f"with read_sample(..., by={heading!r}), or give a label for each unit."
        )
    return known[heading]


def _given(sample: Sample, by: Any) -> tuple[str, np.ndarray]:
    by = in_pandas(by)
    if isinstance(by, dict):
        by = pd.Series(by)
    if isinstance(by, pd.Series):
        column = "group" if by.name is None else str(by.name)
        return column, by.to_numpy(object)[rows_for(sample, by.index, "by")]
    if not np.iterable(by) or isinstance(by, set | frozenset | pd.DataFrame):
        raise DataError("Give by as the heading of one column, or as a label for each unit.")
    labels = np.fromiter(by, object)
    if len(labels) != len(sample):
        raise DataError(f"by has {len(labels):,} labels for {len(sample):,} units.")
    return "group", labels


def _text(label: Any) -> str:
    text = name_text(label)
    return text.removesuffix(".0") if isinstance(label, float) else text
