"""``fdefgeom panel``."""

from functools import partial
from typing import Any

import click

from ..data.facts import panel_rows
from ..data.panel import split_by_period
from ..data.sample import Sample
from ..studies.options import study_options
from ..studies.panel.intervals import IndexPlan
from ..studies.panel.malmquist import TABLES as INDEX_TABLES
from ..studies.panel.malmquist import malmquist_of
from ..studies.panel.options import IndexOptions
from ..studies.panel.periods import Periods
from ..studies.panel.study import TABLES, analyze_panel
from .flags import flags
from .measure_options import score_options, with_columns_read
from .options import by_option, frontier_options, output_options, sample_options
from .output import Output
from .pool_options import pool_options


@click.command()
@sample_options
@click.option(
    "--period-order",
    metavar="A,B,C",
    help="Every period, earliest first. By default their names give the order.",
)
@frontier_options(all_returns=True)
@score_options("Scores against each period's own frontier", default="none")
@by_option("Give each value of this column its own frontiers and its own index.")
@flags(IndexOptions)
@flags(IndexPlan)
@pool_options
@output_options(*TABLES)
def command(
    sample: Sample,
    output: Output,
    period_order: str | None,
    exclude: list[str],
    scores: str | None,
    **options: Any,
) -> None:
    """Follow frontiers, robust units and productivity over time.

    FILE has one row a unit and period, and --period names the column of periods. The result has
    each period's robust groups, the facets that persist, and the Malmquist index with its parts.
    The tables malmquist, means, unit_means and cumulative list no facets, so they are quick on wide
    data. The scores' options hold for the index too, and --replications gives it intervals.
    """
    if panel_rows(sample) is None:
        raise click.UsageError(
            "Give the column of periods, such as --period Year. If the periods stand one below the "
            "other with no such column, give --periods N or --periods blocks."
        )
    if output.table == "scores" and scores is None:
        raise click.UsageError("--table scores needs --scores, such as --scores radial.")
    panel = split_by_period(sample, period_order)
    options = with_columns_read(options, sample)
    if output.table in INDEX_TABLES:
        index = IndexOptions(**{name: options.pop(name) for name in IndexOptions.declarations()})
        plan = IndexPlan(**{name: options.pop(name) for name in IndexPlan.declarations()})
        workers, dask, by = options.pop("workers"), options.pop("dask"), options.pop("by")
        for_frontiers, for_scores = study_options(analyze_panel, **options)
        periods = Periods.checked(panel, exclude, for_frontiers, for_scores, scores, index)
        study = partial(malmquist_of, plan=plan, workers=workers, dask=dask)
        output.show(study(periods) if by is None else periods.by_group(by, study))
    else:
        output.show(analyze_panel(panel, exclude=exclude, scores=scores, **options))
