"""Screening drops just the units that are clearly inside every facet."""

import os

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.geometry import inner_planes as planes_module
from fdefgeom.geometry.certify.convexity import certified_surface
from fdefgeom.geometry.cone import Cone
from fdefgeom.geometry.hull.quickhull import triangulate
from fdefgeom.geometry.inner_planes import find_cells, inner_planes
from fdefgeom.geometry.screening import near_facets
from fdefgeom.tolerances.facets import near_band

SEEDS = int(os.environ.get("FDEFGEOM_SEEDS", 16))
UNITS, CHOSEN = 1500, 40


@pytest.fixture(autouse=True)
def fine_grids(monkeypatch):
    for name in ("_FEWEST_UNITS", "_UNITS_PER_FACET", "_UNITS_PER_CORNER"):
        monkeypatch.setattr(planes_module, name, 1)


def sample_of(seed, vrs):
    rng = np.random.default_rng(seed)
    inputs, outputs = map(int, rng.integers(1, 4, 2))
    smooth = fg.datasets.random_sample(UNITS, inputs, outputs, seed=seed)
    shape = UNITS, inputs + outputs
    table = [
        np.hstack([smooth.X, smooth.Y]),
        np.exp(rng.normal(0, 2, shape)),
        rng.poisson(2, shape) + np.eye(1, shape[1]),
        rng.uniform(-1 if vrs else 1, 3, shape),
    ][seed % 4]
    if vrs:
        table[CHOSEN::5, inputs:] *= -1
    return fg.Sample(table[:, :inputs], table[:, inputs:])


def screen_of(sample, vrs):
    """The cone of the first units, and its surface's graph."""
    cone = Cone.of(sample, np.arange(CHOSEN), vrs, 1e-13)
    return cone, certified_surface(cone, triangulate(cone, 10**6)).graph


def pushed_to_the_surface(sample, cone, graph, rng):
    """The sample, with the outputs of the later units scaled to about the surface."""
    costs = cone.space.vectors(sample.X, 0 * sample.Y) @ graph.normals.T
    worths = costs - cone.space.vectors(sample.X, sample.Y) @ graph.normals.T
    with np.errstate(all="ignore"):
        factors = np.where(worths > 1e-9, costs / worths, np.inf).min(axis=1)
    factors *= 1 + rng.choice([0, 1e-12, -1e-12, 1e-6, -1e-3], UNITS)
    factors[:CHOSEN] = 1
    return fg.Sample(sample.X, sample.Y * np.where(abs(factors - 5) < 5, factors, 1)[:, None])


@pytest.mark.parametrize("vrs", [False, True])
def test_the_units_kept_are_those_that_a_scan_of_all_facets_keeps(vrs):
    for seed in range(SEEDS):
        sample = sample_of(seed, vrs)
        if seed % 8 < 4:
            rng = np.random.default_rng(seed)
            sample = pushed_to_the_surface(sample, *screen_of(sample, vrs), rng)
        cone, graph = screen_of(sample, vrs)
        facets = near_facets(cone, graph, cone.centre, np.arange(UNITS))
        points = cone.space.vectors(sample.X, sample.Y)
        gaps = points @ graph.normals.T / np.abs(points).sum(axis=1, keepdims=True)
        is_near = gaps.min(axis=1) <= near_band(cone.tolerance)
        assert (facets >= 0).tolist() == is_near.tolist(), seed
        assert gaps[is_near, facets[is_near]].max() <= near_band(cone.tolerance)


@pytest.mark.parametrize("vrs", [False, True])
def test_the_planes_spare_most_inner_units_their_walk(vrs):
    sample, rows = fg.datasets.random_sample(UNITS, 2, 2), np.arange(UNITS)
    cone, graph = screen_of(sample, vrs)
    grid = inner_planes(cone, graph, cone.centre, rows)
    points, cells = cone.space.vectors(sample.X, sample.Y), np.empty(UNITS, np.uint32)
    find_cells(grid, points, UNITS, np.empty(UNITS), cells)
    is_behind = np.einsum("ij,ij->i", grid.planes[cells], points) > 0
    is_inside = (points @ graph.normals.T).min(axis=1) > 0
    assert is_behind.sum() > 0.6 * is_inside.sum()
    assert not (is_behind & ~is_inside).any()
