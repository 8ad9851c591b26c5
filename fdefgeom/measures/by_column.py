"""Numbers that the user gives for each column, the same for all units or one for each."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.coercion import counts_from_zero
from ..data.facts import reading_of
from ..data.frames import NO_LABELS, in_pandas
from ..data.sample import Sample, column_names, rows_for, units_wanted
from ..errors import DataError, suggestion
from .roles import column_place, technology_columns

ByColumn: TypeAlias = Mapping[str, Any] | pd.Series | pd.DataFrame | str | os.PathLike[str]

# What errors call one number of an option, if not a cost.
NOUNS = {"prices": "price", "slack_weights": "weight"}


def column_table(given: ByColumn, sample: Sample, option: str) -> Floats:
    """One row, or one a unit, over the technology's columns. NaN marks a column not given."""
    if isinstance(given, str | os.PathLike):
        from ..data.read.costs import read_costs

        given = read_costs(given, sample, noun=NOUNS.get(option, "cost"))
    given = in_pandas(given)
    if not isinstance(given, Mapping | pd.Series | pd.DataFrame):
        raise DataError(
            f"Give {option} as a mapping from columns to numbers, a DataFrame or a file, not as a "
            f"{type(given).__name__}."
        )
    names, columns = technology_columns(sample), {}
    for name, values in given.items():
        place = column_place(names, name, option)
        if place in columns:
            raise DataError(f"In {option}, the column {name!r} is given twice.")
        columns[place] = _numbers(values, sample, f"In {option}, {name!r}")
    table = np.full((max(map(len, columns.values()), default=1), len(names)), np.nan)
    for place, values in columns.items():
        table[:, place] = values
    return table


def _numbers(values: Any, sample: Sample, subject: str) -> Floats:
    values = (
        _named_column(values, sample, subject) if isinstance(values, str) else in_pandas(values)
    )
    if names_units := isinstance(values, Mapping):
        values = pd.Series(values)
        if values.index.nlevels == 1 and not counts_from_zero(values.index):
            values = values.rename_axis("key")  # Where labels would fit too, the keys are names.
    if isinstance(values, pd.Series) and not _is_as_a_list(values.index, sample, names_units):
        index = values.index
        if units_wanted(sample).labels.name == NO_LABELS and index.name is None:
            index = index.rename("key")  # The data had no index, so this is no copy of it.
        values = values.iloc[rows_for(sample, index, subject)]
    try:
        numbers = np.atleast_1d(np.asarray(values, np.float64))
    except (TypeError, ValueError):
        raise DataError(f"{subject} must be a number, or one number a unit.") from None
    if numbers.shape not in ((1,), (len(sample),)):
        raise DataError(f"{subject} has {numbers.size:,} values for {len(sample):,} units.")
    if len(bad := np.flatnonzero(~(numbers >= 0))):
        fault = "missing" if np.isnan(numbers[bad[0]]) else f"negative ({numbers[bad[0]]:g})"
        where = f" for the unit {sample.names_at(bad[:1])[0]!r}" if len(numbers) > 1 else ""
        raise DataError(f"{subject} is {fault}{where}. Give a number that is 0 or more.")
    return numbers


def _named_column(text: str, sample: Sample, subject: str) -> Any:
    """The number that a text spells, or else the column of the sample that it names."""
    with suppress(ValueError):
        return float(text)
    own = np.hstack([sample.X, sample.Y, sample.undesirable]).T
    columns = dict(zip(column_names(sample), own, strict=True)) | dict(sample.kept.items())
    if text not in columns:
        raise DataError(
            f"{subject} must be a number, or one number a unit; got {text!r}."
            f"{suggestion(text, columns)} If that is a column, read it with keep=[{text!r}]."
        )
    return np.asarray(columns[text])


def _is_as_a_list(index: pd.Index, sample: Sample, names_units: bool) -> bool:
    """Whether the labels are ignored, so that one row serves all, and several go by position."""
    if not counts_from_zero(index):
        return len(index) == 1 and not names_units and str(index[0]) not in sample.names
    if len(index) != len(sample):
        return len(index) == 1
    # Here a sample that was not read differs from the shared rule.
    if reading_of(sample).source or set(map(str, index)) == set(sample.names):
        return False
    rows = units_wanted(sample).rows_by_label(index)
    if rows is not None and (rows != np.arange(len(rows))).any():
        logging.getLogger("fdefgeom").warning(
            "Numbers by column whose index counts from 0 go by position, but the data's own index "
            "is in another order. To match them by label, give them in the data's order."
        )
    return True
