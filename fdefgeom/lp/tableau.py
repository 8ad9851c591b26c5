"""Simplex tableaus of the polyhedron {w : w >= floors, points · w >= 0}, in a stack.

The points are the D axes and then some units, and a point's *label* is its place among them. Each
has a slack: a unit's gap, or a weight's excess over its floor. A tableau (the *dictionary* of
Chvátal, *Linear Programming*, 1983) gives every slack as a function of D slacks that are 0 at a
vertex. Put otherwise, it gives every point as a combination of D points, the *basis*. Nothing here
is checked, so no caller may take a result on trust.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..runtime.jit import inlined, routine
from ..runtime.simd import STRIP, aligned_zeros, mix_strips, ratio_test
from ..tolerances.search import NOISE, RATIO_TEST_LEEWAY

NOWHERE = -1  # No row, column or label.
# The rows after the D axes: the sum of the axes that have floors, an objective, and the units.
WEIGHTS, OBJECTIVE, UNITS = range(3)


class Tableaus(NamedTuple):
    """One tableau a level. Its first D rows are the axes, so they hold the basis's inverse.

    It is stored by columns, so that a pivot works on strips of rows.
    """

    # [level, column, row]: the lambda of that column's point in the row's point. Column D has the
    # slacks at the vertex, which are infinite for rows that bound nothing or are not in use.
    tables: Floats
    labels: Ints  # [level, row]
    heights: Ints  # [level]: how many rows are in use.
    bases: Ints  # [level, column]: labels.
    pinned: Bools  # [level, column]: whether the slack must stay 0.


def first_tableau(points: Floats, size: int, floors: Floats, levels: int) -> Tableaus:
    """A stack whose level 0 has the weights at their floors, and all units in its objective.

    With a floor for each of the `size` weights, these must leave no gap negative. With one fewer,
    the last weight is free, and some unit must be positive in that coordinate, and none negative.
    """
    axes, units = points[:size, :size], points[size:, :size]
    rows = np.vstack([axes, axes[: len(floors)].sum(axis=0), units.sum(axis=0), units])
    labels = np.insert(np.arange(len(points)), size, [NOWHERE] * UNITS)
    first, height = size + UNITS, len(rows)
    # With an odd number of strips, the columns do not vie for the same lines of the cache.
    room = (-(-height // STRIP) | 1) * STRIP
    stack = Tableaus(
        aligned_zeros((levels, size + 1, room)),
        np.zeros((levels, height), np.int64),
        np.zeros(levels, np.int64),
        np.zeros((levels, size), np.int64),
        np.zeros((levels, size), bool),
    )
    stack.tables[0, size, len(floors) :] = np.inf
    table, slacks = stack.tables[0, :size, :height].T, stack.tables[0, size, :height]
    table[:] = rows
    slacks[first:] = (units[:, : len(floors)] * floors).sum(axis=1)
    stack.labels[0] = labels
    stack.heights[0] = height
    stack.bases[0] = np.arange(size)
    if len(floors) < size:
        last = size - 1
        bounding = first + np.flatnonzero(units[:, last])
        row = bounding[np.argmin(slacks[bounding] / rows[bounding, last])]
        stack.bases[0, last] = labels[row]
        lambdas = rows[:, last] / rows[row, last]
        table -= np.outer(lambdas, rows[row])
        slacks -= lambdas * slacks[row]
        table[:, last] = lambdas
    return stack


@inlined
def copy_level(stack: Tableaus, level: int) -> None:
    """Make the next level the same as this one."""
    source = stack.tables[level]
    target = stack.tables[level + 1]
    height = stack.heights[level + 1] = stack.heights[level]
    for column in range(len(source)):
        mix_strips(target, column, 1.0, source, column, 0.0, source, 0, height)
    for row in range(height):
        stack.labels[level + 1, row] = stack.labels[level, row]
    for column in range(stack.bases.shape[1]):
        stack.bases[level + 1, column] = stack.bases[level, column]
        stack.pinned[level + 1, column] = stack.pinned[level, column]


@inlined
def swap_rows(table: Floats, labels: Ints, row: int, other: int) -> None:
    labels[row], labels[other] = labels[other], labels[row]
    for column in range(len(table)):
        table[column, row], table[column, other] = table[column, other], table[column, row]


@inlined
def remove_row(stack: Tableaus, level: int, row: int) -> None:
    """The last row takes its place."""
    table = stack.tables[level]
    last = stack.heights[level] = stack.heights[level] - 1
    stack.labels[level, row] = stack.labels[level, last]
    for column in range(len(table)):
        table[column, row] = table[column, last]
    table[len(table) - 1, last] = np.inf


@inlined
def falling_column(table: Floats, pinned: Bools, row: int, turn: int) -> int:
    """The column along which the row's slack falls fastest, or -1 if the slack is at its least.

    Each `turn` above 0 favours other columns, which breaks the cycles of a degenerate vertex.
    """
    best = NOWHERE
    least = -NOISE
    for column in range(len(pinned)):
        rate = 0.0 if pinned[column] else table[column, row]
        if turn > 0 and rate < -NOISE:
            rate = -1.0 - (turn * turn * (column + 1) * 7919) % 1009
        if rate < least:
            best, least = column, rate
    return best


@inlined
def blocking_row(table: Floats, height: int, row: int, column: int) -> int:
    """The ratio test, with Harris's leeway, or -1. The slack of `row` falls, and it wins a tie."""
    slacks = len(table) - 1
    best = ratio_test(table, column, slacks, NOISE, RATIO_TEST_LEEWAY, height)
    if best < 0:
        return best
    fall = -table[column, best] - NOISE
    room = max(table[slacks, best], 0.0) + RATIO_TEST_LEEWAY
    return row if table[slacks, row] * fall <= room * -table[column, row] else best


@routine
def pivot(table: Floats, height: int, row: int, column: int) -> None:
    """Put the row's point in the basis, in place of the column's. The caller notes its label."""
    slacks = len(table) - 1
    table[slacks, row] = max(table[slacks, row], 0.0)
    mix_strips(table, column, 1.0 / table[column, row], table, column, 0.0, table, column, height)
    table[column, row] = 1.0
    for other in range(len(table)):
        if other != column:
            mix_strips(table, other, 1.0, table, other, -table[other, row], table, column, height)
