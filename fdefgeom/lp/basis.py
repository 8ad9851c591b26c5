"""The state of the revised simplex method, and the steps that change it.

Beside the λ there is a two-sided variable for each row, its slack, and one more for β. Each is
held as its size and the side that it is on, so no basic value is negative.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..runtime.jit import inlined
from ..runtime.simd import dot, mix, padded, product_error
from ..tolerances.programmes import LEAST_PIVOT, LEVEL_SLOPE, SETTLED, TIED_VALUE

# Rows of `Basis.vectors`. SIZES is what each row of the programme is measured against.
POINT, SIZES, DUAL, ROUGH_DUAL, ENTERING, RESIDUAL, MIX, SLACKS, TERMS, ZEROS = range(10)
BETTER, WORSE = range(2)

_REFINEMENTS = 4


class Basis(NamedTuple):
    """One thread's state. Arrays with no comment have an entry for each basic variable."""

    variables: Ints  # A column's number, or ~(2 × axis + side).
    columns: Floats
    inverse: Floats  # A row times a vector gives how much of the variable that vector takes.
    values: Floats
    sizes: Floats  # The largest entry of the column, measured against SIZES.
    rates: Floats  # How fast each value falls as the entering variable rises.
    axes: Floats  # The column of each two-sided variable: the unit vectors, then the direction.
    is_basic: Bools  # By axis.
    costs: Floats  # By axis and side; infinite where forbidden.
    prices: Floats  # The same in the stage at hand, with penalties for what is forbidden.
    vectors: Floats

    @classmethod
    def empty(cls, rows: int) -> Basis:
        width = padded(rows)
        return cls(
            np.zeros(rows, np.int64),
            np.zeros((rows, width)),
            np.zeros((rows, width)),
            np.zeros(rows),
            np.zeros(rows),
            np.zeros(rows),
            np.eye(rows + 1, width),
            np.zeros(rows + 1, bool),
            np.zeros((rows + 1, 2)),
            np.zeros((rows + 1, 2)),
            np.zeros((ZEROS + 1, width)),
        )


@inlined
def assign(target: Floats, k: int, factor: float, source: Floats, i: int) -> None:
    mix(target, k, factor, source, i, 0.0, source, i)


@inlined
def entry_of(table: Floats, variable: int) -> float:
    """A basic variable's entry in a table by axis and side; 0 for a λ."""
    return table[~variable >> 1, ~variable & 1] if variable < 0 else 0.0


@inlined
def price_of(basis: Basis, i: int) -> float:
    """A forbidden variable that is left in the basis is held at 0, and costs nothing."""
    price = entry_of(basis.prices, basis.variables[i])
    return price if price < np.inf else 0.0


@inlined
def flip(basis: Basis, i: int) -> None:
    """Move a two-sided variable to its other side."""
    basis.variables[i] ^= 1
    basis.values[i], basis.rates[i] = -basis.values[i], -basis.rates[i]
    assign(basis.inverse, i, -1.0, basis.inverse, i)
    assign(basis.columns, i, -1.0, basis.columns, i)


@inlined
def reset(basis: Basis) -> None:
    """Start with no mix: the slacks make up the whole point."""
    for c in range(len(basis.values)):
        value = basis.vectors[POINT, c]
        sign = -1.0 if value < 0 else 1.0
        basis.variables[c] = ~(2 * c + (WORSE if value < 0 else BETTER))
        basis.values[c], basis.sizes[c] = abs(value), 1 / basis.vectors[SIZES, c]
        basis.is_basic[c] = True
        assign(basis.inverse, c, sign, basis.axes, c)
        assign(basis.columns, c, sign, basis.axes, c)
    basis.is_basic[len(basis.values)] = False


@inlined
def find_dual(basis: Basis) -> None:
    vectors = basis.vectors
    assign(vectors, DUAL, 1.0, vectors, ZEROS)
    for i in range(len(basis.values)):
        price = price_of(basis, i)
        if price != 0:
            mix(vectors, DUAL, 1.0, vectors, DUAL, -price, basis.inverse, i)


@inlined
def pivot(basis: Basis, entering: int) -> bool:
    """Bring a variable in; False if nothing bounds it. A λ's column must be in ENTERING.

    Two-sided variables pass through 0 for as long as the objective still falls, which is the
    long step of Barrodale and Roberts (1973).
    """
    variables, values, sizes, rates = basis.variables, basis.values, basis.sizes, basis.rates
    count, inverse, vectors = len(values), basis.inverse, basis.vectors
    if entering < 0:
        sign = 1.0 if ~entering & 1 == BETTER else -1.0
        assign(vectors, ENTERING, sign, basis.axes, ~entering >> 1)
    slope = entry_of(basis.prices, entering) + dot(vectors, DUAL, vectors, ENTERING)
    size = 0.0
    for c in range(count):
        size = max(size, abs(vectors[ENTERING, c]) / vectors[SIZES, c])
    largest, level = size, LEVEL_SLOPE * slope
    for i in range(count):
        rates[i] = dot(inverse, i, vectors, ENTERING)
        largest = max(largest, abs(rates[i]) * sizes[i])
    while True:
        row, room, speed = -1, 1.0, 0.0
        for i in range(count):
            rate = rates[i] * sizes[i]
            if rate < 0 and entry_of(basis.prices, variables[i]) == np.inf:
                rate = -rate
            left = max(values[i], 0.0) * sizes[i] + TIED_VALUE
            if rate > LEAST_PIVOT * largest and left * speed < room * rate:
                row, room, speed = i, left, rate
        if row < 0:
            return False
        if variables[row] >= 0:
            break
        axis = ~variables[row] >> 1
        slope += (basis.prices[axis, BETTER] + basis.prices[axis, WORSE]) * abs(rates[row])
        if not slope < level:
            basis.is_basic[axis] = False
            break
        flip(basis, row)
    factor = 1 / rates[row]
    step = max(values[row] * factor, 0.0)
    assign(inverse, row, factor, inverse, row)
    rates[row] = 0.0
    for i in range(count):
        values[i] -= step * rates[i]
        mix(inverse, i, 1.0, inverse, i, -rates[i], inverse, row)
    assign(basis.columns, row, 1.0, vectors, ENTERING)
    variables[row], values[row], sizes[row] = entering, step, size
    if entering < 0:
        basis.is_basic[~entering >> 1] = True
    return True


@inlined
def _less_product(high: float, low: float, a: float, b: float) -> tuple[float, float]:
    """high + low − a b in doubled precision, as in Ogita, Rump and Oishi's (2005) Dot2."""
    product = a * b
    after = high - product
    taken = high - after
    return after, low + (high - (after + taken)) + (taken - product) - product_error(a, b)


@inlined
def refine_dual(basis: Basis) -> None:
    """Iterative refinement, with residuals in doubled precision."""
    vectors, count = basis.vectors, len(basis.values)
    for _ in range(_REFINEMENTS):
        assign(vectors, RESIDUAL, 1.0, vectors, ZEROS)
        for i in range(count):
            high, low = -price_of(basis, i), 0.0
            for c in range(count):
                high, low = _less_product(high, low, vectors[DUAL, c], basis.columns[i, c])
            mix(vectors, RESIDUAL, 1.0, vectors, RESIDUAL, high + low, basis.inverse, i)
        mix(vectors, DUAL, 1.0, vectors, DUAL, 1.0, vectors, RESIDUAL)
        moved = dot(vectors, RESIDUAL, vectors, RESIDUAL)
        if moved <= SETTLED * SETTLED * dot(vectors, DUAL, vectors, DUAL):
            break


@inlined
def refine_values(basis: Basis) -> None:
    vectors, values, count = basis.vectors, basis.values, len(basis.values)
    for _ in range(_REFINEMENTS):
        for c in range(count):
            high, low = vectors[POINT, c], 0.0
            for i in range(count):
                high, low = _less_product(high, low, values[i], basis.columns[i, c])
            vectors[RESIDUAL, c] = high + low
        moved = 0.0
        for i in range(count):
            change = dot(basis.inverse, i, vectors, RESIDUAL)
            values[i] += change
            moved = max(moved, abs(change) * basis.sizes[i])
        if moved <= SETTLED:
            break
