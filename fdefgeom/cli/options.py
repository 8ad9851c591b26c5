"""The options that commands share.

A command over a user's table is::

    @click.command()
    @sample_options
    @frontier_options()
    @click.option("--own", ...)
    @output_options("main_table", "other_table")
    def command(sample: Sample, output: Output, own: str, **frontier: Any) -> None:
        output.show(some_study(sample, own=own, **frontier))

The output is checked before the sample is read, and the sample is read before the command runs.
"""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import wraps
from importlib.resources import files
from typing import Any

import click
from click.core import ParameterSource

from .. import datasets
from ..data.facts import annotated, group_rows, panel_rows, reading_of
from ..data.labels import split_names
from ..data.read.cells import trimmed
from ..data.read.reading import read_sample
from ..data.sample import Sample
from ..enumerators import MILP_METHODS
from ..frontier.options import FOR_MILP, RETURNS_WITH_FACETS, FrontierOptions
from ..measures.options import ScoreOptions
from ..options import flag_of
from ..studies.result import require_table
from .flags import Decorator, Function, flag, together
from .measure_options import columns_named
from .output import FORMATS, INPUT_FILE, Output

_EXAMPLES = ("china_985", "table1a", "table1b")


def _option(name: str, help: str, **settings: Any) -> tuple[str, Decorator]:
    return name.replace("-", "_"), click.option(f"--{name}", help=help, **settings)


_READING = dict(
    [
        _option("inputs", "Input columns. By default those marked (I).", metavar="A,B"),
        _option("outputs", "Output columns. By default those marked (O).", metavar="C,D"),
        _option(
            "undesirable",
            "Outputs of which less is better. By default those marked (OBad).",
            metavar="E,F",
        ),
        _option("period", "The column of periods, if the file is a panel.", metavar="COLUMN"),
        _option(
            "periods",
            "For a panel without such a column: the number of periods, one below the other as in "
            "DEAP; or 'blocks', if each has its period written above it.",
            metavar="N",
        ),
        _option("names", "The column of names, or 'none' to number the units.", metavar="COLUMN"),
        _option("sheet", "A workbook's sheet, by name or number from 1.", metavar="SHEET"),
        _option("range", "The cells to read. A3:D and 3: leave an end open.", metavar="A1:D5"),
        _option("header-rows", "The header's row, or its first and last.", metavar="1:3"),
        _option("encoding", "The text's encoding, such as gbk or cp1251.", metavar="NAME"),
        _option("delimiter", "One character, 'tab' or 'space'.", metavar="MARK"),
        _option("decimal", "The decimal mark.", metavar="MARK"),
        _option("thousands", "The thousands separator.", metavar="MARK"),
        _option("zero", "Marks that mean 0, such as --zero=-.", metavar="MARKS"),
        _option("drop-missing", "Leave out units with a missing cell.", is_flag=True),
        _option("every-row", "Skip no row that looks like a total or a note.", is_flag=True),
    ]
)
_READING["header"] = click.option(
    "--header/--no-header",
    default=None,
    help="Without a header, columns go by number from 1. --header settles one made of numbers.",
)
_READING["row_names"] = click.option(
    "--row-names/--no-row-names",
    default=None,
    help="Whether lines start with a name that has no heading, as in R. By default guessed.",
)
# The parameters that may name other columns of FILE, each with the way from its text to them.
_KEEPING: dict[str, Callable[[str], str]] = {
    "keep": str,
    "covariates": str,
    "prices": columns_named,
    "slack_weights": columns_named,
}
_EXCLUDE = click.option(
    "--exclude",
    metavar="NAMES",
    multiple=True,
    help="Units that do not shape the frontier, separated by commas. May be repeated.",
)
_WRITING = dict(
    [
        _option(
            "format",
            "By default table, or what --out's extension says.",
            type=click.Choice(FORMATS),
        ),
        _option(
            "out",
            "Write to a .csv, .json, .xlsx, .parquet, .tex, .html, .txt, .ext or .ine file.",
            metavar="PATH",
        ),
        _option("force", "Let --out replace a file, though never an input.", is_flag=True),
        _option("all", "Print every table and row instead of a summary.", is_flag=True),
    ]
)
_OUTPUT = (*_WRITING, "table")


def sample_options(function: Function) -> Function:
    """Add FILE, --example and the reading options, and pass `sample` in their place.

    `exclude`, if the command has it, arrives as a list of names.
    """

    @wraps(function)
    def with_sample(file: str | None, example: str | None, **options: Any) -> Any:
        if (file is None) == (example is None):
            raise click.UsageError(
                "Give either a FILE ('-' for standard input) or --example, such as "
                f"--example {_EXAMPLES[0]}."
            )
        _output()
        sample = _read_example(example) if example else read_like_file(file or "")
        if "exclude" in options:
            options["exclude"] = unit_names(sample, options["exclude"])
        return function(sample=sample, **{k: v for k, v in options.items() if k not in _READING})

    source = [
        click.argument("file", required=False, type=INPUT_FILE),
        click.option("--example", type=click.Choice(_EXAMPLES), help="Bundled data for FILE."),
    ]
    return together([*source, *_READING.values()])(with_sample)


def samples_options(function: Function) -> Function:
    """As `sample_options`, for any number of files. `samples` arrives by name, or as None."""

    @wraps(function)
    def with_samples(files: tuple[str, ...], example: str | None, **options: Any) -> Any:
        if files and example:
            raise click.UsageError("Give either FILES or --example.")
        if not (files or example):
            for name in filter(is_given, _READING):
                raise click.UsageError(f"{flag_of(name)} has no effect without FILES.")
        if twice := [file for k, file in enumerate(files) if file in files[:k]]:
            raise click.UsageError(f"{twice[0]} is given twice.")
        _output()
        samples = {file: read_like_file(file) for file in files}
        if example:
            samples[example] = _read_example(example)
        own = {name: value for name, value in options.items() if name not in _READING}
        return function(samples=samples or None, **own)

    source = [
        click.argument("files", nargs=-1, type=INPUT_FILE),
        click.option("--example", type=click.Choice(_EXAMPLES), help="Bundled data for FILES."),
    ]
    return together([*source, *_READING.values()])(with_samples)


def frontier_options(*, without: Collection[str] = (), all_returns: bool = False) -> Decorator:
    """Add `FrontierOptions` and `exclude`. The returns are those with facets, or else all."""
    declarations = FrontierOptions.declarations()
    for name in set(without) - {"exclude"}:
        del declarations[name]
    if "rts" in declarations and not all_returns:
        declarations["rts"] = replace(
            declarations["rts"],
            choices=RETURNS_WITH_FACETS,
            help="Constant or variable returns to scale.",
        )
    flags = [flag(name, one) for name, one in declarations.items()]
    add_flags = together(flags if "exclude" in without else [*flags, _EXCLUDE])

    def add(function: Function) -> Function:
        @wraps(function)
        def checked(**options: Any) -> Any:
            for name in filter(is_given, FOR_MILP):
                if options.get("method", "milp") not in MILP_METHODS:
                    raise click.UsageError(f"{flag_of(name)} has no effect without --method milp.")
            return function(**options)

        return add_flags(checked)

    return add


def by_option(help: str) -> Decorator:
    """Add --by. Its column is read with FILE, and `by` arrives as the heading that was found."""

    def add(function: Function) -> Function:
        @wraps(function)
        def with_heading(sample: Sample, by: str | None, **options: Any) -> Any:
            groups = group_rows(sample)
            return function(sample=sample, by=groups.column if groups else by, **options)

        return click.option("--by", metavar="COLUMN", help=help)(with_heading)

    return add


def choice(name: str, help: str) -> Decorator:
    """Add one of the scores' options, with what it means in a command that takes few of them."""
    return flag(name, replace(ScoreOptions.declarations()[name], help=help))


def output_options(*tables: str) -> Decorator:
    """Add --format, --out, --force, --all and --table, and pass `output` in their place.

    `tables` are all that the result can have, so that a mistyped one costs no long run.
    """

    def known(context: click.Context, parameter: click.Parameter, name: str | None) -> str | None:
        require_table(name, tables)
        return name

    about = f"Give only one of the tables {', '.join(tables)}. CSV holds one at a time."
    _, table = _option("table", about, metavar="NAME", callback=known)

    def add(function: Function) -> Function:
        @wraps(function)
        def with_output(**options: Any) -> Any:
            own = {name: value for name, value in options.items() if name not in _OUTPUT}
            return function(output=_output(), **own)

        return together([*_WRITING.values(), table])(with_output)

    return add


def read_like_file(path: str) -> Sample:
    """Read a sample with the options that were given for FILE."""
    given = click.get_current_context().params
    reading = {name: given[name] for name in _READING}
    if given["example"]:
        whole = getattr(datasets, given["example"])()
        reading["inputs"] = reading["inputs"] or whole.input_names
        reading["outputs"] = reading["outputs"] or whole.output_names
    keep = [columns(given[name]) for name, columns in _KEEPING.items() if given.get(name)]
    return read_sample(path, by=given.get("by"), keep=",".join(filter(None, keep)), **reading)


def unit_names(sample: Sample, lists: Iterable[str]) -> list[str]:
    """The names in comma-separated lists. A comma within a unit's name separates nothing.

    In a pooled panel, a unit's own name stands for all its periods.
    """
    panel, names = panel_rows(sample), []
    for text in map(trimmed, lists):
        known = (*sample.names, *(panel.units if panel else ())) if "," in text else ()
        for name in split_names(text, known):
            rows = (panel.units == name).nonzero()[0] if panel else []
            names += sample.names_at(rows) or [name]
    return names


def pasteable(name: str, command: click.Command, *more: str) -> str:
    """A command line with those of the user's arguments that `command` takes, output apart."""
    context = click.get_current_context()
    taken = {parameter.name for parameter in command.params} - set(_OUTPUT)
    words = ["fdefgeom", name]
    for parameter in context.command.params:
        key, spelling = parameter.name or "", parameter.opts[0]
        if key not in taken or not is_given(key) or spelling in more:
            continue
        for value in context.params[key] if parameter.multiple else [context.params[key]]:
            if isinstance(parameter, click.Argument):
                words.append(f"./{value}" if value.startswith("-") and value != "-" else value)
            elif value is False:
                words += parameter.secondary_opts
            else:
                words += [spelling] if value is True else [spelling, str(value)]
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)([*words, *more])


def is_given(name: str) -> bool:
    """Whether the user typed an option."""
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def _read_example(example: str) -> Sample:
    """With no guesses, as there is nothing to overrule in bundled data."""
    sample = read_like_file(str(files(datasets) / f"{example}.csv"))
    return annotated(sample, reading_of(sample)._replace(guesses=()), panel_rows(sample))


def _output() -> Output:
    context = click.get_current_context()
    given = context.params
    inputs: list[str] = []
    for parameter in context.command.params:
        if isinstance(parameter.type, click.Path):
            value = given[parameter.name or ""]
            inputs += value if isinstance(value, tuple) else [value]
    if inputs.count("-") > 1:
        raise click.UsageError("Standard input can hold one file, not both.")
    output = Output(**{name: given[name] for name in _OUTPUT})
    output.check(context.info_name, [path for path in inputs if path])
    return output
