"""``fdefgeom analyze``."""

from typing import Any

import click

from ..data.sample import Sample
from ..frontier import shows_facets
from ..measures.table import MEASURES
from ..studies.analysis.by_group import TABLES as GROUP_TABLES
from ..studies.analysis.study import analyze
from ..studies.listing import TABLES
from .measure_options import score_options, with_columns_read
from .options import (
    by_option,
    frontier_options,
    output_options,
    pasteable,
    read_like_file,
    sample_options,
)
from .output import INPUT_FILE, Output


@click.command()
@sample_options
@frontier_options(all_returns=True)
@score_options("Compute only these scores")
@by_option("Give each value of this column its own frontier, and the gap ratio to the pooled one.")
@click.option("--score", type=INPUT_FILE, metavar="FILE", help="Score these units, not FILE's.")
@click.option("--keep", metavar="A,B", help="Other columns of FILE, to show beside the scores.")
@click.option("--cross-matrix", is_flag=True, help="Add the table of the cross score's ratings.")
@output_options(
    "units", *(f"{score}_targets" for score in MEASURES), "cross_matrix", *GROUP_TABLES, *TABLES
)
def command(sample: Sample, output: Output, score: str | None, **options: Any) -> None:
    """Give every unit its robust, closest, Russell and radial target.

    FILE is a table with one row a unit, as text, a workbook or a data file; - reads standard
    input. --scores sbm gives Tone's SBM, and --scores sbm_max gives SBM-Max.
    """
    show_kept = bool(options.pop("keep"))  # The columns were read with FILE.
    scored = None if score is None else read_like_file(score)
    options = with_columns_read(options, sample if scored is None else scored)
    if output.table == "cross_matrix":
        options["cross_matrix"] = True
    analysis = analyze(sample, score=scored, show_kept=show_kept, **options)
    output.show(analysis)
    if options["by"] is not None:
        return
    frontier = analysis.frontier
    if shows_facets(frontier) and not len(frontier.facets) and options["faces"] == "fdef":
        from .diagnose import command as diagnose

        output.advise(
            f"To see why there is no FDEF:\n  {pasteable('diagnose', diagnose)}\n"
            "For targets on maximal efficient faces, this project's extension:\n"
            f"  {pasteable('analyze', command, '--faces', 'maximal')}"
        )
