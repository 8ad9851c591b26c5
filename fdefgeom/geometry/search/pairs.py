"""Which pairs of extreme units share no efficient face. One LP tells, and most need no pivot."""

from __future__ import annotations

from ...runtime.jit import inlined, kernel
from ...tolerances.search import NOISE
from .nodes import (
    APART,
    JOINED,
    UNPROVED,
    Path,
    drop,
    enter,
    farthest,
    first_unit,
    measure_falls,
    reach,
    remove,
    shows_apart,
    zero_slack,
)

_ROOT, _CHILD = range(2)


@inlined
def _settle_at_vertex(path: Path) -> None:
    """Drop the child's candidates that touch its vertex, and remove those that it shows apart."""
    table = path.stack.tables[_CHILD]
    zero = zero_slack(path.known, table)
    measure_falls(path, _CHILD)
    for row in range(path.ends[_CHILD] - 1, first_unit(path.stack) - 1, -1):
        if table[len(table) - 1, row] <= zero:
            drop(path, _CHILD, row)
        elif path.falls[0, row] <= NOISE and shows_apart(path, _CHILD, row):
            remove(path, _CHILD, row)


@inlined
def _try_candidates(path: Path, unit: int) -> None:
    """Remove those that are apart from the child's chosen unit, and note those left in doubt."""
    while True:
        _settle_at_vertex(path)
        row = farthest(path, _CHILD)
        if row < 0:
            break
        outcome = reach(path, _CHILD, row)
        if outcome == UNPROVED:
            other = path.stack.labels[_CHILD, row]
            path.pairs[unit, other] = UNPROVED
            path.pairs[other, unit] = 0
        if outcome == APART:
            remove(path, _CHILD, row)
        else:
            drop(path, _CHILD, row)


@kernel
def pair_up(path: Path, quota: int) -> int:
    """Pair the root's last candidate with the others and drop it, until the quota of work is spent.

    Count the candidates left. A pair that floats cannot settle is `UNPROVED` in the dropped unit's
    row of the table.
    """
    stack, ends, pairs = path.stack, path.ends, path.pairs
    first = first_unit(stack)
    path.work[_CHILD] = 0
    while ends[_ROOT] > first and path.work[_CHILD] < quota:
        ends[_ROOT] -= 1
        unit = stack.labels[_ROOT, ends[_ROOT]]
        if enter(path, _ROOT) != JOINED:
            continue
        for row in range(first, ends[_ROOT]):
            other = stack.labels[_ROOT, row]
            pairs[unit, other] = pairs[other, unit] = APART
        _try_candidates(path, unit)
        for row in range(first, stack.heights[_CHILD]):  # What is left has no proof.
            other = stack.labels[_CHILD, row]
            if pairs[unit, other] == APART:
                pairs[unit, other] = pairs[other, unit] = 0
    return ends[_ROOT] - first
