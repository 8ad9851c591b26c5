"""Find and cut, one extreme unit at a time.

Each unit in turn is fixed as the last of D - 1 that span a facet. Only earlier units that share
an efficient face with it get a binary, and pairs that share none are forbidden. A programme that
grows hard is divided by fixing one more unit.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from itertools import combinations
from math import comb

import numpy as np

from ...arrays import Bools, Ints
from ...runtime.progress import stage
from .finder import Finder
from .model import Model, Undecided

# Beyond these sizes, several smaller programmes are quicker than one.
_MOST_CUTS, _MOST_BINARIES = 16, 64
# A part with so few choices left is judged choice by choice, in the time of one solve.
_FEW_CHOICES = 200
_MANY_EXTREME = 200


class Search(Finder):
    method = "milp"

    def run(self) -> None:
        extreme = self._extreme
        self._partners: list[frozenset[int]] = []  # For each anchor so far, the earlier ones.
        if len(extreme) > _MANY_EXTREME:
            logging.getLogger("fdefgeom").warning(
                "With %d extreme units 'milp' may be very slow. A time limit keeps what it has "
                "found, and 'auto' is far faster.",
                len(extreme),
            )
        with stage("Finding facets by MILP", len(extreme)) as report:
            self._report: Callable[[], None] = lambda: report(len(self._partners))
            for anchor in range(len(extreme)):
                model = self._model(anchor)
                partners = self._narrowed(model, [anchor], np.arange(anchor))
                self._exhaust(model, [anchor], partners)
                self._partners.append(frozenset(partners.tolist()))

    def _narrowed(self, model: Model, fixed: list[int], free: Ints) -> Ints:
        """The free units that may share a facet with the fixed ones."""
        kept = [free[:0]]
        for batch in model.batches(free):
            self._report()
            partners, planes = model.partners(fixed, batch)
            kept.append(partners)
            for plane in planes:
                self._consider(plane[: self._size].tolist())
        return np.concatenate(kept)

    def _exhaust(self, model: Model, fixed: list[int], free: Ints) -> None:
        """Find every facet that is spanned by the fixed units and some of the free ones."""
        self._report()
        count = self._size - len(fixed)
        if comb(len(free), count) <= (_FEW_CHOICES if len(fixed) > 1 else 1):
            for rest in combinations(free.tolist(), count):
                self._consider([*fixed, *rest])
        elif not self._solved(model, fixed, free, count):
            for k in range(count - 1, len(free)):
                unit = int(free[k])
                earlier = free[:k][[other in self._partners[unit] for other in free[:k]]]
                if comb(len(earlier), count - 1) > _FEW_CHOICES:
                    earlier = self._narrowed(model, [*fixed, unit], earlier)
                self._exhaust(model, [*fixed, unit], earlier)

    def _solved(self, model: Model, fixed: list[int], free: Ints, count: int) -> bool:
        """Find and cut until the solver finds no more; False if the programme is too hard."""
        units = free.tolist()
        while True:
            self._report()
            cuts = self._cuts_on(fixed, units)
            if any(limit < count - np.count_nonzero(~marks) for marks, limit in cuts):
                return True
            if len(cuts) > _MOST_CUTS or len(units) > _MOST_BINARIES:
                return False
            cuts += [
                ((free == a) | (free == b), 1)
                for a, b in combinations(units, 2)
                if a not in self._partners[b]
            ]
            try:
                chosen = model.choose(fixed, free, count, cuts)
            except Undecided:
                return False
            if chosen is None:
                return True
            if len(chosen) != count or not self._consider(fixed + chosen.tolist()):
                return False  # The solver broke a constraint, and would do so again.

    def _cuts_on(self, fixed: list[int], free: list[int]) -> list[tuple[Bools, int]]:
        """The cuts through the anchor that can bind, as they read for the free units."""
        pool = {*fixed, *free}
        cuts = []
        for flat, most in self._cuts[fixed[0]].items():
            if len(flat & pool) > most:
                marks = np.array([unit in flat for unit in free])
                cuts.append((marks, most - len(flat.intersection(fixed))))
        return cuts
