"""The part that each column plays in a score: it is counted, free or fixed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..data.facts import fixed_marks
from ..data.sample import Sample
from ..errors import DataError, require_choice, suggestion

ORIENTATIONS = ("output", "input", "both")
Fixed = Iterable[str] | str | None


class Roles(NamedTuple):
    """Marks over the technology's columns. One with no mark is free: it may only not get worse."""

    saved: Bools  # Counted in Dx.
    gained: Bools  # Counted in Dy.
    fixed: Bools

    @classmethod
    def of(cls, sample: Sample, orientation: str, fixed: Fixed = None) -> Roles:
        require_choice("orientation", orientation, ORIENTATIONS)
        names = technology_columns(sample)
        places = [column_place(names, name, "fixed") for name in fixed_names(fixed)]
        places += [names.index(name) for name in fixed_marks(sample)]
        held = np.zeros(len(names), bool)
        held[places] = True
        is_input = np.arange(len(names)) < len(sample.input_names)
        saved = is_input & ~held & (orientation != "output")
        gained = ~is_input & ~held & (orientation != "input")
        if not (saved | gained).any():
            raise DataError(f"Every column that the {orientation} orientation counts is fixed.")
        return cls(saved, gained, held)

    @property
    def counted(self) -> Bools:
        return self.saved | self.gained

    def means(self, values: Floats) -> tuple[Floats, Floats]:
        """The weights that turn relative changes into Dx and Dy, which leave out values of 0."""
        positive, means = values > 0, []
        for side in (self.saved, self.gained):
            weights = np.zeros(values.shape)
            if side.any():
                weights[positive & side] = 1.0
                weights /= np.maximum(np.einsum("ij->i", weights), 1)[:, None]
            means.append(weights)
        return means[0], means[1]

    def ratios(self, values: Floats, targets: Floats) -> Floats:
        """(1 − Dx) / (1 + Dy), for targets that improve every counted column."""
        savings, gains = self.means(values)
        left = targets / np.where(values > 0, values, np.inf)
        gained = np.einsum("ij,ij->i", gains, np.abs(left - 1))
        if not self.saved.any():
            return 1 / (1 + gained)
        saved = np.einsum("ij,ij->i", savings, 1 - left)
        # What is left of the inputs keeps its digits, however little it is.
        kept = np.where(saved < 0.5, 1 - saved, np.einsum("ij,ij->i", savings, left))
        return kept / (1 + gained)


def technology_columns(sample: Sample) -> tuple[str, ...]:
    return sample.input_names + sample.undesirable_names + sample.output_names


def fixed_names(fixed: Fixed) -> list[str]:
    if isinstance(fixed, str) or not isinstance(fixed, Iterable):
        return [] if fixed is None else [fixed]
    return list(fixed)


def column_place(names: tuple[str, ...], name: object, option: str) -> int:
    if str(name) not in names:
        raise DataError(
            f"In {option}, there is no column {name!r}.{suggestion(str(name), names)} The columns "
            f"are {', '.join(names)}."
        )
    return names.index(str(name))
