"""Is robustness worth its price? What the cheapest robust and closest targets cost and earn."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, read_only
from ...data.facts import dropped_rows
from ...data.sample import labelled
from ...errors import DataError
from ...frontier import Frontier, require_listed
from ...measures.by_column import ByColumn
from ...measures.options import ScoreOptions
from ...measures.roles import Fixed, fixed_names
from ...measures.table import MEASURES, ON_FRONTIER
from ...runtime.threads import in_chunks
from ...tolerances.risk import SAME_COST
from ..checks import EXTENSION, frontier_caveats
from ..listing import Listing
from ..result import Study
from ..scorer import Scorer
from ..scoring import target_table
from ..tables import LazyTable, caveat_of
from .positions import IF_NO_FDEF, Position, PositionFinder
from .price_tables import PricedColumns
from .price_tree import PriceTree
from .prices import Draws
from .value_findings import answers, assumptions

_WORK_AT_ONCE = 1 << 21  # Prices and bases, summed over the units of one chunk.
_OVERHEAD = 2_000  # Placing a unit's targets takes as long as so many prices.
_MEMBERS_KEPT = 64
_OPTIONS = ("targets", "faces", "across", "fixed", "costs", "worsening_costs")


def value_of_robustness(
    frontier: Frontier,
    costs: ByColumn,
    *,
    unit: str | int | None = None,
    draws: int | None = None,
    seed: int | None = None,
    mean_revenue: float | None = None,
    scenarios: Any = None,
    probabilities: Any = None,
    worsening_costs: ByColumn | None = None,
    fixed: Fixed = None,
    targets: str = "output",
    faces: str = "fdef",
    across: str = "max",
) -> ValueOfRobustness:
    r"""Set each unit's price of robustness beside the revenue that its robust target keeps.

    This is fdefgeom's extension, not the paper's. A unit pays once to reach its cheapest closest
    or its cheapest robust target. Then the prices are drawn, and it moves at no cost to the best
    point of the FDEFs that the target lies on, at the target's own inputs and undesirable outputs.
    It cares only for mean revenue: inputs that a target saves earn nothing.

    Parameters
    ----------
    frontier : Frontier
    costs, worsening_costs, fixed
        As for `robust_efficiency`. They shape the targets, and not the moves that follow.
    unit : name or row position, optional
        Study only this unit.
    draws, seed : int, optional
        Of the random prices, as for `price_coverage`.
    mean_revenue : float, optional
        Gives the random prices a currency: what the average unit earns, in that of the costs,
        over the time for which a target is held. Without it there is no net gain.
    scenarios, probabilities : optional
        Prices to use instead, in the currency of the costs, as for `price_coverage`.
    targets : {"output", "input", "both"}
        The orientation of both targets.
    faces : {"fdef", "maximal"}
        As for `analyze`. With "fdef" a closest target may lie outside the technology; it then
        cannot move, and its outputs are priced as they stand. With "maximal" none does.
    across : {"max", "min"}
        The cheapest robust group, or the dearest.

    Returns
    -------
    ValueOfRobustness

    Raises
    ------
    DataError, PartialFrontierError, LimitError, SolverError

    Notes
    -----
    Let :math:`C` be a target's cost, and :math:`R(p)` the most that it earns at the prices
    :math:`p` by staying or by moving within its FDEFs. The net gain is the gain less the price
    of robustness,

    .. math:: \operatorname{mean}_p \left[R_{\text{robust}}(p) - R_{\text{closest}}(p)\right]
              - (C_{\text{robust}} - C_{\text{closest}}).

    Where several targets are equally cheap, the one that `analyze` gives is priced.

    References
    ----------
    Huang, Wang, Zhang, Xu and Emrouznejad, sections 4 and 5, for the moves.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> shops = fg.Sample([1, 1, 1, 1], [[1, 8], [4, 7], [5, 4], [4, 5.5]], list("ABCD"))
    >>> study = fg.value_of_robustness(
    ...     fg.find_frontier(shops), {"y1": 1, "y2": 1}, fixed="x1", scenarios=[[0, 4], [4, 0]]
    ... )
    >>> row = study.to_frame().loc["D"]
    >>> print(f"{row.price_of_robustness:g} {row.gain:g} {row.net_gain:g} {row.worth_it}")
    1 2 1 yes
    """
    require_listed(frontier, "Best revenues")
    sample = frontier.sample
    if costs is None:
        raise DataError("Give the adjustment costs (--costs), such as {'Loans': 2, 'Cards': 5}.")
    row = None if unit is None else sample.position(unit)
    prices = Draws.of(
        PricedColumns.of(sample),
        scenarios=scenarios,
        probabilities=probabilities,
        draws=draws,
        seed=seed,
        mean_revenue=mean_revenue,
    )
    options = ScoreOptions(
        targets=targets,
        faces=faces,
        across=across,
        fixed=tuple(fixed_names(fixed)),
        costs=costs,
        worsening_costs=worsening_costs,
    )
    options = Scorer.checked(["robust"], options, sample).options
    return ValueOfRobustness(frontier, prices, row, options)


class ValueOfRobustness(Study):
    """The result of `value_of_robustness`. Arrays hold NaN where a target is missing.

    Attributes
    ----------
    frontier : Frontier
    prices : ndarray, shape (draws, s)
        One row a draw or scenario.
    robust, closest : Efficiency
        The cheapest targets of all units, with their costs.
    units : ndarray of int
        The row positions that were studied. The other arrays follow their order.
    price_of_robustness : ndarray
        The robust target's cost less the closest's.
    closest_outside : ndarray of bool
        Which closest targets lie outside the technology.
    robust_revenue, closest_revenue : ndarray
        The mean over the prices of what each target earns after its best move.
    gain, gain_se : ndarray
        Their difference, and its standard error.
    net_gain : ndarray
        The gain less the price. It is NaN if the prices have no currency.
    break_even : ndarray
        The price over the gain, where both have one sign: the factor on all revenues at which
        the net gain is 0.
    worth_it : ndarray of str
        "yes", "no" or "even"; "depends" if only a currency could tell; "" if a target is missing.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> frontier = fg.find_frontier(fg.datasets.table1a())
    >>> costs = dict.fromkeys(frontier.sample.output_names, 1)
    >>> [table.name for table in fg.value_of_robustness(frontier, costs).tables()]
    ['value', 'revenues', 'closest_targets', 'robust_targets']
    """

    title = "The value of robustness"

    def __init__(
        self,
        frontier: Frontier,
        draws: Draws,
        unit: int | None,
        options: ScoreOptions,
    ) -> None:
        sample, self._draws, self._options = frontier.sample, draws, options
        self.frontier, self.prices = frontier, read_only(draws.prices)
        self._unit = unit
        self.units = rows = read_only(np.arange(len(sample)) if unit is None else np.array([unit]))
        self._keys = (ON_FRONTIER if options.faces == "maximal" else "closest", "robust")
        self.closest, self.robust = (
            MEASURES[k].score(frontier, sample, options) for k in self._keys
        )
        self._costs = np.array([self.closest.costs, self.robust.costs])[:, rows]
        figures, self._notes = self._priced()
        self._facets, self.closest_outside = figures[:2], read_only(figures[2] > 0)
        self.closest_revenue, self.robust_revenue, self.gain, self.gain_se = figures[3:]
        gain = self.gain

        def less(a: Floats, b: Floats) -> Floats:
            return read_only(np.where(np.abs(a - b) <= SAME_COST * self._costs.max(0), 0, a - b))

        self.price_of_robustness = price = less(self._costs[1], self._costs[0])
        has_currency = draws.has_currency
        self.net_gain = less(gain if has_currency else gain * np.nan, price)
        trade_off = np.sign(gain) * np.sign(price) > 0
        self.break_even = read_only(price / np.where(trade_off, gain, np.nan))
        lead = self.net_gain if has_currency else np.sign(gain) - np.sign(price)
        cases = [lead > 0, lead < 0, trade_off & (not has_currency), lead == 0]
        self.worth_it = read_only(
            np.select(cases, ["yes", "no", "depends", "even"], "").astype(object)
        )

    def findings(self) -> list[str]:
        """For whom robustness is worth its price, what is assumed, and every caveat."""
        found = frontier_caveats(self.frontier, IF_NO_FDEF)
        if np.isnan(self.gain).all():
            found.append(f"No unit that was studied has both targets: {self._notes[0]}.")
            if not len(self.frontier.facets) and self._options.faces == "fdef":
                found.append('--faces maximal (faces="maximal") gives targets that need no FDEF.')
            return found
        return [*found, *answers(self, self._draws), *assumptions(self, self._draws, self._options)]

    def settings(self) -> dict[str, Any]:
        """The frontier's settings, the prices' origin, the costs and the options."""
        sample = self.frontier.sample
        own = {
            "mean_revenue": self._draws.mean_revenue,
            "unit": None if self._unit is None else sample.names_at(self.units)[0],
        }
        every = self._options.settings_for(sample)
        options = {name: every[name] for name in _OPTIONS}
        return Listing(self.frontier).settings() | self._draws.settings() | own | options

    def _priced(self) -> tuple[Floats, list[str]]:
        """For each unit a column of figures, and a note.

        The figures are both targets' numbers of FDEFs, whether the closest lies outside, both mean
        revenues, and the gain with its standard error.
        """
        frontier, land = self.frontier, PositionFinder(self.frontier)
        tree = PriceTree(self.prices, self._draws.columns.means())
        closest_at, robust_at = land.placing(self.closest), land.placing(self.robust)

        def revenues(position: Position) -> Floats:
            if position.missing:
                return np.full(len(self.prices), np.nan)
            return tree.best(land.within_reach(position))

        @lru_cache(_MEMBERS_KEPT)
        def of_member(row: int) -> Floats:
            return revenues(land.unit(row))

        def of_robust(row: int, position: Position) -> Floats:
            """Most are multiples of one unit, whose many FDEFs are then sliced only once."""
            group = () if position.missing else groups[self.robust.references[row]]
            if len(group) != 1:
                return revenues(position)
            if frontier.rts == "vrs":
                return of_member(group[0])
            return of_member(group[0]) * (position.inputs.sum() / land.unit(group[0]).inputs.sum())

        def compared(row: int) -> tuple[list[float], str]:
            closest, robust = closest_at(row, row), robust_at(row, row)
            near, far = revenues(closest), of_robust(row, robust)
            figures = [np.nan if one.missing else len(one.facets) for one in (closest, robust)]
            figures.append(not (closest.missing or closest.attainable))
            figures += [float(self._draws.mean(near)), float(self._draws.mean(far))]
            gains = land.difference(far, near, self.prices)
            figures += self._draws.estimates(gains[None]).tolist()
            return figures, _note(closest, robust)

        def work(first: int, last: int) -> list[tuple[list[float], str]]:
            return list(map(compared, self.units[first:last].tolist()))

        groups, bases = self.robust.reference_members, 0
        if len(frontier.facets):  # This makes what all share in this thread, where Ctrl-C is heard.
            bases = len(land.slices)
            of_member(frontier.facets[0].members[0])
        size = 1 + _WORK_AT_ONCE // (len(self.prices) + bases + _OVERHEAD)
        chunks = in_chunks("Pricing targets", len(self.units), size, work)
        figures, notes = zip(*(one for chunk in chunks for one in chunk), strict=True)
        return read_only(np.transpose(figures)), list(notes)

    def _tables(self) -> list[LazyTable]:
        sample, maximal = self.frontier.sample, self._options.faces == "maximal"
        notes = [EXTENSION if maximal else "fdefgeom's extension", caveat_of(self.frontier)]
        note = "; ".join(filter(None, notes))
        answer = ("price_of_robustness", "gain", "gain_se", "net_gain", "break_even", "worth_it")
        value = {name: getattr(self, name) for name in answer} | {"note": self._notes}
        sides = {}
        for k, side in enumerate(("closest", "robust")):
            sides[f"{side}_cost"], sides[f"{side}_facets"] = self._costs[k], self._facets[k]
            sides[f"{side}_revenue"] = getattr(self, f"{side}_revenue")
        counts = {"closest_facets": "Int64", "robust_facets": "Int64"}
        tables = [
            LazyTable.of(
                "value",
                "The price of robustness beside its gain in revenue",
                labelled(sample, self.units, value),
                note=note,
                flags=("note",),
            ),
            LazyTable.of(
                "revenues",
                "Each target's cost, its FDEFs and its mean revenue",
                labelled(sample, self.units, sides).astype(counts),
                note=note,
            ),
        ]
        for key, result in zip(self._keys, (self.closest, self.robust), strict=True):
            name = f"{key.removesuffix('_on_frontier')}_targets"
            table = target_table(name, MEASURES[key].caption, result, note=note, in_summary=False)
            tables.append(_at(table, self.units))
        return tables

    def _json_entries(self) -> dict[str, Any]:
        return super()._json_entries() | {"dropped": dropped_rows(self.frontier.sample)}


def _at(table: LazyTable, rows: Ints) -> LazyTable:
    """Only some rows of a table."""
    for_json = table.build_json or table.build
    return replace(
        table,
        total=len(rows),
        build=lambda places: table.build(rows[places]),
        build_json=lambda places: for_json(rows[places]),
    )


def _note(closest: Position, robust: Position) -> str:
    notes = {"closest": closest.note, "robust": robust.note}
    if closest.note == robust.note:
        notes = {"each": robust.note}
    return "; ".join(
        f"{kind} target {note.removeprefix('it ')}" for kind, note in notes.items() if note
    )
