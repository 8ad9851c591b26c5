"""What every measure first asks about the units that it scores."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..data.facts import marked_like
from ..data.requirements import require_not_negative
from ..data.sample import Sample, as_inputs, column_names, least_value
from ..errors import DataError, require_choice
from ..frontier import (
    RETURNS_WITH_NEGATIVES,
    Frontier,
    frontier_under,
    require_whole,
    technology_of,
    with_facets,
)
from .reasons import Missing
from .roles import Roles


class Units:
    """The units to score. As in the technology, `X` includes the undesirable outputs."""

    def __init__(self, source: Frontier | Sample, sample: Sample | None, rts: str | None) -> None:
        self.frontier = frontier = frontier_under(source, rts)
        self.technology = technology_of(frontier)
        require_whole(frontier, "Scores")
        self.sample = sample = frontier.sample if sample is None else sample
        self.are_own = sample is frontier.sample
        if not self.are_own:
            require_same_columns(frontier.sample, sample)
            self.sample = sample = marked_like(sample, frontier.sample)
            if frontier.rts not in RETURNS_WITH_NEGATIVES:
                require_not_negative(sample)
        self.X, self.Y = as_inputs(sample).X, sample.Y
        # For each unit, why it has no target, and why it has no score though it has a target.
        self.missing, self.unscored = np.zeros((2, len(sample)), np.int8)

    @cached_property
    def outside(self) -> Bools:
        outside = np.zeros(len(self.sample), bool)
        rows = self.frontier.excluded if self.are_own else np.arange(len(outside))
        if len(rows):
            outside[rows] = self.technology.outside(self.X[rows], self.Y[rows])
        return outside

    @cached_property
    def values(self) -> Floats:
        return np.hstack([self.X, self.Y])

    @cached_property
    def on_rays(self) -> Bools:
        """The units that are known to be efficient, as they are extreme or twins."""
        return self.stand_ins >= 0

    @cached_property
    def stand_ins(self) -> Ints:
        """For each of those, the extreme unit that it is or is a twin of; for the others -1."""
        known = np.full(len(self.sample), -1)
        if self.are_own and self.technology.specification.extreme_units_are_efficient:
            outline = self.technology.engine.outline
            known[outline.extreme] = outline.extreme
            known[outline.twins[:, 0]] = outline.twins[:, 1]
        return known

    def list_fdefs(self) -> int:
        """For a score that rests on the FDEFs: list them, and return their number."""
        self.frontier = with_facets(self.frontier)
        require_whole(self.frontier, "Scores")
        return len(self.technology.facets.fdefs)

    def mark_missing(self, reason: Missing, where: Any = True) -> None:
        """Give a reason to the units that have none yet."""
        self.missing[(self.missing == 0) & where] = reason

    def waiting(self, also: Any = True) -> Ints:
        """The units that may still get a target."""
        return np.flatnonzero((self.missing == 0) & also)

    def mark_undefined(
        self, roles: Roles, zero_outputs: str, *, keep_targets: bool = False
    ) -> None:
        """Mark the units whose relative distance is undefined."""
        require_choice("zero_outputs", zero_outputs, ("missing", "skip"))
        if least_value(self.sample) > 0:
            return
        faults = [(Missing.NEGATIVE, (self.values[:, roles.counted] < 0).any(axis=1))]
        for side, nothing, zero in (
            (roles.gained, Missing.NO_OUTPUT, Missing.ZERO_OUTPUT),
            (roles.saved, Missing.NO_INPUT, Missing.ZERO_INPUT),
        ):
            zeros = self.values[:, side] == 0
            faults.append((nothing, zeros.all(axis=1) & side.any()))
            faults.append((zero, zeros.any(axis=1) & (zero_outputs == "missing")))
        reasons = self.unscored if keep_targets else self.missing
        for reason, where in faults:
            reasons[(reasons == 0) & where] = reason

    def improvements(self, targets: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """How much better than some units their targets are in each column."""
        return (self.values[rows] - targets) * np.sign(self.technology.space.scale)

    def measure_name(self, name: str, faces: str | None, *variants: str) -> str:
        """A score's name with what a reader must know. `faces` says which it rests on, if any."""
        if faces == "maximal":
            variants += ("on maximal faces (fdefgeom's extension)",)
        elif faces and self.technology.facets.listed.shortfall:
            variants += ("from a partial list of facets",)
        return ", ".join((name, *variants))


def variants_of(units: Units, roles: Roles, orientation: str, *, priced: bool = False) -> list[str]:
    """The words for each way in which a target departs from the paper's."""
    names = np.array(units.technology.sample.input_names + units.technology.sample.output_names)
    words = {"output": [], "input": ["input orientation"], "both": ["inputs and outputs"]}
    variants = words[orientation]
    if priced:
        variants.append("at least cost")
    if roles.fixed.any():
        variants.append(f"{' and '.join(names[roles.fixed])} fixed")
    return variants


def dominance_columns(frontier: Frontier, sample: Sample, rows: Ints) -> dict[str, Ints]:
    """For some units, how many of those that shape the frontier dominate them, and the reverse."""
    points = np.hstack([as_inputs(sample).X[rows], sample.Y[rows]])
    dominated_by, dominates = technology_of(frontier).dominance.counts(points)
    return {"dominated_by": dominated_by, "dominates": dominates}


def require_same_columns(own: Sample, other: Sample) -> None:
    if not isinstance(other, Sample):
        raise DataError(f"sample must be a Sample, not a {type(other).__name__}.")
    ours, theirs = column_names(own), column_names(other)
    # Other names are fine (another year's headers); one name in another place is a mix-up.
    moved = any(name in ours and ours.index(name) != k for k, name in enumerate(theirs))
    counts = [(len(s.input_names), len(s.output_names), len(column_names(s))) for s in (own, other)]
    if counts[0] != counts[1] or moved:
        raise DataError(
            f"The frontier has {_columns_of(own)}; the sample has {_columns_of(other)}. "
            "Give the same columns in the same order."
        )


def _columns_of(sample: Sample) -> str:
    inputs, outputs = ", ".join(sample.input_names), ", ".join(sample.output_names)
    words = f"the inputs {inputs} and the outputs {outputs}"
    if sample.undesirable_names:
        words += f" (undesirable: {', '.join(sample.undesirable_names)})"
    return words
