"""Saving runs as they come, and resuming."""

import pytest

import fdefgeom as fg
from fdefgeom.studies.benchmark import study
from fdefgeom.studies.benchmark.trial import Record
from tests.cli.running import run

GRID = {"units": [10, 20], "columns": "2+2", "methods": "qhull,milp"}
WORDS = ("benchmark", "--units", "10,20", "--columns", "2+2", "--methods", "qhull,milp")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.jsonl"


@pytest.fixture
def again(stage, path):
    """Run the experiment with some changes, and give the runs that were made."""

    def made(samples=None, **changes):
        stage.made.clear()
        grid = GRID if samples is None else {}
        made.result = fg.benchmark(samples, **grid | changes, journal=path)
        return list(stage.made)

    return made


def test_an_interrupted_experiment_resumes(stage, again):
    stage.ends[20, "milp"] = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        again()
    stage.ends.clear()
    assert again() == [(20, "milp")]
    assert "not made again: 3 runs" in str(again.result.findings())
    assert again.result.to_frame().equals(fg.benchmark(**GRID).to_frame())
    assert again() == []


def test_a_file_cut_anywhere_loses_only_its_torn_line(again, path):
    again()
    whole = path.read_bytes()
    for length in (
        0,
        9,
        80,
        whole.index(b"\n"),
        whole.index(b"\n") + 1,
        len(whole) - 40,
        len(whole) - 1,
    ):
        path.write_bytes(whole[:length])
        assert len(again()) == min(4, 5 - whole[:length].count(b"\n"))
        assert path.read_bytes() == whole


def test_the_grid_may_grow_and_shrink(again):
    again()
    assert again(units=[10, 30], methods="milp,search") == [
        (10, "search"),
        (30, "milp"),
        (30, "search"),
    ]
    assert "also keeps 3 runs" in str(again.result.findings()) and len(again.result.to_frame()) == 4
    assert again() == []


def test_other_limits_repeat_only_the_runs_that_they_might_change(stage, again):
    stage.ends = {(10, "milp"): Record("timed out"), (20, "milp"): Record("not installed")}
    again()
    assert again() == [(20, "milp")]
    stage.ends.clear()
    assert again(time_limit=None) == [(10, "milp"), (20, "milp")]
    assert again(time_limit=1.5) == again(memory_limit=3) == [(20, "qhull"), (20, "milp")]


def assert_refused(again, path, cause, *samples, **changes):
    before = path.read_bytes()
    with pytest.raises(fg.DataError, match=cause):
        again(*samples, **changes)
    assert path.read_bytes() == before


def test_another_experiment_is_refused(again, path, monkeypatch):
    again()
    assert_refused(again, path, "rts is vrs here and crs there", rts="vrs")
    assert_refused(again, path, "generator is random", generator="random")
    assert_refused(again, path, "none of these samples", columns="3+3")
    for name, change in (("versions", {"scipy": "0.1"}), ("machine", {"threads": 999})):
        with monkeypatch.context() as patch:
            facts = getattr(study, name)() | change
            patch.setattr(study, name, facts.copy)
            assert_refused(again, path, f"{next(iter(change))} is")


def test_changed_data_or_a_changed_rival_is_refused(again, path):
    def one(sample, rts):
        return []

    sample = fg.Sample([[1, 2], [2, 1]], [3, 3])
    again(sample, rivals={"mine": one})
    assert again(sample, rivals={"mine": one}) == []
    assert_refused(
        again, path, "data of 'sample 1' has changed", fg.Sample([1, 2], [[2, 3], [1, 3]])
    )
    assert_refused(again, path, "rival 'mine' has changed", sample, rivals={"mine": lambda *_: []})


def test_a_foreign_or_damaged_file_is_left_alone(again, path):
    again()
    whole = path.read_bytes()
    for content, cause in [
        (b"name,x,y", "not the journal"),
        (b'{"version": "0.1.0"}\n', "not the journal"),
        (whole.replace(b'"version": 1', b'"version": 2'), "has format 2"),
        (whole.replace(b'"seconds": 1.0', b'"seconds": "1"'), "Line 2 .* damaged"),
        (whole.replace(b"\n", b"\n\0\0\n", 1), "Line 2 .* damaged"),
    ]:
        path.write_bytes(content)
        assert_refused(again, path, cause)
    for bad, cause in ((path.parent, "not an ordinary file"), (path.parent / "no/x", "cannot be")):
        with pytest.raises(fg.DataError, match=cause):
            fg.benchmark(**GRID, journal=bad)


def test_out_has_a_journal_until_it_is_written(stage, tmp_path):
    out = tmp_path / "result.csv"
    stage.ends[20, "qhull"] = KeyboardInterrupt()
    assert "result.csv.journal" in run(*WORDS, "--out", out, status=130).stderr
    stage.ends, stage.made = {}, []
    run(*WORDS, "--out", out)
    assert stage.made == [(20, "qhull"), (20, "milp")] and list(tmp_path.iterdir()) == [out]
    refusal = run(*WORDS, "--out", out, "--force", "--journal", out, status=2)
    assert "would replace the journal" in refusal.stderr
