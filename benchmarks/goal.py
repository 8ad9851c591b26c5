"""One line of the benchmarks' report."""

from typing import NamedTuple


class Goal(NamedTuple):
    goal: str
    measured: str
    target: str = ""
    met: bool | None = None  # None where there is no target, or the goal was skipped.
