"""The scores by a textbook simplex method in fractions, for data that float solvers misread."""

from fractions import Fraction
from itertools import combinations

import numpy as np

exact = np.vectorize(lambda value: Fraction(repr(float(value))), otypes=[object])


def least(costs, rows, limits):
    """min costs · z with rows z <= limits and z >= 0, or None if no z fits. It must be bounded."""
    height, width = len(rows), len(costs)
    # The last variable relaxes every row; the first phase drives it to 0.
    table = np.full((height + 2, width + height + 2), Fraction(0))
    table[:height, :width], table[:height, -1], table[:height, -2] = rows, limits, -1
    table[range(height), range(width, width + height)] = 1
    table[-2, :width], table[-1, -2] = costs, 1
    table, basis = table + Fraction(0), list(range(width, width + height))

    def pivot(row, column):
        table[row] /= table[row, column]
        for other in np.flatnonzero(table[:, column]):
            if other != row:
                table[other] -= table[other, column] * table[row]
        basis[row] = column

    if min(limits) < 0:
        pivot(int(np.argmin(limits)), -2)
    for goal in (-1, -2):
        while len(entering := np.flatnonzero(table[goal, :-2] < 0)):
            column = entering[0]
            rising = np.flatnonzero(table[:height, column] > 0)
            pivot(min(rising, key=lambda r: (table[r, -1] / table[r, column], basis[r])), column)
        if table[-1, -1]:
            return None
    return -table[-2, -1]


def _mixes(X, x, rts):
    """Rows and limits on λ: no more input than x, and Σλ = 1 under variable returns."""
    ones = [[1] * len(X), [-1] * len(X)] * (rts == "vrs")
    return [*exact(X).T.tolist(), *ones], [*exact(x), *[1, -1] * (rts == "vrs")]


def _made(Y, y):
    return (exact(Y)[:, y > 0] / exact(y)[y > 0]).T


def _dominating(X, Y, x, y, rts, sign):
    (rows, limits), made = _mixes(X, x, rts), _made(Y, y)
    return least(sign * made.sum(axis=0) / len(made), [*rows, *-made], limits + [-1] * len(made))


def radial(X, Y, x, y, rts, orientation):
    (rows, limits), made = _mixes(X, x, rts), _made(Y, y)
    rows, limits = np.array([*rows, *-made]), np.array(limits + [-1] * len(made))
    moved = np.zeros(len(rows), bool)
    moved[slice(len(x)) if orientation == "input" else slice(-len(made), None)] = True
    sign = 1 if orientation == "input" else -1
    value = least([0] * len(X) + [sign], np.c_[rows, -limits * moved], limits * ~moved)
    return float((sign * value) ** sign) if value else np.nan


def russell(X, Y, x, y, rts):
    value = _dominating(X, Y, x, y, rts, -1)
    return np.nan if value is None else float(-1 / value)


def closest_on_faces(X, Y, faces, x, y, rts):
    values = [_dominating(X[list(face)], Y[list(face)], x, y, rts, 1) for face in faces]
    return max((float(1 / value) for value in values if value is not None), default=np.nan)


def robust(X, Y, x, y, rts):
    """Where the most outputs are kept the others fall short, so the distance is linear."""
    (rows, limits), made = _mixes(X, x, rts), _made(Y, y)
    for size in range(len(made), -1, -1):
        distances = []
        for kept in map(list, combinations(range(len(made)), size)):
            signs = np.array([1 if r in kept else -1 for r in range(len(made))], object)
            value = least(signs @ made, [*rows, *-made[kept]], limits + [-1] * size)
            if value is not None:
                distances.append((value - signs.sum()) / len(made))
        if distances:
            return float(1 / (1 + min(distances)))
    return np.nan
