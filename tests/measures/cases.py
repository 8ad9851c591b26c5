"""Seeded frontiers, each with the units to score against it."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

import fdefgeom as fg
from tests.known import degenerate_sample

both_rts = pytest.mark.parametrize("rts", ["crs", "vrs"])
MAXIMAL = {"faces": "maximal"}
SKIP = {"zero_outputs": "skip"}


class Case(NamedTuple):
    frontier: fg.Frontier
    X: np.ndarray  # The units that shape the frontier.
    Y: np.ndarray
    other: fg.Sample  # The frontier's own units, and then some strangers.

    def expected(self, oracle):
        return np.array([oracle(x, y) for x, y in zip(self.other.X, self.other.Y, strict=True)])

    def check(self, measure, expected, *, atol=1e-7, rtol=0, **options):
        """Score the own units and the other sample, and return the second result."""
        for sample in (None, self.other):
            result = measure(self.frontier, sample, **options)
            wanted = expected[: len(result.scores)]
            np.testing.assert_allclose(result.scores, wanted, rtol=rtol, atol=atol)
            missing = np.isnan(wanted)
            assert ((result.reasons != "") == missing).all()
            assert (np.isnan(result.target_outputs) == missing[:, None]).all()
        return result


def _case(sample, strangers, rts, exclude=()):
    X, Y = (np.vstack(pair) for pair in zip((sample.X, sample.Y), strangers, strict=True))
    kept = np.delete(np.arange(len(sample)), exclude)
    frontier = fg.find_frontier(sample, rts=rts, exclude=exclude)
    return Case(frontier, sample.X[kept], sample.Y[kept], fg.Sample(X, Y))


@cache
def ordinary(seed, rts):
    """Even seeds are degenerate, with zeros; every third leaves out an extreme unit."""
    rng = np.random.default_rng(seed)
    if seed % 2:
        columns = rng.integers(1, 4, 2)
        sample = fg.datasets.random_sample(10, *columns, efficient_share=0.6, seed=seed)
    else:
        sample = degenerate_sample(seed, most_columns=5, most_units=8)
    rows = rng.integers(len(sample), size=3)
    strangers = [t[rows] * rng.integers(1, 5, t[rows].shape) / 2 for t in (sample.X, sample.Y)]
    extreme = fg.find_frontier(sample, rts=rts).extreme.tolist()
    return _case(sample, strangers, rts, extreme[:1] if seed % 3 == 0 and extreme[1:] else [])


@cache
def badly_scaled(seed, rts, orders):
    """Each value is moved by up to `orders` orders of magnitude, on its own."""
    rng = np.random.default_rng(seed)
    plain = fg.datasets.random_sample(
        12, rng.integers(1, 4), rng.integers(1, 4), efficient_share=0.6, seed=seed
    )
    own, others = (
        [t * 10.0 ** rng.uniform(-orders, orders, t.shape) for t in (plain.X, plain.Y)]
        for _ in range(2)
    )
    return _case(fg.Sample(*own), [table[:4] for table in others], rts)


def targets(result):
    """Each scored unit's row, target inputs and target outputs."""
    rows = np.flatnonzero(~np.isnan(result.scores))
    return zip(rows, result.target_inputs[rows], result.target_outputs[rows], strict=True)


def check_distances(result):
    """Each target uses no more input than its unit, and lies at the distance that was scored."""
    for row, x, y in targets(result):
        own = result.sample.Y[row]
        distance = np.abs(y[own > 0] / own[own > 0] - 1).mean()
        assert result.scores[row] == pytest.approx(1 / (1 + distance), rel=1e-9)
        assert (x <= result.sample.X[row]).all()


def check_peers(result):
    """Each target is matched or beaten by its peers' mix, in every column."""
    frontier = result.frontier
    for row, x, y in targets(result):
        peers = result.peers(int(row))
        rows, shares = list(peers), np.array(list(peers.values()))
        assert set(rows) <= set(frontier.extreme.tolist()) and (shares > 0).all()
        assert (shares @ frontier.sample.X[rows] <= x * (1 + 1e-7)).all()
        assert (shares @ frontier.sample.Y[rows] >= y * (1 - 1e-7)).all()
        assert frontier.rts == "crs" or shares.sum() == pytest.approx(1, abs=1e-7)
