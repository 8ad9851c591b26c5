"""The loop over versions and rays."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ...runtime.jit import inlined, kernel
from ...runtime.simd import dot, mix
from ...tolerances.programmes import ACCURACY
from ..programme import INFEASIBLE, OPTIMAL, UNSURE
from .pivoting import (
    NONE,
    best_neighbour,
    entering_column,
    leaving_row,
    pivot,
    start_afresh,
    start_from,
    turn_parallel,
)
from .proof import is_parted, is_reached, refine_plane, supports
from .state import RayBundle, Walk, price, transpose

_PIVOTS_PER_ROW = 30
_FORGETTING = 0.05  # The share of the way by which a guess falls towards a lower step.


def least_steps(rays: RayBundle, places: Floats, guesses: Floats) -> tuple[Floats, Ints]:
    """The steps and their status, by version and ray. Each is proved, or else `UNSURE`.

    In version v the point of ray j lies at the step ``places[v, j]``, or is absent if that is
    infinite. One beyond ``guesses[j]`` is first set aside; later versions guess from the earlier.
    """
    steps = np.full((len(places), len(rays.origins)), np.nan)
    status = np.full(steps.shape, UNSURE, np.int8)
    walk = Walk.empty(rays, places.shape[1])
    _solve_versions(rays, np.ascontiguousarray(places), guesses.copy(), walk, steps, status)
    return steps, status


@kernel
def _solve_versions(
    rays: RayBundle, places: Floats, guesses: Floats, walk: Walk, steps: Floats, status: Ints
) -> None:
    for version in range(len(places)):
        _solve_version(rays, places[version], guesses, walk, steps[version], status[version])


@inlined
def _solve_version(
    rays: RayBundle, places: Floats, guesses: Floats, walk: Walk, steps: Floats, status: Ints
) -> None:
    """Two rounds suffice: more columns only lower the steps, so a point within stays within."""
    count, known = len(rays.slacks), 0
    for slack in range(count):
        mix(walk.columns, slack, 1.0, rays.slacks, slack, 0.0, rays.slacks, slack)
    for round_ in range(2):
        for point in range(len(places)):
            if round_ == 0:
                walk.is_column[point] = False
                is_needed = places[point] <= guesses[point] or not rays.wanted[point]
            else:
                is_within = places[point] > steps[point] + ACCURACY * abs(steps[point])
                is_needed = not (status[point] == OPTIMAL and is_within)
            if is_needed and places[point] < np.inf and not walk.is_column[point]:
                place = places[point]
                mix(walk.columns, count, 1.0, rays.origins, point, place, rays.directions, point)
                walk.is_column[point] = True
                count += 1
        if count == known:
            break
        transpose(walk, known, count)
        _reopen(walk, status, known, count)
        known = count
        for ray in range(len(status)):
            if rays.wanted[ray] and status[ray] == UNSURE:
                status[ray], steps[ray] = _solve_ray(rays, walk, ray, count, status)
    for point in range(len(places)):
        step, guess = steps[point], guesses[point]
        if status[point] == OPTIMAL:
            guesses[point] = max(step, guess - _FORGETTING * (guess - step))


@inlined
def _reopen(walk: Walk, status: Ints, first: int, last: int) -> None:
    """Withdraw the answers whose planes have one of the new columns beyond them."""
    for ray in range(len(status)):
        if status[ray] != UNSURE:
            plane, holds = ray * len(walk.values), True
            for column in range(first, last):
                holds &= dot(walk.inverses, plane, walk.columns, column) >= 0
            if not holds:
                status[ray] = UNSURE


@inlined
def _solve_ray(
    rays: RayBundle, walk: Walk, ray: int, count: int, status: Ints
) -> tuple[int, float]:
    """From a neighbour's basis; failing that afresh, which also sheds the rounding handed down."""
    plane, answer, step = ray * rays.rows, UNSURE, np.nan
    other = best_neighbour(rays, walk, ray, status)
    for attempt in range(1 if other == NONE else 0, 2):
        if attempt == 0:
            start_from(rays, walk, ray, other)
        else:
            start_afresh(rays, walk, ray, count)
        claim = _pivot_to_the_end(rays, walk, ray, count)
        refine_plane(walk, ray)
        if claim == OPTIMAL:
            slope = dot(walk.inverses, plane, rays.directions, ray)
            step = -dot(walk.inverses, plane, rays.origins, ray) / slope
            holds = is_reached(rays, walk, ray, step)
        else:
            holds = claim == INFEASIBLE and is_parted(rays, walk, ray)
        if holds and supports(walk, ray, count):
            answer = claim
            break
    return answer, step if answer == OPTIMAL else np.nan


@inlined
def _pivot_to_the_end(rays: RayBundle, walk: Walk, ray: int, count: int) -> int:
    """What the method claims, unproved."""
    plane = ray * rays.rows
    for done in range(_PIVOTS_PER_ROW * rays.rows):
        leaving = leaving_row(rays, walk, ray)
        if leaving == NONE:
            return OPTIMAL
        if done == 0:
            price(walk, plane, count, walk.gaps)
        price(walk, plane + leaving, count, walk.rates)
        entering = entering_column(walk, plane, plane + leaving, count)
        if entering == NONE:
            turn_parallel(rays, walk, ray, leaving)
            return INFEASIBLE
        pivot(walk, ray, leaving, entering, count)
    return UNSURE
