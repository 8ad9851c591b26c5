"""Dolan and Moré's performance profile."""

from __future__ import annotations

from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ..studies.benchmark.result import Benchmark
from ..studies.benchmark.tables import time_ratios
from ..studies.checks import counted
from . import canvas
from .names import short
from .runs import caveat, label_plainly, runs_of, styles

_DASHES = ("-", "--", "-.", ":")  # Curves often run along each other.


def performance_profile(result: Benchmark, *, ax: Axes | None = None) -> Axes:
    """For each method, the share of the samples that it finished within a factor of the best time.

    Parameters
    ----------
    result : the result of `benchmark`
    ax : Axes, optional
        By default a new figure.

    Returns
    -------
    Axes

    Raises
    ------
    DataError
        For any other result.

    References
    ----------
    Dolan and Moré (2002).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> result = fg.benchmark(fg.datasets.table1a(), methods="qhull")
    >>> float(fg.plot.performance_profile(result).lines[0].get_ydata()[-1])
    1.0
    """
    runs = runs_of(result)
    ratios = time_ratios(runs)
    if ratios.isna().all(axis=None):
        return canvas.message(ax, "No run finished.")
    axes, keys = canvas.axes_for(ax, 4.4), list[tuple[Artist, str]]()
    end = 2 * ratios.max(axis=None)
    for (method, style), dashes in zip(styles(runs).items(), cycle(_DASHES)):
        own = np.sort(ratios[method].dropna())
        factors = np.unique([1, *own, end])
        shares = np.searchsorted(own, factors, side="right") / len(ratios)
        (line,) = axes.step(factors, shares, where="post", color=style["color"], linestyle=dashes)
        keys.append((line, short(method)))
    axes.set(xscale="log", xlim=(1, end), ylim=(-0.03, 1.03))
    axes.set(xlabel="Time, as a multiple of the fastest method's", ylabel="Share of the samples")
    label_plainly(axes.xaxis)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    notes = [f"Over {counted(len(ratios), 'sample')}; higher is better."]
    if ratios.isna().any(axis=None):
        notes.append("A curve ends at the share that its method finished.")
    canvas.explain(axes, keys, [*notes, caveat(result)])
    return axes
