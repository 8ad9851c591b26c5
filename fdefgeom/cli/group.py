"""The entry point: it loads one command, and turns errors into messages and exit codes."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

import click

from ..errors import DataError, FdefgeomError, NotInstalledError, suggestion
from ..runtime.progress import show_progress
from ..version import __version__
from .streams import remark, tolerate_any_text

COMMANDS = (
    "analyze",
    "targets",
    "facets",
    "compare",
    "benchmark",
    "diagnose",
    "risk",
    "stability",
    "bootstrap",
    "returns",
    "panel",
    "describe",
    "outliers",
    "ranks",
    "reproduce",
    "compile",
)
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            return import_module(f".{cmd_name}", __package__).command
        if ctx.resilient_parsing or cmd_name.startswith("-"):
            return None
        near = suggestion(cmd_name, COMMANDS)
        raise click.UsageError(f"There is no command {cmd_name!r}.{near}", ctx)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name, command, words = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:
            _refuse_slips(click.Context(command, ctx, name), words)
        return name, command, words

    def main(self, *args: Any, **kwargs: Any) -> Any:
        tolerate_any_text()
        # On Windows click would expand a name such as "A*" or "$x$" as a shell does.
        kwargs["windows_expand_args"] = False
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with show_progress(), _warnings_shown():
                return super().invoke(ctx)
        except (DataError, NotInstalledError) as error:
            _stop(f"Error: {error}", BAD_INPUT)
        except FdefgeomError as error:
            _stop(f"Error: {error}", FAILED)
        except MemoryError:
            _stop("Error: Memory ran out. Use fewer columns or units.", FAILED)
        except KeyboardInterrupt:
            _stop("Interrupted.", INTERRUPTED)


def _refuse_slips(context: click.Context, words: list[str]) -> None:
    """Of a repeated option click would keep the last, and so drop an input without a word."""
    given, extra, order = context.command.make_parser(context).parse_args(list(words))
    if given.get("help"):
        return
    lists = "Separate the entries of a list by commas, and put quotes around text with spaces."
    for option, count in Counter(order).items():
        if count > 1 and not option.multiple and not getattr(option, "is_flag", False):
            advice = f" {lists}" if "," in (option.metavar or "") else ""
            raise click.UsageError(f"{option.opts[0]} may be given only once.{advice}", context)
    if extra:
        raise click.UsageError(f"No option takes {extra[0]!r}. {lists}", context)


def _stop(message: str, code: int) -> NoReturn:
    remark(message)
    raise click.exceptions.Exit(code)


class _Remarks(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        remark(f"Note: {record.getMessage()}")


@contextmanager
def _warnings_shown() -> Iterator[None]:
    logger, handler = logging.getLogger("fdefgeom"), _Remarks(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fdefgeom", message="%(prog)s %(version)s")
def main() -> None:
    """Every full-dimensional efficient facet (FDEF) of a DEA sample, and targets on them.

    \b
      fdefgeom analyze --example china_985
      fdefgeom analyze units.csv --inputs Staff,Area --outputs Loans,Deposits

    The exit status is 0 on a result, 1 on a failed check or solve, and 2 on bad input.
    """
