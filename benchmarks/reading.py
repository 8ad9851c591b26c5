"""Time `read_sample` on clean CSV files against `pandas.read_csv`."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from fdefgeom.io.reading import read_sample

REPEATS = 3


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def run(quick: bool) -> list[dict[str, Any]]:
    """One row for short decimals and one for full precision, each checked bit for bit."""
    count = 100_000 if quick else 1_000_000
    exact = np.random.default_rng(0).uniform(1, 1000, (count, 4))
    names = tuple(f"U{row}" for row in range(count))
    rows = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "units.csv")
        for digits, values in (("2 decimals", exact.round(2)), ("17 digits", exact)):
            pd.DataFrame(values, pd.Index(names, name="unit"), ["a", "b", "c", "d"]).to_csv(path)
            ours, theirs = [], []
            for _ in range(REPEATS):
                theirs.append(_timed(partial(pd.read_csv, path))[0])
                seconds, sample = _timed(partial(read_sample, path, "a,b", "c,d"))
                ours.append(seconds)
            if sample.names != names or not np.array_equal(np.hstack([sample.X, sample.Y]), values):
                raise AssertionError(f"The file with {digits} was misread.")
            rows.append(
                {
                    "goal": f"Read {count:,} rows of CSV with {digits}",
                    "measured": f"{min(ours) / min(theirs):.2f} times pandas.read_csv "
                    f"({min(ours):.2f} s against {min(theirs):.2f} s)",
                    "target": "at most 2 times at 1,000,000 rows",
                }
            )
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="read a tenth of the rows")
    for row in run(parser.parse_args().quick):
        print(f"{row['goal']}: {row['measured']}; target {row['target']}")
