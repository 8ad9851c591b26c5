"""The plane through D - 1 generators, and the side of it that a point lies on.

The normal is refined to doubled precision, so the only doubt left in a sign is the rounding of
the data. A point ties with the plane if changing every number involved by the relative
tolerance could close the gap. That test is the same in any units, and whichever of the D
generators is taken as the point.
"""

import numpy as np

from ..arrays import Floats, Places
from ..runtime.jit import inlined, routine
from ..runtime.simd import dot, dot_abs, mix, padded, product_error
from ..tolerances.planes import DOUBLED_ERROR, FLOAT_ERROR, LAST_STEP, LEAST_PIVOT, LOOSEST_FIT

# Rows of the workspace. From DUAL on, row j gives a point's coefficient on corner j.
NORMAL, _LOW, _STEP, _ONES, _FIGURES, _PRODUCTS, DUAL = range(7)
_CONDITION, _NOISE, _LENGTH = range(3)
_REFINEMENTS = 12


def workspace(dimension: int) -> Floats:
    """Scratch for one plane at a time."""
    work = np.zeros((DUAL + dimension, padded(dimension)))
    work[_ONES] = 1
    return work


@inlined
def _accurate_gap(work: Floats, points: Floats, point: int) -> float:
    """The normal times a point, as if summed in doubled precision."""
    total = 0.0
    error = dot(work, _LOW, points, point)
    for c in range(len(work) - DUAL):
        a, b = work[NORMAL, c], points[point, c]
        product = a * b
        after = total + product
        taken = after - total
        error += (total - (after - taken)) + (product - taken) + product_error(a, b)
        total = after
    return total + error


@routine
def fit_plane(
    work: Floats,
    generators: Floats,
    corners: Places,
    simplex: int,
    centre: Floats,
    tolerance: float,
) -> float:
    """Fit the plane through ``corners[simplex]``, facing `centre`, and return its condition.

    The condition is infinite if the corners are dependent up to rounding.
    """
    count = corners.shape[1]
    last = DUAL + count
    for j in range(count + 1):
        mix(work, DUAL + j, 0.0, work, _ONES, 0.0, work, _ONES)
        work[DUAL + j, j] = 1.0
    # Gauss-Jordan elimination makes each direction orthogonal to all corners but its own.
    for j in range(count):
        pivot = j
        largest = 0.0
        for k in range(count + 1):
            product = dot(work, DUAL + k, generators, corners[simplex, j])
            work[_PRODUCTS, k] = product
            if k >= j and abs(product) > largest:
                pivot = k
                largest = abs(product)
        if not largest > LEAST_PIVOT:
            return np.inf
        mix(work, _STEP, 1.0 / work[_PRODUCTS, pivot], work, DUAL + pivot, 0.0, work, _ONES)
        mix(work, DUAL + pivot, 1.0, work, DUAL + j, 0.0, work, _ONES)
        work[_PRODUCTS, pivot] = work[_PRODUCTS, j]
        for k in range(count + 1):
            mix(work, DUAL + k, 1.0, work, DUAL + k, -work[_PRODUCTS, k], work, _STEP)
        mix(work, DUAL + j, 1.0, work, _STEP, 0.0, work, _ONES)
    condition = 0.0
    for j in range(count):
        condition += dot_abs(work, DUAL + j, work, _ONES)
    if not condition * tolerance < LOOSEST_FIT:
        return np.inf

    mix(work, NORMAL, 1.0 if dot(work, last, centre, 0) > 0 else -1.0, work, last, 0.0, work, _ONES)
    mix(work, _LOW, 0.0, work, _ONES, 0.0, work, _ONES)
    length = dot_abs(work, NORMAL, work, _ONES)
    for _ in range(_REFINEMENTS):
        mix(work, _STEP, 0.0, work, _ONES, 0.0, work, _ONES)
        for j in range(count):
            residual = _accurate_gap(work, generators, np.intp(corners[simplex, j]))
            mix(work, _STEP, 1.0, work, _STEP, -residual, work, DUAL + j)
        for c in range(count + 1):
            high = work[NORMAL, c]
            low = work[_LOW, c] + work[_STEP, c]
            work[NORMAL, c] = high + low
            work[_LOW, c] = low - (work[NORMAL, c] - high)
        step = dot_abs(work, _STEP, work, _ONES)
        if step <= LAST_STEP * length:
            work[_FIGURES, _CONDITION] = condition
            work[_FIGURES, _NOISE] = condition * (FLOAT_ERROR * step + DOUBLED_ERROR * length)
            work[_FIGURES, _LENGTH] = length
            return condition
    return np.inf


@inlined
def _ties(
    work: Floats,
    generators: Floats,
    corners: Places,
    simplex: int,
    points: Floats,
    point: int,
    gap: float,
    tolerance: float,
) -> bool:
    """Whether moving the point and the corners by the tolerance could close the point's `gap`."""
    reach = dot_abs(work, NORMAL, points, point)
    for j in range(corners.shape[1]):
        coefficient = dot(work, DUAL + j, points, point)
        reach += abs(coefficient) * dot_abs(work, NORMAL, generators, corners[simplex, j])
    return abs(gap) <= tolerance * reach + work[_FIGURES, _NOISE]


@inlined
def side(
    work: Floats,
    generators: Floats,
    corners: Places,
    simplex: int,
    points: Floats,
    point: int,
    tolerance: float,
) -> int:
    """1 if ``points[point]`` is inside the fitted plane, -1 if outside, 0 on a tie."""
    gap = dot(work, NORMAL, points, point)
    widest = (tolerance + FLOAT_ERROR) * work[_FIGURES, _LENGTH] * (1 + work[_FIGURES, _CONDITION])
    if abs(gap) <= widest:
        gap = _accurate_gap(work, points, point)
        if _ties(work, generators, corners, simplex, points, point, gap, tolerance):
            return 0
    return 1 if gap > 0 else -1
