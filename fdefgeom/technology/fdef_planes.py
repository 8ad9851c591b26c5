"""What the planes of the FDEFs are asked: which a ray meets first, and which is cheapest to reach.

Where the method's list comes with the whole hull, a search of it narrows down the planes. The
choice among them is made in one way, so it is the same from every method.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged
from ..tolerances.scores import ON_PLANE
from .cheapest_plane import Movers, Planes, scan_planes
from .facets import FacetLists
from .first_plane import first_planes
from .questions import Rays
from .specification import Specification
from .tie_rule import TieRule
from .walks.first_fdef import near_fdefs


class FdefPlanes:
    """There must be an FDEF. Each is given by its number."""

    def __init__(self, specification: Specification, facets: FacetLists, tie: float) -> None:
        self._facets, self._space, self._tie = facets, specification.space, tie
        self._rule, self._unit_count = TieRule(specification), len(specification.sample)

    def first_met(self, rays: Rays, units: Ints | None) -> tuple[Ints, Floats, Bools]:
        """The FDEF whose plane each radial ray meets first, its factor, and whether none ties.

        Each ray must move. `units` are the sample's own at which they start, if they do. Of planes
        that tie, the rule for multipliers picks one.
        """
        space, count = self._space, len(rays.X)
        points, moved = space.vectors(rays.X, rays.Y), np.zeros(space.width, bool)
        moved[: space.columns] = rays.directions[0] > 0
        # A unit meets the FDEFs that it lies on at once, and no other sooner.
        holding = _no_lists(count) if units is None else self._holding(units)
        facets, factors, alone = np.zeros(count, np.int32), np.ones(count), np.ones(count, bool)
        on, off = np.flatnonzero(holding.sizes), np.flatnonzero(holding.sizes == 0)
        for rows, candidates in ((on, holding.take(on)), (off, self._near(rays.take(off)))):
            found = first_planes(self._planes, points[rows], moved, candidates)
            facets[rows], factors[rows], alone[rows] = found
        factors[on] = 1.0
        return facets, factors, alone

    def first_holding(self) -> Ints:
        """For each unit of the sample, the FDEF that is named for it of those it lies on, or -1."""
        fdefs, ranks = self._facets.fdefs, self._planes.ranks
        least = np.full(self._unit_count, len(fdefs))
        for units in (fdefs.members, fdefs.others):
            np.minimum.at(least, units.items, ranks.repeat(units.sizes))
        twins, leaders = self._facets.listed.twins.T
        least[twins] = least[leaders]
        by_rank = np.full(len(fdefs) + 1, -1, np.int32)
        by_rank[ranks] = np.arange(len(fdefs))
        return by_rank[least]

    def cheapest(self, points: Floats, prices: Floats, room: Floats) -> tuple[Ints, Floats]:
        """The FDEF whose plane is cheapest to reach, or -1, and how far each column improves.

        A column improves by at most its `room`, at its price for each of its own units. A point on
        or beyond a plane stays.
        """
        sizes, graph = np.abs(self._space.scale), self._facets.listed.graph
        tables = prices / sizes, room * sizes, self._rule.rates(points) / sizes
        movers = Movers(self._space.joined_vectors(points), *map(np.ascontiguousarray, tables))
        candidates, bounds = _no_lists(len(points)), np.full(len(points), np.inf)
        if graph is not None:
            # No way is cheaper than to move the best single column, as if it had room enough.
            movable = (room > 0) & ((prices > 0) | (room <= 0)).all(axis=1, keepdims=True)
            steps = np.divide(1.0, prices, np.zeros(points.shape), where=movable)
            X, Y = np.hsplit(points, [self._space.inputs])
            places = self._facets.fdefs.places
            candidates, bounds = near_fdefs(graph, places, X, Y, steps, self._tie, singly=True)
        ways = scan_planes(self._planes, movers, candidates)
        if len(rows := np.flatnonzero((candidates.sizes > 0) & ~(ways.costs <= bounds))):
            again = scan_planes(self._planes, movers.take(rows), _no_lists(len(rows)))
            ways.planes[rows], ways.changes[rows] = again.planes, again.changes
        return ways.planes, ways.changes / sizes

    def hold(self, points: Floats) -> Bools:
        """Which points of T lie on an FDEF. That needs no FDEF to be listed, but its face."""
        vectors, facets = self._space.joined_vectors(points), self._facets
        if facets.listed.graph is None:  # The faces are whole even where the method's list is not.
            normals = facets.faces.normals[facets.faces.ranks == self._space.dimension - 1]
            held = np.zeros(len(points), bool)
            for normal in normals:
                held |= vectors @ normal <= ON_PLANE * (np.abs(vectors) @ np.abs(normal))
            return held
        prices = np.broadcast_to(np.abs(self._space.scale), points.shape)
        nearest, _ = self.cheapest(points, prices, np.full(points.shape, np.inf))
        terms = vectors * facets.fdefs.normals[nearest]
        return terms.sum(axis=1) <= ON_PLANE * np.abs(terms).sum(axis=1)

    def _holding(self, units: Ints) -> Ragged:
        """The FDEFs that each of some units lies on."""
        fdefs, stand_ins = self._facets.fdefs, np.arange(self._unit_count)
        twins, leaders = self._facets.listed.twins.T
        stand_ins[twins] = leaders
        owners = np.append(fdefs.members.items, fdefs.others.items)
        facets = np.append(fdefs.members.owners(), fdefs.others.owners())
        return Ragged.from_pairs(owners, facets, self._unit_count).take(stand_ins[units])

    def _near(self, rays: Rays) -> Ragged:
        graph, places = self._facets.listed.graph, self._facets.fdefs.places
        if graph is None:
            return _no_lists(len(rays.X))
        return near_fdefs(graph, places, rays.X, rays.Y, rays.steps(), self._tie, singly=False)[0]

    @cached_property
    def _planes(self) -> Planes:
        fdefs = self._facets.fdefs
        return Planes(fdefs.normals, self._rule.facet_ranks(fdefs), self._rule.order, self._tie)


def _no_lists(count: int) -> Ragged:
    return Ragged.from_sizes(np.zeros(count, np.int64), np.empty(0, np.int32))
