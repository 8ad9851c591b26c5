"""Time `find_frontier`, checks included, against plain Qhull and against writing its result."""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

import numpy as np

import fdefgeom as fg

from .baselines import best_time, plain_qhull
from .cases import GRID, HALF_EFFICIENT, SMALL, TIED, UNIFORM, Case
from .checks import check_facets, checked_benchmark
from .goal import Goal

LEAST_SPEEDUP, LEAST_MEAN_SPEEDUP = 4, 10  # On the grid.
_LEAST_OFF_THE_GRID, _LEAST_WITH_TIES = 3, 1
_HARD = GRID[-3:]
# A case ends after so many turns, once so many seconds have passed. The first turn is slow.
_ENOUGH = ((50, 0), (3, 2), (2, 10), (1, 30))


def run(quick: bool) -> Iterator[Goal]:
    fg.find_frontier(Case(10_000, 2, 2, 0.5).sample())  # Compiles the kernels.
    speedups = []
    for case in GRID + UNIFORM + HALF_EFFICIENT + TIED + SMALL:
        sized = case.sized(quick)
        count, plain, ours = _times(sized, "auto")
        writing = best_time(partial(_write_facets, sized, count), repeats=5)[0]
        measured = (
            f"{plain / ours:.1f} times as fast as plain Qhull ({ours:.3g} s against {plain:.3g} s);"
            f" {ours / writing:,.0f} times the cost of writing its {count:,} FDEFs once"
        )
        least = _least_speedup(case)
        target = (f"at least {least} times", plain >= least * ours) if least else ()
        yield Goal(f"auto on {sized}", measured, *target)
        if case in GRID:
            speedups.append(plain / ours)
            yield from _qhull_goals(sized, case in _HARD)
    mean = geometric_mean(speedups)
    yield Goal(
        "auto, geometric mean over the grid",
        f"{mean:.1f} times as fast as plain Qhull",
        f"at least {LEAST_MEAN_SPEEDUP} times",
        mean >= LEAST_MEAN_SPEEDUP,
    )


def _least_speedup(case: Case) -> int:
    """0 where plain Qhull takes a few milliseconds, so that the fixed cost of a call decides."""
    if case in TIED:
        return _LEAST_WITH_TIES if case.units > 10_000 else 0
    if case in SMALL:
        return 0
    return LEAST_SPEEDUP if case in GRID else _LEAST_OFF_THE_GRID


def _qhull_goals(case: Case, is_hard: bool) -> Iterator[Goal]:
    # It has turns of its own: it forks, after which whatever runs next pays for page faults.
    _, plain, qhull = _times(case, "qhull")
    measured = f"{qhull / plain:.2f} times plain Qhull's time ({qhull:.3f} s)"
    target = ("at most 1.5 times", qhull <= 1.5 * plain) if is_hard else ()
    yield Goal(f"qhull on {case}", measured, *target)
    if is_hard:
        runs = checked_benchmark(case.sample(), methods="auto,qhull", time_limit=None).to_frame()
        ours, theirs = runs["peak_mb"]
        measured = f"{ours:,.0f} MB added, against {theirs:,.0f} MB for qhull"
        yield Goal(f"Peak memory of auto on {case}", measured, "no more", ours <= theirs)


def _times(case: Case, method: str) -> tuple[int, float, float]:
    """The number of FDEFs, then plain Qhull's best time and the method's. They take turns."""
    sample, turns = case.sample(), []
    works = [partial(plain_qhull, sample), partial(fg.find_frontier, sample, method)]
    while not any(len(turns) >= n and np.sum(turns) >= seconds for n, seconds in _ENOUGH):
        times, (hull, frontier) = zip(*(best_time(work, 1) for work in works), strict=True)
        turns.append(times)
    if case.whole_numbers:  # Plain Qhull's simplices are then only pieces of facets.
        checked_benchmark(sample, methods=f"{method},qhull")
    else:
        check_facets(frontier, hull)
    plain, ours = np.min(turns, axis=0).tolist()
    return len(frontier.facets), plain, ours


def _write_facets(case: Case, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Fill new arrays of the size of the FDEFs' members and weights: no method can take less."""
    columns = case.inputs + case.outputs
    return np.ones((count, columns - 1), np.int32), np.ones((count, columns))
