"""The samples that are timed."""

from typing import NamedTuple

import numpy as np

import fdefgeom as fg

_WHOLE_NUMBERS = {
    "1 to 5": lambda rng, shape: rng.integers(1, 6, shape),
    "1 to 20": lambda rng, shape: rng.integers(1, 21, shape),
    # The first input is one more, so that no unit has output from nothing.
    "Poisson(2)": lambda rng, shape: rng.poisson(2, shape) + np.eye(1, shape[1]),
}


class Case(NamedTuple):
    units: int
    inputs: int
    outputs: int
    efficient_share: float = 0.0
    uniform: bool = False  # Independent uniform columns in place of `random_sample`.
    whole_numbers: str = ""  # Or independent columns of these.

    def sample(self) -> fg.Sample:
        if self.uniform or self.whole_numbers:
            rng, shape = np.random.default_rng(0), (self.units, self.inputs + self.outputs)
            if self.uniform:
                table = rng.uniform(10, 100, shape)
            else:
                table = _WHOLE_NUMBERS[self.whole_numbers](rng, shape)
            return fg.Sample(table[:, : self.inputs], table[:, self.inputs :])
        return fg.datasets.random_sample(*self[:3], efficient_share=self.efficient_share)

    def sized(self, quick: bool) -> "Case":
        return self._replace(units=max(self.units // 10, 100)) if quick else self

    def __str__(self) -> str:
        kind = f", {self.efficient_share:.0%} efficient" if self.efficient_share else ""
        if self.uniform:
            kind = f", uniform{kind}"
        if self.whole_numbers:
            kind = f", {self.whole_numbers}"
        return f"{self.units:,} units ({self.inputs}+{self.outputs}{kind})"


GRID = (
    Case(1_000_000, 2, 2),
    Case(100_000, 2, 3),
    Case(100_000, 3, 3),
    Case(1_000, 4, 4),
    Case(300, 5, 5),
)
UNIFORM = tuple(case._replace(uniform=True) for case in GRID)
HALF_EFFICIENT = (
    Case(100_000, 2, 2, 0.5),
    Case(20_000, 2, 3, 0.5),
    Case(10_000, 3, 3, 0.5),
    Case(1_000, 4, 4, 0.5),
    Case(300, 5, 5, 0.5),
)
TIED = tuple(
    Case(*shape, whole_numbers=kind)
    for kind in _WHOLE_NUMBERS
    for shape in ((100_000, 2, 3), (100_000, 3, 3), (10_000, 3, 3), (1_000, 4, 4))
)
SMALL = tuple(Case(units, 2, 2) for units in (100, 1_000, 10_000))
