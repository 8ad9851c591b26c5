"""The programmes for the facets through one extreme unit, the anchor, or for all at once.

The weights w are those of `milp_weights`, and unit j has the slack h_j · w. Under variable returns
an anchor fixes the intercept, so h_j is the unit less the anchor; without one, the intercept is a
last entry of w. Every constraint on a slack is loosened by more than a solver's tolerance. That
lets false candidates in, which the checks catch, where a tight model would let rounding shut true
facets out, which nothing could catch.
"""

from collections import Counter
from collections.abc import Sequence

import cvxpy as cp
import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.cone import Cone
from ...lp.cvxpy_bridge import solve, solve_lp, solve_to_the_end
from ...tolerances.facets import widest_tie
from ...tolerances.milp import SLACK_LEEWAY
from ..settings import Settings

_ENTRIES_AT_ONCE = 20_000
_NO_POINT = (cp.INFEASIBLE, cp.settings.INFEASIBLE_OR_UNBOUNDED)  # Every variable is bounded.


class Undecided(Exception):
    """The solver gave neither a point nor a proof that there is none."""


class Model:
    """Units are given by their places in `points`, which holds the scaled extreme units.

    It counts the programmes that it solves in `solves`, as "lp" and "milp".
    """

    def __init__(
        self,
        cone: Cone,
        points: Floats,
        anchor: int | None,
        settings: Settings,
        solves: Counter[str],
    ) -> None:
        self._columns = points.shape[1]
        origin = np.zeros(self._columns)
        if cone.space.vrs and anchor is not None:
            origin = points[anchor]
        rows = points - origin
        sizes = np.abs(points).sum(axis=1) + np.abs(origin).sum()
        # The weights sum to 1, so no slack exceeds the largest entry of its row.
        greatest = np.maximum(rows.max(axis=1), 0)
        self._intercept = None  # Its bounds.
        if cone.space.vrs and anchor is None:
            self._intercept = [-points.max(), -points.min()]  # Some unit's slack is 0.
            rows, sizes = np.column_stack([rows, np.ones(len(rows))]), sizes + 1
            greatest = (points - points.min(axis=0)).max(axis=1)
        sizes = np.where(sizes > 0, sizes, 1)[:, None]
        self._rows, self._big_m = rows / sizes, greatest[:, None] / sizes
        self._solves = solves
        self._leeway = max(SLACK_LEEWAY, widest_tie(cone.tolerance))
        self._solver = settings.solver
        self._bound = settings.weight_bound

    def batches(self, units: Ints) -> list[Ints]:
        """The units in groups whose LPs are quick to solve as one."""
        size = 1 + _ENTRIES_AT_ONCE // self._rows.size
        return [units[first : first + size] for first in range(0, len(units), size)]

    def partners(self, fixed: list[int], units: Ints) -> tuple[Ints, list[Ints]]:
        """The units that may share an efficient face with the fixed ones, by one LP each.

        Also the units on each LP's optimal plane, nearest first: that plane is often a facet.
        """
        weights, constraints = self._supporting(fixed, len(units))
        goal = cp.Minimize(cp.sum(cp.multiply(self._rows[units].T, weights)))
        self._solves["lp"] += len(units)
        status = solve_lp(cp.Problem(goal, constraints))
        if status != cp.OPTIMAL:
            return units[:0] if status in _NO_POINT else units, []
        slacks = self._rows @ np.asarray(weights.value)
        on_plane = slacks <= 2 * self._leeway
        planes = [np.argsort(s)[: on.sum()] for s, on in zip(slacks.T, on_plane.T, strict=True)]
        return units[on_plane[units, np.arange(len(units))]], planes

    def choose(
        self,
        fixed: list[int],
        free: Ints,
        count: int,
        cuts: Sequence[tuple[Bools, int]],
        *,
        to_the_end: bool = False,
    ) -> Ints | None:
        """`count` free units on a plane with the fixed ones, or None if there are none.

        Each cut marks some free units and says how many of them may be chosen. Unless `to_the_end`,
        a programme that takes long is left `Undecided`.
        """
        weights, constraints = self._supporting(fixed, 1)
        chosen = cp.Variable((len(free), 1), boolean=True)
        rows, big_m = self._rows[free], self._big_m[free]
        constraints.append(rows @ weights + np.diagflat(big_m) @ chosen <= self._leeway + big_m)
        constraints.append(cp.sum(chosen) == count)
        if cuts:
            marks, limits = zip(*cuts, strict=True)
            constraints.append(np.array(marks, float) @ chosen <= np.array(limits)[:, None])
        self._solves["milp"] += 1
        problem = cp.Problem(cp.Minimize(0), constraints)
        status = (solve_to_the_end if to_the_end else solve)(problem, self._solver)
        if status in _NO_POINT:
            return None
        if status != cp.OPTIMAL:  # At a limit CVXPY passes on values that are no solution.
            raise Undecided
        return free[np.ravel(np.asarray(chosen.value)) > 0.5]

    def _supporting(
        self, fixed: list[int], count: int
    ) -> tuple[cp.Expression, list[cp.Constraint]]:
        """`count` columns of weights, each of a supporting plane through the fixed units."""
        weights: cp.Expression = cp.Variable((self._columns, count), bounds=[self._bound, 1])
        sum_to_one = cp.sum(weights, axis=0) == 1
        if self._intercept is not None:
            weights = cp.vstack([weights, cp.Variable((1, count), bounds=self._intercept)])
        rows = np.vstack([-self._rows, self._rows[fixed]])
        return weights, [rows @ weights <= self._leeway, sum_to_one]
