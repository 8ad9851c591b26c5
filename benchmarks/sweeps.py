"""Every method against sample size, columns and share of extreme units, until it gives out."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

import fdefgeom as fg
from fdefgeom.enumerators import METHODS

from .checks import checked_benchmark
from .goal import Goal
from .rivals import RIVALS

LIMIT = 3  # Seconds for a run.
# For each side of the grid: its keyword, its values, and the rest of the grid.
SWEEPS = {
    "units": (
        "units",
        [30, 100, 300, 1_000, 10_000, 100_000, 1_000_000, 10_000_000],
        {"columns": "2+2", "generator": "random"},
    ),
    "columns": (
        "columns",
        [(d // 2, d - d // 2) for d in (3, 4, 5, 6, 8, 10, 12, 14)],
        {"units": 100, "generator": "random"},
    ),
    "density": ("densities", [0.01, 0.03, 0.1, 0.3, 1], {"units": 1_000, "columns": "2+2"}),
}


def run(quick: bool, folder: Path) -> Iterator[Goal]:
    """The largest sample that each method finished. The runs and a figure go to `folder`."""
    figure = Figure(figsize=(14, 9), layout="constrained")
    for side, column in zip(SWEEPS, figure.subplots(2, len(SWEEPS)).T, strict=True):
        keyword, values, rest = SWEEPS[side]
        grid = rest | {keyword: values[:2] if quick else values}
        result = checked_benchmark(
            **grid, methods=METHODS, rivals=RIVALS, time_limit=LIMIT, skip_larger=True
        )
        fg.write_result(result, folder / f"sweep-{side}.csv")
        for ax, quantity in zip(column, ("seconds", "peak_mb"), strict=True):
            fg.plot.scaling(result, side, quantity, ax=ax)
        for method, own in result.to_frame().groupby("method", sort=False):
            measured = own["status"].iloc[0]
            for last in own[own["status"] == "finished"].tail(1).itertuples():
                measured = f"{last.sample}, in {last.seconds:.3g} s and {last.peak_mb:,.0f} MB"
            yield Goal(f"Reach of {method} in {side}, within {LIMIT} s", measured)
    figure.savefig(folder / "sweeps.png", dpi=80)
