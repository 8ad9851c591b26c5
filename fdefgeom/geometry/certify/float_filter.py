"""A floating-point filter for the check of a triangulation: most simplices need no fitted plane.

Let a simplex have the corners g_k and a rough normal w, and its neighbour across from g_k the
rough normal w_k. Both have a gap of 1 at the centre, and w_k passes through the other corners, so
d_k = (w_k - w) / ((w_k - w) · g_k) is a row of the inverse of the matrix of corners and centre.
That inverse is what elimination would work for. It proves the corners independent, it takes w to
full precision in one step of iterative refinement, and it bounds how far rounding or a tie can
move a gap. A simplex passes if every gap that the check needs is beyond that bound.
"""

import numpy as np

from ...arrays import Floats, Ints, Places
from ...runtime.jit import inlined, kernel
from ...runtime.simd import dot, dot_abs, mix, prefetch
from ...runtime.threads import in_chunks
from ...tolerances.certificate import ROUGHNESS
from ...tolerances.facets import near_band
from ..cone import Cone

# A float plus and minus this is a multiple of 2 ** -23. Products of two such sum with no rounding,
# while the entries of the one are at most 1 and those of the other add up to less than `_LONGEST`.
_SPLITTER = 1.5 * 2.0**29
_LONGEST = 64.0
_TOO_ROUGH = -1.0
_ONES, _COARSE, _FINE, _DUAL, _CHANGE = _ROWS = range(5)
_COUNTED = 1 << 32
_AHEAD = 4  # Simplices. Their neighbours are fetched one at a time: a burst would be dropped.


def filter_simplices(
    cone: Cone, corners: Places, neighbours: Places, rough: Floats, normals: Floats
) -> Floats:
    """The condition of each simplex that passes, with its row of `normals` filled; else inf."""
    conditions = np.empty(len(corners))
    generators = cone.generators
    coarse = (generators + _SPLITTER) - _SPLITTER
    fine = generators - coarse

    def work(first: int, last: int) -> None:
        _filter_range(
            generators,
            coarse,
            fine,
            corners,
            neighbours,
            rough,
            cone.centre,
            cone.space.columns,
            cone.tolerance,
            near_band(cone.tolerance),
            first,
            last,
            normals,
            conditions,
            np.ones((len(_ROWS), cone.space.width)),
            np.zeros(len(generators), np.int64),
        )

    count = len(corners)
    in_chunks("Checking facets", count, min(max(count // 8 + 1, 2048), 1 << 17), work)
    # Its neighbours leaned on a normal that was too rough.
    too_rough = conditions == _TOO_ROUGH
    if too_rough.any():
        conditions[too_rough] = conditions[neighbours[too_rough]] = np.inf
    return conditions


@inlined
def mark_corners(corners: Places, simplex: int, marks: Ints, is_on: bool) -> None:
    """Set or clear the marks of the corners. One counts in its high bits, and names in its low."""
    for j in range(np.uintp(corners.shape[1])):
        marks[corners[simplex, j]] = _COUNTED + np.intp(j) if is_on else 0


@inlined
def apex(corners: Places, neighbours: Places, simplex: int, j: int, marks: Ints) -> int:
    """The new corner of the neighbour across from corner j, given the simplex's marks.

    It is -1 unless the two share all other corners, and name each other across that ridge.
    """
    size = corners.shape[1]
    other = neighbours[simplex, j]
    shared = 0
    across = 0
    for k in range(size):
        mark = marks[corners[other, k]]
        shared += mark
        across = across if mark else k
    all_marks = size * _COUNTED + size * (size - 1) // 2
    if shared != all_marks - marks[corners[simplex, j]] or neighbours[other, across] != simplex:
        return -1
    return np.intp(corners[other, across])  # type: ignore[return-value]


@kernel
def _filter_range(
    generators: Floats,
    coarse: Floats,
    fine: Floats,
    corners: Places,
    neighbours: Places,
    rough: Floats,
    centre: Floats,
    columns: int,
    tolerance: float,
    band: float,
    first: int,
    last: int,
    normals: Floats,
    conditions: Floats,
    work: Floats,
    marks: Ints,
) -> None:
    """Fill a range of `normals` and `conditions`.

    `coarse` and `fine` add up to the generators. `work` has the `_ROWS`, all ones at first, and
    `marks` a 0 for each generator.
    """
    size = np.uintp(corners.shape[1])
    for simplex in range(np.uintp(first), np.uintp(last)):
        coming = min(simplex + np.uintp(_AHEAD), np.uintp(last - 1))
        mix(work, _COARSE, 1.0, rough, simplex, _SPLITTER, work, _ONES)
        mix(work, _COARSE, 1.0, work, _COARSE, -_SPLITTER, work, _ONES)
        mix(work, _FINE, 1.0, rough, simplex, -1.0, work, _COARSE)
        mix(work, _CHANGE, 0.0, work, _ONES, 0.0, work, _ONES)
        mark_corners(corners, simplex, marks, is_on=True)
        miss = abs(dot(rough, simplex, centre, 0) - 1)
        least = np.inf
        condition = 0.0
        for j in range(size):
            prefetch(rough, neighbours[coming, j])
            prefetch(corners, neighbours[coming, j])
            prefetch(neighbours, neighbours[coming, j])
            corner = corners[simplex, j]
            point = apex(corners, neighbours, simplex, j, marks)
            residual = dot(work, _COARSE, coarse, corner) + (
                dot(work, _FINE, coarse, corner) + dot(rough, simplex, fine, corner)
            )
            mix(work, _DUAL, 1.0, rough, neighbours[simplex, j], -1.0, rough, simplex)
            height = dot(work, _DUAL, generators, corner)
            gap = dot(rough, simplex, generators, point) if point >= 0 else 0.0
            inverse = 1.0 / height
            mix(work, _CHANGE, 1.0, work, _CHANGE, residual * inverse, work, _DUAL)
            condition += dot_abs(work, _DUAL, work, _ONES) * inverse
            miss = max(miss, abs(residual))
            least = min(least, min(gap, height))
        mix(normals, simplex, 1.0, rough, simplex, -1.0, work, _CHANGE)
        # A weight is the gap of its axis. Only an intercept may be negative.
        for axis in range(corners.shape[1] + 1):
            weight = normals[simplex, axis] if axis < columns else abs(normals[simplex, axis])
            is_corner = (axis < columns) & (marks[axis] != 0)
            normals[simplex, axis] = 0.0 if is_corner else normals[simplex, axis]
            least = min(least, np.inf if is_corner else weight)
        mark_corners(corners, simplex, marks, is_on=False)
        length = dot_abs(rough, simplex, work, _ONES)
        doubt = 2 * (tolerance * length + ROUGHNESS) * (1 + condition)
        conditions[simplex] = condition if least > band and least > doubt else np.inf
        if not (miss <= ROUGHNESS and length < _LONGEST):
            conditions[simplex] = _TOO_ROUGH
