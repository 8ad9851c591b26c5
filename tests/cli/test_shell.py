"""Exit codes, streams and options, whichever the command."""

import os
import subprocess
import sys
from dataclasses import replace
from inspect import signature

import pytest

import fdefgeom as fg
from fdefgeom.cli import analyze
from fdefgeom.cli.group import COMMANDS
from fdefgeom.enumerators import native
from tests.cli.running import UNIVERSITIES, as_json, flat, run, saved
from tests.known import SHARED

TABLE = 'unit,(I)x,(O)a,(O)b\n"Doe, J",1,4,1\n1,1,2,2\n0,1,1,3\nDoe,1,1,1\n北京 Köln,2,1,1\n'


def process(*words, **settings):
    return subprocess.Popen(
        [sys.executable, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **settings
    )


def test_version_and_help():
    assert run("--version").stdout == f"fdefgeom {fg.__version__}\n"
    assert all(name in run("--help").stdout for name in COMMANDS)


def test_every_option_of_reading_and_of_the_frontier_is_a_flag():
    flags = run("analyze", "--help").stdout
    for function in (fg.read_sample, fg.find_frontier):
        for name in list(signature(function).parameters)[1:]:
            assert f"--{name.replace('_', '-')} " in flags


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["analyse"], "Did you mean 'analyze'"),
        (["analyze"], "--example china_985"),
        (["analyze", "units.csv", *UNIVERSITIES], "either"),
        (["analyze", "absent.csv"], "no such file"),
        (["analyze", *UNIVERSITIES, "--inputs", "Sise"], "Did you mean 'Size'"),
        (["analyze", *UNIVERSITIES, "--exclude", "TSUU"], "Did you mean 'TSU'"),
        (["analyze", *UNIVERSITIES, "--table", "rate"], "Did you mean 'rates'"),
        (["facets", *UNIVERSITIES, "--tolerance", "nan"], "tolerance"),
        (["facets", *UNIVERSITIES, "--time-limit", "-1"], "time limit"),
        (["facets", *UNIVERSITIES, "--max-facets", "0"], "--max-facets"),
        (["analyze", *UNIVERSITIES, "--outputs", "SB", "--outputs=HP"], "only once. Separate"),
        (["risk", *UNIVERSITIES, "--unit", "PKU", "--unit", "TSU"], "--unit may be given only"),
        (["analyze", "units.csv", "--inputs", "Staff,", "Area"], "No option takes 'Area'"),
        (["analyze", *UNIVERSITIES, "--solver", "cvxpy"], "without --method milp"),
        (["facets", *UNIVERSITIES, "--weight-bound", "0.1"], "without --method milp"),
        (["analyze", "-", "--score", "-"], "Standard input can hold one"),
        (["stability", "absent.csv", "--table", "unit"], "Did you mean 'units'"),
        (["reproduce", "--out", "paper.ine"], "Only analyze and facets"),
    ],
)
def test_bad_input_exits_2(words, message):
    result = run(*words, status=2)
    assert message in result.stderr and not result.stdout


def test_a_limit_exits_1():
    assert "facets" in run("facets", *UNIVERSITIES, "--max-facets", 3, status=1).stderr


@pytest.mark.parametrize(
    ("error", "status"),
    [(fg.SolverError("No."), 1), (MemoryError(), 1), (KeyboardInterrupt(), 130)],
)
def test_failures_leave_a_line_and_no_result(error, status, monkeypatch):
    def fail(*args, **options):
        raise error

    monkeypatch.setattr(analyze, "analyze", fail)
    result = run("analyze", *UNIVERSITIES, status=status)
    assert len(result.stderr.splitlines()) == 1 and not result.stdout


@pytest.mark.parametrize(
    ("lists", "excluded"),
    [
        (["Doe, J"], ["Doe, J"]),
        (["0"], ["0"]),
        (["Doe, J,1, Doe"], ["Doe, J", "1", "Doe"]),
        (["1", "Doe"], ["1", "Doe"]),
    ],
)
def test_exclude_takes_names_with_commas_and_numbers(lists, excluded):
    flags = [word for names in lists for word in ("--exclude", names)]
    assert as_json("facets", "-", *flags, input=TABLE)["settings"]["exclude"] == excluded


@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_a_partial_result_is_refused_or_says_so(form, monkeypatch):
    whole = native.find_facets
    monkeypatch.setattr(
        native, "find_facets", lambda *given: replace(whole(*given), shortfall="time ran out")
    )
    words = (*UNIVERSITIES, "--format", form)
    assert "--allow-partial" in run("analyze", *words, status=1).stderr
    assert "partial" in run("analyze", *words, "--allow-partial").stdout
    assert "partial" in run("facets", *words).stdout
    assert as_json("facets", *UNIVERSITIES)["robust_groups"] is None


@pytest.mark.parametrize(
    ("out", "message"),
    [
        (["units.csv", "--force"], "is the input"),
        (["other.csv", "--score", "other.csv", "--force"], "is the input"),
        (["other.csv"], "--force"),
        (["result.doc"], ".xlsx"),
        (["absent/result.csv"], "no folder"),
        (["."], "folder"),
        (["result.csv", "--format", "json"], "contradicts"),
        (["result.html", "--table", "units"], "--table"),
    ],
)
def test_a_bad_out_is_refused_before_the_file_is_read(out, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("units.csv", "other.csv"):
        (tmp_path / name).write_text("not a table")
    assert message in run("analyze", "units.csv", "--out", *out, status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["not a table"] * 2


def test_out_writes_what_would_be_printed(tmp_path):
    path = tmp_path / "result.dat"
    path.write_text("old")
    result = run("analyze", *UNIVERSITIES, "--format", "csv", "--out", path, "--force")
    assert not result.stdout and "17 FDEFs" in flat(result.stderr)
    assert path.read_text() == run("analyze", *UNIVERSITIES, "--format", "csv").stdout


def test_warnings_go_to_standard_error():
    result = run("facets", "-", "--drop-missing", input=TABLE + "gap,1,,1\n")
    assert "Note: Dropped 1 of 6" in result.stderr and "Note:" not in result.stdout


def test_the_forms_in_which_people_save_a_table():
    if not (folder := SHARED / "files").is_dir():
        pytest.skip("the sample files are absent; set FDEFGEOM_DATA to use them")
    columns = ("--inputs", "Staff,Area", "--outputs", "Loans,Deposits")
    clean = as_json("analyze", folder / "clean.csv", *columns)
    assert {"NA", "007"} <= {unit["name"] for unit in clean["units"]}
    assert as_json("analyze", folder / "same_marked_header.csv") == clean
    for path in folder.glob("same_*"):
        assert as_json("analyze", "-", *columns, input=path.read_bytes()) == clean
    for path in folder.glob("bad_*"):
        message = run("analyze", path, *columns, status=2).stderr
        assert any(repr(unit["name"]) in message for unit in clean["units"])


def test_an_ascii_terminal_and_lean_imports():
    child = process(
        *("-X", "importtime", "-m", "fdefgeom", "analyze", "-"),
        stdin=subprocess.PIPE,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    out, imports = (stream.decode("ascii") for stream in child.communicate(TABLE.encode()))
    assert child.returncode == 0 and r"\u5317\u4eac K\xf6ln" in out
    loaded = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "llvmlite" in loaded
    assert not loaded & {
        "cvxpy",
        "matplotlib",
        "openpyxl",
        "jinja2",
        "joblib",
        "scipy.optimize",
        "numba",
    }


def test_a_closed_pipe_is_quiet(tmp_path):
    path = saved(fg.datasets.random_sample(2000, 1, 2), tmp_path / "units.csv")
    with process("-m", "fdefgeom", "analyze", path, "--all") as child:
        child.stdout.readline()
        child.stdout.close()
        errors = child.stderr.read()
    assert child.returncode == 0 and b"Error" not in errors


def test_a_file_redirected_to_standard_input_is_not_overwritten(tmp_path):
    path = tmp_path / "units.csv"
    path.write_bytes(TABLE.encode())
    with path.open("rb") as file:
        child = process("-m", "fdefgeom", "facets", "-", "--out", path, "--force", stdin=file)
        assert b"is the input" in child.communicate()[1]
    assert path.read_bytes() == TABLE.encode()
