"""What `target_ladder` returns."""

# ruff: noqa: SLF001 (`outcome_of` opens a ladder to the figures and pages, but not to users.)
from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import read_only
from ...data.facts import dropped_rows
from ...errors import DataError
from ..checks import frontier_settings
from ..result import Study
from ..risk.prices import Draws
from ..tables import LazyTable
from .findings import findings
from .outcome import Outcome
from .problem import Problem
from .tables import LadderTables


class TargetLadder(Study):
    """The result of `target_ladder`. Its tables are ``rungs`` and ``units``.

    Attributes
    ----------
    frontier : Frontier
    sample : Sample
        The units that get ladders.
    unit : int or None
        The row position of the one unit that was asked for.
    units : ndarray of int
        The row positions that were studied.
    orientation, criterion : str
    prices : ndarray
        One row a draw or scenario, and one column an output, or an input in that orientation.
    probabilities : ndarray
        One for each row of `prices`.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> ladder = fg.target_ladder(fg.datasets.table1a(), scenarios=[[5, 5, 12], [5, 10, 0.1]])
    >>> ladder.to_frame().query("suggested").loc["F", "peers"]
    'C (1)'
    """

    title = "The ladder of targets"

    def __init__(
        self, problem: Problem, draws: Draws, unit: int | None, options: dict[str, Any]
    ) -> None:
        self.frontier, self.sample, self.unit = problem.units.frontier, problem.units.sample, unit
        self.units = read_only(np.arange(len(self.sample)) if unit is None else np.array([unit]))
        self.orientation, self.criterion = draws.columns.kind, problem.criterion
        self.prices, self.probabilities = read_only(draws.prices), read_only(draws.weights)
        self._options = options
        self._outcome = Outcome(problem, draws, self.units)

    def steadiness(self, unit: str | int) -> float:
        """How often a unit's suggested target stays the same, over 20 fresh sets of scenarios.

        Random prices are drawn anew, and a table of scenarios is drawn from with replacement.

        Parameters
        ----------
        unit : name or row position

        Returns
        -------
        float
            From 0 to 1; NaN if the unit has no ladder.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> fg.target_ladder(fg.datasets.table1a(), draws=100).steadiness("C")
        1.0
        """
        return float(self._outcome.steadiness(np.array([place_of(self, unit)]))[0])

    def findings(self) -> list[str]:
        """How the ladders rise, what is suggested and how steadily, and every caveat."""
        return findings(self._outcome)

    def settings(self) -> dict[str, Any]:
        """The technology's settings, the prices' origin and the options."""
        draws = self._outcome.draws
        own = {
            "mean_revenue": draws.mean_revenue,
            "unit": None if self.unit is None else self.sample.names_at(self.units)[0],
        }
        technology = frontier_settings(self.frontier)
        del technology["method"], technology["certificate"]  # A ladder rests on no facets.
        return technology | draws.settings() | own | self._options

    def _tables(self) -> list[LazyTable]:
        return LadderTables(self._outcome).tables()

    def _json_entries(self) -> dict[str, Any]:
        dropped = {"dropped": dropped_rows(self.frontier.sample)}
        if self.sample is not self.frontier.sample:
            dropped["dropped_from_scored"] = dropped_rows(self.sample)
        return super()._json_entries() | dropped


def outcome_of(ladder: TargetLadder) -> Outcome:
    return ladder._outcome


def place_of(ladder: TargetLadder, unit: str | int) -> int:
    """A unit's place among those that were studied."""
    row = ladder.sample.position(unit)
    if ladder.unit is None:
        return row
    if row != ladder.unit:
        name = ladder.sample.names_at(ladder.units)[0]
        raise DataError(f"This ladder was found for {name!r} alone. Leave out unit to have all.")
    return 0
