"""T: its specification, the one engine that this chooses, and its lists of facets."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..enumerators.settings import Settings
from ..tolerances.facets import score_tolerance
from ..tolerances.scores import OFF_BOUNDARY
from .dominance import Dominance
from .engines import Engine, TieBreaker, engine_for
from .envelopment import Envelopment
from .faces import FaceTable, Holders
from .facets import FacetLists
from .fdef_planes import FdefPlanes
from .questions import BestPoints, Mixes, Outline, Priced, Rays
from .specification import Specification

_FEWEST_TO_PEEL = 2_000
_COLUMNS_AT_ONCE = 1 << 22


class Technology:
    """The points that some mix of a sample's units matches or beats.

    The method and the limits concern only `facets`, and the engine never reads those.
    """

    def __init__(
        self,
        specification: Specification,
        method: str,
        settings: Settings,
        time_limit: float | None,
    ) -> None:
        self.specification = specification
        self.sample, self.space = specification.sample, specification.space
        self.facets = FacetLists(specification, method, settings, time_limit)

    def variant(self, **changes: Any) -> Technology:
        """The technology with other values for some fields of its specification."""
        facets, specification = self.facets, replace(self.specification, **changes)
        return Technology(specification, facets.method, facets.settings, facets.time_limit)

    @cached_property
    def engine(self) -> Engine:
        return engine_for(self.specification)

    @property
    def extreme(self) -> Ints:
        """Under non-increasing or non-decreasing returns, those of variable returns."""
        return self.engine.outline.extreme

    @property
    def tie(self) -> float:
        """The relative gap at which scores treat a point as lying on a plane."""
        return score_tolerance(self.engine.outline.tolerance)

    @cached_property
    def contenders(self) -> Ints:
        """Units among which are the extreme ones, even with any one unit left out; ascending.

        A unit that becomes extreme then is also extreme once all the extreme units are gone.
        """
        gone = np.union1d(self.extreme, self.specification.excluded)
        if len(self.sample) < max(_FEWEST_TO_PEEL, 2 * len(gone)):
            return self.specification.rows
        return np.union1d(self.extreme, self.variant(excluded=gone).extreme)

    @cached_property
    def envelopment(self) -> Envelopment:
        """Programmes over the extreme units."""
        self.specification.require_convex("Mixes of units")
        return Envelopment(self.specification, self.extreme, self.engine.outline.tolerance)

    def among(self, rows: Ints) -> Envelopment:
        """Programmes over some units alone, with no trade-off."""
        plain = self.specification.unrestricted
        return Envelopment(plain, rows, self.engine.outline.tolerance)

    @cached_property
    def dominance(self) -> Dominance:
        return Dominance(self.specification)

    @cached_property
    def planes(self) -> FdefPlanes:
        return FdefPlanes(self.specification, self.facets, self.tie)

    @cached_property
    def face_table(self) -> FaceTable:
        return FaceTable.of(self.facets.faces, self.envelopment)

    @cached_property
    def holders(self) -> Holders:
        members = self.facets.faces.members
        return Holders(members, self.envelopment.rule.ranks(members), len(self.sample))

    def outside(self, X: Floats, Y: Floats) -> Bools:
        """Which points lie outside T."""
        return self.engine.outside(X, Y)

    def exits(self, rays: Rays) -> Floats:
        """How long each ray is where it leaves T; not finite if it never does, or never meets T."""
        if rays.without is None:
            return self.engine.exits(rays)
        # The few units that are left out cost the engine less than a copy of all the others.
        lengths = self.engine.exits(rays._replace(without=None))
        for rows in self._batches(rays.without >= 0):
            lengths[rows] = self._leaving_out.exits(rays.take(rows))
        return lengths

    def best_at_prices(self, priced: Priced) -> BestPoints:
        """The points of T that cost least to reach."""
        count = len(priced.points)
        best = BestPoints(np.full(priced.points.shape, np.nan), np.zeros(count, bool))
        leaves_out = np.zeros(count, bool) if priced.without is None else priced.without >= 0
        if len(rows := np.flatnonzero(~leaves_out)):
            best.put(rows, self.engine.best_at_prices(priced.take(rows)._replace(without=None)))
        for rows in self._batches(leaves_out):
            best.put(rows, self._leaving_out.best_at_prices(priced.take(rows)))
        return best

    def ties(self, rays: Rays, lengths: Floats | None = None) -> list[tuple[Ints, TieBreaker]]:
        """What picks the multipliers, peers and second phase of the rays that leave T.

        Each part comes with its rays' places. `lengths` are those that `exits` gave, if known.
        """
        wanted = np.ones(len(rays.X), bool) if lengths is None else np.isfinite(lengths)
        leaves_out = np.zeros(len(rays.X), bool) if rays.without is None else rays.without >= 0

        def part(engine: Engine, rows: Ints, some: Rays) -> tuple[Ints, TieBreaker]:
            met, ties = engine.ties(some, None if lengths is None else lengths[rows])
            return rows[met], ties

        parts = []
        if len(rows := np.flatnonzero(wanted & ~leaves_out)):
            parts.append(part(self.engine, rows, rays.take(rows)._replace(without=None)))
        for rows in self._batches(wanted & leaves_out):
            parts.append(part(self._leaving_out, rows, rays.take(rows)))
        return parts

    def peers(self, points: Floats, without: Ints | None = None) -> Mixes:
        """For each point of T a mix that matches or beats it; none for other points.

        `without` is as in `Rays`.
        """
        known = np.flatnonzero(~np.isnan(points).any(axis=1))
        X, Y = np.hsplit(points[known], [self.space.inputs])
        mixes = Mixes.none(len(points), self.space.dimension)
        rays = Rays.along(
            X, Y, np.where(self.specification.cone.disposable, np.abs(points[known]), 0.0)
        )
        if without is not None:
            rays = rays._replace(without=without[known])
        for places, ties in self.ties(rays):
            inside = np.flatnonzero(ties.lengths >= -OFF_BOUNDARY)
            mixes.put(known[places[inside]], ties.peers().take(inside))
        return mixes

    @cached_property
    def _leaving_out(self) -> Engine:
        """T without one unit is another technology for each ray, so no hull could serve."""
        outline = Outline(self.contenders, np.empty((0, 2), int), self.engine.outline.tolerance)
        return self.engine.leaving_out(outline)

    def _batches(self, leaves_out: Bools) -> list[Ints]:
        """The places marked. With idle units each has a list of columns, so they come in parts."""
        rows = np.flatnonzero(leaves_out)
        size = len(rows) + 1
        if len(rows) and self.specification.has_idle_units:
            size = 1 + _COLUMNS_AT_ONCE // len(self.contenders)
        return [rows[first : first + size] for first in range(0, len(rows), size)]
