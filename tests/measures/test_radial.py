"""Radial scores and scale efficiency."""

import numpy as np
import pytest

import fdefgeom as fg
from tests.measures import exact_oracles
from tests.measures.cases import badly_scaled, both_rts, check_peers, ordinary
from tests.oracles import radial_lp

both_orientations = pytest.mark.parametrize("orientation", ["output", "input"])


@both_rts
@both_orientations
@pytest.mark.parametrize("seed", range(10))
def test_against_lps(seed, rts, orientation):
    case = ordinary(seed, rts)
    expected = case.expected(lambda x, y: radial_lp(case.X, case.Y, x, y, rts, orientation))
    result = case.check(fg.radial_efficiency, expected, orientation=orientation)
    scores, known = result.scores[:, None], ~np.isnan(expected)
    X, Y = case.other.X, case.other.Y
    wanted = np.hstack([X, Y / scores] if orientation == "output" else [X * scores, Y])
    found = np.hstack([result.target_inputs, result.target_outputs])
    np.testing.assert_allclose(found[known], wanted[known], rtol=1e-12)
    assert result.outside[expected > 1 + 1e-9].all()
    assert not result.outside[expected < 1 + 1e-9].any()
    check_peers(result)


@both_rts
@both_orientations
@pytest.mark.parametrize(("seed", "orders"), [(27, 6), (28, 6), (5, 9)])
def test_tiny_scores_keep_their_digits(seed, orders, rts, orientation):
    case = badly_scaled(seed, rts, orders)
    X, Y = case.X[case.frontier.extreme], case.Y[case.frontier.extreme]
    expected = case.expected(lambda x, y: exact_oracles.radial(X, Y, x, y, rts, orientation))
    check_peers(
        case.check(fg.radial_efficiency, expected, atol=0, rtol=1e-7, orientation=orientation)
    )


def test_an_excluded_unit_gets_its_super_efficiency():
    sample = fg.datasets.china_985()
    result = fg.radial_efficiency(fg.find_frontier(sample, exclude="TSU"))
    assert sample.names_at(np.flatnonzero(result.outside)) == ["TSU"]
    assert result.scores[sample.position("TSU")] == pytest.approx(1.741, abs=5e-4)


@both_orientations
def test_scale_efficiency(orientation):
    sample = fg.datasets.random_sample(15, 2, 2, seed=3)
    crs, vrs = (fg.find_frontier(sample, rts=rts) for rts in ("crs", "vrs"))
    X, Y = sample.X, sample.Y
    expected = [
        radial_lp(X, Y, x, y, "crs", orientation) / radial_lp(X, Y, x, y, "vrs", orientation)
        for x, y in zip(X, Y, strict=True)
    ]
    found = fg.scale_efficiency(crs, vrs, orientation=orientation)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7)
    for pair in ((vrs, crs), (crs, fg.find_frontier(sample, rts="vrs", exclude=[0]))):
        with pytest.raises(fg.DataError, match="of the same units"):
            fg.scale_efficiency(*pair)


@pytest.mark.parametrize("least", [1, 0.3, 7e5])
def test_inputs_that_allow_no_output_have_no_output_projection(least):
    frontier = fg.find_frontier(fg.Sample([least, 2 * least], [0, 3]), rts="vrs")
    result = fg.radial_efficiency(frontier, fg.Sample([least, 1.000001 * least], [2, 3]))
    np.testing.assert_allclose(result.scores, [np.nan, 1e6], rtol=1e-8)
    assert result.outside.all() and "no positive radial change" in result.reasons[0]


@both_orientations
def test_a_unit_of_the_best_scale_has_a_scale_efficiency_of_exactly_1(orientation):
    table = np.random.default_rng(0).integers(1, 6, (200, 4))
    sample = fg.Sample(table[:, :2], table[:, 2:])
    frontiers = (fg.find_frontier(sample, rts=rts) for rts in ("crs", "vrs"))
    scale = fg.scale_efficiency(*frontiers, orientation=orientation)
    assert set(scale[scale > 1 - 1e-9]) == {1}


def test_an_extreme_unit_is_its_own_only_peer_whatever_its_size():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        table = 10 ** rng.uniform(0, 8, (30, 1)) * rng.lognormal(0, 0.5, (30, 5))
        frontier = fg.find_frontier(fg.Sample(table[:, :3], table[:, 3:]), rts="vrs")
        peers = fg.radial_efficiency(frontier).to_frame(frontier.extreme)["peers"]
        assert peers.tolist() == [f"{name} (1)" for name in peers.index]


def test_an_exact_frontier_ties_only_what_floats_cannot_tell_apart():
    sample = fg.Sample([1, 1], [1, 1 - 1e-13])
    assert fg.radial_efficiency(fg.find_frontier(sample)).scores[1] == 1
    assert fg.radial_efficiency(fg.find_frontier(sample, tolerance=0)).scores[1] < 1
