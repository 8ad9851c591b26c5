"""What a sample knows beside its names and numbers: its periods, groups, marks and reading."""

from __future__ import annotations

from typing import Any

from .provenance import GroupRows, PanelRows, Reading
from .sample import Sample, column_names, provenance_of, with_provenance


def panel_rows(sample: Sample) -> PanelRows | None:
    """Each row's unit and period, if the sample is a pooled panel."""
    return provenance_of(sample).panel


def group_rows(sample: Sample) -> GroupRows | None:
    """Each row's own name and group, if the sample was read with a column of groups."""
    return provenance_of(sample).groups


def fixed_marks(sample: Sample) -> tuple[str, ...]:
    """The columns whose headings mark them as fixed."""
    return provenance_of(sample).fixed


def marked_like(sample: Sample, model: Sample) -> Sample:
    """Units to be scored against those of `model`, whose marks then hold for the same columns."""
    pairs = zip(column_names(sample), column_names(model), strict=True)
    marked = [name for name, own in pairs if own in fixed_marks(model)]
    if set(marked) <= set(fixed_marks(sample)):
        return sample
    fixed = tuple(dict.fromkeys([*fixed_marks(sample), *marked]))
    return with_provenance(sample, provenance_of(sample)._replace(fixed=fixed))


def reading_of(sample: Sample) -> Reading:
    return provenance_of(sample).reading


def annotated(sample: Sample, reading: Reading, panel: PanelRows | None = None) -> Sample:
    """The same units, with an account of their reading and, in a pooled panel, their periods."""
    return with_provenance(sample, provenance_of(sample)._replace(reading=reading, panel=panel))


def reading_notes(sample: Sample) -> list[str]:
    """Sentences on the units and rows that were dropped or skipped when the sample was read."""
    return list(provenance_of(sample).reading.notes)


def dropped_rows(sample: Sample) -> list[dict[str, Any]]:
    """Those units and rows as JSON values: name (None if it has none), line and reason."""
    keys = ("name", "line", "reason")
    return [dict(zip(keys, row, strict=True)) for row in provenance_of(sample).reading.dropped]
