"""Model (24) in CVXPY, built once a group and solved again for each unit.

Each row is divided by the unit's own value, so "output r is not cut" reads Σλy_r / y_r >= z_r
and needs no big M. Two solves take the place of the paper's weight W: the fewest cuts, then the
least distance.
"""

from collections.abc import Sequence

import cvxpy as cp
import numpy as np

from ..arrays import Floats, Ints
from ..errors import SolverError
from ..frontier import Frontier
from ..runtime.progress import stage
from ..sample import Sample

_FEASIBILITY = 1e-9
_HIGHS_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": _FEASIBILITY,
    "primal_feasibility_tolerance": _FEASIBILITY,
    "dual_feasibility_tolerance": _FEASIBILITY,
    "small_matrix_value": 1e-12,
    "mip_heuristic_run_feasibility_jump": False,  # It takes longer than the whole search.
}


def model_targets(
    frontier: Frontier, group: Sequence[int], sample: Sample, rows: Ints
) -> tuple[Floats, Floats]:
    """The target inputs and outputs of some units on one group; NaN where none is reachable."""
    peer_X, peer_Y = frontier.sample.X[list(group)], frontier.sample.Y[list(group)]
    model = _Model(peer_X, peer_Y, frontier._space.vrs)
    shares = np.empty((len(rows), len(group)))
    with stage("Solving the robust model", len(rows)) as report:
        for k, row in enumerate(rows):
            try:
                shares[k] = model.intensities(sample.X[row], sample.Y[row])
            except (cp.SolverError, SolverError) as error:
                name = sample.names_at([row])[0]
                raise SolverError(f"The robust model failed for unit {name!r}: {error}") from error
            report(k + 1)
    Y, outputs = sample.Y[rows], shares @ peer_Y
    outputs = np.where(np.abs(outputs - Y) <= 2 * _FEASIBILITY * Y, Y, outputs)
    return np.minimum(shares @ peer_X, sample.X[rows]), outputs


class _Model:
    def __init__(self, peer_X: Floats, peer_Y: Floats, vrs: bool) -> None:
        self._X, self._Y, self._vrs = peer_X.T, peer_Y.T, vrs
        (inputs, members), outputs = self._X.shape, len(self._Y)
        self._use = cp.Parameter((inputs, members))
        self._make = cp.Parameter((outputs, members))
        self._ceilings = cp.Parameter(members)
        self._counted = cp.Parameter(outputs)
        self._least_kept = cp.Parameter()
        self._on_distance = cp.Parameter(nonneg=True)
        # Each λ as a share of the most that the unit's inputs allow for that member.
        self._shares = cp.Variable(members, bounds=[0, 1])
        self._kept = cp.Variable(outputs, boolean=True)
        miss, made = cp.Variable(outputs, nonneg=True), self._make @ self._shares
        constraints = [
            self._use @ self._shares <= 1,
            made >= self._kept,
            miss >= made - self._counted,
            miss >= self._counted - made,
            cp.sum(self._kept) >= self._least_kept,
        ]
        if vrs:
            constraints.append(self._ceilings @ self._shares == 1)
        goal = self._on_distance * cp.sum(miss) - (1 - self._on_distance) * cp.sum(self._kept)
        self._problem = cp.Problem(cp.Minimize(goal), constraints)

    def intensities(self, x: Floats, y: Floats) -> Floats:
        ratios = np.divide(x[:, None], self._X, np.full(self._X.shape, np.inf), where=self._X > 0)
        ceilings = ratios.min(axis=0, initial=1 if self._vrs else np.inf)
        self._ceilings.value = ceilings
        self._use.value = self._X * ceilings / np.where(x > 0, x, np.inf)[:, None]
        self._make.value = self._Y * ceilings / np.where(y > 0, y, np.inf)[:, None]
        self._counted.value = (y > 0).astype(float)
        if not self._solve(on_distance=0, least_kept=0):
            return np.full(len(ceilings), np.nan)
        self._solve(on_distance=1, least_kept=round(-self._problem.value))
        return np.maximum(self._shares.value, 0) * ceilings  # type: ignore[arg-type]

    def _solve(self, on_distance: int, least_kept: int) -> bool:
        """Return False if no target is reachable, which only Σλ = 1 can cause."""
        self._on_distance.value, self._least_kept.value = on_distance, least_kept
        self._problem.solve(solver=cp.HIGHS, warm_start=False, **_HIGHS_OPTIONS)
        status = self._problem.status
        if status == cp.INFEASIBLE and self._vrs and not on_distance:
            return False
        if status != cp.OPTIMAL:
            raise SolverError(f"HiGHS ended with the status {status}.")
        return True
