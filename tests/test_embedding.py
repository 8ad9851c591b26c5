"""The package inside other people's programs: importing it, pickling its results, Ctrl-C."""

import pickle
import subprocess
import sys

import pandas as pd
import pytest

import fdefgeom as fg

SHARED_STATE = """
import gc, importlib, logging, os, pkgutil, signal, sys, threading, warnings
import cvxpy, joblib, matplotlib.pyplot, numba, numpy, pandas, scipy.optimize, scipy.spatial
from numba.core import event

def state():
    return {
        "warnings": list(warnings.filters),
        "logging": (list(logging.root.handlers), logging.root.level, logging.lastResort),
        "collector": (gc.isenabled(), gc.get_threshold()),
        "signals": [signal.getsignal(number) for number in signal.Signals],
        "environment": dict(os.environ),
        "threads": threading.active_count(),
        "hooks": (sys.stdout, sys.stdout.errors, sys.excepthook, sys.gettrace(), list(sys.path)),
        "numpy": (numpy.geterr(), numpy.get_printoptions(), numpy.random.get_state()[1].tolist()),
        "numba": (dict(vars(numba.config)), sum(map(len, event._registered.values()))),
        "matplotlib": repr(dict.items(matplotlib.rcParams)),
    }

before = state()
import fdefgeom as fg
for module in pkgutil.walk_packages(fg.__path__, "fdefgeom."):
    try:
        importlib.import_module(module.name)
    except fg.NotInstalledError:
        pass
fg.analyze(fg.datasets.china_985())
print([name for name, value in state().items() if value != before[name]])
"""


def python(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_importing_and_using_it_changes_nothing_for_others():
    child = python(SHARED_STATE)
    assert child.stdout == "[]\n", child.stderr


def test_the_compiler_is_not_imported_before_a_kernel_runs():
    script = "import sys, fdefgeom as fg; fg.find_frontier; print('llvmlite' in sys.modules)"
    assert python(script).stdout == "False\n"


@pytest.mark.parametrize("module", ["click", "llvmlite"])
def test_ctrl_c_during_imports_prints_one_line(module):
    child = python(
        "import runpy, sys\n"
        "class Impatient:\n"
        "    def find_spec(self, name, *rest):\n"
        f"        if name == {module!r}: raise KeyboardInterrupt\n"
        "sys.meta_path.insert(0, Impatient())\n"
        "sys.argv[1:] = ['facets', '--example', 'table1a']\n"
        "runpy.run_module('fdefgeom', run_name='__main__')"
    )
    assert (child.returncode, child.stderr) == (130, "Interrupted.\n")


RESULTS = {
    "sample": lambda sample, frontier: sample,
    "frontier": lambda sample, frontier: frontier,
    "facets": lambda sample, frontier: frontier.facets,
    "faces": lambda sample, frontier: frontier.maximal_faces,
    "robust": lambda sample, frontier: fg.robust_efficiency(frontier),
    "closest": lambda sample, frontier: fg.closest_efficiency(frontier),
    "russell": lambda sample, frontier: fg.russell_efficiency(frontier),
    "radial": lambda sample, frontier: fg.radial_efficiency(frontier),
    "analysis": lambda sample, frontier: fg.analyze(sample, rts="vrs", faces="maximal"),
    "diagnosis": lambda sample, frontier: fg.diagnose(sample),
    "comparison": lambda sample, frontier: fg.compare_methods(sample, methods="native,qhull"),
    "shock": lambda sample, frontier: fg.shock_risk(frontier, "F", [5, 5, 12], [5, 10, 0.1]),
    "coverage": lambda sample, frontier: fg.price_coverage(frontier, unit="F", draws=20),
    "stability": lambda sample, frontier: fg.stability(sample, replications=3),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_pickles_even_after_all_its_parts_were_used(kind):
    sample = fg.datasets.table1a()
    result = RESULTS[kind](sample, fg.find_frontier(sample))
    pickle.dumps(result)
    parts = [getattr(result, name) for name in dir(result) if not name.startswith("_")]
    table = result.to_frame()
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).to_frame(), table)
    pickle.dumps([part for part in parts if not callable(part)])
