"""Closest targets, on the extended facets and on the efficient frontier."""

import numpy as np
import pytest

import fdefgeom as fg
from tests.known import known
from tests.measures import exact_oracles
from tests.measures.cases import (
    MAXIMAL,
    SKIP,
    badly_scaled,
    both_rts,
    check_distances,
    ordinary,
    targets,
)
from tests.oracles import closest_milp, closest_on_faces, closest_scan, room_to_improve


@both_rts
@pytest.mark.parametrize("seed", range(30))
def test_planes_against_a_scan(seed, rts):
    case = ordinary(seed, rts)
    facets = case.frontier.facets
    expected = case.expected(lambda x, y: closest_scan(facets, x, y))
    case.check(fg.closest_efficiency, np.where(case.other.Y.all(axis=1), expected, np.nan))
    result = case.check(fg.closest_efficiency, expected, **SKIP)
    check_distances(result)
    for row, x, y in targets(result):
        facet = facets[result.references[row]]
        gap = facet.input_weights @ x - facet.output_weights @ y + facet.intercept
        assert abs(gap) < 1e-9 or (gap < 0 and result.outside[row])
        assert np.count_nonzero(result.slacks[row]) <= 1


@both_rts
def test_planes_of_a_large_frontier(rts):
    sample = fg.datasets.random_sample(1200, 2, 3, seed=1)
    frontier = fg.find_frontier(sample, rts=rts)
    expected = [
        closest_scan(frontier.facets, *unit) for unit in zip(sample.X, sample.Y, strict=True)
    ]
    np.testing.assert_allclose(fg.closest_efficiency(frontier).scores, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("faces", ["fdef", "maximal"])
def test_a_list_with_no_graph_gives_the_same(faces):
    scores = [
        fg.closest_efficiency(
            fg.find_frontier(known("zeros")[0], method), faces=faces, **SKIP
        ).scores
        for method in ("native", "milp")
    ]
    np.testing.assert_allclose(*scores, rtol=0, atol=1e-12)


@both_rts
@pytest.mark.parametrize("seed", range(8))
def test_faces_against_a_milp(seed, rts):
    case = ordinary(seed, rts)
    expected = case.expected(lambda x, y: closest_milp(case.X, case.Y, x, y, rts))
    with_zeros = np.where(case.other.Y.all(axis=1), expected, np.nan)
    case.check(fg.closest_efficiency, with_zeros, **MAXIMAL)
    result = case.check(fg.closest_efficiency, expected, **MAXIMAL, **SKIP)
    check_distances(result)
    assert not (result.slacks < 0).any()
    for _, x, y in targets(result):
        assert room_to_improve(case.X, case.Y, x, y, rts) < 1e-7


@both_rts
def test_the_search_passes_over_no_face(rts):
    sample = fg.datasets.random_sample(40, 2, 3, seed=2)
    frontier = fg.find_frontier(sample, rts=rts)
    X, Y, faces = sample.X, sample.Y, [face.members for face in frontier.maximal_faces]
    rows = np.delete(np.arange(len(sample)), frontier.extreme)[:5]
    expected = [closest_on_faces(X, Y, faces, X[row], Y[row], rts) for row in rows]
    found = fg.closest_efficiency(frontier, **MAXIMAL).scores[rows]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7)


@both_rts
@pytest.mark.parametrize("seed", [206, 208])
def test_faces_of_badly_scaled_data(seed, rts):
    case = badly_scaled(seed, rts, 8)
    faces = [face.members for face in case.frontier.maximal_faces]
    expected = case.expected(
        lambda x, y: exact_oracles.closest_on_faces(case.X, case.Y, faces, x, y, rts)
    )
    case.check(fg.closest_efficiency, expected, atol=0, rtol=1e-6, **MAXIMAL)


@pytest.mark.parametrize("name", ["airlines", "hotels", "departments"])
def test_data_with_no_fdef_gets_strongly_efficient_targets(name):
    sample, _ = known(name)
    frontier = fg.find_frontier(sample)
    assert "no full-dimensional" in fg.closest_efficiency(frontier).reasons[sample.Y.all(axis=1)][0]
    for options, scored in (({}, sample.Y.all(axis=1)), (SKIP, sample.Y.any(axis=1))):
        result = fg.closest_efficiency(frontier, **MAXIMAL, **options)
        assert (~np.isnan(result.scores) == scored).all() and "extension" in result.measure
    check_distances(result)
    for _, x, y in targets(result):
        assert room_to_improve(sample.X, sample.Y, x, y) < 1e-7


@pytest.mark.parametrize("dear", [1e7, 1e9])
@pytest.mark.parametrize("way", ["planes", "faces", "branching", "robust"])
def test_one_dear_column_hides_no_difference_in_the_others(way, dear):
    """A column that may change at a price can only make a target cheaper than a fixed one does."""
    sample = fg.datasets.random_sample(60 if way == "branching" else 300, 2, 3)
    source = sample if way == "branching" else fg.find_frontier(sample)
    measure = fg.robust_efficiency if way == "robust" else fg.closest_efficiency

    def costs_with(first):
        costs = dict(
            zip(sample.input_names + sample.output_names, (first, 1, 1, 2, 3), strict=True)
        )
        faces = "fdef" if way in ("planes", "robust") else "maximal"
        return measure(source, faces=faces, orientation="both", costs=costs).costs

    fixed = costs_with(np.inf)
    reached = np.isfinite(fixed)
    assert reached.sum() > 20
    assert (costs_with(dear)[reached] <= fixed[reached] * (1 + 1e-7)).all()
