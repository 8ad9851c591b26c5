"""Groups of a sample's rows, each with a frontier of its own. A panel's periods are such groups."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Ints
from ..data.facts import group_rows, panel_rows
from ..data.sample import Sample, renamed, with_values
from ..errors import FdefgeomError
from ..frontier import Frontier, FrontierOptions, frontier_under, unlisted_frontier
from ..measures.result import Efficiency
from ..runtime.progress import stage
from .scorer import Refusals, Result, Scorer


@dataclass(frozen=True, eq=False)
class Group:
    """Some rows of a whole sample, and the frontier that they span."""

    title: str  # What errors call it, such as "the period 2021".
    rows: Ints  # Of its units in the whole sample.
    frontier: Frontier

    @classmethod
    def of(
        cls, title: str, rows: Ints, units: Sample, options: FrontierOptions, excluded: Ints
    ) -> Group:
        """`excluded` are rows of `units`. The group is checked, and nothing is computed yet."""
        with errors_in(title):
            return cls(title, rows, unlisted_frontier(units, options, excluded))

    def under(self, rts: str) -> Group:
        with errors_in(self.title):
            return replace(self, frontier=frontier_under(self.frontier, rts))

    def score(
        self, scorer: Scorer, against: Frontier | None = None, refusals: Refusals | None = None
    ) -> dict[str, Efficiency]:
        """Its units against its own frontier, or any other. `scorer` is that of the whole."""
        frontier = self.frontier if against is None else against
        with errors_in(self.title):
            return scorer.at(self.rows).score(frontier, self.frontier.sample, refusals)


def groups_by(
    sample: Sample, labels: Sequence[str] | np.ndarray, options: FrontierOptions, excluded: Ints
) -> dict[str, Group]:
    """One group for each label, in the order in which they first come. A row has one label."""
    numbers, distinct = pd.factorize(np.asarray(labels, object), use_na_sentinel=False)
    groups = {}
    for number, label in enumerate(distinct):
        rows = np.flatnonzero(numbers == number)
        units = with_values(sample, sample.X[rows], sample.Y[rows], sample.undesirable[rows], rows)
        units = under_own_names(units)
        left_out = np.flatnonzero(np.isin(rows, excluded))
        groups[label] = Group.of(f"the group {label}", rows, units, options, left_out)
    return groups


def for_each_group(
    groups: Mapping[str, Group], work: Callable[[Group], Result]
) -> dict[str, Result]:
    results = {}
    with stage("Groups", len(groups)) as report:
        for label, group in groups.items():
            with errors_in(group.title):
                results[label] = work(group)
            report(len(results))
    return results


def under_own_names(units: Sample) -> Sample:
    """Within one group, "Ash (East)" is Ash again."""
    known = group_rows(units)
    if known is None or panel_rows(units) or len(set(known.groups)) > 1:
        return units
    return renamed(units, known.units)


class GroupScores:
    """Every group's scores against its own frontier."""

    def __init__(self, groups: Mapping[str, Group], scorer: Scorer) -> None:
        self.by_group: dict[str, dict[str, Efficiency]] = {}
        self.refusals = {label: Refusals() for label in groups}
        with stage("Scoring", len(groups)) as report:
            for label, group in groups.items():
                self.by_group[label] = group.score(scorer, refusals=self.refusals[label])
                report(len(self.by_group))
        self._order = np.argsort(np.concatenate([group.rows for group in groups.values()]))

    def results(self, key: str) -> list[Efficiency]:
        """One score's result in each group."""
        return [scores[key] for scores in self.by_group.values()]

    def joined(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        """From an array for each group, one in the order of the whole sample's rows."""
        return np.concatenate(parts)[self._order]


@contextmanager
def errors_in(title: str) -> Iterator[None]:
    """Name the group in any error."""
    try:
        yield
    except FdefgeomError as error:
        raise type(error)(f"In {title}: {error}") from error.__cause__
