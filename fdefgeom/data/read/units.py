"""From the rows of a table to a sample: periods, groups, missing cells and names."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Bools
from ...errors import DataError
from ..faults import refusal
from ..panel import pooled_names
from ..provenance import GroupRows, PanelRows, Provenance
from ..sample import Sample, of_new_arrays, with_provenance
from . import advice
from .body import Body
from .cells import label, listing, option
from .formats.table import Table
from .headings import BLOCKS
from .layout import NO_NAMES, Layout
from .marks import loosely
from .numbers import is_missing
from .repeats import refuse_repeated_names
from .rows import ParsedRows, as_text, side_by_side
from .stacking import periods_by_blocks, periods_by_count
from .totals import without_totals

_MOST_MISSING_LISTED = 1000


def sample_of(table: Table, body: Body, source: str, *, drop_missing: bool) -> Sample:
    layout = body.layout
    units = _with_periods(body.finish(), body)
    if layout.named_by_index:
        units = units._replace(names=_at_lines(table.row_names(), units))
    if len(units.lines) and not body.faults and not layout.request.every_row:
        units = without_totals(units, layout)
    units = _complete(units, body, drop_missing=drop_missing)
    _require_panel_names(layout)
    names, panel, groups = _full_names(units, layout)
    try:
        sample = _checked(units, names, layout)
    except DataError:
        if body.has_blocks() and not layout.request.is_panel:
            raise DataError(f"The names are repeated. {advice.BLOCKS}") from None
        refuse_repeated_names(names, units, layout)
        raise
    if fixed := layout.fixed():
        layout.account.add(f"Held {listing(fixed)} fixed, as marked in the header.")
    if layout.name_column is None:
        numbered = not layout.named_by_index or units.names is None or units.names.dtype != object
    else:
        numbered = layout.units.is_row_index(layout.name_column)
    provenance = Provenance(
        reading=layout.account.reading(source, numbered=numbered),
        labels=None if table.index is None else _at_lines(table.index, units),
        kept=_kept(units, layout),
        panel=panel,
        groups=groups,
        fixed=fixed,
    )
    return with_provenance(sample, provenance)


def _at_lines(labels: Any, units: ParsedRows) -> Any:
    """Those of a DataFrame's row labels that belong to the units."""
    return labels if len(labels) == len(units.lines) else labels.take(units.lines.astype(int) - 1)


def _with_periods(units: ParsedRows, body: Body) -> ParsedRows:
    layout = body.layout
    texts = dict(units.texts)
    for column in layout.texts:
        if column == layout.period_column:
            texts[column] = _spelt_alike(texts[column], is_missing)
        else:
            texts[column] = _spelt_alike(texts[column], _is_no_class)
    periods = None
    stacked = layout.request.periods
    if layout.period_column is not None:
        periods = texts[layout.period_column]
        headings = {loosely(label(row.at(layout.period_column))) for row in body.headers}
        if headings - {loosely(layout.headings[layout.period_column])} and body.has_blocks():
            raise DataError(f"No column holds the periods. {advice.BLOCKS}")
    elif len(units.lines) and not body.faults:
        if stacked == BLOCKS:
            periods = periods_by_blocks(units, layout, body.headers, body.titles)
            periods = _spelt_alike(periods, is_missing)
        elif isinstance(stacked, int):
            if body.has_blocks():  # Its periods may be in any order.
                raise DataError(advice.BLOCKS)
            periods = periods_by_count(units, stacked)
    return units._replace(texts=texts, periods=periods)


def _spelt_alike(labels: np.ndarray, is_gap: Callable[[str], bool]) -> np.ndarray:
    """Each label as it is first written, whatever its case or spacing, and 2021.0 as 2021."""
    codes, distinct = pd.factorize(labels)
    if all(re.fullmatch(r"\d+([.,]0+)?", text) or is_gap(text) for text in distinct):
        distinct = [re.sub(r"[.,]0+$", "", text) for text in distinct]
    first: dict[str, str] = {}
    spelt = [
        "" if is_gap(text) else first.setdefault(" ".join(text.casefold().split()), text)
        for text in distinct
    ]
    return np.array(spelt, object)[codes]


def _is_no_class(text: str) -> bool:
    """A class such as the kind of subsidy may well be "None"."""
    return is_missing(text) and text.casefold() != "none"


def _complete(units: ParsedRows, body: Body, *, drop_missing: bool) -> ParsedRows:
    layout = body.layout
    incomplete = _incomplete(units)
    rows = np.flatnonzero(incomplete).tolist()
    if rows and not drop_missing:
        way_out = (
            "Fill in what is missing, or leave such units out with drop_missing=True "
            "(--drop-missing)."
        )
        faults = body.faults + _missing_cells(units, rows, layout)
        raise refusal(faults, f"{body.advice()} {way_out}".strip())
    if body.faults:
        raise refusal(body.faults, body.advice())
    if not len(units.lines):
        raise DataError("There are no units below the header. Give one row a unit.")
    if len(rows) == len(units.lines):
        raise refusal(_missing_cells(units, rows, layout), "No unit is complete: fill them in.")
    if units.names is None and (rows or units.periods is not None):
        units = units._replace(names=_numbers(units))  # The others keep the numbers of their rows.
    if rows:
        names = [units.name(row) for row in rows]
        if units.periods is not None:
            periods = units.periods[rows]
            names = [
                pooled_names([n], [p])[0] if n and p else n
                for n, p in zip(names, periods, strict=True)
            ]
        dropped = [
            (name, units.lines[row], _lacking(units, row, layout))
            for name, row in zip(names, rows, strict=True)
        ]
        listed = listing(name or layout.place(line) for name, line, _ in dropped)
        layout.account.add(
            f"Dropped {len(rows):,} of {len(incomplete):,} units for missing cells: {listed}.",
            dropped,
        )
    return units.without(incomplete)


def _incomplete(units: ParsedRows) -> Bools:
    incomplete = np.zeros(len(units.lines), bool)
    for numbers in [*units.data, *units.others.values()]:
        if np.isnan(numbers.min(initial=0)):  # Far cheaper than a mark for each cell.
            incomplete |= np.isnan(numbers)
    for labels in (units.names, *units.texts.values()):
        if labels is not None and labels.dtype == object:
            incomplete |= labels == ""
    return incomplete


def _numbers(units: ParsedRows) -> np.ndarray:
    """Numbers in place of names; in a panel they start again in each period."""
    if units.periods is None:
        return np.arange(1, len(units.lines) + 1).astype("S")
    periods = pd.Series(units.periods).groupby(units.periods)
    if periods.size().nunique() > 1:
        raise DataError(
            "The periods have different numbers of rows, so their order cannot tell which unit is "
            f"which. Give the column of names with {option('names', 'COLUMN')}."
        )
    return (periods.cumcount() + 1).astype(str).to_numpy(object)


def _lacking(units: ParsedRows, row: int, layout: Layout) -> str:
    numbers = dict(zip(layout.data, units.data, strict=True)) | units.others
    titles = [layout.title(k) for k, column in numbers.items() if math.isnan(column[row])]
    kinds = {layout.group_column: "its group in ", layout.period_column: "its period in "}
    texts = [k for k, column in units.texts.items() if not column[row]]
    titles = [kinds.get(k, "") + layout.title(k) for k in texts] + titles
    if layout.name_column is not None and not units.name(row):
        titles.insert(0, f"its name in {layout.title(layout.name_column)}")
    return f"is missing {', '.join(titles) or 'its name'}"


def _missing_cells(units: ParsedRows, rows: list[int], layout: Layout) -> list[str]:
    faults = [
        f"{layout.unit(units.name(row), units.lines[row])} {_lacking(units, row, layout)}"
        for row in rows[:_MOST_MISSING_LISTED]
    ]
    unlisted = len(rows) - len(faults)
    return faults + ([f"and {unlisted:,} more units"] if unlisted else [])


def _require_panel_names(layout: Layout) -> None:
    request = layout.request
    by_order = isinstance(request.periods, int) or request.names is not None
    if request.is_panel and layout.name_column is None and not by_order:
        raise DataError(
            f"No column is sure to name the units. Give {option('names', 'COLUMN')}, or "
            f"{option('names', NO_NAMES)} if every period lists the same units in one order."
        )


def _full_names(
    units: ParsedRows, layout: Layout
) -> tuple[np.ndarray | None, PanelRows | None, GroupRows | None]:
    """Names that tell the rows apart: with the period, and with the group where that is needed."""
    names = units.names
    panel = groups = None
    if layout.group_column is not None:
        labels = units.texts[layout.group_column]
        own = as_text(np.arange(1, len(labels) + 1) if names is None else names)
        groups = GroupRows(layout.headings[layout.group_column], own, labels)
        rows = own if units.periods is None else pooled_names(own, units.periods)
        if layout.group_column != layout.period_column and not pd.Index(rows).is_unique:
            names = np.array(pooled_names(own, labels), object)
    if names is not None and units.periods is not None:
        panel = PanelRows(as_text(names), units.periods)
        names = np.array(pooled_names(*panel), object)
    return names, panel, groups


def _checked(units: ParsedRows, names: np.ndarray | None, layout: Layout) -> Sample:
    columns = dict(zip(layout.data, units.data, strict=True))
    roles = (layout.inputs, layout.outputs, layout.undesirable)
    tables = [side_by_side([columns[k] for k in role], len(units.lines)) for role in roles]
    return of_new_arrays(tables, names, [role.values() for role in roles])


def _kept(units: ParsedRows, layout: Layout) -> dict[str, np.ndarray]:
    numbers = dict(zip(layout.data, units.data, strict=True)) | units.others
    kept = {}
    for name, column in layout.kept.items():
        if column not in numbers:
            kept[name] = units.texts[column]
            continue
        kept[name] = numbers[column].astype(np.float64) + 0.0
        if len(rows := np.flatnonzero(np.isinf(kept[name]))):
            unit = layout.unit(units.name(rows[0]), units.lines[rows[0]])
            raise refusal([f"{unit}, {layout.title(column)} is infinite"], "Give a finite number.")
    return kept
