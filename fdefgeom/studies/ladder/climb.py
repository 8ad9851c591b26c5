"""From output sets to ladders.

Only a face that is an intersection of modes can be a rung, since the intersection of the modes that
hold any other face has the same value and is no farther. Every vertex is tried first. Then a
depth-first search meets each such face once, in the order of Close-by-One. A face is no nearer than
the one that it was cut from, nor than the box around it, and is worth no more than any of its
vertices. So most are beaten, with all that lies in them, before a programme is solved.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...geometry.output_sets.finding import OutputSets
from ...geometry.output_sets.nearest import (
    Moves,
    Positions,
    find_nearest,
    find_nearest_surely,
    form_for,
)
from ...lp.precision import Precision
from ...lp.programme import OPTIMAL, UNSURE
from ...lp.standard_form import StandardForm
from ...runtime.deadline import check_time
from ...runtime.jit import kernel, routine
from ...runtime.simd import mix
from ...tolerances.ladder import SAME_POINT
from .front import Front, admit, copy_position, is_beaten, measure
from .lattice import Lattice, cut, holders_before, list_meeting, widen_to_modes
from .shares import (
    BEST,
    COVERAGE,
    DISTANCE,
    FIGURES,
    MEAN,
    MODES,
    OPTION,
    OUTLAY,
    REACHED,
    TAIL,
    VALUE,
    WORST,
    Outlays,
    figure,
    find_shares,
    move_among,
    stay_at,
)

_SPARE_RUNGS = 16  # For each unit, beside one for each vertex and mode.
# Entries of `_Search.state`.
_SETTLED, _USED, _UNSURE_LEVEL = range(3)


class Rules(NamedTuple):
    criterion: int  # A column of the figures.
    sign: float  # Of the priced columns in the sets: -1 for outputs.
    max_faces: int
    is_brief: bool  # Whether to leave out the figures that choosing a rung does not need.


class Climbed(NamedTuple):
    """The ladders of a batch. Unit k has the rungs ``starts[k]:starts[k + 1]``, nearest first."""

    starts: Ints
    positions: Positions
    figures: Floats
    now: Floats  # By unit: its figures as it stands.
    is_cut_short: Bools


class _Search(NamedTuple):
    """One thread's state, beside the lattice's stack of faces."""

    values: Floats  # By vertex.
    # By level: the face's distance, the mode that cut it, and the next of those that meet it.
    distances: Floats
    cutters: Ints
    cursors: Ints
    # A search that meets an unsure programme stops. It is run again with the answers so far.
    settled: Positions
    state: Ints


def climb(
    sets: OutputSets,
    moves: Moves,
    prices: Floats,
    weights: Floats,
    known_best: dict[int, Floats],
    rules: Rules,
) -> Climbed:
    """`known_best` has the least outlays of the units of whose sets only a part is known."""
    units, axes = moves.own.shape
    lattice, precision = Lattice.of(sets), Precision.of_floats(SAME_POINT, SAME_POINT)
    levels = len(lattice.faces)
    outlays = Outlays.of(prices, weights)
    form = form_for(moves, np.diff(sets.member_starts).max(initial=1), precision)
    front = Front.empty(units, len(sets.vertices) + len(sets.normals) + _SPARE_RUNGS * units, axes)
    best, best_rows = np.zeros((len(known_best), outlays.rows.shape[1])), np.full(units, -1)
    for row, (unit, least) in enumerate(known_best.items()):
        best[row], best_rows[unit] = np.resize(least, best.shape[1]), row
    now, is_cut_short = np.full((units, FIGURES), np.nan), np.zeros(units, bool)
    stack = np.zeros(levels), np.zeros(levels, np.int64), np.zeros(levels, np.int64)
    values, first, answers = np.zeros(len(sets.vertices)), 0, [Positions.empty(0, axes)]
    while True:
        settled = Positions(*map(np.concatenate, zip(*answers, strict=True)))
        search = _Search(values, *stack, settled, np.array([len(settled.points), 0, 0]))
        tables = (lattice, outlays, form, search, front, best, best_rows, now, is_cut_short)
        stopped = _climb(sets, moves, rules, first, *tables, precision)
        if stopped == units:
            break
        check_time()
        if stopped > first:
            first, answers = stopped, answers[:1]
        level = search.state[_UNSURE_LEVEL]
        face, one = lattice.faces[level, : lattice.sizes[level]], moves.take(np.array([first]))
        answers.append(find_nearest_surely(sets.vertices, face, one, SAME_POINT))
    owners = np.repeat(np.arange(units), np.diff(front.starts))
    order = np.lexsort((front.figures[: len(owners), DISTANCE], owners))
    positions = Positions._make(table[order] for table in front.positions)
    return Climbed(front.starts, positions, front.figures[order], now, is_cut_short)


@kernel
def _climb(
    sets: OutputSets,
    moves: Moves,
    rules: Rules,
    first: int,
    lattice: Lattice,
    outlays: Outlays,
    form: StandardForm,
    search: _Search,
    front: Front,
    best: Floats,
    best_rows: Ints,
    now: Floats,
    is_cut_short: Bools,
    precision: Precision,
) -> int:
    """Go on from the unit `first`. Return the unit with an unsure programme, or the count."""
    last_level = len(lattice.sizes) - 1
    for unit in range(first, len(now)):
        front.starts[unit + 1] = front.starts[unit]
        if sets.mode_starts[unit] == sets.mode_starts[unit + 1]:
            continue
        low, count = sets.vertex_starts[unit], 0
        lattice.sizes[0] = sets.vertex_starts[unit + 1] - low
        for k in range(lattice.sizes[0]):
            lattice.faces[0, k] = low + k
            if sets.holds_unit[low + k]:
                lattice.faces[last_level, count] = low + k
                count += 1
        lattice.sizes[last_level] = count
        move_among(outlays, sets.vertices, lattice.faces[0, : lattice.sizes[0]])
        mix(outlays.rows, BEST, 1.0, outlays.rows, REACHED, 0.0, outlays.rows, REACHED)
        if best_rows[unit] >= 0:
            for k in range(best.shape[1]):
                outlays.rows[BEST, k] = min(outlays.rows[BEST, k], best[best_rows[unit], k])
        _describe(sets.vertices, moves.own, unit, lattice, outlays, rules, now[unit])
        _try_vertices(sets.vertices, moves, unit, lattice, outlays, rules, search, front)
        steps = _try_faces(
            sets.vertices, moves, unit, lattice, outlays, rules, search, front, form, precision
        )
        if steps < 0:
            return unit
        search.state[_SETTLED] = 0
        is_cut_short[unit] = steps > rules.max_faces
        for k in range(front.starts[unit], front.starts[unit + 1]):
            _take_support(front.positions, k, lattice)
            points, figures = front.positions.points, front.figures[k]
            _describe(sets.vertices, points, k, lattice, outlays, rules, figures)
    return len(now)


@routine
def _take_support(positions: Positions, k: int, lattice: Lattice) -> int:
    """Put a position's vertices at the last level, and count them."""
    level, count = len(lattice.sizes) - 1, 0
    while positions.vertices[k, count] >= 0:
        lattice.faces[level, count] = positions.vertices[k, count]
        count += 1
    lattice.sizes[level] = count
    return count


@routine
def _describe(
    vertices: Floats,
    points: Floats,
    k: int,
    lattice: Lattice,
    outlays: Outlays,
    rules: Rules,
    figures: Floats,
) -> None:
    """All figures of a point whose vertices are at the last level. With none it cannot move."""
    stay_at(outlays, points, k)
    find_shares(outlays, rules.sign)
    staying = figure(outlays, MEAN)
    figures[MODES] = widen_to_modes(lattice)
    if figures[MODES] > 0:
        _move(vertices, lattice, outlays, rules)
    for which in (MEAN, TAIL, WORST, COVERAGE, OUTLAY):
        is_wanted = not rules.is_brief or which in (rules.criterion, OUTLAY)
        figures[which] = figure(outlays, which) if is_wanted else np.nan
    figures[OPTION] = max(figures[MEAN] - staying, 0.0)
    figures[VALUE] = figures[rules.criterion]


@routine
def _move(vertices: Floats, lattice: Lattice, outlays: Outlays, rules: Rules) -> None:
    """Find the shares of the best of the last level's vertices."""
    level = len(lattice.sizes) - 1
    move_among(outlays, vertices, lattice.faces[level, : lattice.sizes[level]])
    find_shares(outlays, rules.sign)


@routine
def _judge(vertices: Floats, lattice: Lattice, outlays: Outlays, rules: Rules, out: Floats) -> None:
    """Write the value and the number of modes of the last level's face."""
    out[MODES] = out[VALUE] = widen_to_modes(lattice)
    if rules.criterion != MODES:
        _move(vertices, lattice, outlays, rules)
        out[VALUE] = figure(outlays, rules.criterion)


@routine
def _least_distance(vertices: Floats, face: Ints, moves: Moves, unit: int) -> float:
    """The distance of the box around a face, less a tie; infinite if that is out of reach."""
    distance = 0.0
    for r in range(vertices.shape[1]):
        low = high = vertices[face[0], r]
        for vertex in face:
            low, high = min(low, vertices[vertex, r]), max(high, vertices[vertex, r])
        own = moves.own[unit, r]
        change = max(low - own, own - high) - SAME_POINT * abs(own)
        if change > moves.limits[unit, r]:
            return np.inf
        if change > 0:
            distance += change * (moves.worse[unit, r] if low > own else moves.better[unit, r])
    return distance


@routine
def _try_vertices(
    vertices: Floats,
    moves: Moves,
    unit: int,
    lattice: Lattice,
    outlays: Outlays,
    rules: Rules,
    search: _Search,
    front: Front,
) -> None:
    positions = front.positions
    for place in range(lattice.sizes[0]):
        vertex, new = lattice.faces[0, place], front.starts[unit + 1]
        positions.vertices[new, 0], positions.vertices[new, 1] = vertex, -1
        positions.weights[new, 0] = 1.0
        for r in range(vertices.shape[1]):
            positions.points[new, r] = vertices[vertex, r]
        _take_support(positions, new, lattice)
        _judge(vertices, lattice, outlays, rules, front.figures[new])
        search.values[vertex] = front.figures[new, VALUE]
        if _least_distance(vertices, lattice.faces[0, place : place + 1], moves, unit) < np.inf:
            measure(front, moves, unit)
            admit(front, moves, unit)


@routine
def _try_faces(
    vertices: Floats,
    moves: Moves,
    unit: int,
    lattice: Lattice,
    outlays: Outlays,
    rules: Rules,
    search: _Search,
    front: Front,
    form: StandardForm,
    precision: Precision,
) -> int:
    """Return how many programmes were solved, or -1. Past the limit it tries whole modes only."""
    level = steps = 0
    list_meeting(lattice, level)
    search.cursors[0] = 0
    while level >= 0:
        k = search.cursors[level]
        if k == lattice.counts[level] or (level > 0 and steps > rules.max_faces):
            level -= 1
            continue
        search.cursors[level] += 1
        mode, shared = lattice.meeting[level, k], lattice.shared[level, k]
        is_whole = level > 0 and shared == lattice.sizes[level]
        if shared < 2 or mode < search.cutters[level] or is_whole:
            continue
        cut(lattice, level, mode)
        face = lattice.faces[level + 1, :shared]
        hope = _second_best(search.values, face)
        distance = max(search.distances[level], _least_distance(vertices, face, moves, unit))
        if distance == np.inf or is_beaten(front, unit, distance, hope):
            continue
        list_meeting(lattice, level + 1)
        if level > 0 and (
            holders_before(lattice, level + 1, mode) > holders_before(lattice, level, mode)
        ):
            continue  # The search reaches this face through an earlier mode.
        steps += 1
        new = front.starts[unit + 1]
        if new + 1 == len(front.figures):
            return rules.max_faces + 1
        status = find_nearest(form, vertices, face, moves, unit, front.positions, new, precision)
        if status == UNSURE:
            if search.state[_USED] >= search.state[_SETTLED]:
                search.state[_UNSURE_LEVEL] = level + 1
                return -1
            copy_position(search.settled, search.state[_USED], front.positions, new)
            search.state[_USED] += 1
            if front.positions.vertices[new, 0] >= 0:
                status = OPTIMAL
        if status != OPTIMAL:
            continue
        distance, bound = measure(front, moves, unit), np.inf
        size = _take_support(front.positions, new, lattice)
        for place in range(size):
            bound = min(bound, search.values[front.positions.vertices[new, place]])
        if size > 1 and not is_beaten(front, unit, distance, bound):
            _judge(vertices, lattice, outlays, rules, front.figures[new])
            admit(front, moves, unit)
        if shared > 2 and not is_beaten(front, unit, distance, hope):
            level += 1
            search.distances[level], search.cutters[level] = distance, mode
            search.cursors[level] = 0
    return steps


@routine
def _second_best(values: Floats, face: Ints) -> float:
    """No part of a face with two vertices or more is worth more."""
    best = second = -np.inf
    for vertex in face:
        second = max(second, min(best, values[vertex]))
        best = max(best, values[vertex])
    return second
