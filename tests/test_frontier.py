import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fdefgeom as fg
from tests.known import known, members


@pytest.fixture(scope="module")
def universities():
    return fg.find_frontier(fg.datasets.china_985())


def test_the_universities(universities):
    sample = universities.sample
    assert (len(universities.extreme), len(universities.facets)) == (12, 17)
    assert list(map(sample.names_at, universities.robust_groups)) == [["WHU"]]
    assert universities.to_frame().loc[["WHU", "CQU"], "facets"].tolist() == [9, 8]
    assert (universities.method, universities.certificate.status) == ("native", "complete")


def test_a_unit_on_a_facet_is_reported_but_is_no_member():
    frontier = fg.find_frontier(fg.datasets.table1a())
    assert sorted(frontier.facets.to_frame()["others"]) == ["", "F"]
    assert frontier.facet_counts[frontier.sample.position("F")] == 1


def test_the_first_twin_stands_for_the_rest():
    frontier = fg.find_frontier(known("twins")[0])
    assert dict(frontier.twins) == {1: (2, 3)}
    assert frontier.facet_counts.tolist() == [1, 2, 2, 2, 1, 0]


def test_rates_keep_a_point_on_its_facet(universities):
    facet = universities.facets[-1]
    rate = facet.substitution_rates[2, 4]
    assert facet.output_weights @ [1, 0, -rate] == pytest.approx(0, abs=1e-15)


def test_returns_to_scale_follow_the_intercept():
    frontier = fg.find_frontier(fg.Sample([[2], [3], [4], [8]], [[1], [3], [4], [5]]), rts="vrs")
    kinds = [facet.returns_to_scale for facet in frontier.facets]
    assert kinds == ["increasing", "constant", "decreasing"]
    slopes = frontier.facets.output_weights[:, 0]
    np.testing.assert_allclose(frontier.facets.intercepts / slopes, [-3, 0, 3])


@pytest.mark.parametrize(("digits", "tolerance"), [(10, 1e-13), (17, 0), (3, 1e-13), (17, 1e-13)])
def test_facets_that_rest_on_the_rounding_of_shares_are_warned_of(digits, tolerance, caplog):
    table = np.random.default_rng(0).uniform(1, 20, (40, 5))
    shares = np.round(table[:, :3] / table[:, :3].sum(axis=1, keepdims=True), digits)
    fg.find_frontier(fg.Sample(shares, table[:, 3:]), rts="vrs", tolerance=tolerance)
    assert ("almost no weight to y" in caplog.text) == (digits == 10 or not tolerance)


def test_results_cannot_be_changed(universities):
    facet = universities.facets[0]
    for values in (universities.extreme, universities.facet_counts, facet.input_weights):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 0


def test_a_frontier_survives_pickling(universities):
    again = pickle.loads(pickle.dumps(universities))
    assert members(again) == members(universities)
    for score in (fg.russell_efficiency, fg.closest_efficiency, fg.robust_efficiency):
        assert score(again).scores.tolist() == score(universities).scores.tolist()


def test_a_users_own_threads_do_not_interfere():
    def scores(seed):
        frontier = fg.find_frontier(fg.datasets.random_sample(5000, 2, 2, seed=seed))
        return fg.russell_efficiency(frontier).scores.tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(scores, range(4))) == list(map(scores, range(4)))


@pytest.mark.parametrize("method", ["native", "qhull"])
def test_an_infinite_limit_is_no_limit(method, universities):
    frontier = fg.find_frontier(universities.sample, method, max_facets=np.inf, time_limit=np.inf)
    assert members(frontier) == members(universities)


def test_forms_of_exclude(universities):
    sample = universities.sample
    row = sample.position("TSU")
    for given in ("TSU", ["TSU", "TSU"], {"TSU"}, row, np.int64(row), np.array([row])):
        assert fg.find_frontier(sample, exclude=given).excluded.tolist() == [row]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "hull"}, "method must be one of auto, native"),
        ({"rts": "drs"}, "rts must be one of crs, vrs"),
        ({"exclude": ["TSV"]}, "Did you mean 'TSU'"),
        ({"exclude": range(38)}, "Every unit is excluded"),
        ({"tolerance": 0.1}, "must be 0, or lie between"),
        ({"tolerance": 0, "method": "qhull"}, "needs a tolerance above 0"),
        ({"time_limit": 0}, "positive number of seconds"),
        ({"max_facets": 0}, "at least 1"),
    ],
)
def test_bad_options_are_refused(options, message, universities):
    with pytest.raises(fg.DataError, match=message):
        fg.find_frontier(universities.sample, **options)
