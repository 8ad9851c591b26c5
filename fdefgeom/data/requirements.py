"""What a sample must satisfy to shape a frontier, or to be scored against one."""

from __future__ import annotations

import numpy as np

from ..errors import DataError
from .facts import reading_of
from .faults import MOST_LISTED, describe_cells, refusal, unlisted
from .sample import Sample, blocks, least_value


def require_technology(sample: Sample, vrs: bool) -> None:
    """Raise `DataError` unless the units span a technology with finite scores.

    Variable returns allow negative values. Where an input is negative, 0 is a value like any
    other, so a unit whose inputs are all 0 is allowed too.
    """
    if least_value(sample) > 0:
        return
    if not vrs:
        require_not_negative(sample)
    for values, columns in blocks(sample):
        for column, name in zip(values.T, columns, strict=True):
            if not (column[0] or column.any()):
                raise _error(sample, [f"the column {name!r} is 0 for every unit"], "Leave it out.")
    if sample.X.min() == 0:
        free = np.flatnonzero(np.einsum("ij->i", sample.X) == 0)  # Far quicker than `any`.
        free = free[(sample.Y[free] > 0).any(axis=1)]
        faults = [
            f"unit {name!r} has output but no input (0 in {', '.join(sample.input_names)})"
            for name in sample.names_at(free[:MOST_LISTED])
        ]
        if faults:
            raise _error(
                sample,
                faults + unlisted(len(free)),
                "Output from nothing has no finite efficiency: correct the inputs or remove "
                "the unit.",
            )


def require_not_negative(sample: Sample) -> None:
    """Raise `DataError` for negative values, which constant returns cannot scale."""
    if least_value(sample) < 0:
        raise _error(
            sample,
            [
                fault
                for values, columns in blocks(sample)
                for fault in describe_cells(
                    sample.names_at, values < 0, columns, "is negative", values
                )
            ],
            "Under constant returns every value must be 0 or more: correct it or remove the unit. "
            'If it is right, as a loss may be, use variable returns with rts="vrs" (--rts vrs).',
        )


def require_weakly_disposable(sample: Sample) -> None:
    """Raise `DataError` unless there are undesirable outputs, and all outputs can shrink to 0."""
    if not sample.undesirable_names:
        raise DataError(
            "disposal='weak' (--disposal) concerns undesirable outputs, and the sample has none. "
            "Name them with undesirable= (--undesirable)."
        )
    faults = [
        fault
        for values, columns in blocks(sample)[1:]
        for fault in describe_cells(sample.names_at, values < 0, columns, "is negative", values)
    ]
    if faults:
        raise _error(
            sample,
            faults,
            "Weak disposability scales all outputs towards 0, which would raise a negative one. "
            "Use disposal='free' (--disposal).",
        )


def _error(sample: Sample, faults: list[str], way_out: str) -> DataError:
    error = refusal(faults, way_out)
    source = reading_of(sample).source
    return DataError(f"{source}: {error}") if source else error
