"""When kernels are compiled, and that nobody can tell from the answers."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.runtime import interpreter, linking, simd
from fdefgeom.runtime.jit import interpreted, kernel, routine
from tests.cli.running import run, saved

COMMANDS = [
    "analyze",
    "analyze --rts vrs --orientation input --faces maximal",
    "diagnose",
    "facets --method qhull",
    "risk --draws 20",
]


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("data", ["universities", "ties"])
def test_interpreting_changes_no_bit(command, data, tmp_path):
    sample = fg.datasets.china_985()
    if data == "ties":
        sample = fg.Sample(*np.random.default_rng(0).integers(1, 5, (2, 25, 2)))
    words = (*command.split(), saved(sample, tmp_path / "units.csv"), "--format", "json")
    expected = run(*words).stdout
    with interpreted():
        assert run(*words).stdout == expected


def test_the_compiler_can_be_switched_off(tmp_path):
    script = (
        "import json, sys, fdefgeom as fg\n"
        "print(json.dumps(fg.analyze(fg.datasets.china_985(), rts='vrs').to_dict()))\n"
        "assert 'llvmlite' not in sys.modules"
    )
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    child = subprocess.run([sys.executable, "-c", script], env=settings, capture_output=True)
    assert child.returncode == 0, child.stderr
    assert json.loads(child.stdout) == fg.analyze(fg.datasets.china_985(), rts="vrs").to_dict()
    assert not any(tmp_path.iterdir())


def test_the_cache_is_renewed_when_a_constant_changes(monkeypatch):
    lanes = kernel(lambda: simd.LANES)
    before = linking.fingerprint(lanes)
    monkeypatch.setattr(simd, "LANES", 8)
    assert linking.fingerprint(lanes) != before


def test_the_cache_is_renewed_when_a_routine_changes():
    def calling(inner):
        return kernel(lambda x: inner(x))

    routines = [lambda x: x + 1, lambda x: x + 1.0, lambda x: x - 1, lambda x, y=1: x + y]
    routines += [lambda x, y=2: x + y, lambda y, x=2: x + y, lambda x: x + 1]
    *distinct, repeated = (linking.fingerprint(calling(routine(each))) for each in routines)
    assert len(set(distinct)) == len(distinct)
    assert repeated == distinct[0]


def test_interpreted_floats_divide_by_zero_as_compiled_ones_do():
    assert interpreter.interpret(lambda a, b: (a / b, 1), (1.0, 0.0), {}) == (np.inf, 1)
    assert interpreter.interpret(lambda a, b: a / b, (), {"a": 1.0, "b": 0.0}) == np.inf
