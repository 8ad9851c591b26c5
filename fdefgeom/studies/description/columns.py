"""`describe`: descriptive statistics and correlations of a sample's columns."""

from __future__ import annotations

from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.facts import dropped_rows, reading_notes
from ...data.panel import require_sample
from ...data.sample import Sample, column_names
from ..checks import counted, in_words
from ..result import Study
from ..tables import LazyTable
from .correlation import matrix_table, pearson, spearman

_NEARLY_ALIKE = 0.95  # A correlation from which two columns say much the same.


def describe(sample: Sample) -> Description:
    """Descriptive statistics of each column, and the correlations between the columns.

    Parameters
    ----------
    sample : Sample

    Returns
    -------
    Description
        Its tables are ``columns``, ``pearson`` and ``spearman``.

    Raises
    ------
    DataError

    Examples
    --------
    >>> import fdefgeom as fg
    >>> table = fg.describe(fg.Sample([2, 4, 9], [4, 6, 5])).to_frame()
    >>> table.loc["x1", ["mean", "median", "max"]].tolist()
    [5.0, 4.0, 9.0]
    """
    require_sample(sample)
    return Description(sample)


class Description(Study):
    """The result of `describe`.

    Attributes
    ----------
    sample : Sample
    """

    title = "Descriptive statistics"

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self._names = column_names(sample)
        self._roles = np.repeat(
            ["input", "output", "undesirable"],
            [len(sample.input_names), len(sample.output_names), len(sample.undesirable_names)],
        )
        values = np.vstack([sample.X.T, sample.Y.T, sample.undesirable.T])
        index = pd.Index(self._names, name="column")
        self._statistics = pd.DataFrame({"role": self._roles, **_statistics(values)}, index)
        self._pearson = pearson(values)
        self._spearman = spearman(values)

    def findings(self) -> list[str]:
        columns = [
            counted(len(self.sample.input_names), "input"),
            counted(len(self.sample.output_names), "output"),
        ]
        if self.sample.undesirable_names:
            columns.append(counted(len(self.sample.undesirable_names), "undesirable output"))
        findings = [f"{counted(len(self.sample), 'unit')} with {in_words(columns)}."]
        findings += reading_notes(self.sample)
        table = self._statistics
        for words, names in (
            ("The same for every unit, so without correlations", table["min"] == table["max"]),
            ("With zeros, which leave some scores undefined", table["zeros"] > 0),
            ("With negative values, which need variable returns", table["min"] < 0),
        ):
            if names.any():
                findings.append(f"{words}: {in_words(list(table.index[names]))}.")
        return findings + self._about_correlations()

    def settings(self) -> dict[str, Any]:
        sample = self.sample
        settings: dict[str, Any] = {
            "inputs": list(sample.input_names),
            "outputs": list(sample.output_names),
        }
        if sample.undesirable_names:
            settings["undesirable"] = list(sample.undesirable_names)
        if sample.guesses:
            settings["guessed"] = sample.guesses
        return settings

    def _about_correlations(self) -> list[str]:
        inputs = np.flatnonzero(self._roles == "input").tolist()
        outputs = np.flatnonzero(self._roles == "output").tolist()
        opposed = [pair for pair in product(inputs, outputs) if self._pearson[pair] < 0]
        alike = [
            pair
            for pair in (*combinations(inputs, 2), *combinations(outputs, 2))
            if self._pearson[pair] >= _NEARLY_ALIKE
        ]
        findings = []
        if opposed:
            findings.append(
                "DEA assumes that more input allows no less output, but these are negatively "
                f"correlated: {self._pairs(opposed)}."
            )
        if alike:
            findings.append(
                f"These say much the same, and each column costs precision: {self._pairs(alike)}."
            )
        return findings

    def _pairs(self, pairs: list[tuple[int, int]]) -> str:
        names = self._names
        return in_words(
            [f"{names[a]} with {names[b]} ({self._pearson[a, b]:.2f})" for a, b in pairs]
        )

    def _tables(self) -> list[LazyTable]:
        of_units = f"of {counted(len(self.sample), 'unit')}"
        caption = f"Descriptive statistics {of_units}"
        names = self._names
        return [
            LazyTable.of("columns", caption, self._statistics),
            matrix_table("pearson", "Pearson's correlations", "column", names, self._pearson),
            matrix_table(
                "spearman", "Spearman's rank correlations", "column", names, self._spearman
            ),
        ]

    def _json_entries(self) -> dict[str, Any]:
        return super()._json_entries() | {"dropped": dropped_rows(self.sample)}


def _statistics(values: Floats) -> dict[str, np.ndarray]:
    """`values` has a row for each column."""
    if values.shape[1] > 1:
        # A power of 2 changes no digit, and keeps the squares from overflowing.
        scales = np.ldexp(1.0, np.frexp(np.abs(values).max(axis=1))[1] - 1)
        deviations = (values / scales[:, None]).std(axis=1, ddof=1) * scales
        deviations[values.min(axis=1) == values.max(axis=1)] = 0
    else:
        deviations = np.full(len(values), np.nan)
    return {
        "mean": values.mean(axis=1),
        "sd": deviations,
        "min": values.min(axis=1),
        "median": np.median(values, axis=1),
        "max": values.max(axis=1),
        "zeros": np.count_nonzero(values == 0, axis=1),
    }
