"""The engine for narrow samples under non-increasing or non-decreasing returns.

Such a technology lies between those of variable and of constant returns, so each of their hulls
proves half of an answer. A mix of the first lies in T, and its plane supports T if the intercept
has the right sign. A plane of the second supports T, and its mix lies in T if Σλ is on the right
side of 1. The programmes solve the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...tolerances.programmes import CLEAR
from ..questions import BestPoints, Contacts, Outline, Pools, Priced, Rays
from ..specification import Specification
from ..ties import Ties
from ..walks import Hull, Optima, Shots
from .lp import LpEngine


class TwoHullEngine:
    returns: ClassVar[Collection[str]] = ("nirs", "ndrs")

    def __init__(self, specification: Specification, variable: Hull) -> None:
        self.outline, self._variable = variable.outline, variable
        self._specification = specification
        self._sign = specification.convexity_slack  # That of the intercepts too.
        self._programmes = LpEngine(specification, variable.outline)

    @classmethod
    def serving(cls, specification: Specification) -> TwoHullEngine | None:
        variable = Hull.of(replace(specification, returns="vrs"))
        return None if variable is None else cls(specification, variable)

    def outside(self, X: Floats, Y: Floats) -> Bools:
        return self._programmes.outside(X, Y)

    def exits(self, rays: Rays) -> Floats:
        lengths = np.empty(len(rays.X))

        def propose(hull: Hull, rows: Ints) -> Shots:
            shots = hull.shoot(rays.take(rows))
            lengths[rows] = shots.lengths
            return shots

        if len(rows := self._unproved(len(lengths), propose)):
            lengths[rows] = self._programmes.exits(rays.take(rows))
        return lengths

    def ties(self, rays: Rays, lengths: Floats | None) -> tuple[Ints, Ties]:
        return Ties.where_met(self._programmes.envelopment, self, rays, lengths)

    def leaving_out(self, outline: Outline) -> LpEngine:
        return self._programmes.leaving_out(outline)

    def contacts(self, rays: Rays) -> Contacts:
        return self._programmes.contacts(rays)

    def best_dominating(self, points: Floats, savings: Floats, gains: Floats) -> Floats:
        targets = points.copy()

        def propose(hull: Hull, rows: Ints) -> Optima:
            best = hull.best_dominating(points[rows], savings[rows], gains[rows])
            targets[rows] = best.targets
            return best

        if len(rows := self._unproved(len(points), propose)):
            targets[rows] = self._programmes.best_dominating(
                points[rows], savings[rows], gains[rows]
            )
        return targets

    def best_at_prices(self, priced: Priced) -> BestPoints:
        return self._programmes.best_at_prices(priced)

    def neighbours(self, units: Ints) -> Pools:
        return self._variable.neighbours(units)

    @cached_property
    def _constant(self) -> Hull | None:
        return Hull.of(replace(self._specification, returns="crs"))

    def _unproved(self, count: int, propose: Callable[[Hull, Ints], Shots | Optima]) -> Ints:
        """Let each hull in turn answer for the rows that are still open, and return the rest."""
        rows = np.arange(count)
        found = propose(self._variable, rows)
        rows = rows[~(found.proved & (self._sign * found.intercepts > CLEAR))]
        if len(rows) and self._constant is not None:
            found = propose(self._constant, rows)
            rows = rows[~(found.proved & (self._sign * (1 - found.totals) > CLEAR))]
        return rows
