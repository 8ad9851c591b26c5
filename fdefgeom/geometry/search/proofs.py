"""Check what a tableau suggests, on the original points and with bounds on rounding.

Suppose that some combination of a set of units, with lambdas of any sign, less a combination of
other units with lambdas >= 0 is a vector r >= 0 other than 0. Positive weights w give r a positive
gap. If they left no unit a negative gap and the set's units none at all, w · r would be at most 0.
So the set lies on no efficient face. A tableau only proposes the lambdas, so a wrong one cannot
prove anything false.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...lp.tableau import NOWHERE, WEIGHTS
from ...runtime.jit import inlined, routine
from ...runtime.simd import dot, dot_abs, mix
from ...tolerances.quickhull import NEVER_ZERO
from ...tolerances.search import CLEAR_OF_TIES, LEAST_WEIGHT, NOISE, PROOF_TIE_FRACTION
from ..cone import Cone
from ..inner_weights import inner_weights

# Rows of the workspace.
LAMBDAS, NORMAL, _REST, _SIZE = range(4)
_EPSILON = float(np.finfo(float).eps)


class Evidence(NamedTuple):
    """What proofs are checked against."""

    points: Floats  # The D axes, then the extreme units. No entry exceeds 1.
    sizes: Floats  # Their absolute values.
    floors: Floats  # Positive weights that support the technology, one a column.
    tolerance: float
    rounding: float  # Bounds the relative error of a sum of D + 2 products, and of its decimals.
    work: Floats


def evidence(cone: Cone, extreme: Ints) -> Evidence:
    space = cone.space
    units = cone.generators[extreme]
    points = np.vstack([np.eye(space.dimension, space.width), units])
    floors = np.ones(space.columns)
    if len(cone.trade_offs):
        floors = inner_weights(cone, units)[: space.columns]
    elif not space.vrs:
        used = units[:, : space.inputs].sum(axis=1)
        made = -units[:, space.inputs :].sum(axis=1)
        floors[: space.inputs] = (made / used).max(initial=0)
    rounding = (space.dimension + 4) * _EPSILON
    work = np.zeros((4, space.width))
    return Evidence(points, np.abs(points), floors, cone.tolerance, rounding, work)


@routine
def _subtract(known: Evidence, basis: Ints, units: Ints) -> None:
    """Take the lambdas of the basis's units from the units' sum, and add up all terms' sizes."""
    work = known.work
    mix(work, _REST, 0.0, known.sizes, 0, 0.0, known.sizes, 0)
    mix(work, _SIZE, 0.0, known.sizes, 0, 0.0, known.sizes, 0)
    for unit in units:
        mix(work, _REST, 1.0, work, _REST, 1.0, known.points, unit)
        mix(work, _SIZE, 1.0, work, _SIZE, 1.0, known.sizes, unit)
    for column in range(len(basis)):
        intensity = work[LAMBDAS, column] if basis[column] >= len(basis) else 0.0
        mix(work, _REST, 1.0, work, _REST, -intensity, known.points, basis[column])
        mix(work, _SIZE, 1.0, work, _SIZE, abs(intensity), known.sizes, basis[column])


@inlined
def _heaviest_unit(known: Evidence, basis: Ints, rounding: float) -> int:
    """The basis's unit with the greatest part in Σλ, if that far exceeds the rest of Σλ; or -1."""
    work, last = known.work, len(known.floors)
    heaviest = NOWHERE
    most = 2 * (abs(work[_REST, last]) + rounding * work[_SIZE, last])
    for column in range(len(basis)):
        part = abs(work[LAMBDAS, column]) * known.points[basis[column], last]
        if basis[column] >= len(basis) and part > most:
            heaviest, most = basis[column], part
    return heaviest


@routine
def proves_apart(known: Evidence, basis: Ints, pinned: Bools, units: Ints) -> bool:
    """Whether the lambdas in the workspace show that these and the pinned units share no face."""
    work = known.work
    column_count = len(known.floors)
    for column in range(len(basis)):
        if not pinned[column]:
            work[LAMBDAS, column] = max(work[LAMBDAS, column], 0.0)
    _subtract(known, basis, units)
    rounding = known.rounding + (len(units) - 1) * _EPSILON
    giver = units[0]
    if column_count < len(basis) and known.points[giver, column_count] == 0:
        giver = _heaviest_unit(known, basis, rounding)  # A trade-off has no part in Σλ.
        if giver < 0 and work[_SIZE, column_count] > 0:
            return False
    strict = True
    tied = True
    clear = False
    for c in range(column_count):
        rest, size = work[_REST, c], work[_SIZE, c]
        if column_count < len(basis) and giver >= 0:  # Change its λ so that Σλ balances exactly.
            ratio = known.points[giver, c] / known.points[giver, column_count]
            rest -= ratio * work[_REST, column_count]
            size += abs(ratio) * work[_SIZE, column_count]
        strict = strict and rest > (rounding + known.tolerance) * size
        tied = tied and rest >= (rounding - PROOF_TIE_FRACTION * known.tolerance) * size
        clear = clear or rest > CLEAR_OF_TIES * size
    return strict or (tied and clear)


@routine
def _refine(known: Evidence, table: Floats, basis: Ints, row: int, units: Ints) -> None:
    """Take the row's lambdas through one step of iterative refinement, and clear their noise."""
    work = known.work
    for column in range(len(basis)):
        work[LAMBDAS, column] = table[column, row]
    _subtract(known, basis, units)
    for column in range(len(basis)):
        intensity = work[LAMBDAS, column]
        for c in range(len(basis)):
            intensity += work[_REST, c] * table[column, c]
        work[LAMBDAS, column] = 0.0 if abs(intensity) < NOISE else intensity


@routine
def is_apart(
    known: Evidence, table: Floats, basis: Ints, pinned: Bools, row: int, units: Ints
) -> bool:
    """Whether a row whose slack cannot fall to 0 yields a proof of that. It sums the `units`."""
    # The row leaves r = 0 wherever a weight is above its floor, and rounding could tip that.
    # So it is shifted by half of what keeps its lambdas positive, to raise all of r alike.
    work = known.work
    shift = len(basis) + WEIGHTS
    steepest = 1.0
    for column in range(len(basis)):
        share = table[column, shift] / max(table[column, row], NEVER_ZERO)
        steepest = max(steepest, 0.0 if pinned[column] else share)
    rise = 0.5 / steepest
    for column in range(len(basis)):
        work[LAMBDAS, column] = table[column, row] - rise * table[column, shift]
    if proves_apart(known, basis, pinned, units):
        return True
    _refine(known, table, basis, row, units)
    return proves_apart(known, basis, pinned, units)


@routine
def is_spanned(
    known: Evidence, table: Floats, basis: Ints, pinned: Bools, row: int, units: Ints
) -> bool:
    """Whether the row's one unit ties with every plane through the pinned units."""
    work = known.work
    for column in range(len(basis)):
        if not pinned[column] and abs(table[column, row]) > CLEAR_OF_TIES:
            return False
    _refine(known, table, basis, row, units)
    for column in range(len(basis)):
        if not pinned[column]:
            work[LAMBDAS, column] = 0.0
    _subtract(known, basis, units)
    for column in range(len(basis)):
        if pinned[column]:
            continue
        gap, reach = 0.0, 0.0
        for c in range(len(basis)):
            gap += table[column, c] * work[_REST, c]
            reach += abs(table[column, c]) * work[_SIZE, c]
        if not abs(gap) <= (known.tolerance - known.rounding) * reach:
            return False
    return True


@inlined
def _ties(known: Evidence, unit: int, gap: float) -> bool:
    reach = dot_abs(known.work, NORMAL, known.points, unit)
    return abs(gap) <= (known.tolerance - known.rounding) * reach


@routine
def is_face(known: Evidence, table: Floats, basis: Ints, pinned: Bools) -> bool:
    """Whether the vertex's weights are clearly positive, support all units, and touch the pinned.

    They are left in the workspace.
    """
    work = known.work
    size = len(basis)
    column_count = len(known.floors)
    for c in range(size):
        work[NORMAL, c] = 0.0
    for _ in range(2):  # The second round refines the first.
        for column in range(size):
            floor = known.floors[basis[column]] if basis[column] < column_count else 0.0
            work[LAMBDAS, column] = floor - dot(work, NORMAL, known.points, basis[column])
        for column in range(size):
            for c in range(size):
                work[NORMAL, c] += table[column, c] * work[LAMBDAS, column]
    least = np.inf
    most = 0.0
    for c in range(column_count):
        least = min(least, work[NORMAL, c])
        most = max(most, work[NORMAL, c])
    if column_count < size and abs(work[NORMAL, column_count]) < known.rounding * most:
        work[NORMAL, column_count] = 0.0  # A unit of zeros ties with no other intercept.
    for unit in range(size, len(known.points)):
        gap = dot(work, NORMAL, known.points, unit)
        if not (gap > NOISE * most or _ties(known, unit, gap)):
            return False
    for column in range(size):
        unit = basis[column]
        if pinned[column] and not _ties(known, unit, dot(work, NORMAL, known.points, unit)):
            return False
    return least > LEAST_WEIGHT * most
