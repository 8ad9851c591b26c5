"""Time the scores that need no facets, from the sample on, against reused HiGHS."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import fdefgeom as fg
from fdefgeom.arrays import Floats, Ints
from fdefgeom.datasets import density_sample, firms

from .baselines import apart, best_time
from .goal import Goal
from .highs import ReusedHighs

LEAST_TIMES = {2_000: 50, 20_000: 150, 100_000: 300}
MOST_GB = 1
TIMED_UNITS = 40


def run(quick: bool) -> Iterator[Goal]:
    shrink = 20 if quick else 1
    for units, least in LEAST_TIMES.items():
        sample = firms(units // shrink, 10, 10)
        goal = f"Radial scores for {len(sample):,} firms (10+10)"
        rival = partial(ReusedHighs(sample).radial, orientation="output")
        times, measured = _against(sample, fg.radial_efficiency, rival)
        yield Goal(goal, measured, f"at least {least} times", times >= least)
    _, peak = apart(partial(_score_firms, len(sample)))
    yield Goal(goal, f"{peak:.2f} GB at the peak", f"under {MOST_GB} GB", peak < MOST_GB)

    for inputs, outputs in ((5, 5), (7, 8)):
        for share in (0.01, 0.1, 0.25):
            sample = density_sample(25_000 // shrink, inputs, outputs, share)
            ours = partial(fg.radial_efficiency, rts="vrs", orientation="input")
            rival = partial(ReusedHighs(sample, "vrs").radial, orientation="input")
            kind = f"{inputs}+{outputs}, {share:.0%} efficient, VRS, input"
            yield Goal(
                f"Radial scores for {len(sample):,} units ({kind})",
                _against(sample, ours, rival)[1],
            )

    for units, side in ((100_000, 3), (20_000, 10)):
        sample = firms(units // shrink, side, side)
        about = f"{len(sample):,} firms ({side}+{side})"
        sbm = partial(fg.russell_efficiency, orientation="both")
        yield Goal(f"SBM for {about}", _against(sample, sbm, ReusedHighs(sample).sbm)[1])
        rival = partial(ReusedHighs(sample).radial, orientation="output", without=True)
        yield Goal(f"Super-efficiency for {about}", _against(sample, fg.super_efficiency, rival)[1])


def _against(
    sample: fg.Sample,
    ours: Callable[[fg.Sample], fg.Efficiency],
    rival: Callable[[Ints], tuple[float, Floats]],
) -> tuple[float, str]:
    seconds, result = best_time(partial(ours, sample), 3 if len(sample) < 50_000 else 2)
    rows = np.random.default_rng(0).permutation(len(sample))[:TIMED_UNITS]
    each, theirs = rival(rows)
    if not (error := np.abs(theirs - result.scores[rows]).max()) <= 1e-7:
        raise AssertionError(f"The scores of reused HiGHS differ by {error}.")
    times = each * len(sample) / seconds
    return times, (
        f"{times:,.0f} times as fast as reused HiGHS ({seconds:.3f} s against "
        f"{each * len(sample):,.0f} s, scaled up from {len(rows)} units, which agree to "
        f"{error:.0e}; {len(result.frontier.extreme):,} extreme)"
    )


def _score_firms(units: int) -> None:
    fg.radial_efficiency(firms(units, 10, 10))
