"""The options that define a frontier, and say how its facets are found."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from typing import Any

from ..enumerators import METHODS, MILP_METHODS
from ..enumerators.settings import DEFAULT_WEIGHT_BOUND
from ..errors import DataError
from ..options import Form, Option, Options, declared, spelt_both_ways
from ..runtime.deadline import time_limited
from ..technology import DISPOSALS, RETURNS
from ..tolerances.facets import DEFAULT_TOLERANCE, GREATEST_TOLERANCE, LEAST_TOLERANCE
from .restrictions import Restrictions, listed_restrictions

RETURNS_WITH_FACETS = ("crs", "vrs")
RETURNS_WITH_NEGATIVES = ("vrs", "fdh")  # Those that scale no unit.
DEFAULT_SOLVER = "HIGHS"
FOR_MILP = ("solver", "weight_bound")


def _tolerance(value: Any) -> float:
    if value != 0 and not LEAST_TOLERANCE <= value <= GREATEST_TOLERANCE:
        raise DataError(
            f"The tolerance must be 0, or lie between {LEAST_TOLERANCE:g} and "
            f"{GREATEST_TOLERANCE:g}; got {value}."
        )
    return float(value)


def _time_limit(value: Any) -> float | None:
    with time_limited(value):  # It refuses a bad limit.
        return value


def _max_facets(value: Any) -> int | None:
    if value is not None and not value >= 1:
        raise DataError(f"max_facets (--max-facets) must be at least 1; got {value}.")
    return value


@dataclass(frozen=True, eq=False)
class FrontierOptions(Options):
    """`find_frontier` documents them."""

    method: str = declared(Option("auto", "How to find facets.", choices=("auto", *METHODS)))
    rts: str = declared(
        Option(
            "crs",
            "Constant or variable returns to scale; for scores that need no facets, also "
            "non-increasing or non-decreasing, or the free disposal hull.",
            choices=tuple(RETURNS),
        )
    )
    restrictions: Restrictions = declared(
        Option(
            None,
            "A bound on the weights, such as 'Staff >= 2*Area' or '1 <= Loans/Cards <= 2'. May be "
            "repeated.",
            Form.TEXTS,
            check=listed_restrictions,
            metavar="TEXT",
            flag="--restrict",
        )
    )
    disposal: str = declared(
        Option(
            "free",
            "Of undesirable outputs. With weak, they fall only if the outputs fall with them.",
            choices=DISPOSALS,
        )
    )
    tolerance: float = declared(
        Option(
            DEFAULT_TOLERANCE,
            "The relative gap that counts as a tie; 0 for exact arithmetic.",
            Form.NUMBER,
            check=_tolerance,
        )
    )
    time_limit: float | None = declared(
        Option(
            None,
            "Stop looking for facets after this.",
            Form.NUMBER,
            check=_time_limit,
            metavar="SECONDS",
        )
    )
    max_facets: int | None = declared(
        Option(
            None,
            "Refuse a technology with more facets. By default 400 million over the square of "
            "the number of columns, and at most 10 million.",
            Form.WHOLE_NUMBER,
            check=_max_facets,
            metavar="N",
        )
    )
    solver: str = declared(
        Option(DEFAULT_SOLVER, "CVXPY's solver for the MILP methods.", metavar="NAME")
    )
    weight_bound: float = declared(
        Option(
            DEFAULT_WEIGHT_BOUND,
            "The least scaled weight that the MILP methods look for.",
            Form.NUMBER,
        )
    )
    allow_partial: bool = declared(
        Option(False, "Go on from a partial list of facets.", Form.SWITCH)
    )

    def settings(self) -> dict[str, Any]:
        """Without the restrictions and the disposal, which `technology_settings` has."""
        settings = super().settings()
        del settings["restrictions"], settings["disposal"]
        return settings

    def changed_for_milp(self) -> list[str]:
        """The options that are set, of those that only the MILP methods take."""
        names = [name for name in self.changed() if name in FOR_MILP]
        if "solver" in names and str(self.solver).upper() == DEFAULT_SOLVER:
            names.remove("solver")
        return names

    def warn_of_unused(self) -> None:
        if self.method not in MILP_METHODS:
            for name in self.changed_for_milp():
                logging.getLogger("fdefgeom").warning(
                    "%s has no effect without method='milp'.", spelt_both_ways(name)
                )
