import json

import numpy as np
import pandas as pd
import pytest

import fdefgeom as fg
from benchmarks.simulation.frontiers import Design
from fdefgeom.datasets import firms
from fdefgeom.runtime import threads
from fdefgeom.studies.inference.model import Model
from fdefgeom.studies.inference.smoothing import Smoothing
from fdefgeom.studies.inference.subsampling import Subsampling
from tests.known import public_file
from tests.studies.inference.plain import rearranged

FIRMS = firms(300, 2, 1)
FIGURES = ["score", "bias", "corrected", "se", "low", "high"]
EACH_SCHEME = pytest.mark.parametrize("resampling", ["smoothed", "subsampling"])


def words(result):
    return " ".join(result.findings())


@pytest.mark.parametrize("number", range(8))
def test_it_agrees_with_r_within_the_spread_of_its_runs(number):
    case = json.loads(public_file("peers/bootstrap.json").read_text())["cases"][number]
    table = pd.read_csv(public_file(case["file"]), index_col=0)
    sample = fg.Sample(table[case["inputs"]], table[case["outputs"]])
    result = fg.bootstrap(sample, rts=case["rts"], orientation=case["orientation"])
    assert result.bandwidth == pytest.approx(case["h"], rel=1e-6)
    assert not result.unsolved.any()
    ours = {"corrected": result.corrected, "low": result.low, "high": result.high}
    if case["orientation"] == "output":
        ours = {"corrected": 1 / result.corrected, "low": 1 / result.high, "high": 1 / result.low}
    else:
        # A rare score far above 1 rules some units' standard errors, so compare the typical one.
        assert np.median(np.abs(result.se / case["runs"][0]["sd"] - 1)) < 0.05
    for key, values in ours.items():
        theirs = np.mean([run[key] for run in case["runs"]], axis=0)
        # The gap between two of R's runs is itself one draw of the same noise.
        assert np.abs(values - theirs).max() <= 2 * case["largest_gap_between_seeds"][key], key


def test_the_figures_follow_from_the_replications_by_the_formulas():
    sample = firms(30, 1, 2)
    model = Model.checked(fg.bootstrap, sample, None, rts="vrs")
    subsampling = {"resampling": "subsampling", "subsample_size": 27}
    for options, scheme, shrinkage in (
        ({}, Smoothing(model, 4, 0), 1),
        (subsampling, Subsampling(model, 27, 4, 10), (27 / 30) ** (2 / 4)),
    ):
        result = fg.bootstrap(sample, rts="vrs", replications=30, seed=4, level=0.8, **options)
        replicated = []
        for factors in scheme.factors(0, 30):
            kept = np.isfinite(factors)
            moved = fg.Sample(sample.X[kept], sample.Y[kept] / factors[kept, None])
            replicated.append(1 / fg.radial_efficiency(moved, sample, rts="vrs").scores)
        delta = 1 / fg.radial_efficiency(sample, rts="vrs").scores
        gaps = (delta - replicated) * shrinkage
        assert result.unsolved.tolist() == np.isnan(gaps).sum(axis=0).tolist()
        given = result.unsolved <= 3
        gaps, delta = gaps[:, given], delta[given]
        assert np.isnan(result.corrected[~given]).all() and given.sum() > 20
        assert np.allclose(result.corrected[given], 1 / (delta + np.nanmean(gaps, axis=0)))
        assert np.allclose(result.se[given], np.nanstd(1 / (delta - gaps), axis=0, ddof=1))
        noise = np.nanstd(gaps, axis=0, ddof=1) / 3**0.5
        assert (result.noisy[given] == (np.nanmean(gaps, axis=0) < noise)).all()
        ends = 1 / (delta + np.nanquantile(gaps, [0.9, 0.1], axis=0))
        assert np.allclose([result.low[given], result.high[given]], ends)
        assert np.array_equal(result.bias, result.scores - result.corrected, equal_nan=True)


@EACH_SCHEME
def test_neither_the_order_of_the_rows_nor_the_units_of_measure_matter(resampling):
    sample = firms(60, 2, 2)
    options = {"rts": "vrs", "resampling": resampling, "replications": 60}
    table = fg.bootstrap(sample, **options).to_frame()
    other = fg.bootstrap(rearranged(sample), **options).to_frame().loc[table.index]
    pd.testing.assert_frame_equal(table, other, rtol=1e-9, atol=1e-12)
    assert not table.equals(fg.bootstrap(sample, seed=1, **options).to_frame())


def test_threads_workers_and_dask_give_the_same_bits(monkeypatch, request):
    def run(**where):
        return fg.bootstrap(FIRMS, rts="vrs", replications=450, **where).to_dict()

    alone = run(workers=1)
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    assert run() == alone
    monkeypatch.setattr("fdefgeom.runtime.replications._BLOCKS_A_THREAD", 1)
    assert run() == alone
    assert run(workers=2) == alone
    client = request.getfixturevalue("dask_client")  # Only now, as it skips without Dask.
    assert run(dask=client) == alone
    assert client.cluster.scheduler.n_tasks > 0


@EACH_SCHEME
def test_the_general_path_gives_the_same_figures(resampling):
    options = {"resampling": resampling, "replications": 10, "level": 0.8, "rts": "nirs"}
    if resampling == "subsampling":
        options["subsample_size"] = 10
    fast, general = (
        fg.bootstrap(firms(20, 2, 1), **options, **more).to_frame()
        for more in ({}, {"tolerance": 1e-12})
    )
    pd.testing.assert_frame_equal(fast, general, rtol=1e-9, atol=1e-12)


@EACH_SCHEME
def test_a_new_unit_gets_what_its_copy_in_the_sample_gets(resampling):
    sample, options = firms(50, 1, 1), {"resampling": resampling, "replications": 50, "rts": "vrs"}
    own = fg.bootstrap(sample, **options).to_frame()[FIGURES]
    X, Y = np.vstack([sample.X[:3], [[1.0], [1e-3]]]), np.vstack([sample.Y[:3], [[50.0], [1.0]]])
    result = fg.bootstrap(sample, score=fg.Sample(X, Y), **options)
    assert np.allclose(result.to_frame()[FIGURES][:3], own[:3], equal_nan=True)
    assert result.scores[3] > result.corrected[3] > 1
    assert np.isnan(result.corrected[4]) and "no positive radial change" in result.reasons[4]
    assert result.unsolved[4] == 0 and "reference sample of 50 units" in words(result)


@EACH_SCHEME
def test_excluded_units_are_scored_and_change_nothing(resampling):
    sample, options = firms(50, 1, 2), {"resampling": resampling, "replications": 50}
    best = int(fg.radial_efficiency(sample).scores.argmax())
    table = fg.bootstrap(sample, exclude=[best], **options).to_frame()
    without = fg.bootstrap(sample.take(np.arange(50) != best), **options).to_frame()
    pd.testing.assert_frame_equal(table.loc[without.index], without, rtol=1e-9)
    assert table["score"].iloc[best] > 1


def test_the_size_chosen_is_the_steadiest_and_its_settings_repeat_the_result():
    result = fg.bootstrap(firms(100, 1, 1), resampling="subsampling", replications=50)
    sizes = result.tables()[1].frame
    assert result.subsample_size == sizes["volatility"].idxmin()
    assert sizes.index[0] < result.subsample_size < sizes.index[-1] < 100
    settings = result.settings()
    for columns in ("inputs", "outputs", "undesirable"):
        del settings[columns]
    assert fg.bootstrap(firms(100, 1, 1), **settings).to_frame().equals(result.to_frame())


def test_programmes_with_no_solution_are_counted_and_leave_figures_missing(caplog):
    sample = firms(40, 1, 1)
    options = {"rts": "vrs", "orientation": "input", "replications": 200}
    result = fg.bootstrap(sample, resampling="subsampling", subsample_size=10, **options)
    largest, smallest = sample.Y.argmax(), sample.Y.argmin()
    assert 120 < result.unsolved[largest] < 180 and result.unsolved[smallest] == 0
    assert np.isnan(result.to_frame()[FIGURES[1:]].iloc[largest]).all()
    assert "had no solution" in result.reasons[largest] and result.reasons[smallest] == ""
    assert f"{result.unsolved.sum():,} of 8,000 programmes had no solution" in words(result)
    assert "had no solution" in caplog.text


def test_an_interval_needs_enough_replications():
    few, enough = (fg.bootstrap(firms(20, 1, 1), replications=count) for count in (38, 39))
    assert np.isnan(few.low).all() and not np.isnan(few.corrected).any()
    assert set(few.reasons) == {"a 95 % interval needs at least 39 replications"}
    assert not np.isnan(enough.low).any() and set(enough.reasons) == {""}


def test_the_warnings_come_only_where_they_are_due():
    assert fg.bootstrap(FIRMS, replications=100).warnings() == []
    wide = words(fg.bootstrap(firms(40, 6, 6), rts="vrs", replications=40))
    assert "small for its columns" in wide and "Most units are efficient" in wide
    result = fg.bootstrap(FIRMS, resampling="subsampling", subsample_size=280, replications=100)
    assert result.noisy.any() and "more noise than it removes" in words(result)


def test_a_unit_with_no_score_is_left_as_it_is():
    sample = firms(30, 1, 1)
    idle = fg.Sample(np.vstack([sample.X, [[1.0]]]), np.vstack([sample.Y, [[0.0]]]))
    result = fg.bootstrap(idle, replications=40)
    assert result.reasons[-1] == "the unit has no output"
    assert np.allclose(result.corrected[:-1], fg.bootstrap(sample, replications=40).corrected)


@pytest.mark.parametrize(
    ("sample", "options", "message"),
    [
        (fg.datasets.table1a(), {}, "inefficient under constant returns, and a bandwidth"),
        (fg.Sample([1, 2, 3, 4], [-1, 1, 1, 1]), {"rts": "vrs"}, "1 has a negative one"),
        (FIRMS, {"replications": 1}, "replications must be"),
        (FIRMS, {"level": 95}, "level must lie"),
        (FIRMS, {"resampling": "naive"}, "resampling must be one of"),
        (FIRMS, {"subsample_size": 10}, "needs resampling='subsampling'"),
        (FIRMS, {"resampling": "subsampling", "subsample_size": 300}, "smaller than the 300"),
        (fg.datasets.table1a(), {"resampling": "subsampling"}, "too few sizes"),
        (FIRMS, {"score": firms(3, 1, 1)}, "same columns"),
        (FIRMS, {"score": [1, 2]}, "must be a Sample"),
    ],
)
def test_bad_input_is_refused(sample, options, message):
    with pytest.raises(fg.DataError, match=message):
        fg.bootstrap(sample, **options)


def test_an_option_of_the_facets_is_refused():
    with pytest.raises(TypeError, match=r"bootstrap.*'max_facets'"):
        fg.bootstrap(FIRMS, max_facets=10)


def test_restrictions_hold_in_every_replication():
    sample, options = firms(25, 2, 1), {"replications": 10, "level": 0.8, "orientation": "input"}
    first, second = sample.input_names
    result = fg.bootstrap(sample, restrictions=f"{first} = {second}", **options)
    # Equal weights make one input of the two.
    merged = fg.Sample(sample.X.sum(axis=1), sample.Y)
    assert np.allclose(result.scores, fg.radial_efficiency(merged, orientation="input").scores)
    # With one input and one output, a replication moves every score by the same factor.
    assert np.ptp(result.corrected / result.scores) < 1e-9 < result.bias.min()
    assert result.settings()["restrictions"]


def test_the_free_disposal_hull_is_subsampled_at_its_own_rate():
    sample = firms(30, 1, 1)
    options = {"resampling": "subsampling", "subsample_size": 20, "replications": 10}
    result = fg.bootstrap(sample, rts="fdh", level=0.8, **options)
    model = Model.checked(fg.bootstrap, sample, None, rts="fdh")
    x, y = sample.X[:, 0], sample.Y[:, 0]
    drawn = np.isfinite(Subsampling(model, 20, 0, 10).factors(0, 10))
    best = np.where(drawn[:, None] & (x <= x[:, None]), y, 0).max(axis=2)
    given = best.all(axis=0)
    gaps = (1 / result.scores - best / y).mean(axis=0) * (20 / 30) ** (1 / 2)
    assert given.sum() > 20
    assert np.allclose(result.corrected[given], (1 / (1 / result.scores + gaps))[given])
    with pytest.raises(fg.DataError, match="does not hold for the free disposal hull"):
        fg.bootstrap(sample, rts="fdh")


def test_most_inner_intervals_hold_the_true_score():
    shares = []
    for seed in range(40):
        sample, truth, inner = Design(100, 1, 1, 0.7).draw(np.random.default_rng(seed))
        result = fg.bootstrap(sample, rts="vrs", replications=300, seed=seed)
        shares.append(((result.low <= truth) & (truth <= result.high))[inner].mean())
    assert np.mean(shares) >= 0.8
