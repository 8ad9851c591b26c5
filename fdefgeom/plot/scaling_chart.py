"""How each method's time or memory grows with the sample."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ..errors import DataError, require_choice
from ..studies.benchmark.result import Benchmark
from ..studies.comparison.runs import FINISHED, TIMED_OUT
from . import canvas
from .names import short
from .runs import caveat, label_plainly, runs_of, styles

GRID = ("units", "columns", "density")
_AXES = {
    "units": "Units",
    "columns": "Inputs + outputs",
    "density": "Share of extreme units",
    "extreme": "Extreme units",
    "facets": "FDEFs",
}
_QUANTITIES = {"seconds": "Seconds", "peak_mb": "Peak memory added, MB"}
_HELD = {"units": "{:,} units", "columns": "{} columns", "density": "density {:g}"}
_LEAST_MB = 0.1  # Less is noise, and 0 has no place on a logarithmic axis.
_LEAST_GAP = 0.14  # Between labels, as a share of the axis.
_POWERS_FROM = 100_000  # Longer numbers would run into each other, so they are powers of ten.


def scaling(
    result: Benchmark,
    against: str | None = None,
    quantity: str = "seconds",
    *,
    at: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Each method's time or memory against the size of the sample, on a logarithmic scale.

    Each run is a mark. Along a grid, a line joins the means of the sizes whose seeds all finished.

    Parameters
    ----------
    result : the result of `benchmark`
    against : {"units", "columns", "density", "extreme", "facets"}, optional
        By default the first of these that varies. The last two show every sample, with no lines.
    quantity : {"seconds", "peak_mb"}
    at : mapping, optional
        Where the rest of a grid is held, such as ``{"columns": "3+3"}``; by default at its least.
    ax : Axes, optional
        By default a new figure.

    Returns
    -------
    Axes

    Raises
    ------
    DataError
        For any other result, or a place that is not in the grid.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> result = fg.benchmark(units=[20, 200], columns="2+2", methods="qhull")
    >>> fg.plot.scaling(result).lines[0].get_xdata().tolist()
    [20.0, 200.0]
    """
    runs = runs_of(result)
    against = varying(runs)[0] if against is None else against
    require_choice("against", against, tuple(_AXES))
    require_choice("quantity", quantity, tuple(_QUANTITIES))
    if against == "density" and runs["density"].isna().all():
        raise DataError("These samples have no set density. Draw against 'extreme' instead.")
    has_lines = against in GRID and runs["seed"].notna().all()
    method_styles = styles(runs)
    runs, held = _held(runs, [name for name in GRID if has_lines and name != against], at or {})
    runs = runs.assign(x=_places(runs, against), y=runs[quantity])
    notes = [f"With {' and '.join(held)}." if held else ""]
    if (runs["x"] == 0).any() and against != "columns":
        notes.append("Samples with none are left out.")
        runs = runs[runs["x"] != 0]
    if runs[["x", "y"]].dropna().empty:
        return canvas.message(ax, " ".join(["There is no finished run to draw.", *notes]))
    if quantity == "peak_mb" and (runs["y"] < _LEAST_MB).any():
        notes.append(f"Less than {_LEAST_MB} MB is drawn as that.")
        runs = runs.assign(y=runs["y"].clip(lower=_LEAST_MB))
    axes, keys = canvas.axes_for(ax, 4.4), list[tuple[Artist, str]]()
    for method, style in method_styles.items():
        keys.append((_draw(axes, runs[runs["method"] == method], style, has_lines), short(method)))
    if has_lines and runs["seed"].max() > 1:
        notes.append(f"Lines join the means of {runs['seed'].max()} seeds; pale marks are runs.")
    unfinished = runs[runs["status"] != FINISHED]
    if quantity == "seconds" and (limit := result.settings()["time_limit"]):
        late = unfinished[(unfinished["status"] == TIMED_OUT) & unfinished["x"].notna()]
        unfinished = unfinished.drop(late.index)
        if len(late):
            axes.axhline(limit, color=canvas.PALE, zorder=0)
            notes.append(f"A hollow mark is a run that met the limit of {limit:g} s.")
        for method, own in late.groupby("method"):
            style = method_styles[method] | {"markersize": 7, "mfc": "none", "linestyle": "none"}
            axes.plot(own["x"], np.full(len(own), limit), **style)
    if len(unfinished):
        notes.append(f"Not drawn, as they did not finish: {len(unfinished):,} of the runs.")
    _label(axes, runs, against, quantity)
    canvas.explain(axes, keys, [*notes, caveat(result)])
    return axes


def varying(runs: pd.DataFrame) -> list[str]:
    """The sides of the grid that have several values, or else the units."""
    return [name for name in GRID if runs[name].nunique() > 1] or ["units"]


def _held(
    runs: pd.DataFrame, by_default: list[str], at: Mapping[str, Any]
) -> tuple[pd.DataFrame, list[str]]:
    """The runs at one value of some sides of the grid, and those values in words."""
    places = {name: runs[name].iloc[0] for name in by_default if runs[name].notna().all()}
    for name, value in at.items():
        require_choice("Each key of at", name, GRID)
        if value not in (values := runs[name].dropna().unique().tolist()):
            raise DataError(f"No run has {value!r} for its {name}. They have {values}.")
    places |= at
    for name, value in places.items():
        runs = runs[runs[name] == value]
    return runs, [_HELD[name].format(value) for name, value in places.items()]


def _places(runs: pd.DataFrame, against: str) -> pd.Series:
    if against == "columns":
        shapes = runs.assign(count=runs["inputs"] + runs["outputs"]).sort_values(
            ["count", "inputs"]
        )
        return runs["columns"].map({name: k for k, name in enumerate(shapes["columns"].unique())})
    # A run that gave out, or a rival, has the counts that the others found.
    by_sample = runs.groupby(["sample", "seed"], dropna=False)[against]
    return runs[against].fillna(by_sample.transform("max")).astype(float)


def _draw(axes: Axes, runs: pd.DataFrame, style: dict[str, Any], has_lines: bool) -> Artist:
    if not has_lines:
        return axes.plot(runs["x"], runs["y"], linestyle="none", **style)[0]
    means = runs.groupby("x")["y"].agg(lambda values: values.mean(skipna=False))
    (line,) = axes.plot(means.index.to_numpy(), means.to_numpy(), **style)
    if len(runs) > len(means):
        axes.plot(runs["x"], runs["y"], linestyle="none", alpha=0.3, mew=0, **style)
    return line


def _label(axes: Axes, runs: pd.DataFrame, against: str, quantity: str) -> None:
    axes.set(xlabel=_AXES[against], ylabel=_QUANTITIES[quantity], yscale="log")
    label_plainly(axes.yaxis)
    ticks = runs.dropna(subset="x").drop_duplicates("x")
    if against == "columns":
        axes.set_xticks(ticks["x"], ticks["columns"])
        return
    axes.set_xscale("log")
    if ticks["x"].max() >= _POWERS_FROM:
        return
    label_plainly(axes.xaxis)
    gaps = np.diff(np.log(np.sort(ticks["x"])))
    if (gaps >= _LEAST_GAP * gaps.sum()).all():  # The sizes themselves fit as labels.
        axes.set_xticks(ticks["x"], [f"{x:,.10g}" for x in ticks["x"]])
        axes.set_xticks([], minor=True)
