"""``fdefgeom compare``."""

from typing import Any

import click

from ..data.sample import Sample
from ..enumerators import METHODS
from ..studies.comparison.runs import DEFAULT_TIME_LIMIT
from ..studies.comparison.study import compare_methods
from .group import FAILED
from .options import frontier_options, output_options, sample_options
from .output import Output


@click.command()
@sample_options
@click.option(
    "--methods",
    metavar="A,B",
    help=f"Two or more of {', '.join(METHODS)}. By default all but the last.",
)
@click.option(
    "--time-limit",
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
    metavar="SECONDS",
    help="The time that each method gets; inf for no limit.",
)
@frontier_options(without=("method", "time_limit", "allow_partial"))
@output_options("methods", "differences")
def command(sample: Sample, output: Output, **options: Any) -> None:
    """Find the facets by every method, and explain any difference.

    The exit status is 1 if the methods disagree, or if one timed out, failed or was refused. A
    method that is not installed is listed as not compared, and gives 1 only if it was named.
    """
    comparison = compare_methods(sample, **options)
    output.show(comparison)
    if not comparison.agree:
        raise click.exceptions.Exit(FAILED)
