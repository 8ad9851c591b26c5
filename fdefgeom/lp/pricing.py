"""Choose the variable that enters the basis.

Most pivots price only a small working set of columns. When that holds none worth taking, a scan
of the whole pool refills it. Both are sifted in single precision, but a column is passed over for
good only where a bound on that rounding allows.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..runtime.jit import inlined
from ..runtime.simd import BLOCK, dot, dot_abs, sift
from ..tolerances.programmes import LEAST_DUAL, SINGLE_ROUNDING
from .basis import BETTER, DUAL, WORSE, Basis
from .programme import Columns

NONE = 1 << 40  # No variable.
# Entries of `Candidates.counts`.
WORKING, NEAR = range(2)
_WORKING_BLOCKS = 3


class Candidates(NamedTuple):
    """One thread's lists of columns. Column k of a list is in lane k % BLOCK."""

    working: Ints  # A ring: a new column takes the place of the oldest.
    rough: Floats  # Those columns, as in `Columns.rough`.
    near: Ints  # Those that the last scan found within its band of the plane.
    dual: Floats  # The plane in single precision, over its largest weight.
    gaps: Floats  # To that plane, by block and lane.
    lows: Floats  # The least gap in each lane.
    blocks: Ints  # The block that has it.
    counts: Ints

    @classmethod
    def empty(cls, columns: Columns) -> Candidates:
        blocks, rows, _ = columns.rough.shape
        single = partial(np.zeros, dtype=np.float32)
        return cls(
            np.zeros(_WORKING_BLOCKS * BLOCK, np.uint32),
            single((_WORKING_BLOCKS, rows, BLOCK)),
            np.empty(len(columns.points), np.uint32),
            single(rows),
            single((max(blocks, _WORKING_BLOCKS), BLOCK)),
            single(BLOCK),
            np.zeros(BLOCK, np.int32),
            np.zeros(2, np.int64),
        )


@inlined
def best_axis(basis: Basis, band: float) -> tuple[int, float]:
    """The two-sided variable that lowers the objective fastest, if by more than `band`."""
    count, best, least = len(basis.values), NONE, -band
    for axis in range(count + 1):
        if not basis.is_basic[axis]:
            weight = (
                basis.vectors[DUAL, axis]
                if axis < count
                else dot(basis.vectors, DUAL, basis.axes, axis)
            )
            better, worse = basis.prices[axis, BETTER] + weight, basis.prices[axis, WORSE] - weight
            side = BETTER if better < worse else WORSE
            if min(better, worse) < least and basis.costs[axis, side] < np.inf:
                best, least = ~(2 * axis + side), min(better, worse)
    return best, least


@inlined
def _sift_all(table: Floats, blocks: int, lists: Candidates, vectors: Floats) -> float:
    """Price some blocks roughly. Return the size of the largest weight, which is their unit."""
    largest = LEAST_DUAL
    for c in range(len(lists.dual)):
        largest = max(largest, abs(vectors[DUAL, c]))
    factor = 1 / largest
    for c in range(len(lists.dual)):
        lists.dual[c] = vectors[DUAL, c] * factor
    for lane in range(BLOCK):
        lists.lows[lane] = 0.0
    for block in range(blocks):
        sift(table, block, lists.dual, lists.gaps, lists.lows, lists.blocks)
    return largest


@inlined
def best_working(
    columns: Columns, lists: Candidates, vectors: Floats, best: int, least: float
) -> int:
    """The best column of the working set if its gap is below `least`, and else `best`."""
    first, last = 0, min(lists.counts[WORKING], len(lists.working))
    if last >= BLOCK // 2:
        _sift_all(lists.rough, (last + BLOCK - 1) // BLOCK, lists, vectors)
        lane, low = 0, lists.lows[0]
        for other in range(1, BLOCK):
            lane, low = other if lists.lows[other] < low else lane, min(low, lists.lows[other])
        first = int(lists.blocks[lane]) * BLOCK + lane
        last = first + 1 if low < 0 else first
    for k in range(first, last):
        column = lists.working[k]
        gap = dot(vectors, DUAL, columns.points, column) * columns.weights[column]
        best, least = int(column) if gap < least else best, min(gap, least)
    return best


@inlined
def clear_working(lists: Candidates) -> None:
    lanes = np.uintp(BLOCK)
    for block in range(
        np.uintp(min((lists.counts[WORKING] + BLOCK - 1) // BLOCK, _WORKING_BLOCKS))
    ):
        for c in range(np.uintp(len(lists.dual))):
            for lane in range(lanes):
                lists.rough[block, c, lane] = 0.0
    lists.counts[WORKING] = 0


@inlined
def _take_up(columns: Columns, lists: Candidates, column: int) -> None:
    place = np.uintp(lists.counts[WORKING] % (_WORKING_BLOCKS * BLOCK))
    block, lane = place // np.uintp(BLOCK), place % np.uintp(BLOCK)
    lists.working[place] = column
    for c in range(np.uintp(len(lists.dual))):
        lists.rough[block, c, lane] = columns.points[column, c] * columns.weights[column]
    lists.counts[WORKING] += 1


@inlined
def scan_pool(
    columns: Columns, lists: Candidates, vectors: Floats, pool: Ints, without: int, band: float
) -> int:
    """Return a column beyond the band, and keep other good ones. Else list those within it."""
    best, least, size, doubt = NONE, -band, 0.0, np.inf
    if len(pool) == len(columns.weights) >= 2 * BLOCK:
        size = _sift_all(columns.rough, len(columns.rough), lists, vectors)
        # A rough gap sums terms that come to at most 1 in size.
        doubt = band + size * SINGLE_ROUNDING * (len(lists.dual) + 4)
        for lane in range(BLOCK):
            gap, column = (
                size * np.float64(lists.lows[lane]),
                int(lists.blocks[lane]) * BLOCK + lane,
            )
            if gap < -doubt and column != without:
                _take_up(columns, lists, column)
                best, least = column if gap < least else best, min(gap, least)
        if best != NONE:
            return best
    near, lanes = 0, np.uint32(BLOCK)
    for k in range(np.uintp(len(pool))):
        own = np.uint32(pool[k])
        if size * np.float64(lists.gaps[own // lanes, own % lanes]) > doubt or own == without:
            continue
        gap = dot(vectors, DUAL, columns.points, own) * columns.weights[own]
        if gap < 0.5 * least - 0.5 * band:
            _take_up(columns, lists, np.intp(own))
            best, least = int(own) if gap < least else best, min(gap, least)
        elif gap <= band:
            lists.near[near] = own
            near += 1
    lists.counts[NEAR] = near
    return best


@inlined
def worst_near(columns: Columns, lists: Candidates, vectors: Floats) -> tuple[int, float]:
    """The near column that lies farthest beyond the plane, and by what share of its terms."""
    worst, most = NONE, 0.0
    for k in range(lists.counts[NEAR]):
        column = lists.near[k]
        gap = dot(vectors, DUAL, columns.points, column)
        if -gap > most * dot_abs(vectors, DUAL, columns.points, column):
            worst, most = int(column), -gap / dot_abs(vectors, DUAL, columns.points, column)
    return worst, most
