"""`returns_test`: whether the returns to scale are constant (Simar and Wilson 2002)."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...data.facts import dropped_rows
from ...data.sample import Sample
from ...errors import DataError
from ...measures.roles import Fixed
from ...runtime.replications import Pool, open_pool
from ...technology import RETURNS
from ...tolerances.inference import SAME_SCORE
from ..checks import counted, in_words
from ..result import Study
from ..tables import LazyTable
from .estimates import LEAST_SOLVED
from .model import Model
from .plan import DEFAULT_REPLICATIONS, Replications
from .pseudo_samples import PseudoSamples
from .smoothing import Smoothing, TooFewInefficientError

# Each null hypothesis, and the more general returns that it is tested against.
_ALTERNATIVES = {"crs": ("vrs", "nirs"), "nirs": ("vrs",)}
_FIRST_STREAM = 20
_SIZE = 0.05  # Of the verdict in words, and of the critical value.


class Outcome(NamedTuple):
    """One test."""

    null: str
    alternative: str
    statistic: float
    critical_value: float = np.nan
    p_value: float = np.nan
    unsolved: int = 0  # Replications in which some programme had no solution.
    reason: str = ""


class ReturnsTest(Study):
    """The result of `returns_test`.

    `to_frame` has a row for each of three tests, indexed by its name: null, alternative,
    statistic, critical_value (at 5 %), p_value, unsolved, and the reason for a missing p-value.

    Attributes
    ----------
    sample : Sample
    statistic, p_value : float
        Of constant against variable returns.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> list(fg.returns_test(fg.datasets.china_985(), replications=20).to_frame().index)
    ['crs against vrs', 'crs against nirs', 'nirs against vrs']
    """

    title = "Tests of the returns to scale"

    def __init__(self, model: Model, plan: Replications, outcomes: list[Outcome]) -> None:
        self._model, self._plan, self._outcomes = model, plan, outcomes
        self.sample = model.sample
        self.statistic, self.p_value = outcomes[0].statistic, outcomes[0].p_value

    def findings(self) -> list[str]:
        """Each verdict, the method, and every warning."""
        model, plan = self._model, self._plan
        found = [_verdict(outcome) for outcome in self._outcomes]
        found.append(
            f"Each statistic is the sum of the {model.orientation}-oriented scores under the null "
            "hypothesis over that under the alternative. Its p-value comes from "
            f"{counted(plan.replications, 'replication')} (seed {plan.seed}) of the smoothed "
            "bootstrap under the null, which assumes that inefficiency depends neither on size "
            "nor on mix."
        )
        if len(model.scaled) > 2:
            found.append(
                "With more than two columns these tests reject a true null hypothesis more often "
                "than their level says; the manual's simulation shows by how much."
            )
        unscored = model.order[np.isnan(model.distances().values[model.order])]
        if len(unscored):
            found.append(
                f"The sums leave out {counted(len(unscored), 'unit')} with no score: "
                f"{in_words(self.sample.names_at(unscored))}."
            )
        return [*found, *model.warnings(), *model.data_caveats()]

    def settings(self) -> dict[str, Any]:
        """The columns and the options."""
        settings = self._model.settings() | self._plan.settings()
        del settings["rts"]
        return settings

    def _tables(self) -> list[LazyTable]:
        names = [f"{one.null} against {one.alternative}" for one in self._outcomes]
        frame = pd.DataFrame(self._outcomes, pd.Index(names, name="test"))
        caption = "A statistic below its critical value rejects the null hypothesis at 5 %"
        return [LazyTable.of("tests", caption, frame, flags=("unsolved", "reason"))]

    def _json_entries(self) -> dict[str, Any]:
        own = {"statistic": self.statistic, "p_value": self.p_value}
        return own | {"dropped": dropped_rows(self.sample)} | super()._json_entries()


def returns_test(
    sample: Sample,
    *,
    orientation: str = "output",
    replications: int = DEFAULT_REPLICATIONS,
    seed: int = 0,
    exclude: Iterable[str | int] | str | None = None,
    fixed: Fixed = None,
    workers: int | None = None,
    dask: Any = None,
    **options: Any,
) -> ReturnsTest:
    r"""Test constant returns against variable and against non-increasing returns.

    A third test, of non-increasing against variable returns, tells whether any are increasing.

    Parameters
    ----------
    sample : Sample
    orientation, replications, seed, exclude, fixed, workers, dask, **options
        As for `bootstrap`.

    Returns
    -------
    ReturnsTest
        ``p_value`` is that of constant against variable returns, and ``to_frame()`` has all three.

    Raises
    ------
    DataError
        If fewer than three units are inefficient, or constant returns refuse the data.
    NotInstalledError, SolverError

    Notes
    -----
    The statistic is the ratio of the sums of the radial scores,

    .. math:: S = \sum_j \theta_j^{\mathrm{null}} \Big/ \sum_j \theta_j^{\mathrm{alternative}}.

    Each of :math:`B` pseudo-samples, drawn under the null hypothesis, gives its own :math:`S^*`.
    The p-value is :math:`(1 + \#\{S^* \le S\}) / (1 + B)`.

    References
    ----------
    Simar and Wilson (2002).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> X = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32]
    >>> Y = [1.0, 1.3, 1.7, 1.9, 2.4, 2.7, 3.4, 3.9, 4.8, 5.6]
    >>> round(fg.returns_test(fg.Sample(X, Y), replications=99).statistic, 2)
    0.44
    """
    if "rts" in options:
        raise TypeError("returns_test() takes no rts: it tests the returns.")
    plan = Replications(replications, seed)
    model = Model.checked(
        returns_test, sample, exclude, orientation=orientation, fixed=fixed, **options
    )
    models = {rts: model.under(rts) for rts in ("crs", "nirs", "vrs")}
    outcomes = []
    with open_pool(workers, dask) as pool:
        for stream, null in enumerate(_ALTERNATIVES, _FIRST_STREAM):
            outcomes += _test(models, null, plan, stream, pool)
    for warning in models["vrs"].warnings():
        logging.getLogger("fdefgeom").warning("%s", warning)
    return ReturnsTest(models["vrs"], plan, outcomes)


@dataclass(frozen=True)
class _Statistics:
    """The task that gives, for one block of replications, S* against each alternative."""

    scheme: Smoothing
    pseudo: list[PseudoSamples]  # Under the null hypothesis, then under each alternative.
    rows: Ints

    def __call__(self, first: int, last: int) -> Floats:
        factors = self.scheme.factors(first, last)
        # A pseudo-unit lies on its original's ray, so its δ is that one's times its factor.
        null, *others = (
            (1 / (one.distances(factors) * factors)[:, self.rows]).sum(axis=1)
            for one in self.pseudo
        )
        return np.column_stack([null / other for other in others])


def _test(
    models: Mapping[str, Model], null: str, plan: Replications, stream: int, pool: Pool
) -> list[Outcome]:
    alternatives, order = _ALTERNATIVES[null], models[null].order
    scores = np.array([models[rts].distances().scores for rts in (null, *alternatives)])
    rows = order[~np.isnan(scores[:, order]).any(axis=0)]
    if not len(rows):
        raise DataError("No unit has a radial score under each of the returns to be compared.")
    sums = scores[:, rows].sum(axis=1)
    observed = [
        Outcome(null, rts, float(sums[0] / total))
        for rts, total in zip(alternatives, sums[1:], strict=True)
    ]
    try:
        scheme = Smoothing(models[null], plan.seed, stream)
    except TooFewInefficientError:
        if null == "crs":
            raise
        return [one._replace(reason="too few units are inefficient under it") for one in observed]
    pseudo = [PseudoSamples(models[rts]) for rts in (null, *alternatives)]
    blocks = pool.blocks(
        f"Resampling under {RETURNS[null]} returns",
        _Statistics(scheme, pseudo, rows),
        plan.replications,
        scheme.draws.block,
        threads=all(one.is_compiled for one in pseudo),
    )
    replicated = np.vstack(list(blocks)).T
    return [_judged(one, values) for one, values in zip(observed, replicated, strict=True)]


def _judged(outcome: Outcome, replicated: Floats) -> Outcome:
    solved = np.sort(replicated[~np.isnan(replicated)])
    outcome = outcome._replace(unsolved=len(replicated) - len(solved))
    if len(solved) < LEAST_SOLVED * len(replicated):
        return outcome._replace(reason="too many replications had no solution")
    rejecting = int(_SIZE * (len(solved) + 1))  # How many of the ranks reject.
    if not rejecting:
        return outcome._replace(reason=f"a test at 5 % needs {1 / _SIZE - 1:.0f} replications")
    as_low = np.count_nonzero(solved <= outcome.statistic * (1 + SAME_SCORE))
    return outcome._replace(
        critical_value=float(solved[rejecting - 1]), p_value=float((1 + as_low) / (1 + len(solved)))
    )


def _verdict(outcome: Outcome) -> str:
    null, alternative = RETURNS[outcome.null].capitalize(), RETURNS[outcome.alternative]
    if outcome.reason:
        return f"{null} returns were not tested against {alternative} returns: {outcome.reason}."
    verdict = "are rejected" if outcome.p_value <= _SIZE else "are not rejected"
    about = (
        f"{null} returns {verdict} against {alternative} returns at 5 %: the statistic is "
        f"{outcome.statistic:.4f}, and p = {outcome.p_value:.3g}."
    )
    if outcome.unsolved:
        about += f" It leaves out {counted(outcome.unsolved, 'replication')} with no solution."
    return about
