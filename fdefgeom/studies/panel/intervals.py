"""Confidence intervals for the steps of a Malmquist index and its parts."""

from __future__ import annotations

import logging
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from ...errors import DataError, whole_number
from ...options import Form, Option, declared, spelt_both_ways
from ...runtime.replications import Pool
from ..checks import counted, in_words
from ..inference.estimates import shortfalls
from ..inference.model import SCORE, Model
from ..inference.plan import Plan
from ..inference.productivity import step_intervals
from .findings import FOR_SCALE_PARTS
from .periods import Periods
from .steps import ALL_PARTS, SCALE_PARTS, all_parts, main_parts


@dataclass(frozen=True, eq=False)
class IndexPlan(Plan):
    """`malmquist` documents them."""

    replications: int = declared(
        Option(
            0,
            "For confidence intervals of the index and its parts; 2000 is usual.",
            Form.WHOLE_NUMBER,
            check=partial(whole_number, "replications", least=0),
        )
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if 0 < self.replications < self.fewest_for_interval:
            raise DataError(
                f"A {self.percent} interval needs at least {self.fewest_for_interval:,} "
                f"replications; got {self.replications}."
            )

    def warn_of_unused(self, **more: Any) -> None:
        """`more` are other options of the resampling, which are None unless set."""
        if not self.replications:
            for name in [*self.changed(), *(key for key in more if more[key] is not None)]:
                logging.getLogger("fdefgeom").warning(
                    "%s has no effect without %s.",
                    spelt_both_ways(name),
                    spelt_both_ways("replications"),
                )


class IndexIntervals:
    """It adds the intervals to the table of each step, and keeps what else they bring."""

    def __init__(self, periods: Periods, plan: IndexPlan) -> None:
        if list(periods.index_scorer.measures) != [SCORE] or periods.index.reference != "adjacent":
            raise DataError(
                "Only the index of the radial scores against adjacent frontiers has confidence "
                "intervals, as the bootstrap draws radial scores of two periods at a time. Leave "
                "out replications (--replications)."
            )
        self.plan, self._periods = plan, periods
        self._no_scale_intervals: list[str] = []  # Why, for each step that has none.
        self._means: dict[str, dict[str, float]] = {}
        self._warnings: dict[str, list[str]] = {}
        self._scale_warnings: dict[str, list[str]] = {}  # Those under variable returns.

    def added_to(self, step: pd.DataFrame, pool: Pool) -> pd.DataFrame:
        """`step` is the table of one step."""
        if step["malmquist"].isna().all():
            return step.assign(unsolved=0)
        before, after = step["from"].iloc[0], step["to"].iloc[0]
        number, models = list(self._periods.panel).index(before), self._models(before, after, "crs")
        parts = partial(main_parts, before, after)
        found = step_intervals(models, step.index, parts, self.plan, number, pool)
        self._warnings |= {period: model.warnings() for period, model in models.items()}
        # Draws under constant returns would assume that there is no scale change to estimate.
        models, parts = self._models(before, after, "vrs"), partial(all_parts, before, after)
        try:
            variable = step_intervals(models, step.index, parts, self.plan, number, pool)
        except DataError as error:
            self._no_scale_intervals.append(
                f"From {before} to {after}, pure and scale change have no intervals, as they are "
                f"drawn under variable returns. {error}"
            )
        else:
            self._scale_warnings |= {period: model.warnings() for period, model in models.items()}
            if count := (variable.units["unsolved"] > 0).sum():
                self._no_scale_intervals.append(
                    f"From {before} to {after}, some programmes under variable returns had no "
                    f"solution for {counted(int(count), 'unit')}. Where too few remain, pure and "
                    "scale change have no intervals."
                )
            for end in _ends_of(SCALE_PARTS):
                found.units[end], found.means[end] = variable.units[end], variable.means[end]
        self._means[before] = found.means
        solved = self.plan.replications - found.units["unsolved"].astype(int)
        lacking = shortfalls(solved, self.plan)
        reasons = step["reason"].where(step["reason"] != "", lacking)
        return step.drop(columns="reason").assign(**found.units, reason=reasons)

    def joined(self, steps: list[pd.DataFrame]) -> pd.DataFrame:
        """The steps as one table, which has the intervals' columns even if no step has an index."""
        whole = pd.concat(steps)
        last = [*_ends_of(ALL_PARTS), "unsolved", "scale_reason", "reason"]
        return whole.reindex(columns=[*(name for name in whole if name not in last), *last])

    def means(self) -> pd.DataFrame:
        """The intervals of the geometric means, by each step's first period."""
        ends = _ends_of(ALL_PARTS)
        return pd.DataFrame(list(self._means.values()), list(self._means), ends, dtype=float)

    def findings(self, steps: pd.DataFrame) -> list[str]:
        plan, known = self.plan, steps.dropna(subset="malmquist_low")
        found = []
        if len(known):
            found.append(
                f"Of {counted(len(known), f'{plan.percent} interval')} of the index, "
                f"{(known['malmquist_low'] > 1).sum():,} lie above 1 and "
                f"{(known['malmquist_high'] < 1).sum():,} below. They come from "
                f"{counted(plan.replications, 'replication')} (seed {plan.seed}) of the smoothed "
                "bootstrap, which draws a unit's two periods together, and assumes that "
                "inefficiency depends neither on size nor on mix. A mean's interval is for these "
                "units, not for a population. Such intervals tend to be too narrow; the manual's "
                "simulation shows by how much."
            )
        if unsolved := int(steps["unsolved"].sum()):
            found.append(
                f"In {counted(unsolved, 'case')} a replication gave a unit no index, as a "
                "programme had no solution; the column 'unsolved' counts them."
            )
        return found + self._no_scale_intervals + self.warnings()

    def warnings(self) -> list[str]:
        return _each_once(self._warnings, "") + _each_once(self._scale_warnings, FOR_SCALE_PARTS)

    def _models(self, before: str, after: str, rts: str) -> dict[str, Model]:
        periods, options = self._periods, replace(self._periods.options, rts=rts)
        frontiers = {period: periods.groups[period].frontier for period in (before, after)}
        return {
            period: Model(frontier.sample, frontier.excluded, options, periods.index_scorer)
            for period, frontier in frontiers.items()
        }


def _each_once(by_period: dict[str, list[str]], scope: str) -> list[str]:
    """Each distinct warning, with the periods that it holds for."""
    periods: dict[str, list[str]] = {}
    for period, warnings in by_period.items():
        for warning in warnings:
            periods.setdefault(warning, []).append(period)
    return [f"In {in_words(held)}{scope}: {warning}" for warning, held in periods.items()]


def _ends_of(parts: list[str]) -> list[str]:
    return [f"{part}_{end}" for part in parts for end in ("low", "high")]
