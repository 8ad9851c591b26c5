"""Shared fixtures: every engine in turn, and a local Dask cluster."""

import pytest

from fdefgeom.technology import engines
from fdefgeom.technology.engines.fdh import FdhEngine
from fdefgeom.technology.engines.lp import LpEngine


@pytest.fixture(params=engines.ENGINES, ids=lambda kind: kind.__name__)
def engine(request, monkeypatch):
    """Put each engine of the table first in turn. The last two serve what it does not."""
    monkeypatch.setattr(engines, "ENGINES", (request.param, LpEngine, FdhEngine))
    return request.param


@pytest.fixture
def no_hull_engine(monkeypatch):
    monkeypatch.setattr(engines, "ENGINES", (LpEngine, FdhEngine))


@pytest.fixture
def dask_client():
    """Its cluster has one worker with two threads, in this process."""
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def pytest_collection_modifyitems(items):
    """Leave out the runs in which an engine does not serve the test's returns to scale."""

    def is_served(item):
        given = getattr(getattr(item, "callspec", None), "params", {})
        if "engine" not in given:
            return True
        if "rts" not in given:  # Such a test has a convex technology.
            return given["engine"] is not FdhEngine
        return given["rts"] in given["engine"].returns

    items[:] = filter(is_served, items)
