"""Linear programmes over some units and the rays, stated in the user's own units."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged
from ..errors import DataError, SolverError
from ..geometry.frame import columns_of, covered
from ..lp.optimal_face import break_ties
from ..lp.programme import INFEASIBLE, OPTIMAL, UNBOUNDED, Columns, Programmes, Solutions
from ..lp.solving import all_of, solve
from ..tolerances.facets import score_tolerance
from ..tolerances.programmes import LEAST_SLACK, TIED, WIDENING
from .floors import Floors
from .idle import idle_values
from .questions import Mixes, Pools
from .specification import Specification
from .tie_rule import TieRule


class Answers(NamedTuple):
    """The best mix for each point; NaN where there is none."""

    status: Ints
    values: Floats  # Of the objective.
    steps: Floats  # How far along its direction the point went.
    mixed: Floats
    normals: Floats  # With no mix, a plane whose weights mark the columns that conflict.
    mixes: Mixes
    tied: Bools  # Where it is False, no other mix is as good.

    def require_bounded(self, wanted: str) -> None:
        if (self.status == UNBOUNDED).any():
            raise DataError(
                f"{wanted} has no optimum, as the restrictions let a column improve without end."
            )


class Envelopment:
    """The technology that some units span.

    Trade-off k is mixed as the unit ``len(sample) + k``, and any idle units follow the trade-offs.
    """

    def __init__(self, specification: Specification, rows: Ints, tolerance: float) -> None:
        cone, sample = specification.cone, specification.sample
        self.space, self.rule = cone.space, TieRule(specification)
        points = self.space.vectors(sample.X[rows], sample.Y[rows])
        self.trade_offs = len(sample) + np.arange(len(cone.trade_offs))
        self._count, self._first_idle = len(sample), len(sample) + len(self.trade_offs)
        self._has_idle = specification.has_idle_units
        if self._has_idle:
            points = np.vstack([points, self.space.vectors(*idle_values(specification, rows))])
            rows = np.append(rows, self._first_idle + rows)
        order = np.lexsort(points.T)  # So that the order of the rows steers no pivot.
        self.columns = columns_of(cone, points[order])
        # The last entry of each serves -1.
        self.labels = np.concatenate([rows[order], self.trade_offs, [-1]])
        self.places = np.full(self._first_idle + len(sample) + 1, -1, np.int32)
        self.places[self.labels[:-1]] = np.arange(len(self.labels) - 1)
        self._convexity_slack, self._sizes = specification.convexity_slack, np.abs(self.space.scale)
        self.tie = score_tolerance(tolerance)
        self.slack = max(LEAST_SLACK, 2 * self.tie)  # The share by which a mix may miss a column.
        self.rounding = max(TIED, 4 * self.slack)  # A smaller change of a column is none.
        # The costs with which a mix may beat a point where a ray allows, and with which it may not.
        self.disposal = np.where(cone.disposable, 0.0, np.inf)
        self.forbidden = np.full(self.space.columns, np.inf)
        self.floored, self._floors = specification.floored, None
        if self.floored.any():
            self._floors = Floors(self.space, self.columns, self.floored, cone.disposable)

    def best_mixes(
        self,
        label: str,
        values: Floats,
        better: Floats,
        worse: Floats,
        *,
        directions: Floats | None = None,
        divisors: Floats | None = None,
        constant: float = 1.0,
        pools: Pools | None = None,
        without: Ints | None = None,
        inside: Bools | None = None,
        widening: float = 1.0,
        rates: Floats | None = None,
        worsening_rates: Floats | None = None,
        floored: bool = False,
        on_faces: bool = False,
    ) -> Answers:
        """The programme of `lp.programme` for each point, with costs per unit of each column.

        A point marked `inside` has an answer, so it is tried again, more leniently and with
        every unit, if rounding has left it none. With `rates`, the relative change that a unit
        of each slack is, the rule for ties picks among equally good mixes. `worsening_rates` are
        those of the negative slacks, if they differ.

        `floored` keeps a mix that is a target at 0 or more. It may then be a point that a mix
        beats, unless it must lie `on_faces` that the pools span.
        """
        programmes = Programmes.of(
            self.space.joined_vectors(values),
            *self.slack_costs(better, worse),
            directions=None if directions is None else self._padded(directions * self._sizes),
            divisors=None if divisors is None else self._padded(divisors / self._sizes),
            pools=0 if pools is None else pools.chosen,
            without=-1 if without is None else self.places[without],
            constant=constant,
            slack=widening * self.slack,
        )
        lists = self.lists_of(pools)
        if without is not None and self._has_idle:
            lists, chosen = self.without_idle(lists, programmes.pools, without)
            programmes = programmes._replace(pools=chosen)
        columns, floors = self.columns, self._floors if floored else None
        if floors is not None:
            columns, programmes = floors.columns, floors.programmes(programmes)
            lists = lists if on_faces else floors.with_disposal(lists)
        sides = None
        if rates is not None:
            worsening_rates = rates if worsening_rates is None else worsening_rates
            sides = self._padded(rates / self._sizes), self._padded(worsening_rates / self._sizes)
            if floors is not None:
                sides = floors.widened(sides[0]), floors.widened(sides[1])
        found = self._solve(label, columns, programmes, lists, sides)
        lost = np.flatnonzero(False if inside is None else inside & (found.status == INFEASIBLE))
        if len(lost):
            again = programmes.take(lost)._replace(slack=WIDENING * self.slack)
            if pools is not None:
                again, lists = again._replace(pools=np.zeros(1, np.int64)), all_of(columns)
            sides = None if sides is None else (sides[0][lost], sides[1][lost])
            found.put(lost, self._solve(label, columns, again, lists, sides))
            if (found.status[lost] == INFEASIBLE).any():
                raise SolverError(f"{label}: no mix was found for a point of the technology.")
        if floors is not None:
            found = floors.plain(found, programmes)
        mixed = found.mixes[:, : self.space.columns] / self.space.scale + 0.0
        mixed[found.status != OPTIMAL] = np.nan
        mixes = Mixes(self.labels[found.peers], found.lambdas)
        return Answers(
            found.status, found.values, found.steps, mixed, found.duals, mixes, found.tied
        )

    def outside(self, X: Floats, Y: Floats) -> Bools:
        costs = self.slack_costs(self.disposal, self.forbidden)
        return ~covered(self.columns, self.space.vectors(X, Y), costs, self.tie)

    def share_a_face(self, groups: Ragged) -> Bools:
        """Whether each group's units and trade-offs lie on one efficient face, as their centre."""
        if not len(groups):
            return np.zeros(0, bool)
        places = self.places[groups.items]
        is_unit = groups.items < self._count
        weights = self.columns.weights[places]
        if self.space.vrs:
            weights[is_unit] = 1.0
        sums = np.zeros((len(groups), self.space.width))  # A mix of no unit is the origin.
        np.add.at(sums, groups.owners(), self.columns.points[places] * weights[:, None])
        units = groups.keep(is_unit).sizes
        centres = sums[:, : self.space.columns] / np.maximum(units, 1)[:, None]
        # Under variable returns trade-offs alone make no point, so they are not ruled out.
        unplaced = (units == 0) & (groups.sizes > 0) & self.space.vrs
        values, sizes = centres / self.space.scale, np.abs(centres).sum(axis=1, keepdims=True)
        found = self.best_mixes(
            "Testing faces",
            values,
            -self._sizes / np.where(sizes > 0, sizes, 1),
            self.forbidden,
            constant=-1.0,
            inside=~unplaced,
        )
        return unplaced | ~self.are_inner(values, found.normals)

    def are_inner(self, values: Floats, normals: Floats) -> Bools:
        """Whether each point lies within its plane by more than a tie."""
        terms = normals * self.space.joined_vectors(values)
        return terms.sum(axis=1) > self.tie * np.abs(terms).sum(axis=1)

    def tidied(self, values: Floats, targets: Floats) -> Floats:
        """Targets with the point's own value wherever they differ from it only by rounding."""
        return np.where(np.abs(targets - values) <= self.rounding * np.abs(values), values, targets)

    def weighty(self, mixes: Mixes, points: Floats) -> Mixes:
        """Without the peers that add next to nothing to any column of their points."""
        sizes = np.abs(self.space.joined_vectors(points))
        # A 0 is left by parts that are 0 too, unless trade-offs cancel them.
        for_zeros = sizes.max(axis=1, keepdims=True) if len(self.trade_offs) else np.inf
        limits = TIED * np.where(sizes == 0, for_zeros, sizes)
        weighty = np.zeros(mixes.peers.shape, bool)
        for k in range(mixes.peers.shape[1] if len(self.columns.points) else 0):
            parts = self.columns.points[self.places[mixes.peers[:, k]]] * mixes.lambdas[:, [k]]
            weighty[:, k] = (np.abs(parts) > limits).any(axis=1)
        return Mixes(np.where(weighty & ~np.isnan(sizes[:, :1]), mixes.peers, -1), mixes.lambdas)

    def lists_of(self, pools: Pools | None) -> Ragged:
        """Pools as lists of columns. With none, there is one list of them all."""
        return all_of(self.columns) if pools is None else pools.lists.relabel(self.places)

    def without_idle(self, lists: Ragged, chosen: Ints, without: Ints) -> tuple[Ragged, Ints]:
        """Lists of columns, one a point, in which a unit that is left out is not idle either."""
        if not self._has_idle:
            return lists, chosen
        lists = lists.take(np.broadcast_to(chosen, len(without)))
        idle = self.places[np.where(without >= 0, self._first_idle + without, -1)]
        return lists.keep(lists.items != idle.repeat(lists.sizes)), np.arange(len(without))

    def reported(self, mixes: Mixes) -> Mixes:
        """Mixes with what is no unit numbered as `Mixes` has it."""
        peers = np.where(mixes.peers >= self._count, self._count - 2 - mixes.peers, mixes.peers)
        return Mixes(peers, mixes.lambdas)

    def slack_costs(self, better: Floats, worse: Floats) -> tuple[Floats, Floats]:
        """Costs per unit of each column as those of the programme's rows, Σλ among them."""
        better = self._padded(better / self._sizes, np.inf)
        worse = self._padded(worse / self._sizes, np.inf)
        if self.space.vrs:
            row = self.space.columns
            better[..., row] = 0.0 if self._convexity_slack > 0 else np.inf
            worse[..., row] = 0.0 if self._convexity_slack < 0 else np.inf
        return better, worse

    def _solve(
        self,
        label: str,
        columns: Columns,
        programmes: Programmes,
        lists: Ragged,
        rates: tuple[Floats, Floats] | None,
    ) -> Solutions:
        found = solve(label, columns, programmes, lists)
        if rates is not None and found.tied.any():
            goals = self.rule.goals(columns.points.shape[1])
            break_ties(label, columns, programmes, lists, found, rates, goals)
        return found

    def _padded(self, table: Floats, fill: float = 0.0) -> Floats:
        padded = np.full((*table.shape[:-1], self.space.width), fill)
        padded[..., : self.space.columns] = table
        return padded
