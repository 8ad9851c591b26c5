"""Many price shocks: how often a position's facets hold the best point (the paper's section 5)."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints, read_only
from ...data.facts import dropped_rows
from ...data.sample import as_inputs, labelled
from ...frontier import Frontier, require_listed
from ...measures.options import ScoreOptions
from ...runtime.threads import in_chunks
from ..checks import counted, frontier_caveats, in_words
from ..listing import Listing
from ..result import Study
from ..tables import LazyTable, caveat_of
from .positions import IF_NO_FDEF, Position, PositionFinder, spoken, target_settings
from .price_tables import PricedColumns
from .price_tree import PriceTree
from .prices import Draws

_MEASURES = ("coverage", "share", "revenue")
_WORK_AT_ONCE = 1 << 20  # Draws and bases, summed over the units of one chunk.


def price_coverage(
    frontier: Frontier,
    *,
    unit: str | int | None = None,
    draws: int | None = None,
    seed: int | None = None,
    scenarios: Any = None,
    probabilities: Any = None,
    across: str = "max",
    zero_outputs: str = "missing",
) -> PriceCoverage:
    r"""Each extreme unit's coverage and expected share of the best revenue, over many prices.

    A position keeps its inputs and any undesirable outputs, and moves within the FDEFs that it
    lies on. Its coverage is the chance that these hold a best point of all FDEFs at those inputs.
    Its share is the revenue that it reaches over that best revenue.

    Parameters
    ----------
    frontier : Frontier
    unit : name or row position, optional
        Also compare this unit and its robust, closest and Russell targets on the same prices.
    draws, seed : int, optional
        Of the random prices; 10,000 and 0 by default.
    scenarios : DataFrame, mapping, array or PriceModel, optional
        Prices to use instead, one row a scenario. Named columns are matched to the outputs by
        name, unnamed ones by order. A `PriceModel` is drawn from.
    probabilities : sequence or str, optional
        Of the rows of `scenarios`, or the name of its column that has them. By default all
        are equally likely.
    across, zero_outputs
        As for `robust_efficiency`. They matter only to the targets.

    Returns
    -------
    PriceCoverage

    Raises
    ------
    DataError, PartialFrontierError, LimitError

    Notes
    -----
    With :math:`R_k(p)` the most that FDEF :math:`k` earns at the position's inputs, the coverage
    of a position on the FDEFs :math:`K` is :math:`P(B)` of the paper's Theorems 6 and 7,

    .. math:: P\left(\max_{k \in K} R_k(p) = \max_k R_k(p)\right).

    Random prices are :math:`p_r = w_r / \operatorname{mean}_j |y_{rj}|`, with :math:`w` uniform on
    the simplex.

    References
    ----------
    Huang, Wang, Zhang, Xu and Emrouznejad, section 5.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> frontier = fg.find_frontier(fg.datasets.table1a())
    >>> study = fg.price_coverage(frontier, scenarios=[[5, 5, 12], [5, 10, 0.1]])
    >>> study.to_frame().loc[["A", "C"], "coverage"].tolist()
    [0.5, 1.0]
    """
    require_listed(frontier, "Best revenues")
    sample, options = frontier.sample, ScoreOptions(across=across, zero_outputs=zero_outputs)
    row = None if unit is None else sample.position(unit)
    prices = Draws.of(
        PricedColumns.of(sample),
        scenarios=scenarios,
        probabilities=probabilities,
        draws=draws,
        seed=seed,
    )
    return PriceCoverage(frontier, prices, row, options)


class PriceCoverage(Study):
    """The result of `price_coverage`.

    Attributes
    ----------
    frontier : Frontier
    prices : ndarray, shape (draws, s)
        One row a draw or scenario.
    extreme : ndarray of int
        The extreme units' row positions. The next five arrays follow their order.
    facet_counts : ndarray of int
        How many FDEFs each lies on.
    coverage, coverage_se, share, share_se : ndarray
        Means over the prices, and their standard errors.
    targets, differences : DataFrame or None
        If a unit was given, the same for it and its targets, and their paired differences.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> frontier = fg.find_frontier(fg.datasets.table1a())
    >>> fg.price_coverage(frontier, draws=100).facet_counts.tolist()
    [1, 1, 2, 1, 1]
    """

    title = "Coverage over many price shocks"

    def __init__(
        self, frontier: Frontier, draws: Draws, unit: int | None, options: ScoreOptions
    ) -> None:
        prices = draws.prices
        self.frontier, self.prices, self.extreme = frontier, read_only(prices), frontier.extreme
        self.facet_counts = read_only(frontier.facet_counts[self.extreme])
        self._draws, self._options = draws, options
        self._land = land = PositionFinder(frontier)
        self._tree = PriceTree(prices, draws.columns.means())

        def work(first: int, last: int) -> list[Floats]:
            rows = self.extreme[first:last].tolist()
            return [draws.estimates(self._outcomes(land.unit(row))) for row in rows]

        bases = len(land.slices) if len(frontier.facets) else 0
        # The first unit makes what all share in this thread, where Ctrl-C is heard.
        work(0, 1)
        size = 1 + _WORK_AT_ONCE // (len(prices) + bases)
        chunks = in_chunks("Pricing extreme units", len(self.extreme), size, work)
        found = np.reshape([one for chunk in chunks for one in chunk], (-1, 2 * len(_MEASURES)))
        self.coverage, self.coverage_se, self.share, self.share_se = read_only(found.T[:4])
        self._name = None if unit is None else frontier.sample.names_at([unit])[0]
        self.targets: pd.DataFrame | None = None
        self.differences: pd.DataFrame | None = None
        if unit is not None:
            self.targets, self.differences = self._compared(unit)

    def findings(self) -> list[str]:
        """Who is best covered, how the unit's targets fare, and every caveat."""
        found = frontier_caveats(self.frontier, IF_NO_FDEF)
        if len(self.frontier.facets):
            found += [self._prices_finding(), self._leader_finding()]
            if idle := int(np.count_nonzero(self.facet_counts == 0)):
                found.append(
                    f"The coverage is 0 for {counted(idle, 'extreme unit')} on no FDEF. The share "
                    "is then that of staying put, and missing if no FDEF offers anything at the "
                    "unit's inputs."
                )
        if np.isnan(self.share[self.facet_counts > 0]).any():
            found.append(
                "A unit's share is missing if, at some price, it falls short of a best revenue "
                "that is itself 0 or a loss. Its coverage stands."
            )
        return found + self._draws.caveats() + self._target_findings()

    def settings(self) -> dict[str, Any]:
        """The frontier's settings, the prices' origin and the options."""
        own = {"unit": self._name} | target_settings(self._options)
        return Listing(self.frontier).settings() | self._draws.settings() | own

    def _json_entries(self) -> dict[str, Any]:
        return super()._json_entries() | {"dropped": dropped_rows(self.frontier.sample)}

    def _tables(self) -> list[LazyTable]:
        names = ("coverage", "coverage_se", "share", "share_se")
        columns = {"facets": self.facet_counts} | {name: getattr(self, name) for name in names}
        frame = labelled(self.frontier.sample, self.extreme, columns)
        frame = frame.sort_values(["coverage", "facets"], ascending=False, kind="stable")
        note = caveat_of(self.frontier)
        caption = "Extreme units, the best covered first"
        sections = [LazyTable.of("coverage", caption, frame, note=note)]
        if self.targets is not None and self.differences is not None:
            paired = "Differences on the same prices"
            sections += [
                self._land.lazy_table("targets", f"{self._name} and its targets", self.targets),
                LazyTable.of("differences", paired, self.differences, note=note),
            ]
        return sections

    def _outcomes(self, position: Position) -> Floats:
        """For each price: whether it is covered, its share and its revenue; shape (3, draws)."""
        outcomes = np.full((len(_MEASURES), len(self.prices)), np.nan)
        if position.missing:
            return outcomes
        outcomes[0] = 0
        if not position.attainable:
            return outcomes
        corners, own = self._land.corners(position)
        reached = outcomes[2] = self._tree.best(np.vstack([corners.outputs[own], position.outputs]))
        if len(own) or len(position.facets):
            best = reached if own.all() else self._tree.best(corners.outputs[~own])
            short = self._land.difference(best, reached, self.prices) > 0
            outcomes[0] = ~short if len(position.facets) else 0
            outcomes[1] = np.where(short, reached / np.where(best > 0, best, np.nan), 1)
        return outcomes

    def _compared(self, unit: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        positions = {"unit": self._land.unit(unit)} | self._land.targets(unit, self._options)
        outcomes = {kind: self._outcomes(position) for kind, position in positions.items()}
        headings = [f"{measure}{part}" for measure in _MEASURES for part in ("", "_se")]
        means = np.transpose([self._draws.estimates(one) for one in outcomes.values()])
        pairs = list(combinations(list(positions)[1:], 2))
        return self._land.table(positions, dict(zip(headings, means, strict=True))), pd.DataFrame(
            [self._draws.estimates(outcomes[a] - outcomes[b]) for a, b in pairs],
            pd.Index([f"{a} minus {b}" for a, b in pairs], name="difference"),
            headings,
        )

    def _prices_finding(self) -> str:
        return (
            f"Over {self._draws.in_words()}, a unit's coverage is how often its own FDEFs hold the "
            "best point of all FDEFs at its inputs, and its share is the mean part of that revenue "
            "it reaches."
        )

    def _leader_finding(self) -> str:
        most = np.flatnonzero(self.facet_counts == self.facet_counts.max())
        best = np.flatnonzero(self.coverage == self.coverage.max())
        behind = np.setdiff1d(most, best)
        lead = f"{self._subject(most)} on the most FDEFs ({self.facet_counts.max():,})"
        top = f"{self.coverage.max():.6g}"
        if not len(behind):
            rest = np.setdiff1d(best, most)
            equal = f" {self._subject(rest)} as well covered." if len(rest) else ""
            return f"{lead}, and no unit is better covered ({top}).{equal}"
        chaser = behind[self.coverage[behind].argmax()]
        first, second = (
            self._outcomes(self._land.unit(self.extreme[k])) for k in (best[0], chaser)
        )
        gap, error = self._draws.estimates(first - second)[:2]
        who = "is" if len(most) == 1 else "are"
        if len(behind) < len(most):
            who = self._subject(behind)
        against = "against at most" if len(behind) > 1 else "against"
        sentences = [
            f"{lead}, but {who} not the best covered: {self._subject(best)} ahead, with a coverage "
            f"of {top} {against} {self.coverage[chaser]:.6g}."
        ]
        if gap < 2 * error:
            sentences.append("That is within two standard errors, so it may be chance.")
        sentences.append("More facets need not mean more coverage unless the sets of facets nest.")
        if as_inputs(self.frontier.sample).X.shape[1] > 1 or self.frontier.rts == "vrs":
            sentences.append(
                "Each unit is judged at its own inputs, and is easily covered where few FDEFs "
                "offer anything."
            )
        return " ".join(sentences)

    def _subject(self, places: Ints) -> str:
        names = self.frontier.sample.names_at(self.extreme[places])
        return f"{in_words(names)} {'is' if len(names) == 1 else 'are'}"

    def _target_findings(self) -> list[str]:
        if self.targets is None:
            return []
        parts = [
            f"{'The unit' if row.Index == 'unit' else f'The {spoken(row.Index)} target'} "
            + (
                f"cannot move: {row.note}."
                if row.note
                else f"lies on {counted(row.facets, 'FDEF')}, with coverage {row.coverage:.6g} "
                f"and share {row.share:.6g}."
            )
            for row in self.targets.itertuples()
        ]
        return [
            f"{self._name} and its targets, on the same prices. {' '.join(parts)} Each is judged "
            "at its own inputs, and a robust target may use less, so compare the revenues too."
        ]
