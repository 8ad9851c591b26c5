"""Model (24) for a group of several members, by one small LP for each set of uncut outputs."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..frontier import Frontier
from ..runtime.jit import kernel
from ..runtime.threads import in_chunks
from ..sample import Sample
from .simplex import FREE, SOLVED, UNSURE, Programme, load, programme, solve, store

# A target that falls short of an output by less than this share does not cut it. The count of
# cuts jumps, and LP solvers cannot see a smaller shortfall.
CUT_LEEWAY = 1e-7
_MOST_OUTPUTS = 14  # With more, the sets to try cost more than the MILP.


def searched_targets(
    frontier: Frontier, group: Sequence[int], sample: Sample, rows: Ints
) -> tuple[Floats, Floats, Ints]:
    """Target inputs and outputs, NaN where none is reachable, and the places left unsettled."""
    X, Y, peers = sample.X, sample.Y, np.array(group, np.int32)
    inputs, outputs = (np.full((len(rows), side.shape[1]), np.nan) for side in (X, Y))
    unsure = np.ones(len(rows), bool)

    def work(first: int, last: int) -> None:
        some = slice(first, last)
        lp = programme(frontier, len(peers))
        _search_range(lp, peers, X, Y, rows[some], inputs[some], outputs[some], unsure[some])

    if Y.shape[1] <= _MOST_OUTPUTS:
        size = 1 + (1 << 18 >> Y.shape[1]) // len(peers)
        in_chunks("Finding robust targets", len(rows), size, work)
    return inputs, outputs, np.flatnonzero(unsure)


@kernel
def _search_range(
    lp: Programme,
    peers: Ints,
    X: Floats,
    Y: Floats,
    rows: Ints,
    inputs: Floats,
    outputs: Floats,
    unsure: Bools,
) -> None:
    """Try the sets of outputs, as bits, from the largest down.

    For the largest that can be met, the other outputs fall short, so D is linear.
    """
    columns = Y.shape[1]
    for k in range(len(rows)):
        load(lp, peers, X, Y, rows[k])
        counted, size = 0, 0
        for r in range(columns):
            if Y[rows[k], r] > 0:
                counted, size = counted | 1 << r, size + 1
        least, exactly, unsure[k] = np.inf, False, False
        while size >= 0 and least == np.inf:
            for kept in range(counted, -1, -1):
                count = 0
                for r in range(columns):
                    count += kept >> r & 1
                if count != size or kept & ~counted:
                    continue
                # The leeway decides what is cut, but moves the target only if it must.
                for strict in range(2):
                    for r in range(columns):
                        lp.costs[r] = 1.0 if kept >> r & 1 else -float(counted >> r & 1)
                        lp.floors[r] = 1 - CUT_LEEWAY * (1 - strict) if kept >> r & 1 else FREE
                    status, distance = solve(lp, len(peers))
                    unsure[k] |= status == UNSURE
                    if status != SOLVED:
                        break
                    if strict > exactly or (strict == exactly and distance < least):
                        least, exactly = distance, strict == 1
                        store(lp, peers, inputs, outputs, k)
            size -= 1
