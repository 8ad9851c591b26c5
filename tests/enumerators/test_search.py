"""The search against exact arithmetic and the hull.

FDEFGEOM_SEEDS=2000 runs that many seeds of the tests named "sweep"; docs/face-search.md has more.
"""

import os
from dataclasses import replace

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.arrays import Ragged
from fdefgeom.datasets import firms
from fdefgeom.enumerators import auto, native, search
from fdefgeom.enumerators.settings import Settings
from fdefgeom.geometry.cone import Cone
from fdefgeom.geometry.facet_list import Fdefs
from fdefgeom.geometry.hull.maximal_faces import maximal_faces
from fdefgeom.geometry.search import exploration, nodes
from fdefgeom.runtime import deadline
from fdefgeom.runtime.jit import interpreted
from tests.enumerators.awkward import CLEAR, NEARLY_TIED, awkward_sample
from tests.enumerators.test_negative_values import signed_sample
from tests.known import DATA, degenerate_sample, known, members
from tests.oracles import brute_force, share_a_face

RTS = ("crs", "vrs")
SEEDS = int(os.environ.get("FDEFGEOM_SEEDS", 40))
ROOMY = Settings(10**7)
DEFAULT = replace(ROOMY, default_limits=True)


@pytest.fixture
def spent(monkeypatch):
    """Each amount of work that the search counts."""
    amounts, spend = [], exploration.Exploration.spend

    def noting(self, work):
        amounts.append(work)
        spend(self, work)

    monkeypatch.setattr(exploration.Exploration, "spend", noting)
    return amounts


def cone_of(sample, rts="crs", tolerance=1e-13):
    return Cone.of(sample, np.arange(len(sample)), rts == "vrs", tolerance)


def incidence(found, cone):
    fdefs = Fdefs(found, cone.space)
    return (
        found.extreme.tolist(),
        found.twins.tolist(),
        fdefs.members.tolist(),
        fdefs.others.tolist(),
    )


def assert_same_lists(cone, hull):
    """The FDEFs and the maximal faces. `hull` may be of the same data in other units."""
    found, faces = search.find_facets(cone, ROOMY), search.find_faces(cone, ROOMY)
    assert incidence(found, cone) == incidence(hull, cone)
    wanted = maximal_faces(hull, Ragged(hull.graph.starts, hull.graph.links), cone)
    assert faces.members.tolist() == wanted.members.tolist()
    assert faces.ranks.tolist() == wanted.ranks.tolist()
    return found, faces


def assert_same_as_hull(cone, hull):
    """Also that no near-tie was met, and that each face's weights touch just its members."""
    found, faces = assert_same_lists(cone, hull)
    assert found.tolerance == cone.tolerance
    units = cone.space.vectors(cone.sample.X[found.extreme], cone.sample.Y[found.extreme])
    for normal, face in zip(faces.normals, faces.members.tolist(), strict=True):
        gaps, on_face = units @ normal, np.isin(found.extreme, face)
        sizes = np.abs(units) @ np.abs(normal)
        assert normal[: cone.space.columns].min() > 0
        assert (np.abs(gaps) <= 1e-12 * sizes)[on_face].all()
        assert (gaps > 1e-12 * sizes)[~on_face].all()
    return found


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("first", range(0, SEEDS, 20))
def test_sweep_of_degenerate_samples(first, rts, caplog):
    for seed in range(first, first + 20):
        sample, rng = degenerate_sample(seed, 8, 20), np.random.default_rng(seed)
        exactly = native.find_facets(cone_of(sample, rts, 0.0), ROOMY)
        assert_same_as_hull(cone_of(sample, rts), exactly)
        if seed % 4 == 0:
            assert_same_as_hull(cone_of(sample, rts, 0.0), exactly)
        # Other units of measure, and other origins, turn exact ties into ties up to rounding.
        X, Y = (
            (table - rng.integers(4, size=table.shape[1]) * (rts == "vrs") * table.any(axis=0))
            * rng.choice([np.pi, 1 / 3, 1e-6, 1e12], table.shape[1])
            for table in (sample.X, sample.Y)
        )
        assert_same_as_hull(cone_of(fg.Sample(X, Y), rts), exactly)
    assert "too near the tolerance" not in caplog.text


@pytest.mark.parametrize("kind", CLEAR + NEARLY_TIED)
@pytest.mark.parametrize("first", range(0, SEEDS // 2, 20))
def test_sweep_of_awkward_samples(first, kind):
    for seed in range(first, first + 20):
        exact = cone_of(awkward_sample(kind, seed), RTS[seed % 2], 0.0)
        cone = replace(exact, tolerance=1e-13) if kind in CLEAR else exact
        assert_same_lists(cone, native.find_facets(exact, ROOMY))


@pytest.mark.parametrize("rts", RTS)
def test_sweep_of_wide_samples_of_marks(rts):
    for seed in range(SEEDS // 10):
        rng = np.random.default_rng(seed)
        columns = rng.integers(6, 12)
        table, inputs = rng.integers(rng.integers(2), 5, (50, columns)), rng.integers(1, columns)
        table[~table[:, :inputs].any(axis=1), 0] = 1
        cone = cone_of(fg.Sample(table[:, :inputs], table[:, inputs:]), rts)
        assert_same_as_hull(cone, native.find_facets(cone, ROOMY))


@pytest.mark.parametrize(("shape", "count"), [((100, 5, 5), 114), ((100, 7, 7), 0)])
def test_firms_match_the_hull(shape, count):
    cone = cone_of(firms(*shape))
    assert len(assert_same_as_hull(cone, native.find_facets(cone, ROOMY)).normals) == count


@pytest.mark.parametrize("name", ["wide_6x47", "wide_20x20"])
def test_more_columns_than_units(name):
    sample = fg.read_sample(DATA / "reported" / f"{name}.csv")
    cone = cone_of(sample)
    found, faces = auto.find_facets(cone, DEFAULT), search.find_faces(cone, DEFAULT)
    assert (found.method, len(found.normals)) == ("search", 0)
    assert found.extreme.tolist() == np.unique(faces.members.items).tolist()
    assert found.extreme.tolist() == list(range(len(sample) - 1))
    assert all(share_a_face(sample.X, sample.Y, face) for face in faces.members.tolist())


@pytest.mark.parametrize(("method", "seeds"), [("search", 16), ("milp", 8)])
def test_negative_values_match_brute_force(method, seeds):
    for seed in range(seeds):
        sample = signed_sample(seed)
        frontier = fg.find_frontier(sample, method, "vrs")
        extreme, fdefs = brute_force(sample, "vrs")
        assert (frontier.extreme.tolist(), members(frontier)) == (extreme, list(fdefs)), seed


def test_a_unit_of_zeros_ties_with_a_face_through_the_origin(caplog):
    table = np.array([[0, 1, 0, 1, 0], [0] * 5, [2, 3, 1, 4, 1], [0, 3, 5, 2, 5], [-1, 1, 2, 0, 2]])
    table = np.vstack([table, [1, 2, 3, 2, 3], [0, 0, 1, -1, 2]]) * [
        1 / 3,
        1e-6,
        np.pi,
        1e12,
        np.pi,
    ]
    faces = search.find_faces(cone_of(fg.Sample(table[:, :2], table[:, 2:]), "vrs"), ROOMY)
    assert faces.members.tolist() == [[0, 1, 2, 3, 4, 5], [1, 3, 4, 5, 6]]
    assert not caplog.text


def test_a_tiny_weight_needs_no_bound():
    sample, expected = known("tiny_weight")
    frontier = fg.find_frontier(sample, "search")
    assert len(frontier.facets) == len(expected["facets"])
    assert (frontier.certificate.status, frontier.certificate.weight_bound) == ("complete", None)


@pytest.mark.parametrize("tolerance", [1e-13, 0.0])
def test_many_members_on_one_facet_cost_little(tolerance, monkeypatch):
    monkeypatch.setattr(search, "DEFAULT_WORK", 1e6 if tolerance else 2e8)
    Y = np.random.default_rng(0).normal(size=(40, 11))
    Y -= Y.mean(axis=1, keepdims=True)
    Y = np.round(1000 + 900 * Y / np.linalg.norm(Y, axis=1, keepdims=True))
    Y[:, -1] += 11_000 - Y.sum(axis=1)
    cone = cone_of(fg.Sample(np.ones((40, 1)), Y), tolerance=tolerance)
    for find in (search.find_facets, search.find_faces):
        assert find(cone, DEFAULT).members.tolist() == [list(range(40))]


def test_near_ties_leave_the_members_of_faces_extreme():
    for seed in range(8):
        sample, rng = degenerate_sample(seed, 6, 12), np.random.default_rng(seed)
        X, Y = (table * rng.normal(1, 1e-13, table.shape) for table in (sample.X, sample.Y))
        cone = cone_of(fg.Sample(X, Y))
        found = search.find_facets(cone, ROOMY)
        faces = search.find_faces(replace(cone, tolerance=found.tolerance), ROOMY)
        assert np.unique(faces.members.items).tolist() == found.extreme.tolist()


def test_values_beyond_the_range_of_floats_are_searched_exactly():
    sample = fg.Sample([[1, 1e-20], [1e-20, 1], [0.3, 0.3], [1, 1]], [[1]] * 4)
    frontier = fg.find_frontier(sample, "search")
    assert (members(frontier), frontier.certificate.tolerance) == ([(0, 2), (1, 2)], 0)


@pytest.mark.parametrize("rts", RTS)
def test_a_simplex_that_drops_facets_is_caught_by_the_check(rts, monkeypatch):
    cone = cone_of(fg.datasets.random_sample(8, 2, 2), rts)
    hull, falling_column = native.find_facets(cone, ROOMY), nodes.falling_column

    def stops_short(table, pinned, row, turn):
        return -1 if row % 3 == 0 else falling_column(table, pinned, row, turn)

    monkeypatch.setattr(nodes, "falling_column", stops_short)
    with interpreted():
        count = len(assert_same_as_hull(cone, hull).normals)
        monkeypatch.setattr(nodes, "is_apart", lambda *args: True)
        assert len(search.find_facets(cone, ROOMY).normals) < count


def test_a_simplex_that_cycles_hands_over_to_exact_arithmetic(monkeypatch):
    cone = cone_of(fg.datasets.random_sample(6, 1, 2))
    hull = native.find_facets(cone, ROOMY)
    monkeypatch.setattr(nodes, "pivot", lambda *args: None)
    with interpreted():
        assert len(assert_same_as_hull(cone, hull).normals)


def test_threads_change_neither_the_result_nor_the_work(monkeypatch, spent):
    cone, results = cone_of(firms(150, 5, 5)), []
    monkeypatch.setattr(exploration, "_QUOTA", 30_000)
    for threads in (1, 5):
        spent.clear()
        monkeypatch.setattr(exploration, "thread_count", lambda threads=threads: threads)
        found, faces = search.find_facets(cone, ROOMY), search.find_faces(cone, ROOMY)
        results.append((found.normals.tobytes(), faces.normals.tobytes(), sorted(spent)))
    assert results[0] == results[1]


@pytest.mark.parametrize("rts", RTS)
def test_sweep_with_each_child_of_the_root_apart(rts, monkeypatch):
    monkeypatch.setattr(exploration, "_QUOTA", 1)
    monkeypatch.setattr(exploration, "_FEWEST_TO_SHARE", 0)
    for seed in range(SEEDS // 5):
        sample = degenerate_sample(seed, 8, 20)
        exactly = native.find_facets(cone_of(sample, rts, 0.0), ROOMY)
        assert_same_as_hull(cone_of(sample, rts), exactly)


@pytest.mark.parametrize(("shape", "rts"), [((300, 7, 7), "crs"), ((80, 8, 8), "vrs")])
def test_the_survey_foretells_the_work(shape, rts, spent):
    heard = []
    search.find_facets(
        cone_of(firms(*shape), rts), ROOMY, lambda work: heard.append((work, sum(spent)))
    )
    ((expected, so_far),) = heard
    assert expected == pytest.approx(sum(spent), rel=0.3)
    assert so_far < sum(spent) / 3


def test_the_time_limit_keeps_what_was_found(monkeypatch, spent):
    sample = firms(100, 5, 5)
    whole, seconds_left = members(fg.find_frontier(sample, "native")), deadline.seconds_left
    monkeypatch.setattr(exploration, "_QUOTA", 10_000)
    fg.find_frontier(sample, "search")
    steps = len(spent) + len(spent) * 3 // 4
    monkeypatch.setattr(deadline, "seconds_left", lambda: len(spent) < steps and seconds_left())
    frontier = fg.find_frontier(sample, "search")
    assert frontier.certificate.status == "partial"
    assert "all 40 extreme units known" in frontier.certificate.statement
    assert set() < set(members(frontier)) < set(whole)


def test_the_limit_on_facets_counts_the_efficient_ones():
    cone = cone_of(fg.datasets.china_985())
    assert len(search.find_facets(cone, Settings(17)).normals) == 17
    with pytest.raises(fg.LimitError, match="more than 16 FDEFs"):
        search.find_facets(cone, Settings(16))
    with pytest.raises(fg.LimitError, match="more than 16 maximal efficient faces"):
        search.find_faces(cone, Settings(16))


@pytest.mark.parametrize("find", [search.find_facets, search.find_faces])
def test_only_the_default_limit_counts_work(find, monkeypatch):
    cone = cone_of(firms(100, 5, 5))
    monkeypatch.setattr(search, "DEFAULT_WORK", 1e5)
    with pytest.raises(fg.LimitError, match=r"40 extreme units.*--time-limit.*need no facets"):
        find(cone, DEFAULT)
    assert len(find(cone, ROOMY).normals)


def test_hopeless_work_is_refused_long_before_the_limit(monkeypatch, spent):
    for module in (search, exploration):
        monkeypatch.setattr(module, "DEFAULT_WORK", 2e8)
    with pytest.raises(fg.LimitError, match="default limit on work"):
        search.find_facets(cone_of(firms(400, 10, 10)), DEFAULT)
    assert sum(spent) < 2e8 / 3


def test_auto_spends_nothing_on_a_search_of_narrow_data(monkeypatch):
    monkeypatch.setattr(search, "find_facets", None)
    monkeypatch.setattr(auto, "find_frame", None)
    assert auto.find_facets(cone_of(firms(30, 5, 5)), DEFAULT).method == "native"


def test_auto_takes_the_hull_for_ten_columns_under_any_returns():
    methods = [fg.find_frontier(firms(30, 5, 5), rts=rts).method for rts in RTS]
    assert methods == ["native", "native"]


def test_auto_builds_no_hull_for_a_brief_search(monkeypatch):
    monkeypatch.setattr(auto, "_small_hull", None)
    found = auto.find_facets(cone_of(firms(60, 8, 8)), DEFAULT)
    assert (found.method, len(found.normals)) == ("search", 1)


def test_auto_prefers_a_small_hull_to_the_extreme_units_of_a_large_sample(monkeypatch):
    assert auto.find_facets(cone_of(firms(20_000, 11, 2)), DEFAULT).method == "search"
    monkeypatch.setattr(search, "find_facets", None)
    assert auto.find_facets(cone_of(firms(20_000, 10, 1)), DEFAULT).method == "native"


def test_auto_turns_to_the_other_method_at_a_default_limit(monkeypatch):
    narrow, few = cone_of(firms(100, 5, 5)), Settings(1000)
    with pytest.raises(fg.LimitError, match="efficient or not"):
        auto.find_facets(narrow, few)
    monkeypatch.setattr(auto, "default_max_facets", lambda columns: few.max_facets)
    assert auto.find_facets(narrow, few).method == "search"
    wide = cone_of(firms(60, 5, 6))
    monkeypatch.setattr(search, "DEFAULT_WORK", 1e4)
    assert auto.find_facets(wide, DEFAULT).method == "native"
    with pytest.raises(fg.LimitError, match="default limit on work"):
        auto.find_facets(wide, replace(few, default_limits=True))
