"""Benchmarks whose runs are made up, for the tests that need no process."""

import pytest

from fdefgeom.studies.benchmark.runner import Runner
from fdefgeom.studies.benchmark.trial import Record


def finished(seconds=1.0, facets="same", extreme="same"):
    return Record("finished", "", seconds, 2 * seconds, 4, 3, None, None, extreme, facets)


class Stage:
    """`ends` has the record, or the error, of a method on so many units; `made` lists the runs."""

    def __init__(self):
        self.ends, self.made = {}, []

    def run(self, sample, method):
        self.made.append((len(sample), method))
        end = self.ends.get((len(sample), method), finished(len(sample) / 10))
        if isinstance(end, BaseException):
            raise end
        return end


@pytest.fixture
def stage(monkeypatch):
    staged = Stage()
    monkeypatch.setattr(Runner, "run", staged.run)
    return staged
