"""Time the applied models against SBM, and see how each grows with the units."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.optimize import linprog

import fdefgeom as fg
from fdefgeom.arrays import Floats
from fdefgeom.datasets import firms

from .baselines import best_time
from .goal import Goal

MOST_TIMES = 5
# Ten times the units need ten times the programmes, each over more extreme units. SBM shows what
# that costs, and a model may grow this many times as much.
MOST_GROWTH = 2
MOST_SHARE_OF_MATRIX = 0.1


def run(quick: bool) -> Iterator[Goal]:
    count = 1_000 if quick else 10_000
    for side in (3, 10):
        small, large = (_models(firms(units, side, side)) for units in (count // 10, count))
        _check(firms(count // 10, side, side), small)
        repeats, case = 3 if side == 3 else 1, f"{count:,} firms with {side}+{side}"
        before = {name: best_time(work, 3)[0] for name, work in small.items()}
        after = {name: best_time(work, repeats)[0] for name, work in large.items()}
        unit = after.pop("SBM")
        usual_growth = unit / before["SBM"]
        for name, seconds in after.items():
            measured = f"{seconds / unit:.2f} times SBM's time ({seconds:.3f} s)"
            met = seconds <= MOST_TIMES * unit
            yield Goal(f"{name} for {case}", measured, f"at most {MOST_TIMES} times", met)
            growth = seconds / before[name]
            yield Goal(
                f"{name} for {case}, against a tenth of them",
                f"{growth:.0f} times as long, and SBM {usual_growth:.0f} times",
                f"at most 10 times, or {MOST_GROWTH} times SBM's growth",
                growth <= max(10, MOST_GROWTH * usual_growth),
            )
    yield _memory_of_ratings(firms(count, 3, 3))


def _models(sample: fg.Sample) -> dict[str, Callable[[], fg.Efficiency]]:
    """Each starts from the sample, so its time includes that of finding the extreme units."""
    names = sample.input_names + sample.output_names
    prices = dict(zip(names, _prices(sample).T, strict=True))
    return {
        "SBM": partial(fg.russell_efficiency, sample, orientation="both"),
        "Cost": partial(fg.cost_efficiency, sample, prices=prices),
        "Revenue": partial(fg.revenue_efficiency, sample, prices=prices),
        "Profit, variable returns": partial(fg.profit_efficiency, sample, prices=prices, rts="vrs"),
        "Additive": partial(fg.additive_efficiency, sample),
        "RAM": partial(fg.ram_efficiency, sample),
        "Super-SBM": partial(fg.super_sbm_efficiency, sample),
        "Cross, aggressive": partial(fg.cross_efficiency, sample),
        "Cross, benevolent": partial(fg.cross_efficiency, sample, secondary="benevolent"),
    }


def _prices(sample: fg.Sample) -> Floats:
    columns = sample.X.shape[1] + sample.Y.shape[1]
    return np.random.default_rng(0).uniform(1, 2, (len(sample), columns))


def _check(sample: fg.Sample, models: dict[str, Callable[[], fg.Efficiency]]) -> None:
    """Compare some of the first unit's scores with plain programmes."""
    X, Y, inputs = sample.X, sample.Y, sample.X.shape[1]
    wages, prices = np.split(_prices(sample)[0], [inputs])
    netputs, worth = np.hstack([X, -Y]), X[0] @ wages + Y[0] @ prices
    profits = Y @ prices - X @ wages
    expected = {
        "Cost": linprog(X @ wages, -Y.T, -Y[0]).fun / (X[0] @ wages),
        "Revenue": Y[0] @ prices / -linprog(-Y @ prices, X.T, X[0]).fun,
        "Profit, variable returns": (profits.max() - profits[0]) / worth,
        "Additive": netputs[0].sum() - linprog(netputs.sum(axis=1), netputs.T, netputs[0]).fun,
    }
    for name, score in expected.items():
        if not abs(models[name]().scores[0] - score) <= 1e-6 * max(1, score):
            raise AssertionError(f"{name} differs from a plain programme.")


def _memory_of_ratings(sample: fg.Sample) -> Goal:
    tracemalloc.start()
    fg.cross_efficiency(sample)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    share = peak / (8 * len(sample) ** 2)
    return Goal(
        f"Memory of cross-efficiency for {len(sample):,} firms with 3+3",
        f"{share:.3f} of the matrix's ({peak / 1e6:.0f} MB)",
        f"at most {MOST_SHARE_OF_MATRIX}",
        share <= MOST_SHARE_OF_MATRIX,
    )
