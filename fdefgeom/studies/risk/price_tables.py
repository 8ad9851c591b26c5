"""The user's own prices, matched to the columns and checked."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.frames import in_pandas
from ...data.sample import Sample
from ...errors import DataError, suggestion
from ...tolerances.risk import LEAST_REVENUE, MOST_REVENUE


class PricedColumns(NamedTuple):
    """The columns whose prices are at risk."""

    kind: str  # "output" or "input".
    names: tuple[str, ...]
    values: Floats

    @classmethod
    def of(cls, sample: Sample, kind: str = "output") -> PricedColumns:
        if kind == "input":
            return cls(kind, sample.input_names, sample.X)
        return cls(kind, sample.output_names, sample.Y)

    def means(self) -> Floats:
        """The mean size of each, in which a loss counts as much as a gain."""
        means = np.abs(self.values).mean(axis=0)
        return np.where(means > 0, means, 1.0)


def price_vector(columns: PricedColumns, prices: Any, role: str) -> Floats:
    """One price a column, from a sequence in their order or a mapping by their names."""
    prices = in_pandas(prices)
    if isinstance(prices, pd.DataFrame) and len(prices) == 1:
        prices = prices.iloc[0]
    if isinstance(prices, Mapping | pd.Series):
        table, unused = price_table(columns, pd.Series(prices).to_frame().T, role)
        if unused:
            raise DataError(f"The {role} name {unused[0]!r}, which is not an {columns.kind}.")
    else:
        table, _ = price_table(columns, [[prices] if np.isscalar(prices) else prices], role)
    return table[0]


def price_table(columns: PricedColumns, prices: Any, role: str) -> tuple[Floats, list[str]]:
    """One row a scenario and one column a price, and the named columns that were not used."""
    names, kind = columns.names, columns.kind
    unused: list[str] = []
    prices = in_pandas(prices)
    if isinstance(prices, Mapping):
        try:
            prices = pd.DataFrame(prices)
        except ValueError:
            raise DataError(f"Give the {role} as lists of one length, one an {kind}.") from None
    if isinstance(prices, pd.DataFrame) and not _only_counts(prices.columns, names):
        headings = [str(heading) for heading in prices.columns]
        chosen = [_column(name, headings, columns, role) for name in names]
        unused = [heading for k, heading in enumerate(headings) if k not in chosen]
        prices = prices.iloc[:, chosen]
    table = numbers_of(prices, role)
    if table.ndim == 1 and len(names) == 1:
        table = table[:, None]
    if not table.size:
        raise DataError(f"The {role} are empty.")
    if table.ndim != 2 or table.shape[1] != len(names):
        found = f"got {table.shape[1]}" if table.ndim == 2 else "give one row a set of prices"
        raise DataError(
            f"The {role} need one price for each of the {kind}s {', '.join(names)}; {found}."
        )

    def place(row: int) -> str:
        return f"The {role}" if len(table) == 1 else f"The prices in row {row + 1} of the {role}"

    for row, column in np.argwhere(~(np.isfinite(table) & (table >= 0)))[:1]:
        raise DataError(
            f"{place(row)} have {table[row, column]:g} for {names[column]!r}. Every price must be "
            "a finite number, 0 or more."
        )
    for row in np.flatnonzero(~table.any(axis=1))[:1]:
        raise DataError(f"{place(row)} are all 0. Give some {kind} a positive price.")
    with np.errstate(over="ignore"):
        revenues = table @ np.abs(columns.values).max(axis=0)
    for row in np.flatnonzero((revenues < LEAST_REVENUE) | (revenues > MOST_REVENUE))[:1]:
        raise DataError(
            f"{place(row)} give revenues below {LEAST_REVENUE:g} or above {MOST_REVENUE:g}. Change "
            "their currency unit."
        )
    return table, unused


def _only_counts(columns: pd.Index, names: tuple[str, ...]) -> bool:
    """Whether the labels are just 0, 1, ..., as those of a table built from an array."""
    return columns.equals(pd.RangeIndex(len(columns))) and not set(names) <= set(map(str, columns))


def _column(name: str, headings: list[str], columns: PricedColumns, role: str) -> int:
    names, kind = columns.names, columns.kind
    found = [k for k, heading in enumerate(headings) if heading == name] or [
        k
        for k, heading in enumerate(headings)
        if heading.strip().casefold() == name.casefold() and heading not in names
    ]
    if len(found) > 1:
        raise DataError(f"The {role} name the {kind} {name!r} twice. Keep one.")
    if not found:
        near = suggestion(name, [heading for heading in headings if heading not in names])
        raise DataError(
            f"The {role} have no price for the {kind} {name!r}.{near} "
            f"They name {', '.join(headings) or 'nothing'}."
        )
    return found[0]


def numbers_of(prices: Any, role: str) -> Floats:
    if isinstance(prices, pd.DataFrame):
        prices = prices.astype(object).where(prices.notna(), np.nan)
    elif isinstance(prices, np.ma.MaskedArray):
        prices = np.where(np.ma.getmaskarray(prices), np.nan, prices.data)
    try:
        if np.asarray(prices).dtype.kind in "cmM":
            raise TypeError("they are not real numbers")
        return np.array(prices, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"The {role} must be numbers ({error}).") from None
