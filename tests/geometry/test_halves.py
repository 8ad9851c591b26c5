"""A boundary is the same whether it is grown whole, in halves, or from an inner one."""

import os

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.geometry.certify.convexity import certified_surface
from fdefgeom.geometry.cone import Cone
from fdefgeom.geometry.hull import gathering, halves, quickhull
from fdefgeom.geometry.hull.quickhull import Inner, triangulate
from tests.known import members

SEEDS = int(os.environ.get("FDEFGEOM_SEEDS", 10))
MOST = 10**6


def cone_of(sample, vrs):
    return Cone.of(sample, np.arange(len(sample)), vrs, 1e-13)


def certified_simplices(cone, boundary):
    certified_surface(cone, boundary)
    np.testing.assert_allclose(boundary.normals @ cone.centre[0], 1, rtol=1e-13)
    return sorted(np.sort(boundary.corners, axis=1).tolist())


def halve_early(monkeypatch):
    """Returns a list that gets, for each pair of finished halves, whether they met."""
    met, link = [], gathering._link

    def noting_link(one, other):
        met.append(False)
        link(one, other)
        met[-1] = True

    monkeypatch.setattr(gathering, "_link", noting_link)
    monkeypatch.setattr(halves, "_LEAST_ROOM", 1)
    monkeypatch.setattr(quickhull, "_TRIAL", 1)
    return met


@pytest.mark.parametrize("vrs", [False, True])
@pytest.mark.parametrize("shape", [(900, 1, 2), (500, 2, 2), (200, 3, 2), (40, 4, 4)])
def test_halves_make_the_whole(shape, vrs, monkeypatch):
    cone = cone_of(fg.datasets.random_sample(*shape, efficient_share=0.5), vrs)
    monkeypatch.setattr(halves, "_LEAST_ROOM", np.inf)
    whole = certified_simplices(cone, triangulate(cone, MOST))
    met = halve_early(monkeypatch)
    assert certified_simplices(cone, triangulate(cone, MOST)) == whole
    assert met == [True]


def test_the_seams_do_not_count_against_the_limit(monkeypatch):
    cone = cone_of(fg.datasets.random_sample(60, 3, 3, efficient_share=1), vrs=False)
    met = halve_early(monkeypatch)
    count = len(triangulate(cone, MOST).corners)
    assert len(triangulate(cone, count).corners) == count
    assert met == [True, True]
    with pytest.raises(fg.LimitError):
        triangulate(cone, count - 1)


def test_halves_that_ties_keep_from_meeting_give_way_to_the_whole(monkeypatch):
    table = np.random.default_rng(0).integers(1, 7, (SEEDS, 300, 3))
    samples = [fg.Sample(X, (X.sum(axis=1, keepdims=True) * X[::-1]) ** 0.5 // 1) for X in table]
    wholes = [fg.find_frontier(sample, "native", "vrs") for sample in samples]
    met = halve_early(monkeypatch)
    monkeypatch.setattr(quickhull, "is_worth_halving", lambda growth: growth.waiting > 1)
    for sample, whole in zip(samples, wholes, strict=True):
        halved = fg.find_frontier(sample, "native", "vrs")
        assert (members(halved), halved.certificate) == (members(whole), whole.certificate)
    assert False in met


@pytest.mark.parametrize("vrs", [False, True])
@pytest.mark.parametrize("step", [1, 3, 50])
def test_a_boundary_grown_from_an_inner_one_is_the_same(step, vrs):
    cone = cone_of(fg.datasets.random_sample(400, 2, 3), vrs)
    some = cone.subset(slice(None, None, step))
    inner = Inner(some, triangulate(some, MOST))
    assert not inner.boundary.has_ties
    grown, whole = triangulate(cone, MOST, inner), triangulate(cone, MOST)
    assert certified_simplices(cone, grown) == certified_simplices(cone, whole)
