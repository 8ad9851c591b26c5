"""The ladders of a study, with all that its tables and findings need."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...data.sample import Sample
from ...lp.programme import INFEASIBLE, UNBOUNDED, UNSURE
from ...measures.reasons import REASONS, Missing
from ..risk.prices import Draws
from .problem import Problem
from .suggestion import FRESH_SETS, steadiness, suggested

_MOST_RETRIED = 100
_FEWEST_RETRIED = 3
_WORK_ON_STEADINESS = 1 << 27  # Vertices × scenarios; a few seconds.
_NO_SET = {
    INFEASIBLE: REASONS[Missing.ALONE],
    UNBOUNDED: "the technology offers outputs without limit at its inputs",
    UNSURE: "what it can reach could not be proved, even in long decimals",
}
_NONE_WITHIN_LIMIT = "the limit on work was reached before a target that the allowed changes reach"
_ONLY_NEGATIVES = "every mix at its inputs has a negative output, and a target has none"
_STAYS_NEGATIVE = "an output is negative and may not rise to 0, and a target has no negative output"


class Outcome:
    """Arrays by unit follow `rows`."""

    def __init__(self, problem: Problem, draws: Draws, rows: Ints) -> None:
        self.problem, self.draws, self.rows = problem, draws, rows
        self.sample: Sample = problem.units.sample
        self.in_money = problem.costs is not None and draws.has_currency
        self.undefined = problem.units.missing[rows]
        (self.ladders,) = problem.solve(rows, self.undefined == 0, [draws], "Finding ladders")
        self.suggested = suggested(self.ladders, in_money=self.in_money)
        self._steadiness = np.full(len(rows), np.nan)

    @cached_property
    def own(self) -> Floats:
        return self.problem.units.values[self.rows][:, self.problem.priced]

    @cached_property
    def outside(self) -> Bools:
        return self.problem.units.outside[self.rows]

    @cached_property
    def reasons(self) -> np.ndarray:
        """Why a unit has no ladder, or ""."""
        reasons, ladders, problem = REASONS[self.undefined], self.ladders, self.problem
        lost = (ladders.counts == 0) & (self.undefined == 0)
        reasons[lost] = REASONS[Missing.UNREACHABLE]
        reasons[lost & ladders.is_partial] = _NONE_WITHIN_LIMIT
        reasons[lost & (self.own + problem.room(self.rows)[0] < 0).any(axis=1)] = _STAYS_NEGATIVE
        for status, reason in _NO_SET.items():
            reasons[ladders.status == status] = reason
        for place in np.flatnonzero(ladders.status == INFEASIBLE):
            if problem.finder.offers_only_negatives(problem.units.values[self.rows[place]]):
                reasons[place] = _ONLY_NEGATIVES
        return reasons

    def steadiness(self, places: Ints) -> Floats:
        """For some units, how often fresh scenarios suggest the same target. It is kept."""
        new = places[np.isnan(self._steadiness[places]) & (self.suggested[places] >= 0)]
        if len(new):
            targets = self.ladders.targets[self.ladders.starts[new] + self.suggested[new]]
            self._steadiness[new] = steadiness(
                self.problem, self.rows[new], targets, self.draws, in_money=self.in_money
            )
        return self._steadiness[places]

    @cached_property
    def retried(self) -> Ints:
        """The units whose steadiness the findings give: all with a ladder, or an even spread."""
        places = np.flatnonzero(self.suggested >= 0)
        each = self.ladders.vertices[places].mean() * FRESH_SETS * len(self.draws.prices)
        count = min(max(int(_WORK_ON_STEADINESS / each), _FEWEST_RETRIED), _MOST_RETRIED)
        if len(places) <= count:
            return places
        # Sorted by their values, so that the order of the rows decides nothing.
        places = places[np.lexsort(self.problem.units.values[self.rows[places]].T)]
        return np.sort(places[(2 * np.arange(count) + 1) * len(places) // (2 * count)])
