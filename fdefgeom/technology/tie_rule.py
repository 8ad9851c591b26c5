"""The rule that picks one of several equally good targets.

It takes the least total relative change over all columns, and then the least relative change in
each column in turn, with an improvement before a loss. None of that depends on the order of the
rows or on the units of measure.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged
from ..geometry.facet_list import Fdefs
from ..runtime.jit import inlined, kernel
from ..tolerances.scores import SAME_CHANGE, SAME_VALUE
from .specification import Specification


class TieRule:
    def __init__(self, specification: Specification) -> None:
        self._sample, self._rows = specification.sample, specification.rows
        self._trade_offs = specification.cone.trade_off_rays
        inputs, space = len(specification.units.input_names), specification.space
        # The columns as tables print them: inputs, outputs, undesirable outputs.
        self.order = np.r_[:inputs, space.inputs : space.columns, inputs : space.inputs]

    @cached_property
    def means(self) -> Floats:
        """The mean size of each column, by which a value of 0 is measured."""
        sides = self._sample.X, self._sample.Y
        means = np.hstack([np.abs(side[self._rows]).mean(axis=0) for side in sides])
        return np.where(means > 0, means, 1.0)

    def rates(self, values: Floats) -> Floats:
        """The relative change that one unit of each column is to each point."""
        if values.all():
            return 1 / np.abs(values)
        return 1 / np.where(values != 0, np.abs(values), self.means)

    def goals(self, width: int) -> list[Bools]:
        """Which of `width` columns count at each step. Within one convex set, no sign decides."""
        return [np.ones(width, bool), *(np.arange(width) == column for column in self.order)]

    def first(self, owners: Ints, values: Floats, changes: Floats, floor: float = 0.0) -> Ints:
        """The place of each owner's best candidate; of equal targets, the earliest.

        `owners` ascend. The least value wins, and `changes` are the relative improvements.
        Values tie if they differ by rounding beside their size plus `floor`.
        """
        starts = np.append(np.flatnonzero(np.diff(owners, prepend=-1)), len(owners))
        places = np.empty(len(starts) - 1, np.int64)
        values, changes = np.array(values, np.float64), np.array(changes, np.float64, order="C")
        _pick_first(starts, values, changes, float(floor), self.order, places)
        return places

    def ranks(self, groups: Ragged) -> Ints:
        """An order of groups of units by their data. The first names a target that several hold."""
        if len(groups) < 2:
            return np.zeros(len(groups), np.int64)
        units = np.flatnonzero(np.bincount(groups.items, minlength=1))
        table = np.hstack([self._sample.X[units], self._sample.Y[units]])[:, self.order]
        places = np.zeros(len(self._sample), np.int32)
        places[units[np.lexsort(table.T[::-1])]] = np.arange(len(units))
        return Ragged.from_pairs(groups.owners(), places[groups.items], len(groups)).ranks()

    def facet_ranks(self, fdefs: Fdefs) -> Ints:
        """The same for FDEFs. Those that share all members go by their trade-offs' data."""
        ranks = self.ranks(fdefs.members)
        if not len(self._trade_offs):
            return ranks
        rays = self._trade_offs[:, self.order]
        leads = np.abs(rays[np.arange(len(rays)), (rays != 0).argmax(axis=1)])
        places = np.argsort(np.lexsort((rays / leads[:, None]).T[::-1]))
        held = fdefs.spanning.keep(fdefs.spanning.items >= len(self._sample))
        held = Ragged.from_pairs(held.owners(), places[held.items - len(self._sample)], len(held))
        return np.argsort(np.lexsort((held.ranks(), ranks)))


@inlined
def compare_values(first: float, second: float, floor: float) -> int:
    """-1 if the first is clearly less, 1 if the second is, and else 0."""
    margin = SAME_VALUE * (min(abs(first), abs(second)) + floor)
    if first < second - margin:
        return -1
    return 1 if second < first - margin else 0


@inlined
def compare_changes(changes: Floats, first: int, second: int, order: Ints) -> int:
    """-1 if the rule prefers the first row of relative improvements, 1 if the second, else 0."""
    floor, first_total, second_total = SAME_CHANGE / SAME_VALUE, 0.0, 0.0
    for c in range(len(order)):
        first_total += abs(changes[first, c])
        second_total += abs(changes[second, c])
    verdict = compare_values(first_total, second_total, floor)
    for place in range(len(order)):
        if verdict != 0:
            break
        one, other = changes[first, order[place]], changes[second, order[place]]
        verdict = compare_values(abs(one), abs(other), floor)
        if verdict == 0:
            verdict = compare_values(-one, -other, floor)
    return verdict


@kernel
def _pick_first(
    starts: Ints, values: Floats, changes: Floats, floor: float, order: Ints, places: Ints
) -> None:
    for owner in range(len(places)):
        best = starts[owner]
        for place in range(best + 1, starts[owner + 1]):
            verdict = compare_values(values[place], values[best], floor)
            if verdict == 0:
                verdict = compare_changes(changes, place, best, order)
            if verdict < 0:
                best = place
        places[owner] = best
