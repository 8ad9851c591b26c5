"""Scores within groups, and the gap between each group's frontier and the pooled one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints, read_only
from ...data.facts import dropped_rows
from ...measures.result import missing_of
from ...measures.table import Scale
from ...tolerances.studies import NO_GAP
from ..checks import counted, in_words
from ..groups.membership import Membership
from ..groups.stacking import ByGroup, stacked
from ..result import sole_table, tables_of
from ..scorer import Scorer
from ..scoring import joint_reasons, spread_of
from ..tables import LazyTable
from .result import Analysis

TABLES = ("summary", "group_findings")


class GroupAnalysis(ByGroup):
    r"""The result of `analyze` with `by`.

    Attributes
    ----------
    by : str
        The heading of the column of groups.
    groups : mapping of label to Analysis
        Each group against its own frontier, with its targets, peers and facets.
    pooled : Analysis
        All units against the frontier of all groups together.
    sample : Sample
    labels : ndarray of str, shape (n,)
        Each unit's group.
    scores, gap_ratios : dict of name to ndarray, shape (n,)
        Each score within the unit's group, and the pooled score over that, in the sample's order.

    Notes
    -----
    A distance :math:`\beta`, directional or of profit, enters the ratio as :math:`1 / (1 + \beta)`.
    The additive score is no share of anything, and has no gap ratio.

    References
    ----------
    O'Donnell, Rao and Battese (2008).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> sample = fg.Sample([1, 1, 1, 1], [1, 2, 2, 4])
    >>> result = fg.analyze(sample, scores="radial", by=["East", "East", "West", "West"])
    >>> result.scores["radial"].tolist(), result.gap_ratios["radial"].tolist()
    ([0.5, 1.0, 0.5, 1.0], [0.5, 0.5, 1.0, 1.0])
    """

    def __init__(
        self,
        membership: Membership,
        groups: Mapping[str, Analysis],
        pooled: Analysis,
        scorer: Scorer,
    ) -> None:
        super().__init__(membership.column, groups, {})
        self.pooled, self.sample, self._scorer = pooled, pooled.sample, scorer
        self.labels = read_only(membership.labels)
        # Each row's place once the groups stand one below the other.
        self._places = np.argsort(np.argsort(pd.factorize(self.labels)[0], kind="stable"))
        self.scores: dict[str, Floats] = {}
        self.gap_ratios: dict[str, Floats] = {}
        for key, measure in scorer.measures.items():
            own = np.concatenate([getattr(group, key).scores for group in groups.values()])
            self.scores[key] = read_only(own[self._places])
            if measure.scale is not Scale.AMOUNT:
                ratios = measure.as_ratios(self._pooled(key)) / measure.as_ratios(self.scores[key])
                ratios[np.abs(ratios - 1) <= NO_GAP] = 1.0
                self.gap_ratios[key] = read_only(ratios)

    def summary(self) -> pd.DataFrame:
        """Each group's size, and the means of its scores, its pooled scores and its gap ratios.

        Returns
        -------
        DataFrame
            One row a group. A mean leaves out the units whose value is missing.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> sample = fg.Sample([1, 1, 1, 1], [1, 2, 2, 4])
        >>> fg.analyze(sample, scores="radial", by=list("aabb")).summary()["gap_ratio"].to_dict()
        {'a': 0.5, 'b': 1.0}
        """
        labels = pd.Index(self.labels, name="group")
        by_group = pd.DataFrame(self.scores | self._comparisons(), labels).groupby(
            level=0, sort=False
        )
        means = by_group.mean()
        means.insert(0, "units", by_group.size())
        return means

    def findings(self) -> list[str]:
        """The scores and gaps over all groups. The table "group_findings" has each group's own."""
        return [
            f"{self._overview()} A score compares a unit with its own group alone, and small "
            "groups score high, so compare groups by the pooled scores and the gap ratios.",
            *self._findings_of_groups()[0],
            *(finding for key in self.scores for finding in self._about(key)),
            "The table 'group_findings' has what was found in each group and in the pooled "
            "sample, with any caveats.",
        ]

    def settings(self) -> dict[str, Any]:
        """Those of the pooled analysis, and the column of groups."""
        return self.pooled.settings() | {"by": self.by}

    def _pooled(self, key: str) -> Floats:
        return getattr(self.pooled, key).scores

    def _comparisons(self) -> dict[str, Floats]:
        """The columns that follow the scores. "gap_ratio" is the radial score's, or the first."""
        columns = {f"{key}_pooled": self._pooled(key) for key in self.scores}
        if self.gap_ratios:
            columns["gap_ratio"] = self.gap_ratios[leading_score(self.gap_ratios)]
        if len(self.scores) > 1:
            columns |= {f"{key}_gap_ratio": ratios for key, ratios in self.gap_ratios.items()}
        return columns

    def _about(self, key: str) -> Iterator[str]:
        about = f"Scores within the groups ({getattr(self.pooled, key).measure}): "
        about += spread_of(self.scores[key])
        if key not in self.gap_ratios:
            yield f"{about} A sum of slacks has no gap ratio; see {key}_pooled, or use ram."
            return
        ratios = self.gap_ratios[key]
        are_scored = ~np.isnan(self.scores[key] + self._pooled(key))
        if count := np.count_nonzero(are_scored & np.isnan(ratios)):
            about += (
                f" The scores of {counted(int(count), 'unit')} give no positive ratio, so the "
                "means of the gap ratio leave them out."
            )
        means = pd.Series(ratios).groupby(self.labels, sort=False).mean().dropna()
        if len(means):
            ranked = means.sort_values(ascending=False, kind="stable")
            listed = in_words([f"{mean:.4f} in {label}" for label, mean in ranked.items()])
            about += f" The gap ratio, the pooled score over that, has the mean {listed}."
        yield about
        if above := int((ratios > 1).sum()):
            yield (
                f"The gap ratio of {key} exceeds 1 for {counted(above, 'unit')}. More units can "
                "raise this score, so its ratio is no plain distance between frontiers."
            )

    def _tables(self) -> list[LazyTable]:
        parts, tables = self._tables_by_name(), []
        units = self._with_gaps(stacked(parts.pop("units"), self._places))
        summary = LazyTable.of("summary", "Each group's means", self.summary(), note=units.note)
        for name, own in parts.items():
            is_by_unit = name.removesuffix("_targets") in self.scores
            tables.append(stacked(own, self._places if is_by_unit else None))
        return [units, summary, *tables, self._table_of_findings()]

    def _sole_table(self) -> LazyTable:
        parts = {label: sole_table(group, None) for label, group in self.groups.items()}
        return self._with_gaps(stacked(parts, self._places))

    def _with_gaps(self, table: LazyTable) -> LazyTable:
        columns, last = self._comparisons(), list(self.scores)[-1]
        # Where a score is missing within its group too, that reason is enough.
        lacking = {
            f"{key}_pooled": np.where(np.isnan(own), 0, missing_of(getattr(self.pooled, key)))
            for key, own in self.scores.items()
        }
        reasons = joint_reasons(lacking)

        def extended(build: Callable[[Ints], pd.DataFrame]) -> Callable[[Ints], pd.DataFrame]:
            def with_columns(rows: Ints) -> pd.DataFrame:
                frame = build(rows)
                start = list(frame.columns).index(last) + 1
                for place, (name, values) in enumerate(columns.items(), start):
                    frame.insert(place, name, values[rows])
                pairs = zip(frame["reason"], reasons[rows], strict=True)
                return frame.assign(reason=["; ".join(filter(None, pair)) for pair in pairs])

            return with_columns

        notes = [*table.note.split("; "), *tables_of(self.pooled, "units")[0].note.split("; ")]
        return replace(
            table,
            caption=f"{table.caption}, within each group",
            build=extended(table.build),
            build_json=extended(table.build_json or table.build),
            note="; ".join(dict.fromkeys(filter(None, notes))),
        )

    def _table_of_findings(self) -> LazyTable:
        shared, rows = self._findings_of_groups()
        rows += [("(pooled)", one) for one in self.pooled.findings() if one not in shared]
        frame = pd.DataFrame(rows, columns=["group", "finding"]).set_index("group")
        caption = "What was found in each group, and in all of them pooled"
        return LazyTable.of("group_findings", caption, frame, in_summary=False)

    def _json_entries(self) -> dict[str, Any]:
        measures = {key: getattr(self.pooled, key).measure for key in self.scores}
        tables = {table.name: table for table in self._tables()}
        return {"measures": measures, "dropped": dropped_rows(self.sample)} | tables


def leading_score(keys: Mapping[str, Any]) -> str:
    """The one that stands for several."""
    return "radial" if "radial" in keys else next(iter(keys))
