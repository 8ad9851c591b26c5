"""Restricted FDEFs and faces against exact arithmetic, by every method that offers them.

FDEFGEOM_SEEDS sets the number of samples.
"""

import os

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.frontier import has_facets
from fdefgeom.frontier.restriction_text import in_words
from tests.known import need_cdd
from tests.measures.exact_technology import ExactTechnology, points_of
from tests.technology.cases import frontier_of, technology_of_seed

SEEDS = range(int(os.environ.get("FDEFGEOM_SEEDS", 24)))
WAYS = [(method, {}) for method in ("auto", "native", "search", "qhull", "cdd", "cdd-exact")]
WAYS += [("native", {"tolerance": 0}), ("search", {"tolerance": 0})]


def spanning(technology, plane):
    """A facet's or a face's members and trade-offs, numbered as the oracle has them."""
    order = [
        *technology.inputs,
        *technology.columns[technology.outputs[-1] + 1 :],
        *technology.outputs,
    ]
    numbers = {
        in_words({technology.names[c]: float(ray[c]) for c in order}): number
        for number, ray in technology.trade_offs.items()
    }
    return (*plane.members, *(numbers[words] for words in plane.trade_offs))


def check(technology, frontier):
    assert frontier.certificate.status == "complete"
    assert frontier.extreme.tolist() == technology.extreme
    assert [spanning(technology, one) for one in frontier.facets] == sorted(
        technology.fdefs, key=lambda on: ([j for j in on if j in technology.units], on)
    )
    points = points_of(technology.sample)
    for facet in frontier.facets:
        plane = technology.fdefs[spanning(technology, facet)]
        weights = [facet.input_weights, facet.output_weights, facet.undesirable_weights]
        wanted = np.array([w / max(plane[:-1]) for w in plane], float)
        wanted /= np.linalg.norm(wanted[:-1])
        assert np.allclose(np.concatenate(weights), wanted[:-1], rtol=1e-7, atol=0)
        assert np.isclose(facet.intercept, wanted[-1], rtol=1e-7, atol=0)
        touching = [j for j, z in enumerate(points) if technology.gap(plane, z) == 0]
        assert sorted(facet.members + facet.others) == touching
    assert sorted(frontier.robust_groups) == sorted(technology.robust_groups("fdef"))
    faces = frontier.maximal_faces
    assert sorted(spanning(technology, one) for one in faces) == technology.maximal_faces
    for face in faces:
        vectors = [technology._generators[j] for j in spanning(technology, face)]
        rank = len(independent(vectors))
        assert face.dimension == rank - (1 if technology.rts == "vrs" else 0)


def independent(vectors):
    """A basis of their span, by elimination in whole numbers."""
    basis = []
    for vector in vectors:
        for other in basis:
            lead = next(k for k, entry in enumerate(other) if entry)
            vector = [
                a * other[lead] - b * vector[lead] for a, b in zip(vector, other, strict=True)
            ]
        if any(vector):
            basis.append(vector)
    return basis


@pytest.mark.parametrize("rts", ["crs", "vrs"])
@pytest.mark.parametrize(("method", "options"), WAYS)
def test_facets_and_faces_are_those_of_exact_arithmetic(method, options, rts):
    if method.startswith("cdd"):
        need_cdd()
    holding_trade_offs = 0
    for seed in SEEDS:
        technology = technology_of_seed(seed, rts, "restricted")
        if not has_facets(frontier_of(technology)):
            continue
        frontier = fg.find_frontier(
            technology.sample, method, rts, restrictions=technology.restrictions, **options
        )
        try:
            check(technology, frontier)
        except AssertionError as error:
            raise AssertionError(f"seed {seed}: {error}") from error
        holding_trade_offs += any(facet.trade_offs for facet in frontier.facets)
    assert holding_trade_offs > len(SEEDS) / 3


@pytest.mark.parametrize("method", ["native", "search", "qhull"])
@pytest.mark.parametrize("rows", [[0, 1, 2], [2, 1, 0]])
def test_a_unit_on_the_ray_of_a_trade_off_is_no_member(method, rows):
    sample = fg.Sample([[2, 1], [1, 3], [4, 2]], [2, 2, 4]).take(rows)
    restrictions = [{"x1": 2, "x2": 1, "y1": -2}]
    frontier = fg.find_frontier(sample, method, restrictions=restrictions)
    check(ExactTechnology(sample, "crs", (), restrictions), frontier)
    assert frontier.sample.X[frontier.extreme].tolist() == [[1, 3]]


@pytest.mark.parametrize("rts", ["crs", "vrs"])
@pytest.mark.parametrize(("count", "inputs", "outputs"), [(5000, 2, 2), (40, 5, 5)])
def test_the_hull_and_the_search_agree_on_large_and_wide_samples(count, inputs, outputs, rts):
    sample = fg.datasets.random_sample(count, inputs, outputs, seed=3)
    restrictions = ["0.5 <= x1/x2 <= 2", "y1 >= 0.3*y2"]
    comparison = fg.compare_methods(
        sample, methods=["native", "search"], rts=rts, restrictions=restrictions
    )
    assert comparison.verdict == "agree"
    frontier = fg.find_frontier(sample, rts=rts, restrictions=restrictions)
    assert len(frontier.facets) == len(comparison.runs["native"].frontier.facets) > 0
    v, u = frontier.facets.input_weights, frontier.facets.output_weights
    assert np.allclose([(v[:, 0] / v[:, 1]).min(), (u[:, 0] / u[:, 1]).min()], [0.5, 0.3])


def test_milp_names_the_methods_that_take_restrictions():
    with pytest.raises(
        fg.DataError, match=r"milp takes no restrictions\. Use auto, native, search"
    ):
        fg.find_frontier(fg.datasets.table1a(), "milp", restrictions="Output1 >= Output2")


@pytest.mark.parametrize("method", ["native", "search"])
@pytest.mark.parametrize(
    "restrictions", [["y1 <= 2*y2", "y2 <= 2*y1"], ["3*y2 <= 6*y1", "y1 <= 2*y2"]]
)
def test_of_fdefs_with_the_same_members_one_is_named_whatever_the_restrictions_order(
    method, restrictions
):
    """A is the one member of both FDEFs. Both hold B's target too, as only its input can move."""
    sample = fg.Sample([1, 2], [[4, 4], [4, 4]], ["A", "B"])
    frontier = fg.find_frontier(sample, method=method, restrictions=restrictions)
    assert [facet.members for facet in frontier.facets] == [(0,), (0,)]
    for scored in (None, fg.Sample(sample.X, sample.Y)):
        for number in fg.closest_efficiency(frontier, scored, orientation="input").references:
            first, second = frontier.facets[number].output_weights
            assert first == pytest.approx(2 * second)
