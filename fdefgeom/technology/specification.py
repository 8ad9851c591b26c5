"""All that defines a technology. It alone chooses the engine."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..data.sample import Sample, as_inputs
from ..errors import DataError
from ..geometry.cone import Cone, Space

RETURNS = {
    "crs": "constant",
    "vrs": "variable",
    "nirs": "non-increasing",
    "ndrs": "non-decreasing",
    "fdh": "non-convex variable",  # The free disposal hull, which mixes no units.
}
DISPOSALS = ("free", "weak")


@dataclass(frozen=True, eq=False)
class Specification:
    """T is the mixes of the units that the returns allow, plus any multiples of the rays."""

    units: Sample
    excluded: Ints  # Units that are no part of T; ascending.
    returns: str
    rays: Floats  # One a row: how much worse each column gets along it. `disposal_rays` first.
    tolerance: float
    disposal: str = "free"  # Of the undesirable outputs.

    @cached_property
    def sample(self) -> Sample:
        """The units, with any undesirable outputs among the inputs."""
        return as_inputs(self.units)

    @cached_property
    def rows(self) -> Ints:
        """The units that are not excluded."""
        rows = np.arange(len(self.units))
        return np.delete(rows, self.excluded) if len(self.excluded) else rows

    @cached_property
    def cone(self) -> Cone:
        return Cone.of(
            self.sample,
            self.rows,
            vrs=self.returns != "crs",
            tolerance=self.tolerance,
            rays=self.rays,
        )

    @property
    def space(self) -> Space:
        return self.cone.space

    @cached_property
    def has_free_disposal_alone(self) -> bool:
        """Whether the rays are the usual ones."""
        return np.array_equal(self.rays, disposal_rays(self.units))

    @property
    def restricting_rays(self) -> Floats:
        """The rays of the weight restrictions. Each is that restriction's coefficients."""
        return self.rays[len(disposal_rays(self.units, self.disposal)) :]

    def restricted_by(self, rays: Floats) -> Specification:
        """The same with other restrictions."""
        return replace(self, rays=np.vstack([disposal_rays(self.units, self.disposal), rays]))

    @cached_property
    def unrestricted(self) -> Specification:
        return self.restricted_by(self.rays[:0]) if len(self.restricting_rays) else self

    @cached_property
    def floored(self) -> Bools:
        """The columns in which trade-offs could pass 0, where T ends unless a unit lies below."""
        moved = np.count_nonzero(self.restricting_rays, axis=0) > 0
        if not moved.any():
            return moved
        return moved & (np.hstack([self.sample.X, self.sample.Y])[self.rows].min(axis=0) >= 0)

    @property
    def has_idle_units(self) -> bool:
        """Whether T also mixes the points of `idle`. Where the λ may shrink, it has them anyway."""
        return self.disposal == "weak" and self.returns in ("vrs", "ndrs")

    @property
    def convexity_slack(self) -> float:
        """The sign that 1 − Σλ may have, or 0 where Σλ is 1 or has no bound."""
        return {"nirs": 1.0, "ndrs": -1.0}.get(self.returns, 0.0)

    @property
    def returns_in_words(self) -> str:
        """It follows "under"."""
        return f"{RETURNS[self.returns]} returns" if self.is_convex else "the free disposal hull"

    @property
    def is_convex(self) -> bool:
        return self.returns != "fdh"

    def require_convex(self, wanted: str) -> None:
        """`wanted` is a plural, such as "Multipliers"."""
        if not self.is_convex:
            raise DataError(needs_convexity(wanted))

    @property
    def extreme_units_are_efficient(self) -> bool:
        return self.returns in ("crs", "vrs", "fdh") and bool(self.cone.disposable.all())


def needs_convexity(wanted: str) -> str:
    return (
        f"{wanted} need a convex technology, and the free disposal hull is not convex. Use "
        "rts='vrs' or 'crs' (--rts)."
    )


def disposal_rays(units: Sample, disposal: str = "free") -> Floats:
    """Each column by itself may get worse, but for undesirable outputs under weak disposability."""
    inputs, bads = len(units.input_names), len(units.undesirable_names)
    rays = np.eye(inputs + bads + len(units.output_names))
    if disposal == "weak":
        return np.delete(rays, slice(inputs, inputs + bads), axis=0)
    return rays
