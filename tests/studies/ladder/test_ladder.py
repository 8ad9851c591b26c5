"""What a ladder says, whatever the order, the units and the limits."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import fdefgeom as fg
from fdefgeom.lp.precision import Precision
from fdefgeom.runtime.jit import interpreted
from fdefgeom.studies.ladder import problem
from fdefgeom.studies.ladder.view import ladder_of
from tests.known import PUBLIC, degenerate_sample, known
from tests.studies.ladder.test_against_brute_force import CRITERIA, SEEDS

SHOCK = [[5, 5, 12], [5, 10, 0.1]]
NUMBERS = ["distance", "value", "coverage", "mean_share", "tail_share", "option_value", "modes"]


def table1a(**options):
    return fg.target_ladder(fg.datasets.table1a(), **{"scenarios": SHOCK} | options)


def said(ladder):
    return " ".join(ladder.findings())


def firms(count, inputs, outputs, seed=1):
    rng = np.random.default_rng(seed)
    size = np.exp(rng.normal(0, 1.2, (count, 1)))
    X, Y = (size * np.exp(rng.normal(0, 0.4, (count, width))) for width in (inputs, outputs))
    return fg.Sample(X, Y)


def targets_of(frame):
    return frame.filter(like="target ").to_numpy()


def assert_efficient(sample, frame, rts="crs"):
    """No mix at the unit's inputs beats a rung in any output, and some mix matches it."""
    for name, target in zip(frame.index, targets_of(frame), strict=True):
        sizes = np.append(sample.X[sample.position(name)], np.maximum(target, sample.Y.mean(0)))
        rows = np.hstack([sample.X, -sample.Y]).T / np.where(sizes > 0, sizes, 1)[:, None]
        caps = np.append(sample.X[sample.position(name)], -target) / np.where(sizes > 0, sizes, 1)
        convex = {"A_eq": np.ones((1, len(sample))), "b_eq": [1]} if rts == "vrs" else {}
        outputs = slice(-len(target), None)
        best = linprog(rows[outputs].sum(axis=0), rows, caps, **convex)
        assert best.status == 0 and best.fun == pytest.approx(caps[outputs].sum(), abs=1e-6)


def test_f_stays_or_goes_to_c():
    rungs = table1a().to_frame().loc["F"]
    assert rungs.columns[:4].tolist() == ["rung", "distance", "value", "coverage"]
    assert rungs["distance"].tolist() == pytest.approx([0, (37 / 63 * 2 + 12 / 102) / 3])
    assert rungs["value"].tolist() == pytest.approx([(1 + 1509 / 1825.1) / 2, 1])
    assert rungs["coverage"].tolist() == [0.5, 1]
    assert rungs["option_value"].iloc[0] == pytest.approx(553.8 / 1825.1 / 2 + 0.5 - 927 / 2080)
    assert targets_of(rungs) == pytest.approx(np.array([[63, 63, 102], [100, 100, 90]]))
    assert rungs["change Output3"].tolist() == pytest.approx([0, -12])
    assert rungs["peers"].tolist() == ["A (0.2), B (0.2), C (0.6)", "C (1)"]


@pytest.mark.parametrize("seed", range(SEEDS or 20))
def test_tied_ladders_ignore_the_order_of_rows_and_the_units_of_measure(seed):
    sample, rng = degenerate_sample(seed, 7), np.random.default_rng(seed)
    orientation = ["output", "input"][seed // 2 % 2]
    options = {"rts": ["crs", "vrs"][seed % 2], "orientation": orientation, "zero_outputs": "skip"}
    order = rng.permutation(len(sample))
    x_units, y_units = (10 ** rng.uniform(-6, 6, t.shape[1]) for t in (sample.X, sample.Y))
    names = np.array(sample.names)[order].tolist()
    other = fg.Sample(sample.X[order] * x_units, sample.Y[order] * y_units, names)
    factors = y_units if orientation == "output" else x_units
    prices = rng.integers(1, 4, (9, len(factors)))
    options["criterion"] = CRITERIA[seed % 5]
    first = fg.target_ladder(sample, scenarios=prices, **options).to_frame()
    second = fg.target_ladder(other, scenarios=prices / factors, **options).to_frame()
    second = second.loc[list(sample.names)]
    assert first["reason"].tolist() == second["reason"].tolist()
    assert first["suggested"].tolist() == second["suggested"].tolist()
    ours, theirs = (frame[NUMBERS].astype(float).to_numpy() for frame in (first, second))
    assert ours == pytest.approx(theirs, abs=1e-8, nan_ok=True)
    assert targets_of(first) == pytest.approx(targets_of(second) / factors, abs=1e-8, nan_ok=True)


@pytest.mark.parametrize("seed", range(SEEDS or 8))
def test_floats_agree_with_long_decimals_where_values_span_many_orders(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    table = 10 ** rng.uniform(0, rng.uniform(4, 9), (9, 1)) * 10 ** rng.uniform(0, 3, (9, 5))
    table[:, seed % 5] = rng.uniform(0.1, 1, 9)  # A ratio, which does not grow with size.
    sample = fg.Sample(table[:, :2], table[:, 2:])
    options = {"rts": ["crs", "vrs"][seed % 2], "orientation": ["output", "input"][seed // 2 % 2]}
    usual = fg.target_ladder(sample, draws=12, **options).to_frame()
    of_floats = Precision.of_floats
    monkeypatch.setattr(Precision, "of_floats", lambda *ties: of_floats(*ties)._replace(slack=-1.0))
    sure = fg.target_ladder(sample, draws=12, **options).to_frame()
    assert not usual["reason"].any() and usual.index.tolist() == sure.index.tolist()
    ours, theirs = (frame[NUMBERS].astype(float).to_numpy() for frame in (usual, sure))
    assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-9)
    assert targets_of(usual) == pytest.approx(targets_of(sure), rel=1e-6)


def test_chunks_and_batches_change_nothing(monkeypatch):
    sample = firms(150, 4, 3)
    whole = fg.target_ladder(sample, draws=50).to_frame()
    one = fg.target_ladder(sample, draws=50, unit=77).to_frame()
    pd.testing.assert_frame_equal(one, whole.loc[one.index[:1]], check_exact=True)
    monkeypatch.setattr(problem, "_FEWEST_CHUNKS", 1)
    monkeypatch.setattr("fdefgeom.geometry.output_sets.finding._FIRST_ROOM", 8)
    again = fg.target_ladder(sample, draws=50).to_frame()
    pd.testing.assert_frame_equal(again, whole, check_exact=True)


@pytest.mark.parametrize("limit", [1, 12, 60])
def test_past_the_limit_a_unit_has_efficient_rungs_whose_shares_are_not_overstated(limit):
    sample = firms(40, 4, 4)
    whole = fg.target_ladder(sample, draws=40, unit=3)
    part = fg.target_ladder(sample, draws=40, unit=3, max_faces=limit)
    frame = part.to_frame()
    assert frame["partial"].all() and frame["rung"].notna().all()
    assert not whole.to_frame()["partial"].any()
    assert "Partial result" in said(part) and "Partial" not in said(whole)
    assert_efficient(sample, frame)
    assert ladder_of(part, 3).best == pytest.approx(ladder_of(whole, 3).best)
    assert ladder_of(part, 3).shares[1:].mean(axis=1) == pytest.approx(frame["value"].to_numpy())
    rungs = whole.to_frame()
    for distance, value in zip(frame["distance"], frame["value"], strict=True):
        assert ((rungs["distance"] <= distance + 1e-9) & (rungs["value"] >= value - 1e-9)).any()


@pytest.mark.parametrize("limit", [1, 14])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"max_change": 0, "rts": "vrs"},
        {"max_change": 0.3},
        {"fixed": "y1", "rts": "vrs"},
        {"orientation": "input", "max_change": 0.5, "rts": "nirs"},
    ],
    ids=str,
)
def test_a_partial_ladder_has_the_rung_of_staying_put_and_others_within_reach(limit, options):
    sample = firms(24, 4, 4)
    whole = fg.target_ladder(sample, draws=8, **options).to_frame()
    ladder = fg.target_ladder(sample, draws=8, max_faces=limit, **options)
    part = ladder.to_frame()
    stays, rungs = part[part["distance"] == 0], part.dropna(subset="rung")
    assert stays["partial"].sum() > 3
    assert stays.index.tolist() == whole.index[whole["distance"] == 0].tolist()
    assert stays["value"].tolist() == pytest.approx(stays["value_now"].tolist())
    if options.get("max_change") != 0:
        assert set(rungs.index) > set(stays.index)
    side = sample.X if "orientation" in options else sample.Y
    for (name, rung), target in zip(rungs.iterrows(), targets_of(rungs), strict=True):
        known = whole.loc[[name]]
        is_as_good = known["value"] >= rung["value"] - 1e-9
        assert (is_as_good & (known["distance"] <= rung["distance"] + 1e-9)).any()
        changes = np.abs(target / side[sample.position(name)] - 1)
        assert changes.max() <= options.get("max_change", np.inf) + 1e-9
    if "orientation" not in options:
        assert_efficient(sample, rungs.iloc[::4], options.get("rts", "crs"))
    for name in rungs.index.unique()[::5]:
        view = ladder_of(ladder, name)
        assert view.shares[1:].mean(axis=1) == pytest.approx(view.rungs["value"].to_numpy())
        for target, peers in zip(view.targets, view.peers, strict=True):
            mix = sum(share * side[sample.position(peer)] for peer, share in peers.items())
            assert mix == pytest.approx(target)


def test_a_negative_output_is_named_where_it_is_why_a_unit_has_no_ladder():
    own = fg.Sample([1, 2, 3, 3], [[-2, 5], [1, 4], [4, 4], [-1, 2]], list("ABCD"))
    options = {"rts": "vrs", "draws": 5, "costs": {"y1": 1, "y2": 1}}
    reasons = fg.target_ladder(own, **options).to_frame()["reason"]
    assert "every mix at its inputs has a negative" in reasons["A"] and not reasons["D"]
    for limit in ({"max_change": 0.5}, {"fixed": "y1"}):
        ladder = fg.target_ladder(own, **options, **limit)
        assert "may not rise to 0" in ladder.to_frame().loc["D", "reason"]
    others = fg.Sample([0.5, 1.5], [[1, 1], [1, 1]])
    small, larger = fg.target_ladder(own, others, **options).to_frame()["reason"]
    assert "no mix" in small and "negative output" in larger


def test_vertices_whose_modes_had_no_room_are_no_rungs(monkeypatch):
    monkeypatch.setattr("fdefgeom.geometry.output_sets.finding._MEMBERS_PER_MODE", 1)
    directions = np.random.default_rng(0).uniform(0.2, 1, (12, 3))
    sample = fg.Sample(np.ones(12), directions / np.linalg.norm(directions, axis=1)[:, None])
    with interpreted():  # The constant is compiled in.
        ladder = fg.target_ladder(sample, draws=8, unit=3, max_faces=30)
        view = ladder_of(ladder, 3)
    assert view.partial and set(np.concatenate(view.modes)) == set(range(len(view.vertices)))
    assert len(view.vertices) < 12
    assert view.shares[1:].mean(axis=1) == pytest.approx(view.rungs["value"].to_numpy())


@pytest.mark.parametrize("name", ["china_985", *PUBLIC])
@pytest.mark.parametrize("rts", ["crs", "vrs"])
def test_real_samples_have_whole_ladders(name, rts):
    sample = known(name)[0]
    frame = fg.target_ladder(sample, rts=rts, draws=100, zero_outputs="skip").to_frame()
    assert frame["rung"].notna().all() and not frame["partial"].any()
    assert frame.groupby("name")["suggested"].sum().eq(1).all()
    assert (frame.groupby("name")[["distance", "value"]].diff().dropna() > 0).all(axis=None)
    assert_efficient(sample, frame.iloc[:: 1 + len(frame) // 12], rts)


def test_one_output_gives_one_rung_and_says_why():
    sample = fg.Sample([[2, 1], [1, 2], [4, 4]], [2, 2, 4])
    ladder = fg.target_ladder(sample, draws=5)
    assert targets_of(ladder.to_frame()).ravel() == pytest.approx([2, 2, 16 / 3])
    assert "With one output there is no mix to choose" in said(ladder)


def test_undesirable_outputs_are_held_like_inputs_and_need_no_cost():
    sample = firms(12, 3, 2)
    bad = fg.Sample(sample.X[:, :2], sample.Y, undesirable=sample.X[:, 2:])
    for options in ({}, {"costs": {"y1": 1, "y2": 2}}):
        ours, theirs = (fg.target_ladder(s, draws=30, **options).to_frame() for s in (bad, sample))
        pd.testing.assert_frame_equal(ours, theirs)
    assert fg.target_ladder(bad, draws=3, orientation="input").prices.shape == (3, 2)


def test_a_unit_with_no_ladder_has_one_row_with_the_reason():
    own = fg.Sample([2, 3, 3], [[4, 2], [2, 6], [0, 3]], list("ABZ"))
    other = fg.Sample([1, 2, 3], [[1, 1], [9, 9], [1, 1]], ["small", "star", "weak"])
    ladder = fg.target_ladder(own, draws=5)
    assert "an output is 0" in ladder.to_frame().loc["Z", "reason"]
    assert "--zero-outputs skip" in said(ladder) and np.isnan(ladder.steadiness("Z"))
    ladder = fg.target_ladder(own, other, rts="vrs", draws=5, max_change=0.9)
    frame = ladder.to_frame()
    assert frame["rung"].isna().tolist() == [True, False, True]
    assert frame["outside"].tolist() == [True, True, False]
    assert "no mix" in frame.loc["small", "reason"] and "allowed" in frame.loc["weak", "reason"]
    assert targets_of(frame)[1] == pytest.approx([4, 2]) and frame.loc["star", "suggested"]
    assert "step back for the 1 unit (star)" in said(ladder)
    nothing = fg.target_ladder(own, unit="Z", draws=5)
    assert "No unit" in said(nothing) and nothing.to_dict()["rungs"][0]["targets"] is None


def test_the_suggestion_is_the_nearest_rung_with_most_of_the_gain():
    frame = fg.target_ladder(fg.datasets.china_985(), draws=200).to_frame()
    for _, rungs in frame.groupby("name"):
        gain = rungs["value"].to_numpy() - rungs["value_now"].iloc[0]
        assert rungs["suggested"].argmax() == np.argmax(gain >= 0.8 * gain[-1] - 0.01)
    assert frame.query("suggested")["rung"].nunique() > 2


@pytest.mark.parametrize(("cost", "rung"), [(1, 2), (2, 1)])
def test_in_money_the_suggestion_has_the_best_net_gain(cost, rung):
    ladder = table1a(unit="F", costs=dict.fromkeys(["Output1", "Output2", "Output3"], cost))
    frame = ladder.to_frame()
    gain = (1825.1 - 1509) / 2  # As it stands, F can already move to C.
    assert frame["gain"].tolist() == pytest.approx([0, gain])
    assert frame["net_gain"].tolist() == pytest.approx([0, gain - 86 * cost])
    assert frame.query("suggested")["rung"].tolist() == [rung] and "best net gain" in said(ladder)


def test_random_prices_have_no_net_gain_until_they_have_a_currency():
    options = {"costs": dict.fromkeys(["Output1", "Output2", "Output3"], 1), "draws": 20}
    ladder = table1a(scenarios=None, **options)
    assert "net_gain" not in ladder.to_frame() and "no currency" in said(ladder)
    assert "No prices were given" in said(ladder) and "advice depends" in said(ladder)
    assert "net_gain" in table1a(scenarios=None, mean_revenue=100, **options).to_frame()


def test_steadiness_is_how_often_fresh_scenarios_suggest_the_same():
    """F is sent to C unless both scenarios that are drawn are the first."""
    ladder = table1a()
    assert ladder.steadiness("C") == 1 and 0.5 < ladder.steadiness("F") < 1
    assert table1a(scenarios=SHOCK[::-1]).steadiness("F") == ladder.steadiness("F")
    assert table1a(scenarios=SHOCK * 20).steadiness("F") == 1
    mean = np.mean([ladder.steadiness(name) for name in "ABCDEF"])
    assert f"stays the same {100 * mean:.0f} % of the time" in said(ladder)
    with pytest.raises(fg.DataError, match="for 'F' alone"):
        table1a(unit="F").steadiness("A")


@pytest.mark.parametrize("orientation", ["output", "input"])
def test_one_units_view_agrees_with_the_tables(orientation):
    ladder = fg.target_ladder(firms(15, 3, 3), draws=30, orientation=orientation)
    for row in range(15):
        view = ladder_of(ladder, row)
        assert view.shares.mean(axis=1) == pytest.approx([view.now["value"], *view.rungs["value"]])
        option = (view.shares - view.shares_staying).mean(axis=1)[1:]
        assert option == pytest.approx(view.rungs["option_value"].to_numpy(), abs=1e-9)
        counts = [len(modes) for modes in (view.own_modes, *view.rung_modes)]
        assert counts == [view.now["modes"], *view.rungs["modes"]]
        for mode, weights in zip(view.modes, view.weights, strict=True):
            heights = view.sign * view.vertices @ weights
            assert (weights > 0).all() and heights[mode] == pytest.approx(heights.min())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"criterion": "tails"}, "tail"),
        ({"orientation": "both"}, "orientation"),
        ({"max_change": -0.1}, "share of 0 or more"),
        ({"max_change": float("nan")}, "share of 0 or more"),
        ({"max_change": {"Input": 0.1}}, "never changes"),
        ({"max_faces": 0}, "max_faces"),
        ({"fixed": ["Output1", "Output2", "Output3"]}, "fixed"),
        ({"costs": {"Output1": 1}}, "missing for 'Output2'"),
        ({"unit": "G"}, "G"),
        ({"orientation": "input"}, "each of the inputs"),
        ({"draws": 5}, "Leave out draws"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(fg.DataError, match=message):
        table1a(**options)


def test_a_misspelt_keyword_gets_the_right_one_and_a_frontier_keeps_its_own_options():
    with pytest.raises(TypeError, match=r"target_ladder.*'criterion'"):
        table1a(criteria="tail")
    frontier = fg.find_frontier(fg.datasets.table1a())
    with pytest.raises(fg.DataError, match="its own exclude"):
        fg.target_ladder(frontier, exclude="A")
    assert fg.target_ladder(frontier, scenarios=SHOCK).to_dict() == table1a().to_dict()
