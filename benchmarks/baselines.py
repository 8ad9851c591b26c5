"""What the goals are measured against, and the stopwatch."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import closing
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import fdefgeom as fg
from fdefgeom.arrays import Floats, Ints
from fdefgeom.runtime.measured.supervisor import Supervisor
from fdefgeom.runtime.measured.worker import End, Job

Result = TypeVar("Result")


def best_times(*works: Callable[[], Any], repeats: int = 3) -> tuple[list[float], list[Any]]:
    """The least wall time and the last result of each call. They take turns, to share any noise."""
    times, results = [np.inf] * len(works), [None] * len(works)
    for _ in range(repeats):
        for k, work in enumerate(works):
            results[k] = None  # Frees the last result before the clock starts.
            began = time.perf_counter()
            results[k] = work()
            times[k] = min(times[k], time.perf_counter() - began)
    return times, results


def best_time(work: Callable[[], Result], repeats: int = 3) -> tuple[float, Result]:
    (seconds,), (result,) = best_times(work, repeats=repeats)
    return seconds, result


def apart(job: Callable[[], Result]) -> tuple[Result, float]:
    """The job's result from a new interpreter, and the peak memory of that whole process in GB."""
    with closing(Supervisor(forks=False)) as supervisor:
        outcome = supervisor.run(Job(job))
    if outcome.end is not End.RETURNED:
        raise RuntimeError(f"{job} failed: {outcome.value}")
    return outcome.value, outcome.peak_bytes / 1e9


def plain_qhull(sample: fg.Sample) -> ConvexHull:
    """The scaling, the cut and one hull of all units, with no merging or checks.

    Its first points are the disposal rays, one a column, and the units follow.
    """
    X, Y = sample.X / sample.X.mean(axis=0), sample.Y / sample.Y.mean(axis=0)
    inputs, columns = X.shape[1], X.shape[1] + Y.shape[1]
    generators = np.vstack([np.eye(columns), np.hstack([X, -Y])])
    cut = np.ones(columns)
    cut[inputs:] = 0.5 / (Y.sum(axis=1) / X.sum(axis=1)).max()
    # After a BLAS product its threads would spin on, and take a core from whatever is timed next.
    return ConvexHull(generators[:, 1:] / np.einsum("ij,j->i", generators, cut)[:, None])


def efficient_simplices(hull: ConvexHull) -> Ints:
    """The simplices of `plain_qhull` that hold no disposal ray, by row position."""
    rays = hull.ndim + 1
    return hull.simplices[(hull.simplices >= rays).all(axis=1)] - rays


def plain_lp(sample: fg.Sample, rows: range) -> Floats:
    """Output-oriented radial scores of some units, by one `linprog` call each."""
    gains = np.append(np.zeros(len(sample)), -1)
    scores = []
    for x, y in zip(sample.X[rows], sample.Y[rows], strict=True):
        uses = np.block([[sample.X.T, 0 * x[:, None]], [-sample.Y.T, y[:, None]]])
        scores.append(-1 / linprog(gains, uses, np.append(x, 0 * y)).fun)
    return np.array(scores)
