"""One method's run on one sample, whether it finishes or not."""

from __future__ import annotations

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from ...data.sample import Sample
from ...datasets import random_sample
from ...enumerators import MILP_METHODS
from ...errors import DataError, LimitError, NotInstalledError, SolverError, TimeLimitError
from ...frontier import Frontier, FrontierOptions, unlisted_frontier, with_facets
from ...options import spelt_both_ways
from ...runtime.clock import working_time

DEFAULT_TIME_LIMIT = 60.0

FINISHED = "finished"
TIMED_OUT = "timed out"
REFUSED = "refused"
FAILED = "failed"
NOT_INSTALLED = "not installed"
NOT_APPLICABLE = "not applicable"
_NEED_TOLERANCE = ("qhull", "cdd")


class Run(NamedTuple):
    """What one method did.

    Attributes
    ----------
    status : str
        "finished", "timed out", "failed", "refused" (too many facets), "not installed" or
        "not applicable" (a floating-point method at tolerance 0).
    seconds : float
        Its time as compiled code, without compilation and imports; NaN if it did not start.
    frontier : Frontier or None
        What it found, which is partial or None unless it finished.
    note : str
        Why it did not finish.
    weight_difference : float
        Over the facets that it shares with the reference, the largest difference in a weight,
        with columns scaled to mean 1 and weights to sum 1; NaN if it shares none.
    """

    status: str
    seconds: float = math.nan
    frontier: Frontier | None = None
    note: str = ""
    weight_difference: float = math.nan


def require_milp_for_its_options(options: FrontierOptions, methods: Collection[str]) -> None:
    if (for_milp := options.changed_for_milp()) and set(MILP_METHODS).isdisjoint(methods):
        raise DataError(
            f"{spelt_both_ways(for_milp[0])} has no effect unless milp is among the methods."
        )


def rehearse(sample: Sample, options: FrontierOptions) -> Run | None:
    """Run on two units, which gets one-off imports out of the way. Say so if it cannot run."""
    if options.tolerance == 0 and options.method in _NEED_TOLERANCE:
        return Run(NOT_APPLICABLE, note="Floating point needs a tolerance above 0.")
    if options.restrictions and options.method in MILP_METHODS:
        return Run(NOT_APPLICABLE, note="It takes no restrictions.")
    import_module("scipy.sparse.csgraph")  # Only degenerate samples would load it.
    try:
        with suppress(SolverError, LimitError):
            two_units = random_sample(2, sample.X.shape[1], sample.Y.shape[1])
            with_facets(
                unlisted_frontier(two_units, replace(options, restrictions=None), quiet=True)
            )
    except NotInstalledError as error:
        cause = str(error).splitlines()[0].partition(". ")[0]
        return Run(NOT_INSTALLED, note=f"{cause}. To see how to get it, run such a method alone.")
    return None


def run_method(sample: Sample, options: FrontierOptions, excluded: list[int]) -> Run:
    began = working_time()
    late = "Raise the time limit (--time-limit), or name the methods to compare (--methods)."
    try:
        frontier = with_facets(unlisted_frontier(sample, options, excluded, quiet=True))
    except TimeLimitError:
        return Run(TIMED_OUT, working_time() - began, note=late)
    except (LimitError, SolverError) as error:
        status = REFUSED if isinstance(error, LimitError) else FAILED
        return Run(status, working_time() - began, note=str(error))
    if frontier.certificate.status == "partial":
        # A search that stopped before the extreme units were known has nothing to count.
        found = frontier if len(frontier.extreme) else None
        return Run(TIMED_OUT, working_time() - began, found, late)
    return Run(FINISHED, working_time() - began, frontier)
