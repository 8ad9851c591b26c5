"""The few faces that may hold each point's target.

The index names the faces that the point may reach, and they are tried in the order of the bounds
from their own planes. Trying a face gives a plane that bounds its cost. That plane bounds every
face whose members lie within it, so it is kept as a cut, and most faces are never tried.

Each mix that is found lowers the point's limit, but is not proved. So the limits are reported with
the faces: no other face has a target within them, unless a listed face has that target too.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Places, Ragged
from ...runtime.jit import inlined, kernel
from ...runtime.simd import dot, dot_abs, prefetch
from ...runtime.threads import in_chunks
from ...tolerances.efficient import AT_BUDGET, OFF_PLANE
from ..faces import FaceTable
from ..faces.index import faces_in_box
from .bounds import DOUBTS, PLANE, POINT, PRICES, ROOM, Question, bound_of_plane, find_plane
from .cuts import Cuts, add_cut, add_to_last_cut, forget_cuts, is_cut_off
from .limits import Points, load_point, lower_limit, set_prices
from .problem import STEP, Problem

_FEWEST_AT_ONCE, _MOST_AT_ONCE = 32, 256  # Points.
_FACES_A_POINT = 16  # Room for the lists. A call ends early where they need more.
_SWEEP = 1.2  # One sweep tries the faces whose keys are within this factor of the least.
_CELLS = 8  # Along each ratio of neighbouring columns.
_AHEAD = 12  # Planes are fetched so many faces early.
_MOST_ROUNDS = 8  # Of Dinkelbach's method, on one face.
_LOWS, _HIGHS, _REACH = _SCRATCH = range(3)


class _Search(NamedTuple):
    """One thread's scratch."""

    question: Question
    cuts: Cuts
    words: Ints
    rows: Floats  # The box of the point's targets, and 1 over the prices of the keys.
    waiting: Places  # The faces still to try,
    keys: Floats  # and what it costs to reach their planes.
    kept: Ints  # The faces that were within the budget when they were tried,
    bounds: Floats  # and their bounds.
    trusts_mixes: bool


def near_faces(
    table: FaceTable, problem: Problem, doubt: float, known: Floats | None = None
) -> tuple[Ragged, Floats]:
    """For each point some faces, and a limit on the objective within which no other is needed.

    With values that are `known` to be reached, or infinite, those alone set the limits.
    """
    (count, columns), faces = problem.points.shape, len(table.planes)
    points, counts = Points.of(problem, known), np.zeros(count, np.int64)
    order = _similar_together(points.weights[:, :columns])
    largest_pool = int(np.diff(table.starts).max())

    def work(first: int, last: int) -> Ints:
        search = _Search(
            question=Question.empty(problem.envelopment.space.dimension, largest_pool, doubt),
            cuts=Cuts.empty(table.units),
            words=np.empty_like(table.by_ratios.bits[0]),
            rows=np.zeros((len(_SCRATCH), table.units.shape[1])),
            waiting=np.empty(faces, np.uint32),
            keys=np.empty(faces),
            kept=np.empty(faces, np.int32),
            bounds=np.empty(faces),
            trusts_mixes=known is None,
        )
        room = np.empty(faces + _FACES_A_POINT * (last - first), np.int32)
        parts: list[Ints] = []
        while not parts or first < last:
            done, used = _search_rows(table, points, search, order[first:last], counts, room)
            parts.append(room[:used].copy())
            first += done
        return np.concatenate(parts)

    size = min(max(count // 16, _FEWEST_AT_ONCE), _MOST_AT_ONCE)
    lists = np.concatenate(in_chunks(STEP, count, size, work))
    return Ragged.from_sizes(counts[order], lists).take(np.argsort(order)), points.limits


def _similar_together(weights: Floats) -> Ints:
    """An order in which the faces that points share stay in the cache. It changes no answer."""
    shares = weights[:, 1:] / (weights[:, 1:] + weights[:, :-1])
    return np.lexsort((_CELLS * shares).astype(np.uint8).T)


@kernel
def _search_rows(
    table: FaceTable, points: Points, search: _Search, rows: Ints, counts: Ints, lists: Ints
) -> tuple[int, int]:
    """Return how many of the points there was room for, and how much of `lists` is used."""
    used = 0
    for done in range(len(rows)):
        if used + len(table.planes) > len(lists):
            return done, used
        k = rows[done]
        load_point(table, points, k, search.question)
        kept, budget = _search(table, points, k, search)
        for place in range(kept):
            if search.bounds[place] <= budget:
                lists[used] = search.kept[place]
                used += 1
                counts[k] += 1
    return len(rows), used


@inlined
def _search(table: FaceTable, points: Points, k: int, search: _Search) -> tuple[int, float]:
    """Return how many faces were kept, and the last budget."""
    question, waiting, keys = search.question, search.waiting, search.keys
    budget = set_prices(points, k, question)
    count = _list_in_reach(table, search)
    threshold, greatest = _set_keys(table, points, k, search, count), _greatest_key(search, budget)
    forget_cuts(search.cuts)
    kept = 0
    while count:
        left, least = 0, np.inf
        for place in range(count):
            face, key = waiting[place], keys[place]
            if key > min(threshold, greatest):
                waiting[np.uintp(left)], keys[np.uintp(left)] = face, key
                left += 1 if key <= greatest else 0
                least = min(least, key)
                continue
            pool = table.members[table.starts[face] : table.starts[face + 1]]
            if is_cut_off(search.cuts, table.units, pool):
                continue
            bound, budget, stays = _try_face(table, points, k, search, pool, budget)
            greatest = _greatest_key(search, budget)
            if bound <= budget:
                search.kept[kept], search.bounds[kept] = face, bound
                kept += 1
            if stays:  # An efficient point has no other target.
                return kept, budget
        if points.limits[k] < 0 and greatest > _SWEEP * budget:  # The keys' prices were too high.
            least = _set_keys(table, points, k, search, left)
            greatest = _greatest_key(search, budget)
        count, threshold = left, _SWEEP * least
    return kept, budget


@inlined
def _list_in_reach(table: FaceTable, search: _Search) -> int:
    """Let the faces wait that the point may reach, and return their number."""
    question, index, rows = search.question, table.by_ratios, search.rows
    for c in range(len(question.basic)):
        room = question.vectors[ROOM, c]
        start = index.signs[c] * question.vectors[POINT, c] + index.shifts[c]
        end = start - index.signs[c] * room
        margin = question.vectors[DOUBTS, c] + question.doubt * abs(end)
        rows[_LOWS, c], rows[_HIGHS, c] = min(start, end) - margin, max(start, end) + margin
    return faces_in_box(index, rows[_LOWS], rows[_HIGHS], search.words, search.waiting)


@inlined
def _set_keys(table: FaceTable, points: Points, k: int, search: _Search, count: int) -> float:
    """Return the least. The cheapest way to a plane changes a single column."""
    vectors, rows, dimension = search.question.vectors, search.rows, len(search.question.basic)
    # Until a limit prices the divisors, they get the highest prices that any limit can set.
    ratio = points.limits[k] if points.limits[k] < 0 else min(points.constant, 0.0)
    is_priced = True
    for c in range(dimension):
        price = points.prices[k, c] - ratio * points.divisors[k, c]
        rows[_REACH, c] = 1 / price if vectors[ROOM, c] > 0 and price > 0 else 0.0
        is_priced &= vectors[ROOM, c] == 0 or price > 0
    least = np.inf
    for place in range(count):
        key, face = 0.0, search.waiting[place]
        if is_priced:
            prefetch(table.planes, search.waiting[min(place + _AHEAD, count - 1)])
            gap = dot(table.planes, face, vectors, POINT)
            gap -= dot_abs(table.planes, face, vectors, DOUBTS)
            rate = 0.0
            for c in range(dimension):
                rate = max(rate, table.planes[face, c] * rows[_REACH, c])
            key = gap / rate if gap > 0 else 0.0
        search.keys[place], least = key, min(least, key)
    return least


@inlined
def _greatest_key(search: _Search, budget: float) -> float:
    """Of a face that has a target within the budget."""
    share = 1.0
    for c in range(len(search.question.basic)):
        if search.rows[_REACH, c] > 0:
            share = min(share, search.question.vectors[PRICES, c] * search.rows[_REACH, c])
    return budget * (1 + search.question.doubt) / share if share > 0 else np.inf


@inlined
def _try_face(
    table: FaceTable, points: Points, k: int, search: _Search, pool: Places, budget: float
) -> tuple[float, float, bool]:
    """Add the face's cut. Return its bound, the new budget, and whether it holds the point."""
    question, vectors = search.question, search.question.vectors
    bound, change, is_solved = 0.0, np.inf, False
    for _ in range(_MOST_ROUNDS):
        before = points.limits[k]
        is_solved = find_plane(question, table.units, pool, budget) and search.trusts_mixes
        if is_solved:
            change = lower_limit(points, k, question)
            budget = set_prices(points, k, question)
        bound = bound_of_plane(question)
        if points.limits[k] == before or bound > budget - AT_BUDGET * (1 + budget):
            break
    most, own = dot(table.size, 0, vectors, POINT), bound  # The greatest Σλ.
    for place in range(len(pool)):
        own = min(own, bound + most * dot(vectors, PLANE, table.units, pool[place]))
    if bound > budget:
        add_cut(search.cuts, vectors, PLANE, (budget - bound) / most)
    elif is_solved and own > budget - AT_BUDGET * (1 + budget):
        # A best mix lies on many faces. Those whose other members are clearly within its plane
        # have no best mix that this face lacks.
        add_cut(search.cuts, vectors, PLANE, OFF_PLANE * (1 + budget) / most)
        for variable in question.basic:
            if variable >= len(question.basic):
                add_to_last_cut(search.cuts, table.units, pool[variable - len(question.basic)])
    return own, budget, change <= question.doubt
