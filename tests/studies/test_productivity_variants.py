"""The Malmquist index with other scores and frontiers, and its further parts and tables."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import fdefgeom as fg
from fdefgeom.measures.table import MEASURES
from tests.cli.running import as_json, run
from tests.known import DATA
from tests.measures.exact_applied_models import Exact, exact
from tests.measures.plain_models import Model, table

REPORTED = DATA / "reported"
SMOKE = ("panel", REPORTED / "smoke_panel.csv", "--inputs", "Staff", "--outputs", "Loans")
SMOKE += ("--undesirable", "Smoke", "--period", "Year")
PARTS = ["malmquist", "efficiency_change", "technical_change", "pure_change", "scale_change"]
PRICES = {"x1": 2, "x2": 3, "y1": 1, "y2": 2}


def panel_of(seed, count=6, *, with_bads=False):
    rng, names = np.random.default_rng(seed), [f"U{row}" for row in range(count)]
    samples = {}
    for period in "123":
        X, Y, bads = rng.integers(1, 9, (3, count, 2))
        samples[period] = fg.Sample(X, Y, names, undesirable=bads[:, :1] if with_bads else None)
    return fg.Panel(samples)


def agree(rows, key, expected):
    np.testing.assert_allclose([row[key] for row in rows], expected, atol=6e-5)


def test_the_reported_global_malmquist_luenberger_index():
    words = (*SMOKE, "--measure", "directional", "--disposal", "weak", "--reference", "global")
    whole = as_json(*words)
    agree(whole["malmquist"], "malmquist", [1, 0.5312, 0.8943, 0.7601])
    assert "Malmquist-Luenberger" in " ".join(whole["findings"])
    settings = whole["settings"]
    assert (settings["reference"], settings["disposal"]) == ("global", "weak")


def test_the_reported_pure_and_scale_change():
    words = ("panel", REPORTED / "deap_panel.dta", "--no-header", "--inputs", "2,3", "--outputs", 1)
    steps = as_json(*words, "--periods", 2)["malmquist"]
    agree(steps, "malmquist", [0.6726, 0.6838, 0.5374, 0.5685])
    agree(steps, "pure_change", [1, 1, 1, 0.7721])
    agree(steps, "scale_change", [1, 1.2117, 0.8373, 0.8889])


def plain_score(measure, units, rts, point, place):
    """`place` is the point's row among the units, if it is one of them."""
    bads = len(point) - 4
    model, rows = Model(units, 2, bads, rts), Exact(exact(units), 2, bads, rts)
    if measure == "radial":
        return model.radial(point, "output")
    if measure == "directional":
        step = model.step(point, point * (np.arange(len(point)) >= 2))
        return 1 / (1 + step) if -1 < step < np.inf else np.nan
    (point,) = exact([point])
    if measure == "cost":
        score = rows.at_prices("cost", point, {0: 2, 1: 3})
    else:
        score = rows.ratio(point, rows.columns, "better")
    if measure == "super_sbm" and score in (None, 1):
        score = (rows if place is None else rows.without(place)).ratio(point, rows.columns, "worse")
    return np.nan if score is None else float(score)


@pytest.mark.parametrize("reference", ["adjacent", "sequential", "global"])
@pytest.mark.parametrize("measure", ["radial", "directional", "sbm", "super_sbm", "cost"])
def test_every_part_against_plain_programmes(measure, reference):
    panel = panel_of(len(measure), with_bads=measure in ("directional", "sbm"))
    names = panel["1"].names

    def score(held, period, rts="crs"):
        keys = [(one, name) for one in held for name in names if (one, name) != ("2", "U0")]
        units = np.array([table(panel[one])[names.index(name)] for one, name in keys])
        places = [keys.index((period, n)) if (period, n) in keys else None for n in names]
        pairs = zip(table(panel[period]), places, strict=True)
        return np.array([plain_score(measure, units, rts, *pair) for pair in pairs])

    options = {"prices": PRICES} if measure == "cost" else {}
    found = fg.malmquist(panel, measure=measure, reference=reference, exclude="U0 (2)", **options)
    for before, after in pairwise("123"):
        first, second = (
            "123"[: int(one)] if reference == "sequential" else one for one in (before, after)
        )
        start, end = score(first, before), score(second, after)
        if reference == "global":
            index = score("123", after) / score("123", before)
        else:
            index = np.sqrt(score(first, after) / start * end / score(second, before))
        pure = score(second, after, "vrs") / score(first, before, "vrs")
        expected = [index, end / start, index * start / end, pure, end / start / pure]
        step = found.to_frame()[found.to_frame()["from"] == before]
        np.testing.assert_allclose(step[PARTS].T, expected, 1e-6)
        assert ((step["reason"] != "") == np.isnan(expected[2])).all()
        assert ((step["scale_reason"] != "") == (np.isnan(pure) & ~np.isnan(end / start))).all()


@pytest.mark.parametrize("measure", [key for key in MEASURES if key != "additive"])
def test_the_global_index_is_the_ratio_of_any_pooled_scores(measure):
    panel = panel_of(1, count=9)
    options = {"prices": PRICES | {"x1": 40}} if "prices" in MEASURES[measure].takes else {}
    index = fg.malmquist(panel, measure=measure, reference="global", **options)
    if measure == "directional":
        options["fixed"] = ["x1", "x2"]
    scores = getattr(fg.analyze(panel.pooled(), scores=measure, **options), measure).scores
    if measure in ("directional", "profit"):
        scores = 1 / (1 + scores)
    scores = np.where(scores > 0, scores, np.nan)
    np.testing.assert_allclose(index.to_frame()["malmquist"], scores[9:] / scores[:-9], 1e-9)
    assert index.to_frame()["malmquist"].notna().any() and index.settings()["measure"] == measure
    assert ("no form under variable" in " ".join(index.findings())) == (measure == "cross")


def test_a_sequential_frontier_never_falls_back():
    assert (fg.malmquist(panel_of(2)).to_frame()["technical_change"] < 0.9).any()
    steps = fg.malmquist(panel_of(2), reference="sequential").to_frame()
    assert (steps["technical_change"] >= 1 - 1e-12).all()


def test_a_missing_cross_period_score_advises_the_global_index():
    whole = as_json(*SMOKE, "--measure", "sbm")
    (ash, *_) = whole["malmquist"]
    assert ash["malmquist"] is None and ash["efficiency_change"] == 1
    assert "outside the frontier" in ash["reason"] and "global" in ash["reason"]
    assert "--reference global" in " ".join(whole["findings"])
    steps = as_json(*SMOKE, "--measure", "sbm", "--reference", "global")["malmquist"]
    assert all(row["malmquist"] and not row["reason"] for row in steps)


def test_negative_values_leave_only_pure_change_to_the_frontiers_that_hold_them():
    panel = {k: fg.Sample([1, 2], [y, 3], ["A", "B"]) for k, y in enumerate([1, 2, 2, -1])}
    for reference, missing in (("sequential", 2), ("global", 6)):
        steps = fg.analyze_panel(panel, rts="vrs", reference=reference).malmquist.to_frame()
        assert steps["malmquist"].isna().sum() == missing
        assert steps["reason"].str.contains("negative values").sum() == missing
        assert steps.loc["B", "pure_change"].tolist() == [1, 1, 1]


def with_gaps():
    """B misses the third period, and C joins in the second."""
    outputs = [{"A": 1, "B": 2}, {"A": 2, "B": 1, "C": 3}, {"C": 6, "A": 8}]
    outputs += [{"A": 4, "B": 5}, {"A": 16, "B": 15}]
    samples = [fg.Sample([1] * len(one), list(one.values()), list(one)) for one in outputs]
    return fg.malmquist(dict(enumerate(samples, 1)))


def test_cumulative_levels_start_again_after_a_gap():
    levels = with_gaps().cumulative()
    assert list(levels.index) == list("AAAAABBBBCC")
    assert "".join(levels["period"]) == "12345124523" and "".join(levels["since"]) == "11111114422"
    np.testing.assert_allclose(levels["malmquist"], [1, 2, 8, 4, 16, 1, 0.5, 1, 3, 1, 2])
    np.testing.assert_allclose(levels[PARTS[2:]].prod(axis=1), levels["malmquist"])


def test_means_by_unit():
    means = with_gaps().unit_means()
    assert means["steps"].to_dict() == {"A": 4, "B": 2, "C": 1}
    np.testing.assert_allclose(means["malmquist"], [2, 1.5**0.5, 2])


def test_the_figure_draws_each_unbroken_run():
    lines = fg.plot.cumulative(with_gaps(), "B").lines[1:]
    np.testing.assert_allclose(
        [line.get_xydata() for line in lines], [[[0, 1], [1, 0.5]], [[3, 1], [4, 3]]]
    )
    with pytest.raises(fg.DataError, match="No unit 'D'"):
        fg.plot.cumulative(with_gaps(), "D")


def test_a_panel_with_no_index_has_empty_levels(tmp_path):
    index = fg.malmquist({1: fg.Sample([1], [1], ["A"]), 2: fg.Sample([1], [1], ["B"])})
    assert index.cumulative().empty and index.unit_means()["steps"].tolist() == [0, 0]
    fg.write_result(index, tmp_path / "none.html")


def test_pure_and_scale_change_have_intervals_where_enough_units_are_inefficient():
    steps = fg.malmquist(panel_of(3, count=30), replications=40, workers=1).to_frame()
    for part in PARTS:
        assert (steps[f"{part}_low"] < steps[f"{part}_high"]).mean() > 0.8
    sizes = np.arange(1.0, 9)
    concave = {k: fg.Sample(sizes, k * sizes ** (1 / (1 + k)), list("ABCDEFGH")) for k in (1, 2)}
    result = fg.malmquist(concave, replications=40, workers=1)
    assert result.to_frame()["malmquist_low"].notna().all()
    assert result.to_frame()["pure_change_low"].isna().all()
    assert "pure and scale change have no intervals" in " ".join(result.findings())


def test_pure_and_scale_change_have_warnings_of_their_own():
    def said(samples, **options):
        return " ".join(fg.malmquist(dict(enumerate(samples, 1)), **options).findings())

    three = [fg.Sample([1, 2, 4], [1, k, 4], list("ABC")) for k in (3, 4)]
    found = said(three, exclude="A")  # No mix of the others is as small.
    assert "pure and scale change are missing in 1 of 3 cases because" in found and ": A." in found
    assert "missing" not in said(three) and "no plain measure" not in said(three)
    assert "no plain measure of size" in said(three, measure="closest")

    sizes, names = np.arange(1.0, 13), list("ABCDEFGHIJKL")
    outputs = np.sqrt(sizes) * np.where(sizes % 3 == 2, 0.5 + sizes / 40, 1)
    concave = [fg.Sample(sizes, outputs**power, names) for power in (1, 1.1)]
    found = said(concave, replications=40, workers=1)
    assert "assume variable returns: Most units are efficient (8 of 12)" in found
    assert found.count("Most units are efficient") == 1

    rng = np.random.default_rng(0)
    shares = [rng.dirichlet([3, 3, 3], 12).round(3) for _ in range(2)]
    found = said([fg.Sample(rng.uniform(1, 9, 12), one, names) for one in shares])
    assert "In 1, for pure and scale change, which assume variable returns" in found


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"measure": "additive"}, "no index of productivity"),
        ({"measure": "sbn"}, "measure must be one of"),
        ({"reference": "window"}, "adjacent, sequential, global"),
        ({"rts": "vrs"}, "takes no rts"),
        ({"measure": "cost"}, "needs a price"),
        ({"prices": PRICES}, "It is for cost"),
        ({"reference": "global", "replications": 50}, "against adjacent frontiers"),
        ({"measure": "sbm", "replications": 50}, "of the radial scores"),
    ],
)
def test_what_has_no_meaning_is_refused(options, words):
    with pytest.raises(fg.DataError, match=words):
        fg.malmquist(panel_of(0), **options)


def test_the_workbook_has_the_new_tables(tmp_path):
    run(*SMOKE, "--reference", "sequential", "--out", tmp_path / "panel.xlsx")
    sheets = pd.read_excel(tmp_path / "panel.xlsx", None, engine="openpyxl")
    assert len(sheets["cumulative"]) >= 2 and "scale_change" in sheets["unit_means"]
