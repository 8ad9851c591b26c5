import numpy as np
import pandas as pd
import pytest

import fdefgeom as fg
from fdefgeom.datasets import firms
from fdefgeom.studies.inference.model import Model
from fdefgeom.studies.inference.smoothing import Smoothing
from tests.studies.inference.plain import rearranged


def with_elasticity(elasticity):
    rng = np.random.default_rng(1)
    X = rng.uniform(1, 10, 80)
    return fg.Sample(X, X**elasticity * np.exp(-abs(rng.normal(0, 0.2, 80))))


def statistic(sample, null, alternative, orientation):
    null, other = (
        fg.radial_efficiency(sample, rts=rts, orientation=orientation).scores.sum()
        for rts in (null, alternative)
    )
    return null / other


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_each_replication_is_the_statistic_of_a_whole_pseudo_sample(orientation):
    sample = firms(25, 2, 1)
    table = fg.returns_test(sample, orientation=orientation, replications=19, seed=3).to_frame()
    for row in table.itertuples():
        model = Model.checked(fg.bootstrap, sample, None, rts=row.null, orientation=orientation)
        replicated = []
        for factors in Smoothing(model, 3, 20 if row.null == "crs" else 21).factors(0, 19):
            X, Y = sample.X, sample.Y / factors[:, None]
            if orientation == "input":
                X, Y = sample.X * factors[:, None], sample.Y
            replicated.append(statistic(fg.Sample(X, Y), row.null, row.alternative, orientation))
        observed = statistic(sample, row.null, row.alternative, orientation)
        assert row.statistic == pytest.approx(observed)
        assert row.critical_value == pytest.approx(min(replicated))
        assert row.p_value == (1 + np.count_nonzero(np.array(replicated) <= observed)) / 20


@pytest.mark.parametrize(
    ("elasticity", "rejected"),
    [(1, [False, False, False]), (0.6, [True, True, False]), (1.4, [True, False, True])],
)
def test_it_tells_constant_from_decreasing_and_increasing_returns(elasticity, rejected):
    result = fg.returns_test(with_elasticity(elasticity), replications=199)
    table = result.to_frame()
    assert (table["p_value"] <= 0.05).tolist() == rejected
    assert (table["statistic"] < table["critical_value"]).tolist() == rejected
    assert ["are rejected" in finding for finding in result.findings()[:3]] == rejected
    assert result.p_value == table["p_value"].iloc[0] == result.to_dict()["p_value"]


def test_neither_the_order_of_the_rows_nor_the_units_of_measure_matter():
    sample = firms(40, 2, 2)
    tables = [fg.returns_test(s, replications=99).to_frame() for s in (sample, rearranged(sample))]
    pd.testing.assert_frame_equal(*tables, rtol=1e-9)


def test_a_test_that_cannot_be_made_says_why():
    X = np.arange(1.0, 11)
    result = fg.returns_test(fg.Sample(X, np.sqrt(X)), replications=19)
    assert result.to_frame()["p_value"].isna().tolist() == [False, False, True]
    assert "too few units are inefficient" in result.findings()[2]
    few = fg.returns_test(firms(20, 1, 1), replications=18)
    assert np.isnan(few.p_value) and "needs 19 replications" in few.findings()[0]
    with pytest.raises(fg.DataError, match="bandwidth"):
        fg.returns_test(fg.Sample(X, X))
    with pytest.raises(TypeError, match="no rts"):
        fg.returns_test(fg.Sample(X, X), rts="vrs")
