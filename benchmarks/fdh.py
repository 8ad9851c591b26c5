"""Time the free disposal hull against a NumPy loop over the units."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import fdefgeom as fg
from fdefgeom.arrays import Floats, Ints
from fdefgeom.datasets import firms

from .baselines import best_time
from .goal import Goal

TIMED_UNITS = 500
SPEED_UP = 20


def numpy_loop(sample: fg.Sample, rows: Ints) -> Floats:
    """Input scores. The tables lie by column, which is quickest for NumPy."""
    X, Y = np.ascontiguousarray(sample.X.T), np.ascontiguousarray(sample.Y.T)
    scores = np.empty(len(rows))
    for k, row in enumerate(rows):
        rivals = np.flatnonzero((Y[:, [row]] <= Y).all(axis=0))
        scores[k] = (X.take(rivals, axis=1) / X[:, [row]]).max(axis=0).min()
    return scores


def run(quick: bool) -> Iterator[Goal]:
    count = 10_000 if quick else 100_000
    sample = firms(count, 3, 3)
    ours, scores = best_time(
        lambda: fg.radial_efficiency(sample, rts="fdh", orientation="input").scores
    )
    rows = np.arange(0, count, count // TIMED_UNITS)
    seconds, theirs = best_time(partial(numpy_loop, sample, rows))
    seconds *= count / len(rows)
    if not (error := np.abs(theirs - scores[rows]).max()) <= 1e-12:
        raise AssertionError(f"The scores of the NumPy loop differ by {error}.")
    yield Goal(
        f"FDH scores for {count:,} firms (3+3)",
        f"{seconds / ours:,.0f} times as fast as a NumPy loop, scaled up from {len(rows)} units "
        f"({ours:.3f} s against {seconds:.1f} s; equal to {error:.0e})",
        f"at least {SPEED_UP} times",
        seconds >= SPEED_UP * ours,
    )
