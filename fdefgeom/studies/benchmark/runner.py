"""Run one method on one sample in a process of its own, and say what became of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...data.sample import Sample, as_inputs
from ...frontier import FrontierOptions
from ...runtime.measured.supervisor import Supervisor
from ...runtime.measured.worker import End, Job, Outcome
from ..comparison.runs import FAILED, FINISHED, NOT_APPLICABLE, NOT_INSTALLED, TIMED_OUT
from .trial import MethodTrial, Record, Rival, RivalTrial, load

OUT_OF_MEMORY = "out of memory"
CRASHED = "crashed"
SKIPPED = "skipped"
NOT_RUN = (NOT_INSTALLED, NOT_APPLICABLE, SKIPPED)

_MEGABYTE = 1e6
_COMPILING_SECONDS = 0.1  # Loading a kernel from the cache takes less.


class Limits(NamedTuple):
    """None is no limit."""

    seconds: float | None
    megabytes: float | None

    def allow(self, record: Record) -> bool:
        """Whether it finished within these."""
        if record.seconds is None or record.peak_mb is None:
            return False
        seconds, megabytes = self.seconds or math.inf, self.megabytes or math.inf
        return record.seconds <= seconds and record.peak_mb <= megabytes


class Runner:
    def __init__(
        self,
        supervisor: Supervisor,
        options: FrontierOptions,
        rivals: Mapping[str, Rival],
        limits: Limits,
    ) -> None:
        self._supervisor, self._rivals, self._limits = supervisor, rivals, limits
        # Even an endless time limit takes the place of the search's limit on its work.
        self._options = replace(options, time_limit=limits.seconds or math.inf)
        self._modules = ["joblib"] if rivals else []  # And those that a run has had to import.

    def run(self, sample: Sample, method: str) -> Record:
        """If the warm-up missed some code, the run is itself the warm-up of a second."""
        outcome = self._attempt(sample, method)
        missed = [name for name in outcome.imported if name not in self._modules]
        if missed or outcome.seconds_off_the_clock > _COMPILING_SECONDS:
            self._modules += missed
            outcome = self._attempt(sample, method)
        return self._record(outcome)

    def _attempt(self, sample: Sample, method: str) -> Outcome:
        trial: MethodTrial | RivalTrial
        if method in self._rivals:
            trial, options = RivalTrial(sample, self._rivals[method], self._options.rts), None
        else:
            options = replace(self._options, method=method)
            trial = MethodTrial(sample, options)
        shape = (*as_inputs(sample).X.shape, sample.Y.shape[1])
        return self._supervisor.run(
            Job(trial.work, trial.warm_up, trial.summary),
            partial(load, self._modules, options, shape),
            self._limits.seconds or math.inf,
            _MEGABYTE * (self._limits.megabytes or math.inf),
        )

    def _record(self, outcome: Outcome) -> Record:
        if outcome.end is End.RAISED:
            return Record(FAILED, outcome.value)
        if outcome.end is End.DIED:
            return Record(CRASHED, f"Its process gave no answer: {outcome.value}.")
        if outcome.value is not None and outcome.value.status != FINISHED:
            return outcome.value
        if outcome.end is End.OVER_TIME:
            return Record(TIMED_OUT)
        if outcome.end is End.OVER_MEMORY:
            return Record(OUT_OF_MEMORY)
        added = (outcome.peak_bytes - outcome.start_bytes) / _MEGABYTE
        return outcome.value._replace(seconds=outcome.seconds, peak_mb=added)
