"""The cheapest way from a point to one of some planes, by a scan of them.

For one plane this is a continuous knapsack: close the gap with the cheapest column until that can
go no further, then with the next. The rule for ties decides among columns and among planes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ragged
from ..runtime.jit import inlined, kernel
from ..runtime.simd import dot, dot_abs
from ..runtime.threads import in_chunks
from ..tolerances.programmes import BEYOND
from ..tolerances.scores import SAME_VALUE
from .tie_rule import compare_changes, compare_values

_BEST, _TRIED = range(2)


class Planes(NamedTuple):
    normals: Floats
    ranks: Ints  # Of planes that give the same target, the least rank is named.
    order: Ints  # Of the columns, in the rule for ties.
    tie: float


class Movers(NamedTuple):
    """Points that must reach a plane, one a row, in the scaled space."""

    points: Floats
    prices: Floats  # Of one unit of each column.
    room: Floats  # How far each column may improve.
    rates: Floats  # The relative change that one unit of each column is.

    def take(self, rows: Ints) -> Movers:
        return Movers._make(table[rows] for table in self)


class Ways(NamedTuple):
    planes: Ints  # -1 where none can be reached.
    costs: Floats
    changes: Floats  # How far each column improves.


def scan_planes(planes: Planes, movers: Movers, candidates: Ragged) -> Ways:
    """Each point's cheapest way to one of its candidates; with none, to any plane."""
    count, columns = movers.prices.shape
    ways = Ways(np.full(count, -1, np.int32), np.full(count, np.inf), np.zeros((count, columns)))

    def work(first: int, last: int) -> None:
        changes, relative = np.zeros((2, 2, columns))
        starts, items = candidates.starts, candidates.items
        _scan_range(planes, movers, starts, items, first, last, changes, relative, ways)

    in_chunks("Finding closest targets", count, rows_at_once(planes, candidates), work)
    return ways


def rows_at_once(planes: Planes, candidates: Ragged) -> int:
    """A chunk of some hundredths of a second."""
    tried = np.where(candidates.sizes, candidates.sizes, len(planes.normals))
    return 1 + (1 << 22) // (256 + int(tried.sum()) // max(len(tried), 1))


@kernel
def _scan_range(
    planes: Planes,
    movers: Movers,
    starts: Ints,
    candidates: Ints,
    first: int,
    last: int,
    changes: Floats,
    relative: Floats,
    ways: Ways,
) -> None:
    """`changes` and `relative` are scratch for the best way so far and the one being tried."""
    normals, columns = planes.normals, changes.shape[1]
    for row in range(first, last):
        best, least, count = -1, np.inf, starts[row + 1] - starts[row]
        for place in range(count if count else len(normals)):
            plane = int(candidates[starts[row] + place]) if count else place
            gap, could_win = dot(normals, plane, movers.points, row), False
            limit = least * (1 + 2 * SAME_VALUE)
            for c in range(columns):
                could_win |= gap * movers.prices[row, c] <= limit * normals[plane, c]
            terms = dot_abs(normals, plane, movers.points, row)
            is_on = gap <= planes.tie * terms
            if not (could_win or is_on):
                continue
            cost = _close(planes, plane, 0.0 if is_on else gap, terms, movers, row, changes)
            if cost == np.inf:
                continue
            for c in range(columns):
                relative[_TRIED, c] = changes[_TRIED, c] * movers.rates[row, c]
            verdict = -1 if best < 0 else compare_values(cost, least, 0.0)
            if verdict == 0:
                verdict = compare_changes(relative, _TRIED, _BEST, planes.order)
            if verdict < 0 or (verdict == 0 and planes.ranks[plane] < planes.ranks[best]):
                best, least = plane, cost
                for c in range(columns):
                    relative[_BEST, c], ways.changes[row, c] = (
                        relative[_TRIED, c],
                        changes[_TRIED, c],
                    )
        ways.planes[row], ways.costs[row] = best, least


@inlined
def _close(
    planes: Planes, plane: int, gap: float, terms: float, movers: Movers, row: int, changes: Floats
) -> float:
    """Write the changes that close a gap, and return their cost; infinite if none can."""
    cost, normals = 0.0, planes.normals
    for c in range(changes.shape[1]):
        changes[_TRIED, c] = 0.0
    for _ in range(changes.shape[1]):
        c = _next_column(planes, plane, movers, row, changes) if gap > 0 else -1
        if c < 0:
            break
        room, change = movers.room[row, c], gap / normals[plane, c]
        changes[_TRIED, c] = room
        gap = _gap_left(normals, plane, movers.points, row, changes)
        # A column whose room closes the gap but for rounding takes all of it, and no more moves.
        if abs(gap) <= BEYOND * terms:
            change, gap = room, 0.0
        changes[_TRIED, c] = min(change, room)
        cost += changes[_TRIED, c] * movers.prices[row, c]
    return cost if gap <= 0 else np.inf


@inlined
def _gap_left(normals: Floats, plane: int, points: Floats, row: int, changes: Floats) -> float:
    """It is summed anew, since a column that has fallen to 0 may have been nearly all of it."""
    gap = 0.0
    for c in range(points.shape[1]):
        change = changes[_TRIED, c] if c < changes.shape[1] else 0.0
        gap += normals[plane, c] * (points[row, c] - change)
    return gap


@inlined
def _next_column(planes: Planes, plane: int, movers: Movers, row: int, changes: Floats) -> int:
    """The unused column that closes the gap most cheaply, then with the least relative change,
    and then the last, which spares the first ones."""
    best, least, least_change = -1, np.inf, np.inf
    for place in range(len(planes.order)):
        c = planes.order[place]
        if changes[_TRIED, c] < movers.room[row, c]:
            price = movers.prices[row, c] / planes.normals[plane, c]
            change = movers.rates[row, c] / planes.normals[plane, c]
            verdict = -1 if best < 0 else compare_values(price, least, 0.0)
            if verdict == 0:
                verdict = compare_values(change, least_change, 0.0)
            if verdict <= 0:
                best, least, least_change = c, price, change
    return best
