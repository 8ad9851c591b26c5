"""`rank_correlations`: how far several scores agree on the order of the units."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...data.coercion import counts_from_zero
from ...data.facts import dropped_rows, reading_notes
from ...data.frames import in_pandas
from ...data.matching import Wanted
from ...data.sample import Sample, units_wanted
from ...errors import DataError
from ...frontier import shows_facets
from ...measures.result import Efficiency
from ...tolerances.description import SAME_SCORE
from ..analysis.result import Analysis, scores_of
from ..checks import counted, in_words
from ..result import Study
from ..scoring import is_distance
from ..tables import LazyTable, caveat_of
from .correlation import matrix_table, spearman

_FEWEST_UNITS = 3


def rank_correlations(
    results: Analysis | Iterable[Analysis | Efficiency] | Mapping[str, Any],
) -> RankCorrelations:
    """Spearman's and Kendall's correlation between each two scores of the same units.

    Each pair counts the units that have both scores. Scores that differ only by rounding tie.

    Parameters
    ----------
    results : Analysis, several analyses or scores, or a mapping from labels to scores
        In a mapping, a score may also be an array in the order of the units, or a Series indexed
        by their names, in which higher is better.

    Returns
    -------
    RankCorrelations
        Its tables are ``pairs``, ``spearman`` and ``kendall``.

    Raises
    ------
    DataError
        If there are fewer than two scores, or they belong to different units.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> sample = fg.datasets.china_985()
    >>> both = {rts: fg.radial_efficiency(sample, rts=rts) for rts in ("crs", "vrs")}
    >>> round(float(fg.rank_correlations(both).to_frame().loc[("crs", "vrs"), "spearman"]), 2)
    0.9
    """
    given = _labelled(results)
    if len(given) < 2:
        raise DataError(f"Give at least two scores to compare; got {len(given)}.")
    return RankCorrelations(given)


class RankCorrelations(Study):
    """The result of `rank_correlations`."""

    title = "Rank correlations between scores"

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._labels = list(given)
        self._results = {k: one for k, one in given.items() if isinstance(one, Efficiency)}
        self._sample = next((result.sample for result in self._results.values()), None)
        self._reversed = [k for k, result in self._results.items() if is_distance(result)]
        self._note = "; ".join(dict.fromkeys(filter(None, map(_caveat, self._results.values()))))
        self._scores = _aligned(given, self._sample)
        self._scores[np.isin(self._labels, self._reversed)] *= -1
        pairs = list(combinations(range(len(given)), 2))
        index = pd.MultiIndex.from_tuples(combinations(given, 2), names=["first", "second"])
        rows = [_agreement(self._scores[list(pair)]) for pair in pairs]
        self._pairs = pd.DataFrame(rows, index, ["spearman", "kendall", "units", "reason"])

    def findings(self) -> list[str]:
        units = self._scores.shape[1]
        findings = [f"{len(self._labels)} scores of {counted(units, 'unit')}."]
        if self._sample is not None:
            findings += reading_notes(self._sample)
        known = self._pairs["spearman"].dropna().sort_values(kind="stable")
        about = [f"{a} and {b} ({value:.4f})" for (a, b), value in known.items()]
        if len(about) > 1:
            findings.append(
                f"Spearman's correlation is highest for {about[-1]}, and lowest for {about[0]}."
            )
        elif about:
            pair = " and ".join(known.index[0])
            findings.append(f"Spearman's correlation is {known.iloc[0]:.4f} for {pair}.")
        missing = np.count_nonzero(np.isnan(self._scores), axis=1).tolist()
        lacking = [f"{k} for {n:,}" for k, n in zip(self._labels, missing, strict=True) if n]
        if lacking:
            findings.append(
                f"Each pair counts the units that have both scores. Missing: {in_words(lacking)}."
            )
        if self._reversed:
            findings.append(
                f"Lower is better in {in_words(self._reversed)}, so that order is reversed: a "
                "positive correlation always means agreement."
            )
        if self._note:
            findings.append(f"Some scores have a caveat: {self._note}.")
        return findings

    def settings(self) -> dict[str, Any]:
        return {
            "scores": self._labels,
            "measures": {label: result.measure for label, result in self._results.items()},
            "rts": {label: result.frontier.rts for label, result in self._results.items()},
        }

    def _matrix(self, column: str) -> Floats:
        matrix = np.diag([_agreement(np.array([one, one]))[0] for one in self._scores])
        first, second = np.triu_indices(len(matrix), 1)
        matrix[first, second] = self._pairs[column]
        matrix[second, first] = self._pairs[column]
        return matrix

    def _tables(self) -> list[LazyTable]:
        caption = "Rank correlations between scores"
        tables = [LazyTable.of("pairs", caption, self._pairs)]
        for name, caption in (("spearman", "Spearman's ρ"), ("kendall", "Kendall's τ-b")):
            table = matrix_table(name, caption, "score", self._labels, self._matrix(name))
            tables.append(replace(table, in_summary=False))
        return [replace(table, note=self._note) for table in tables]

    def _json_entries(self) -> dict[str, Any]:
        dropped = [] if self._sample is None else dropped_rows(self._sample)
        return super()._json_entries() | {"dropped": dropped}


def _labelled(results: Any) -> dict[str, Any]:
    results = in_pandas(results)
    if isinstance(results, Mapping | pd.DataFrame):
        pairs = [(str(label), scores) for label, scores in results.items()]
    else:
        pairs = []
        for result in results if isinstance(results, Iterable) else [results]:
            if isinstance(result, Analysis):
                pairs += scores_of(result).items()
            elif isinstance(result, Efficiency):
                pairs.append((result.measure, result))
            else:
                raise DataError(
                    "Give results of analyze, scores such as radial_efficiency gives, or a mapping "
                    f"from labels to scores; got a {type(result).__name__}."
                )
        if len({result.frontier.rts for _, result in pairs}) > 1:
            pairs = [(f"{label} ({one.frontier.rts.upper()})", one) for label, one in pairs]
    labels = pd.Index([label for label, _ in pairs])
    if labels.has_duplicates:
        raise DataError(
            f"Two scores are called {labels[labels.duplicated()][0]!r}. Give a mapping from labels "
            "of your own to the scores."
        )
    return dict(pairs)


def _caveat(result: Efficiency) -> str:
    return caveat_of(result.frontier) if shows_facets(result.frontier) else ""


def _aligned(given: Mapping[str, Any], sample: Sample | None) -> Floats:
    """A row for each score. Scores with names are matched by them, and others by position."""
    values = {
        label: _numbers(label, scores.scores if isinstance(scores, Efficiency) else scores)
        for label, scores in given.items()
    }
    first = next(iter(given))
    for label, own in values.items():
        if len(own) != len(values[first]):
            raise DataError(
                f"{label!r} has {len(own):,} scores and {first!r} has {len(values[first]):,}, so "
                "it belongs to other units. Give one a unit."
            )
    rows = _rows_of_units(given, sample)
    if len(rows) < len(given) and any((np.diff(own) < 0).any() for own in rows.values()):
        raise DataError(
            "The scores list their units in different orders, so those without names cannot be "
            "matched. Give each as a Series indexed by name."
        )
    return np.array([own[rows[label]] if label in rows else own for label, own in values.items()])


def _rows_of_units(given: Mapping[str, Any], sample: Sample | None) -> dict[str, Ints]:
    """For each score that names its units, their rows in the order of the first that does."""
    indexes = {label: one.index for label, one in given.items() if isinstance(one, pd.Series)}
    if sample is not None:
        units, by_name = units_wanted(sample), Wanted.named(pd.Index(sample.names))
        return {label: units.rows_in(index, repr(label)) for label, index in indexes.items()} | {
            label: by_name.rows_in(pd.Index(one.sample.names), repr(label))
            for label, one in given.items()
            if isinstance(one, Efficiency)
        }
    named = next((index for index in indexes.values() if not counts_from_zero(index)), None)
    if named is None:
        return {}
    # A Series that counts from 0 is named too, beside one that has those labels in any order.
    return {
        label: Wanted.named(named).rows_in(index, repr(label))
        for label, index in indexes.items()
        if not counts_from_zero(index) or set(map(str, index)) == set(map(str, named))
    }


def _numbers(label: str, scores: Any) -> Floats:
    try:
        values = np.asarray(scores, float)
    except (TypeError, ValueError):
        values = np.empty(())
    if values.ndim != 1:
        raise DataError(
            f"{label!r} must be scores, or one number a unit; got a {type(scores).__name__}."
        )
    return values


def _agreement(pair: Floats) -> tuple[float, float, int, str]:
    """Spearman's and Kendall's correlation, the units counted, and why there is none."""
    from scipy.stats import kendalltau

    pair = pair[:, ~np.isnan(pair).any(axis=0)]
    units = pair.shape[1]
    if units < _FEWEST_UNITS:
        return np.nan, np.nan, units, f"fewer than {_FEWEST_UNITS} units have both scores"
    levels = np.array([_levels(scores) for scores in pair], float)
    if not levels.any(axis=1).all():
        return np.nan, np.nan, units, "one score is the same for all these units"
    return spearman(levels)[0, 1], kendalltau(*levels).statistic, units, ""


def _levels(scores: Floats) -> Ints:
    """0 for the lowest score and its ties, 1 for the next, and so on."""
    order = np.argsort(scores)
    ascending = scores[order]
    # Near 0, as in a distance, rounding is relative to the other scores.
    scale = min(np.abs(ascending).max(), 1)
    rises = ~np.isclose(ascending[1:], ascending[:-1], SAME_SCORE, SAME_SCORE * scale)
    levels = np.empty(len(scores), np.int64)
    levels[order] = np.append(0, rises.cumsum())
    return levels
