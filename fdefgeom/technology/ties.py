"""One answer where a ray leaves T, from whichever plane and mix an engine found there.

Most contacts show by themselves that they are the only answer. Only the others cost programmes.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged
from ..lp.multipliers import Choices, choose_planes, narrowed
from ..lp.optimal_face import on_planes, sizes_of, warn_of_unsettled, weightless
from ..lp.programme import OPTIMAL, Columns, Programmes
from ..lp.solving import solve
from ..runtime.simd import padded
from ..tolerances.programmes import ACCURACY, TIED
from ..tolerances.scores import LOST_IN_SUM
from .envelopment import Envelopment
from .questions import Contacts, Mixes, Pools, Rays


class Touching(Protocol):
    """What the engine of a convex technology knows of its boundary."""

    def contacts(self, rays: Rays) -> Contacts:
        """Any supporting plane and any mix where each ray leaves."""

    def neighbours(self, units: Ints) -> Pools | None:
        """For each of some extreme units, those around it; None stands for all extreme units.

        A plane through the unit that has none of them beyond it has no unit beyond it.
        """


class Ties:
    """The contacts of some rays, each of which leaves T at a finite length."""

    def __init__(
        self,
        envelopment: Envelopment,
        rays: Rays,
        contacts: Contacts,
        neighbours: Callable[[Ints], Pools | None],
    ) -> None:
        """`neighbours` is the engine's, and the envelopment holds the units that it mixes."""
        self._envelopment, self._space = envelopment, envelopment.space
        self._rays, self._contacts, self._neighbours = rays, contacts, neighbours
        self.lengths = contacts.lengths
        self._reached = np.hstack(rays.ends(contacts.lengths))
        self._mixes = envelopment.weighty(contacts.mixes, self._terms)

    @classmethod
    def where_met(
        cls, envelopment: Envelopment, engine: Touching, rays: Rays, lengths: Floats | None
    ) -> tuple[Ints, Ties]:
        """`Engine.ties`, for a convex technology."""
        contacts = engine.contacts(rays)
        # A ray with no direction stays at its point, which has a mix if it lies in T.
        stays = ~rays.steps().any(axis=1) & ~np.isnan(contacts.mixed[:, 0])
        met = np.flatnonzero(stays | np.isfinite(contacts.lengths))
        contacts.lengths[stays] = rays.start
        if lengths is not None:
            contacts.lengths[:] = lengths
        if len(met) < len(rays.X):
            rays, contacts = rays.take(met), contacts.take(met)
        return met, cls(envelopment, rays, contacts, engine.neighbours)

    def multipliers(self, secondary: tuple[Floats, Floats] | None = None) -> tuple[Floats, Bools]:
        """Each ray's plane, in the scaled space, and whether no other attains its length.

        `secondary` is a goal and a normaliser for each ray, whose ratio is first made least.
        """
        normals, has_slack = self._contacts.normals.copy(), self._has_slack()
        # A mix of D − 1 independent units and slacks lies inside one facet.
        spans = (self._mixes.peers >= 0).sum(axis=1) + has_slack.sum(axis=1)
        unique = spans >= self._space.dimension - 1
        moves = self._rays.steps().any(axis=1)
        normals[~moves], unique[~moves] = np.nan, False
        if len(rows := np.flatnonzero(moves & ~unique)):
            choices = self._choices(rows, has_slack[rows])
            if secondary is not None:
                choices = narrowed(choices, secondary[0][rows], secondary[1][rows])
            planes, unique[rows] = choose_planes(choices)
            planes = planes[:, : self._space.dimension]
            # Parts of the mix that were too small to count must not matter to the new plane.
            reached, sizes = (
                self._space.joined_vectors(points[rows])[:, : planes.shape[1]]
                for points in (self._reached, self._terms)
            )
            allowed = (ACCURACY + self._envelopment.tie) * np.abs(planes * sizes).sum(axis=1)
            attains = np.abs((planes * reached).sum(axis=1)) <= allowed
            warn_of_unsettled("multipliers", np.count_nonzero(~attains))
            normals[rows[attains], : self._space.dimension] = planes[attains]
        return normals, unique

    def weights_for(self, goals: Floats, normalisers: Floats) -> Floats:
        """Of each ray's multipliers w, those with the least goal · w / normaliser · w.

        All are in the user's units, and the returns are constant. A weight that is only rounding
        is exactly 0, so that the weights can value other points too.
        """
        sizes, columns = np.abs(self._space.scale), self._space.columns
        normals = self.multipliers((goals * sizes, normalisers * sizes))[0]
        normals[weightless(normals, self._space.joined_vectors(self._terms))] = 0.0
        return normals[:, :columns] * sizes

    def peers(self) -> Mixes:
        """For each ray a mix that matches or beats the point that it reached."""
        rows = np.flatnonzero(self._contacts.tied)
        points, has_room, pools = self._on_planes(rows)
        return self._with_closest_peers(self._mixes, rows, points, has_room, pools)

    def second_phase(self) -> tuple[Floats, Mixes]:
        """The points that beat those reached by the greatest sum of slacks, and their peers.

        A fixed column is neither counted nor moved.
        """
        envelopment, contacts = self._envelopment, self._contacts
        fixed = (
            np.zeros(self._space.columns, bool) if self._rays.fixed is None else self._rays.fixed
        )
        mixed, mixes = contacts.mixed.copy(), contacts.mixes.copy()
        rows = np.flatnonzero(contacts.tied)
        points, has_room, pools = self._on_planes(rows)
        values = np.hstack([self._rays.X[rows], self._rays.Y[rows]])
        rates, sizes = (
            np.where(fixed, 0.0, envelopment.rule.rates(values)),
            np.abs(self._space.scale),
        )
        # Slack in a column of far smaller numbers is lost in that sum, and gets a turn of its own.
        turns = [np.ones(len(sizes))]
        if sizes.max() > LOST_IN_SUM * sizes.min():
            turns.append(sizes)
        some = np.flatnonzero((has_room & ~fixed).any(axis=1))
        for weights in turns if len(some) else ():
            start, rewards = points[some], np.where(fixed, 0.0, weights)
            total = (rewards * (np.abs(start) + 1 / sizes)).sum(axis=1, keepdims=True)
            found = envelopment.best_mixes(
                "Finding slacks",
                start,
                np.where(has_room[some], -rewards / total, np.inf),
                envelopment.forbidden,
                constant=-1.0,
                pools=pools.take(some),
                inside=np.ones(len(some), bool),
                rates=rates[some],
                floored=True,
            )
            found.require_bounded("The second phase")
            points[some] = np.where(fixed | ~has_room[some], start, found.mixed)
            mixed[rows[some]] = found.mixed
            mixes.put(rows[some], found.mixes)
        mixed = np.where(envelopment.floored, np.maximum(mixed, 0.0), mixed)
        targets = np.where(self._differ(mixed) & ~fixed, mixed, self._reached)
        mixes = envelopment.weighty(mixes, np.maximum(self._terms, np.abs(targets)))
        return targets, self._with_closest_peers(mixes, rows, points, has_room & fixed, pools)

    @cached_property
    def _terms(self) -> Floats:
        """The sizes of the numbers that went into each point reached, which bound its rounding."""
        if self._rays.radial:
            return np.abs(self._reached)
        return np.maximum(np.abs(self._reached), np.abs(np.hstack([self._rays.X, self._rays.Y])))

    def _differ(self, mixed: Floats) -> Bools:
        """Where some mixes beat the points reached by more than rounding."""
        slacks = (self._reached - mixed) * np.sign(self._space.scale)
        rounding = self._envelopment.rounding * np.maximum(self._terms, np.abs(mixed))
        return (slacks > rounding) & self._is_weightless

    @cached_property
    def _is_weightless(self) -> Bools:
        """The columns in which a mix on the plane may beat the point."""
        is_zero = weightless(self._contacts.normals, self._space.joined_vectors(self._terms))
        return is_zero[:, : self._space.columns] & (self._envelopment.disposal == 0)

    def _has_slack(self) -> Bools:
        """By row of the programme: the columns, and then Σλ."""
        has_slack = np.zeros((len(self._reached), self._space.dimension), bool)
        has_slack[:, : self._space.columns] = self._differ(self._contacts.mixed)
        if self._space.vrs and self._signs[-1] != 0:
            peers, lambdas = self._mixes
            of_units = (peers >= 0) & ~np.isin(peers, self._envelopment.trade_offs)
            has_slack[:, -1] = np.abs(lambdas.sum(axis=1, where=of_units) - 1) > TIED
        return has_slack

    @cached_property
    def _signs(self) -> Floats:
        """The sign that each weight of a supporting plane must have, or 0."""
        envelopment = self._envelopment
        better, worse = envelopment.slack_costs(envelopment.disposal, envelopment.forbidden)
        signs = np.where(better == 0, 1.0, np.where(worse == 0, -1.0, 0.0))
        return signs[: self._space.dimension]

    def _without(self, rows: Ints) -> Ints:
        without = self._rays.without
        return self._envelopment.places[
            np.full(len(rows), -1) if without is None else without[rows]
        ]

    def _choices(self, rows: Ints, has_slack: Bools) -> Choices:
        envelopment, space, rays = self._envelopment, self._space, self._rays.take(rows)
        dimension, width = space.dimension, padded(space.dimension + 1)

        def widened(table: Floats) -> Floats:
            wider = np.zeros((len(table), width))
            wider[:, :dimension] = table[:, :dimension]
            return wider

        directions = np.zeros((len(rows), width))
        directions[:, : space.columns] = rays.steps() * np.abs(space.scale)
        planes = widened(self._contacts.normals[rows])
        planes /= np.einsum("ij,ij->i", planes, directions)[:, None]
        values = widened(np.abs(space.vectors(rays.X, rays.Y)))
        values[:, space.columns :] = 0.0
        values[:, : space.columns][:, envelopment.disposal != 0] = 0.0
        sizes = widened(sizes_of(space.joined_vectors(self._terms[rows])[:, :dimension]))
        sizes *= (directions[:, :dimension] / sizes[:, :dimension]).max(axis=1, keepdims=True)
        sizes[:, dimension] = 1.0
        lists, chosen = self._pools_around(self._mixes.peers[rows].max(axis=1))
        if rays.without is not None:
            lists, chosen = envelopment.without_idle(lists, chosen, rays.without)
        return Choices(
            points=widened(envelopment.columns.points),
            scale=envelopment.columns.scale,
            signs=self._signs,
            order=envelopment.rule.order,
            probe=_patternless(dimension),
            pool_starts=lists.starts,
            pools=lists.items,
            planes=planes,
            directions=directions,
            values=values,
            sizes=sizes,
            peers=envelopment.places[self._mixes.peers[rows]],
            has_slack=has_slack,
            chosen=chosen,
            without=self._without(rows),
        )

    def _pools_around(self, peers: Ints) -> tuple[Ragged, Ints]:
        """Lists of columns, and for each peer, or -1, one that bounds the planes through it."""
        everything, chosen = self._envelopment.lists_of(None), np.zeros(len(peers), np.int64)
        around = self._neighbours(peers[peers >= 0]) if (peers >= 0).any() else None
        if around is None:
            return everything, chosen
        lists = self._envelopment.lists_of(around)
        chosen[peers >= 0] = 1 + around.chosen
        sizes = np.append(everything.sizes, lists.sizes)
        return Ragged.from_sizes(sizes, np.append(everything.items, lists.items)), chosen

    def _on_planes(self, rows: Ints) -> tuple[Floats, Bools, Pools]:
        """What a mix that beats a point reached is made of: the point as its own mix has it, the
        columns in which it may be beaten, and the units on its plane."""
        envelopment, contacts = self._envelopment, self._contacts
        points = np.where(self._differ(contacts.mixed), self._reached, contacts.mixed)[rows]
        normals = contacts.normals[rows]
        normals[weightless(normals, self._space.joined_vectors(self._terms[rows]))] = 0.0
        lists = on_planes(
            envelopment.columns,
            normals,
            envelopment.lists_of(None),
            np.zeros(1, np.int64),
            self._without(rows),
            envelopment.places[contacts.mixes.peers[rows]],
        )
        if (without := self._rays.without) is not None:
            lists, _ = envelopment.without_idle(lists, np.arange(len(rows)), without[rows])
        pools = Pools(lists.relabel(envelopment.labels), np.arange(len(rows)))
        return points, self._is_weightless[rows], pools

    def _with_closest_peers(
        self, mixes: Mixes, rows: Ints, points: Floats, has_room: Bools, pools: Pools
    ) -> Mixes:
        """The mixes as they are reported, and in some rows the mix whose peers are most alike.

        That one has the least Σλ |g|, where |g| is a unit's length with each column over its mean.
        The length is strictly convex, so this is a Delaunay triangulation of the face.
        """
        envelopment, dimension = self._envelopment, self._space.dimension
        mixes = mixes.copy()
        if len(rows):
            means = np.append(envelopment.rule.means * np.abs(self._space.scale), 1.0)[:dimension]
            # Slightly uneven weights keep symmetric data from tying again.
            weights = (1 + _patternless(dimension) / 16) / means
            table = np.zeros((len(envelopment.columns.points), padded(dimension + 1)))
            table[:, :dimension] = envelopment.columns.points[:, :dimension]
            table[:, dimension] = np.linalg.norm(table[:, :dimension] * weights, axis=1)
            vectors, better, worse = np.zeros((3, len(rows), table.shape[1]))
            vectors[:, :dimension] = self._space.joined_vectors(points)[:, :dimension]
            vectors[:, dimension] = np.linalg.norm(vectors[:, :dimension] * weights, axis=1)
            costs = envelopment.slack_costs(np.where(has_room, 0.0, np.inf), envelopment.forbidden)
            better[:, :dimension], worse[:, :dimension] = (one[..., :dimension] for one in costs)
            worse[:, dimension] = 1 / np.where(vectors[:, dimension] > 0, vectors[:, dimension], 1)
            better[:, dimension] = -worse[:, dimension]
            found = solve(
                "Choosing peers",
                Columns.of(table, np.append(envelopment.columns.scale, 1.0)),
                Programmes.of(
                    vectors,
                    better,
                    worse,
                    pools=pools.chosen,
                    constant=2.0,
                    slack=envelopment.slack,
                ),
                envelopment.lists_of(pools),
            )
            # The peers come first, and are independent, so there are no more than a contact has.
            chosen = Mixes(envelopment.labels[found.peers[:, :-1]], found.lambdas[:, :-1])
            solved = np.flatnonzero(found.status == OPTIMAL)
            warn_of_unsettled("peers", len(rows) - len(solved))
            chosen = envelopment.weighty(chosen, np.maximum(self._terms[rows], np.abs(points)))
            mixes.put(rows[solved], chosen.take(solved))
        return envelopment.reported(mixes)


def _patternless(count: int) -> Floats:
    """Numbers from -1 to 1 with no rational relation, so that no data ties with them."""
    return np.sin(np.arange(1.0, count + 1))
