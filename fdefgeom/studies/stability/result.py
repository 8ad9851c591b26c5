"""The result of `stability`: it gathers the replications and says what they show."""

from __future__ import annotations

import logging
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints, read_only
from ...data.facts import dropped_rows
from ...frontier import Frontier, without_facets_in_words
from ...measures.table import ON_FRONTIER
from ...runtime.replications import Failure, Pool
from ..checks import EXTENSION, counted, data_caveats, frontier_caveats, in_words
from ..listing import Listing
from ..percentiles import RunningPercentiles
from ..result import Study
from ..tables import LazyTable, caveat_of
from .perturbations import Groups, Outcome, Recipe, WithNoise, WithoutOne
from .plan import Plan


class Interval(NamedTuple):
    """One score of every unit: as it stands, its percentiles, and the replications that gave it."""

    score: Floats
    low: Floats
    high: Floats
    given: Ints


class Stability(Study):
    r"""The result of `stability`.

    Attributes
    ----------
    frontier : Frontier
        Of the sample as it stands.
    robust_groups : tuple of tuple of int
        Of the sample as it stands, as row positions.
    without : dict
        For each extreme unit's row, the robust groups without it; None where that failed.
    completed : int
        How many replications with noise succeeded.
    robust_chance, robust_chance_se : ndarray, shape (n,)
        The share of those in which each unit is robust, and its standard error. NaN under
        returns that have no facets.
    intervals : dict
        For each score's name, `.score`, `.low`, `.high` and `.given`; each of shape (n,).
    failures : dict
        For each replication that failed, its label and the reason.

    Notes
    -----
    The standard error of a share :math:`p` of :math:`R` replications is

    .. math:: \sqrt{p (1 - p) / R}.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> result = fg.stability(fg.datasets.table1a(), replications=5)
    >>> result.completed, result.intervals["radial"].low.shape
    (5, (6,))
    """

    title = "Stability of the robust groups and scores"

    def __init__(self, frontier: Frontier, recipe: Recipe, plan: Plan, pool: Pool) -> None:
        self.frontier, self._recipe, self._plan = frontier, recipe, plan
        self._names_at = frontier.sample.names_at
        self._has_groups = recipe.has_groups
        self._on_faces = self._has_groups and recipe.scorer.options.faces == "maximal"
        base = recipe.outcome(frontier)
        self.robust_groups = base.groups
        self.failures: dict[str, str] = {}
        self._partial = 0
        self._left_out: dict[int, Outcome | None] = {}
        if plan.leave_one_out:
            rows = frontier.extreme.tolist()
            results = pool.run("Leaving out units", WithoutOne(frontier, recipe), len(rows))
            for result, row, name in zip(results, rows, self._names_at(rows), strict=True):
                self._left_out[row] = self._noted(f"without {name}", result)
        self.without = {row: one and one.groups for row, one in self._left_out.items()}
        self._resample(base, pool)
        if self.failures:
            logging.getLogger("fdefgeom").warning(self._about_failures())

    def findings(self) -> list[str]:
        found = self._about_groups()
        if self.failures:
            found.append(self._about_failures())
        if self._partial:
            found.append(
                f"A partial list of facets underlies {self._partial:,} of the replications."
            )
        if any(self._left_out.values()):
            found.append(self._about_leaving_out())
        if self.completed:
            found += self._about_noise()
        if self.completed and self.intervals:
            found.append(self._about_intervals())
        return found

    def settings(self) -> dict[str, Any]:
        options, scorer = self._recipe.options, self._recipe.scorer
        asked = list(scorer.measures)
        if self._on_faces and "closest" in asked:
            asked.remove(ON_FRONTIER)  # It comes along by itself.
        return (
            Listing(self.frontier).settings()
            | {"time_limit": options.time_limit}
            | self._plan.settings()
            | {"allow_partial": options.allow_partial, "scores": asked}
            | scorer.options.settings_for(self.frontier.sample)
        )

    def _about_groups(self) -> list[str]:
        if not self._has_groups:
            return [
                *data_caveats(self.frontier),
                f"{without_facets_in_words(self.frontier)}, and so no robust groups. "
                "No unit was left out, and only the scores were resampled.",
            ]
        lost = "the closest score is missing" if self._on_faces else "no unit is robust"
        found = frontier_caveats(self.frontier, lost)
        if self._on_faces:
            found.append(
                "Robust groups and robust scores count maximal efficient faces in place of FDEFs: "
                "fdefgeom's extension, not the paper's measure."
            )
        elif not self.robust_groups:
            found.append(
                'With --faces maximal (faces="maximal"), fdefgeom\'s extension, maximal efficient '
                "faces count in place of FDEFs."
            )
        if self.robust_groups:
            found.append(f"Robust as the sample stands: {self._named(self.robust_groups)}.")
        return found

    def _noted(self, label: str, result: Outcome | Failure) -> Outcome | None:
        if isinstance(result, Failure):
            self.failures[label] = result.reason
            return None
        if result.partial:
            self._partial += 1
        return result

    def _resample(self, base: Outcome, pool: Pool) -> None:
        plan, sample = self._plan, self.frontier.sample
        task = WithNoise(sample, self.frontier.excluded, self._recipe, plan.noise, plan.seed)
        percentiles = RunningPercentiles(base.scores.size, plan.replications, (1 - plan.level) / 2)
        self._seen = Counter[Groups]()
        for number, result in enumerate(pool.run("Resampling", task, plan.replications), 1):
            if outcome := self._noted(f"resample {number}", result):
                self._seen[outcome.groups] += 1
                percentiles.add(outcome.scores.ravel())
        self.completed = self._seen.total()
        chance = self._chances()
        self.robust_chance = read_only(chance)
        self.robust_chance_se = read_only(np.sqrt(chance * (1 - chance) / max(self.completed, 1)))
        parts = [
            part.reshape(base.scores.shape)
            for part in (*percentiles.interval(), percentiles.counts)
        ]
        self.intervals = {
            name: Interval(*(read_only(part[k]) for part in (base.scores, *parts)))
            for k, name in enumerate(self._recipe.scorer.measures)
        }

    def _chances(self) -> Floats:
        """The share of the replications in which each unit is robust."""
        times = np.zeros(len(self.frontier.sample))
        if not (self._has_groups and self.completed):
            return np.full_like(times, np.nan)
        for groups, count in self._seen.items():
            times[[row for group in groups for row in group]] += count
        return times / self.completed

    def _named(self, groups: Groups) -> str:
        return in_words([f"{{{', '.join(self._names_at(g))}}}" for g in groups]) or "no unit"

    def _changes(self, row: int, groups: Groups) -> bool:
        """Whether leaving out a unit changes the groups, other than by putting its twin there."""
        twin = self.frontier.twins.get(row, (None,))[0]
        same = sorted(tuple(sorted(row if k == twin else k for k in group)) for group in groups)
        return tuple(same) != self.robust_groups

    def _about_failures(self) -> str:
        total = len(self._left_out) + self._plan.replications
        label, reason = next(iter(self.failures.items()))
        return (
            f"{len(self.failures):,} of {counted(total, 'replication')} failed; the table "
            "'failures' lists them. The figures rest on the others, and are biased if failing "
            f"depends on the outcome. The first to fail was '{label}': {reason}"
        )

    def _about_leaving_out(self) -> str:
        tried = {row: groups for row, groups in self.without.items() if groups is not None}
        causes: dict[Groups, list[int]] = {}
        for row, groups in tried.items():
            if self._changes(row, groups):
                causes.setdefault(groups, []).append(row)
        cases = [
            f"without {in_words(self._names_at(rows), last='or')}, {self._named(groups)}"
            for groups, rows in causes.items()
        ]
        lead = "Leaving out one extreme unit changes the robust groups in"
        if not cases:
            return f"{lead} none of {counted(len(tried), 'case')}."
        changes = sum(map(len, causes.values()))
        listed = in_words(cases, "; ", last="")
        return f"{lead} {changes:,} of {counted(len(tried), 'case')}: {listed}."

    def _about_noise(self) -> list[str]:
        plan, chance, done = self._plan, self.robust_chance, self.completed
        noise = f"With {100 * plan.noise:g} % noise (seed {plan.seed})"
        if not self._has_groups:
            return [f"{noise}, {counted(done, 'replication')} succeeded."]
        likely = np.argsort(-chance, kind="stable")[: np.count_nonzero(chance)]
        names = self._names_at(likely)
        chances = [f"{chance[row]:.3g} for {name}" for name, row in zip(names, likely, strict=True)]
        same = "the robust groups stay the same" if self.robust_groups else "no unit is robust"
        times = self._seen[self.robust_groups]
        about = f"{noise}, {same} in {times:,} of {counted(done, 'replication')}."
        if chances:
            about += f" The chances of being robust are {in_words(chances)}."
        found = [about]
        if self._seen[()] and self.robust_groups:
            found.append(f"There is no FDEF, and so no robust unit, in {self._seen[()]:,} of them.")
        return found

    def _about_intervals(self) -> str:
        about = (
            f"Each interval holds the middle {100 * self._plan.level:g} % of a score's "
            "replications. It shows sensitivity to this noise, and is not a confidence interval."
        )
        given = np.concatenate([interval.given for interval in self.intervals.values()])
        if ((given > 0) & (given < self.completed)).any():
            about += (
                " Some scores are missing in some replications; 'given' tells how many gave one."
            )
        return about

    def _note(self) -> str:
        if not self._has_groups:
            return ""
        notes = [caveat_of(self.frontier)]
        if self._on_faces:
            scores = [name for name in self.intervals if name in ("robust", ON_FRONTIER)]
            notes.insert(0, f"{in_words(['robust groups', *scores])} {EXTENSION}")
        if self._partial and self.frontier.certificate.status != "partial":
            notes.append("some replications rest on a partial list of facets")
        return "; ".join(filter(None, notes))

    def _tables(self) -> list[LazyTable]:
        sections, rows, note = [], np.array(list(self._left_out), np.int64), self._note()
        if self._plan.replications:
            order = np.argsort(-self.robust_chance, kind="stable")
            caption = "Each score with its interval"
            if self._has_groups:
                caption = "Each unit's chance of being robust, and each score with its interval"
            sections.append(
                LazyTable("units", caption, len(order), lambda k: self._units(order[k]), note)
            )
        if self._plan.leave_one_out:
            sections.append(
                LazyTable(
                    "leave_one_out",
                    "The robust groups without each extreme unit",
                    len(rows),
                    lambda k: self._leaving_out(rows[k], as_lists=False),
                    note,
                    build_json=lambda k: self._leaving_out(rows[k], as_lists=True),
                )
            )
        failures = pd.Series(self.failures, dtype=object).rename_axis("replication")
        frame, shown = failures.to_frame("reason"), bool(self.failures)
        return [*sections, LazyTable.of("failures", "Failed replications", frame, in_summary=shown)]

    def _json_entries(self) -> dict[str, Any]:
        groups = [self._names_at(group) for group in self.robust_groups]
        own: dict[str, Any] = {
            "robust_groups": groups if self._has_groups else None,
            "completed": self.completed,
        }
        return own | {"dropped": dropped_rows(self.frontier.sample)} | super()._json_entries()

    def _units(self, rows: Ints) -> pd.DataFrame:
        columns: dict[str, Any] = {}
        if self._has_groups:
            columns["robust_chance"] = self.robust_chance[rows]
            columns["robust_chance_se"] = self.robust_chance_se[rows]
        for name, interval in self.intervals.items():
            headings = (name, f"{name}_low", f"{name}_high", f"{name}_given")
            columns |= {key: values[rows] for key, values in zip(headings, interval, strict=True)}
        return pd.DataFrame(columns, index=pd.Index(self._names_at(rows), name="name"))

    def _leaving_out(self, rows: Ints, *, as_lists: bool) -> pd.DataFrame:
        def cells(row: int) -> tuple[Any, ...]:
            if (outcome := self._left_out[row]) is None:
                return None if as_lists else "failed", None, None, None
            groups = [self._names_at(group) for group in outcome.groups]
            text = ", ".join(f"{{{', '.join(group)}}}" for group in groups) or "none"
            changed = self._changes(row, outcome.groups)
            return groups if as_lists else text, changed, outcome.extreme, outcome.facets

        return pd.DataFrame(
            [cells(row) for row in rows.tolist()],
            pd.Index(self._names_at(rows), name="without"),
            ["robust_groups", "changed", "extreme", "facets"],
        ).astype({"changed": "boolean", "extreme": "Int64", "facets": "Int64"})
