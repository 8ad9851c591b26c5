"""The Malmquist index of productivity, and its parts."""

# ruff: noqa: SLF001 (`findings_on_index` opens a result to the panel's study, but not to users.)
from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any, overload

import pandas as pd

from ...data.panel import Panel
from ...data.sample import Sample
from ...errors import DataError
from ...frontier import technology_settings
from ...runtime.progress import stage
from ...runtime.replications import open_pool
from ..groups.membership import By
from ..groups.stacking import ByGroup
from ..options import study_options
from ..percentiles import DEFAULT_LEVEL
from ..result import Study
from ..tables import LazyTable
from .comparisons import Comparisons
from .findings import data_findings, dropped_in_reading
from .index_findings import index_findings
from .intervals import IndexIntervals, IndexPlan
from .options import IndexOptions
from .periods import Periods
from .steps import chained, geometric_means, step_table

TABLES = ("malmquist", "means", "unit_means", "cumulative")


class Malmquist(Study):
    """The result of `malmquist`.

    `to_frame` has a row for each unit and each step from one period to the next, indexed by name:
    from, to, malmquist, efficiency_change, technical_change, pure_change, scale_change, the
    scale_reason if only the last two are missing, and the reason for a missing index.
    With replications, each of the five also has NAME_low and NAME_high.

    Attributes
    ----------
    panel : Panel
        The data.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> panel = {2021: fg.Sample([2, 4], [4, 6]), 2022: fg.Sample([2, 4], [5, 12])}
    >>> fg.malmquist(panel).to_frame()["technical_change"].round(6).tolist()
    [1.5, 1.5]
    """

    title = "Malmquist index"

    def __init__(
        self, periods: Periods, steps: pd.DataFrame, intervals: IndexIntervals | None = None
    ) -> None:
        self.panel, self._steps, self._intervals = periods.panel, steps, intervals
        self._index, self._settings = periods.index, _settings(periods)
        if intervals is not None:
            self._settings |= intervals.plan.settings()

    def means(self) -> pd.DataFrame:
        """The geometric means over the units that have an index.

        Returns
        -------
        DataFrame
            One row a step, indexed by its first period. With replications, it has intervals too.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> panel = {2021: fg.Sample([1, 1], [1, 2]), 2022: fg.Sample([1, 1], [1, 8])}
        >>> fg.malmquist(panel).means()["malmquist"].round(6).to_dict()
        {'2021': 2.0}
        """
        means = geometric_means(self._steps, self._steps["from"], "units").rename_axis("from")
        means.insert(0, "to", list(self.panel)[1:])
        return means if self._intervals is None else means.join(self._intervals.means())

    def unit_means(self) -> pd.DataFrame:
        """Each unit's geometric means over the steps in which it has an index.

        Returns
        -------
        DataFrame
            One row a unit, indexed by name.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> panel = {year: fg.Sample([1], [y], ["Ash"]) for year, y in enumerate([1, 2, 16])}
        >>> fg.malmquist(panel).unit_means()["malmquist"].round(6).to_dict()
        {'Ash': 4.0}
        """
        return geometric_means(self._steps, self._steps.index, "steps").rename_axis("name")

    def cumulative(self) -> pd.DataFrame:
        """The index and its parts, multiplied up from each unit's first period.

        Returns
        -------
        DataFrame
            One row a unit and period, indexed by name. "since" is the period whose level is 1.
            After a step without an index, the levels start again.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> panel = {year: fg.Sample([1], [y], ["Ash"]) for year, y in enumerate([1, 2, 16])}
        >>> fg.malmquist(panel).cumulative()["malmquist"].round(6).tolist()
        [1.0, 2.0, 16.0]
        """
        return chained(self._steps, list(self.panel))

    def findings(self) -> list[str]:
        """The mean change, what is missing and why, and what was dropped in reading."""
        return [*findings_on_index(self), *data_findings(self.panel, vrs=False)]

    def settings(self) -> dict[str, Any]:
        """The columns, the periods and the options."""
        return dict(self._settings)

    def _tables(self) -> list[LazyTable]:
        about = "Each unit's Malmquist index and its parts; above 1 is growth"
        flags: tuple[str, ...] = ("scale_reason", "reason")
        if self._intervals is not None:
            flags += ("unsolved",)
        return [
            LazyTable.of("malmquist", about, self._steps, flags=flags),
            LazyTable.of("means", "Geometric means of each step", self.means()),
            LazyTable.of(
                "unit_means", "Geometric means of each unit", self.unit_means(), in_summary=False
            ),
            LazyTable.of(
                "cumulative",
                "Each unit's cumulative index and its parts, which are 1 in the period 'since'",
                self.cumulative(),
                in_summary=False,
            ),
        ]

    def _json_entries(self) -> dict[str, Any]:
        return super()._json_entries() | {"dropped": dropped_in_reading(self.panel)}


def findings_on_index(result: Malmquist) -> list[str]:
    """The findings but those on the data."""
    steps, intervals = result._steps, result._intervals
    findings = index_findings(steps, result._index, result._settings["orientation"])
    return findings if intervals is None else findings + intervals.findings(steps)


@overload
def malmquist(panel: Mapping[Any, Sample], *, by: None = None, **options: Any) -> Malmquist: ...


@overload
def malmquist(panel: Mapping[Any, Sample], *, by: By, **options: Any) -> ByGroup: ...


def malmquist(
    panel: Mapping[Any, Sample],
    *,
    orientation: str = "output",
    exclude: Iterable[str] | str | None = None,
    replications: int = 0,
    seed: int = 0,
    level: float = DEFAULT_LEVEL,
    workers: int | None = None,
    dask: Any = None,
    reference: str = "adjacent",
    measure: str = "radial",
    by: By | None = None,
    **options: Any,
) -> Malmquist | ByGroup:
    r"""The change in each unit's productivity from each period to the next.

    Parameters
    ----------
    panel : Panel, or dict of period to Sample
        Units are matched by name. One that is in only one of two periods has no index there.
    orientation : "output" or "input"
        Of the radial scores and the directional distance. The radial index depends on it only
        with undesirable outputs or fixed columns; pure and scale change always do.
    exclude : names, optional
        Units that shape no frontier, such as "Ash", or "Ash (2020)" for one period. They are
        still scored.
    replications : int
        For confidence intervals of the index, its parts and their means; 2000 is usual. Only the
        radial index against adjacent frontiers has them.
    seed, level, workers, dask
        As for `bootstrap`.
    reference : {"adjacent", "sequential", "global"}
        A period's frontier holds its own units, or those of all periods so far. The global index
        scores both periods against all periods pooled, so no unit lies outside that frontier.
    measure : str
        Any score of `analyze` but "additive". "directional" gives the Malmquist-Luenberger index.
    by : heading, Series or a label for each row of ``panel.pooled()``, optional
        Give each group its own frontiers, as in `analyze`. One that cannot be studied, as with a
        single period, is left out with a warning.
    **options
        The other options of `analyze` but `rts`, such as `disposal`, `fixed` and `prices`.

    Returns
    -------
    Malmquist, or with `by` a ByGroup
        ``to_frame()`` gives the indices, and ``means()`` their geometric means.

    Raises
    ------
    DataError
        For fewer than two periods, or a period that constant returns refuse. With replications,
        also for a period with fewer than three inefficient units.

    Notes
    -----
    With :math:`E_a(b)` the radial score, under constant returns, of a unit's data of period
    :math:`b` against the frontier of period :math:`a`,

    .. math:: M = \sqrt{\frac{E_0(1)}{E_0(0)} \, \frac{E_1(1)}{E_1(0)}}.

    Above 1 is growth. Efficiency change is :math:`E_1(1) / E_0(0)`, and technical change is the
    rest. Pure change is that ratio under variable returns, and scale change the rest of it. The
    global index is :math:`E_G(1) / E_G(0)`. A distance :math:`\beta` stands in as
    :math:`1 / (1 + \beta)`. No FDEF is listed unless the measure needs them, so the panel may be
    wide.

    References
    ----------
    Färe, Grosskopf, Norris and Zhang (1994). Productivity growth, technical progress, and
    efficiency change in industrialized countries. American Economic Review 84(1), 66–83.
    Chung, Färe and Grosskopf (1997); Simar and Wilson (1999); Shestalova (2003); Pastor and Lovell
    (2005).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> before, after = fg.Sample([2, 4], [4, 6]), fg.Sample([2, 4], [5, 12])
    >>> fg.malmquist({2021: before, 2022: after}).to_frame()["malmquist"].round(6).tolist()
    [1.25, 2.0]
    """
    if "rts" in options:
        raise DataError(
            "The Malmquist index assumes constant returns, so it takes no rts. Its pure_change is "
            "the part under variable returns."
        )
    for_frontiers, for_scores = study_options(malmquist, orientation=orientation, **options)
    plan, index = IndexPlan(replications, seed, level), IndexOptions(reference, measure)
    periods = Periods.checked(Panel(panel), exclude, for_frontiers, for_scores, index=index)
    study = partial(malmquist_of, plan=plan, workers=workers, dask=dask)
    return study(periods) if by is None else periods.by_group(by, study)


def malmquist_of(
    periods: Periods, plan: IndexPlan | None = None, workers: int | None = None, dask: Any = None
) -> Malmquist:
    """The index, which is missing on both sides of a period with negative values."""
    plan = IndexPlan() if plan is None else plan
    plan.warn_of_unused(workers=workers, dask=dask)
    intervals = IndexIntervals(periods, plan) if plan.replications else None
    comparisons, steps = Comparisons(periods), []
    with stage("Malmquist index", len(periods.panel) - 1) as report:
        for before, after in pairwise(periods.panel):
            steps.append(step_table(periods, comparisons, before, after))
            comparisons.forget(before)
            report(len(steps))
    if intervals is None:
        return Malmquist(periods, pd.concat(steps))
    with open_pool(workers, dask) as pool:
        steps = [intervals.added_to(step, pool) for step in steps]
    for warning in intervals.warnings():
        logging.getLogger("fdefgeom").warning("%s", warning)
    return Malmquist(periods, intervals.joined(steps), intervals)


def _settings(periods: Periods) -> dict[str, Any]:
    panel, options = periods.panel, periods.index_scorer.options
    first = next(iter(panel.values()))
    every = options.settings_for(periods.pooled if options.by_column() else first)
    return {
        "inputs": list(first.input_names),
        "outputs": list(first.output_names),
        "undesirable": list(first.undesirable_names),
        "periods": list(panel),
        **periods.index.settings(),
        **{name: every[name] for name in ("orientation", *periods.index.score.takes)},
        "exclude": periods.excluded_names,
        **technology_settings(next(iter(periods.groups.values())).frontier),
    }
