"""The one rule by which the rows of a user's table are matched to units, scores or scenarios."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Ints
from ..errors import DataError
from .coercion import counts_from_zero
from .frames import NO_LABELS
from .labels import name_text


class Wanted(NamedTuple):
    """The things that each need a row."""

    labels: pd.Index  # The index of the table that they came from.
    # It gives their names as text, which for millions of units take time. None if they have none.
    names: Callable[[], pd.Index] | None = None
    numbered: bool = False  # Whether the names are only row numbers.
    noun: str = "unit"

    @classmethod
    def named(cls, index: pd.Index) -> Wanted:
        """Their labels serve as names too."""
        return cls(index, lambda: _as_text(index))

    def rows_in(self, index: pd.Index, what: str) -> Ints:
        """The row of each in a table with this index, which may hold other rows too.

        Rows go by label, or else by name. Where neither fits, they go by position if they only
        count from 0. `what` is the table, as the subject of a sentence.
        """
        may_be_a_copy = index.name in (None, self.labels.name)  # Of the data's own index.
        if index.name == NO_LABELS or (may_be_a_copy and self.labels.equals(index)):
            return self._by_position(index, what)
        by_label = self.rows_by_label(index)
        if self.names is None:
            if by_label is None and not (counts_from_zero(index) or counts_from_zero(self.labels)):
                raise DataError(f"{what} has other labels than the {self.noun}s. Give the same.")
            return self._by_position(index, what) if by_label is None else by_label
        names, texts = self.names(), _as_text(index)
        if not texts.is_unique:
            raise DataError(f"{what} has the row {texts[texts.duplicated()][0]!r} twice.")
        by_name = texts.get_indexer(names)
        # Rows that count from 0 are not the names 1, 2, ..., or each would be off by one.
        are_named = by_name.min() >= 0 and ("0" in names or not counts_from_zero(index))
        if by_label is not None:
            if not are_named or self.numbered or (by_name == by_label).all():
                return by_label
            if may_be_a_copy:
                raise DataError(
                    f"{what} has an index that fits both the data's index and the {self.noun}s' "
                    "names, in different ways. Give its rows in the data's order and on the data's "
                    "index; or if it holds the names, give it a heading with rename_axis."
                )
        if are_named:
            return by_name
        if counts_from_zero(index):
            return self._by_position(index, what)
        raise DataError(
            f"{what} has no row for the {self.noun} {names[by_name.argmin()]!r}. "
            f"Index it as the data was, or by the {self.noun}s' names."
        )

    def rows_by_label(self, index: pd.Index) -> Ints | None:
        """None unless all are found."""
        own = self.labels
        if NO_LABELS in (own.name, index.name):
            return None
        if own.equals(index):
            return np.arange(len(own))
        if not (own.is_unique and index.is_unique and own.nlevels == index.nlevels):
            return None
        found = index.get_indexer(own)
        return found if found.min() >= 0 else None

    def _by_position(self, index: pd.Index, what: str) -> Ints:
        if len(index) != len(self.labels):
            raise DataError(
                f"{what} has {len(index):,} rows for {len(self.labels):,} {self.noun}s."
            )
        return np.arange(len(index))


def _as_text(index: pd.Index) -> pd.Index:
    return pd.Index([name_text(label) for label in index], dtype=object)
