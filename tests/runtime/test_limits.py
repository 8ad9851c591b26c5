"""Limits on time and size, Ctrl-C, and machines that lack something."""

import os
import signal
import subprocess
import sys
import time

import pytest

import fdefgeom as fg
from fdefgeom.enumerators import METHODS, MILP_METHODS
from tests.known import need_cdd

HULLS = [method for method in METHODS if method not in (*MILP_METHODS, "search")]
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux signals and limits")


def python(script, **environment):
    command = [sys.executable, "-c", f"import fdefgeom as fg\n{script}"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, env=os.environ | environment, **pipes)


@pytest.fixture(params=METHODS)
def method(request):
    if request.param.startswith("cdd"):
        need_cdd()
    return request.param


@pytest.mark.parametrize("method", HULLS, indirect=True)
def test_the_time_limit_raises(method):
    with pytest.raises(fg.TimeLimitError, match=r"0\.05 s ran out"):
        fg.find_frontier(fg.datasets.random_sample(2000, 5, 5), method, time_limit=0.05)


@pytest.mark.parametrize("method", HULLS, indirect=True)
def test_too_many_facets_are_refused(method):
    with pytest.raises(fg.LimitError, match=r"more than 5,000 facets.*drop or merge columns"):
        fg.find_frontier(fg.datasets.random_sample(2000, 10, 10), method, max_facets=5000)


@posix_only
@pytest.mark.parametrize(
    ("method", "cause"), [("native", "more than 1,000,000 facets"), ("auto", "default limit")]
)
def test_twenty_columns_are_refused_within_four_gigabytes(method, cause):
    child = python(
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))\n"
        f"fg.find_frontier(fg.datasets.random_sample(2000, 10, 10), {method!r})",
        NUMBA_NUM_THREADS="2",
        OPENBLAS_NUM_THREADS="1",
    )
    assert cause in child.communicate()[1].partition("LimitError: ")[2]


@posix_only
def test_ctrl_c_stops_work_that_would_last_for_minutes(method):
    child = python(
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"fg.find_frontier(fg.datasets.china_985(), {method!r})\n"
        "sample = fg.datasets.random_sample(3000, 5, 6); print(flush=True)\n"
        f"fg.find_frontier(sample, {method!r}, max_facets=10**9)"
    )
    try:
        child.stdout.readline()
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in child.communicate(timeout=30)[1]
    finally:
        child.kill()


@pytest.mark.parametrize("name", ["cdd", "cdd-exact"])
def test_a_missing_pycddlib_gives_the_commands(name, monkeypatch):
    for module in ("cdd", "cdd.gmp"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(fg.NotInstalledError, match=r"(?s)apt-get.*brew.*Windows"):
        fg.find_frontier(fg.datasets.table1a(), name)
    assert len(fg.find_frontier(fg.datasets.table1a()).facets) == 2
