"""Samples large enough for screening, growing storage and threads."""

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.enumerators import native
from fdefgeom.frontier import technology_of
from fdefgeom.geometry.cone import Cone
from fdefgeom.geometry.copies import first_copies
from fdefgeom.geometry.hull import growth
from tests.known import members

SCORES = fg.radial_efficiency, fg.robust_efficiency, fg.closest_efficiency, fg.russell_efficiency


def table_of(kind, count, columns):
    rng = np.random.default_rng(count + columns)
    if kind == "uniform":
        return rng.uniform(1, 100, (count, columns))
    if kind == "integers":
        table = rng.integers(0, 9, (count, columns))
        table[:, 0] += 1
        return table
    # Qhull gives out where tens of thousands of units crowd one curve.
    share = {"smooth": 0, "many efficient": 3_000 / count}[kind]
    sample = fg.datasets.random_sample(count, 2, columns - 2, efficient_share=share)
    return np.hstack([sample.X, sample.Y])


@pytest.mark.parametrize("rts", ["crs", "vrs"])
@pytest.mark.parametrize("kind", ["smooth", "many efficient", "uniform", "integers"])
@pytest.mark.parametrize(("count", "columns"), [(70_000, 3), (6_000, 4), (4_200, 5)])
def test_native_matches_qhull(count, columns, kind, rts):
    table = table_of(kind, count, columns)
    sample = fg.Sample(table[:, :2], table[:, 2:])
    ours, theirs = (fg.find_frontier(sample, method, rts) for method in ("native", "qhull"))
    assert ours.extreme.tolist() == theirs.extreme.tolist()
    assert (
        technology_of(ours).facets.fdefs.members.tolist()
        == technology_of(theirs).facets.fdefs.members.tolist()
    )
    assert ours.facet_counts.tolist() == theirs.facet_counts.tolist()
    np.testing.assert_allclose(ours.facets.input_weights, theirs.facets.input_weights, rtol=1e-10)


@pytest.mark.parametrize("rts", ["crs", "vrs"])
@pytest.mark.parametrize("kind", ["smooth", "uniform", "integers"])
def test_every_fdef_supports_every_unit_and_holds_the_right_ones(kind, rts):
    table = table_of(kind, 20_000, 4)
    sample = fg.Sample(table[:, :2], table[:, 2:])
    frontier = fg.find_frontier(sample, rts=rts)
    for facet in frontier.facets:
        costs, revenues = sample.X @ facet.input_weights, sample.Y @ facet.output_weights
        gaps = (costs + facet.intercept - revenues) / (costs + abs(facet.intercept) + revenues)
        assert np.flatnonzero(gaps < 1e-13).tolist() == sorted(facet.members + facet.others)
        assert gaps.min() > -1e-13


def test_screening_keeps_a_unit_that_is_barely_outside(monkeypatch):
    inside = fg.datasets.random_sample(30_000, 2, 2)
    projected = fg.radial_efficiency(fg.find_frontier(inside)).target_outputs[:5]
    sample = fg.Sample(
        np.vstack([inside.X, inside.X[:5]]), np.vstack([inside.Y, projected * (1 + 1e-11)])
    )
    screened = fg.find_frontier(sample)
    assert screened.extreme[-5:].tolist() == list(range(30_000, 30_005))
    monkeypatch.setattr(native, "_FEWEST_TO_SCREEN", np.inf)
    assert members(fg.find_frontier(sample)) == members(screened)


def places_of_units(frontier):
    listed = technology_of(frontier).facets.listed
    on_facets = sorted(zip(listed.spanning.tolist(), listed.others.tolist(), strict=True))
    return frontier.extreme.tolist(), dict(frontier.twins), on_facets


@pytest.mark.parametrize("rts", ["crs", "vrs"])
@pytest.mark.parametrize("options", [{}, {"tolerance": 0}, {"restrictions": "x1 >= x2"}])
def test_copies_that_are_set_aside_return_to_their_places(options, rts, monkeypatch):
    table = np.random.default_rng(0).poisson(1.5, (600, 4)) + np.eye(1, 4)
    sample = fg.Sample(table[:, :2], table[:, 2:])
    whole = fg.find_frontier(sample, rts=rts, exclude=[0, 7], **options)
    set_aside = []
    monkeypatch.setattr(native, "_FEWEST_TO_SCREEN", 500)
    monkeypatch.setattr(native, "_THINNING", 3)
    monkeypatch.setattr(
        native, "first_copies", lambda cone: set_aside.append(0) or first_copies(cone)
    )
    thinned = fg.find_frontier(sample, rts=rts, exclude=[0, 7], **options)
    assert set_aside
    assert places_of_units(thinned) == places_of_units(whole)


def test_units_that_differ_in_their_last_digit_are_no_copies():
    X = np.array([[1e9, 1], [1e9, 1 + 2e-16], [1e9, 1], [2e9, 1], [1e9, 1 + 2e-16]])
    cone = Cone.of(fg.Sample(X, np.ones(5)), np.arange(5), False, 0.0)
    firsts = first_copies(cone)
    assert (X[firsts] == X).all()
    assert firsts[:4].tolist() == [0, 1, 0, 3]


def test_threads_change_no_bit(monkeypatch):
    sample, results = fg.datasets.random_sample(20_000, 2, 3), []
    for threads in (1, 5):
        monkeypatch.setenv("NUMBA_NUM_THREADS", str(threads))
        frontier = fg.find_frontier(sample)
        arrays = [
            frontier.extreme,
            technology_of(frontier).facets.fdefs.members.items,
            frontier.facets.output_weights,
        ]
        results.append(arrays + [score(frontier).target_outputs for score in SCORES])
    for one, many in zip(*results, strict=True):
        np.testing.assert_array_equal(one, many)


@pytest.mark.parametrize("decimals", [0, 9])
def test_a_store_that_keeps_running_out_changes_nothing(decimals, monkeypatch):
    table = np.round(table_of("smooth", 2_000, 5) / 5, decimals)
    sample = fg.Sample(table[:, :2], table[:, 2:])
    roomy = fg.find_frontier(sample, "native", "vrs")
    monkeypatch.setattr(growth, "_FIRST_ROOM", 0)
    tight = fg.find_frontier(sample, "native", "vrs")
    assert (members(tight), tight.certificate) == (members(roomy), roomy.certificate)
    assert len(tight.facets) > 0
