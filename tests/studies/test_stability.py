import json
import sys

import joblib
import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.studies.percentiles import RunningPercentiles
from fdefgeom.technology import technology
from tests.known import degenerate_sample, known
from tests.studies.risk.revenue_oracles import said

UNIVERSITIES = fg.datasets.china_985()


def test_leaving_one_university_out():
    result = fg.stability(UNIVERSITIES, replications=0)
    names = UNIVERSITIES.names
    found = {names[row]: [[names[k] for k in g] for g in gs] for row, gs in result.without.items()}
    changed = {
        "TSU": [["WHU"], ["CQU"]],
        "BNU": [["CQU"]],
        "OUC": [["CQU"]],
        "CUN": [["BNU"], ["WHU"], ["CQU"]],
        "WHU": [["BUAA"]],
        "CQU": [["CUN"]],
    }
    assert len(found) == 12 and found == dict.fromkeys(found, [["WHU"]]) | changed  # noqa: RUF024
    frame = result.to_frame()
    assert set(frame.index[frame["changed"]]) == set(changed)
    assert "6 of 12 cases" in said(result) and "without BNU or OUC, {CQU}" in said(result)


@pytest.mark.parametrize("seed", range(10))
def test_leaving_out_from_two_layers_matches_the_whole_sample(seed, monkeypatch):
    monkeypatch.setattr(technology, "_FEWEST_TO_PEEL", 0)
    sample, rts = degenerate_sample(seed, 4, 80), ("crs", "vrs")[seed % 2]
    exclude = [0] if seed % 3 == 0 else []
    result = fg.stability(sample, rts=rts, exclude=exclude, replications=0, workers=1)
    assert list(result.without) == result.frontier.extreme.tolist() and not result.failures
    for row, groups in result.without.items():
        assert groups == fg.find_frontier(sample, rts=rts, exclude=[*exclude, row]).robust_groups


def test_a_twin_taking_over_is_no_change():
    sample = fg.Sample([1, 1, 1, 2], [[1, 8], [4, 7], [5, 4], [8, 14]], list("ABCD"))
    row = fg.stability(sample, replications=0).to_frame().loc["B"]
    assert row["robust_groups"] == "{D}" and not row["changed"]


def test_a_single_unit_leaves_no_groups():
    result = fg.stability(fg.Sample([1], [2]), replications=2)
    assert result.without == {0: ()} and result.robust_chance.tolist() == [1]


def test_resampling_matches_a_plain_loop():
    result = fg.stability(
        UNIVERSITIES, exclude="TSU", noise=0.03, replications=25, seed=4, level=0.8, workers=1
    )
    robust, scores = np.zeros(38), {name: [] for name in result.intervals}
    for child in np.random.SeedSequence(4).spawn(25):
        rng = np.random.default_rng(child)
        X, Y = (v * rng.lognormal(0, 0.03, v.shape) for v in (UNIVERSITIES.X, UNIVERSITIES.Y))
        frontier = fg.find_frontier(fg.Sample(X, Y, UNIVERSITIES.names), exclude="TSU")
        robust[np.concatenate(frontier.robust_groups)] += 1 / 25
        for name, listed in scores.items():
            listed.append(getattr(fg, f"{name}_efficiency")(frontier).scores)
    np.testing.assert_allclose(result.robust_chance, robust)
    np.testing.assert_allclose(result.robust_chance_se, np.sqrt(robust * (1 - robust) / 25))
    assert list(scores) == ["robust", "closest", "russell", "radial"]
    for name, interval in result.intervals.items():
        expected = np.quantile(scores[name], [0.1, 0.9], axis=0)
        np.testing.assert_allclose([interval.low, interval.high], expected, rtol=1e-9)
    json.dumps(result.to_dict(), allow_nan=False)


def test_no_noise_repeats_the_sample():
    result = fg.stability(
        UNIVERSITIES, noise=0, replications=3, leave_one_out=False, scores="robust"
    )
    assert np.flatnonzero(result.robust_chance).tolist() == [UNIVERSITIES.position("WHU")]
    score, low, high, _ = result.intervals["robust"]
    assert score.tolist() == low.tolist() == high.tolist() and not result.without


@pytest.mark.parametrize("count", [1, 2, 7, 41, 500])
@pytest.mark.parametrize("tail", [0.001, 0.025, 0.25, 0.499])
def test_tails_match_numpy(count, tail):
    rng = np.random.default_rng(count)
    values = rng.random((count, 20)).round(2)
    values[1:][rng.random((count - 1, 20)) < np.linspace(0, 1, 20)] = np.nan
    tails = RunningPercentiles(20, count, tail)
    for row in values:
        tails.add(row)
    expected = np.nanquantile(values, [tail, 1 - tail], axis=0)
    np.testing.assert_allclose(tails.interval(), expected, atol=1e-13)


def test_no_fdef_is_a_result():
    result = fg.stability(fg.datasets.table1b(), noise=0.001, replications=3)
    assert "no full-dimensional efficient facet" in said(result)
    assert np.isnan(result.intervals["robust"].low).all() and result.intervals["radial"].low.all()
    extended = fg.stability(fg.datasets.table1b(), faces="maximal", noise=0.001, replications=3)
    assert extended.robust_chance.tolist() == [0, 1, 0]


def test_zeros_stay_zeros():
    sample, _ = known("zeros")
    result = fg.stability(sample, replications=4, leave_one_out=False, scores="russell")
    assert result.intervals["russell"].given.tolist() == (4 * sample.Y.all(axis=1)).tolist()


def test_failed_replications_are_reported(caplog):
    # The sample's own facets just fit the limit, so some of its variants do not.
    limit = next(n for n in range(20, 400) if _fits(n))
    result = fg.stability(UNIVERSITIES, max_facets=limit, replications=20, scores=(), workers=1)
    resamples = [label for label in result.failures if label.startswith("resample")]
    assert 0 < len(resamples) == 20 - result.completed < 20
    assert all("LimitError" in reason for reason in result.failures.values())
    assert f"{len(result.failures)} of 32 replications failed" in said(result)
    assert "replications failed" in caplog.text
    as_json = result.to_dict()
    assert len(as_json["failures"]) == len(result.failures) and len(as_json["leave_one_out"]) == 12
    assert None in result.without.values()


def _fits(limit):
    try:
        return fg.find_frontier(UNIVERSITIES, max_facets=limit)
    except fg.LimitError:
        return None


@pytest.fixture(scope="module")
def alone():
    return fg.stability(UNIVERSITIES, replications=12, seed=5, workers=1).to_dict()


def test_workers_do_not_change_the_result(alone):
    assert fg.stability(UNIVERSITIES, replications=12, seed=5, workers=2).to_dict() == alone
    with joblib.parallel_config("threading", n_jobs=3):
        assert fg.stability(UNIVERSITIES, replications=12, seed=5).to_dict() == alone
    assert fg.stability(UNIVERSITIES, replications=12, seed=6, workers=1).to_dict() != alone


def test_dask_gives_the_same_result(alone, dask_client):
    cluster = dask_client.cluster
    for dask in (dask_client, cluster.scheduler_address):
        assert fg.stability(UNIVERSITIES, replications=12, seed=5, dask=dask).to_dict() == alone
    before = cluster.scheduler.n_tasks
    with joblib.parallel_config("dask"):
        assert fg.stability(UNIVERSITIES, replications=12, seed=5).to_dict() == alone
    assert 0 < before < cluster.scheduler.n_tasks
    dask_client.close()
    with pytest.raises(fg.DataError, match="closed"):
        fg.stability(UNIVERSITIES, dask=dask_client)


def test_absent_dask_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(fg.NotInstalledError, match=r"pip install distributed"):
        fg.stability(UNIVERSITIES, dask=object())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": 5}, "0.05 for 5 %"),
        ({"noise": float("nan")}, "noise must"),
        ({"replications": -1}, "replications must"),
        ({"seed": 1.5}, "seed must"),
        ({"level": 95}, "level must"),
        ({"scores": ["robust", "ccr"]}, "'ccr'"),
        ({"workers": 0}, "workers must"),
        ({"workers": 2, "dask": object()}, "not both"),
        ({"replications": 0, "leave_one_out": False}, "nothing to do"),
        ({"across": "mean"}, "across must"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(fg.DataError, match=message):
        fg.stability(UNIVERSITIES, **options)


def test_maximal_faces_give_robust_units_and_closest_targets_without_an_fdef():
    sample = fg.Sample([1, 1, 1], [[4, 1, 1], [1, 4, 4], [1, 2, 1]])
    result = fg.stability(sample, faces="maximal", noise=0, replications=2)
    assert "no unit is robust" not in said(result)
    expected = fg.analyze(sample, faces="maximal").closest_on_frontier.scores
    np.testing.assert_allclose(result.intervals["closest_on_frontier"].low, expected)
    plain = said(fg.stability(sample, noise=0, replications=2))
    assert "no unit is robust in 2 of 2" in plain and "--faces maximal" in plain
