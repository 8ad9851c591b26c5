"""The certificates accept the truth, and reject every kind of false list."""

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.arrays import Ragged
from fdefgeom.enumerators import native, qhull
from fdefgeom.geometry.certify.claims import Claim, certified_facets, certify
from fdefgeom.geometry.certify.convexity import certified_surface
from fdefgeom.geometry.certify.exact import certify_exact
from fdefgeom.geometry.cone import Cone
from fdefgeom.geometry.exact_cone import exact_generators
from fdefgeom.geometry.hull.exact_quickhull import exact_normals
from fdefgeom.geometry.hull.quickhull import Triangulation, triangulate
from fdefgeom.geometry.ridges import link_ridges
from fdefgeom.lp.rational import primitive
from tests.known import known, members

MOST = 10**6


@pytest.fixture(params=["china_985 crs", "china_985 vrs", "four_on_a_facet crs", "twins vrs"])
def cone(request):
    name, rts = request.param.split()
    sample = known(name)[0]
    return Cone.of(sample, np.arange(len(sample)), rts == "vrs", 1e-13)


def truth(cone):
    """Every facet's generators, and its normal."""
    generators = exact_generators(cone)
    normals = certify_exact(cone, generators, exact_normals(cone, generators, MOST)).normals
    cells = [np.flatnonzero(abs(cone.generators @ normal) < 1e-12).tolist() for normal in normals]
    return cells, normals[:, : cone.space.dimension]


def check(cone, cells, normals):
    return certify(cone, Claim(Ragged.from_lists(cells), np.array(normals)), MOST)


def certify_simplices(cone, boundary):
    return certified_facets(cone, certified_surface(cone, boundary))


def test_the_truth_passes(cone):
    cells, normals = truth(cone)
    assert len(check(cone, cells, normals).members) == len(cells)


def test_any_dropped_facet_is_noticed(cone):
    cells, normals = truth(cone)
    for k in range(len(cells)):
        with pytest.raises(fg.CertificateError):
            check(cone, cells[:k] + cells[k + 1 :], np.delete(normals, k, axis=0))


def test_an_invented_facet_is_noticed(cone):
    cells, normals = truth(cone)
    rng, size, tried = np.random.default_rng(0), cone.space.dimension, 0
    for _ in range(30):
        cell = sorted(rng.choice(len(cone.generators), size - 1, replace=False).tolist())
        if not any(set(cell) <= set(real) for real in cells):
            normal = np.linalg.svd(cone.generators[cell, :size])[2][-1]
            with pytest.raises(fg.CertificateError, match="not a facet"):
                check(cone, [*cells, cell], [*normals, normal])
            tried += 1
    assert tried


def test_any_bent_normal_is_noticed(cone):
    cells, normals = truth(cone)
    for k in range(len(cells)):
        bent = normals.copy()
        bent[k, abs(bent[k]).argmin()] += 1e-4
        with pytest.raises(fg.CertificateError, match="normal does not pass"):
            check(cone, cells, bent)


def test_the_hull_of_all_units_but_one_is_noticed():
    sample = fg.datasets.china_985()
    whole = Cone.of(sample, np.arange(len(sample)), False, 1e-13)
    for unit in fg.find_frontier(sample).extreme:
        boundary = triangulate(whole.subset(np.delete(whole.rows, unit)), MOST)
        corners = boundary.corners + (boundary.corners >= whole.space.columns + unit).astype(
            np.int32
        )
        with pytest.raises(fg.CertificateError, match="a unit lies beyond it"):
            certify_simplices(whole, boundary._replace(corners=corners))


def test_a_dent_is_noticed():
    sample = fg.Sample([[1]] * 3, [[1, 5], [2.9, 2.9], [5, 1]])
    cone = Cone.of(sample, np.arange(3), False, 1e-13)
    corners = np.array([[1, 2], [1, 3], [3, 4], [4, 5], [2, 5]], np.int32)
    with pytest.raises(fg.CertificateError, match="not convex"):
        certify_simplices(cone, Triangulation(corners, link_ridges(corners)))


def test_a_boundary_listed_twice_is_noticed():
    sample = fg.datasets.china_985()
    cone = Cone.of(sample, np.arange(len(sample)), False, 1e-13)
    corners, neighbours, normals = triangulate(cone, MOST)[:3]
    twice = np.vstack([corners, corners]), np.vstack([neighbours, neighbours + len(corners)])
    with pytest.raises(fg.CertificateError, match="twice"):
        certify_simplices(cone, Triangulation(*twice, np.vstack([normals, normals])))


def test_the_exact_certificate_notices_the_same_faults(cone):
    generators = exact_generators(cone)
    normals = exact_normals(cone, generators, MOST)
    for k, normal in enumerate(normals[:12]):
        rest = normals[:k] + normals[k + 1 :]
        between = primitive(a + b for a, b in zip(normal, normals[k - 1], strict=True))
        bent = tuple(10**12 * entry + 1 for entry in normal)
        for false in (rest, [*normals, between], [*rest, bent], [*normals, normal]):
            with pytest.raises(fg.CertificateError):
                certify_exact(cone, generators, false)


def test_a_named_method_that_fails_the_check_raises(monkeypatch):
    hull = qhull._hull

    def lossy(*args):
        claim = hull(*args)
        return Claim(claim.cells.take(np.arange(1, len(claim.cells))), claim.normals[1:])

    monkeypatch.setattr(qhull, "_hull", lossy)
    with pytest.raises(fg.CertificateError, match=r"a facet is missing\. Use the method 'auto'"):
        fg.find_frontier(fg.datasets.table1a(), "qhull")


def test_auto_falls_back_on_exact_arithmetic(monkeypatch, caplog):
    sample = fg.datasets.china_985()
    expected = members(fg.find_frontier(sample))
    monkeypatch.setattr(
        native,
        "triangulate",
        lambda *args: Triangulation(*(part[:-1] for part in triangulate(*args)[:3])),
    )
    frontier = fg.find_frontier(sample)
    assert (members(frontier), frontier.certificate.tolerance) == (expected, 0)
    assert "in exact arithmetic" in caplog.text
    assert "in exact arithmetic" in frontier.certificate.statement
