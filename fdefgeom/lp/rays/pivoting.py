"""The steps of the dual simplex method for one ray.

The step s is always basic, so its row of the inverse is a plane w with w · direction = 1 and no
column beyond it. A pivot turns that plane about a ridge, to the next facet.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Ints
from ...runtime.jit import inlined
from ...runtime.simd import BLOCK, dot, mix
from ...tolerances.inference import FAINT, GRAZING, NEGATIVE_VALUE, SMALL_PIVOT
from ..programme import OPTIMAL
from .state import ARTIFICIAL, RayBundle, Walk, blocks_of

NONE = -1
_NO_BOUND = 1e100  # Finite, as it is multiplied by rates of 0.


@inlined
def best_neighbour(rays: RayBundle, walk: Walk, ray: int, status: Ints) -> int:
    """Of the neighbours that have an answer, the one whose plane bounds the step most tightly."""
    best, bound = NONE, -np.inf
    for k in range(rays.neighbours.shape[1]):
        other = rays.neighbours[ray, k]
        if status[other] == OPTIMAL:
            plane = other * rays.rows
            slope = dot(walk.inverses, plane, rays.directions, ray)
            step = -dot(walk.inverses, plane, rays.origins, ray) / max(slope, GRAZING)
            if step > bound and slope > GRAZING:
                best, bound = other, step
    return best


@inlined
def start_from(rays: RayBundle, walk: Walk, ray: int, other: int) -> None:
    """Take another ray's basis, with this ray's direction in place of that one's."""
    inverses, plane, source = walk.inverses, ray * rays.rows, other * rays.rows
    slope = dot(inverses, source, rays.directions, ray)
    mix(inverses, plane, 1 / slope, inverses, source, 0.0, inverses, source)
    for i in range(1, rays.rows):
        rate = dot(inverses, source + i, rays.directions, ray)
        mix(inverses, plane + i, 1.0, inverses, source + i, -rate, inverses, plane)
        walk.variables[ray, i] = walk.variables[other, i]


@inlined
def start_afresh(rays: RayBundle, walk: Walk, ray: int, count: int) -> None:
    """Take a plane that has no column beyond it, and span it with artificial variables."""
    inverses, directions, plane = walk.inverses, rays.directions, ray * rays.rows
    lift, longest = 0.0, 0
    for column in range(count):
        gap = dot(directions, ray, walk.columns, column)
        if gap < 0:
            lift = max(lift, -gap / dot(rays.base, 0, walk.columns, column))
    length = dot(directions, ray, directions, ray)
    mix(inverses, plane, 1 / length, directions, ray, lift / length, rays.base, 0)
    for c in range(rays.rows):
        if directions[ray, c] > directions[ray, longest]:
            longest = c
    for i in range(1, rays.rows):
        axis = i - 1 if i <= longest else i
        for c in range(rays.rows):
            inverses[plane + i, c] = 0.0
        inverses[plane + i, axis] = 1.0
        inverses[plane + i, longest] = -directions[ray, axis] / directions[ray, longest]
        walk.variables[ray, i] = ARTIFICIAL


@inlined
def leaving_row(rays: RayBundle, walk: Walk, ray: int) -> int:
    """Find the basic values, and return the row of the most negative by the steepest edge."""
    inverses, plane = walk.inverses, ray * rays.rows
    leaving, worst = NONE, -NEGATIVE_VALUE * NEGATIVE_VALUE
    for i in range(1, rays.rows):
        value = dot(inverses, plane + i, rays.origins, ray)
        if walk.variables[ray, i] == ARTIFICIAL and value > 0:
            mix(inverses, plane + i, -1.0, inverses, plane + i, 0.0, inverses, plane + i)
            value = -value
        walk.values[i] = value
        depth = value * abs(value) / dot(inverses, plane + i, inverses, plane + i)
        leaving = i if depth < worst else leaving
        worst = min(depth, worst)
    return leaving


@inlined
def entering_column(walk: Walk, plane: int, row: int, count: int) -> int:
    """The column that the plane meets first as it turns. The gaps and rates must be known."""
    inverses = walk.inverses
    least_rate = SMALL_PIVOT * np.sqrt(dot(inverses, row, inverses, row))
    tie = FAINT * np.sqrt(dot(inverses, plane, inverses, plane))
    entering, turn = NONE, _NO_BOUND
    for block in range(blocks_of(count)):
        for lane in range(BLOCK):
            gap, rate = walk.gaps[block, lane], walk.rates[block, lane]
            if gap + turn * rate < -tie and rate < -least_rate:
                entering, turn = block * BLOCK + lane, max(gap, 0.0) / -rate
    return entering


@inlined
def pivot(walk: Walk, ray: int, leaving: int, entering: int, count: int) -> None:
    rows, inverses = len(walk.values), walk.inverses
    plane = ray * rows
    row = plane + leaving
    rate = dot(inverses, row, walk.columns, entering)
    turn = -dot(inverses, plane, walk.columns, entering) / rate
    for block in range(blocks_of(count)):
        mix(walk.gaps, block, 1.0, walk.gaps, block, turn, walk.rates, block)
    mix(inverses, row, 1 / rate, inverses, row, 0.0, inverses, row)
    for other in range(plane, plane + rows):
        part = 0.0 if other == row else dot(inverses, other, walk.columns, entering)
        mix(inverses, other, 1.0, inverses, other, -part, inverses, row)
    walk.variables[ray, leaving] = entering


@inlined
def turn_parallel(rays: RayBundle, walk: Walk, ray: int, leaving: int) -> None:
    """Where no column stops the plane, it ends as the leaving row: parallel to the ray."""
    plane = ray * rays.rows
    for c in range(rays.rows):
        weight = walk.inverses[plane + leaving, c]
        walk.inverses[plane, c] = weight if rays.directions[ray, c] == 0 else 0.0
    walk.variables[ray, leaving] = ARTIFICIAL
