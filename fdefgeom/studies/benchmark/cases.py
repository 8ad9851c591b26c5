"""The samples of an experiment: a grid of generated ones, or the user's."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, ValuesView
from functools import partial
from hashlib import sha256
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...data.facts import reading_notes
from ...data.panel import Panel, require_sample
from ...data.sample import Sample
from ...datasets.generated import density_sample, extreme_count, firms, random_sample
from ...errors import DataError, require_choice, whole_number
from ...frontier import FrontierOptions, unlisted_frontier
from ...options import spelt_both_ways
from ..checks import counted

GENERATORS: dict[str, Callable[..., Sample]] = {
    "firms": firms,
    "random": random_sample,
    "density": density_sample,
}
DEFAULT_DENSITY = 0.1
_SEVERAL = (Mapping, list, tuple, Iterator, ValuesView)


class Case(NamedTuple):
    """One sample. Those that differ only in their seeds have one name."""

    name: str
    units: int
    inputs: int
    outputs: int
    density: float | None
    seed: int | None  # None for the user's own.
    draw: Callable[[], Sample]
    notes: tuple[str, ...] = ()  # On what was left out in reading it.

    @property
    def label(self) -> str:
        return self.name if self.seed is None else f"{self.name}, seed {self.seed}"

    def includes(self, other: Case) -> bool:
        """Whether it is from the same seed, and no smaller in any respect."""
        own, theirs = ((c.units, c.inputs, c.outputs, c.density or 0) for c in (self, other))
        return self.seed == other.seed and all(map(operator.ge, own, theirs))


def fingerprint(sample: Sample) -> str:
    """Of the numbers in their roles. Names play no part in a run."""
    digest = sha256()
    for block in (sample.X, sample.undesirable, sample.Y):
        digest.update(repr(block.shape).encode())
        digest.update(np.ascontiguousarray(block, "<f8").data)
    return digest.hexdigest()


def given_cases(samples: Any, options: FrontierOptions) -> list[Case]:
    if isinstance(samples, Panel) or not isinstance(samples, _SEVERAL):
        samples = [samples]
    if not isinstance(samples, Mapping):
        samples = {f"sample {k}": sample for k, sample in enumerate(samples, 1)}
    if not samples:
        raise DataError("Give at least one sample.")
    _require_distinct("samples", list(map(str, samples)))
    cases = []
    for name, sample in samples.items():
        require_sample(sample)
        try:
            unlisted_frontier(sample, options)
        except DataError as error:
            raise DataError(f"{name}: {error}") from None
        inputs = sample.X.shape[1] + sample.undesirable.shape[1]
        # Only the numbers go to a run: the user's labels might not be picklable.
        draw = partial(Sample, sample.X, sample.Y, undesirable=sample.undesirable)
        shape = (len(sample), inputs, sample.Y.shape[1])
        cases.append(Case(str(name), *shape, None, None, draw, tuple(reading_notes(sample))))
    return cases


def grid_cases(
    generator: Any, units: Any, columns: Any, densities: Any, seeds: Any
) -> tuple[list[Case], dict[str, Any]]:
    """The cases, small ones first, and the grid as settings."""
    if units is None or columns is None:
        raise DataError(
            "Give samples (FILE), or else a grid with both units and columns, such as "
            "--units 20,30 --columns 2+2."
        )
    if generator is None:
        generator = "firms" if densities is None else "density"
    require_choice("generator", generator, tuple(GENERATORS))
    if generator != "density" and densities is not None:
        raise DataError(
            f"The generator {generator} has no set share of extreme units. Leave out "
            f"{spelt_both_ways('densities')}, or use the generator density."
        )
    counts = _axis("units", units, _unit_count)
    if isinstance(columns, tuple) and all(isinstance(count, int) for count in columns):
        columns = [columns]
    shapes = _axis("columns", columns, _shape)
    shares: list[Any] = [None]
    if generator == "density":
        shares = _axis("densities", DEFAULT_DENSITY if densities is None else densities, _density)
    seeds = whole_number(spelt_both_ways("seeds"), 1 if seeds is None else seeds, 1)
    cases = []
    for (inputs, outputs), density, count in product(shapes, shares, counts):
        name = f"{counted(count, 'unit')}, {inputs}+{outputs}"
        draw = partial(GENERATORS[generator], count, inputs, outputs)
        if density is not None:
            extreme_count(count, inputs, outputs, density)
            name, draw = f"{name}, density {density:.15g}", partial(draw, density)
        cases += [
            Case(name, count, inputs, outputs, density, seed, partial(draw, seed=seed))
            for seed in range(1, seeds + 1)
        ]
    return cases, {
        "generator": generator,
        "units": counts,
        "columns": [f"{inputs}+{outputs}" for inputs, outputs in shapes],
        "densities": shares if generator == "density" else None,
        "seeds": seeds,
    }


def entries(option: str, given: Any, parsed: Callable[[Any], Any]) -> list[Any]:
    """One value, a list, or text with commas, as a list with no repeats."""
    if isinstance(given, str):
        given = [word.strip() for word in given.split(",")]
    values = list(map(parsed, given if isinstance(given, Iterable) else [given]))
    _require_distinct(option, values)
    return values


def _axis(option: str, given: Any, parsed: Callable[[Any], Any]) -> list[Any]:
    if not (values := entries(option, given, parsed)):
        raise DataError(f"{spelt_both_ways(option)} is empty. Give at least one value.")
    return sorted(values)


def _require_distinct(option: str, values: list[Any]) -> None:
    for k, value in enumerate(values):
        if value in values[:k]:
            raise DataError(f"{value!r} comes twice among the {option}. Give each once.")


def _unit_count(value: Any) -> int:
    if isinstance(value, str) and re.fullmatch("[1-9][0-9_]*(?<!_)", value):
        value = int(value.replace("_", ""))
    return whole_number("Each of the units (--units), with no comma in it,", value, 1)


def _shape(value: Any) -> tuple[int, int]:
    if isinstance(value, str) and (match := re.fullmatch(r"([0-9]+) *\+ *([0-9]+)", value)):
        value = tuple(map(int, match.groups()))
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise DataError(
            f"Give the columns (--columns) as inputs+outputs, such as 2+3; got {value!r}."
        )
    return whole_number("The inputs", value[0], 1), whole_number("The outputs", value[1], 1)


def _density(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise DataError(f"A density is a share, such as 0.1; got {value!r}.") from None
