"""The grid, the verdict, the tables and the figures."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import fdefgeom as fg
from fdefgeom.studies.benchmark.runner import Runner
from fdefgeom.studies.benchmark.trial import Record
from tests.cli.running import as_csv, as_json, run
from tests.studies.benchmark.staged import finished

GRID = {"units": [10, 20], "columns": "2+2", "methods": "qhull,milp"}
WORDS = ("benchmark", "--units", "10,20", "--columns", "2+2", "--methods", "qhull,milp")
LATE = Record("timed out")


@pytest.fixture
def mixed(stage):
    """qhull takes 1 and 2 s, and milp 4 s and too long."""
    plt.switch_backend("agg")
    stage.ends = {(10, "milp"): finished(4.0), (20, "milp"): LATE}
    yield fg.benchmark(**GRID, seeds=2)
    plt.close("all")


def test_the_grid_draws_the_stated_samples(monkeypatch):
    seen = []
    monkeypatch.setattr(Runner, "run", lambda _, sample, method: seen.append(sample) or finished())
    fg.benchmark(units="30,20", columns=(1, 2), densities="0.5", seeds=2, methods="auto")
    fg.benchmark(units=5, columns=["2+1"], generator="random", methods=["auto"])
    wanted = [fg.datasets.density_sample(n, 1, 2, 0.5, seed) for n in (20, 30) for seed in (1, 2)]
    for found, sample in zip(
        seen, [*wanted, fg.datasets.random_sample(5, 2, 1, seed=1)], strict=True
    ):
        assert found.to_frame().equals(sample.to_frame())


@pytest.mark.parametrize(
    ("end", "verdict", "agrees", "status"),
    [
        (finished(), "agree", [True] * 4, 0),
        (finished(extreme=None), "agree", [True] * 4, 0),
        (finished(facets="other"), "disagree", [True, True, False, False], 1),
        (finished(extreme="other"), "disagree", [True, True, False, False], 1),
        (LATE, "incomplete", [True, True, None, None], 0),
    ],
)
def test_only_two_whole_lists_can_agree(end, verdict, agrees, status, stage):
    stage.ends[20, "milp"] = end
    whole = as_json(*WORDS, status=status)
    assert (whole["verdict"], whole["agree"]) == (verdict, verdict == "agree")
    assert [row["agrees"] for row in whole["runs"]] == agrees
    assert ("differ on 20 units, 2+2, seed 1" in str(whole["findings"])) == bool(status)


def test_one_method_agrees_with_nothing(stage):
    result = fg.benchmark(**GRID | {"methods": "qhull"})
    assert not result.agree and "none was compared" in result.findings()[0]


def test_no_mean_rests_on_the_easy_seeds_alone(monkeypatch):
    ends = iter([finished(1.0), finished(3.0), finished(2.0), LATE])
    monkeypatch.setattr(Runner, "run", lambda *_: next(ends))
    whole = fg.benchmark(**GRID | {"units": 10}, seeds=2).to_dict()
    (row,) = whole["times"]
    assert (row["seconds"], row["unfinished"]) == (
        {"qhull": 1.5, "milp": None},
        "milp: 1 timed out",
    )
    figures = [list(row.values())[1:] for row in whole["methods"]]
    assert figures == [[2, 2, 2, 1], [2, 1, 0, pytest.approx(3)]]


def test_the_table_for_a_paper_names_what_its_rows_share_once(stage):
    _, times, *_ = fg.benchmark(units=1_000, columns="2+2,3+3", densities=0.5).tables()
    assert times.frame.index.tolist() == ["1,000 units, 2+2", "1,000 units, 3+3"]
    assert times.caption.endswith("(generator density; density 0.5)")


def test_larger_samples_are_skipped_only_on_request(stage):
    stage.ends[20, "milp"] = LATE
    grid = {"units": [10, 20, 30], "columns": "2+2,3+3", "methods": "milp"}
    statuses = fg.benchmark(**grid, skip_larger=True).to_frame()["status"].tolist()
    assert statuses == ["finished", "timed out", "skipped", "finished", "skipped", "skipped"]
    assert "skipped" not in fg.benchmark(**grid).to_frame()["status"].tolist()


def test_files_are_read_with_the_usual_flags(stage, tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    paths[0].write_text("name,x,y\nA,1,2\nB,2,3\n")
    paths[1].write_text("name,x,y\nA,1,2\nB,,3\nC,2,2\nD,4,1\n")
    words = ("benchmark", *paths, "--inputs", "x", "--outputs", "y", "--drop-missing")
    whole = as_json(*words, "--methods", "auto")
    assert [(row["sample"], row["units"]) for row in whole["runs"]] == list(
        zip(map(str, paths), (2, 3), strict=True)
    )
    assert whole["findings"][-1].startswith(f"{paths[1]}: ")
    assert "is the input" in run(*words, "--out", paths[1], "--force", status=2).stderr
    assert as_csv("benchmark", "--example", "table1a")[0]["sample"] == "table1a"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "both units and columns"),
        ("--units 1,000 --columns 2+2", "no comma"),
        ("--units 9,9 --columns 2+2", "twice"),
        ("--units 9 --columns 4", "inputs+outputs"),
        ("--units 9 --columns 2+0", "outputs must be"),
        ("--units 9 --columns 2+2 --seeds 0", "seeds"),
        ("--units 9,90 --columns 1+1 --densities 0.1", "only one under constant returns"),
        ("--units 9 --columns 2+2 --densities half", "share"),
        ("--units 9 --columns 2+2 --densities 0.5 --generator firms", "no set share"),
        ("--units 9 --columns 2+2 --methods hull", "Each method"),
        ("--units 9 --columns 2+2 --time-limit 0", "positive"),
        ("--units 9 --columns 2+2 --memory-limit nan", "positive"),
        ("--units 9 --columns 2+2 --methods qhull --solver SCIPY", "no effect"),
        ("--units 9 --columns 2+2,5+5 --weight-bound 0.2", "10 scaled weights"),
        ("--units 9 --columns 2+2 --inputs x", "no effect without FILES"),
        ("--example table1a --seeds 2", "is for a grid"),
    ],
)
def test_bad_options_are_refused_before_any_run(words, cause, stage):
    assert cause in run("benchmark", *words.split(), status=2).stderr and not stage.made


def test_bad_samples_and_rivals_are_refused_before_any_run(stage):
    good = fg.datasets.table1a()
    for samples, options, cause in [
        ({"fine": good, "odd": fg.Sample([1, 2], [1, -1])}, {}, "^odd: "),
        ("units.csv", {}, "not a str"),
        (good.to_frame(), {}, "not a DataFrame"),
        ([], {}, "at least one sample"),
        (good, {"methods": []}, "at least one method"),
        (good, {"rivals": {"qhull": len}}, "name of its own"),
        (good, {"rivals": [len]}, "mapping"),
    ]:
        with pytest.raises(fg.DataError, match=cause):
            fg.benchmark(samples, **options)
    assert not stage.made


def test_the_profile_counts_a_run_that_gave_out_against_its_method(mixed):
    qhull, milp = fg.plot.performance_profile(mixed).lines
    assert qhull.get_xydata().tolist() == [[1, 1], [8, 1]]
    assert milp.get_xydata().tolist() == [[1, 0], [4, 0.5], [8, 0.5]]


def test_scaling_shows_the_means_and_the_runs_at_the_limit(mixed):
    drawn = [line.get_xydata() for line in fg.plot.scaling(mixed).lines]
    assert drawn[0].tolist() == [[10, 1], [20, 2]] and drawn[-1].tolist() == [[20, 60]] * 2
    np.testing.assert_array_equal(drawn[2], [[10, 4], [20, np.nan]])
    memory = fg.plot.scaling(mixed, "columns", "peak_mb", at={"units": 20})
    assert memory.lines[0].get_xydata().tolist() == [[0, 4]]
    for options in ({"against": "density"}, {"at": {"units": 7}}, {"quantity": "facets"}):
        with pytest.raises(fg.DataError):
            fg.plot.scaling(mixed, **options)


def test_every_writer_takes_it(mixed, tmp_path):
    for extension in ("csv", "json", "xlsx", "tex", "txt", "html"):
        fg.write_result(mixed, tmp_path / f"result.{extension}")
    assert json.loads((tmp_path / "result.json").read_text()) == mixed.to_dict()
    statuses = mixed.to_frame()["status"].tolist()
    assert pd.read_csv(tmp_path / "result.csv")["status"].tolist() == statuses
    sheet = pd.read_excel(tmp_path / "result.xlsx", "runs", engine="openpyxl")
    assert sheet["status"].tolist() == statuses
    for extension in ("tex", "txt", "html"):
        text = (tmp_path / f"result.{extension}").read_text("utf-8")
        assert "timed out" in text and np.__version__ in text
    assert text.count("<img") == 4
