"""What both searches ask: the best mix of a pool for a point, and which of two is the better."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..envelopment import Answers, Envelopment
from ..questions import Pools

STEP = "Finding closest efficient targets"


@dataclass(frozen=True, eq=False)
class Problem:
    """For each point, the least (constant + prices · t) / (1 + divisors · t) over t >= 0."""

    envelopment: Envelopment
    points: Floats
    prices: Floats
    divisors: Floats | None
    constant: float
    widening: float = 1.0

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def rates(self) -> Floats:
        return self.envelopment.rule.rates(self.points)

    @cached_property
    def free(self) -> Bools:
        """The columns whose changes the objective does not see."""
        if self.divisors is None:
            return self.prices == 0
        return (self.prices == 0) & (self.divisors == 0)

    def take(self, rows: Ints) -> Problem:
        divisors = None if self.divisors is None else self.divisors[rows]
        return replace(self, points=self.points[rows], prices=self.prices[rows], divisors=divisors)

    def at_no_cost(self) -> Problem:
        """The problem of the least total relative change, in the free columns alone."""
        prices = np.where(self.free, self.rates, np.inf)
        return replace(self, prices=prices, divisors=None, constant=1.0)

    def best_mixes(self, rows: Ints, pools: Pools, *, by_rule: bool = True) -> Answers:
        """The best mix of each pool, efficient or not; `by_rule`, the one that ties go to."""
        some = self.take(rows)
        return self.envelopment.best_mixes(
            "Trying faces",
            some.points,
            some.prices,
            self.envelopment.forbidden,
            constant=self.constant,
            divisors=some.divisors,
            pools=pools,
            widening=self.widening,
            floored=True,
            on_faces=True,
            rates=self.rates[rows] if by_rule else None,
        )

    def best_of(self, rows: Ints, values: Floats, targets: Floats) -> Ints:
        """The place of each row's best target, or the earliest of equal ones. `rows` ascend."""
        changes = np.abs(targets - self.points[rows]) * self.rates[rows]
        return self.envelopment.rule.first(rows, values, changes)

    def beat(
        self, row: int, values: Floats, targets: Floats, value: float, target: Floats
    ) -> Bools:
        """Which of some targets of one point the rule prefers to another."""
        paired_values, paired = np.repeat(values, 2), np.repeat(targets, 2, axis=0)
        paired_values[::2], paired[::2] = value, target
        changes = np.abs(paired - self.points[row]) * self.rates[row]
        owners = np.arange(len(paired)) // 2
        return self.envelopment.rule.first(owners, paired_values, changes) % 2 == 1
