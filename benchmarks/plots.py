"""Draw the speed-ups."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

_RIVALS = {
    "plain Qhull": "FDEFs of narrow samples",
    "the hull": "FDEFs of wide samples",
    "reused HiGHS": "Scores with no facets",
}


def draw_speedups(goals: pd.DataFrame, path: Path) -> None:
    """One panel for each rival that some goals are said to be so many times as fast as."""
    found = goals["measured"].str.extract(rf"([\d,.]+) times as fast as ({'|'.join(_RIVALS)})")
    rows = goals.assign(times=found[0].str.replace(",", "").astype(float), rival=found[1])
    groups = [(rival, rows[rows["rival"] == rival]) for rival in _RIVALS]
    groups = [(rival, own) for rival, own in groups if len(own)]
    if not groups:
        return
    heights = [len(own) + 1 for _, own in groups]
    figure = Figure(figsize=(9, 1 + 0.23 * sum(heights)), layout="constrained")
    axes = figure.subplots(len(groups), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    for k, (ax, (rival, own)) in enumerate(zip(axes, groups, strict=True)):
        labels = own["goal"].str.replace(r"^auto( on|,) ", "", regex=True)
        bars = ax.barh(labels, own["times"] - 1, left=1, color=f"C{k}")
        ax.bar_label(bars, [f"{t:,.{int(t < 20)}f}" for t in own["times"]], padding=3, size=8)
        ax.axvline(1, color="black", linewidth=0.8)
        ax.set_title(f"{_RIVALS[rival]}, against {rival}", loc="left", size=10)
        ax.set(xscale="log", ylim=(len(own) - 0.4, -0.6))
        ax.tick_params(labelsize=8)
    axes[-1].set(xlabel="Times as fast", xlim=(rows["times"].min() / 3, 5 * rows["times"].max()))
    figure.savefig(path, dpi=90)
