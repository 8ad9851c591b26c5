"""What a position reaches in each scenario, and the figures that sum that up.

As in the output sets, less is better: a revenue is held as a negative outlay.
"""

from __future__ import annotations

from math import ceil
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...runtime.jit import inlined, routine
from ...runtime.simd import dot, mix, padded
from ...tolerances.ladder import SAME_SHARE

# The columns of a table of figures. The first five are the criteria.
MEAN, TAIL, WORST, COVERAGE, MODES, OPTION, OUTLAY, VALUE, DISTANCE, DOUBT = range(10)
FIGURES = DOUBT + 1
CRITERIA = ("mean", "tail", "worst", "coverage", "modes")
TAIL_PARTS = 20  # The tail is the worst twentieth.
_GROUPS, _GROUP_SIZE = 8, 16

# Rows of `Outlays.rows`.
WEIGHTS, BEST, REACHED, SHARES, _SCRATCH, _SCRATCH_WEIGHTS = range(6)
_MOST_KEPT = 1 << 23  # Outlays of vertices, for one thread.


class Outlays(NamedTuple):
    """One thread's tables, with a column for each scenario and some of no weight as padding."""

    prices: Floats
    rows: Floats
    kept: Floats  # The outlays of some vertices. Vertex v has the row v % len(kept).
    owners: Ints  # The vertex in each of those rows.
    total: float  # Of the weights.
    tail: float  # The weight of the tail.

    @classmethod
    def of(cls, prices: Floats, weights: Floats, vertices: int) -> Outlays:
        count, width = len(prices), padded(len(prices))
        rows = np.zeros((_SCRATCH_WEIGHTS + 1, width))
        rows[WEIGHTS, :count] = weights / weights.max()
        total = float(rows[WEIGHTS].sum())
        is_even = (weights == weights[0]).all()
        tail = ceil(count / TAIL_PARTS) if is_even else total / TAIL_PARTS
        kept = max(1, min(vertices, _MOST_KEPT // width))
        by_column = np.ascontiguousarray(prices[np.arange(width) % count].T)
        owners = np.full(kept, -1, np.int64)
        return cls(by_column, rows, np.zeros((kept, width)), owners, total, float(tail))


@inlined
def _price(table: Floats, row: int, prices: Floats, points: Floats, point: int) -> None:
    mix(table, row, points[point, 0], prices, 0, 0.0, prices, 0)
    for r in range(1, len(prices)):
        mix(table, row, 1.0, table, row, points[point, r], prices, r)


@routine
def stay_at(outlays: Outlays, points: Floats, point: int) -> None:
    """Set `REACHED` to the outlays of one point."""
    _price(outlays.rows, REACHED, outlays.prices, points, point)


@routine
def move_among(outlays: Outlays, vertices: Floats, among: Ints) -> None:
    """Set `REACHED` to the least outlays of some vertices. Two at a time halves the stores."""
    least, kept, room = outlays.rows[REACHED], outlays.kept, len(outlays.owners)
    done = 0
    while done < len(among):
        first, second = among[done], among[min(done + 1, len(among) - 1)]
        if first % room == second % room:
            second = first
        for vertex in (first, second):
            if outlays.owners[vertex % room] != vertex:
                outlays.owners[vertex % room] = vertex
                _price(kept, vertex % room, outlays.prices, vertices, vertex)
        one, other = kept[first % room], kept[second % room]
        so_far = least if done else one
        for k in range(len(least)):
            lower = one[k] if one[k] < other[k] else other[k]
            least[k] = lower if lower < so_far[k] else so_far[k]
        done += 1 if second == first else 2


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
