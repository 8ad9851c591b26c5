"""`target_ladder`: from the user's arguments to a checked problem."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ...arrays import Bools
from ...data.sample import Sample
from ...errors import DataError
from ...frontier import Frontier, FrontierOptions, unlisted_frontier
from ...geometry.output_sets.bits import BITS
from ...measures.by_column import ByColumn
from ...measures.costs import Costs
from ...measures.options import ScoreOptions
from ...measures.reasons import Missing
from ...measures.roles import Fixed, Roles, technology_columns
from ...measures.units import Units
from ...options import require_known_keywords
from ...technology.output_sets import OutputSetFinder
from ..risk.price_tables import PricedColumns
from ..risk.prices import Draws
from .options import DEFAULT_MAX_FACES, ONLY_FOR_FACETS, SHARED_WITH_SCORES, LadderOptions
from .problem import Problem
from .result import TargetLadder


def target_ladder(
    frontier: Frontier | Sample,
    sample: Sample | None = None,
    *,
    rts: str | None = None,
    exclude: Iterable[str | int] | str | None = None,
    unit: str | int | None = None,
    orientation: str = "output",
    criterion: str = "mean",
    scenarios: Any = None,
    probabilities: Any = None,
    draws: int | None = None,
    seed: int | None = None,
    mean_revenue: float | None = None,
    costs: ByColumn | None = None,
    worsening_costs: ByColumn | None = None,
    fixed: Fixed = None,
    max_change: float | ByColumn | None = None,
    zero_outputs: str = "missing",
    max_faces: int = DEFAULT_MAX_FACES,
    **options: Any,
) -> TargetLadder:
    r"""Give each unit a ladder of efficient targets, from the closest to the most robust.

    A unit keeps its inputs and any undesirable outputs. Each further rung is farther from its
    outputs, and leaves it more room when their prices move. This is fdefgeom's way to do what the
    paper's sections 4 and 5 describe. It needs no FDEF.

    Parameters
    ----------
    frontier : Frontier or Sample
    sample : Sample, optional
        The units that get ladders; by default the frontier's own.
    rts : {"crs", "vrs", "nirs", "ndrs"}, optional
        By default the frontier's, or "crs" for a sample.
    exclude, **options
        `exclude`, `restrictions`, `disposal` and `tolerance` of `find_frontier`, where `frontier`
        is a sample.
    unit : name or row position, optional
        Study only this unit.
    orientation : {"output", "input"}
        With "input" the outputs are kept, and the inputs' prices are at risk.
    criterion : {"mean", "tail", "worst", "coverage", "modes"}
        A rung's value: its mean share of the best revenue, the mean over the worst 5 % of the
        scenarios, the worst share, the chance of a share of 1, or the number of its modes.
    scenarios, probabilities, draws, seed : optional
        The prices, as for `price_coverage`: a table of scenarios, a `PriceModel`, or by default
        10,000 random draws that favour no output.
    mean_revenue : float, optional
        Gives the default prices a currency: what the average unit earns, or in the input
        orientation spends.
    costs, worsening_costs, fixed
        As for `robust_efficiency`. With costs, a rung's distance is the cost of reaching it.
    max_change : float, or one for each of some columns, optional
        The greatest share by which a target may change a column. Like the costs and `fixed`, it
        binds the targets, and not the moves that follow a change of prices.
    zero_outputs : {"missing", "skip"}
        With no costs, a unit with a 0 in a counted column has no ladder. "skip" leaves that column
        out of its distance, and lets it rise.
    max_faces : int
        The limit on the work for one unit. Past it the unit gets a partial ladder.

    Returns
    -------
    TargetLadder

    Raises
    ------
    DataError, SolverError

    Notes
    -----
    A *mode* is a maximal efficient face of the unit's output set,
    :math:`P = \{y \ge 0 : (x, y) \in T\}`. At the prices :math:`p`, a position :math:`\hat y` moves
    to the best point of the modes that it lies on, and has the share

    .. math:: \max \{p \cdot y : y \text{ and } \hat y \text{ share a mode}\}
              \;/\; \max_{y \in P} p \cdot y.

    Its distance is the mean of :math:`|\hat y_r - y_r| / y_r`. The ladder is the efficient
    positions that no other beats on both distance and value.

    References
    ----------
    Huang, Wang, Zhang, Xu and Emrouznejad, sections 4 and 5; Benson (1998).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> ladder = fg.target_ladder(fg.datasets.table1a(), scenarios=[[5, 5, 12], [5, 10, 0.1]])
    >>> rungs = ladder.to_frame().loc["F", ["rung", "distance", "value", "coverage"]]
    >>> rungs.round(4).to_numpy().tolist()
    [[1, 0.0, 0.9134, 0.5], [2, 0.4308, 1.0, 1.0]]
    """
    accepted = [name for name in FrontierOptions.declarations() if name not in ONLY_FOR_FACETS]
    require_known_keywords(target_ladder, options, accepted)
    own = LadderOptions(criterion=criterion, max_change=max_change, max_faces=max_faces)
    shared = ScoreOptions(
        targets=orientation if orientation == "input" else "output",
        orientation=orientation,
        zero_outputs=zero_outputs,
        fixed=fixed,  # type: ignore[arg-type]
        costs=costs,
        worsening_costs=worsening_costs,
    )
    if isinstance(frontier, Sample):
        chosen = FrontierOptions(rts="crs" if rts is None else rts, **options)
        frontier = unlisted_frontier(frontier, chosen, exclude)
    elif exclude is not None or options:
        name = next(iter(options), "exclude")
        raise DataError(f"A frontier has its own {name}. Give that to find_frontier.")
    units = Units(frontier, sample, rts)
    row = None if unit is None else units.sample.position(unit)
    priced, roles = _roles(units.sample, orientation, shared.fixed)
    columns = PricedColumns.of(units.frontier.sample, orientation)
    prices = Draws.of(
        columns._replace(names=PricedColumns.of(units.sample, orientation).names),
        scenarios=scenarios,
        probabilities=probabilities,
        draws=draws,
        seed=seed,
        mean_revenue=mean_revenue,
    )
    shared = _with_costs_read(shared, units.sample, priced)
    problem = Problem(
        units,
        priced,
        roles,
        Costs.of(units.sample, roles, shared.costs, shared.worsening_costs),
        own.change_limits(units.sample, priced),
        own.criterion,
        own.max_faces,
        OutputSetFinder(units.technology, priced, own.max_faces),
    )
    if problem.costs is None:
        units.mark_undefined(roles, zero_outputs)
    if orientation == "input":  # A share divides by the outlay.
        units.mark_missing(Missing.NEGATIVE, (units.values[:, priced] < 0).any(axis=1))
    settings = shared.settings_for(units.sample)
    settings = {name: settings[name] for name in SHARED_WITH_SCORES} | own.settings()
    settings["max_change"] = _described_limits(own, problem)
    return TargetLadder(problem, prices, row, settings)


def _roles(sample: Sample, orientation: str, fixed: Fixed) -> tuple[Bools, Roles]:
    """Which columns are priced, and which of those count. Undesirable outputs are always held."""
    places = np.arange(len(technology_columns(sample)))
    priced = places >= len(places) - len(sample.output_names)
    if orientation == "input":
        priced = places < len(sample.input_names)
    roles = Roles.of(sample, orientation, fixed)
    roles = roles._replace(gained=roles.gained & priced)
    if not roles.counted.any():
        raise DataError(f"Every {orientation} is fixed, so no target can differ from the unit.")
    if priced.sum() >= BITS:
        raise DataError(f"A ladder takes at most {BITS - 1} {orientation}s. Merge some.")
    return priced, roles


def _with_costs_read(options: ScoreOptions, sample: Sample, priced: Bools) -> ScoreOptions:
    """An undesirable output is held, and so needs no cost."""
    if options.costs is None:
        return options.for_sample(sample)
    held = tuple(np.array(technology_columns(sample), object)[~priced])
    read = replace(options, fixed=options.fixed + held).for_sample(sample)
    return replace(read, fixed=options.fixed)


def _described_limits(options: LadderOptions, problem: Problem) -> Any:
    """`max_change` as JSON values, written as costs are."""
    if options.max_change is None or isinstance(options.max_change, Real):
        share = problem.max_change.min()
        return float(share) if share < np.inf else None
    sample = problem.units.sample
    columns = zip(technology_columns(sample), problem.max_change.T, strict=True)
    limits = {name: shares for name, shares in columns if (shares < np.inf).any()}
    return ScoreOptions(costs=limits).settings_for(sample)["costs"]
