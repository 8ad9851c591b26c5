"""Time the scores of large samples, and measure their memory."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import fdefgeom as fg

from .baselines import apart, best_time, best_times, plain_qhull
from .cases import Case
from .checks import check_scores
from .goal import Goal

ALL = ("robust", "closest", "russell", "radial")


def run(quick: bool) -> Iterator[Goal]:
    yield _robust(Case(1_000_000, 2, 2).sized(quick))
    large = Case(100_000, 3, 3).sized(quick)
    small = large._replace(units=large.units // 10)
    (plain, ours), (_, fewer) = _times(large), _times(small)
    goal = f"Facets and four scores for {large}"
    yield Goal(goal, _against_qhull(ours, plain), "at most 5 times", ours <= 5 * plain)
    measured = f"{ours / fewer:.1f} times the time for {small.units:,} units ({fewer:.3f} s)"
    yield Goal(goal, measured, "at most 20 times", ours <= 20 * fewer)
    yield _memory(goal, large, ALL, 2)

    huge = Case(10_000_000, 2, 2).sized(quick)
    yield _memory(f"Facets, robust and radial scores for {huge}", huge, ("robust", "radial"), 4)
    for case in (
        Case(100_000, 3, 3, uniform=True),
        Case(10_000, 3, 3, 0.5),
        Case(100_000, 2, 2, 0.5),
    ):
        plain, ours = _times(case.sized(quick))
        yield Goal(f"Facets and four scores for {case.sized(quick)}", _against_qhull(ours, plain))


def _scored(sample: fg.Sample, names: tuple[str, ...]) -> tuple[fg.Frontier, dict[str, np.ndarray]]:
    frontier = fg.find_frontier(sample)
    results = {name: getattr(fg, f"{name}_efficiency")(frontier) for name in names}
    return frontier, {name: result.scores for name, result in results.items()}


def _times(case: Case) -> list[float]:
    sample = case.sample()
    times, (_, scored) = best_times(partial(plain_qhull, sample), partial(_scored, sample, ALL))
    check_scores(*scored)
    return times


def _against_qhull(ours: float, plain: float) -> str:
    return f"{ours / plain:.2f} times plain Qhull's time ({ours:.3f} s against {plain:.3f} s)"


def _robust(case: Case) -> Goal:
    sample = case.sample()
    frontier = fg.find_frontier(sample)
    works = partial(plain_qhull, sample), lambda: fg.robust_efficiency(frontier).scores
    (plain, ours), (_, scores) = best_times(*works)
    check_scores(frontier, {"robust": scores})
    return Goal(f"Robust scores for {case}", _against_qhull(ours, plain), "below 1", ours < plain)


def _memory(goal: str, case: Case, names: tuple[str, ...], most: float) -> Goal:
    seconds, peak = apart(partial(_checked_time, case, names))
    measured = f"{peak:.2f} GB at the peak, sample included ({seconds:.1f} s, loading kernels too)"
    return Goal(goal, measured, f"under {most} GB", peak < most)


def _checked_time(case: Case, names: tuple[str, ...]) -> float:
    seconds, scored = best_time(partial(_scored, case.sample(), names), repeats=1)
    check_scores(*scored)
    return seconds
