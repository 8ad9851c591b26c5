"""Many prices: the user's scenarios, draws from a `PriceModel`, or draws with nothing given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.frames import in_pandas
from ...data.matching import Wanted
from ...errors import DataError, suggestion, whole_number
from ...tolerances.risk import LEAST_REVENUE, MOST_REVENUE, PROBABILITY_ERROR
from ..checks import counted, in_words
from .price_model import PriceModel, PriceMoves
from .price_tables import PricedColumns, numbers_of, price_table

DEFAULT_DRAWS = 10_000
_FEWEST_WEIGHTED_DRAWS = 1_000


@dataclass(frozen=True, eq=False)
class Draws:
    """Many prices, one row each."""

    columns: PricedColumns
    prices: Floats
    seed: int | None = None  # None for the user's scenarios.
    probabilities: Floats | None = None  # None if they are equally likely.
    unused: tuple[str, ...] = ()  # The scenarios' headings that name no priced column.
    model: PriceMoves | None = None
    mean_revenue: float | None = None

    @classmethod
    def of(
        cls,
        columns: PricedColumns,
        *,
        scenarios: Any,
        probabilities: Any,
        draws: int | None,
        seed: int | None,
        mean_revenue: float | None = None,
    ) -> Draws:
        """Check a study's arguments. With no scenarios, see `_drawn`."""
        if mean_revenue is not None:
            if scenarios is not None:
                raise DataError("Scenarios are already in a currency. Leave out mean_revenue.")
            if not (isinstance(mean_revenue, Real) and LEAST_REVENUE < mean_revenue < MOST_REVENUE):
                raise DataError(f"mean_revenue must be a positive number; got {mean_revenue!r}.")
            mean_revenue = float(mean_revenue)
        if scenarios is not None and not isinstance(scenarios, PriceModel):
            if draws is not None or seed is not None:
                raise DataError("Scenarios replace the random prices. Leave out draws and seed.")
            scenarios = in_pandas(scenarios)
            prices, unused = price_table(columns, scenarios, "scenarios")
            if probabilities is None:
                return cls(columns, prices, unused=tuple(unused))
            if isinstance(probabilities, str):
                heading, probabilities = probabilities, _named(scenarios, probabilities, unused)
                unused.remove(heading)
            if isinstance(probabilities, pd.Series) and isinstance(scenarios, pd.DataFrame):
                labels = scenarios.index.set_names([None] * scenarios.index.nlevels)
                wanted = Wanted(labels, noun="scenario")  # In Polars, positions serve as labels.
                rows = wanted.rows_in(probabilities.index, "The Series of probabilities")
                probabilities = probabilities.iloc[rows]
            chances = _checked_probabilities(probabilities, len(prices))
            return cls(columns, prices, probabilities=chances, unused=tuple(unused))
        if probabilities is not None:
            raise DataError("probabilities belong to a table of scenarios. Give one, or none.")
        seed = whole_number("seed", 0 if seed is None else seed, 0)
        count = whole_number("draws", DEFAULT_DRAWS if draws is None else draws, 1)
        model = None if scenarios is None else PriceMoves.of(scenarios, columns)
        empty = cls(columns, np.empty(0), seed, model=model, mean_revenue=mean_revenue)
        return empty._drawn(count, np.random.default_rng(seed))

    @property
    def has_currency(self) -> bool:
        return self.seed is None or self.model is not None or self.mean_revenue is not None

    @cached_property
    def weights(self) -> Floats:
        """Each row's probability."""
        count = len(self.prices)
        return np.full(count, 1 / count) if self.probabilities is None else self.probabilities

    @cached_property
    def possible(self) -> Draws:
        """Without the scenarios of probability 0."""
        if self.weights.all():
            return self
        kept = self.weights > 0
        return replace(self, prices=self.prices[kept], probabilities=self.weights[kept])

    def fresh(self, number: int) -> Draws:
        """As many new draws; or the user's scenarios, drawn with replacement."""
        count, rng = len(self.prices), np.random.default_rng([self.seed or 0, number + 1])
        if self.seed is not None:
            return self._drawn(count, rng)
        if self.probabilities is not None:  # A few draws would mostly lose a rare scenario.
            count = max(count, _FEWEST_WEIGHTED_DRAWS)
        order = np.lexsort((self.weights, *self.prices.T))  # So that their order decides nothing.
        chosen = rng.choice(order, count, p=self.weights[order])
        return replace(self, prices=self.prices[chosen], probabilities=None)

    def mean(self, outcomes: Floats) -> Floats:
        """Over the prices, which run along the last axis."""
        return np.average(outcomes, axis=-1, weights=self.probabilities)

    def estimates(self, outcomes: Floats) -> Floats:
        """The mean over the prices and then the standard error of each row. One price has none."""
        count, means = outcomes.shape[1], self.mean(outcomes)
        if count == 1:
            errors = np.full(len(means), np.nan)
        elif self.probabilities is None:
            errors = outcomes.std(axis=1, ddof=1) / count**0.5
        else:
            spreads = (outcomes - means[:, None]) * self.probabilities
            errors = np.sqrt((spreads**2).sum(axis=1) * count / (count - 1))
        return np.column_stack([means, errors]).ravel()

    def settings(self) -> dict[str, Any]:
        if self.seed is not None:
            drawn: dict[str, Any] = {"draws": len(self.prices), "seed": self.seed}
            return drawn if self.model is None else drawn | {"price_model": self.model.settings()}
        if self.probabilities is None:
            return {"scenarios": len(self.prices)}
        return {"scenarios": len(self.prices), "probabilities": self.probabilities.tolist()}

    def in_words(self) -> str:
        if self.seed is None:
            scenarios = counted(len(self.prices), "scenario")
            if self.probabilities is None:
                return f"{scenarios}, taken as equally likely"
            return f"{scenarios} with their probabilities"
        drawn = f"{counted(len(self.prices), 'random price draw')} (seed {self.seed})"
        if self.model is None:
            return f"{drawn}, uniform on the simplex of mean-scaled {self.columns.kind}s"
        return f"{drawn} around {self.model.in_words()}"

    def caveats(self) -> list[str]:
        if not self.unused:
            return []
        names = in_words([repr(name) for name in self.unused])
        return [f"Not used from the scenarios, as no {self.columns.kind} is so named: {names}."]

    def _drawn(self, count: int, rng: np.random.Generator) -> Draws:
        """With no model, p_r = w_r / mean(|y_r|) with w uniform on the simplex."""
        if self.model is not None:
            return replace(self, prices=self.model.draw(count, rng))
        prices = rng.dirichlet(np.ones(len(self.columns.names)), count) / self.columns.means()
        return replace(self, prices=prices * (self.mean_revenue or 1.0))


def _named(scenarios: Any, heading: str, unused: list[str]) -> Any:
    """The scenarios' column of probabilities."""
    if unused.count(heading) != 1 or not isinstance(scenarios, Mapping | pd.DataFrame):
        raise DataError(
            f"The scenarios need one column {heading!r} of probabilities, beside their prices."
            f"{suggestion(heading, unused)}"
        )
    return next(values for name, values in scenarios.items() if str(name) == heading)


def _checked_probabilities(given: Any, count: int) -> Floats:
    chances = numbers_of(given, "probabilities")
    if chances.shape != (count,):
        raise DataError(f"Give one probability for each of the {count:,} scenarios.")
    for row in np.flatnonzero(~(np.isfinite(chances) & (chances >= 0)))[:1]:
        raise DataError(
            f"Scenario {row + 1} has the probability {chances[row]:g}. Give one from 0 to 1."
        )
    if abs(chances.sum() - 1) > PROBABILITY_ERROR * (1 + PROBABILITY_ERROR):
        raise DataError(f"The probabilities must sum to 1; they sum to {chances.sum():g}.")
    return chances / chances.sum()
