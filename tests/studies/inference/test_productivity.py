import numpy as np
import pandas as pd
import pytest

import fdefgeom as fg
from fdefgeom.datasets import firms
from fdefgeom.studies.inference.model import Model
from fdefgeom.studies.inference.productivity import PairedSmoothing

PARTS = ["malmquist", "efficiency_change", "technical_change"]
BEFORE = firms(30, 2, 1)
AFTER = fg.Sample(BEFORE.X, BEFORE.Y * np.exp(np.random.default_rng(2).normal(0.1, 0.2, (30, 1))))
PANEL = {"2020": BEFORE, "2021": AFTER}


def scheme_of(panel, seed=0):
    models = {period: Model.checked(fg.malmquist, units, None) for period, units in panel.items()}
    rows = {period: np.arange(len(units)) for period, units in panel.items()}
    return PairedSmoothing(models, rows, seed, 1000), models


def test_the_intervals_follow_from_the_replications_by_the_formulas():
    result = fg.malmquist(PANEL, replications=12, level=0.8, seed=5)
    table, means = result.to_frame(), result.means()
    factors, replicated = scheme_of(PANEL, 5)[0].factors(0, 12), []
    for k in range(12):
        (own_0, ahead), (behind, own_1) = (
            [
                fg.radial_efficiency(fg.Sample(one.X, one.Y / factors[p][k, :, None]), units).scores
                for units in PANEL.values()
            ]
            for p, one in PANEL.items()
        )
        shift = np.sqrt(ahead / own_1 * own_0 / behind)
        replicated.append([own_1 / own_0 * shift, own_1 / own_0, shift])
    for part, logs in zip(PARTS, np.log(replicated).swapaxes(0, 1), strict=True):
        for frame, values in ((table, logs), (means, logs.mean(axis=1, keepdims=True))):
            ends = frame[part].to_numpy() ** 2 / np.exp(np.quantile(values, [0.9, 0.1], axis=0))
            assert np.allclose(frame[[f"{part}_low", f"{part}_high"]].T, ends)
    plain = fg.malmquist(PANEL).to_frame()
    assert table[list(plain)].equals(plain) and result.settings()["replications"] == 12


def test_the_draws_keep_the_spread_and_the_bond_between_a_units_periods():
    before = firms(400, 1, 1)
    noise = np.exp(np.random.default_rng(0).normal(0, 0.2, (400, 1)))
    scheme, models = scheme_of({"a": before, "b": fg.Sample(before.X, before.Y * noise)})
    own = np.array([model.distances().values for model in models.values()])
    drawn = np.array([f * d for f, d in zip(scheme.factors(0, 50).values(), own, strict=True)])
    drawn = drawn.reshape(2, -1)
    assert drawn.min() >= 1
    assert np.allclose(drawn.mean(axis=1), own.mean(axis=1), rtol=0.1)
    assert np.corrcoef(drawn)[0, 1] == pytest.approx(np.corrcoef(own)[0, 1], abs=0.05)


def test_a_pure_shift_of_every_unit_is_certain():
    table = fg.malmquist({1: BEFORE, 2: fg.Sample(BEFORE.X, 1.1 * BEFORE.Y)}, replications=40)
    assert np.allclose(table.to_frame()[["malmquist_low", "malmquist_high"]], 1.1)
    assert "30 lie above 1 and 0 below" in " ".join(table.findings())


def test_an_unbalanced_panel_in_any_order_and_units_of_measure():
    first, second = BEFORE.take(range(27)), AFTER.take(range(2, 30))
    options = {"replications": 40, "exclude": "7 (2)"}
    table = fg.malmquist({1: first, 2: second}, **options).to_frame()
    assert table["malmquist_low"].isna().equals(table["malmquist"].isna())
    assert table["malmquist"].isna().sum() == 5 and not table["unsolved"].any()
    panel = {
        period: fg.Sample(units.X[::-1] * [3, 1e-4], units.Y[::-1] * 7, units.names[::-1])
        for period, units in ((1, first), (2, second))
    }
    other = fg.malmquist(panel, workers=1, **options).to_frame()
    pd.testing.assert_frame_equal(table, other.loc[table.index], rtol=1e-9)


def test_a_step_with_no_index_has_no_interval():
    strangers = fg.Sample(AFTER.X, AFTER.Y, [f"new {k}" for k in range(30)])
    for panel, known in (({1: strangers, 2: BEFORE, 3: AFTER}, 30), ({1: strangers, 2: AFTER}, 0)):
        result = fg.analyze_panel(panel, replications=40).malmquist
        assert result.to_frame()["malmquist_high"].count() == known
        assert np.isnan(result.means()["malmquist_low"].iloc[0]) and result.to_dict()["findings"]


def test_bad_input_is_refused_and_an_idle_option_gets_a_warning(caplog):
    with pytest.raises(fg.DataError, match="at least 39 replications"):
        fg.malmquist(PANEL, replications=20)
    with pytest.raises(fg.DataError, match="inefficient in 2021"):
        fg.malmquist({2020: BEFORE, 2021: fg.Sample(BEFORE.X, BEFORE.X[:, 0])}, replications=40)
    fg.malmquist(PANEL, seed=3)
    assert "seed (--seed) has no effect without replications" in caplog.text
