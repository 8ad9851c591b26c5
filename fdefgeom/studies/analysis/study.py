"""`analyze`: the frontier and the scores, in one result."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from functools import partial
from typing import Any, overload

from ...data.facts import marked_like
from ...data.sample import Sample
from ...errors import DataError
from ...frontier import (
    Frontier,
    frontier_from,
    has_facets,
)
from ...measures.by_column import ByColumn
from ...measures.roles import Fixed
from ...measures.table import MEASURES, chosen_measures, usual_scores
from ...measures.units import require_same_columns
from ..grouping import for_each_group, groups_by
from ..groups.membership import By, Membership
from ..options import study_options
from ..scorer import Scorer
from .by_group import GroupAnalysis
from .result import Analysis


class _Default(str):
    """A default, which unlike the same word from the user cannot contradict a frontier."""


_AUTO, _CRS = _Default("auto"), _Default("crs")


@overload
def analyze(
    sample: Sample | Frontier,
    method: str = ...,
    rts: str = ...,
    exclude: Iterable[str | int] | str | None = ...,
    *,
    by: None = None,
    **options: Any,
) -> Analysis: ...


@overload
def analyze(
    sample: Sample | Frontier,
    method: str = ...,
    rts: str = ...,
    exclude: Iterable[str | int] | str | None = ...,
    *,
    by: By,
    **options: Any,
) -> GroupAnalysis: ...


def analyze(
    sample: Sample | Frontier,
    method: str = _AUTO,
    rts: str = _CRS,
    exclude: Iterable[str | int] | str | None = None,
    *,
    score: Sample | None = None,
    faces: str = "fdef",
    across: str = "max",
    zero_outputs: str = "missing",
    orientation: str = "output",
    robust_solver: str = "auto",
    allow_partial: bool = False,
    scores: Iterable[str] | str | None = None,
    targets: str = "output",
    direction: str = "unit",
    costs: ByColumn | None = None,
    worsening_costs: ByColumn | None = None,
    fixed: Fixed = None,
    prices: ByColumn | None = None,
    slack_weights: ByColumn | None = None,
    secondary: str = "aggressive",
    cross_matrix: bool = False,
    show_kept: bool = False,
    by: By | None = None,
    **options: Any,
) -> Analysis | GroupAnalysis:
    """Find the frontier, and give each unit its scores and targets.

    Facets are listed only if a score needs them. Where that would pass the default limit, such
    scores are missing, the findings say why, and the others stand. An option that is set, and
    that none of the scores takes, gets a warning.

    Parameters
    ----------
    sample : Sample or Frontier
        A frontier is not found again, and an option that contradicts it is refused.
    method, exclude, **options
        As for `find_frontier`, whose `restrictions` and `disposal` are among the options.
    rts : {"crs", "vrs", "nirs", "ndrs", "fdh"}
        The last three serve only the scores that need no facets.
    score : Sample, optional
        Other units to score against the frontier of `sample`, instead of its own.
    faces : {"fdef", "maximal"}
        "maximal" is this project's extension, which serves data with no FDEF: robust groups
        count maximal efficient faces, and the closest target on the true frontier is added.
    across, robust_solver
        `across` and `solver` of `robust_efficiency`.
    zero_outputs : {"missing", "skip"}
        "skip" leaves counted columns that are 0 out of the mean distance.
    orientation : {"output", "input"}
        Of the radial scores, and of scale efficiency.
    allow_partial : bool
        Score from a partial list of facets, and say so, instead of raising.
    scores : names, optional
        Some of "robust", "closest", "closest_on_frontier", "russell", "radial", "extended",
        "super", "directional", "sbm", "sbm_max", "super_sbm", "additive", "ram", "cost",
        "revenue", "profit" and "cross". By default the robust, closest, Russell and radial scores.
    targets : {"output", "input", "both"}
        The orientation of the robust, closest and Russell targets.
    direction : {"unit", "range"}
        Of the directional distance.
    costs, worsening_costs
        As for `robust_efficiency`. The robust and closest targets are then the cheapest.
    fixed : column names, optional
        Non-discretionary columns, for every score.
    prices, slack_weights, secondary
        As for `cost_efficiency`, `additive_efficiency` and `cross_efficiency`.
    cross_matrix : bool
        Add the table "cross_matrix", with each rating of the cross score.
    show_kept : bool
        End the table of units with the columns of `Sample.kept`, each as "kept NAME".
    by : heading, Series or a label for each unit, optional
        Give each group a frontier of its own, and the gap ratio to the pooled one. A heading is
        that of `by` or `keep` in `read_sample`; in a pooled panel, "period" is its periods.

    Returns
    -------
    Analysis, or with `by` a GroupAnalysis

    Raises
    ------
    DataError, NotInstalledError, LimitError, PartialFrontierError, SolverError

    Examples
    --------
    >>> import fdefgeom as fg
    >>> analysis = fg.analyze(fg.datasets.china_985(), scores=["radial", "super"])
    >>> analysis.to_frame().loc["TSU", ["radial", "super"]].astype(float).round(3).tolist()
    [1.0, 1.741]
    """
    for name, value in (("method", method), ("rts", rts)):
        if not isinstance(value, _Default):
            options[name] = value
    frontier_options, score_options = study_options(
        analyze,
        allow_partial=allow_partial,
        faces=faces,
        across=across,
        zero_outputs=zero_outputs,
        orientation=orientation,
        robust_solver=robust_solver,
        targets=targets,
        direction=direction,
        costs=costs,
        worsening_costs=worsening_costs,
        fixed=fixed,
        prices=prices,
        slack_weights=slack_weights,
        secondary=secondary,
        **options,
    )
    if by is not None and isinstance(sample, Frontier):
        raise DataError("With by, each group needs a frontier of its own. Give the Sample.")
    frontier = frontier_from(sample, frontier_options, exclude, stated=options)
    sample = frontier.sample
    if score is not None:
        require_same_columns(sample, score)
        score = marked_like(score, sample)
    scored = sample if score is None else score
    if scores is None:
        scores = usual_scores(has_facets=has_facets(frontier))
    if not (measures := chosen_measures(scores, faces)):
        raise DataError(f"Name at least one score: {', '.join(MEASURES)}.")
    scorer = Scorer.checked(measures, score_options, scored)
    if "robust" in measures and sample.Y.shape[1] == 1 and targets == "output":
        logging.getLogger("fdefgeom").warning("With one output the robust score says little.")
    if cross_matrix and "cross" not in measures:
        raise DataError('The matrix of ratings needs the score "cross" (--scores cross).')
    if show_kept and scored.kept.empty:
        raise DataError("The sample has no kept column to show. Read it with keep=[...].")
    analysis = partial(Analysis, cross_matrix=cross_matrix, show_kept=show_kept)
    if by is None:
        return analysis(frontier, scored, scorer)
    if score is not None or cross_matrix:
        raise DataError(
            "With by (--by) each group has a frontier of its own, so there is no one frontier to "
            "score other units against, and no one matrix of ratings. Analyse that group alone."
        )
    membership = Membership.of(sample, by)
    groups = groups_by(sample, membership.labels, frontier_options, frontier.excluded)
    analyses = for_each_group(
        groups, lambda group: analysis(group.frontier, group.frontier.sample, scorer.at(group.rows))
    )
    return GroupAnalysis(membership, analyses, analysis(frontier, sample, scorer), scorer)
