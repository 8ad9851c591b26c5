"""A set's modes: its maximal faces that hold no ray, and so are efficient.

The search cuts a face that holds a ray with each proved facet that lacks that ray, the largest cut
first. It passes over a face whose points all lie on a facet that has been dealt with.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...lp.precision import Precision
from ...runtime.jit import routine
from .bits import bit_of, count_bits, list_used, word_of, words_for
from .inner_hull import FACETS, POINTS, InnerHull

_STEPS_PER_MODE = 16
# In place of a cut's size: the facet has the ray, or has been dealt with.
_NO_CUT, _DEALT_WITH = 0, -1


class Modes(NamedTuple):
    """One thread's search, and what it finds."""

    members: Ints  # Word by mode.
    normals: Floats  # The sum of some facets that hold the mode; every weight is positive.
    is_maximal: Bools
    # By depth: the face in hand, the facet that cut it, and the facets that meet it.
    faces: Ints
    cutters: Ints
    counts: Ints
    facets: Ints
    sizes: Ints  # How many of the face's points each of those holds.

    @classmethod
    def empty(cls, hull: InnerHull, precision: Precision) -> Modes:
        (words, room), axes = hull.members.shape, len(hull.unit)
        return cls(
            np.zeros((words, room), np.int64),
            precision.zeros(room, axes),
            np.zeros(room, bool),
            np.zeros((axes + 1, words), np.int64),
            np.zeros(axes + 1, np.int64),
            np.zeros(axes + 1, np.int64),
            np.zeros((axes + 2, room), np.int64),
            np.zeros((axes + 2, room), np.int64),
        )


@routine
def find_modes(hull: InnerHull, modes: Modes, precision: Precision) -> tuple[int, bool]:
    """Return how many faces are listed, not all maximal, and whether the search was finished."""
    words, axes = words_for(hull.counts[POINTS]), len(hull.unit)
    faces, room = modes.faces, len(modes.is_maximal)
    for place in range(words):
        faces[0, place] = 0
    faces[0, 0] = (1 << axes) - 1
    for point in range(hull.counts[POINTS]):
        faces[0, word_of(point)] |= bit_of(point)
    proved = 0
    for facet in range(hull.counts[FACETS]):
        if hull.is_proved[facet]:
            modes.facets[0, proved], modes.sizes[0, proved] = facet, _NO_CUT
            proved += 1
    # The first point is efficient, so that even a hull that was cut short has a mode.
    for place in range(words):
        modes.members[place, 0] = 1 if place == 1 else 0
    for r in range(axes):
        modes.normals[0, r] = precision.one
    depth = 0
    found, candidates, is_finished = depth + 1, proved, False
    for _ in range(_STEPS_PER_MODE * room):
        if not _enter(hull, modes, depth, candidates):
            depth -= 1
        elif faces[depth, 0] == 0:
            if found == room:
                break
            _record(hull, modes, depth, found, precision)
            found += 1
            depth -= 1
        cut = -1
        while depth >= 0:
            cut = _largest_cut(modes, depth)
            if cut >= 0:
                break
            depth -= 1
        if cut < 0:
            is_finished = True
            break
        # The cut is marked now, and `_enter` leaves it out for the faces below it.
        modes.sizes[depth + 1, cut] = _DEALT_WITH
        facet, candidates = modes.facets[depth + 1, cut], modes.counts[depth]
        depth += 1
        modes.cutters[depth] = facet
        for place in range(words):
            faces[depth, place] = faces[depth - 1, place] & hull.members[place, facet]
    _mark_maximal(hull, modes, found)
    return found, is_finished


@routine
def _enter(hull: InnerHull, modes: Modes, depth: int, candidates: int) -> bool:
    """List the facets that meet the face at this depth. False if it has been dealt with."""
    face, count, size = modes.faces[depth], 0, 0
    used = list_used(face, 1, words_for(hull.counts[POINTS]), hull.used)
    for u in range(used):
        size += count_bits(face[hull.used[u]])
    ray = face[0] & -face[0]
    for k in range(candidates):
        facet, is_dealt_with = modes.facets[depth, k], modes.sizes[depth, k] == _DEALT_WITH
        if (depth > 0 and facet == modes.cutters[depth]) or not (ray or is_dealt_with):
            continue
        shared = 0
        for u in range(used):
            shared += count_bits(face[hull.used[u]] & hull.members[hull.used[u], facet])
        if shared == 0:
            continue
        if is_dealt_with:
            if shared == size:
                return False
            shared = _DEALT_WITH
        elif hull.members[0, facet] & ray:
            shared = _NO_CUT
        modes.facets[depth + 1, count], modes.sizes[depth + 1, count] = facet, shared
        count += 1
    modes.counts[depth] = count
    return True


@routine
def _largest_cut(modes: Modes, depth: int) -> int:
    cut, largest = -1, 0
    for k in range(modes.counts[depth]):
        if modes.sizes[depth + 1, k] > largest:
            cut, largest = k, modes.sizes[depth + 1, k]
    return cut


@routine
def _record(hull: InnerHull, modes: Modes, depth: int, mode: int, precision: Precision) -> None:
    for place in range(words_for(hull.counts[POINTS])):
        modes.members[place, mode] = modes.faces[depth, place]
    for r in range(len(hull.unit)):
        weight = precision.zero
        for level in range(1, depth + 1):
            weight += hull.normals[modes.cutters[level], r]
        modes.normals[mode, r] = weight


@routine
def _mark_maximal(hull: InnerHull, modes: Modes, found: int) -> None:
    """A face can only lie in one that was found later."""
    words = words_for(hull.counts[POINTS])
    for mode in range(found):
        for place in range(words):
            hull.words[place] = modes.members[place, mode]
        used = list_used(hull.words, 1, words, hull.used)
        modes.is_maximal[mode] = True
        for other in range(mode + 1, found):
            u = 0
            while u < used and not hull.words[hull.used[u]] & ~modes.members[hull.used[u], other]:
                u += 1
            if u == used:
                modes.is_maximal[mode] = False
                break
