"""Published results, and the behaviour around the measures: costs, fixed columns and refusals."""

import os
import pickle

import numpy as np
import pandas as pd
import pytest

import fdefgeom as fg
from tests.known import known
from tests.measures.plain_models import Model, table

BANKS = fg.Sample(
    [[2, 8], [4, 4], [8, 2], [8, 12], [24, 4]],
    [1] * 5,
    list("ABCDE"),
    input_names=["Staff", "Area"],
    output_names=["Loans"],
)


@pytest.mark.parametrize("listed", [False, True])
def test_the_slacks_based_measure_of_tone(listed):
    sample = fg.Sample(
        [[4, 3], [6, 3], [8, 1], [8, 1], [2, 4]], [[2, 3], [2, 3], [6, 2], [6, 1], [1, 4]]
    )
    source = fg.find_frontier(sample, "search") if listed else sample
    scores = fg.russell_efficiency(source, orientation="both").scores
    assert scores.round(3).tolist() == [0.798, 0.568, 1, 0.667, 1]
    assert fg.analyze(sample, scores="SBM").sbm.scores == pytest.approx(scores)


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_the_super_efficiency_of_tsinghua(orientation):
    sample = fg.datasets.china_985()
    scores = fg.super_efficiency(sample, orientation=orientation).scores
    assert scores[sample.position("TSU")].round(3) == 1.741


def test_counting_both_sides_sees_waste():
    sample = known("zeros")[0]
    low = sample.position("LOW")
    assert fg.robust_efficiency(sample).scores[low] == 1
    assert fg.robust_efficiency(sample, orientation="both").scores[low] < 0.99


def test_no_target_changes_a_fixed_column():
    scores = ["robust", "closest", "russell", "radial", "super", "directional", "sbm", "sbm_max"]
    analysis = fg.analyze(BANKS, scores=scores, targets="input", orientation="input", fixed="Area")
    second = fg.radial_efficiency(BANKS, orientation="input", fixed="Area", second_phase=True)
    for result in [second, *(getattr(analysis, key) for key in scores)]:
        changes = result.input_slacks[~np.isnan(result.scores), 1]
        assert len(changes) and not changes.any(), result.measure
    assert second.scores.tolist() == [1, 1, 1, 0.25, pytest.approx(1 / 6)]
    assert second.to_frame()["second-phase slack Area"].eq(0).all()
    resampled = fg.stability(
        BANKS, replications=1, scores="radial", orientation="input", fixed="Area"
    )
    assert resampled.to_dict()["settings"]["fixed"] == ["Area"]
    assert resampled.to_frame()["radial"].tolist() == pytest.approx(second.scores)


def test_costs_by_unit_come_from_a_mapping_a_table_or_a_file(tmp_path):
    costs = {"Staff": [1, 1, 1, 9, 1], "Area": [1, 1, 1, 1, 9]}
    frame = pd.DataFrame(costs, index=pd.Index(BANKS.names, name="unit")).iloc[::-1]
    frame.to_csv(tmp_path / "costs.csv")
    for given in (costs, frame, tmp_path / "costs.csv"):
        result = fg.closest_efficiency(BANKS, orientation="input", costs=given)
        assert result.target_inputs[3:] == pytest.approx(np.array([[8, 2], [4, 4]]))
        assert result.costs == pytest.approx([0, 0, 0, 10, 20])


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ({"Staff": -1, "Area": 1}, "Staff.*negative"),
        ({"Staff": np.nan, "Area": 1}, "Staff"),
        ({"Staff": [1, 1, None, 1, 1], "Area": 1}, "Staff.*'C'|'C'.*Staff"),
        ({"Staff": 1}, "Area"),
        ({"Staff": 1, "Area": 1, "Aera": 1}, "no column 'Aera'"),
        ({"Staff": [1, 2], "Area": 1}, "Staff"),
        ({"Staff": "dear", "Area": 1}, "Staff"),
    ],
)
@pytest.mark.parametrize("measure", [fg.closest_efficiency, fg.robust_efficiency])
def test_bad_costs_are_named(measure, costs, words):
    with pytest.raises(fg.DataError, match=words):
        measure(BANKS, orientation="input", costs=costs)


def test_the_price_of_robustness_is_the_difference_in_cost():
    analysis = fg.analyze(fg.datasets.china_985(), costs={"NSA": 10, "SB": 20, "HP": 0.1})
    price = analysis.robust.costs - analysis.closest.costs
    assert analysis.price_of_robustness.tolist() == price.tolist()
    assert f"negative for {np.count_nonzero(price < 0)} units" in " ".join(analysis.findings())


@pytest.mark.parametrize("seed", range(3))
def test_the_robust_score_is_right_over_many_outputs_and_orders_of_magnitude(seed):
    rng = np.random.default_rng(seed)
    sample = fg.Sample(np.ones(4), 10 ** rng.uniform(0, 3, (4, 15)))
    other = fg.Sample([1], 10 ** rng.uniform(0, 3, (1, 15)))
    frontier = fg.find_frontier(sample)
    result = fg.robust_efficiency(frontier, other, faces="maximal")
    (group,) = frontier.maximal_faces.robust_groups
    expected = Model.of(sample, "crs").robust(table(sample)[list(group)], table(other)[0], "output")
    assert result.scores[0] == pytest.approx(expected, 1e-7)


def test_results_survive_pickling():
    frontier = fg.find_frontier(known("twins")[0])
    assert frontier.twins and pickle.loads(pickle.dumps(frontier.twins)) == frontier.twins
    result = fg.radial_efficiency(frontier, second_phase=True)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).to_frame(), result.to_frame())


@pytest.mark.parametrize("option", [{"solver": "SCIPY"}, {"weight_bound": 1e-3}])
def test_options_of_the_milp_are_not_ignored_in_silence(option, caplog):
    fg.find_frontier(BANKS, **option)
    assert next(iter(option)) in caplog.text and "milp" in caplog.text


def test_costs_and_directions_follow_the_labels_of_a_sorted_table():
    frame = BANKS.to_frame().reset_index(drop=True).sort_values("Area", ascending=False)
    sample = fg.Sample(frame[["Staff", "Area"]], frame[["Loans"]])
    costs = pd.DataFrame({"Staff": [1, 1, 1, 9, 1], "Area": [9, 9, 9, 1, 9]})
    result = fg.closest_efficiency(sample, orientation="input", costs=costs)
    assert result.costs[sample.position("3")] == pytest.approx(10)
    swapped = fg.directional_distance(sample, direction=(frame[["Area", "Staff"]], frame["Loans"]))
    assert swapped.scores.tolist() == fg.directional_distance(sample).scores.tolist()
    with pytest.raises(fg.DataError, match="'Staff' has no row for the unit 'A'"):
        fg.closest_efficiency(BANKS, orientation="input", costs={"Staff": {"Z": 3}, "Area": 1})


@pytest.mark.parametrize("seed", range(int(os.environ.get("FDEFGEOM_SEEDS", 30))))
def test_the_order_of_rows_decides_no_score_among_equally_cheap_targets(seed):
    values = np.random.default_rng(seed).integers(1, 7, (25, 4))
    options = {"targets": "both", "costs": dict.fromkeys(["x1", "x2", "y1", "y2"], 1)}
    first, second = (
        fg.analyze(fg.Sample(*np.hsplit(rows, 2)), method, "vrs", faces="maximal", **options)
        for rows, method in ((values, "native"), (values[::-1], "search"))
    )
    for key in ("robust", "closest", "closest_on_frontier"):
        scores = getattr(first, key).scores, getattr(second, key).scores[::-1]
        np.testing.assert_allclose(*scores, rtol=1e-9, atol=1e-12, err_msg=key)


@pytest.mark.parametrize("factor", [1, 0.1, 1 / 3, 7.7])
def test_a_target_at_an_input_of_0_does_not_hang_on_rounding(factor):
    options = {"rts": "vrs", "orientation": "input"}
    sample = fg.Sample([1, 2, 3], factor * np.array([2, 3, 1]))
    assert fg.closest_efficiency(sample, **options).target_inputs[2] == 0
    assert fg.closest_efficiency(sample, costs={"x1": 1}, **options).costs[2] == 3
    sample = fg.Sample([2, 4, 5], factor * np.array([3, 5, 1]))
    assert np.isnan(fg.radial_efficiency(sample, extended=True, **options).scores[2])


def test_names_may_come_as_one_text_and_a_number_is_no_name():
    assert fg.analyze(BANKS, scores="radial, super").settings()["scores"] == ["radial", "super"]
    with pytest.raises(fg.DataError, match="no column 0"):
        fg.radial_efficiency(BANKS, fixed=0)


def test_scale_efficiency_needs_one_technology():
    sample = fg.Sample([[1, 4], [4, 1], [3, 3]], [1, 1, 1])
    restricted = fg.find_frontier(sample, rts="vrs", restrictions=["x1 >= 2*x2"])
    with pytest.raises(fg.DataError, match="same restrictions"):
        fg.scale_efficiency(fg.find_frontier(sample), restricted)


def test_the_technical_part_of_profit_holds_an_undesirable_output_with_no_price():
    sample = fg.Sample([1, 3, 3], [2, 6, 2], undesirable=[1, 1, 1], undesirable_names=["b"])
    result = fg.profit_efficiency(sample, prices={"x1": 1, "y1": 1}, rts="vrs")
    # The last unit moves along (-3, 2) until y = 2 x.
    assert result.technical.tolist() == pytest.approx([0, 0, 0.5])
    assert result.allocative.tolist() == pytest.approx([2 / 3, 0, 0.3])


def test_an_excluded_unit_changes_no_closest_target():
    X, Y = [[4, 1], [1, 9], [2, 2], [3, 30], [-1, 5], [8, 8]], [1, 1, 1, 1, 1, 5]
    options = {"orientation": "input", "costs": {"x1": 0.01, "x2": 1}}
    excluding = fg.find_frontier(fg.Sample(X, Y), rts="vrs", exclude=[4])
    dropping = fg.find_frontier(fg.Sample(X[:4] + X[5:], Y[:4] + Y[5:]), rts="vrs")
    found, wanted = (fg.closest_efficiency(one, **options) for one in (excluding, dropping))
    assert wanted.target_inputs[3, 0] == 0
    np.testing.assert_allclose(found.target_inputs[:4], wanted.target_inputs[:4], atol=1e-12)
