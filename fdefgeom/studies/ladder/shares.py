"""What a position reaches in each scenario, and the figures that sum that up.

As in the output sets, less is better: a revenue is held as a negative outlay.
"""

from __future__ import annotations

from math import ceil
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...runtime.jit import inlined, routine
from ...runtime.simd import BLOCK, aligned_zeros, dot, least_products, mix
from ...tolerances.ladder import SAME_SHARE

# The columns of a table of figures. The first five are the criteria.
MEAN, TAIL, WORST, COVERAGE, MODES, OPTION, OUTLAY, VALUE, DISTANCE, DOUBT = range(10)
FIGURES = DOUBT + 1
CRITERIA = ("mean", "tail", "worst", "coverage", "modes")
TAIL_PARTS = 20  # The tail is the worst twentieth.
_GROUPS, _GROUP_SIZE = 8, 16

# Rows of `Outlays.rows`.
WEIGHTS, BEST, REACHED, SHARES, _SCRATCH, _SCRATCH_WEIGHTS = range(6)


class Outlays(NamedTuple):
    """One thread's tables, with a column for each scenario and some of no weight as padding."""

    prices: Floats
    rows: Floats
    total: float  # Of the weights.
    tail: float  # The weight of the tail.

    @classmethod
    def of(cls, prices: Floats, weights: Floats) -> Outlays:
        count, width = len(prices), ceil(len(prices) / BLOCK) * BLOCK
        rows = aligned_zeros((_SCRATCH_WEIGHTS + 1, width))
        rows[WEIGHTS, :count] = weights / weights.max()
        total = float(rows[WEIGHTS].sum())
        is_even = (weights == weights[0]).all()
        tail = ceil(count / TAIL_PARTS) if is_even else total / TAIL_PARTS
        by_column = aligned_zeros((prices.shape[1], width))
        by_column[:] = prices[np.arange(width) % count].T
        return cls(by_column, rows, total, float(tail))


@routine
def stay_at(outlays: Outlays, points: Floats, point: int) -> None:
    """Set `REACHED` to the outlays of one point."""
    rows, prices = outlays.rows, outlays.prices
    mix(rows, REACHED, points[point, 0], prices, 0, 0.0, prices, 0)
    for r in range(1, len(prices)):
        mix(rows, REACHED, 1.0, rows, REACHED, points[point, r], prices, r)


@routine
def move_among(outlays: Outlays, vertices: Floats, among: Ints) -> None:
    """Set `REACHED` to the least outlays of some vertices."""
    least_products(outlays.rows, REACHED, vertices, among, outlays.prices)


@routine
def find_shares(outlays: Outlays, sign: float) -> None:
    """Revenue over the best revenue, or the least outlay over the outlay. A tie gives exactly 1."""
    best, reached, shares = outlays.rows[BEST], outlays.rows[REACHED], outlays.rows[SHARES]
    part, whole = (reached, best) if sign < 0 else (best, reached)
    for k in range(len(shares)):
        share = sign * part[k] / abs(whole[k]) + 0.0
        shares[k] = 1.0 if abs(best[k] - reached[k]) <= SAME_SHARE * abs(best[k]) else share


@routine
def figure(outlays: Outlays, which: int) -> float:
    """One of `MEAN`, `TAIL`, `WORST`, `COVERAGE` and `OUTLAY`, from the shares at hand."""
    rows, shares = outlays.rows, outlays.rows[SHARES]
    if which == TAIL:
        return _tail_mean(outlays)
    if which == WORST:
        worst = shares[0]
        for k in range(len(shares)):
            worst = shares[k] if shares[k] < worst else worst
        return worst
    if which == OUTLAY:
        return dot(rows, WEIGHTS, rows, REACHED) / outlays.total
    # Summing what is lost keeps a full share at exactly 1.
    lost = rows[_SCRATCH]
    if which == MEAN:
        for k in range(len(shares)):
            lost[k] = 1.0 - shares[k]
        return 1.0 - dot(rows, WEIGHTS, rows, _SCRATCH) / outlays.total
    for k in range(len(shares)):
        lost[k] = 1.0 if shares[k] < 1.0 else 0.0
    missed = dot(rows, WEIGHTS, rows, _SCRATCH)
    return 0.0 if missed >= (1 - SAME_SHARE) * outlays.total else 1.0 - missed / outlays.total


@inlined
def _likely_above_tail(shares: Floats) -> float:
    """The greatest of some groups' least shares. About a sixth of all lie below it."""
    step, bound = max(len(shares) // (_GROUPS * _GROUP_SIZE), 1), -np.inf
    for group in range(_GROUPS):
        least = np.inf
        for k in range(group * _GROUP_SIZE, (group + 1) * _GROUP_SIZE):
            least = min(least, shares[k * step % len(shares)])
        bound = max(bound, least)
    return bound


@inlined
def _gather(rows: Floats, bound: float) -> int:
    """Copy the shares up to a bound, and their weights, to the scratch rows; count them."""
    count = 0
    for k in range(rows.shape[1]):
        share = rows[SHARES, k]
        rows[_SCRATCH, count], rows[_SCRATCH_WEIGHTS, count] = share, rows[WEIGHTS, k]
        count += 0 if share > bound else 1
    return count


@inlined
def _tail_mean(outlays: Outlays) -> float:
    """The weighted mean of the least shares, by Hoare's selection."""
    rows = outlays.rows
    shares, weights = rows[_SCRATCH], rows[_SCRATCH_WEIGHTS]
    count, wanted, lost = _gather(rows, _likely_above_tail(rows[SHARES])), outlays.tail, 0.0
    gathered = 0.0
    for weight in weights[:count]:
        gathered += weight
    if gathered < wanted:
        count = _gather(rows, np.inf)
    while count > 0:
        pivot = min(shares[count // 3], shares[2 * count // 3])
        below = equal = lost_below = 0.0
        for k in range(count):
            weight = weights[k] if shares[k] < pivot else 0.0
            below += weight
            lost_below += weight * (1.0 - min(shares[k], pivot))
            equal += weights[k] if shares[k] == pivot else 0.0
        side = -1.0
        if below <= wanted:
            taken = min(equal, wanted - below)
            lost += lost_below + taken * (1.0 - pivot)
            if below + equal >= wanted:
                break
            wanted -= below + equal
            side = 1.0
        kept = 0
        for k in range(count):
            share = shares[k]
            shares[kept], weights[kept] = share, weights[k]
            kept += 1 if side * (share - pivot) > 0 else 0
        count = kept
    return 1.0 - lost / outlays.tail
