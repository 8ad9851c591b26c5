"""`find_outliers`: the units that lie far out, or on which the others' scores depend."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Ints
from ...data.facts import dropped_rows
from ...data.sample import Sample, labelled
from ...errors import DataError
from ...frontier import Frontier, FrontierOptions, unlisted_frontier
from ...measures.roles import Fixed
from ...tolerances.description import SAME_SCORE
from ..checks import counted, data_caveats, frontier_settings, in_words
from ..options import study_options
from ..result import Study
from ..scorer import Scorer
from ..tables import LazyTable
from .influence import influence_of

DEFAULT_THRESHOLD = 1.2

_MOST_INFLUENTIAL_NAMED = 3


def find_outliers(
    sample: Sample,
    rts: str = "crs",
    exclude: Iterable[str | int] | str | None = None,
    *,
    orientation: str = "output",
    threshold: float = DEFAULT_THRESHOLD,
    fixed: Fixed = None,
    **options: Any,
) -> Outliers:
    """Leave out each extreme unit in turn: how far out it lies, and how the others' scores move.

    No other unit can change a score. The result says which units to check, and removes none.

    Parameters
    ----------
    sample, exclude
        As for `find_frontier`.
    rts, orientation, fixed
        Of the radial scores, as for `analyze`.
    threshold : float, 1 or more
        A unit whose super-efficiency is above it is marked ``far_out``.
    **options
        The other options of `analyze` that shape the frontier, such as `tolerance`.

    Returns
    -------
    Outliers
        Its table has a row for each extreme unit, the one that moves the others most first.

    Raises
    ------
    DataError, SolverError

    References
    ----------
    Wilson (1995); Andersen and Petersen (1993).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> table = fg.find_outliers(fg.Sample([1, 1, 1], [8, 4, 2], ["A", "B", "C"])).to_frame()
    >>> table.loc["A", ["super", "mean_change", "max_change"]].tolist()
    [2.0, 0.375, 0.5]
    """
    frontier_options, score_options = study_options(
        find_outliers, rts=rts, orientation=orientation, fixed=fixed, **options
    )
    if isinstance(threshold, bool) or not isinstance(threshold, Real) or not float(threshold) >= 1:
        raise DataError(f"threshold must be 1 or more, such as 1.2; got {threshold!r}.")
    frontier = unlisted_frontier(sample, frontier_options, exclude)
    scorer = Scorer.checked(["radial", "super"], score_options, sample)
    return Outliers(frontier, frontier_options, scorer, float(threshold))


class Outliers(Study):
    """The result of `find_outliers`.

    Attributes
    ----------
    sample : Sample
    far_out : tuple of int
        The row positions of the units whose super-efficiency is above the threshold, the highest
        first.
    """

    title = "Units that may be outliers"

    def __init__(
        self, frontier: Frontier, options: FrontierOptions, scorer: Scorer, threshold: float
    ) -> None:
        self.sample = frontier.sample
        self._frontier = frontier
        self._score_options = scorer.options
        self._threshold = threshold
        scores = scorer.score(frontier)
        self._measure = scores["radial"].measure
        rows = frontier.extreme
        table = influence_of(scores["radial"], options, scorer.only("radial"))
        table.insert(0, "super", scores["super"].scores[rows])
        table.insert(1, "far_out", table["super"] > threshold + SAME_SCORE)
        if not len(frontier.excluded):  # Any other unit is its own peer at worst.
            del table["unscored"]
        table["reason"] = scores["super"].reasons[rows]
        self._table = table.sort_values(["mean_change", "super"], ascending=False, kind="stable")
        far_out = table[table["far_out"]].sort_values("super", ascending=False, kind="stable")
        self.far_out = tuple(far_out.index.tolist())

    def findings(self) -> list[str]:
        table = self._table
        findings = [
            f"Left out each of {counted(len(table), 'extreme unit')} in turn, of "
            f"{len(self.sample):,} in all ({self._measure}; {self._frontier.rts.upper()}).",
            *data_caveats(self._frontier),
        ]
        if self.far_out:
            far_out = self._named(table.loc[list(self.far_out), "super"], ".2f")
            findings.append(f"Super-efficiency is above {self._threshold:g} for {far_out}.")
        else:
            findings.append(f"No super-efficiency is above {self._threshold:g}.")
        if lacking := self.sample.names_at(table.index[table["super"].isna()]):
            findings.append(
                f"Without a super-efficiency, so not screened by it: {in_words(lacking)}. The "
                "table says why; a unit that no others match may well be an outlier."
            )
        moving = table.loc[table["moved"] > 0, "mean_change"].head(_MOST_INFLUENTIAL_NAMED)
        if len(moving):
            findings.append(
                f"The others' mean score rises most without {self._named(moving, '+.4f')}."
            )
        findings.append(
            "Check these units' data before you exclude any: a unit may simply be good. Outliers "
            "that lie together hide each other, so look again after excluding one."
        )
        return findings

    def settings(self) -> dict[str, Any]:
        of_scores = self._score_options.settings_for(self.sample)
        return frontier_settings(self._frontier) | {
            "orientation": of_scores["orientation"],
            "fixed": of_scores["fixed"],
            "threshold": self._threshold,
        }

    def _named(self, values: pd.Series, form: str) -> str:
        names = self.sample.names_at(values.index)
        return in_words([f"{n} ({v:{form}})" for n, v in zip(names, values, strict=True)])

    def _tables(self) -> list[LazyTable]:
        def build(places: Ints) -> pd.DataFrame:
            part = self._table.take(places)
            columns = {str(name): column.to_numpy() for name, column in part.items()}
            return labelled(self.sample, np.asarray(part.index), columns)

        caption = "Super-efficiency of the extreme units, and the others' scores without each"
        return [LazyTable("units", caption, len(self._table), build)]

    def _json_entries(self) -> dict[str, Any]:
        return super()._json_entries() | {"dropped": dropped_rows(self.sample)}
