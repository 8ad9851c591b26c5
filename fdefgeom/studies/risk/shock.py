"""One price shock, for a unit or one of its targets: the paper's sections 4 and 5."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...data.facts import dropped_rows
from ...errors import require_choice
from ...frontier import Frontier, require_listed, technology_of
from ...measures.options import ScoreOptions
from ..checks import counted, frontier_caveats, in_words
from ..listing import Listing
from ..result import Study
from ..tables import LazyTable, caveat_of, with_list
from .positions import IF_NO_FDEF, TARGETS, PositionFinder, spoken, target_settings
from .price_tables import PricedColumns, price_vector
from .reallocation import Moves, Point

_FIGURES = (
    "revenue_before",
    "revenue_after",
    "reachable_revenue",
    "capacity",
    "bound",
    "remaining_loss",
    "best_revenue",
    "least_loss",
    "reaches_best",
    "assumption_1",
    "assumption_2",
)


def shock_risk(
    frontier: Frontier,
    unit: str | int,
    before: Any,
    after: Any,
    *,
    target: str | None = None,
    across: str = "max",
    zero_outputs: str = "missing",
) -> ShockRisk:
    r"""What a position loses in a price shock, and what it wins back by moving along its FDEFs.

    Its inputs stay fixed, and so do any undesirable outputs. The paper's assumptions are reported,
    not required.

    Parameters
    ----------
    frontier : Frontier
    unit : name or row position
    before, after : sequence or mapping
        One price an output, in their order or by name. A price may be 0.
    target : {"robust", "closest", "closest_on_frontier", "russell"}, optional
        Study this target of the unit, at the target's own inputs, instead of the unit.
    across, zero_outputs
        As for `robust_efficiency`. They matter only to targets.

    Returns
    -------
    ShockRisk

    Raises
    ------
    DataError, PartialFrontierError, LimitError

    Notes
    -----
    With the revenue :math:`R(y, 0)` before the shock and :math:`R(y, 1)` after it, the capacity
    to withstand of the position :math:`\hat y` is the paper's (12),

    .. math:: WR = \max_y R(y, 1) - R(\hat y, 1),

    over the points :math:`y` at its inputs on the FDEFs that it lies on. Under Assumption 2 it is
    at most :math:`R(\hat y, 0) - R(\hat y, 1)`, which is (14).

    References
    ----------
    Huang, Wang, Zhang, Xu and Emrouznejad, section 4.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> frontier = fg.find_frontier(fg.datasets.table1a())
    >>> risk = fg.shock_risk(frontier, "F", before=[5, 5, 12], after=[5, 10, 0.1])
    >>> round(risk.capacity, 1), round(risk.remaining_loss, 1), risk.reaches_best
    (553.8, 345.0, False)
    """
    require_listed(frontier, "Best revenues")
    sample, options = frontier.sample, ScoreOptions(across=across, zero_outputs=zero_outputs)
    if target is not None:
        require_choice("target", target, TARGETS)
    row = sample.position(unit)
    before = price_vector(PricedColumns.of(sample), before, "prices before")
    after = price_vector(PricedColumns.of(sample), after, "prices after")
    return ShockRisk(PositionFinder(frontier), row, target, options, before, after)


class ShockRisk(Moves, Study):
    """The result of `shock_risk`: the figures of `Moves`, with their findings and tables.

    Attributes
    ----------
    frontier : Frontier
    unit : int
        A row position.
    target : str or None
        Which of its targets was studied, if not the unit itself.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> frontier = fg.find_frontier(fg.datasets.table1a())
    >>> risk = fg.shock_risk(frontier, "F", [5, 5, 12], [5, 10, 0.1])
    >>> frontier.sample.names_at(list(risk.best_points[0].peers))
    ['D']
    """

    title = "One price shock"

    def __init__(
        self,
        land: PositionFinder,
        unit: int,
        target: str | None,
        options: ScoreOptions,
        before: Floats,
        after: Floats,
    ) -> None:
        position = land.unit(unit) if target is None else land.target(unit, target, options)
        super().__init__(land, position, before, after)
        self.frontier, self.unit, self.target, self._options = land.frontier, unit, target, options
        self._name = self.frontier.sample.names_at([unit])[0]

    @cached_property
    def targets(self) -> dict[str, Moves]:
        """The same shock for each of the unit's targets."""
        positions = self._land.targets(self.unit, self._options)
        return {k: Moves(self._land, p, self.before, self.after) for k, p in positions.items()}

    def findings(self) -> list[str]:
        """What it earns, where it can move, and whether the paper's assumptions hold."""
        position, found = self.position, frontier_caveats(self.frontier, IF_NO_FDEF)
        subject = (
            self._name if self.target is None else f"{self._name}'s {spoken(self.target)} target"
        )
        if not position.missing:
            change = "a loss" if self.bound >= 0 else "a gain"
            found.append(
                f"{subject} earns {self.revenue_before:.6g} before the shock and "
                f"{self.revenue_after:.6g} after it, {change} of {abs(self.bound):.6g} if it stays."
            )
        found.append(self._own_finding() if len(position.facets) else self._offer(subject))
        if len(self.frontier.facets) and not position.missing:
            found += self._best_findings() + self._assumption_findings()
        return found

    def settings(self) -> dict[str, Any]:
        """The frontier's settings, the position and the prices."""
        own = {"unit": self._name, "target": self.target} | target_settings(self._options)
        prices = {"before": self.before.tolist(), "after": self.after.tolist()}
        return Listing(self.frontier).settings() | own | prices

    def _tables(self) -> list[LazyTable]:
        positions = {self.target or "unit": self}
        shown = positions if len(self.position.facets) else positions | self.targets
        figures = {name: [getattr(moves, name) for moves in shown.values()] for name in _FIGURES}
        frame = self._land.table({k: moves.position for k, moves in shown.items()}, figures)
        return [
            self._land.lazy_table(
                "positions", f"{self._name} in the shock, at fixed inputs", frame
            ),
            LazyTable(
                "facets",
                "The best point of each FDEF after the shock",
                len(self.frontier.facets),
                partial(self._facets_at, joined=", ".join),
                note=caveat_of(self.frontier),
                build_json=lambda rows: with_list(
                    self._facets_at(rows, list), "output", self.frontier.sample.output_names
                ),
            ),
        ]

    def _json_entries(self) -> dict[str, Any]:
        names_at = self.frontier.sample.names_at

        def plain(point: Point) -> dict[str, Any]:
            peers = dict(zip(names_at(list(point.peers)), point.peers.values(), strict=True))
            return {"outputs": point.outputs.tolist(), "peers": peers}

        return super()._json_entries() | {
            "dropped": dropped_rows(self.frontier.sample),
            "reachable_points": [plain(point) for point in self.reachable_points],
            "best_points": [plain(point) for point in self.best_points],
        }

    def _own_finding(self) -> str:
        facets = self.position.facets
        points = self._named(self.reachable_points) if self.reachable_points else "where it stands"
        return (
            f"It lies on {counted(len(facets), 'FDEF')} ({in_words([str(k) for k in facets])}). "
            f"The best point there is {points}, which earns {self.reachable_revenue:.6g}. Its "
            f"capacity to withstand is {self.capacity:.6g}, against the bound {self.bound:.6g}, "
            f"and that leaves {_loss(self.remaining_loss)}."
        )

    def _offer(self, subject: str) -> str:
        """Say that the position is on no FDEF, and which of the unit's targets are on some."""
        said = f"{subject} cannot move along a facet: {self.position.note}."
        offered = [
            f"the {spoken(kind)} target lies on {counted(len(moves.position.facets), 'FDEF')} and "
            f"withstands {moves.capacity:.6g}"
            for kind, moves in self.targets.items()
            if len(moves.position.facets)
        ]
        if not offered:
            return f"{said} None of the unit's targets lies on an FDEF."
        return (
            f"{said} Of the unit's targets, {'; '.join(offered)}. To study one, name it as the "
            "target (--target)."
        )

    def _best_findings(self) -> list[str]:
        count, empty = len(self.frontier.facets), self.empty_facets
        if not self.best_points:
            return [] if len(self.position.facets) else ["No FDEF offers anything at its inputs."]
        reach = "reach that revenue" if self.reaches_best else "do not reach that revenue"
        best = (
            f"The best of all FDEFs at its inputs is {self._named(self.best_points)}, which earns "
            f"{self.best_revenue:.6g}, {_loss(self.least_loss)}."
        )
        if len(self.position.facets):
            best += f" Its own facets {reach}."
        found = [best]
        if len(empty):
            found.append(
                f"Nothing is on offer at these inputs from {len(empty):,} of the {count:,} FDEFs "
                f"({in_words([str(k) for k in empty])}): no mix of their members uses exactly them."
            )
        return found

    def _assumption_findings(self) -> list[str]:
        found = []
        if self.assumption_1:
            found.append("Assumption 1 holds: no point on offer gains from the shock.")
        elif self._gainer is not None:
            earlier, later = (self._gainer.outputs @ p for p in (self.before, self.after))
            found.append(
                f"Assumption 1 fails: the revenue of {self._named([self._gainer])} rises from "
                f"{earlier:.6g} to {later:.6g}."
            )
        if self.assumption_2:
            found.append("Assumption 2 holds: its facets earn no more than it did before.")
        elif self.assumption_2 is not None:
            found.append(
                "Assumption 2 fails: its facets earn more after the shock than it did before, so "
                "the capacity exceeds the bound."
            )
        return [" ".join(found)] if found else []

    def _mix(self, point: Point) -> str:
        names = self.frontier.sample.names_at(list(point.peers))
        terms = (f"{λ:.6g} {name}" for name, λ in zip(names, point.peers.values(), strict=True))
        return " + ".join(term.removeprefix("1 ") for term in terms) or "the origin"

    def _named(self, points: Sequence[Point]) -> str:
        names = in_words([self._mix(point) for point in points], "; ")
        return names if len(points) == 1 else f"a tie between {names}"

    def _facets_at(self, rows: Ints, joined: Callable[[list[str]], object]) -> pd.DataFrame:
        """Its own facets first, then the others; each part by falling revenue."""
        sample, revenues = self.frontier.sample, self.facet_revenues
        own, offers = np.zeros(len(revenues), bool), ~np.isnan(revenues)
        own[self.position.facets] = True
        order = np.lexsort((-revenues, ~own))[rows]
        points = [self.facet_points(k) if offers[k] else () for k in order]
        nothing = np.full(len(self.after), np.nan)
        outputs = np.array([tied[0].outputs if tied else nothing for tied in points])
        members = technology_of(self.frontier).facets.fdefs.members
        columns = {
            "members": [joined(sample.names_at(members[k])) for k in order],
            "lies_on": own[order],
            "offers": offers[order],
            "best_revenue": revenues[order],
            "best_point": [in_words([*map(self._mix, tied)], "; ", last="") for tied in points],
            "tied_points": np.array([len(tied) for tied in points], int),
        }
        for name, values in zip(
            sample.output_names, outputs.reshape(-1, len(nothing)).T, strict=True
        ):
            columns[f"output {name}"] = values
        return pd.DataFrame(columns, index=pd.Index(order, name="facet"))


def _loss(amount: float) -> str:
    return f"a loss of {amount:.6g}" if amount >= 0 else f"a gain of {-amount:.6g}"
