"""`by`: a frontier for each group, and the gap ratio to the pooled one."""

import json

import numpy as np
import pandas as pd
import pytest

import fdefgeom as fg
from fdefgeom.measures.table import MEASURES
from fdefgeom.studies import tables
from tests.cli.running import as_csv, as_json, flat, run
from tests.known import DATA
from tests.measures.plain_models import Model, table

REPORTED = DATA / "reported"
COLUMNS = ("--inputs", "Staff,Area", "--outputs", "Loans")
BY_YEAR = ("analyze", REPORTED / "by_year.csv", *COLUMNS, "--scores", "radial")
RNG = np.random.default_rng(0)
SAMPLE = fg.Sample(*RNG.integers(1, 20, (2, 18, 2)), [f"U{row}" for row in range(18)])
LABELS = np.array(list("bacbacbacbbbaaccab"))
PRICES = {"x1": RNG.uniform(1, 2, 18) * 40, "x2": 30, "y1": 1, "y2": RNG.uniform(1, 2, 18)}


def agree(rows, key, expected):
    np.testing.assert_allclose([row[key] for row in rows], expected, atol=6e-5)


def prices_at(rows):
    return {name: np.broadcast_to(values, 18)[rows] for name, values in PRICES.items()}


def test_the_reported_regions():
    words = ("analyze", REPORTED / "groups.csv", *COLUMNS, "--by", "Region")
    whole = as_json(*words, "--orientation", "input")
    agree(whole["units"], "radial", [0.2778, 0.5833, 1, 0.2778, 1, 0.6293, 1, 0.5556])
    agree(whole["units"], "gap_ratio", [0.8569, 1, 1, 0.9115, 1, 0.8591, 0.5, 0.5])
    assert [(row["group"], row["units"]) for row in whole["summary"]] == [("East", 4), ("West", 4)]
    assert whole["settings"]["by"] == "Region"


@pytest.mark.parametrize("more", [(), ("--period", "Year")])
def test_the_reported_years(more):
    units = as_json(*BY_YEAR, "--by", "Year", *more)["units"]
    agree(units, "radial", [0.1587, 1, 0.2006, 0.7778, 1, 0.8, 1, 0.0764])
    assert [(row["name"], row["group"]) for row in units[3:5]] == [
        ("Dell", "2021"),
        ("Ash", "2022"),
    ]


def test_pooled_periods_keep_their_numbers_and_point_to_by():
    pooled = as_json(*BY_YEAR, "--period", "Year")
    assert any("2 periods are pooled" in one and "--by" in one for one in pooled["findings"])
    units = as_json(*BY_YEAR, "--by", "Year")["units"]
    assert [row["radial_pooled"] for row in units] == [row["radial"] for row in pooled["units"]]


def test_the_reported_distances_under_weak_disposability():
    words = ("analyze", REPORTED / "smoke_panel.csv", "--inputs", "Staff", "--outputs", "Loans")
    words += ("--undesirable", "Smoke", "--disposal", "weak", "--scores", "directional")
    units = as_json(*words, "--by", "Year")["units"]
    agree(units, "directional", [0, 0, 0, 0.1818, 0, 0.6, 0.0769, 0.1613])
    ratios = [(1 + row["directional"]) / (1 + row["directional_pooled"]) for row in units]
    agree(units, "gap_ratio", ratios)


@pytest.mark.parametrize("rts", ["crs", "vrs", "nirs", "ndrs"])
def test_gap_ratios_against_plain_programmes(rts, engine):
    result = fg.analyze(SAMPLE, rts=rts, scores="radial", by=LABELS)
    for row, values in enumerate(table(SAMPLE)):
        own = Model.of(SAMPLE, rts, np.flatnonzero(LABELS[row] != LABELS)).radial(values, "output")
        pooled = Model.of(SAMPLE, rts).radial(values, "output")
        assert result.scores["radial"][row] == pytest.approx(own)
        assert result.gap_ratios["radial"][row] == pytest.approx(pooled / own)


def test_every_score_is_that_of_the_group_alone_in_the_sample_s_order(monkeypatch, tmp_path):
    result = fg.analyze(SAMPLE, scores=MEASURES, prices=PRICES, exclude="U1", by=LABELS)
    frame = result.to_frame()
    assert tuple(frame.index) == SAMPLE.names and list(frame["group"]) == list(LABELS)
    assert "additive_gap_ratio" not in frame and "no gap ratio" in " ".join(result.findings())
    assert frame["gap_ratio"].equals(frame["radial_gap_ratio"])
    (targets,) = (one.frame for one in result.tables() if one.name == "cost_targets")
    assert targets["score"].equals(frame["cost"])
    for label in "abc":
        rows, exclude = np.flatnonzero(label == LABELS), "U1" if label == "a" else None
        alone = fg.analyze(
            SAMPLE.take(rows), scores=MEASURES, prices=prices_at(rows), exclude=exclude
        )
        for key in MEASURES:
            np.testing.assert_array_equal(frame[key].iloc[rows], getattr(alone, key).scores)
            np.testing.assert_array_equal(result.scores[key][rows], getattr(alone, key).scores)
    monkeypatch.setattr(tables, "ROWS_AT_ONCE", 4)
    fg.write_result(result, tmp_path / "pieces.csv")
    np.testing.assert_allclose(pd.read_csv(tmp_path / "pieces.csv")["sbm"], frame["sbm"])


def test_the_forms_of_by_agree():
    data = SAMPLE.to_frame().assign(Region=LABELS)
    sample = fg.read_sample(data, inputs="x1,x2", outputs="y1,y2", keep="Region")
    expected = fg.analyze(SAMPLE, scores="sbm", by=list(LABELS)).to_frame()
    for by in ("Region", data["Region"][::-1], data["Region"].to_dict()):
        pd.testing.assert_frame_equal(fg.analyze(sample, scores="sbm", by=by).to_frame(), expected)


def test_a_repeated_name_is_excluded_with_its_group():
    units = as_json(*BY_YEAR, "--by", "Year", "--exclude", "Bay (2021)")["units"]
    assert [row["outside"] for row in units] == [False, True] + [False] * 6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"by": "Region"}, "no column of groups 'Region'"),
        ({"by": list("ab")}, "2 labels for 18 units"),
        ({"by": ["a"] * 18}, "would change nothing"),
        ({"by": [None, *LABELS[1:]]}, "'U0' has no group"),
        ({"by": 3}, "a label for each unit"),
        ({"by": LABELS, "score": SAMPLE}, "no one frontier"),
        ({"by": LABELS, "scores": "cross", "cross_matrix": True}, "no one matrix"),
        ({"by": ["a"] + ["b"] * 17, "exclude": "U0"}, "In the group a"),
    ],
)
def test_what_has_no_meaning_is_refused(options, words):
    with pytest.raises(fg.DataError, match=words):
        fg.analyze(SAMPLE, **options)


@pytest.mark.parametrize("extension", ["txt", "csv", "json", "xlsx", "parquet", "tex", "html"])
def test_every_writer_takes_groups(extension, tmp_path):
    path = tmp_path / f"groups.{extension}"
    run("analyze", REPORTED / "by_year.csv", *COLUMNS, "--by", "Year", "--out", path)
    if extension == "xlsx":
        assert list(pd.read_excel(path, "summary", engine="openpyxl")["units"]) == [4, 4]
    elif extension == "parquet":
        assert pd.read_parquet(path)["gap_ratio"].iloc[0] == pytest.approx(0.752, abs=1e-4)
    else:
        assert "0.752" in path.read_text()
        assert extension != "html" or "The score radial, by group" in path.read_text()


def test_stability_studies_each_group_alone(tmp_path):
    options = {"scores": "cost", "replications": 3, "workers": 1}
    result = fg.stability(SAMPLE, by=LABELS, prices=PRICES, **options)
    rows = np.flatnonzero(LABELS == "c")
    alone = fg.stability(SAMPLE.take(rows), prices=prices_at(rows), **options).to_frame()
    frame = result.to_frame()
    pd.testing.assert_frame_equal(frame[frame["group"] == "c"].drop(columns="group"), alone)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["settings"]["by"] == "group"
    fg.write_result(result, tmp_path / "stability.html")
    words = ("stability", *BY_YEAR[1:], "--by", "Year", "--replications", 2, "--workers", 1)
    assert "In 2022:" in flat(run(*words).stdout)


def test_a_panel_follows_each_group_alone(tmp_path):
    later = fg.Sample(SAMPLE.X[::-1], SAMPLE.Y, SAMPLE.names)
    data = fg.Panel({1: SAMPLE, 2: later}).pooled().to_frame().assign(Region=[*LABELS] * 2)
    data["name"] = [f"N{k}" for k in data.groupby(["period", "Region"]).cumcount()]
    data = data.assign(Wage=np.arange(1, 37)).iloc[::-1]
    data.to_csv(tmp_path / "panel.csv", index=False)
    data[data["Region"] == "c"].to_csv(tmp_path / "alone.csv", index=False)
    words = ("--inputs", "x1,x2", "--outputs", "y1,y2", "--period", "period", "--names", "name")
    words += ("--measure", "cost", "--prices", "x1=Wage,x2=9", "--reference", "global")
    grouped = ("panel", tmp_path / "panel.csv", *words, "--by", "Region")
    alone = as_csv("panel", tmp_path / "alone.csv", *words)
    for more in ((), ("--table", "malmquist")):
        assert [row for row in as_csv(*grouped, *more) if row.pop("group") == "c"] == alone
    run(*grouped, "--out", tmp_path / "panel.html")


def test_the_figure_marks_each_group_s_means():
    result = fg.analyze(SAMPLE, scores="radial,additive", by=LABELS)
    marks = [line for line in fg.plot.groups(result).lines if line.get_marker() == "D"]
    np.testing.assert_allclose(marks[0].get_xdata(), result.summary()["gap_ratio"])
    assert not [one for one in fg.plot.groups(result, "additive").lines if one.get_marker() == "D"]
    with pytest.raises(fg.DataError, match="radial, additive"):
        fg.plot.groups(result, "sbm")


def test_a_frontier_cannot_be_split_into_groups():
    with pytest.raises(fg.DataError, match="Give the Sample"):
        fg.analyze(fg.find_frontier(SAMPLE, rts="vrs"), by=LABELS)


def test_a_group_with_one_period_or_a_gap_is_reported_and_the_others_are_studied(tmp_path, caplog):
    rows = ["BW1", "BW3", "AE1", "AE2", "AE3", "CN2"]
    path = tmp_path / "panel.csv"
    path.write_text("n,g,t,x,y\n" + "".join(f"{n},{g},{t},1,{2 ** int(t)}\n" for n, g, t in rows))
    panel = fg.read_panel(path, inputs="x", outputs="y", period="t", keep="g")
    for study in (fg.malmquist, fg.analyze_panel):
        result = study(panel, by="g")
        assert list(result.groups) == ["E"] and list(result.left_out) == ["W", "N"]
        assert result.to_frame()["malmquist"].tolist() == pytest.approx([2, 2])
        for said in (" ".join(result.findings()), caplog.text):
            assert "W is left out of every table. No unit of it is in the period 2" in said
            assert "N is left out of every table. There is only the period 2" in said
    words = ("panel", path, "--inputs", "x", "--outputs", "y", "--period", "t", "--by", "g")
    assert as_json(*words)["left_out"] == result.left_out
    run(*words, "--out", tmp_path / "panel.html")
    with pytest.raises(fg.DataError, match="No group can be studied"):
        fg.malmquist(panel, by="period")


def test_kept_columns_follow_their_units_through_the_groups(tmp_path):
    path = tmp_path / "units.csv"
    path.write_text("n,g,x,y,Age\nA,E,1,2,7\nA,W,2,2,8\nB,E,1,1,9\n")
    words = ("analyze", path, "--inputs", "x", "--outputs", "y", "--scores", "radial", "--by", "g")
    for rows in (as_json(*words, "--keep", "Age,g")["units"], as_csv(*words, "--keep", "Age,g")):
        assert [(float(row["kept Age"]), row["kept g"]) for row in rows] == [
            (7, "E"),
            (8, "W"),
            (9, "E"),
        ]
    with pytest.raises(fg.DataError, match="no kept column"):
        fg.analyze(SAMPLE, show_kept=True)
