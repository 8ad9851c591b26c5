"""``fdefgeom benchmark``."""

from pathlib import Path
from typing import Any

import click

from ..data.read.source import expanded
from ..data.sample import Sample
from ..enumerators import METHODS
from ..studies.benchmark.cases import DEFAULT_DENSITY, GENERATORS
from ..studies.benchmark.result import has_other_runs
from ..studies.benchmark.study import DEFAULT_METHODS, benchmark
from ..studies.comparison.runs import DEFAULT_TIME_LIMIT
from .group import FAILED
from .options import frontier_options, output_options, samples_options
from .output import Output
from .streams import remark

_NOT_TAKEN = ("method", "time_limit", "allow_partial", "restrictions", "disposal", "exclude")


@click.command()
@click.option(
    "--methods",
    default=",".join(DEFAULT_METHODS),
    show_default=True,
    metavar="A,B",
    help=f"Any of auto, {', '.join(METHODS)}.",
)
@click.option("--units", metavar="20,30", help="The grid's numbers of units.")
@click.option("--columns", metavar="2+2,3+3", help="Its numbers of inputs and outputs.")
@click.option(
    "--densities",
    metavar="0.1,0.5",
    help=f"Its shares of extreme units, for the generator density; by default {DEFAULT_DENSITY}.",
)
@click.option("--seeds", type=int, metavar="N", help="Samples of each size; by default one.")
@click.option(
    "--generator",
    type=click.Choice(list(GENERATORS)),
    help="By default firms, or with --densities density.",
)
@click.option(
    "--time-limit",
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
    metavar="SECONDS",
    help="For each run; inf for no limit.",
)
@click.option(
    "--memory-limit",
    type=float,
    metavar="MB",
    help="What each run may add to its process. By default half the machine's; inf for no limit.",
)
@click.option(
    "--skip-larger",
    is_flag=True,
    help="Once a method is out of time or memory, skip its larger samples with that seed.",
)
@click.option(
    "--journal",
    metavar="PATH",
    help="Save each run here as it ends, and resume from here. With --out PATH it is by default "
    "PATH.journal, which goes once the result is written.",
)
@frontier_options(without=_NOT_TAKEN)
@output_options("runs", "times", "methods", "environment")
@samples_options
def command(
    samples: dict[str, Sample] | None, output: Output, journal: str | None, **options: Any
) -> None:
    """Time methods over a grid of generated samples, or over FILES.

    \b
      fdefgeom benchmark --units 20,30 --columns 2+2 --methods qhull,milp --seeds 2
      fdefgeom benchmark a.csv b.csv --journal runs.jsonl --out report.html

    Each run has its own process. One that gives out is a row that says so, and no error: the exit
    status is 1 only if two lists of facets differ.
    """
    is_temporary = journal is None and output.path is not None
    if is_temporary:
        journal = f"{output.path}.journal"
    elif journal is not None and output.path is not None and _real(journal) == _real(output.path):
        raise click.UsageError("--out would replace the journal. Give each its own path.")
    try:
        result = benchmark(samples, journal=journal, **options)
    except KeyboardInterrupt:
        if journal is None:
            remark("No run was saved. With --journal PATH or --out PATH an experiment can resume.")
        else:
            remark(f"The runs so far are in {journal}. The same command resumes from there.")
        raise
    output.show(result)
    if is_temporary and not has_other_runs(result):
        expanded(str(journal)).unlink(missing_ok=True)
    if result.verdict == "disagree":
        raise click.exceptions.Exit(FAILED)


def _real(path: str) -> Path:
    return expanded(path).resolve()
