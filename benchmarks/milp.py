"""Time the method "milp" against the plain find-and-cut loop."""

from collections.abc import Iterator

import fdefgeom as fg

from .checks import checked_benchmark
from .goal import Goal

_TARGET = 8


def run(quick: bool) -> Iterator[Goal]:
    """One row a seed. Both ways must find the facets that "native" certifies."""
    samples = {
        f"seed {seed}": fg.datasets.random_sample(30 if quick else 100, 2, 3, seed=seed)
        for seed in range(1 if quick else 3)
    }
    result = checked_benchmark(samples, methods="native,milp,milp-textbook", time_limit=None)
    for name, runs in result.to_frame().groupby("sample"):
        _, ours, plain = runs.itertuples()
        yield Goal(
            f"MILP on {ours.units} units, 2+3, {name} ({ours.extreme} extreme units, "
            f"{ours.facets} FDEFs)",
            f"{plain.seconds / ours.seconds:.1f} times as fast as the plain find-and-cut loop "
            f"({ours.seconds:.2f} s for {ours.milp_solves} MILPs and {ours.lp_solves} LPs, against "
            f"{plain.seconds:.1f} s for {plain.milp_solves} MILPs)",
            f"at least {_TARGET} times",
            plain.seconds >= _TARGET * ours.seconds,
        )
