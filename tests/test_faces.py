"""Maximal efficient faces."""

import numpy as np
import pytest

import fdefgeom as fg
from tests.known import KNOWN, degenerate_sample, known, members, need_cdd
from tests.measures.cases import both_rts
from tests.oracles import brute_force, maximal_faces_lps


def check_weights_and_dimensions(frontier):
    """Each face's weights are positive and touch the extreme units in its members alone."""
    X, Y, extreme = frontier.sample.X, frontier.sample.Y, frontier.extreme
    vrs, table = frontier.rts == "vrs", np.hstack([X, Y])
    for face in frontier.maximal_faces:
        weights = np.append(face.input_weights, face.output_weights)
        assert (weights > 0).all() and np.linalg.norm(weights) == pytest.approx(1)
        gaps = X @ face.input_weights - Y @ face.output_weights + face.intercept
        rounding = 1e-11 * (table @ weights + abs(face.intercept))
        assert (gaps >= -rounding).all() and (vrs or face.intercept == 0)
        assert tuple(extreme[(gaps <= rounding)[extreme]]) == face.members
        points = (table / table.max(axis=0))[list(face.members)]
        assert face.dimension == np.linalg.matrix_rank(points - vrs * points[0], tol=1e-11)
    full = [f.members for f in frontier.maximal_faces if f.dimension == table.shape[1] - 1]
    assert full == members(frontier)


def named(frontier, faces):
    return [frontier.sample.names_at(face.members) for face in faces]


@pytest.mark.parametrize("name", KNOWN)
def test_known_answers(name):
    sample, expected = known(name)
    crs, vrs = fg.find_frontier(sample), fg.find_frontier(sample, rts="vrs")
    check_weights_and_dimensions(crs)
    if "maximal_faces" in expected:
        assert named(crs, crs.maximal_faces) == expected["maximal_faces"]
    if "vrs" in expected:
        check_weights_and_dimensions(vrs)
        assert sample.names_at(vrs.extreme) == expected["vrs"]["extreme"]
        assert named(vrs, vrs.facets) == expected["vrs"]["facets"]


@both_rts
@pytest.mark.parametrize("seed", range(40))
def test_degenerate_samples_against_brute_force(seed, rts):
    sample = degenerate_sample(seed, most_columns=7)
    frontier = fg.find_frontier(sample, rts=rts)
    expected = maximal_faces_lps(sample.X, sample.Y, frontier.extreme.tolist(), rts)
    assert [face.members for face in frontier.maximal_faces] == expected
    check_weights_and_dimensions(frontier)


@both_rts
@pytest.mark.parametrize("method", ["native", "qhull", "cdd", "cdd-exact", "milp"])
def test_every_method(method, rts):
    if method.startswith("cdd"):
        need_cdd()
    for seed in range(100, 105):
        sample = degenerate_sample(seed, most_columns=4, most_units=6)
        frontier = fg.find_frontier(sample, method, rts)
        expected = maximal_faces_lps(sample.X, sample.Y, brute_force(sample, rts)[0], rts)
        assert [face.members for face in frontier.maximal_faces] == expected
        check_weights_and_dimensions(frontier)


def test_an_excluded_unit_is_on_no_face():
    faces = fg.find_frontier(fg.datasets.table1b(), exclude=["A"]).maximal_faces
    assert [face.members for face in faces] == [(1, 2)]


def test_the_sequence_and_its_tables():
    plain = fg.datasets.table1b()
    faces = fg.find_frontier(fg.Sample(plain.X, plain.Y, ["<b>", "B", "C"])).maximal_faces
    assert faces[-1].members == faces[1:][0].members == (1, 2) and faces.robust_groups == ((1,),)
    with pytest.raises(IndexError):
        faces[2]
    assert faces.to_frame()["members"].tolist() == ["<b>, B", "B, C"]
    page = faces._repr_html_()
    assert "2 maximal efficient faces" in page and "<td>&lt;b&gt;, B</td>" in page
