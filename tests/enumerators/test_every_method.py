"""One suite for all methods."""

import os

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.enumerators import METHODS, MILP_METHODS
from fdefgeom.frontier import technology_of
from tests.known import KNOWN, PUBLIC, degenerate_sample, known, members, need_cdd
from tests.oracles import brute_force

RTS = ("crs", "vrs")
FLOATING = [method for method in METHODS if method != "cdd-exact"]


def find(sample, method, rts="crs", **options):
    if method.startswith("cdd"):
        need_cdd()
    return fg.find_frontier(sample, method, rts, **options)


def is_quick(name, method):
    if method == "milp-textbook":
        return name not in (*PUBLIC, "china_985")
    return (name, method) != ("pigdata", "milp")


def weights(frontier):
    facets = frontier.facets
    return np.column_stack([facets.input_weights, facets.output_weights, facets.intercepts])


def incidence(frontier):
    on_facets = [(facet.members, facet.others) for facet in frontier.facets]
    return frontier.extreme.tolist(), dict(frontier.twins), on_facets


def assert_brute_force(frontier):
    extreme, facets = brute_force(frontier.sample, frontier.rts)
    assert (frontier.extreme.tolist(), members(frontier)) == (extreme, list(facets))
    for facet, found, (wanted, units) in zip(
        frontier.facets, weights(frontier), facets.values(), strict=True
    ):
        assert sorted(facet.members + facet.others) == units
        np.testing.assert_allclose(found[: len(wanted)], wanted, rtol=1e-11)


@pytest.mark.parametrize(
    ("name", "method"), [(n, m) for n in KNOWN for m in METHODS if is_quick(n, m)]
)
def test_known_samples(name, method):
    sample, expected = known(name)
    frontier = find(sample, method)
    assert frontier.method == method
    assert sample.names_at(frontier.extreme) == expected["extreme"]
    assert list(map(sample.names_at, frontier.robust_groups)) == expected["robust_groups"]
    for facet, wanted in zip(frontier.facets, expected["facets"], strict=True):
        assert sample.names_at(facet.members) == wanted["members"]
        for side in ("input_weights", "output_weights"):
            np.testing.assert_allclose(getattr(facet, side), wanted[side], rtol=1e-6)
    if "vrs" in expected:
        frontier = find(sample, method, "vrs")
        assert sample.names_at(frontier.extreme) == expected["vrs"]["extreme"]
        assert list(map(sample.names_at, members(frontier))) == expected["vrs"]["facets"]


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("method", METHODS)
def test_degenerate_samples_match_brute_force(method, rts):
    for seed in range(12 if method == "milp-textbook" else 24):
        assert_brute_force(find(degenerate_sample(seed, 4, 8), method, rts))


@pytest.mark.parametrize("method", METHODS)
def test_negative_values_under_variable_returns_match_brute_force(method):
    for seed in range(12):
        sample, rng = degenerate_sample(seed, 4, 8), np.random.default_rng(seed)
        X, Y = (table - rng.integers(1, 9, table.shape[1]) - 0.5 for table in (sample.X, sample.Y))
        assert_brute_force(find(fg.Sample(X, Y), method, "vrs"))


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("first", range(0, int(os.environ.get("FDEFGEOM_SEEDS", 200)), 50))
def test_degenerate_samples_match_exact_double_description(first, rts):
    with_fdefs = 0
    for seed in range(first, first + 50):
        sample = degenerate_sample(seed, most_columns=10, most_units=18)
        exact = find(sample, "cdd-exact", rts)
        with_fdefs += len(exact.facets) > 0
        found = [find(sample, method, rts) for method in ("native", "qhull", "cdd", "search")]
        if len(technology_of(exact).facets.listed.normals) < 500:
            found.append(find(sample, "native", rts, tolerance=0))
        if len(exact.extreme) <= 5 and sample.X.shape[1] + sample.Y.shape[1] <= 6:
            found.append(find(sample, "milp", rts))
        for frontier in found:
            assert incidence(frontier) == incidence(exact), (seed, frontier)
            np.testing.assert_allclose(weights(frontier), weights(exact), rtol=1e-11)
    assert with_fdefs >= 10


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("method", FLOATING)
def test_units_of_measure_and_row_order_change_no_members(method, rts):
    samples = [degenerate_sample(seed) for seed in range(8 if method in MILP_METHODS else 60)]
    if is_quick("china_985", method):
        samples.append(fg.datasets.china_985())
    for seed, sample in enumerate(samples):
        rng = np.random.default_rng(seed)
        order = rng.permutation(len(sample))
        X, Y = (
            table[order] * rng.choice([np.pi, 1 / 3, 1e-6, 1e12], table.shape[1])
            for table in (sample.X, sample.Y)
        )
        before, after = fg.find_frontier(sample, rts=rts), find(fg.Sample(X, Y), method, rts)
        # The shuffle may put another twin first.
        first = {twin: unit for unit, twins in before.twins.items() for twin in twins}
        back = [first.get(row, row) for row in order.tolist()]
        assert sorted(back[row] for row in after.extreme) == before.extreme.tolist(), seed
        facets = [tuple(sorted(back[row] for row in facet)) for facet in members(after)]
        assert sorted(facets) == members(before), seed
        assert after.facet_counts.tolist() == before.facet_counts[order].tolist(), seed


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(1, 1, 1), (5, 1, 1), (2, 3, 3), (1, 2, 2)])
def test_smallest_shapes(shape, method, rts):
    assert_brute_force(find(fg.datasets.random_sample(*shape), method, rts))


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gap", [1e-5, 1e-8, 1e-11, 0, -1e-11])
def test_a_small_gap_is_not_a_tie(gap, method, rts):
    sample = fg.Sample([[1], [1], [1], [0.5]], [[1, 5], [3, 3 + gap], [5, 1], [1, 1]])
    frontier = find(sample, method, rts)
    assert_brute_force(frontier)
    assert (1 in frontier.extreme) == (gap > 0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("method", METHODS)
def test_units_with_no_output_or_nothing_at_all(method, rts):
    X, Y = [[2, 1], [1, 3], [4, 4], [0, 0], [1, 0], [5, 2]], [[3], [2], [6], [0], [0], [4]]
    assert_brute_force(find(fg.Sample(X, Y), method, rts))


@pytest.mark.parametrize("method", METHODS)
def test_decimals_count_as_written(method):
    frontier = find(fg.Sample([[0.1], [0.3], [1]], [[0.7, 0.1], [2.1, 0.3], [1, 7]]), method)
    assert (frontier.extreme.tolist(), dict(frontier.twins)) == ([0, 2], {0: (1,)})


@pytest.mark.parametrize("method", FLOATING)
def test_the_tolerance_says_what_a_tie_is(method):
    sample = fg.Sample([[1]] * 3, [[1, 5], [3, 3 + 1e-9], [5, 1]])
    assert members(find(sample, method)) == [(0, 1), (1, 2)]
    loose = find(sample, method, tolerance=1e-8)
    assert [(facet.members, facet.others) for facet in loose.facets] == [((0, 2), (1,))]
    assert loose.certificate.tolerance == 1e-8


@pytest.mark.parametrize("method", ["native", "qhull", "milp", "search"])
def test_row_order_does_not_choose_between_two_units_that_each_tie_given_the_other(method, caplog):
    angles = 0.7 + np.array([-0.5, -1e-4, 0, 2e-9, 1e-4, 0.5])
    outputs = np.column_stack([np.cos(angles), np.sin(angles)])
    for rows in (outputs, outputs[::-1]):
        assert len(find(fg.Sample([[1]] * 6, rows), method).facets) == 5
    assert "too near the tolerance" in caplog.text


@pytest.mark.parametrize("method", [method for method in METHODS if method not in MILP_METHODS])
@pytest.mark.parametrize("spread", [3, 6, 12])
def test_a_wide_range_gives_the_exact_answer_or_an_error(spread, method):
    for seed in range(8):
        table = 10 ** np.random.default_rng(seed).uniform(-spread / 2, spread / 2, (8, 4))
        try:
            frontier = find(fg.Sample(table[:, :2], table[:, 2:]), method, RTS[seed % 2])
        except fg.SolverError as error:
            assert method in ("qhull", "cdd") and spread > 3
            assert "Use the method 'auto'" in str(error)
        else:
            assert_brute_force(frontier)


@pytest.mark.parametrize("method", METHODS)
def test_excluded_units_do_not_shape_the_frontier(method):
    frontier = find(fg.datasets.china_985(), method, exclude=["TSU"])
    assert (len(frontier.extreme), len(frontier.facets)) == (11, 14)
    assert frontier.sample.names_at(frontier.excluded) == ["TSU"]
    assert frontier.facet_counts[frontier.excluded].tolist() == [0]
