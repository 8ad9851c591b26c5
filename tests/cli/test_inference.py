import pandas as pd
import pytest

import fdefgeom as fg
from fdefgeom.datasets import firms
from tests.cli.running import UNIVERSITIES, as_csv, as_json, flat, run, saved

SAMPLE = fg.datasets.china_985()


def test_bootstrap_gives_what_python_gives():
    flags = "--rts vrs --orientation input --replications 50 --seed 2 --level 0.9 --fixed Size"
    options = {"rts": "vrs", "orientation": "input", "replications": 50, "seed": 2, "level": 0.9}
    expected = fg.bootstrap(SAMPLE, fixed="Size", exclude="TSU", **options).to_dict()
    assert as_json("bootstrap", *UNIVERSITIES, *flags.split(), "--exclude", "TSU") == expected


def test_subsampling_scores_a_second_file_and_shows_its_sizes(tmp_path):
    own, new = saved(firms(50, 1, 1), tmp_path / "a.csv"), saved(firms(3, 1, 1), tmp_path / "b.csv")
    words = ("bootstrap", own, "--score", new, "--resampling", "subsampling", "--replications", 40)
    assert len(as_csv(*words)) == 3
    assert list(as_csv(*words, "--table", "sizes")[0]) == ["size", "width", "volatility"]
    assert "--resampling subsampling" in run(*words[:2], "--table", "sizes", status=2).output


def test_returns_gives_what_python_gives():
    words = ("returns", *UNIVERSITIES, "--replications", 39, "--orientation", "input")
    expected = fg.returns_test(SAMPLE, replications=39, orientation="input")
    assert as_json(*words) == expected.to_dict()
    assert expected.findings()[0] in flat(run(*words).stdout)


def test_panel_gives_the_intervals_with_or_without_facets(tmp_path):
    tables = [pd.read_csv(saved(firms(20, 2, 1, seed), tmp_path / "p.csv")) for seed in (1, 2)]
    pd.concat([tables[0].assign(Year=1), tables[1].assign(Year=2)]).to_csv(
        tmp_path / "p.csv", index=False
    )
    words = ("panel", tmp_path / "p.csv", "--period", "Year", "--replications", 40, "--seed", 1)
    whole = as_json(*words)
    assert whole["malmquist"] == as_json(*words, "--table", "malmquist")["malmquist"]
    assert whole["means"][0]["malmquist_low"] < whole["means"][0]["malmquist_high"]
    assert whole["settings"]["seed"] == 1


@pytest.mark.parametrize("command", ["bootstrap", "returns"])
@pytest.mark.parametrize("extension", ["xlsx", "tex", "html"])
def test_the_writers_take_the_results(command, extension, tmp_path):
    path = tmp_path / f"result.{extension}"
    run(command, *UNIVERSITIES, "--replications", 40, "--out", path)
    if extension == "xlsx":
        cells = "".join(s.to_csv() for s in pd.read_excel(path, None, engine="openpyxl").values())
    else:
        cells = path.read_text("utf-8")
    assert ("corrected" if command == "bootstrap" else "statistic") in cells
