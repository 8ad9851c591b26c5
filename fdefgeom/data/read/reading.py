"""`read_sample` and `read_panel`: from a user's file or DataFrame to a validated sample."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...errors import DataError
from ...options import keywords_of, require_known_keywords
from ..panel import Order, Panel, split_by_period
from ..sample import Sample
from .account import Account
from .advice import STACKED
from .body import read_body
from .cells import option
from .formats import open_table
from .headings import Columns, Request
from .numbers import given_decimal
from .origins import protect_origin
from .source import Source, errors_named, source_label
from .units import sample_of


def read_sample(
    source: Source,
    inputs: Columns = None,
    outputs: Columns = None,
    *,
    names: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    drop_missing: bool = False,
    undesirable: Columns = None,
    period: str | None = None,
    header: bool | None = None,
    header_rows: int | str | None = None,
    range: str | None = None,
    zero: str | Iterable[str] | None = None,
    every_row: bool = False,
    periods: int | str | None = None,
    by: str | None = None,
    keep: Columns = None,
    row_names: bool | None = None,
) -> Sample:
    """Read a table with one row a unit.

    The file may be delimited text, a workbook (.xlsx, .xlsb, .xls, .ods), Stata, R or Parquet data,
    or one of these packed with gzip, bzip2, xz or zip. Its content tells which.
    Whatever is assumed or left out is logged as a warning of the ``"fdefgeom"`` logger, and
    `Sample.guesses` has each guess as the option that would overrule it.

    Parameters
    ----------
    source : path, "-" for standard input, an open file, or a pandas or Polars DataFrame
    inputs, outputs : list of headings, or one comma-separated string, optional
        Case and spacing do not matter. By default, the columns marked ``(I)`` and ``(O)``.
    names : heading, optional
        The column of names, or "none" to number the units. By default the first column, unless
        that holds data. "" is the first column without a heading, or a DataFrame's index.
    sheet : name, or number counted from 1, optional
        By default the one sheet that has the columns. An R file's data frames count as sheets.
    encoding : str, optional
        Needed for text that is not UTF-8, UTF-16 or Windows-1252, such as "gbk".
    delimiter : one character, "tab" or "space", optional
        By default detected.
    decimal, thousands : str, optional
        The decimal mark and the thousands separator. Either settles a file in which no number
        shows whether 1,250 is above a thousand.
    drop_missing : bool
        Leave out the units that have a missing cell instead of refusing the file.
    undesirable : list of headings, or one comma-separated string, optional
        Outputs of which less is better. By default the columns marked ``(OBad)``; if `outputs` is
        given, those of them that it names.
    period : heading, optional
        The column of periods of a panel, which is then pooled: each row is a unit, named such as
        "Ash (2020)", and tables of units give the name and the period apart.
    header : bool, optional
        False for a file without a header; columns then go by number, counted from 1. True takes
        a row of numbers for the header where that is in doubt.
    header_rows : int, or such as "1:3", optional
        The header's row, or its first and last row, counted from the top of the file. The parts of
        a heading are joined by spaces, such as "Loans 2020". By default one row, which is found.
    range : str, optional
        The cells to read, such as "A1:D5". "A3:D" and "3:" leave an end open.
    zero : list of marks, or one comma-separated string, optional
        Marks that mean 0, such as "-". "" is an empty cell.
    every_row : bool
        Take every row below the header for a unit, even one that looks like a total or a note.
    periods : int or "blocks", optional
        For a panel whose periods stand one below the other, with no column of them: their number,
        if they are of equal length and the earliest is first, as in DEAP; or "blocks", if the
        period is written above each block. The panel is pooled, as with `period`.
    by : heading, optional
        A column of groups. Names may repeat across groups, and are then such as "Ash (East)".
    keep : list of headings, or one comma-separated string, optional
        Other columns of numbers or text, such as covariates or prices, for `Sample.kept`.
    row_names : bool, optional
        Whether each line of text starts with a name that has no heading, so that the header is one
        cell short, as from R's ``write.table``. By default it is guessed.

    Returns
    -------
    Sample

    Raises
    ------
    DataError
        If the file is absent, too large, unreadable or ambiguous, or its data is invalid.
    NotInstalledError
        For Parquet without pyarrow.

    Examples
    --------
    >>> import io
    >>> import fdefgeom as fg
    >>> text = "Branch;Staff;Loans\\nAlder;2;4,5\\nBirch;4;6"
    >>> fg.read_sample(io.StringIO(text), "Staff", "Loans")
    <Sample of 2 units; inputs Staff; outputs Loans>
    """
    request = Request.of(
        inputs=inputs,
        outputs=outputs,
        undesirable=undesirable,
        names=names,
        period=period,
        header=header,
        by=by,
        keep=keep,
        range=range,
        header_rows=header_rows,
        periods=periods,
        zero=zero,
        every_row=every_row,
        row_names=row_names,
    )
    decimal = given_decimal(decimal, thousands)
    account = Account()
    with (
        errors_named(source),
        open_table(
            source, request, account, encoding=encoding, sheet=sheet, delimiter=delimiter
        ) as table,
    ):
        body = read_body(table, request, decimal, account)
        sample = sample_of(table, body, source_label(source), drop_missing=drop_missing)
    protect_origin(sample, source)
    return sample


def read_panel(
    source: Source,
    inputs: Columns = None,
    outputs: Columns = None,
    *,
    period: str | None = None,
    order: Order = None,
    **options: Any,
) -> Panel:
    """Read a table with one row a unit and period, as one sample a period.

    Parameters
    ----------
    source, inputs, outputs
        As for `read_sample`.
    period : heading
        The column of periods. A unit need not be in every period. If there is no such column,
        give `periods`, as for `read_sample`.
    order : list of periods, or one comma-separated string, optional
        Every period, earliest first. By default their names give the order.
    **options
        The other options of `read_sample`, such as `names` and `undesirable`.

    Returns
    -------
    Panel
        A mapping of period to `Sample`, earliest first.

    Raises
    ------
    DataError
        As `read_sample` does, and if a unit comes twice in a period or dates are ambiguous.

    Examples
    --------
    >>> import io
    >>> import fdefgeom as fg
    >>> text = "Branch,Week,Staff,Loans\\nAlder,10,2,5\\nAlder,9,2,4\\nBirch,9,4,6"
    >>> panel = fg.read_panel(io.StringIO(text), "Staff", "Loans", period="Week")
    >>> list(panel), panel[9].names
    (['9', '10'], ('Alder', 'Birch'))
    """
    require_known_keywords(read_panel, options, keywords_of(read_sample))
    if period is None and options.get("periods") is None:
        raise DataError(
            f"Which column holds the periods? Give {option('period', 'COLUMN')}. {STACKED}"
        )
    pooled = read_sample(source, inputs, outputs, period=period, **options)
    with errors_named(source):
        panel = split_by_period(pooled, order)
    for sample in panel.values():
        protect_origin(sample, source)
    return panel
