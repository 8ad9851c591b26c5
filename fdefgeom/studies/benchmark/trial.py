"""What a run does in its own process: the warm-up, the work, and what it reports."""

from __future__ import annotations

import logging
import operator
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager, suppress
from dataclasses import replace
from hashlib import sha256
from importlib import import_module
from logging.handlers import BufferingHandler
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...arrays import Ints, Ragged
from ...data.sample import Sample
from ...datasets import firms, random_sample
from ...enumerators import MILP_METHODS, starts_with_hull
from ...errors import FdefgeomError, NotInstalledError
from ...frontier import FrontierOptions, technology_of
from ...frontier.options import DEFAULT_SOLVER
from ..checks import counted
from ..comparison.runs import FINISHED, NOT_INSTALLED, TIMED_OUT, Run, rehearse, run_method

Rival: TypeAlias = Callable[[Sample, str], Iterable[Iterable[int]]]

# A sample of so many units may take other paths, such as the screening.
_LARGE = 2_000
_REHEARSAL_SECONDS = 0.5
_LOADED: set[tuple[Any, ...]] = set()


class Record(NamedTuple):
    """What is kept of a run. Only one that finished has figures."""

    status: str
    note: str = ""
    seconds: float | None = None
    peak_mb: float | None = None
    extreme: int | None = None
    facets: int | None = None
    milp_solves: int | None = None
    lp_solves: int | None = None
    # The whole lists, as digests. A rival does not list the extreme units.
    extreme_digest: str | None = None
    facets_digest: str | None = None


def load(modules: Sequence[str], options: FrontierOptions | None, shape: tuple[int, ...]) -> None:
    """Import the modules, and load all kernels that the method needs for a sample of that shape."""
    for module in modules:
        with suppress(Exception):
            import_module(module)
    if options is None:
        return
    units, inputs, outputs = shape
    if (key := (options.method, options.rts, units >= _LARGE, inputs, outputs)) in _LOADED:
        return
    _LOADED.add(key)
    # Other solvers may not survive a fork, so each run starts its own.
    options = replace(options, solver=DEFAULT_SOLVER)
    samples = [firms(2, inputs, outputs), _small(), _with_ties()]
    if units >= _LARGE:
        samples.append(firms(10 * _LARGE, 1, 2))
        if starts_with_hull(options.method, 4):  # And one with thousands of facets.
            samples.append(random_sample(10 * _LARGE, 2, 3))
    methods = [options.method]
    if options.method == "auto" and not starts_with_hull("auto", inputs + outputs):
        methods.append("search")
    if rehearse(samples[0], options) is None:
        for method in methods:
            for sample in samples:
                _try(sample, replace(options, method=method))
    if options.method in MILP_METHODS and "highspy" in sys.modules:
        # A fork has none of HiGHS's threads, and would wait for them for ever.
        sys.modules["highspy"].Highs.resetGlobalScheduler(True)


class MethodTrial:
    def __init__(self, sample: Sample, options: FrontierOptions) -> None:
        self._sample, self._options = sample, options
        self._absent: Run | None = None
        self._warnings: list[logging.LogRecord] = []

    def warm_up(self) -> None:
        """A new process is slow at first, even with all code loaded."""
        with _warnings_kept():
            self._absent = rehearse(self._sample, self._options)
        if self._absent is None:
            _try(_small(), self._options)

    def work(self) -> Run:
        with _warnings_kept() as self._warnings:
            return self._absent or run_method(self._sample, self._options, [])

    def summary(self, run: Run) -> Record:
        if run.frontier is None:
            return Record(run.status, "" if run.status == TIMED_OUT else run.note)
        facets = technology_of(run.frontier).facets
        extreme, solves = run.frontier.extreme, facets.listed.solves
        if run.status == TIMED_OUT:
            so_far = (
                f"{counted(len(extreme), 'extreme unit')} and {counted(len(facets.fdefs), 'FDEF')}"
            )
            return Record(TIMED_OUT, f"It had found {so_far}.")
        return Record(
            FINISHED,
            " ".join(dict.fromkeys(warning.getMessage() for warning in self._warnings)),
            extreme=len(extreme),
            facets=len(facets.fdefs),
            milp_solves=None if solves is None else solves["milp"],
            lp_solves=None if solves is None else solves["lp"],
            extreme_digest=_digest(extreme),
            facets_digest=_digest_of_lists(facets.fdefs.members),
        )


class RivalTrial:
    def __init__(self, sample: Sample, rival: Rival, rts: str) -> None:
        self._sample, self._rival, self._rts = sample, rival, rts

    def warm_up(self) -> None:
        with suppress(Exception):  # It need not take every sample.
            list(self._rival(_small(), self._rts))

    def work(self) -> Any:
        try:
            found = self._rival(self._sample, self._rts)
            return found if isinstance(found, Sized) else list(found)
        except NotInstalledError as error:
            return Record(NOT_INSTALLED, str(error))

    def summary(self, found: Any) -> Record:
        if isinstance(found, Record):
            return found
        lists = Ragged.from_lists([sorted(map(operator.index, members)) for members in found])
        return Record(FINISHED, facets=len(lists), facets_digest=_digest_of_lists(lists))


def _try(sample: Sample, options: FrontierOptions) -> None:
    with _warnings_kept(), suppress(FdefgeomError):
        run_method(sample, replace(options, time_limit=_REHEARSAL_SECONDS, max_facets=None), [])


def _small() -> Sample:
    """It has two FDEFs, and both MILP methods need their solver for it."""
    return firms(30, 2, 2)


def _with_ties() -> Sample:
    """Four extreme units on one facet, a unit inside it, and a twin."""
    outputs = [[5, 4, 1], [4, 5, 1], [1, 4, 5], [4, 1, 5], [4, 3, 3], [10, 8, 2]]
    return Sample([1, 1, 1, 1, 1, 2], outputs)


@contextmanager
def _warnings_kept() -> Iterator[list[logging.LogRecord]]:
    logger, handler = logging.getLogger("fdefgeom"), BufferingHandler(sys.maxsize)
    logger.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logger.removeHandler(handler)


def _digest_of_lists(lists: Ragged) -> str:
    ordered = lists.take(lists.order())
    return _digest(np.concatenate([[len(ordered)], ordered.sizes, ordered.items]))


def _digest(numbers: Ints) -> str:
    return sha256(np.ascontiguousarray(numbers, "<i8").data).hexdigest()
