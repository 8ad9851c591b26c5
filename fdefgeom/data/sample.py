"""A validated, immutable table of units.

The functions below the class are its methods for the rest of the package. They stand outside it so
that users do not see them, and they alone touch its private state. What a sample knows beside
its names and numbers is its `Provenance`, which `facts` reads and changes.
"""
# ruff: noqa: SLF001

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, read_only
from ..display import Tabular
from ..errors import DataError, suggestion
from .coercion import as_numbers, as_table, counts_from_zero, headings, shared_index
from .faults import describe_cells, refusal
from .frames import NO_LABELS, in_pandas
from .labels import index_of_names, name_text, unit_labels
from .matching import Wanted
from .provenance import Provenance

_MOST_SEARCHED_FOR_SUGGESTIONS = 20_000


class Sample(Tabular):
    """Units with their inputs and outputs, checked once and then immutable.

    Parameters
    ----------
    X, Y : array, list or DataFrame, shapes (n, m) and (n, s)
        Inputs and outputs, one row a unit. A flat sequence is one column. Zeros are valid.
        A DataFrame may be that of pandas or Polars.
    names : sequence of n names, optional
        By default the index of a DataFrame, or else "1", "2", ...
    input_names, output_names : sequences of names, optional
        By default the columns of a DataFrame, or else "x1", ... and "y1", ...
    undesirable : array, list or DataFrame, shape (n, k), optional
        Outputs of which less is better, such as emissions or bad loans.
    undesirable_names : sequence of names, optional
        By default the columns of a DataFrame, or else "b1", ...

    Raises
    ------
    DataError
        For a missing or infinite value, unequal lengths or a repeated name.

    Notes
    -----
    What only a frontier needs is checked when one is built: it refuses a column of zeros, a unit
    with output but no input, and under constant returns a negative value.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> fg.Sample([2, 2, 4], [4, 3, 4], ["Alder", "Birch", "Cedar"], undesirable=[8, 2, 8])
    <Sample of 3 units; inputs x1; outputs y1; undesirable b1>
    """

    def __init__(
        self,
        X: Any,
        Y: Any,
        names: Iterable[Any] | None = None,
        *,
        input_names: Iterable[Any] | None = None,
        output_names: Iterable[Any] | None = None,
        undesirable: Any = None,
        undesirable_names: Iterable[Any] | None = None,
    ) -> None:
        given = (X, Y, undesirable)
        X, Y, undesirable = map(in_pandas, given)
        names = in_pandas(names)
        inputs, outputs = as_table(X, "inputs"), as_table(Y, "outputs")
        if undesirable is None or getattr(undesirable, "shape", ())[1:] == (0,):
            undesirable = None
            bads = np.empty((len(inputs), 0))
        else:
            bads = as_table(undesirable, "undesirable outputs")
        for role, table in (("outputs", outputs), ("undesirable outputs", bads)):
            if len(inputs) != len(table):
                raise DataError(
                    f"The inputs have {len(inputs)} rows and the {role} {len(table)}. "
                    "Give one row a unit in both."
                )
        index = shared_index(*given)
        if names is None and index is not None and not counts_from_zero(index):
            names = index
        if isinstance(names, Iterator):
            names = list(names)
        self._labels = unit_labels(names, len(inputs))
        labels = index_of_names(names, self._labels) if index is None else index
        self._provenance = Provenance(labels=labels)
        self._input_names = headings(input_names, X, "x", inputs.shape[1])
        self._output_names = headings(output_names, Y, "y", outputs.shape[1])
        self._undesirable_names = headings(undesirable_names, undesirable, "b", bads.shape[1])
        columns = pd.Index(column_names(self))
        if columns.has_duplicates:
            raise DataError(
                f"The column {columns[columns.duplicated()][0]!r} is given twice. "
                "Use each column once, under a name of its own."
            )
        self._take_values(inputs, outputs, bads)

    @property
    def X(self) -> Floats:
        """The inputs, shape (n, m), read-only."""
        return read_only(self._X)

    @property
    def Y(self) -> Floats:
        """The outputs, shape (n, s), read-only."""
        return read_only(self._Y)

    @property
    def undesirable(self) -> Floats:
        """The undesirable outputs, shape (n, k), read-only; k may be 0."""
        return read_only(self._undesirable)

    @property
    def undesirable_names(self) -> tuple[str, ...]:
        """The names of the columns of `undesirable`."""
        return self._undesirable_names

    @property
    def input_names(self) -> tuple[str, ...]:
        """The names of the columns of `X`."""
        return self._input_names

    @property
    def output_names(self) -> tuple[str, ...]:
        """The names of the columns of `Y`."""
        return self._output_names

    @property
    def names(self) -> tuple[str, ...]:
        """Every unit's name, in row order; in a pooled panel with its period, as "Ash (2020)"."""
        return self._all_names

    @property
    def kept(self) -> pd.DataFrame:
        """The columns that `read_sample` was asked to `keep`, on the index of ``to_series()``."""
        return pd.DataFrame(dict(self._provenance.kept), index=row_labels(self), copy=True)

    @property
    def guesses(self) -> dict[str, Any]:
        """What `read_sample` had to guess, as the options that would state or overrule it."""
        return dict(self._provenance.reading.guesses)

    @cached_property
    def _all_names(self) -> tuple[str, ...]:
        return tuple(self.names_at(np.arange(len(self))))

    @cached_property
    def _index(self) -> pd.Index:
        is_text = isinstance(self._labels, pd.Index) and self._labels.dtype == object
        return self._labels if is_text else pd.Index(self.names, dtype=object)

    @cached_property
    def _as_inputs(self) -> Sample:
        merged = _copy_without_caches(self)
        merged._X = np.hstack([self._X, self._undesirable])
        merged._input_names = self._input_names + self._undesirable_names
        merged._undesirable = np.empty((len(self), 0))
        merged._undesirable_names = ()
        return merged

    def names_at(self, rows: Sequence[int] | Ints) -> list[str]:
        """The names at some row positions.

        Parameters
        ----------
        rows : sequence of int

        Returns
        -------
        list of str

        Examples
        --------
        >>> import fdefgeom as fg
        >>> fg.datasets.table1a().names_at([2, 0])
        ['C', 'A']
        """
        return [
            name_text(label) for label in self._labels.take(np.asarray(rows, np.int64)).tolist()
        ]

    def position(self, unit: str | int) -> int:
        """The row position of a unit.

        Parameters
        ----------
        unit : str or int
            Its name, or its position. The text "1" is a name, and the integer 1 the second row.

        Returns
        -------
        int

        Raises
        ------
        DataError
            If there is no such unit.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> fg.datasets.table1a().position("C")
        2
        """
        if isinstance(unit, int | np.integer) and not isinstance(unit, bool):
            if not 0 <= unit < len(self):
                raise DataError(f"There is no row {unit}: positions run from 0 to {len(self) - 1}.")
            return int(unit)
        if not isinstance(unit, str):
            raise DataError(f"Give a unit by its name or its row position; got {unit!r}.")
        if isinstance(self._labels, pd.RangeIndex):
            if unit.isdecimal() and unit == str(int(unit)) and int(unit) in self._labels:
                return int(unit) - 1
        elif unit in self._index:
            return int(self._index.get_loc(unit))
        known = self.names if len(self) <= _MOST_SEARCHED_FOR_SUGGESTIONS else ()
        raise DataError(f"There is no unit named {unit!r}.{suggestion(unit, known)}")

    def take(self, rows: Iterable[str | int | bool] | slice) -> Sample:
        """Some of the units, with their names and row labels, and the same columns in their roles.

        Parameters
        ----------
        rows : positions or names, a slice, or one truth value a unit
            Positions and names are those of `position`, and none may repeat. A pandas Series of
            truth values is matched by its index.

        Returns
        -------
        Sample

        Raises
        ------
        DataError
            If a unit is unknown or comes twice, or none is chosen.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> sample = fg.Sample([2, 4, 3], [4, 6, 1], ["Ash", "Elm", "Oak"])
        >>> sample.take([2, 0]).names, sample.take(sample.X[:, 0] > 2).names
        (('Oak', 'Ash'), ('Elm', 'Oak'))
        """
        chosen = self._positions(rows)
        if not len(chosen):
            raise DataError("No unit is chosen. A sample needs at least one.")
        if (counts := np.bincount(chosen)).max() > 1:
            twice = self.names_at([int(counts.argmax())])[0]
            raise DataError(f"The unit {twice!r} is chosen twice. A sample has each unit once.")
        values = self._X[chosen], self._Y[chosen], self._undesirable[chosen]
        return with_values(self, *values, chosen)

    def _positions(self, rows: Any) -> Ints:
        if isinstance(rows, slice):
            return np.arange(len(self))[rows]
        if isinstance(rows, str) or not isinstance(rows, Iterable):
            raise DataError(f"Give the rows as a list, such as [{rows!r}].")
        listed = rows if isinstance(rows, np.ndarray | pd.Series) else list(rows)
        array = np.asarray(listed)
        if array.ndim != 1:
            raise DataError("Give the rows as a flat list of positions, names or truth values.")
        if array.dtype == bool:
            if isinstance(rows, pd.Series):
                array = array[rows_for(self, rows.index, "The Series of truth values")]
            if len(array) != len(self):
                raise DataError(f"There are {len(array):,} truth values for {len(self):,} units.")
            return np.flatnonzero(array)
        if array.dtype.kind in "iu" and ((array >= 0) & (array < len(self))).all():
            return array.astype(np.int64)
        return np.array([self.position(unit) for unit in listed], np.int64)

    def to_frame(self) -> pd.DataFrame:
        """The data as a new DataFrame, indexed by name.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> fg.Sample([2, 4], [4, 6], ["Ash", "Elm"]).to_frame().loc["Elm"].to_dict()
        {'x1': 4.0, 'y1': 6.0}
        """
        return self._frame_at(np.arange(len(self)))

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        bads = ", ".join(self._undesirable_names)
        return (
            f"<Sample of {len(self):,} units; inputs {', '.join(self._input_names)}; "
            f"outputs {', '.join(self._output_names)}{bads and f'; undesirable {bads}'}>"
        )

    def _row_count(self) -> int:
        return len(self)

    def _frame_at(self, rows: Ints) -> pd.DataFrame:
        values = np.hstack([self._X[rows], self._Y[rows], self._undesirable[rows]])
        return labelled(self, rows, dict(zip(column_names(self), values.T, strict=True)))

    def _take_values(self, X: np.ndarray, Y: np.ndarray, undesirable: np.ndarray) -> None:
        self._X = as_numbers(X, self.names_at, self._input_names)
        self._Y = as_numbers(Y, self.names_at, self._output_names)
        self._undesirable = as_numbers(undesirable, self.names_at, self._undesirable_names)
        self._require_finite()

    def _require_finite(self) -> None:
        self._least = np.inf
        faults: list[str] = []
        for values, columns in blocks(self):
            least = values.min()
            self._least = min(self._least, least)
            if not (least > -np.inf and values.max() < np.inf):
                faults += describe_cells(self.names_at, np.isnan(values), columns, "is missing")
                faults += describe_cells(self.names_at, np.isinf(values), columns, "is infinite")
        if faults:
            raise refusal(
                faults, "Every value must be a finite number: correct it or remove the unit."
            )


def of_new_arrays(
    tables: Sequence[Floats], names: np.ndarray | None, columns: Sequence[Iterable[str]]
) -> Sample:
    """A sample that takes over its X, Y and undesirable outputs, which nobody else may hold."""
    X, Y, bads = (np.ones((1, table.shape[1])) for table in tables)  # For the columns' checks.
    input_names, output_names, undesirable_names = columns
    sample = Sample(
        X,
        Y,
        input_names=input_names,
        output_names=output_names,
        undesirable=bads,
        undesirable_names=undesirable_names,
    )
    sample._labels = unit_labels(names, len(tables[0]))
    sample._provenance = Provenance()
    sample._X, sample._Y, sample._undesirable = tables
    sample._require_finite()
    return sample


def column_names(sample: Sample) -> tuple[str, ...]:
    """The names of the inputs, the outputs and the undesirable outputs, in that order."""
    return sample.input_names + sample.output_names + sample.undesirable_names


def blocks(sample: Sample) -> list[tuple[Floats, tuple[str, ...]]]:
    """The inputs, the outputs and any undesirable outputs, each with its columns' names."""
    both = [(sample.X, sample.input_names), (sample.Y, sample.output_names)]
    bads = sample.undesirable_names
    return [*both, (sample.undesirable, bads)] if bads else both


def least_value(sample: Sample) -> float:
    """The least of all values, which is known without a pass over them."""
    return float(sample._least)


def as_inputs(sample: Sample) -> Sample:
    """The same units with the undesirable outputs appended to the inputs, as geometry sees them."""
    return sample._as_inputs if sample.undesirable_names else sample


def with_values(
    sample: Sample, X: Floats, Y: Floats, undesirable: Floats, rows: Ints | None = None
) -> Sample:
    """Other values under the same columns and names; with `rows`, those rows' names.

    The arrays hold the new sample's rows alone, and `rows` must not repeat.
    """
    other = _copy_without_caches(sample)
    if rows is not None:
        other._labels = np.asarray(sample._labels.take(rows))
        reading = sample._provenance.reading._replace(numbered=is_numbered(sample))
        other._provenance = sample._provenance.take(rows)._replace(reading=reading)
    other._take_values(X, Y, undesirable)
    return other


def labelled(
    sample: Sample, rows: Sequence[int] | Ints, columns: Mapping[str, Any]
) -> pd.DataFrame:
    """A table of some units, indexed by name. Each column holds one entry for each of `rows`.

    A pooled panel's table has the units' own names, and their periods as its first column.
    """
    rows = np.asarray(rows, np.int64)
    panel = sample._provenance.panel
    names = panel.units[rows].tolist() if panel else sample.names_at(rows)
    frame = pd.DataFrame(dict(columns), index=pd.Index(names, name="name"))
    if panel:
        frame.insert(0, "period", panel.periods[rows].tolist(), allow_duplicates=True)
    return frame


def row_labels(sample: Sample) -> pd.Index:
    """The index of the DataFrame that the units came from, or else their names as they were given.

    Arrays without names count from 0, as they would in pandas.
    """
    if (labels := sample._provenance.labels) is None:
        return pd.Index(sample.names, name="name")
    return labels.rename(None) if labels.name == NO_LABELS else labels.copy()


def units_wanted(sample: Sample) -> Wanted:
    """The units, as the rows of another table are matched to them."""
    labels = sample._provenance.labels
    labels = sample._index if labels is None else labels
    return Wanted(labels, lambda: sample._index, is_numbered(sample))


def rows_for(sample: Sample, index: pd.Index, what: str) -> Ints:
    """Each unit's row in a table with this index. `what` is that table, as a subject."""
    return units_wanted(sample).rows_in(index, what)


def is_numbered(sample: Sample) -> bool:
    """Whether row numbers stand in for the units' names."""
    return isinstance(sample._labels, pd.RangeIndex) or sample._provenance.reading.numbered


def provenance_of(sample: Sample) -> Provenance:
    return sample._provenance


def with_provenance(sample: Sample, provenance: Provenance) -> Sample:
    other = _copy_without_caches(sample)
    other._provenance = provenance
    return other


def renamed(sample: Sample, names: Iterable[str]) -> Sample:
    other = _copy_without_caches(sample)
    other._labels = unit_labels(names, len(sample))
    return other


def _copy_without_caches(sample: Sample) -> Sample:
    other = copy.copy(sample)
    for cached in ("_all_names", "_index", "_as_inputs"):
        vars(other).pop(cached, None)
    return other
