"""Every search for the closest efficient target gives the one answer, and names the same face.

FDEFGEOM_SEEDS sets the number of samples.
"""

import os

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.arrays import Ragged
from fdefgeom.datasets import firms
from fdefgeom.frontier import technology_of
from fdefgeom.technology.efficient import cheapest, listed
from fdefgeom.technology.efficient.cuts import Cuts, add_cut, forget_cuts, is_cut_off
from fdefgeom.technology.efficient.problem import Problem
from fdefgeom.technology.questions import Pools
from tests.measures import test_exact_sweep as sweep
from tests.measures import test_one_answer as tied
from tests.measures.exact_measures import distance_to_mixes
from tests.measures.exact_technology import values_of
from tests.measures.plain_models import targets

SEEDS = range(int(os.environ.get("FDEFGEOM_SEEDS", 6)))
SEARCHES = {
    "list": (listed, "_FEWEST_FOR_EXITS", np.inf),
    "exits first": (listed, "_FEWEST_FOR_EXITS", 0),
    "no list": (cheapest, "_can_list", lambda _: False),
}


def exact_case(kind, seed, rts):
    """A technology, and its questions about efficient targets with their exact answers."""
    if kind == "tied":
        technology, exclude, solved = tied.case_of(seed, rts)
    else:
        (technology, solved), exclude = sweep.case_of(kind, seed, rts), []
    wanted = [
        (question, answers)
        for question, answers in solved
        if question.measure == "closest" and question.options.get("faces") == "maximal"
    ]
    assert wanted
    return technology, exclude, wanted


def first_holder(technology, target):
    """Of the faces that hold an exact target, the first by the data of their members."""
    values = values_of(technology.sample)
    holders = [
        face
        for face in technology.maximal_faces
        if distance_to_mixes(technology, face, tuple(target)) == 0
    ]
    return min(holders, key=lambda face: sorted(values[list(face)].tolist()))


@pytest.mark.parametrize("rts", ["crs", "vrs"])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["tied", *sweep.KINDS])
def test_each_search_agrees_with_exact_arithmetic(kind, seed, rts, monkeypatch):
    technology, exclude, wanted = exact_case(kind, seed, rts)
    frontier = fg.find_frontier(technology.sample, rts=rts, exclude=exclude)
    for name, change in SEARCHES.items():
        with monkeypatch.context() as patch:
            patch.setattr(*change)
            results = [question.ask(frontier, rts) for question, _ in wanted]
        for (question, answers), result in zip(wanted, results, strict=True):
            for row, (answer, _) in enumerate(answers):
                where = name, question, row
                assert not list(sweep.faults_of(technology, question, row, answer, result)), where
                if name == "no list" or answer.target is None:
                    assert result.references[row] == -1, where
                elif kind == "tied":
                    members = tuple(result.reference_members[result.references[row]])
                    assert members == first_holder(technology, answer.target), where


def counts(seed):
    return fg.Sample(*np.hsplit(np.random.default_rng(seed).poisson(2, (120, 6)) + 1, 2))


def spherical(seed):
    return fg.datasets.random_sample(80, 3, 3, seed=seed)


def with_zeros(seed):
    values = np.random.default_rng(seed).poisson(1.5, (80, 5))
    values[:, 0] += 1
    return fg.Sample(*np.hsplit(values, [3]))


def spanning(seed):
    return fg.Sample(*np.hsplit(sweep.spanning(np.random.default_rng(seed), (80, 6)), 2))


def wide(seed):
    return firms(30, 6, 6, seed)


def every_face(table, problem, doubt, known=None):
    faces = Ragged.from_matrix(np.tile(np.arange(len(table.planes)), (len(problem), 1)))
    return faces, np.full(len(problem), np.inf)


def assert_as_on_every_face(frontier, monkeypatch, **options):
    found = []
    for fewest in (0, np.inf):
        monkeypatch.setattr(listed, "_FEWEST_FOR_EXITS", fewest)
        found.append(fg.closest_efficiency(frontier, faces="maximal", **options))
    monkeypatch.setattr(listed, "near_faces", every_face)
    plain = fg.closest_efficiency(frontier, faces="maximal", **options)
    assert (plain.references >= 0).any()
    for result in found:
        np.testing.assert_allclose(targets(result), targets(plain), 1e-8)
        assert result.references.tolist() == plain.references.tolist()


@pytest.mark.parametrize("orientation", ["output", "input", "both"])
@pytest.mark.parametrize(
    "draw", [counts, spherical, with_zeros, spanning, wide, lambda seed: firms(150, 3, 3, seed)]
)
@pytest.mark.parametrize("seed", SEEDS[: max(len(SEEDS) // 3, 2)])
def test_no_bound_passes_over_the_best_face(seed, draw, orientation, monkeypatch):
    frontier = fg.find_frontier(draw(seed), rts=("crs", "vrs")[seed % 2])
    fixed = frontier.sample.input_names[0] if seed % 4 > 1 else None
    options = {"orientation": orientation, "fixed": fixed, "zero_outputs": "skip"}
    assert_as_on_every_face(frontier, monkeypatch, **options)


@pytest.mark.parametrize("seed", SEEDS[: max(len(SEEDS) // 3, 2)])
def test_no_bound_passes_over_the_best_face_of_negative_values(seed, monkeypatch):
    sample = fg.Sample(*np.hsplit(np.random.default_rng(seed).normal(0, 1, (80, 4)).round(1), 2))
    prices = np.roll([1.0, 2, 3, seed % 2], seed // 2)
    costs = dict(zip(sample.input_names + sample.output_names, prices, strict=True))
    frontier = fg.find_frontier(sample, rts="vrs")
    assert_as_on_every_face(frontier, monkeypatch, orientation="both", costs=costs)


@pytest.mark.parametrize("draw", [counts, spanning])
@pytest.mark.parametrize("seed", SEEDS[: max(len(SEEDS) // 3, 2)])
def test_with_no_limit_every_face_that_has_a_target_is_listed(seed, draw):
    technology = technology_of(fg.find_frontier(draw(seed), rts=("crs", "vrs")[seed % 2]))
    faces, points = technology.facets.faces, np.hstack([technology.sample.X, technology.sample.Y])
    prices = np.array([1, 1, 1, 0, 0, 0]) / points
    problem = Problem(technology.envelopment, points, prices, None, 1.0)
    unlimited = np.full(len(points), np.inf)
    near, _ = listed.near_faces(technology.face_table, problem, 1e-11, known=unlimited)
    is_listed = np.zeros((len(points), len(faces.members)), bool)
    is_listed[near.owners(), near.items] = True
    rows, others = np.nonzero(~is_listed)
    found = problem.best_mixes(rows, Pools(faces.members, others))
    assert len(rows) and np.isnan(found.mixed).all()


def test_a_cut_that_makes_way_for_a_new_one_holds_no_unit():
    units, pool = np.eye(4), np.arange(2, dtype=np.int32)
    cuts = Cuts.empty(units)
    add_cut(cuts, np.ones((1, 4)), 0, 0.0)
    held = []
    for _ in range(64):
        held.append(is_cut_off(cuts, units, pool))
        add_cut(cuts, np.array([[1.0, -1, 1, 1]]), 0, 0.0)
    assert all(held) and not is_cut_off(cuts, units, pool)
    assert is_cut_off(cuts, units, pool + 2)
    forget_cuts(cuts)
    assert not is_cut_off(cuts, units, pool + 2)


@pytest.mark.parametrize("orientation", ["output", "both"])
def test_limits_that_no_proved_target_meets_are_not_trusted(orientation, monkeypatch):
    frontier, honest = fg.find_frontier(firms(60, 3, 3)), listed.near_faces
    right = fg.closest_efficiency(frontier, faces="maximal", orientation=orientation)

    def hasty(table, problem, doubt, known=None):
        faces, limits = honest(table, problem, doubt, known)
        if known is None:
            faces = Ragged.from_matrix(np.zeros((len(problem), 1), int))
        return faces, limits

    monkeypatch.setattr(listed, "near_faces", hasty)
    found = fg.closest_efficiency(frontier, faces="maximal", orientation=orientation)
    assert len(set(right.references)) > 3
    np.testing.assert_allclose(targets(found), targets(right), 1e-8)


def test_the_table_has_the_same_keys_with_a_list_of_faces_and_without(monkeypatch):
    sample = firms(20, 4, 4)
    with_list = fg.analyze(sample, scores="sbm_max").to_dict()["sbm_max_targets"]
    monkeypatch.setattr(cheapest, "_is_worth_listing", lambda *_: False)
    without = fg.analyze(sample, scores="sbm_max").to_dict()["sbm_max_targets"]
    for one, other in zip(with_list, without, strict=True):
        assert list(one) == list(other)
        assert one["peers"] == pytest.approx(other["peers"])
        assert set(one["peers"]) <= set(one["members"]) and one["face"] is not None
        assert other["face"] is None and not other["members"]
