"""Time `find_frontier` on wide firms against the hull, plain Qhull and "milp"; find its reach."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import fdefgeom as fg
from fdefgeom.datasets import firms
from tests.oracles import share_a_face

from .baselines import best_time
from .checks import checked_benchmark
from .goal import Goal
from .highs import ReusedHighs
from .rivals import by_plain_qhull

Shape = tuple[int, int, int]  # Units, inputs, outputs.

_SHAPES = (
    (100, 5, 5),
    (100, 7, 7),
    (300, 6, 6),
    (1_000, 6, 6),
    (60, 8, 8),
    (100, 7, 8),
    (40, 10, 10),
    (300, 7, 7),
    (100, 10, 10),
    (60, 15, 15),
)
_FAR_FASTER, _LEAST_SPEEDUP = ((60, 8, 8), (100, 7, 8)), 20
_MOST_SLOWDOWN = 2
_WITH_RIVALS, _RIVALS_SECONDS = ((100, 5, 5), (100, 7, 7), (60, 8, 8)), 10
_REACH = ((200, 8, 8), (100, 10, 10), (60, 15, 15))  # The units then grow by half, step by step.
_SECONDS_TO_REFUSE = 20
_MANY_FDEFS, _THEIR_COUNT, _MOST_TIMES_HIGHS = (450, 8, 8), 132_327, 15


def run(quick: bool) -> Iterator[Goal]:
    for method in ("native", "search"):  # Compiles the kernels.
        fg.find_frontier(firms(100, 5, 5), method)
    for shape in [(30, 6, 6)] if quick else _SHAPES:
        sample = firms(*shape)
        seconds, frontier = best_time(partial(fg.find_frontier, sample), 1)
        if seconds < 1:
            seconds, frontier = best_time(partial(fg.find_frontier, sample))
        _check(frontier)
        yield _against_hull(shape, frontier, seconds)
        if quick or shape in _WITH_RIVALS:
            yield from _against_rivals(shape)
    if not quick:
        yield _against_highs()
        yield from map(_reach, _REACH)


def _against_highs() -> Goal:
    sample = firms(*_MANY_FDEFS)
    seconds, frontier = best_time(partial(fg.find_frontier, sample), 2)
    _check(frontier)
    if len(frontier.facets) != _THEIR_COUNT:
        raise AssertionError(f"{frontier} should have {_THEIR_COUNT:,} FDEFs.")
    rows = np.arange(len(sample))
    theirs = len(rows) * min(ReusedHighs(sample).radial(rows, "output")[0] for _ in range(2))
    return Goal(
        f"auto on {_name(_MANY_FDEFS)}",
        f"{_counts(frontier)} in {seconds:.2f} s, or {seconds / theirs:.1f} times the time of "
        f"reused HiGHS for the radial scores ({theirs:.2f} s)",
        f"at most {_MOST_TIMES_HIGHS} times",
        seconds <= _MOST_TIMES_HIGHS * theirs,
    )


def _against_hull(shape: Shape, frontier: fg.Frontier, seconds: float) -> Goal:
    goal = f"auto on {_name(shape)}"
    ours = f"{_counts(frontier)} by {frontier.method} in {seconds:.3g} s"
    theirs, hull = _timed(frontier.sample, "native")
    if hull is None:
        return Goal(goal, f"{ours}; the hull is refused")
    _require_same(frontier, _members(hull), "the hull")
    if not np.array_equal(frontier.extreme, hull.extreme):
        raise AssertionError(f"The extreme units of {frontier} differ from the hull's.")
    measured = f"{ours}; {theirs / seconds:.1f} times as fast as the hull ({theirs:.3g} s)"
    least = _LEAST_SPEEDUP if shape in _FAR_FASTER else 1 / _MOST_SLOWDOWN
    return Goal(goal, measured, f"at least {least:g} times", theirs >= least * seconds)


def _against_rivals(shape: Shape) -> Iterator[Goal]:
    rivals = {"plain Qhull": by_plain_qhull}
    result = checked_benchmark(
        firms(*shape), methods="auto,milp", rivals=rivals, time_limit=_RIVALS_SECONDS
    )
    ours, *others = result.to_frame().itertuples()
    for other in others:
        measured = f"{other.status}, with a limit of {_RIVALS_SECONDS} s"
        if other.status == "finished":
            times = other.seconds / ours.seconds
            measured = f"{other.seconds:.3g} s, or {times:,.0f} times the time of auto"
        yield Goal(f"{other.method} on {_name(shape)}", measured)


def _reach(shape: Shape) -> Goal:
    (units, inputs, outputs), reached = shape, "none listed"
    while True:
        seconds, frontier = _timed(firms(units, inputs, outputs), "auto")
        if frontier is None:
            return Goal(
                f"Reach of the default limit with {inputs}+{outputs} columns",
                f"{reached}; {units:,} firms are refused in {seconds:.1f} s",
                f"refused within {_SECONDS_TO_REFUSE} s",
                seconds <= _SECONDS_TO_REFUSE,
            )
        _check(frontier)
        reached = f"{units:,} firms with {_counts(frontier)} in {seconds:.1f} s"
        units += units // 2


def _timed(sample: fg.Sample, method: str) -> tuple[float, fg.Frontier | None]:
    began = time.perf_counter()
    try:
        frontier = fg.find_frontier(sample, method)
    except fg.LimitError:
        frontier = None
    return time.perf_counter() - began, frontier


def _check(frontier: fg.Frontier) -> None:
    """The list must be complete, and a plain LP must confirm some of its facets."""
    X, Y, members = frontier.sample.X, frontier.sample.Y, _members(frontier)
    confirmed = all(share_a_face(X, Y, units) for units in members[:: 1 + len(members) // 10])
    if frontier.certificate.status != "complete" or not confirmed:
        raise AssertionError(f"{frontier} is partial, or has a facet that an LP rejects.")


def _require_same(frontier: fg.Frontier, members: list[tuple[int, ...]], rival: str) -> None:
    if _members(frontier) != members:
        raise AssertionError(f"{frontier} differs from the list of {rival}.")


def _members(frontier: fg.Frontier) -> list[tuple[int, ...]]:
    return [facet.members for facet in frontier.facets]


def _counts(frontier: fg.Frontier) -> str:
    return f"{len(frontier.extreme):,} extreme units and {len(frontier.facets):,} FDEFs"


def _name(shape: Shape) -> str:
    return "{:,} firms ({}+{})".format(*shape)
