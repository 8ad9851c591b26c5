"""`write_result`: any result to a file, in the format that its extension names."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import IO

from ..errors import DataError
from ..studies.result import Study
from .destination import PathLike, replacing

_FORMATS = {
    ".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".tex": "latex", ".html": "html",
    ".htm": "html", ".txt": "table", ".ext": "ext", ".ine": "ine",
}  # fmt: skip
_WITHOUT_CHOICE_OF_TABLE = ("html", "ext", "ine")


def format_of(path: PathLike, asked: str | None, table: str | None) -> str:
    """The format that the extension names; `asked` serves where it names none, or is .txt."""
    extension = Path(path).suffix.lower()
    named = _FORMATS.get(extension)
    form = asked or named
    if form is None:
        raise DataError(
            f"{path}: The extension does not name a format. Use one of {', '.join(_FORMATS)}."
        )
    if named not in (None, "table", form):
        raise DataError(
            f"--format {asked} contradicts the extension of {path}. Leave out --format."
        )
    if table is not None and form in _WITHOUT_CHOICE_OF_TABLE:
        raise DataError(
            f"A {extension} file cannot hold just one table. Leave out table (--table)."
        )
    return form


def write_as(
    form: str, study: Study, path: PathLike, *, table: str | None, overwrite: bool
) -> None:
    with replacing(path, overwrite=overwrite) as file:
        if form == "csv":
            from .csv_out import csv_pieces

            _write_text(file, csv_pieces(study, table, for_file=True))
        elif form == "json":
            from .json_out import json_pieces

            _write_text(file, json_pieces(study, table))
        else:
            raise DataError(f"{form} cannot be written yet.")


def _write_text(file: IO[bytes], pieces: Iterable[str]) -> None:
    file.writelines(piece.encode(errors="backslashreplace") for piece in pieces)
