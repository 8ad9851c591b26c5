"""Every method against sample size, columns and share of efficient units, until it gives out."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import fdefgeom as fg
from fdefgeom.enumerators import METHODS

from .apart import apart
from .baselines import best_time, efficient_simplices, plain_qhull
from .cases import Case
from .lrs import count_fdefs, lrs_input

RIVALS = ("plain Qhull", "lrs")
SIZES = (30, 100, 300, 1_000, 10_000, 100_000, 1_000_000, 10_000_000)
SHARES = (0, 0.03, 0.1, 0.3, 1)
SWEEPS = {
    "Units (2+2 columns)": {n: Case(n, 2, 2) for n in SIZES},
    "Columns (100 units)": {d: Case(100, d // 2, d - d // 2) for d in (3, 4, 5, 6, 8, 10, 12, 14)},
    "Share on the frontier (1,000 units, 2+2)": {s: Case(1_000, 2, 2, s) for s in SHARES},
}
_START_UP_SECONDS = 8


class Point(NamedTuple):
    sweep: str
    value: float
    method: str
    outcome: str  # "ok", or why the method gave out.
    seconds: float = np.nan
    peak_gb: float = np.nan
    fdefs: int | None = None


def run(quick: bool) -> Iterator[Point]:
    """A method must find as many FDEFs as "native". It is not tried past its first failure."""
    limit = 1 if quick else 30
    for sweep, cases in SWEEPS.items():
        steps, counts = list(cases.items())[: 2 if quick else None], {}
        for method in (*METHODS, *RIVALS):
            for value, case in steps:
                point = Point(sweep, value, method, *_measure(case, method, limit))
                if point.outcome == "ok" and counts.setdefault(value, point.fdefs) != point.fdefs:
                    raise AssertionError(f"{method} differs from the methods before it on {case}.")
                yield point
                if point.outcome != "ok":
                    break


def _measure(case: Case, method: str, limit: float) -> tuple[Any, ...]:
    if method == "lrs" and not shutil.which("lrs"):
        return ("not installed",)
    try:
        (seconds, count), peak = apart(partial(_job, case, method), limit + _START_UP_SECONDS)
    except TimeoutError:
        return (f"over {limit} s",)
    if isinstance(count, str):
        return (count,)
    return ("ok", seconds, peak, count) if seconds <= limit else (f"over {limit} s",)


def _job(case: Case, method: str) -> tuple[float, int | str]:
    try:
        _counter(case._replace(units=5), method)()  # Loads the libraries and the kernels.
        work = _counter(case, method)
        first = best_time(work, repeats=1)
        return min(first, best_time(work)) if first[0] < 0.5 else first
    except fg.NotInstalledError:
        return np.nan, "not installed"
    except (fg.LimitError, fg.SolverError) as error:
        return np.nan, type(error).__name__


def _counter(case: Case, method: str) -> Callable[[], int]:
    sample = case.sample()
    if method == "lrs":
        return partial(count_fdefs, lrs_input(sample))
    if method == "plain Qhull":
        return lambda: len(efficient_simplices(plain_qhull(sample)))
    return lambda: len(fg.find_frontier(sample, method).facets)
