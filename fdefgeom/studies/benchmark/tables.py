"""What is worked out from the table of runs."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd

from ..comparison.runs import FINISHED


def time_ratios(runs: pd.DataFrame) -> pd.DataFrame:
    """A row a sample and a column a method: its time over the best; NaN if it did not finish."""
    methods = runs["method"].unique()
    seconds = pd.DataFrame(runs["seconds"].to_numpy().reshape(-1, len(methods)), columns=methods)
    return seconds.div(seconds.min(axis=1), axis=0)


def method_table(runs: pd.DataFrame) -> pd.DataFrame:
    ratios = time_ratios(runs)
    table = {
        "runs": len(ratios),
        "finished": ratios.notna().sum(),
        "fastest": (ratios == 1).sum(),
        "geometric_mean_ratio": np.exp(np.log(ratios.dropna()).mean()),
    }
    return pd.DataFrame(table).rename_axis("method")


def time_table(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for the seeds of one size, for people and for JSON.

    A mean is missing unless every seed has a value: that of the easy ones alone would flatter.
    """
    rows, seconds = {}, []
    for name, own in runs.groupby("sample", sort=False):
        by_seed = own.groupby("seed", dropna=False)[["extreme", "facets"]].max().astype(float)
        ends = Counter(zip(own["method"], own["status"], strict=True))
        missing = [
            f"{method}: {status}" if len(by_seed) == 1 else f"{method}: {count} {status}"
            for (method, status), count in ends.items()
            if status != FINISHED
        ]
        rows[name] = dict(by_seed.mean(skipna=False)) | {"unfinished": "; ".join(missing) or None}
        by_method = own.groupby("method", sort=False)["seconds"]
        seconds.append({method: times.mean(skipna=False) for method, times in by_method})
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="sample"))
    wide = pd.DataFrame(seconds, table.index).add_suffix(" (s)")
    parts = [table[["extreme", "facets"]], wide]
    if table["unfinished"].notna().any():
        parts.append(table["unfinished"])
    return pd.concat(parts, axis=1), table.assign(seconds=seconds)


def with_short_names(times: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A grid's table without the columns or density that all rows share, and those words."""
    names = [name.split(", ") for name in times.index]
    shared = [word for word in names[0][1:] if all(word in name for name in names)]
    short = [", ".join(word for word in name if word not in shared) for name in names]
    return times.set_axis(pd.Index(short, name="sample")), shared
