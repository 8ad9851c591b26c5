"""Samples for the tests of inference, and their scores by one SciPy programme a unit."""

import numpy as np
from scipy.optimize import linprog

import fdefgeom as fg


def resized(sample, spread, seed=0):
    """The same mixes and efficiencies, with sizes that differ more."""
    size = np.random.default_rng(seed).lognormal(0, spread, (len(sample), 1))
    return fg.Sample(size * sample.X, size * sample.Y)


def rearranged(sample, seed=0):
    """The same units in another order and other units of measure."""
    rng = np.random.default_rng(seed)
    rows = rng.permutation(len(sample))
    X, Y = (part[rows] * 10 ** rng.uniform(-3, 3, part.shape[1]) for part in (sample.X, sample.Y))
    return fg.Sample(X, Y, sample.names_at(rows))


def distance(X, Y, x, y, rts, orientation):
    """1 over the radial score of (x, y) against the units (X, Y), or NaN."""
    inputs = orientation == "input"
    factor = np.concatenate([-x, 0 * y] if inputs else [0 * x, y])
    rows = np.column_stack([factor, np.vstack([X.T, -Y.T])])
    limits = np.concatenate([0 * x, -y] if inputs else [x, 0 * y])
    total = np.append(0, np.ones(len(X)))
    for sign in {"crs": (), "vrs": (1, -1), "nirs": (1,), "ndrs": (-1,)}[rts]:
        rows, limits = np.vstack([rows, sign * total]), np.append(limits, sign)
    costs = np.append(1 if inputs else -1, np.zeros(len(X)))
    found = linprog(costs, rows, limits)
    if found.status != 0 or found.x[0] < 1e-9:
        return np.nan
    return 1 / found.x[0] if inputs else found.x[0]


def pseudo_distances(sample, factors, scored, rts, orientation):
    """δ* of the units `scored` against one pseudo-sample."""
    kept = np.isfinite(factors)
    X, Y, factors = sample.X[kept], sample.Y[kept], factors[kept, None]
    X, Y = (X * factors, Y) if orientation == "input" else (X, Y / factors)
    points = zip(scored.X, scored.Y, strict=True)
    return np.array([distance(X, Y, x, y, rts, orientation) for x, y in points])
