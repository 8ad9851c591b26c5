"""The limit on each point's objective, and the linear prices and budget that express it.

A ratio is at most v where (prices − v divisors) · t <= v − constant, as in Dinkelbach's method.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...lp.basis import assign
from ...lp.optimal_face import sizes_of
from ...runtime.jit import inlined, routine
from ...runtime.simd import dot
from ...tolerances.efficient import WORSE
from ..faces import FaceTable
from .bounds import DOUBTS, POINT, PRICES, ROOM, WEIGHTS, Question
from .problem import Problem


class Points(NamedTuple):
    """A problem in the scaled space."""

    vectors: Floats
    weights: Floats  # 1 over the size of each entry.
    prices: Floats
    divisors: Floats
    constant: float
    limits: Floats

    @classmethod
    def of(cls, problem: Problem, known: Floats | None) -> Points:
        """The limits lie just above the values that are `known` to be reached."""
        space = problem.envelopment.space
        vectors = space.joined_vectors(problem.points)
        prices, divisors = np.full(vectors.shape, np.inf), np.zeros(vectors.shape)  # Σλ stays.
        prices[:, : space.columns] = problem.prices / np.abs(space.scale)
        if problem.divisors is not None:
            divisors[:, : space.columns] = problem.divisors / np.abs(space.scale)
        values = np.full(len(problem), np.inf) if known is None else known
        limits = values + WORSE * (np.abs(values) + 1)
        return cls(vectors, 1 / sizes_of(vectors), prices, divisors, problem.constant, limits)


@inlined
def load_point(table: FaceTable, points: Points, k: int, question: Question) -> None:
    vectors = question.vectors
    assign(vectors, POINT, 1.0, points.vectors, k)
    assign(vectors, WEIGHTS, 1.0, points.weights, k)
    most = dot(table.size, 0, vectors, POINT)  # The greatest Σλ.
    least = most if table.vrs else 0.0
    for c in range(len(question.basic)):
        best = min(least * table.least[c], most * table.least[c])
        room = max(vectors[POINT, c] - best, 0.0)
        vectors[ROOM, c] = room if points.prices[k, c] < np.inf else 0.0
        vectors[DOUBTS, c] = question.doubt * (abs(vectors[POINT, c]) + table.by_ratios.shifts[c])


@inlined
def lower_limit(points: Points, k: int, question: Question) -> float:
    """To that of the mix in the table. Return its total relative change."""
    cost, divisor, change = 0.0, 1.0, 0.0
    for column in range(len(question.basic)):
        c = question.basic[column]
        if c < len(question.basic) and question.vectors[ROOM, c] > 0:
            slack = max(question.table[0, column], 0.0)
            cost += points.prices[k, c] * slack
            divisor += points.divisors[k, c] * slack
            change += points.weights[k, c] * slack
    value = (points.constant + cost) / divisor
    points.limits[k] = min(points.limits[k], value + WORSE * (abs(value) + 1))
    return change


@routine
def set_prices(points: Points, k: int, question: Question) -> float:
    """Return the most that a target within the limit costs at the new prices, which never fall."""
    vectors, limit = question.vectors, points.limits[k]
    dearest, divisor = 0.0, 1.0
    for c in range(len(question.basic)):
        if vectors[ROOM, c] > 0:
            vectors[PRICES, c] = points.prices[k, c] - min(limit, 0.0) * points.divisors[k, c]
            dearest += vectors[PRICES, c] * vectors[ROOM, c]
            divisor += points.divisors[k, c] * vectors[ROOM, c]
    budget = min((limit * divisor if limit > 0 else limit) - points.constant, dearest) + WORSE
    for c in range(len(question.basic)):
        if vectors[PRICES, c] * vectors[ROOM, c] > budget:
            vectors[ROOM, c] = budget / vectors[PRICES, c]
    return budget
