"""The nodes of the search, and the steps that are taken on one.

A node has some *chosen* units, which share an efficient face, and a tableau of the weights that
support the technology and touch them. Its rows are first those of the *candidates*, which may yet
be chosen, and then those of the *bystanders*, which may not. A unit that is *apart* from the chosen
ones has a slack all over that polyhedron, and needs no row. Keeping a row needs no proof, and
removing one does. The objective is the sum of the candidates' slacks.

Units are given by their labels in the tableaus. A node's level is the number of its chosen units.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...lp.tableau import (
    NOWHERE,
    OBJECTIVE,
    UNITS,
    Tableaus,
    blocking_row,
    copy_level,
    falling_column,
    first_tableau,
    pivot,
    remove_row,
    swap_rows,
)
from ...runtime.jit import inlined, routine
from ...runtime.simd import add_negative_part, mix_strips
from ...tolerances.search import LEAST_PINNING_PIVOT, NOISE, ZERO_SLACK_TOLERANCES
from .proofs import Evidence, is_apart, is_spanned

# Outcomes of a step. The last two are also entries in the table of pairs, where 0 is neither.
REACHED, JOINED, SPANNED, APART, UNPROVED = range(5)
_GREEDY_PIVOTS, _MOST_PIVOTS = 8, 100  # For one LP, and for each column of the table.
# Work is counted in rows of a pivot. A step costs this much besides its rows.
_PIVOT_WORK, _PROOF_WORK, _REMOVAL_WORK = 30, 120, 15


class Path(NamedTuple):
    """The nodes from the root to the one in hand."""

    stack: Tableaus
    known: Evidence
    ends: Ints  # [level]: the row after the last candidate's.
    pairs: Ints  # [label, label]: `APART` if the two are known to share no efficient face.
    priorities: Floats  # [label]
    falls: Floats  # One column of scratch.
    work: Ints  # [level]


def new_path(known: Evidence, size: int, pairs: Ints, priorities: Floats) -> Path:
    """The root, with all units as candidates. `size` is D."""
    levels = min(size, len(known.points) - size + 1) + 1
    stack = first_tableau(known.points, size, known.floors, levels)
    return Path(
        stack,
        known._replace(work=known.work.copy()),
        stack.heights.copy(),
        pairs,
        priorities,
        np.zeros((1, stack.tables.shape[2])),
        np.zeros(levels, np.int64),
    )


@inlined
def first_unit(stack: Tableaus) -> int:
    """The row of the first candidate."""
    return stack.bases.shape[1] + UNITS


@inlined
def zero_slack(known: Evidence, table: Floats) -> float:
    """The greatest slack that counts as 0 at the vertex."""
    scale = 1.0
    for c in range(len(known.floors)):
        scale = max(scale, table[len(table) - 1, c])
    return scale * (NOISE + ZERO_SLACK_TOLERANCES * known.tolerance)


@inlined
def candidates(path: Path, level: int) -> Ints:
    return path.stack.labels[level, first_unit(path.stack) : path.ends[level]]


@routine
def drop(path: Path, level: int, row: int) -> None:
    """Make a candidate the first bystander. The last candidate takes its row."""
    table = path.stack.tables[level]
    size = len(table) - 1
    for column in range(size):
        table[column, size + OBJECTIVE] -= table[column, row]
    path.ends[level] -= 1
    swap_rows(table, path.stack.labels[level], row, path.ends[level])


@inlined
def remove(path: Path, level: int, row: int) -> None:
    """Take a unit out of the tableau. The rows before it stay where they are."""
    if row < path.ends[level]:
        drop(path, level, row)
    remove_row(path.stack, level, max(row, path.ends[level]))
    path.work[level] += _REMOVAL_WORK


@routine
def lower(stack: Tableaus, work: Ints, level: int, row: int, zero: float) -> bool:
    """Lower a row's slack by the simplex method, and say whether it came down to `zero`."""
    table = stack.tables[level]
    size = stack.bases.shape[1]
    height = stack.heights[level]
    for turn in range(-_GREEDY_PIVOTS * size, _MOST_PIVOTS * size):
        if table[size, row] <= zero:
            return True
        column = falling_column(table, stack.pinned[level], row, turn)
        blocking = NOWHERE if column < 0 else blocking_row(table, height, row, column)
        if blocking < 0:
            break
        pivot(table, height, blocking, column)
        stack.bases[level, column] = stack.labels[level, blocking]
        work[level] += height + _PIVOT_WORK
    return False


@routine
def shows_apart(path: Path, level: int, row: int) -> bool:
    """Whether the vertex proves that a unit cannot join, or for the objective that not all can."""
    stack = path.stack
    path.work[level] += _PROOF_WORK
    is_unit = row >= first_unit(stack)
    units = stack.labels[level, row : row + 1] if is_unit else candidates(path, level)
    table, basis, pinned = stack.tables[level], stack.bases[level], stack.pinned[level]
    return is_apart(path.known, table, basis, pinned, row, units)


@inlined
def reach(path: Path, level: int, row: int) -> int:
    """Lower a unit's slack to 0, or prove that it cannot be."""
    if lower(path.stack, path.work, level, row, zero_slack(path.known, path.stack.tables[level])):
        return REACHED
    return APART if shows_apart(path, level, row) else UNPROVED


@routine
def join(path: Path, level: int, row: int) -> int:
    """Confine the level's tableau to the planes through a unit, whose row is then of no use."""
    outcome = reach(path, level, row)
    if outcome != REACHED:
        return outcome
    stack = path.stack
    table = stack.tables[level]
    basis = stack.bases[level]
    pinned = stack.pinned[level]
    unit = stack.labels[level, row]
    path.work[level] += _PIVOT_WORK
    if is_spanned(path.known, table, basis, pinned, row, stack.labels[level, row : row + 1]):
        return SPANNED
    best = NOWHERE
    largest = LEAST_PINNING_PIVOT
    free = 0
    for column in range(len(basis)):
        if not pinned[column]:
            free += 1
            if abs(table[column, row]) > largest:
                best = column
                largest = abs(table[column, row])
    if best < 0 or free < 2:
        return UNPROVED
    if basis[best] != unit:
        table[len(basis), row] = 0.0
        pivot(table, stack.heights[level], row, best)
        basis[best] = unit
    pinned[best] = True
    return JOINED


@inlined
def enter(path: Path, level: int) -> int:
    """Build on the next level the child that chooses the first bystander, if that has `JOINED`."""
    stack = path.stack
    child = level + 1
    row = path.ends[child] = path.ends[level]
    unit = stack.labels[level, row]
    copy_level(stack, level)
    path.work[child] += 2 * stack.heights[level]
    outcome = join(path, child, row)
    if outcome == JOINED:
        remove(path, child, row)
        for other in range(stack.heights[child] - 1, first_unit(stack) - 1, -1):
            if path.pairs[unit, stack.labels[child, other]] == APART:
                remove(path, child, other)
    return outcome


@inlined
def measure_falls(path: Path, level: int) -> None:
    """For each candidate, add up the rates at which its slack falls along the vertex's edges."""
    table, end = path.stack.tables[level], path.ends[level]
    mix_strips(path.falls, 0, 0.0, table, 0, 0.0, table, 0, end)
    for column in range(len(table) - 1):
        if not path.stack.pinned[level, column]:
            add_negative_part(path.falls, 0, table, column, end)
    path.work[level] += end + _PIVOT_WORK


@inlined
def farthest(path: Path, level: int) -> int:
    """The row of the candidate that seems hardest to reach, or -1 if all touch the vertex."""
    stack = path.stack
    table = stack.tables[level]
    measure_falls(path, level)
    zero = zero_slack(path.known, table)
    best = NOWHERE
    greatest = 0.0
    for row in range(first_unit(stack), path.ends[level]):
        slack = table[len(table) - 1, row]
        weight = path.priorities[stack.labels[level, row]] if slack > zero else 0.0
        distance = weight * slack / (path.falls[0, row] + NOISE)
        if distance > greatest:
            best, greatest = row, distance
    return best
