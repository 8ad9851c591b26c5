"""The extreme units of a cone, by linear programmes and with no facet.

As in Dulá's (2011) BuildHull, a unit is tested only against the candidates found so far, so no
programme sees the many inner units. Each candidate is then tested against all the others.
"""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import CertificateError
from ..lp.exact import ExactSolver
from ..lp.programme import INFEASIBLE, OPTIMAL, Columns, Programmes
from ..lp.solving import solve_in_floats
from ..runtime.progress import stage
from ..tolerances.programmes import BEYOND, FRAME_SLACK, LEAST_INPUT
from .cone import Cone, Space
from .twins import first_twins

_FIRST_BATCH = 256
_WEIGHTINGS = 16


class Frame(NamedTuple):
    """The extreme units, as generators of the cone."""

    extreme: Ints  # Ascending.
    firsts: Ints  # For each generator, the first one on its ray, which may be itself.
    trade_offs: Ints  # Those that are extreme, as generators; ascending.

    @property
    def spanning(self) -> Ints:
        """The extreme trade-offs, and then the extreme units."""
        return np.append(self.trade_offs, self.extreme)

    def twins(self) -> Ints:
        """Pairs (twin, the extreme generator that stands for it), by twin."""
        later = self.firsts != np.arange(len(self.firsts))
        twins = np.flatnonzero(later & np.isin(self.firsts, self.extreme))
        return np.column_stack([twins, self.firsts[twins]])


_FOUND: WeakKeyDictionary[Cone, Frame] = WeakKeyDictionary()


def find_frame(cone: Cone) -> Frame:
    """The frame at the cone's tolerance; `CertificateError` if near-ties contradict each other.

    A unit is extreme unless changing each number by the tolerance could put it among the others.
    """
    if cone not in _FOUND:
        _FOUND[cone] = _find(cone)
    return _FOUND[cone]


def _find(cone: Cone) -> Frame:
    space, firsts = cone.space, first_twins(cone)
    units = np.flatnonzero(firsts == np.arange(len(firsts)))[cone.ray_count :]
    rows = cone.rows_of(units)
    points = space.vectors(cone.sample.X[rows], cone.sample.Y[rows])
    candidates = _screened(cone, points)
    points = points[candidates]
    costs, ease = _disposal(cone), 2 * cone.tolerance
    inner = covered(columns_of(cone, points), points, costs, ease, np.arange(len(points)))
    if len(cone.trade_offs):
        inner[_stand_ins(cone, points, inner)] = False
    # Two units that nearly coincide can each tie with a mix that holds the other.
    if ease and not covered(columns_of(cone, points[~inner]), points[inner], costs, ease).all():
        raise CertificateError("Gaps near the tolerance leave a unit's place unclear.")
    trade_offs = cone.ray_count - len(cone.trade_offs) + _extreme_trade_offs(cone, points[~inner])
    return Frame(np.sort(units[candidates[~inner]]), firsts, trade_offs)


def _extreme_trade_offs(cone: Cone, units: Floats) -> Ints:
    """The trade-offs that no mix of the extreme units and the other rays makes up."""
    kept, scale = np.ones(len(cone.trade_offs), bool), columns_of(cone, units[:0]).scale
    for k in reversed(range(len(kept))):
        kept[k] = False
        others = Columns.of(np.vstack([units, cone.trade_offs[kept]]), scale)
        kept[k] = not covered(others, cone.trade_offs[[k]], _disposal(cone), 2 * cone.tolerance)[0]
    return np.flatnonzero(kept)


def _stand_ins(cone: Cone, points: Floats, inner: Bools) -> Ints:
    """Which of the `inner` points must stay all the same.

    Where trade-offs lead both ways between two units, each covers the other, yet one is needed.
    """
    costs, ease = _disposal(cone), 2 * cone.tolerance
    lost = np.flatnonzero(inner)
    lost = lost[~covered(columns_of(cone, points[~inner]), points[lost], costs, ease)]
    kept = ~inner
    kept[lost] = True
    for place in lost[np.lexsort(points[lost].T)]:
        kept[place] = False
        kept[place] = not covered(columns_of(cone, points[kept]), points[[place]], costs, ease)[0]
    return lost[kept[lost]]


def _screened(cone: Cone, points: Floats) -> Ints:
    """The places of some points that cover all the others, up to rounding."""
    order = _promising_first(cone.space, points)
    kept, done = order[:_FIRST_BATCH], _FIRST_BATCH
    ease = 0.0 if cone.tolerance > 10 * FRAME_SLACK else -4 * FRAME_SLACK
    with stage("Finding extreme units", len(order)) as report:
        while done < len(order):
            batch = order[done : done + max(_FIRST_BATCH, done // 4)]
            tests = _tests(points[batch], _disposal(cone), ease)
            found = solve_in_floats("Screening units", columns_of(cone, points[kept]), tests)
            kept, done = np.append(kept, batch[found.status != OPTIMAL]), done + len(batch)
            report(done)
    return kept


def _promising_first(space: Space, points: Floats) -> Ints:
    """By the best productivity under a few random weights. The order only saves work."""
    weights = np.random.default_rng(0).exponential(size=(_WEIGHTINGS, space.columns)) ** 2
    sizes, best = np.abs(points[:, : space.columns]), np.zeros(len(points))
    for weight in weights:
        used = np.einsum("ij,j->i", sizes[:, : space.inputs], weight[: space.inputs])
        made = np.einsum("ij,j->i", sizes[:, space.inputs :], weight[space.inputs :])
        ratios = made / np.maximum(used, LEAST_INPUT)
        np.maximum(best, ratios / (ratios.max(initial=0) or 1), out=best)
    return np.argsort(-best, kind="stable")


def covered(
    columns: Columns,
    points: Floats,
    slack_costs: tuple[Floats, Floats],
    ease: float,
    without: Ints | int = -1,
) -> Bools:
    """Which points some mix matches or beats, once they are worsened by the share `ease`."""
    tests = _tests(points, slack_costs, ease - 4 * FRAME_SLACK, without)
    found = solve_in_floats("Testing units", columns, tests)
    terms = found.duals * points
    apart = -terms.sum(axis=1) > (ease + 4 * BEYOND) * np.abs(terms).sum(axis=1)
    inside = found.status == OPTIMAL
    if len(unclear := np.flatnonzero(~inside & ~(apart & (found.status == INFEASIBLE)))):
        solver, pool = ExactSolver(columns), np.arange(len(columns.points))
        tests = Programmes.of(points, *slack_costs, without=without, slack=0.0)
        with stage("Testing units exactly", len(unclear)) as report:
            for done, row in enumerate(unclear[:, None], 1):
                inside[row] = solver.solve(pool, tests.take(row), ease).status == OPTIMAL
                report(done)
    return inside


def _tests(
    points: Floats, slack_costs: tuple[Floats, Floats], ease: float, without: Ints | int = -1
) -> Programmes:
    worsened = points + np.abs(points) * np.where(slack_costs[0] < np.inf, ease, 0)
    return Programmes.of(worsened, *slack_costs, without=without, slack=FRAME_SLACK)


def _disposal(cone: Cone) -> tuple[Floats, Floats]:
    """The costs of slacks with which a mix may beat a point where a ray allows, but not miss it."""
    better, worse = np.full((2, cone.space.width), np.inf)
    better[np.flatnonzero(cone.disposable)] = 0.0
    return better, worse


def columns_of(cone: Cone, points: Floats) -> Columns:
    """What programmes may mix: some points, and then the cone's trade-offs."""
    scale = np.ones(cone.space.dimension)
    scale[: cone.space.columns] = cone.space.scale
    return Columns.of(np.vstack([points, cone.trade_offs]), scale)
