"""The result of `bootstrap`."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints, read_only
from ...data.facts import dropped_rows, reading_notes
from ...data.sample import Sample, labelled, row_labels
from ...technology import RETURNS
from ..checks import counted, in_words
from ..result import Study
from ..tables import LazyTable
from .estimates import Estimates, shortfalls
from .model import Distances, Model
from .plan import BootstrapPlan

TABLES = ("units", "sizes")


class Bootstrap(Study):
    """The result of `bootstrap`. All figures are on the scale of the radial score.

    Attributes
    ----------
    sample, reference : Sample
        The units that were scored, and those that shape the frontier.
    scores, corrected, bias, se : ndarray, shape (n,)
        The radial score, that score less its bias, the bias, and the score's standard error.
    low, high : ndarray, shape (n,)
        The confidence interval of the true score.
    level : float
        Its level.
    unsolved : ndarray of int, shape (n,)
        In how many replications the unit's programme had no solution.
    noisy : ndarray of bool, shape (n,)
        Where the correction adds more noise than it removes: for 1 over the score, which is what
        is corrected, the bias is below the standard error over √3.
    reasons : ndarray of str, shape (n,)
        Why some of a unit's figures are NaN; else "".
    bandwidth : float or None
        Of the smoothing, on the scale of 1 over the score.
    subsample_size : int or None
        As it was given or chosen.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> result = fg.bootstrap(fg.datasets.china_985(), replications=40)
    >>> bool((result.low < result.corrected).all() and (result.high <= result.scores).all())
    True
    """

    title = "Bootstrap of the radial scores"

    def __init__(
        self,
        model: Model,
        sample: Sample,
        original: Distances,
        plan: BootstrapPlan,
        estimates: Estimates,
        *,
        bandwidth: float | None = None,
        sizes: pd.DataFrame | None = None,
    ) -> None:
        """`sizes` are those that the plan's was chosen from."""
        self._model, self._plan, self._sizes = model, plan, sizes
        self.sample, self.reference = sample, model.sample
        self.level, self.bandwidth, self.subsample_size = plan.level, bandwidth, plan.subsample_size
        self.scores = read_only(original.scores)
        self.corrected, self.se = read_only(estimates.corrected), read_only(estimates.se)
        self.low, self.high = read_only(estimates.low), read_only(estimates.high)
        self.bias = read_only(self.scores - self.corrected)
        self.noisy = read_only(estimates.noisy)
        unscored = np.isnan(self.scores)
        self.unsolved = read_only(np.where(unscored, 0, plan.replications - estimates.solved))
        reasons = np.where(unscored, original.reasons, shortfalls(estimates.solved, plan))
        self.reasons = read_only(reasons)

    def findings(self) -> list[str]:
        """The method, the mean figures, what is missing and why, and every warning."""
        found = [self._about_method(), *self._about_means(), *self.warnings()]
        found += self._model.data_caveats()
        if self.sample is not self.reference:
            found += [f"Among the units scored: {note}" for note in reading_notes(self.sample)]
        return found

    def to_series(self) -> pd.Series:
        """The corrected scores on the index that the data came with.

        Returns
        -------
        Series

        Examples
        --------
        >>> import fdefgeom as fg
        >>> fg.bootstrap(fg.datasets.china_985(), replications=40).to_series().name
        'corrected'
        """
        return pd.Series(self.corrected, row_labels(self.sample), name="corrected", copy=True)

    def warnings(self) -> list[str]:
        """Those of the findings that limit what the figures can be trusted for.

        Returns
        -------
        list of str

        Examples
        --------
        >>> import fdefgeom as fg
        >>> fg.bootstrap(fg.datasets.china_985(), replications=20).warnings()[-1][:30]
        'Figures are missing for 38 uni'
        """
        found = self._model.warnings()
        if self.noisy.any():
            found.append(
                f"For {self._named(self.noisy)} the correction adds more noise than it removes. "
                "Prefer the score as it stands, with its interval."
            )
        if self.unsolved.any():
            tried = self._plan.replications * int(np.count_nonzero(~np.isnan(self.scores)))
            found.append(
                f"{self.unsolved.sum():,} of {counted(tried, 'programme')} had no solution, for "
                f"{self._named(self.unsolved > 0)}: no mix of the units drawn matched the unit in "
                "the columns that stay as they are. A unit's figures rest on its other "
                "replications, and so understate its bias."
            )
        for reason in dict.fromkeys(self.reasons[self.reasons != ""]):
            units = self._named(self.reasons == reason)
            found.append(f"Figures are missing for {units} because {reason}.")
        return found

    def settings(self) -> dict[str, Any]:
        """The columns and the options."""
        return self._model.settings() | self._plan.settings()

    def _named(self, marked: Bools) -> str:
        names = self.sample.names_at(np.flatnonzero(marked))
        return f"{counted(len(names), 'unit')} ({in_words(names)})"

    def _about_method(self) -> str:
        model, plan = self._model, self._plan
        about = (
            f"{counted(plan.replications, 'replication')} (seed {plan.seed}) of the "
            f"{model.orientation}-oriented scores under {RETURNS[model.options.rts]} returns"
        )
        if self.sample is not self.reference:
            about += f", against a reference sample of {counted(len(model.order), 'unit')}"
        if self.bandwidth is not None:
            return (
                f"Smoothed bootstrap with the bandwidth {self.bandwidth:.4g}: {about}. It assumes "
                "that inefficiency depends neither on size nor on mix; subsampling does not."
            )
        choice = "" if self._sizes is None else ", the size at which the intervals vary least"
        return (
            f"Subsampling of {self.subsample_size:,} of {counted(len(model.order), 'unit')}"
            f"{choice}, rescaled at the rate κ = {model.rate:.3g}: {about}."
        )

    def _about_means(self) -> list[str]:
        known, bounded = ~np.isnan(self.corrected), ~np.isnan(self.low)
        if not known.any():
            return []
        about = (
            f"Over {counted(int(known.sum()), 'unit')}, the mean score is "
            f"{self.scores[known].mean():.4f}, and {self.corrected[known].mean():.4f} when "
            "corrected for bias."
        )
        if bounded.any():
            width = (self.high - self.low)[bounded].mean()
            about += f" The {self._plan.percent} intervals are {width:.4f} wide on average."
            if len(self._model.scaled) > 2:
                about += (
                    " With more than two columns they hold the true score less often than their "
                    "level says; the manual's simulation shows by how much."
                )
        return [about]

    def _tables(self) -> list[LazyTable]:
        caption = f"Each score, corrected for bias, with its {self._plan.percent} interval"
        flags = ("unsolved", "noisy", "reason")
        tables = [LazyTable("units", caption, len(self.sample), self._units, flags=flags)]
        if self._sizes is not None:
            caption = "Each size of subsample: the intervals' mean width, and how their ends vary"
            tables.append(LazyTable.of("sizes", caption, self._sizes))
        return tables

    def _json_entries(self) -> dict[str, Any]:
        own: dict[str, Any] = {"bandwidth": self.bandwidth, "dropped": dropped_rows(self.reference)}
        if self.sample is not self.reference:
            own["dropped_from_scored"] = dropped_rows(self.sample)
        return own | super()._json_entries()

    def _units(self, rows: Ints) -> pd.DataFrame:
        columns = {
            "score": self.scores,
            "bias": self.bias,
            "corrected": self.corrected,
            "se": self.se,
            "low": self.low,
            "high": self.high,
            "unsolved": self.unsolved,
            "noisy": self.noisy,
            "reason": self.reasons,
        }
        return labelled(self.sample, rows, {key: column[rows] for key, column in columns.items()})
