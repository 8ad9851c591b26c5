"""Time four runs in a row of whole commands, from an empty cache, against importing libraries."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import fdefgeom as fg

from .baselines import best_time
from .goal import Goal

IMPORTS = ["-c", "import pandas, numba, scipy.spatial"]
EXAMPLE = ["analyze", "--example", "china_985"]
# A command, and its firms' units, inputs and outputs.
CASES = [
    ("analyze", 500, 3, 3),
    ("analyze", 400, 3, 4),
    ("analyze", 1000, 4, 4),
    ("analyze", 300, 7, 7),
    ("analyze", 1000, 6, 6),
    ("targets", 500, 3, 3),
    ("targets", 1000, 8, 3),
    ("bootstrap", 500, 3, 3),
]
# The most that any run and the fourth may take, as multiples of the imports.
GOALS = {"analyze": (10, 2.5), "targets": (10, 2.5), "bootstrap": None}


def run(quick: bool) -> Iterator[Goal]:
    yield _four_runs("The README's example", EXAMPLE, (5, 2))
    with TemporaryDirectory() as folder:
        for command, units, inputs, outputs in CASES[:1] if quick else CASES:
            sample, path = fg.datasets.firms(units, inputs, outputs), Path(folder) / "firms.csv"
            sample.to_frame().to_csv(path)
            words = [command, str(path), "--inputs", ",".join(sample.input_names)]
            words += ["--outputs", ",".join(sample.output_names)]
            label = f"{command} of {units:,} firms with {inputs}+{outputs}"
            yield _four_runs(label, words, GOALS[command])


def _four_runs(label: str, words: list[str], most: tuple[float, float] | None) -> Goal:
    with TemporaryDirectory() as cache:
        imports, _ = best_time(partial(_python, IMPORTS, cache))
        command = partial(_python, ["-m", "fdefgeom", *words], cache)
        times, outputs = zip(*(best_time(command, repeats=1) for _ in range(4)), strict=True)
    if not outputs[0] or len(set(outputs)) > 1:
        raise AssertionError(f"{label}: the runs did not print one result.")
    ratios = [seconds / imports for seconds in times]
    measured = (
        f"{', '.join(f'{ratio:.1f}' for ratio in ratios)} times the import of pandas, Numba and "
        f"scipy.spatial ({imports:.2f} s)"
    )
    if most is None:
        return Goal(label, measured)
    target = f"at most {most[0]} times each, and {most[1]} times the fourth"
    return Goal(label, measured, target, max(ratios) <= most[0] and ratios[-1] <= most[1])


def _python(arguments: list[str], cache: str) -> str:
    settings = os.environ | {"NUMBA_CACHE_DIR": cache}
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=settings, capture_output=True, text=True, check=True).stdout
