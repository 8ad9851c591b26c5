"""``fdefgeom reproduce``."""

import click

from ..studies.reproduction import Reproduction
from .group import FAILED
from .options import output_options
from .output import Output


@click.command()
@output_options("table4", "table3", "corrected_facets", "corrected_scores")
def command(output: Output) -> None:
    """Recompute the paper's Tables 3 and 4, then correct them.

    The exit status is 1 if a printed value does not come out.
    """
    reproduction = Reproduction()
    output.show(reproduction)
    if reproduction.mismatches:
        raise click.exceptions.Exit(FAILED)
