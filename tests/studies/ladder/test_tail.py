"""The selection behind the tail's mean share, against sorting."""

import numpy as np
import pytest

from fdefgeom.runtime.jit import kernel
from fdefgeom.studies.ladder.shares import SHARES, TAIL, Outlays, figure


@kernel
def tail_mean(outlays):
    return figure(outlays, TAIL)


@pytest.mark.parametrize("count", [1, 3, 127, 1001])
@pytest.mark.parametrize("kind", ["plain", "sorted", "tied", "light tail"])
def test_the_tail_is_that_of_the_sorted_shares(count, kind):
    shares = np.random.default_rng(count).random(count)
    shares = {"sorted": np.sort(shares), "tied": shares.round(1)}.get(kind, shares)
    weights = shares**8 if kind == "light tail" else np.ones(count)
    outlays = Outlays.of(np.ones((count, 1)), weights)
    outlays.rows[SHARES] = np.resize(shares, outlays.rows.shape[1])
    order = np.argsort(shares)
    taken = np.diff(np.minimum(np.cumsum(weights[order] / weights.max()), outlays.tail), prepend=0)
    assert tail_mean(outlays) == pytest.approx(taken @ shares[order] / outlays.tail, rel=1e-12)
