"""What the charts of a benchmark share."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ..errors import DataError
from ..studies.benchmark.result import Benchmark
from .series import COLOURS, MARKERS


def runs_of(result: object) -> pd.DataFrame:
    """The table of runs, with the columns as one word, such as "2+3"."""
    if not isinstance(result, Benchmark):
        raise DataError(f"Give the result of benchmark, not a {type(result).__name__}.")
    runs = result.to_frame()
    return runs.assign(columns=runs["inputs"].astype(str) + "+" + runs["outputs"].astype(str))


def styles(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Each method has the same colour and mark in every chart of one benchmark."""
    return {
        method: {"color": colour, "marker": marker, "markersize": 4.5}
        for method, colour, marker in zip(runs["method"].unique(), cycle(COLOURS), cycle(MARKERS))
    }


def caveat(result: Benchmark) -> str:
    return "The methods disagree on some samples." if result.verdict == "disagree" else ""


def label_plainly(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, and between the powers of ten if it is short."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axis.set_minor_formatter(StrMethodFormatter("{x:,.10g}") if high < 3 * low else NullFormatter())
