"""Real runs, in processes of their own."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from functools import partial

import numpy as np
import psutil
import pytest

import fdefgeom as fg
from fdefgeom.frontier import FrontierOptions
from fdefgeom.runtime import process
from fdefgeom.runtime.measured import supervisor
from fdefgeom.runtime.measured.supervisor import Supervisor
from fdefgeom.runtime.measured.worker import End, Job, Outcome
from fdefgeom.studies.benchmark.runner import Limits, Runner
from tests.cli.running import as_json
from tests.known import members
from tests.studies.benchmark.staged import finished

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def test_twelve_runs_agree_and_each_is_warm(monkeypatch):
    run, outcomes = Supervisor.run, []
    monkeypatch.setattr(Supervisor, "run", lambda *a: (outcomes.append(run(*a)), outcomes[-1])[1])
    words = "--units 20,30 --columns 2+2 --methods qhull,milp,milp-textbook --seeds 2"
    whole = as_json("benchmark", *words.split())
    assert whole["agree"] and len(whole["runs"]) == 12
    assert [(one.imported, one.seconds_off_the_clock) for one in outcomes] == [((), 0)] * 12
    for row in whole["runs"]:
        frontier = fg.find_frontier(fg.datasets.firms(row["units"], 2, 2, row["seed"]))
        assert (row["extreme"], row["facets"]) == (len(frontier.extreme), len(frontier.facets))
        assert row["agrees"] and row["seconds"] > 0 and row["peak_mb"] >= 0
        assert (row["milp_solves"] is None) == (row["method"] == "qhull")
    assert whole["runs"][-1]["milp_solves"] == whole["runs"][-1]["facets"] + 1
    assert whole["versions"]["numpy"] == np.__version__ and whole["machine"]["threads"] >= 1


def test_each_end_of_a_run_is_a_row():
    sample = fg.datasets.china_985()
    right = members(fg.find_frontier(sample))

    def rival(action):
        """It spares the sample of the warm-up."""
        return lambda given, rts: (len(given) == len(sample) and action()) or right

    def absent():
        raise fg.NotInstalledError("No such program.")

    rivals = {
        "shuffled": lambda given, rts: (units[::-1] for units in right[::-1]),
        "holding": rival(lambda: np.ones(5_000_000).sum() * 0),
        "raising": rival(lambda: 1 / 0),
        "garbled": rival(lambda: [["A", "B"]]),
        "absent": rival(absent),
        "slow": rival(lambda: time.sleep(1.1)),
        "greedy": rival(lambda: (np.ones(20_000_000), time.sleep(60))),
    }
    before = set(psutil.Process().children())
    result = fg.benchmark(sample, methods="native", rivals=rivals, time_limit=1, memory_limit=100)
    runs = result.to_frame().set_index("method")
    ends = ["failed", "failed", "not installed", "timed out", "out of memory"]
    assert runs["status"].tolist() == ["finished"] * 3 + ends
    assert runs["agrees"].dropna().tolist() == [True] * 3 and result.verdict == "incomplete"
    assert "ZeroDivisionError" in runs["note"]["raising"] and runs["seconds"].count() == 3
    assert 35 < runs["peak_mb"]["holding"] < 50 and runs["peak_mb"]["shuffled"] < 10
    assert set(psutil.Process().children()) == before


def test_lists_of_the_same_length_are_told_apart_and_a_run_outlives_a_crash():
    sample = fg.datasets.table1a()
    rivals = {"crash": lambda *_: os._exit(0), "other": lambda *_: [(0, 1, 2), (1, 3, 4)]}
    result = fg.benchmark(sample, methods="search", rivals=rivals)
    runs = result.to_frame()
    assert runs["status"].tolist() == ["finished", "crashed", "finished"]
    assert runs["facets"].dropna().tolist() == [2, 2] and result.verdict == "disagree"


@pytest.mark.parametrize("forks", sorted({False, process.CAN_FORK}))
def test_compiling_counts_against_no_limit_and_work_that_hangs_is_killed(forks, monkeypatch):

    monkeypatch.setattr(supervisor, "_GRACE_SECONDS", 0.4)
    compiling = (
        "import time; from fdefgeom.runtime.clock import off_the_clock\n"
        "with off_the_clock(): time.sleep(1)"
    )
    with closing(Supervisor(forks=forks)) as watching:
        outcome = watching.run(Job(partial(exec, compiling, {})), seconds=0.3)
        assert outcome.end is End.RETURNED and outcome.seconds_off_the_clock >= 1
        if forks:  # It holds the interpreter lock, so it sends no beat.
            assert watching.run(Job(partial(sum, range(10**12))), seconds=0.1).end is End.OVER_TIME


def test_a_run_that_had_to_load_code_is_made_again():

    warm = Outcome(End.RETURNED, finished(), seconds=0.5)
    colds = [
        warm._replace(seconds=9, imported=("late",)),
        Outcome(End.OVER_MEMORY, None, 0, 0, 0, 5),
    ]

    class Replay:
        outcomes = iter([colds[0], warm, colds[1], warm])

        def run(self, job, load, *limits):
            self.preloaded = list(load.args[0])
            return next(self.outcomes)

    replay = Replay()
    runner = Runner(replay, FrontierOptions(), {}, Limits(None, None))
    assert [runner.run(fg.datasets.table1a(), "native").seconds for _ in colds] == [0.5, 0.5]
    assert replay.preloaded == ["late"]


SCRIPT = """
import signal, subprocess, sys
import fdefgeom as fg

def endless(sample, rts):
    waiting = "import sys, time; print('waiting', file=sys.stderr, flush=True); time.sleep(99)"
    subprocess.run([sys.executable, "-S", "-c", waiting])

signal.signal(signal.SIGINT, signal.default_int_handler)
fg.benchmark(fg.datasets.table1a(), methods=[], rivals={"endless": endless})
"""


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_script_with_no_guard_leaves_no_process_behind(name, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, tmp_path / "script.py"]
    with psutil.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as script:
        assert script.stderr.readline() == b"waiting\n"
        family = script.children(recursive=True)
        os.killpg(script.pid, getattr(signal, name))
        try:
            script.communicate(timeout=30)  # Its standard error stays open while any of them lives.
        finally:
            for relative in family:
                with suppress(psutil.Error):
                    relative.kill()
    assert len(family) >= 3
