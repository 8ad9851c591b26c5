"""One step of Quickhull: replace the simplices that a unit sees by a cone over their horizon.

The loops avoid branches that data decides: an entry is always written to the end of a list, and
an `if` that only adds 1 to its length compiles to no branch. Mispredicted branches would cost more
than the arithmetic. A large boundary outgrows the cache, so each loop also starts to fetch what a
later turn will need.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Places
from ...runtime.jit import inlined, routine
from ...runtime.simd import dot, dot_abs, find, mix, prefetch
from ...tolerances.quickhull import NEVER_ZERO, ROUGH_TIE_FRACTION
from ..hyperplane import fit_plane, side
from .simplex_store import Simplices

_WAVE = 256  # Visible simplices whose neighbours are fetched together.
_AHEAD = 8  # Turns of a loop.
_SLOTS_PER_RIDGE = 2  # Of the hash table, for each ridge of each new simplex.
_KEY_BIT = 1 << 62  # Set in every key and in no salt, so that 0 marks an empty slot.


class Points(NamedTuple):
    """The generators, and what it takes to tell their side of a plane."""

    generators: Floats
    salts: Ints  # For each generator; see `ridges.salts`.
    centre: Floats
    work: Floats  # A plane's workspace.
    close_calls: Ints  # One entry: how many gaps have lain in the band.
    tolerance: float
    band: float


class Step(NamedTuple):
    """The scratch of one insertion. A ridge is a row (simplex, place of the corner across)."""

    visible: Places  # The simplices that the unit is outside of.
    wave: Places  # Ridges of visible simplices whose other side is yet to be tried.
    horizon: Places  # The ridges between a visible simplex and one that stays.
    fresh: Places  # The new simplex on each ridge of the horizon.
    table: Ints  # A hash table; its length is a power of two.

    @classmethod
    def empty(cls, capacity: int, size: int) -> Step:
        """Room for a horizon of half the `capacity` of the store."""
        return cls(
            np.empty(capacity, np.uint32),
            np.empty((_WAVE * size + 1, 2), np.uint32),
            np.empty((capacity // 2 + 1, 2), np.uint32),
            np.empty(capacity // 2, np.uint32),
            np.empty(1 << (capacity * size // 2).bit_length(), np.int64),
        )


@inlined
def _ahead(turn: int, count: int) -> np.uintp:
    """The later turn of a loop to fetch for."""
    return np.uintp(min(int(np.intp(turn)) + _AHEAD, count - 1))


@routine
def is_outside(corners: Places, normals: Floats, points: Points, simplex: int, unit: int) -> bool:
    """Settle a gap that lies in the band, from the simplex's corners if need be."""
    generators, tolerance = points.generators, points.tolerance
    points.close_calls[0] += 1
    gap = dot(normals, simplex, generators, unit)
    if abs(gap) <= ROUGH_TIE_FRACTION * tolerance * dot_abs(normals, simplex, generators, unit):
        return False
    if fit_plane(points.work, generators, corners, simplex, points.centre, tolerance) == np.inf:
        return gap < 0
    return side(points.work, generators, corners, simplex, generators, unit, tolerance) < 0


@inlined
def find_horizon(
    simplices: Simplices, points: Points, step: Step, unit: int, owner: int
) -> tuple[int, int]:
    """Kill the simplices that a unit sees, from its `owner` outward. Count them and the horizon.

    Ridges that do not fit in the horizon are only counted.
    """
    corners, neighbours, normals, alive = simplices[:4]
    visible, wave, horizon = step[:3]
    visible[0] = owner
    alive[owner] = False
    done = 0
    count = 1
    ridges = 0
    while done < count:
        tried = 0
        stop = min(count, done + _WAVE)
        for k in range(np.uintp(done), np.uintp(stop)):
            old = visible[k]
            for j in range(np.uintp(neighbours.shape[1])):
                wave[np.uintp(tried), 0] = old
                wave[np.uintp(tried), 1] = j
                if alive[neighbours[old, j]]:
                    tried += 1
        done = stop
        for k in range(np.uintp(tried)):
            coming = _ahead(k, tried)
            prefetch(normals, neighbours[wave[coming, 0], wave[coming, 1]])
            old, j = wave[k, 0], wave[k, 1]
            other = neighbours[old, j]
            prefetch(neighbours, other)
            prefetch(corners, other)
            gap = dot(normals, other, points.generators, unit)
            outside = gap < 0
            if abs(gap) <= points.band:
                outside = is_outside(corners, normals, points, np.intp(other), unit)
            visible[np.uintp(count)] = other
            if alive[other] & outside:
                count += 1
            alive[other] = not outside
            end = np.uintp(min(ridges, len(horizon) - 1))
            horizon[end, 0] = old
            horizon[end, 1] = j
            if not outside:
                ridges += 1
    return count, ridges


@inlined
def build_cone(simplices: Simplices, points: Points, step: Step, unit: int, count: int) -> bool:
    """Join a unit to `count` ridges of the horizon. Return whether the new simplices close up.

    The unit is the last corner of each, so all their other neighbours are new too.
    """
    corners, neighbours, normals, alive, first_outside = simplices[:5]
    generators = points.generators
    last = np.uintp(corners.shape[1] - 1)
    for ridge in range(np.uintp(count)):
        coming = _ahead(ridge, count)
        old = step.horizon[coming, 0]
        j = step.horizon[coming, 1]
        new = step.fresh[coming]
        prefetch(normals, old)
        prefetch(corners, old)
        prefetch(normals, neighbours[old, j])
        prefetch(neighbours, neighbours[old, j])
        prefetch(normals, new)
        old = step.horizon[ridge, 0]
        j = step.horizon[ridge, 1]
        new = step.fresh[ridge]
        kept = neighbours[old, j]
        # The new plane is the positive combination of its two parents that passes through the unit.
        beyond = max(-dot(normals, old, generators, unit), NEVER_ZERO)
        within = max(dot(normals, kept, generators, unit), 0.0)
        inverse = 1.0 / (within + beyond)
        mix(normals, new, beyond * inverse, normals, kept, within * inverse, normals, old)
        for k in range(last):
            corners[new, k] = corners[old, k]
        corners[new, j] = corners[old, last]
        corners[new, last] = unit
        neighbours[new, last] = kept
        alive[new] = True
        first_outside[new] = -1
        neighbours[kept, find(neighbours, kept, old)] = new
    return _pair_fresh(corners, neighbours, points.salts, step, count)


@inlined
def _pair_fresh(corners: Places, neighbours: Places, salts: Ints, step: Step, count: int) -> bool:
    """Link the new simplices that share a ridge, which they find by its key in a hash table.

    A slot holds the key's high bits and, in the low ones, the exclusive or of the places in
    `step.fresh` of the simplices that have come. So each of two can read the other from it.
    """
    table = step.table
    fresh = step.fresh
    last = corners.shape[1] - 1
    low = 15
    while low < min(_SLOTS_PER_RIDGE * count * last, len(table) - 1):
        low = 2 * low + 1
    for slot in range(np.uintp(low + 1)):
        table[slot] = 0
    keys = 0
    for place in range(count):
        coming = fresh[_ahead(place, count)]
        prefetch(corners, coming)
        prefetch(neighbours, coming)
        new = fresh[np.uintp(place)]
        whole = _KEY_BIT
        for k in range(np.uintp(last)):
            whole ^= salts[corners[new, k]]
        for k in range(np.uintp(last)):
            key = whole ^ salts[corners[new, k]]
            at = key & low
            entry = table[np.uintp(at)]
            while min(entry, entry ^ key) > low:
                at = (at + 1) & low
                entry = table[np.uintp(at)]
            table[np.uintp(at)] = (key & ~low) | ((entry & low) ^ place)
            neighbours[new, k] = at
            if entry == 0:
                keys += 1
    # A horizon has no border, so every key comes an even number of times.
    if 2 * keys != count * last:
        return False
    for place in range(count):
        prefetch(neighbours, fresh[_ahead(place, count)])
        new = fresh[np.uintp(place)]
        for k in range(np.uintp(last)):
            neighbours[new, k] = fresh[np.uintp((table[neighbours[new, k]] & low) ^ place)]
    return count > 0
