import shlex

import pytest

import fdefgeom as fg
from tests.cli.running import UNIVERSITIES, as_csv, as_json, flat, run, saved, strict_json


def test_the_table_json_and_csv_agree():
    words = (
        "diagnose",
        *UNIVERSITIES,
        "--rts",
        "vrs",
        "--exclude",
        "TSU",
        "--orientation",
        "input",
    )
    result = as_json(*words)
    study = fg.diagnose(fg.datasets.china_985(), rts="vrs", exclude="TSU", orientation="input")
    assert result == study.to_dict() and result["needed"] == 5
    counts = [row["facets"] for row in result["dropped_columns"]]
    assert [int(row["facets"]) for row in as_csv(*words)] == counts
    assert len(as_csv(*words, "--table", "units")) == 38
    assert f"({result['share_on_fdef']:.1%})" in flat(run(*words).stdout)


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "tex", "html", "txt"])
def test_out(extension, tmp_path):
    path = tmp_path / f"diagnosis.{extension}"
    run("diagnose", "--example", "table1b", "--out", path)
    assert path.stat().st_size
    if extension == "json":
        assert strict_json(path.read_text())["dropped_columns"][0]["facets"] is None
    elif extension != "xlsx":
        assert "It is the only input." in flat(path.read_text(encoding="utf-8"))
    run("diagnose", "--example", "table1b", "--out", path, status=2)


def test_analyze_without_an_fdef_gives_the_reason_and_two_commands_that_run(tmp_path):
    path = saved(fg.datasets.table1b(), tmp_path / "my units.csv")
    printed = run("analyze", path, "--rts", "vrs", "--zero-outputs", "skip").stdout
    assert "There is no full-dimensional efficient facet" in flat(printed)
    commands = [shlex.split(line) for line in printed.splitlines() if line.startswith("  fdefgeom")]
    diagnosis, extended = (as_json(*words[1:]) for words in commands)
    assert diagnosis["facet_count"] == 0 and diagnosis["settings"]["rts"] == "vrs"
    assert all(unit["robust"] and unit["closest_on_frontier"] for unit in extended["units"])


def test_analyze_warns_about_one_output():
    result = run("analyze", *UNIVERSITIES, "--outputs", "HP")
    assert "With one output the robust score says little" in result.stderr


def test_bad_input_exits_with_2():
    assert "'Nowhere'" in run("diagnose", *UNIVERSITIES, "--exclude", "Nowhere", status=2).stderr
