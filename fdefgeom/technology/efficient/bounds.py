"""Lower bounds on what it costs a point to reach a mix of some units.

In the scaled space the point p improves by t >= 0 to Σλg = p − t, at the cost prices · t. Any
plane a with a · g >= 0 for those units gives

    prices · t >= −a · p + (prices + a) · t.

The dual simplex method raises that bound pivot by pivot, and stops once it is well over the budget.
The bound is then computed from the plane and the units alone, so no pivot is trusted.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Places
from ...lp.basis import assign
from ...runtime.jit import inlined, routine
from ...runtime.simd import dot, dot_abs, mix, padded
from ...tolerances.efficient import LEAST_GAP
from ...tolerances.programmes import LEAST_PIVOT

# The rows of `Question.vectors`: the point and its prices; the most that each column can improve,
# and by how much a mix may miss it; 1 over its size; the plane in hand; and scratch.
POINT, PRICES, ROOM, DOUBTS, WEIGHTS, PLANE, _SPARE = _VECTORS = range(7)
_PIVOTS_PER_ROW = 8
_OVERSHOOT = 4.0  # A plane whose bound is so many budgets also serves units somewhat beyond it.


class Question(NamedTuple):
    """The point in hand, and its tableau for one pool of units.

    Variable c is the slack of row c, and the pool's λ follow. A basic variable whose cost exceeds
    what the plane pays for it is artificial, and must become 0.
    """

    vectors: Floats
    table: Floats  # The point, and then each variable that is not basic, in terms of the basis.
    basic: Places  # The variable of each column of the table,
    others: Places  # and of each row but the first.
    costs: Floats  # By variable: its price,
    duals: Floats  # its product with the plane,
    sizes: Floats  # and the share of the point that one unit of it is.
    doubt: float  # The share by which any term may be off.

    @classmethod
    def empty(cls, dimension: int, largest_pool: int, doubt: float) -> Question:
        width, variables = padded(dimension), dimension + largest_pool
        return cls(
            vectors=np.zeros((len(_VECTORS), width)),
            table=np.zeros((1 + largest_pool, width)),
            basic=np.zeros(dimension, np.uint32),
            others=np.zeros(1 + largest_pool, np.uint32),
            costs=np.zeros(variables),
            duals=np.zeros(variables),
            sizes=np.zeros(variables),
            doubt=doubt,
        )


@routine
def find_plane(question: Question, units: Floats, pool: Places, budget: float) -> bool:
    """Set PLANE, and return whether the table seems to hold the pool's cheapest mix."""
    table, basic, duals = question.table, question.basic, question.duals
    _start(question, units, pool)
    bound, is_solved, height = 0.0, False, 1 + len(pool)
    for _ in range(_PIVOTS_PER_ROW * len(basic)):
        leaving = _leaving(question)
        if leaving == len(basic):
            is_solved = True
            break
        entering, step = _entering(question, height, leaving)
        value = table[0, leaving]
        enough = (_OVERSHOOT * budget - bound) / abs(value)
        turn = min(step, enough) if value > 0 else -min(step, enough)
        bound += turn * value
        duals[basic[leaving]] -= turn
        for row in range(1, height):
            duals[question.others[row]] -= turn * table[row, leaving]
        if step >= enough:
            break
        if entering:
            _pivot(question, height, leaving, entering)
        duals[basic[leaving]] = -question.costs[basic[leaving]]
    for c in range(len(basic)):
        question.vectors[PLANE, c] = duals[c]
    return is_solved


@inlined
def _start(question: Question, units: Floats, pool: Places) -> None:
    """With the slacks as the basis, and the plane 0."""
    vectors, dimension = question.vectors, len(question.basic)
    assign(question.table, 0, 1.0, vectors, POINT)
    for c in range(dimension):
        question.basic[c], question.duals[c], question.sizes[c] = c, 0.0, vectors[WEIGHTS, c]
        question.costs[c] = vectors[PRICES, c] if vectors[ROOM, c] > 0 else np.inf
    for place in range(len(pool)):
        unit, variable = pool[place], dimension + place
        assign(question.table, 1 + place, 1.0, units, unit)
        question.others[1 + place] = variable
        question.costs[variable] = question.duals[variable] = 0.0
        question.sizes[variable] = dot_abs(units, unit, vectors, WEIGHTS)


@inlined
def _leaving(question: Question) -> int:
    """The column whose variable is furthest from feasible, or else the number of columns."""
    leaving, most = len(question.basic), question.doubt
    for column in range(len(question.basic)):
        variable = question.basic[column]
        value = question.table[0, column] * question.sizes[variable]
        is_artificial = question.costs[variable] + question.duals[variable] > 0
        miss = max(-value, value if is_artificial else 0.0)
        # With no branch, as the processor could not foresee one.
        leaving, most = column if miss > most else leaving, miss if miss > most else most
    return leaving


@inlined
def _entering(question: Question, height: int, leaving: int) -> tuple[int, float]:
    """The row that first stops the plane as it turns, and after what step.

    Row 0 stands for the leaving variable itself, which is then no longer artificial.
    """
    costs, duals, sizes = question.costs, question.duals, question.sizes
    variable, entering, step, sign = question.basic[leaving], 0, np.inf, -1.0
    if question.table[0, leaving] > 0:
        step, sign = costs[variable] + duals[variable], 1.0
    least = LEAST_PIVOT / sizes[variable]
    for row in range(1, height):
        other, rate = question.others[row], sign * question.table[row, leaving]
        gap = max(costs[other] + duals[other], LEAST_GAP * sizes[other])
        own = gap / (rate if rate > least * sizes[other] else np.nan)
        entering, step = row if own < step else entering, own if own < step else step
    return entering, step


@inlined
def _pivot(question: Question, height: int, leaving: int, entering: int) -> None:
    table, vectors, basic = question.table, question.vectors, question.basic
    inverse = 1 / table[entering, leaving]
    assign(vectors, _SPARE, -inverse, table, entering)
    for row in range(height):
        entry = table[row, leaving]
        mix(table, row, 1.0, table, row, entry, vectors, _SPARE)
        table[row, leaving] = entry * inverse
    assign(table, entering, 1.0, vectors, _SPARE)
    table[entering, leaving] = inverse
    basic[leaving], question.others[entering] = question.others[entering], basic[leaving]


@inlined
def bound_of_plane(question: Question) -> float:
    """The bound for units within PLANE, less all that it gains by prices and by rounding."""
    vectors = question.vectors
    bound = -dot(vectors, PLANE, vectors, POINT) - dot_abs(vectors, PLANE, vectors, DOUBTS)
    for c in range(len(question.basic)):
        weight = vectors[PLANE, c] - question.doubt * abs(vectors[PLANE, c])
        bound += min(vectors[PRICES, c] + weight, 0.0) * vectors[ROOM, c]
    return bound
