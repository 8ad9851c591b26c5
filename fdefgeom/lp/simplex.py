"""The revised primal simplex method in floating point, for the programmes of `programme`.

It first minimises the objective plus a penalty on what is forbidden, which mostly ends at the
optimum. Failing that it takes the textbook's two phases. A ratio is minimised by Dinkelbach's
(1967) method, from the basis at hand. Pivots are counted, so it cannot cycle for ever: whatever
it cannot prove is `UNSURE`.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from ..runtime.jit import inlined, kernel
from ..tolerances.programmes import BAND, BEYOND, SAME_RATIO
from .basis import (
    BETTER,
    DUAL,
    ENTERING,
    POINT,
    ROUGH_DUAL,
    SIZES,
    WORSE,
    Basis,
    assign,
    entry_of,
    find_dual,
    flip,
    pivot,
    refine_dual,
    refine_values,
    reset,
)
from .pricing import (
    NONE,
    Candidates,
    best_axis,
    best_working,
    clear_working,
    scan_pool,
    worst_near,
)
from .programme import INFEASIBLE, OPTIMAL, UNSURE, Columns, Programmes, Solutions
from .proof import may_tie, proves_infeasible, proves_optimal, snap_dual

_PENALISED, _FIRST_PHASE, _SECOND_PHASE = range(3)
_PENALTY = 16.0  # For missing a whole row, as a multiple of all that the objective can change.
_PIVOTS_PER_ROW = 60


@kernel
def solve_range(
    columns: Columns,
    pool_starts: Ints,
    pools: Ints,
    programmes: Programmes,
    first: int,
    last: int,
    basis: Basis,
    lists: Candidates,
    found: Solutions,
) -> None:
    """Solve some programmes. Pool p is the columns ``pools[pool_starts[p]:pool_starts[p + 1]]``."""
    for k in range(first, last):
        number = programmes.pools[min(k, len(programmes.pools) - 1)]
        pool = pools[pool_starts[number] : pool_starts[number + 1]]
        found.status[k] = _solve(columns, pool, programmes, k, basis, lists, found)
        assign(found.duals, k, 1.0, basis.vectors, DUAL)


@inlined
def _solve(
    columns: Columns,
    pool: Ints,
    programmes: Programmes,
    k: int,
    basis: Basis,
    lists: Candidates,
    found: Solutions,
) -> int:
    vectors, constant = basis.vectors, programmes.constant
    better, divisors = _row(programmes.better, k), _row(programmes.divisors, k)
    without = programmes.without[min(k, len(programmes.without) - 1)]
    reach, ratio = _load(basis, programmes, k)
    stage = _PENALISED if reach > 0 else _FIRST_PHASE
    is_new = must_reset = True
    clear_working(lists)
    for _ in range(_PIVOTS_PER_ROW * len(basis.values)):
        if must_reset:
            reset(basis)
        if is_new:
            _set_prices(basis, stage, _PENALTY * reach, better, divisors, ratio)
        is_new = must_reset = False
        find_dual(basis)
        band = BAND * _largest(vectors, DUAL)
        entering, least = best_axis(basis, band)
        entering = best_working(columns, lists, vectors, entering, least)
        beyond, feasible = 0.0, False
        if entering == NONE:
            feasible = _is_feasible(basis, programmes.slack)
            if feasible and stage == _FIRST_PHASE:
                _clear_forbidden(basis, programmes.slack)
                stage, is_new = _SECOND_PHASE, True
                continue
            if feasible and not np.isnan(ratio):
                now = _ratio_now(basis, constant, better, divisors)
                if abs(now - ratio) > SAME_RATIO * abs(now):
                    ratio, is_new = now, True
                    continue
            entering, beyond = _scan(columns, lists, basis, pool, without, band)
        if entering != NONE:
            if entering >= 0:
                assign(vectors, ENTERING, 1.0, columns.points, entering)
            if not pivot(basis, entering):
                if stage != _PENALISED:
                    break
                stage, is_new, must_reset = _FIRST_PHASE, True, True
        elif stage == _FIRST_PHASE:
            return INFEASIBLE if proves_infeasible(basis) else UNSURE
        elif stage == _PENALISED and _holds_forbidden(basis):
            stage, is_new = _FIRST_PHASE, True
        else:
            refine_values(basis)
            slack = programmes.slack
            proved = proves_optimal(basis, divisors, constant, ratio, slack, beyond, found, k)
            found.tied[k] = may_tie(columns, lists, basis)
            return OPTIMAL if proved else UNSURE
    return UNSURE


@inlined
def _row(table: Floats, k: int) -> Floats:
    return table[min(k, len(table) - 1)]


@inlined
def _largest(vectors: Floats, row: int) -> float:
    largest = 0.0
    for c in range(vectors.shape[1]):
        largest = max(largest, abs(vectors[row, c]))
    return largest


@inlined
def _load(basis: Basis, programmes: Programmes, k: int) -> tuple[float, float]:
    """Take in programme k. Return how much its objective can change, and a first ratio or NaN."""
    vectors, count = basis.vectors, len(basis.values)
    better, worse = _row(programmes.better, k), _row(programmes.worse, k)
    divisors = _row(programmes.divisors, k)
    assign(vectors, POINT, 1.0, programmes.points, k)
    assign(basis.axes, count, 1.0, programmes.directions, min(k, len(programmes.directions) - 1))
    length = _largest(basis.axes, count)
    basis.costs[count, BETTER] = -1.0 if length > 0 else np.inf
    basis.costs[count, WORSE] = 1.0 if length > 0 else np.inf
    typical = max(_largest(vectors, POINT), length)
    reach, ratio = 1.0 if length > 0 else 0.0, np.nan
    for c in range(count):
        size = max(abs(vectors[POINT, c]), abs(basis.axes[count, c]))
        vectors[SIZES, c] = size if size > 0 else typical if typical > 0 else 1.0
        basis.costs[c, BETTER], basis.costs[c, WORSE] = better[c], worse[c]
        for cost in (better[c], worse[c], divisors[c]):
            reach += abs(cost) * vectors[SIZES, c] if cost < np.inf else 0.0
        if divisors[c] > 0:
            ratio = 0.5 * programmes.constant
    return reach, ratio


@inlined
def _set_prices(
    basis: Basis, stage: int, penalty: float, better: Floats, divisors: Floats, ratio: float
) -> None:
    count = len(basis.values)
    for c in range(count):
        if divisors[c] > 0:
            basis.costs[c, BETTER] = better[c] - ratio * divisors[c]
    if stage != _PENALISED:
        penalty = 1.0 if stage == _FIRST_PHASE else np.inf
    for axis in range(count + 1):
        for side in (BETTER, WORSE):
            price = basis.costs[axis, side]
            if price < np.inf:
                price = 0.0 if stage == _FIRST_PHASE else price
            elif axis < count:
                price = penalty / basis.vectors[SIZES, axis]
            basis.prices[axis, side] = price


@inlined
def _is_feasible(basis: Basis, slack: float) -> bool:
    feasible = True
    for i in range(len(basis.values)):
        if entry_of(basis.costs, basis.variables[i]) == np.inf:
            feasible &= basis.values[i] * basis.sizes[i] <= slack
    return feasible


@inlined
def _holds_forbidden(basis: Basis) -> bool:
    holds = False
    for i in range(len(basis.values)):
        holds |= entry_of(basis.costs, basis.variables[i]) == np.inf
    return holds


@inlined
def _clear_forbidden(basis: Basis, slack: float) -> None:
    """Move the point by the little that it is missed, and leave the forbidden sides."""
    for i in range(len(basis.values)):
        variable = basis.variables[i]
        if entry_of(basis.costs, variable) == np.inf:
            axis = ~variable >> 1
            if abs(basis.values[i]) <= slack * abs(basis.vectors[POINT, axis]):
                basis.vectors[POINT, axis] -= basis.values[i] * basis.columns[i, axis]
            basis.values[i] = 0.0
            if entry_of(basis.costs, variable ^ 1) < np.inf:
                flip(basis, i)


@inlined
def _ratio_now(basis: Basis, constant: float, better: Floats, divisors: Floats) -> float:
    above, below = constant, 1.0
    for i in range(len(basis.values)):
        variable = basis.variables[i]
        if variable < 0 and ~variable & 1 == BETTER and better[~variable >> 1] < np.inf:
            above += better[~variable >> 1] * basis.values[i]
            below += divisors[~variable >> 1] * basis.values[i]
    return above / below


@inlined
def _scan(
    columns: Columns,
    lists: Candidates,
    basis: Basis,
    pool: Ints,
    without: int,
    band: float,
) -> tuple[int, float]:
    """A variable that should enter, or else NONE and how far the worst column is beyond."""
    vectors, entering, beyond = basis.vectors, NONE, 0.0
    for attempt in range(2 if band > 0 else 0):
        entering = scan_pool(columns, lists, vectors, pool, without, band)
        if entering != NONE:
            break
        drift = 0.0
        if not attempt:
            assign(vectors, ROUGH_DUAL, 1.0, vectors, DUAL)
            refine_dual(basis)
            snap_dual(basis)
            for c in range(len(basis.values)):
                drift = max(drift, abs(vectors[DUAL, c] - vectors[ROUGH_DUAL, c]))
        if drift <= 0.5 * band:  # Else the refined plane needs a scan of its own.
            entering, beyond = worst_near(columns, lists, vectors)
            if beyond <= BEYOND:
                entering = best_axis(basis, 0.0)[0]
            break
    return entering, beyond
