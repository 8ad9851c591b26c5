"""A set's vertices and facets, by the dual form of Benson's (1998) method.

The hull of the points found so far, with a ray along each axis, lies inside the set. A programme
finds the set's best point for one facet's normal. If that lies on the facet, the facet is proved.
If it lies beyond, it joins the hull, by a step of the double description method. The facets nearest
to the unit go first, and each programme starts from the basis of one of its facet's points.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...lp.precision import Precision
from ...lp.programme import OPTIMAL, UNSURE
from ...lp.standard_form import COSTS, StandardForm, minimise
from ...runtime.jit import routine
from ...runtime.simd import mix
from .bits import bit_of, count_bits, list_used, word_of, words_for

OUT_OF_ROOM = 4  # Beside the statuses of a programme.
POINTS, FACETS, CANCELLING = range(3)
BEYOND, ON, WITHIN, DOUBTFUL = range(4)  # Where a point lies for a facet.


class InnerHull(NamedTuple):
    """One thread's hull. A facet (u, h) has u · z + h >= 0 for every point z, and Σu = 1."""

    counts: Ints  # Of points, of facets, and of columns whose costs may cancel.
    images: Floats  # Coordinate by column of the programme: what each column adds to a point.
    unit: Floats  # Where the unit itself stands.
    # By point. The last three let a programme start from it.
    points: Floats
    solutions: Floats
    bases: Ints
    inverses: Floats
    values: Floats
    # By facet. Facet 0 lies at infinity: it holds every ray and no point.
    normals: Floats
    members: Ints  # Word by facet.
    is_proved: Bools
    nearness: Floats  # The unit's distance from its plane.
    anchors: Ints  # One of its points.
    gaps: Floats  # Of the point in hand, as are the sides.
    sides: Ints
    # Scratch: two lists of facets, a set, and the places of its words.
    near: Ints
    neighbours: Ints
    words: Ints
    used: Ints

    @classmethod
    def empty(cls, form: StandardForm, axes: int, room: int, precision: Precision) -> InnerHull:
        """With room for so many facets, and half as many points."""
        zeros, (rows, width) = precision.zeros, form.matrix.shape
        facets, points = max(room, axes + 1), room // 2 + 2
        words = words_for(points)
        return cls(
            np.zeros(3, np.int64),
            zeros(axes, width),
            zeros(axes),
            zeros(points, axes),
            zeros(points, rows),
            np.zeros((points, rows), np.int64),
            zeros(points, rows, rows),
            zeros(points, rows),
            zeros(facets, axes + 1),
            np.zeros((words, facets), np.int64),
            np.zeros(facets, bool),
            zeros(facets),
            np.zeros(facets, np.int64),
            zeros(facets),
            np.zeros(facets, np.int64),
            np.zeros(facets, np.int64),
            np.zeros(facets, np.int64),
            np.zeros(words, np.int64),
            np.zeros(words, np.int64),
        )


@routine
def grow(hull: InnerHull, form: StandardForm, scale: float, precision: Precision) -> int:
    """Find the set of a feasible programme. With `OUT_OF_ROOM`, the proved facets still stand."""
    counts, axes = hull.counts, len(hull.unit)
    counts[POINTS] = counts[FACETS] = 0
    for r in range(axes):  # Positive weights make the first point efficient.
        hull.normals[0, r] = precision.one / axes
    facet = 0
    while facet >= 0:
        point = counts[POINTS]
        status = _find_best_point(hull, form, facet, scale, precision)
        if status != OPTIMAL:
            return status
        if point == 0:
            _start_hull(hull, precision)
        else:
            side = side_of(hull, facet, hull.points[point], precision)
            if side == ON:
                hull.is_proved[facet] = True
            elif side != BEYOND:
                return UNSURE
            elif point + 1 == len(hull.points):
                return OUT_OF_ROOM
            else:
                status = _insert(hull, point, precision)
                if status != OPTIMAL:
                    return status
        if counts[POINTS] > point:
            _keep_basis(hull, form, point)
        facet = _nearest_unproved(hull)
    return OPTIMAL


@routine
def side_of(hull: InnerHull, facet: int, point: Floats, precision: Precision) -> int:
    """Where a point lies. It leaves the gap in `hull.gaps`."""
    gap = hull.normals[facet, len(point)]
    terms = abs(gap)
    for r in range(len(point)):
        term = hull.normals[facet, r] * point[r]
        gap += term
        terms += abs(term)
    hull.gaps[facet] = gap
    if abs(gap) > precision.clear * terms:
        return WITHIN if gap > 0 else BEYOND
    return ON if abs(gap) <= precision.tie * terms else DOUBTFUL


@routine
def _nearest_unproved(hull: InnerHull) -> int:
    nearest, least = -1, hull.nearness[0]
    for facet in range(hull.counts[FACETS]):
        if not hull.is_proved[facet] and (nearest < 0 or hull.nearness[facet] < least):
            nearest, least = facet, hull.nearness[facet]
    return nearest


@routine
def _find_best_point(
    hull: InnerHull, form: StandardForm, facet: int, scale: float, precision: Precision
) -> int:
    """Write the best point for a facet's normal after the hull's last point."""
    point, (rows, width), axes = hull.counts[POINTS], form.matrix.shape, len(hull.unit)
    if point > 0:
        anchor = hull.anchors[facet]
        for i in range(rows):
            form.basic[i], form.values[i] = hull.bases[anchor, i], hull.values[anchor, i]
            for c in range(rows):
                form.inverse[i, c] = hull.inverses[anchor, i, c]
    lines, weights = form.objective, hull.normals[facet]
    mix(lines, COSTS, weights[0], hull.images, 0, precision.zero, hull.images, 0)
    for r in range(1, axes):
        mix(lines, COSTS, precision.one, lines, COSTS, weights[r], hull.images, r)
    for j in range(width if hull.counts[CANCELLING] else 0):
        terms = precision.zero
        for r in range(axes):
            terms += abs(weights[r] * hull.images[r, j])
        if abs(form.costs[j]) <= precision.tie * terms:
            form.costs[j] = precision.zero
    status = minimise(form, width, scale, precision)
    for r in range(axes):
        total = terms = precision.zero
        for i in range(rows):
            term = form.solution[i] * hull.images[r, form.basic[i]]
            total += term
            terms += abs(term)
        hull.points[point, r] = total if abs(total) > precision.tie * terms else precision.zero
    return status


@routine
def _keep_basis(hull: InnerHull, form: StandardForm, point: int) -> None:
    for i in range(len(form.basic)):
        hull.bases[point, i], hull.values[point, i] = form.basic[i], form.values[i]
        hull.solutions[point, i] = form.solution[i]
        for c in range(len(form.basic)):
            hull.inverses[point, i, c] = form.inverse[i, c]


@routine
def _start_hull(hull: InnerHull, precision: Precision) -> None:
    """All that the first point matches or beats."""
    axes = len(hull.unit)
    all_rays = (1 << axes) - 1
    for facet in range(axes + 1):
        for r in range(axes + 1):
            hull.normals[facet, r] = precision.zero
    hull.normals[0, axes], hull.is_proved[0] = precision.one, True
    hull.members[0, 0], hull.members[1, 0] = all_rays, 0
    for r in range(axes):
        hull.normals[r + 1, r] = precision.one
        hull.members[0, r + 1], hull.members[1, r + 1] = all_rays - (1 << r), 1
        _finish_facet(hull, r + 1, hull.counts[POINTS], precision)
    hull.counts[POINTS], hull.counts[FACETS] = 1, axes + 1


@routine
def _finish_facet(hull: InnerHull, facet: int, point: int, precision: Precision) -> None:
    """Scale a new facet's weights, and lay its plane through one of its points."""
    normals, axes = hull.normals, len(hull.unit)
    total = largest = offset = gap = precision.zero
    for r in range(axes):
        total += normals[facet, r]
    for r in range(axes):
        normals[facet, r] /= total
        largest = max(largest, normals[facet, r])
        offset -= normals[facet, r] * hull.points[point, r]
        gap += normals[facet, r] * hull.unit[r]
    normals[facet, axes], hull.nearness[facet] = offset, (gap + offset) / largest
    hull.is_proved[facet], hull.anchors[facet] = False, point


@routine
def _insert(hull: InnerHull, point: int, precision: Precision) -> int:
    """Add a point to the hull, or leave the hull as it is."""
    members, sides, facets = hull.members, hull.sides, hull.counts[FACETS]
    words = words_for(point + 1)
    if words > words_for(point):
        for facet in range(facets):
            members[words - 1, facet] = 0
    for place in range(words):
        hull.words[place] = 0
    coordinates = hull.points[point]
    for facet in range(facets):
        sides[facet] = side_of(hull, facet, coordinates, precision)
        if sides[facet] == DOUBTFUL:
            return UNSURE
        if sides[facet] == BEYOND:
            for place in range(words):
                hull.words[place] |= members[place, facet]
        hull.near[facet] = facet
    near = _sharing_a_ridge(hull, words, hull.near, facets, hull.near)
    total = facets
    for k in range(near):
        if sides[hull.near[k]] == BEYOND:
            total = _replace(hull, hull.near[k], point, near, total, precision)
            if total < 0:
                return OUT_OF_ROOM
    for facet in range(facets - 1, 0, -1):
        if sides[facet] == ON:
            members[word_of(point), facet] |= bit_of(point)
        elif sides[facet] == BEYOND:
            total -= 1
            _move_facet(hull, total, facet, words)
    hull.counts[POINTS], hull.counts[FACETS] = point + 1, total
    return OPTIMAL


@routine
def _sharing_a_ridge(hull: InnerHull, words: int, among: Ints, count: int, kept: Ints) -> int:
    """List those of some facets that hold enough of the set `hull.words` to span a ridge."""
    used, found = list_used(hull.words, 0, words, hull.used), 0
    for k in range(count):
        facet, shared = among[k], 0
        for u in range(used):
            shared += count_bits(hull.words[hull.used[u]] & hull.members[hull.used[u], facet])
        if shared >= len(hull.unit) - 1:
            kept[found] = facet
            found += 1
    return found


@routine
def _replace(
    hull: InnerHull, lost: int, point: int, near: int, total: int, precision: Precision
) -> int:
    """Join a point to each ridge between a facet that it lies beyond and one that it lies within.

    The new facets follow the first `total`. Return how many there are then, or -1 with no room.
    """
    members, words = hull.members, words_for(point + 1)
    for place in range(words):
        hull.words[place] = members[place, lost]
    count = _sharing_a_ridge(hull, words, hull.near, near, hull.neighbours)
    for k in range(count):
        kept = hull.neighbours[k]
        if hull.sides[kept] != WITHIN:
            continue
        holders = 0  # Two facets are adjacent if no third holds all that they share.
        for other in range(count):
            third, place = hull.neighbours[other], 0
            while place < words:
                if hull.words[place] & members[place, kept] & ~members[place, third]:
                    break
                place += 1
            if place == words:
                holders += 1
        if holders > 2:
            continue
        if total == len(hull.sides):
            return -1
        for r in range(len(hull.unit)):
            hull.normals[total, r] = (
                hull.gaps[kept] * hull.normals[lost, r] - hull.gaps[lost] * hull.normals[kept, r]
            )
        for place in range(words):
            members[place, total] = hull.words[place] & members[place, kept]
        members[word_of(point), total] |= bit_of(point)
        _finish_facet(hull, total, point, precision)
        total += 1
    return total


@routine
def _move_facet(hull: InnerHull, source: int, target: int, words: int) -> None:
    for r in range(len(hull.unit) + 1):
        hull.normals[target, r] = hull.normals[source, r]
    for place in range(words):
        hull.members[place, target] = hull.members[place, source]
    hull.is_proved[target], hull.nearness[target] = hull.is_proved[source], hull.nearness[source]
    hull.anchors[target] = hull.anchors[source]
