"""Time the methods "native" and "qhull", checks included, against plain Qhull."""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

import fdefgeom as fg

from .apart import apart
from .baselines import best_times, plain_qhull
from .cases import GRID, HALF_EFFICIENT, UNIFORM, Case
from .checks import check_facets
from .goal import Goal


def run(quick: bool) -> Iterator[Goal]:
    speedups = []
    for case in GRID:
        sized, is_hard = case.sized(quick), case in GRID[-3:]
        count, plain, native, qhull = _times(sized, ("native", "qhull"))
        speedups.append(plain / native)
        yield _speedup(sized, count, plain, native)._replace(
            target="at least 2 times", met=plain >= 2 * native
        )
        measured = f"{qhull / plain:.2f} times plain Qhull's time ({qhull:.3f} s)"
        target = ("at most 1.5 times", qhull <= 1.5 * plain) if is_hard else ()
        yield Goal(f"qhull on {sized}", measured, *target)
        if is_hard:
            ours, theirs = (apart(partial(_count, sized, m))[1] for m in ("native", "qhull"))
            measured = f"{ours:.2f} GB against {theirs:.2f} GB for qhull"
            yield Goal(f"Peak memory of native on {sized}", measured, "no more", ours <= theirs)
    mean = geometric_mean(speedups)
    measured = f"{mean:.1f} times as fast as plain Qhull"
    yield Goal("native, geometric mean over the grid", measured, "at least 4 times", mean >= 4)
    for case in UNIFORM + HALF_EFFICIENT:
        yield _speedup(case.sized(quick), *_times(case.sized(quick), ("native",)))


def _times(case: Case, methods: tuple[str, ...]) -> tuple[float, ...]:
    """The number of FDEFs, then plain Qhull's time and each method's."""
    sample = case.sample()
    works = [partial(fg.find_frontier, sample, method) for method in methods]
    # A run of a few milliseconds needs more turns to be clear of noise.
    turns = 3 if case.inputs + case.outputs > 6 else 9
    times, (hull, *frontiers) = best_times(partial(plain_qhull, sample), *works, repeats=turns)
    for frontier in frontiers:
        check_facets(frontier, hull)
    return len(frontiers[0].facets), *times


def _speedup(case: Case, count: float, plain: float, native: float) -> Goal:
    return Goal(
        f"native on {case}",
        f"{plain / native:.1f} times as fast as plain Qhull ({native:.3f} s against "
        f"{plain:.3f} s; {count:,} FDEFs)",
    )


def _count(case: Case, method: str) -> int:
    return len(fg.find_frontier(case.sample(), method).facets)
