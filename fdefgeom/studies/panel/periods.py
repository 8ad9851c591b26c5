"""A panel's periods as groups of rows, with all that is needed to score them."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Ints
from ...data.panel import Panel, pooled_names
from ...data.sample import Sample
from ...errors import DataError, suggestion
from ...frontier import RETURNS_WITH_FACETS, Frontier, FrontierOptions, has_facets
from ...measures.options import ScoreOptions
from ...measures.roles import Roles
from ...measures.table import chosen_measures
from ..grouping import Group, errors_in, under_own_names
from ..groups.membership import By, Membership
from ..groups.stacking import ByGroup, left_out_in_words
from ..result import Study
from ..scorer import Scorer
from .findings import pairing_warning
from .options import IndexOptions


@dataclass(frozen=True)
class Periods:
    """Every period and option is checked, and nothing is computed yet."""

    panel: Panel
    groups: dict[str, Group]  # Their rows are those of `panel.pooled()`.
    options: FrontierOptions
    scorer: Scorer  # Of the scores within each period; it may have none.
    index_scorer: Scorer  # Of the one score that the Malmquist index compares.
    index: IndexOptions

    @property
    def without_facets(self) -> Frontier | None:
        """A period's frontier for which facets are not defined, if there is one."""
        frontiers = (group.frontier for group in self.groups.values())
        return next((one for one in frontiers if not has_facets(one)), None)

    @classmethod
    def checked(
        cls,
        panel: Panel,
        exclude: Iterable[str] | str | None,
        frontier_options: FrontierOptions,
        score_options: ScoreOptions,
        scores: Iterable[str] | str | None = None,
        index: IndexOptions | None = None,
    ) -> Periods:
        index = IndexOptions() if index is None else index
        measures = chosen_measures(() if scores is None else scores, score_options.faces)
        if not (frontier_options.rts in RETURNS_WITH_FACETS or measures):
            raise DataError(
                f"rts={frontier_options.rts!r} (--rts) would change nothing: it has no facets, and "
                "the Malmquist index assumes constant returns. Name some scores (--scores)."
            )
        groups = _groups(panel, _excluded_rows(panel, exclude), frontier_options)
        # Without numbers by column, which may differ by unit, only the columns are checked.
        units = panel.pooled() if score_options.by_column() else next(iter(panel.values()))
        takes = index.score.takes
        orientation = score_options.arguments(takes).get("orientation", "both")
        Roles.of(units, orientation, score_options.fixed)
        scorer = Scorer.checked(measures, score_options, units, also_taken=takes)
        if warning := pairing_warning(panel):
            logging.getLogger("fdefgeom").warning("%s", warning)
        index_scorer = Scorer({index.measure: index.score}, scorer.options)
        return cls(panel, groups, frontier_options, scorer, index_scorer, index)

    @cached_property
    def pooled(self) -> Sample:
        return self.panel.pooled()

    @property
    def excluded_names(self) -> list[str]:
        """As in the pooled sample."""
        excluded = []
        for period, group in self.groups.items():
            names = self.panel[period].names_at(group.frontier.excluded)
            excluded += pooled_names(names, [period] * len(names))
        return excluded

    def joined(self, periods: list[str], title: str) -> Group:
        """Some periods as one group."""
        groups = [self.groups[period] for period in periods]
        if len(groups) == 1:
            return groups[0]
        rows = np.concatenate([group.rows for group in groups])
        excluded = np.concatenate([group.rows[group.frontier.excluded] for group in groups])
        left_out = np.flatnonzero(np.isin(rows, excluded))
        return Group.of(title, rows, self.pooled.take(rows), self.options, left_out)

    def by_group(self, by: By, study: Callable[[Periods], Study]) -> ByGroup:
        """A study of each group's own panel. `by` goes by the rows of the pooled sample.

        A group whose data allows no study is left out, unless all are.
        """
        membership, studies, left_out = Membership.of(self.pooled, by), {}, {}
        for label in dict.fromkeys(membership.labels):
            with errors_in(f"the group {label}"):
                try:
                    studies[label] = study(self._among(membership.labels == label))
                except DataError as error:
                    left_out[label] = str(error)
        for label, reason in left_out.items():
            if not studies:
                raise DataError(f"No group can be studied. In the group {label}: {reason}")
            logging.getLogger("fdefgeom").warning("%s", left_out_in_words(label, reason))
        settings = {"periods": list(self.panel), "exclude": self.excluded_names}
        return ByGroup(membership.column, studies, settings, left_out)

    def _among(self, marked: Bools) -> Periods:
        samples, excluded = {}, {}
        for period, group in self.groups.items():
            if len(rows := np.flatnonzero(marked[group.rows])):
                samples[period] = under_own_names(self.panel[period].take(rows))
                excluded[period] = np.flatnonzero(np.isin(rows, group.frontier.excluded))
        periods = list(self.panel)
        spanned = periods[periods.index(next(iter(samples))) :][: len(samples)]
        if skipped := [period for period in spanned if period not in samples]:
            raise DataError(
                f"No unit of it is in the period {skipped[0]}, so one of its steps would span two. "
                "Leave out its rows on one side of that period, or study it alone."
            )
        panel, rows = Panel(samples, order=list(samples)), np.flatnonzero(marked)
        panel.order_warning = self.panel.order_warning
        return replace(
            self,
            panel=panel,
            groups=_groups(panel, excluded, self.options),
            scorer=self.scorer.at(rows),
            index_scorer=self.index_scorer.at(rows),
        )


def _groups(panel: Panel, excluded: dict[str, Ints], options: FrontierOptions) -> dict[str, Group]:
    if len(panel) < 2:
        raise DataError(
            f"There is only the period {next(iter(panel))}, and change needs two. "
            "Check the column of periods, or use analyze."
        )
    groups, start = {}, 0
    for period, units in panel.items():
        rows = np.arange(start, start + len(units))
        groups[period] = Group.of(f"the period {period}", rows, units, options, excluded[period])
        start += len(units)
    return groups


def _excluded_rows(panel: Panel, exclude: Iterable[str] | str | None) -> dict[str, Ints]:
    """For each period, the rows of the units that are named, alone or with that period."""
    exclude = () if exclude is None else exclude
    names = [exclude] if isinstance(exclude, str) or not np.iterable(exclude) else list(exclude)
    if not all(isinstance(name, str) for name in names):
        raise DataError("Give the units of a panel by name, since their rows differ by period.")
    wanted, rows, known = set(names), {}, set[str]()
    for period, sample in panel.items():
        own = sample.names if wanted else ()
        pairs = list(zip(own, pooled_names(own, [period] * len(own)), strict=True))
        known.update(*pairs)
        rows[period] = np.flatnonzero([not wanted.isdisjoint(pair) for pair in pairs])
        if len(rows[period]) == len(sample):
            raise DataError(f"Every unit of {period} is excluded, so it has no frontier.")
    if unknown := sorted(wanted - known):
        raise DataError(f"There is no unit named {unknown[0]!r}.{suggestion(unknown[0], known)}")
    return rows
