"""Print or write any study."""

from __future__ import annotations

import shutil
import sys
from dataclasses import dataclass

import click

from ..data.read.origins import refuse_inputs
from ..errors import DataError
from ..output.destination import checked_path
from ..output.formats import text
from ..output.writing import POLYHEDRAL, format_of, write_as
from ..studies.result import Study, tables_of
from .streams import emit, remark

FORMATS = ("table", "json", "csv")
# The type of every file that a command reads, so that --out cannot replace one. The reader
# itself explains a path that is wrong.
INPUT_FILE = click.Path(readable=False, allow_dash=True)
_ONE_TABLE = {"csv": "CSV", "parquet": "Parquet"}
_WITH_TECHNOLOGY = ("analyze", "facets")


@dataclass(frozen=True)
class Output:
    """Where a result goes, and in what form."""

    format: str | None
    out: str | None
    force: bool
    table: str | None
    all: bool

    def check(self, command: str | None, inputs: list[str]) -> None:
        """Refuse a bad --out before the work starts."""
        if self.path is not None:
            refuse_inputs(self.path, inputs)
            checked_path(self.path, overwrite=self.force)
            form = format_of(self.path, self.format, self.table)
            if form in POLYHEDRAL and command not in _WITH_TECHNOLOGY:
                raise DataError(f"Only {' and '.join(_WITH_TECHNOLOGY)} write .{form} files.")

    def show(self, study: Study) -> None:
        if self.path is not None:
            form = format_of(self.path, self.format, self.table)
            write_as(form, study, self.path, table=self.table, overwrite=self.force)
            self._remark_on(study, form)
            remark(f"Wrote {self.path}")
        elif self.format == "json":
            from ..output.formats.json import json_pieces

            emit(json_pieces(study, self.table))
        elif self.format == "csv":
            from ..output.formats.csv import csv_pieces

            emit(csv_pieces(study, self.table), as_utf8=True)
            self._remark_on(study, "csv")
        else:
            tty = sys.stdout is not None and sys.stdout.isatty()
            width = shutil.get_terminal_size().columns if tty else text.USUAL_WIDTH
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            emit(text.render(study, self.table, whole=self.all, width=width, encoding=encoding))

    def advise(self, advice: str) -> None:
        """Add lines below a printed table, or else on standard error."""
        if self.path is None and self.format in (None, "table"):
            emit([f"\n{advice}\n"])
        else:
            remark(advice)

    @property
    def path(self) -> str | None:
        """The file to write; None for standard output."""
        return None if self.out == "-" else self.out

    def _remark_on(self, study: Study, form: str) -> None:
        """Give the findings, since a bare table has no room for their caveats."""
        remark("\n".join(text.paragraph(finding) for finding in study.findings()))
        names = [table.name for table in tables_of(study)]
        if form in _ONE_TABLE and self.table is None and len(names) > 1:
            choice = f"--table chooses among {', '.join(names)}."
            remark(text.paragraph(f"{_ONE_TABLE[form]} holds one table. {choice}"))
