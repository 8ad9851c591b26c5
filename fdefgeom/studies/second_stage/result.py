"""The result of `second_stage`."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Ints, read_only
from ...data.facts import dropped_rows
from ...data.sample import labelled
from ...technology import RETURNS
from ..checks import counted, in_words
from ..inference.model import Model
from ..result import Study
from ..tables import LazyTable
from .coefficients import STARS, coefficient_table, shortfall
from .covariates import Terms
from .double_bootstrap import Correction, Regression
from .plan import SecondStagePlan

TABLES = ("coefficients", "units")

_ASSUMPTION = "assumes that the covariates do not move the frontier"
_FEWEST_IN_A_CATEGORY = 5


class SecondStage(Study):
    """The result of `second_stage`. Its tables are ``coefficients`` and ``units``.

    Attributes
    ----------
    sample : Sample
    scores, corrected : ndarray, shape (n,)
        The radial scores, and those corrected for bias, whose reciprocals are regressed.
    failed_fits : int
        How many of the replications' regressions did not converge.
    """

    title = "Second stage: what explains inefficiency"

    def __init__(
        self,
        model: Model,
        plan: SecondStagePlan,
        terms: Terms,
        correction: Correction,
        regression: Regression,
    ) -> None:
        self.sample = model.sample
        self.scores = read_only(model.distances().scores)
        self.corrected = read_only(1 / correction.distances)
        self.failed_fits = plan.replications - len(regression.replicated)
        self._model = model
        self._plan = plan
        self._terms = terms
        self._correction = correction
        self._regressed = regression.units
        self._coefficients = coefficient_table(regression, terms.names, plan)
        self._shortfall = shortfall(len(regression.replicated), plan)
        self._reasons = model.distances().reasons.copy()
        unsupported = np.isnan(self.corrected) & ~np.isnan(self.scores)
        self._reasons[unsupported] = "too many replications had no solution"
        self._reasons[model.excluded] = "the unit is excluded"

    def findings(self) -> list[str]:
        """The model, its assumption, the effects, and every warning."""
        model, plan = self._model, self._plan
        findings = [
            f"Double bootstrap (seed {plan.seed}) of {counted(self._regressed, 'unit')}: "
            f"{counted(plan.bias_replications, 'replication')} correct the {model.orientation}"
            f"-oriented scores under {RETURNS[model.options.rts]} returns, and "
            f"{plan.replications:,} repeat the truncated regression of δ = 1 / score. A positive "
            "coefficient means less efficient.",
            f"The method {_ASSUMPTION}, but only the units' distances from it. That is not tested. "
            "Where a covariate changes what can be produced, the coefficients do not mean this.",
            *self._about_effects(),
        ]
        if not self.failed_fits:
            findings.append(f"All {plan.replications:,} fits converged.")
        return [*findings, *self.warnings(), *model.data_caveats()]

    def warnings(self) -> list[str]:
        """Those of the findings that limit what the figures can be trusted for.

        Returns
        -------
        list of str
        """
        found = self._model.warnings()
        if self.failed_fits:
            found.append(
                f"{self.failed_fits:,} of {self._plan.replications:,} fits did not converge, and "
                "are left out. They are the most extreme, so the rest understate the uncertainty."
            )
        if not self._shortfall and (least := 2 / (self._plan.replications + 1)) > 0.01:
            found.append(
                f"With {self._plan.replications:,} replications no p-value can fall below "
                f"{least:.3f}, so no coefficient can earn three stars."
            )
        if self._shortfall:
            found.append(f"Errors, intervals and p-values are missing because {self._shortfall}.")
        if self._correction.from_limit:
            found.append(
                "The regression of the uncorrected scores has no maximum, as their tail is longer "
                "than a truncated normal's. The correction drew from its exponential limit."
            )
        if unsolved := int(self._correction.unsolved.sum()):
            found.append(f"{counted(unsolved, 'programme')} of the correction had no solution.")
        for reason in dict.fromkeys(self._reasons[self._reasons != ""]):
            names = self.sample.names_at(np.flatnonzero(self._reasons == reason))
            found.append(f"Not in the regression, because {reason}: {in_words(names)}.")
        small = [
            f"{name}: {label} ({count})"
            for name, counts in self._terms.factors.items()
            for label, count in counts.items()
            if count < _FEWEST_IN_A_CATEGORY
        ]
        if small:
            found.append(f"Few units stand behind {in_words(small)}. Consider merging categories.")
        return found

    def settings(self) -> dict[str, Any]:
        """The columns, the covariates, each factor's base, and the options."""
        own = {
            "covariates": self._terms.covariates,
            "categories": list(self._terms.factors),
            "bases": self._bases(),
        }
        return self._model.settings() | own | self._plan.settings()

    def _bases(self) -> dict[str, str]:
        return {name: next(iter(counts)) for name, counts in self._terms.factors.items()}

    def _about_effects(self) -> list[str]:
        if self._shortfall:
            return []
        table = self._coefficients.loc[self._terms.names]
        groups = {
            "less efficient with": table["low"] > 0,
            "more efficient with": table["high"] < 0,
            "no clear effect of": (table["low"] <= 0) & (table["high"] >= 0),
        }
        parts = [
            f"{words} {in_words(list(table.index[marked]))}"
            for words, marked in groups.items()
            if marked.any()
        ]
        return [f"By the {self._plan.percent} intervals: {'; '.join(parts)}."]

    def _tables(self) -> list[LazyTable]:
        sentences = [
            f"Truncated regression of the corrected δ = 1 / score of {self._regressed:,} units, "
            f"with bootstrap standard errors and {self._plan.percent} intervals",
            "Positive means less efficient",
            *(f"The base of {name} is {base}" for name, base in self._bases().items()),
            STARS,
        ]
        note = _ASSUMPTION
        if self.failed_fits:
            note += f"; {self.failed_fits:,} of {self._plan.replications:,} fits did not converge"
        caption = "Each score, and that score corrected for bias"
        return [
            LazyTable.of("coefficients", ". ".join(sentences), self._coefficients, note=note),
            LazyTable("units", caption, len(self.sample), self._units, in_summary=False),
        ]

    def _json_entries(self) -> dict[str, Any]:
        own = {
            "failed_fits": self.failed_fits,
            "unsolved": int(self._correction.unsolved.sum()),
            "dropped": dropped_rows(self.sample),
        }
        return own | super()._json_entries()

    def _units(self, rows: Ints) -> pd.DataFrame:
        columns = {"score": self.scores, "corrected": self.corrected, "reason": self._reasons}
        return labelled(self.sample, rows, {key: column[rows] for key, column in columns.items()})
