"""``fdefgeom analyze``."""

from typing import Any

import click

from ..sample import Sample
from ..studies.analysis import CHOICES, analyze
from .options import frontier_options, output_options, pasteable, read_like_file, sample_options
from .output import INPUT_FILE, Output


def _choice(name: str, help: str) -> Any:
    return click.option(
        f"--{name.replace('_', '-')}",
        type=click.Choice(CHOICES[name]),
        default=CHOICES[name][0],
        show_default=True,
        help=help,
    )


@click.command()
@sample_options
@frontier_options()
@_choice("faces", "maximal counts maximal efficient faces, this project's extension of the paper.")
@_choice("across", "Which robust group's score counts.")
@_choice("zero_outputs", "skip scores units with an output of 0, leaving that output out.")
@_choice("orientation", "Of the radial score.")
@_choice("robust_solver", "cvxpy solves the robust model even where it has a closed form.")
@click.option("--score", type=INPUT_FILE, metavar="FILE", help="Score these units, not FILE's.")
@output_options
def command(sample: Sample, output: Output, score: str | None, **options: Any) -> None:
    """Give every unit its robust, closest, Russell and radial target.

    FILE is CSV, other delimited text or xlsx, with one row a unit; - reads standard input.
    """
    analysis = analyze(sample, score=None if score is None else read_like_file(score), **options)
    output.show(analysis)
    if not len(analysis.frontier.facets) and options["faces"] == "fdef":
        from .diagnose import command as diagnose

        output.advise(
            f"To see why there is no FDEF:\n  {pasteable('diagnose', diagnose)}\n"
            "For targets on maximal efficient faces, this project's extension:\n"
            f"  {pasteable('analyze', command, '--faces', 'maximal')}"
        )
