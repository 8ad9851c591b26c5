"""Prove a ray's answer on the version's own numbers. Nothing here trusts the inverse.

A plane with no column beyond it bounds the step from below, and a mix that reaches the ray at
that bound shows that it is the least. Both hold up to `MISS`, and the answer stands only if so
small a change cannot move it by `ACCURACY`.
"""

from __future__ import annotations

from ...runtime.jit import inlined
from ...runtime.simd import BLOCK, dot, dot_abs, mix
from ...tolerances.inference import FAINT, MISS, WHOLE_MISS
from ...tolerances.programmes import ACCURACY, CLEAR
from .state import ARTIFICIAL, POINT, RESIDUAL, TERMS, RayBundle, Walk, blocks_of, price


@inlined
def refine_plane(walk: Walk, ray: int) -> None:
    """Put the basic columns back on the plane, and make its faint weights 0."""
    rows, inverses = len(walk.values), walk.inverses
    plane = ray * rows
    for i in range(1, rows):
        if walk.variables[ray, i] != ARTIFICIAL:
            gap = dot(inverses, plane, walk.columns, walk.variables[ray, i])
            mix(inverses, plane, 1.0, inverses, plane, -gap, inverses, plane + i)
    faint = FAINT * FAINT * dot(inverses, plane, inverses, plane)
    for c in range(rows):
        weight = inverses[plane, c]
        inverses[plane, c] = weight if weight * weight > faint else 0.0


@inlined
def supports(walk: Walk, ray: int, count: int) -> bool:
    """Whether no column lies beyond the ray's plane."""
    plane, holds = ray * len(walk.values), True
    price(walk, plane, count, walk.gaps)
    for block in range(blocks_of(count)):
        for lane in range(BLOCK):
            gap = walk.gaps[block, lane]
            if not gap >= 0:
                terms = dot_abs(walk.inverses, plane, walk.columns, block * BLOCK + lane)
                holds &= gap >= -MISS * terms
    return holds


@inlined
def is_parted(rays: RayBundle, walk: Walk, ray: int) -> bool:
    """Farkas's lemma: the whole ray lies clearly beyond its plane."""
    plane = ray * rays.rows
    is_parallel = dot_abs(walk.inverses, plane, rays.directions, ray) == 0
    terms = dot_abs(walk.inverses, plane, rays.origins, ray)
    return is_parallel and dot(walk.inverses, plane, rays.origins, ray) < -CLEAR * terms


@inlined
def is_reached(rays: RayBundle, walk: Walk, ray: int, step: float) -> bool:
    """Whether the basic columns mix to the ray's point at the step where it meets its plane."""
    rows, vectors, values, columns = rays.rows, walk.vectors, walk.values, walk.columns
    plane = ray * rows
    mix(vectors, POINT, 1.0, rays.origins, ray, step, rays.directions, ray)
    mix(vectors, RESIDUAL, 1.0, vectors, POINT, 0.0, vectors, POINT)
    for i in range(1, rows):
        if walk.variables[ray, i] == ARTIFICIAL:
            values[i] = 0.0
        else:
            mix(
                vectors,
                RESIDUAL,
                1.0,
                vectors,
                RESIDUAL,
                -values[i],
                columns,
                walk.variables[ray, i],
            )
    for c in range(rows):
        vectors[TERMS, c] = abs(vectors[POINT, c])
    for i in range(1, rows):
        column = walk.variables[ray, i]
        value = values[i] + dot(walk.inverses, plane + i, vectors, RESIDUAL)
        if column != ARTIFICIAL and value > FAINT:
            mix(vectors, POINT, 1.0, vectors, POINT, -value, columns, column)
            for c in range(rows):
                vectors[TERMS, c] += value * abs(columns[column, c])
    met = True
    for c in range(rows):
        met &= abs(vectors[POINT, c]) <= MISS * vectors[TERMS, c]
    error = WHOLE_MISS * dot_abs(walk.inverses, plane, vectors, TERMS)
    return met and error < ACCURACY * abs(step) * dot(walk.inverses, plane, rays.directions, ray)
