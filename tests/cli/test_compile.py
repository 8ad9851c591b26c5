"""``fdefgeom compile``."""

import importlib
import pkgutil
from contextlib import suppress

import fdefgeom as fg
from fdefgeom.runtime.jit import interpreted
from fdefgeom.runtime.machine_code import MachineCode
from fdefgeom.runtime.numba_fallback import NumbaKernel
from fdefgeom.runtime.roles import ROLES
from tests.cli.running import run


def test_it_reaches_every_kernel(monkeypatch, pytestconfig):
    for module in pkgutil.walk_packages(fg.__path__, "fdefgeom."):
        with suppress(fg.NotInstalledError):
            importlib.import_module(module.name)
    kernels = {f for f, role in ROLES.items() if role == "kernel" and "fdefgeom." in f.__module__}
    compiled = NumbaKernel if pytestconfig.getoption("--by-numba") else MachineCode
    called, call = set(), compiled.__call__

    def noted(self, *args, **kwargs):
        called.add(self._kernel)
        return call(self, *args, **kwargs)

    monkeypatch.setattr(compiled, "__call__", noted)
    assert "are compiled" in run("compile").stdout
    assert called
    assert not [f"{f.__module__}.{f.__name__}" for f in kernels - called]


def test_it_refuses_where_nothing_could_be_saved(monkeypatch, tmp_path):
    with interpreted():
        assert "NUMBA_DISABLE_JIT" in run("compile", status=2).stderr
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "folder"))
    assert "cannot be written" in run("compile", status=2).stderr
