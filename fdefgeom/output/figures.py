"""Which figures suit which study."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from types import UnionType
from typing import Any, NamedTuple

import numpy as np

from .. import plot
from ..errors import PartialFrontierError
from ..frontier import Frontier, require_whole, shows_facets, technology_of
from ..measures.result import Efficiency, targets_at
from ..plot import canvas, series
from ..plot.runs import runs_of
from ..plot.scaling_chart import varying
from ..studies.analysis.by_group import GroupAnalysis
from ..studies.analysis.result import Analysis, scores_of
from ..studies.benchmark.result import Benchmark
from ..studies.groups.stacking import ByGroup
from ..studies.inference.result import Bootstrap
from ..studies.ladder.result import TargetLadder
from ..studies.ladder.view import rungs_of, terms_of
from ..studies.listing import Listing
from ..studies.panel.malmquist import Malmquist
from ..studies.panel.study import PanelAnalysis
from ..studies.reproduction import Reproduction
from ..studies.result import Study
from ..studies.risk.coverage import PriceCoverage
from ..studies.risk.shock import ShockRisk
from ..studies.scoring import Scoring
from ..studies.second_stage.result import SecondStage
from ..tolerances.figures import SORTING_DECIMALS

_MOST_IN_A_FIGURE = 5  # Scores.
_MOST_WITH_ARROWS = 3
_MOST_GROUPS = 6
_MOST_SLICES = 4  # Of a grid, along each of its sides.


class Chart(NamedTuple):
    caption: str
    draw: Callable[..., object] | str  # It takes `ax`; or else why the figure is left out.
    projection: str | None = None


def charts_of(study: Study) -> list[Chart]:
    """The study's own figures first, and then those of its frontier. They list no facets."""
    for kind, charts in _CHARTS.items():
        if isinstance(study, kind):
            return list(charts(study))
    return list(_of_frontier(study)) if hasattr(study, "frontier") else []


def _of_scores(study: Analysis | Scoring, scores: list[Efficiency]) -> Iterator[Chart]:
    scores = [result for result in scores if not np.isnan(result.target_outputs).all()]
    figures = math.ceil(len(scores) / _MOST_IN_A_FIGURE)
    batches = [
        scores[k * len(scores) // figures : (k + 1) * len(scores) // figures]
        for k in range(figures)
    ]
    shares = [[one for one in some if not series.is_amount(one)] for some in batches]
    amounts = [[one] for one in scores if series.is_amount(one)]  # They would dwarf the others.
    for some in filter(None, [*shares, *amounts]):
        caption = "The scores side by side." if len(some) > 1 else "The scores."
        yield Chart(caption, partial(plot.scores, some))
    if scores and (unit := _furthest(scores)) is not None:
        caption = "The unit that is furthest from its targets, by their mean relative change."
        yield from (Chart(caption, partial(plot.targets, some, unit)) for some in batches)
    own = [result for result in scores if result.sample is study.frontier.sample]
    yield from _of_frontier(
        study, targets=own[:_MOST_WITH_ARROWS], rates=isinstance(study, Analysis)
    )


def _of_reproduction(study: Reproduction) -> Iterator[Chart]:
    both = {"As printed": study.as_printed.robust, "Corrected": study.corrected.robust}
    yield Chart("Robust scores, as printed and corrected.", partial(plot.scores, both))
    yield from _of_frontier(study.corrected)


def _of_coverage(study: PriceCoverage) -> Iterator[Chart]:
    if len(study.frontier.facets):
        caption = "How often each extreme unit's FDEFs hold the best point, against their number."
        yield Chart(caption, partial(plot.coverage, study))
    yield from _of_frontier(study)


def _of_ladder(study: TargetLadder) -> Iterator[Chart]:
    rungs = rungs_of(study)
    counts = np.diff(rungs.starts)
    if len(counts) > 1:
        yield Chart("The ladders, each from its nearest rung.", partial(plot.ladder, study))
    if counts.any():
        row = int(study.units[counts.argmax()])
        caption = "The longest ladder. For any unit's own page, use --unit NAME (unit=)."
        yield Chart(caption, partial(plot.ladder, study, row))
        yield from set_charts(study, row)


def set_charts(study: TargetLadder, row: int) -> Iterator[Chart]:
    """The figure of a unit's set, if that has two or three columns."""
    columns = len(terms_of(study).priced_names)
    if columns in (2, 3):
        caption = f"Its set of {study.orientation}s, with the modes and the rungs."
        yield Chart(caption, partial(plot.modes, study, row), "3d" if columns == 3 else None)


def _of_correction(study: Bootstrap | SecondStage) -> Iterator[Chart]:
    if isinstance(study, Bootstrap):
        yield Chart(
            "The scores and their intervals, in rank order.", partial(plot.intervals, study)
        )
    yield Chart("The scores before and after correction for bias.", partial(plot.densities, study))


def _of_each_group(study: ByGroup) -> Iterator[Chart]:
    for label, own in list(study.groups.items())[:_MOST_GROUPS]:
        yield from (one._replace(caption=f"In {label}: {one.caption}") for one in charts_of(own))
    if len(study.groups) > _MOST_GROUPS:
        yield Chart("The other groups.", f"Only the first {_MOST_GROUPS} groups are drawn.")


def _of_benchmark(study: Benchmark) -> Iterator[Chart]:
    runs = runs_of(study)
    if runs["method"].nunique() > 1:
        yield Chart("The performance profile.", partial(plot.performance_profile, study))
    is_grid = runs["seed"].notna().all()
    sides = varying(runs) if is_grid else ["units"]
    for side in sides:
        others = [name for name in sides if name != side]
        places = runs[others].drop_duplicates().to_dict("records") if others else [{}]
        for at in places[:_MOST_SLICES]:
            yield Chart(f"Time against the {side}.", partial(plot.scaling, study, side, at=at))
        if len(places) > _MOST_SLICES:
            why = f"Only {_MOST_SLICES} of {len(places)} are drawn. fg.plot.scaling draws any."
            yield Chart(f"Time against the {side}, elsewhere in the grid.", why)
    yield Chart("Time against the FDEFs.", partial(plot.scaling, study, "facets"))
    yield Chart("Memory against the FDEFs.", partial(plot.scaling, study, "facets", "peak_mb"))


_CHARTS: dict[type | UnionType, Callable[[Any], Iterable[Chart]]] = {
    Analysis: lambda study: _of_scores(study, list(scores_of(study).values())),
    Scoring: lambda study: _of_scores(study, [study.efficiency]),
    Listing: lambda study: _of_frontier(study, rates=True),
    Reproduction: _of_reproduction,
    TargetLadder: _of_ladder,
    PriceCoverage: _of_coverage,
    Bootstrap | SecondStage: _of_correction,
    ShockRisk: lambda study: _of_frontier(study, unit=study.unit),
    Malmquist | PanelAnalysis: lambda study: [
        Chart("Productivity over time.", partial(plot.panel, study)),
        Chart("Single units' cumulative index.", partial(plot.cumulative, study)),
    ],
    GroupAnalysis: lambda study: [
        Chart(f"The score {key}, by group.", partial(plot.groups, study, key))
        for key in study.scores
    ],
    ByGroup: _of_each_group,
    Benchmark: _of_benchmark,
}


def _furthest(scores: list[Efficiency]) -> int | None:
    """The unit whose targets differ most from it; None if none does."""
    present = series.points(scores[0].sample)
    total, counts = np.zeros(len(present)), np.zeros(len(present))
    for result in scores:
        wanted = targets_at(result, np.arange(len(present)))
        known = np.isfinite(wanted).all(axis=1)
        before, after = present[known], wanted[known]
        sizes = np.maximum(np.abs(before), np.abs(after))
        total[known] += (np.abs(after - before) / np.where(sizes > 0, sizes, 1)).mean(axis=1)
        counts[known] += 1
    changes = (total / np.maximum(counts, 1)).round(SORTING_DECIMALS)
    return int(changes.argmax()) if changes.any() else None


def _of_frontier(
    study: Any, *, targets: Sequence[Efficiency] = (), unit: int | None = None, rates: bool = False
) -> Iterator[Chart]:
    frontier = study.frontier
    if not isinstance(frontier, Frontier):
        return
    if why := _why_no_figures(frontier):
        yield Chart("The frontier and its FDEFs.", why)
        return
    shape = _shape(frontier, targets, unit)
    if len(frontier.facets) and study.settings().get("faces") == "maximal":
        remark = "Here and below, the units marked robust are those on the most FDEFs, not faces."
        shape = shape._replace(caption=f"{shape.caption} {remark}")
    yield shape
    if len(frontier.facets):
        yield Chart("Which units lie on which FDEFs.", partial(plot.incidence, frontier))
        if rates:
            caption = "Marginal rates on the FDEFs: “B per A” of B offsets one unit of A."
            yield Chart(caption, partial(plot.substitution_rates, frontier))


def _why_no_figures(frontier: Frontier) -> str:
    if not shows_facets(frontier):
        return "The facets were not listed: no score needed them, or the findings say why."
    try:
        require_whole(frontier, "Figures")
    except PartialFrontierError as error:
        return str(error)
    return ""


def _shape(frontier: Frontier, targets: Sequence[Efficiency], unit: int | None) -> Chart:
    space = technology_of(frontier).space
    if not canvas.has_hull(frontier):
        return Chart("The frontier.", canvas.NO_HULL)
    if space.outputs >= 3:
        outputs = "the first three outputs" if space.outputs > 3 else "three outputs"
        caption = f"The frontier over {outputs}."
        return Chart(caption, partial(plot.surface, frontier, at=unit), "3d")
    draw = partial(plot.frontier, frontier, at=unit if space.columns > 2 else None, targets=targets)
    return Chart("The frontier, with arrows to any targets." if targets else "The frontier.", draw)
