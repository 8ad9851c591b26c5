"""What the tests and the package's doctests share."""

import numpy as np
import pytest

import fdefgeom as fg


def pytest_addoption(parser):
    parser.addoption(
        "--both-ways",
        action="store_true",
        help="also interpret small kernel calls, and require the same bits as from machine code",
    )
    parser.addoption(
        "--by-numba", action="store_true", help="compile kernels with the fallback compiler"
    )


@pytest.fixture(autouse=True, scope="session")
def _shared(request, doctest_namespace):
    doctest_namespace.update(fg=fg, np=np)
    if request.config.getoption("--both-ways"):
        from tests.runtime.both_ways import check_every_kernel

        check_every_kernel()
    if request.config.getoption("--by-numba"):
        from fdefgeom.runtime import compiler

        compiler._HAS_FAILED.set()  # noqa: SLF001


def pytest_terminal_summary(terminalreporter, config):
    # Under xdist the counts stay in the workers.
    if config.getoption("--both-ways") and not config.getoption("numprocesses", default=None):
        from tests.runtime.both_ways import COMPARED

        terminalreporter.write_line(
            f"Compared both ways: {COMPARED.total():,} calls of {len(COMPARED)} kernels"
        )
        if config.getoption("verbose") > 0:
            for name, calls in sorted(COMPARED.items()):
                terminalreporter.write_line(f"{calls:8,} {name}")
