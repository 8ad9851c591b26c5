"""The generators of samples."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.spatial import KDTree

import fdefgeom as fg
from fdefgeom.datasets import density_sample, firms


def test_firms_follow_the_published_recipe_bit_for_bit():
    rng = np.random.default_rng(7)
    size = np.exp(rng.normal(0, 1.2, (50, 1)))
    X = size * np.exp(rng.normal(0, 0.35, (50, 2)))
    Y = size * np.exp(rng.normal(0, 0.5, (50, 3)) - abs(rng.normal(0, 0.3, (50, 1))))
    sample = firms(50, 2, 3, seed=7)
    assert np.array_equal(sample.X, X) and np.array_equal(sample.Y, Y)


def extreme_by_lps(sample, rts):
    """The units that no mix of the others matches."""
    units, count = np.hstack([sample.X, -sample.Y]), len(sample)
    convex = {"A_eq": np.ones((1, count)), "b_eq": [1]} if rts == "vrs" else {}
    shares = [linprog(np.eye(count)[k], units.T, units[k], **convex).fun for k in range(count)]
    return np.flatnonzero(np.array(shares) > 0.5).tolist()


@pytest.mark.parametrize(
    ("shape", "density", "count"),
    [
        ((10, 1, 1), 0.1, 1),
        ((20, 1, 2), 0.5, 10),
        ((20, 2, 1), 1, 20),
        ((25, 2, 2), 0.1, 2),
        ((30, 1, 4), 0.26, 8),
        ((20, 10, 10), 0.25, 5),
    ],
)
def test_the_density_is_exact_under_both_returns(shape, density, count):
    sample = density_sample(*shape, density, seed=count)
    assert (len(sample), sample.X.shape[1], sample.Y.shape[1]) == shape
    extreme = extreme_by_lps(sample, "crs")
    assert len(extreme) == count and extreme == extreme_by_lps(sample, "vrs")


@pytest.mark.parametrize("columns", [(1, 2), (2, 1), (2, 2), (1, 3)])
def test_crowded_extreme_units_stand_clear_of_each_other(columns):
    """The surface's tangent plane at each passes its nearest neighbours by far more than a tie."""
    sample = density_sample(100_000, *columns, density=1)
    X, Y = (part / np.linalg.norm(sample.Y, axis=1)[:, None] for part in (sample.X, sample.Y))
    np.testing.assert_allclose(X.prod(axis=1), 1, rtol=1e-14)
    points = np.hstack([np.log(X), Y])
    near = KDTree(points).query(points, 2)[1][:, 1]
    assert ((X[near] / X).mean(axis=1) - (Y[near] * Y).sum(axis=1)).min() > 2e-12


def test_the_seed_alone_decides():
    first, again, other = (density_sample(30, 2, 2, seed=seed).X for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((20, 1, 1, 0.1), "only one under constant returns"),
        ((4, 2, 2, 0.1), "every sample has one"),
        ((200_000, 1, 2, 0.6), "one curve"),
        ((20, 2, 2, 10), "at most 1"),
        ((20, 2, 2, np.nan), "at most 1"),
        ((20, 0, 2, 0.1), "inputs must be a whole number"),
        ((20.5, 2, 2, 0.1), "units must be a whole number"),
        ((20, 2, 2, 0.1, -1), "seed must be a whole number"),
    ],
)
def test_a_sample_that_cannot_be_is_refused(arguments, cause):
    with pytest.raises(fg.DataError, match=cause):
        density_sample(*arguments)
