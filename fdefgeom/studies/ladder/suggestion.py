"""Which rung is suggested, and how often fresh scenarios suggest the same."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...tolerances.ladder import SAME_DISTANCE, SAME_SHARE
from ..risk.prices import Draws
from .problem import Ladders, Problem
from .shares import DISTANCE, OUTLAY, VALUE

MOST_OF_THE_GAIN = 0.8
NEGLIGIBLE_GAIN = 0.01  # One percentage point of a share or a chance is not worth a further rung.
FRESH_SETS = 20


def gains(ladders: Ladders) -> Floats:
    """The mean revenue that each rung gains, or outlay that it saves, over standing still."""
    before, after = np.repeat(ladders.now[:, OUTLAY], ladders.counts), ladders.figures[:, OUTLAY]
    return np.where(np.abs(before - after) <= SAME_SHARE * np.abs(before), 0.0, before - after)


def suggested(ladders: Ladders, *, in_money: bool) -> Ints:
    """For each unit the place of a rung on its ladder, or -1."""
    counts, figures = ladders.counts, ladders.figures
    firsts = ladders.starts[:-1][counts > 0]
    chosen = np.full(len(counts), -1)
    if not len(firsts):
        return chosen

    def greatest(by_rung: Floats) -> Floats:
        return np.repeat(np.maximum.reduceat(by_rung, firsts), counts[counts > 0])

    if in_money:
        net = gains(ladders) - figures[:, DISTANCE]
        doubt = SAME_SHARE * np.abs(figures[:, OUTLAY]) + SAME_DISTANCE * figures[:, DISTANCE]
        is_enough = net >= greatest(net) - doubt
    else:
        now, top = np.repeat(ladders.now[:, VALUE], counts), greatest(figures[:, VALUE])
        # A unit outside the technology may have nothing to gain. It gets its nearest rung.
        wanted = (1 - MOST_OF_THE_GAIN) * now + MOST_OF_THE_GAIN * top - NEGLIGIBLE_GAIN
        is_enough = ~(top > now) | (figures[:, VALUE] >= wanted - SAME_SHARE)
    places = np.where(is_enough, np.arange(len(figures)), len(figures))
    chosen[counts > 0] = np.minimum.reduceat(places, firsts) - firsts
    return chosen


def steadiness(
    problem: Problem, rows: Ints, targets: Floats, draws: Draws, *, in_money: bool
) -> Floats:
    """For each of some units with a ladder, how often fresh scenarios suggest its target again."""
    fresh = [draws.fresh(number) for number in range(FRESH_SETS)]
    sizes = np.abs(targets) + np.abs(problem.units.values[rows][:, problem.priced])
    same = np.zeros(len(rows))
    brief = replace(problem, is_brief=True)
    for ladders in brief.solve(rows, np.ones(len(rows), bool), fresh, "Trying fresh scenarios"):
        chosen = suggested(ladders, in_money=in_money)
        has = chosen >= 0
        again = ladders.targets[(ladders.starts[:-1] + chosen)[has]]
        same[has] += (np.abs(again - targets[has]) <= SAME_DISTANCE * sizes[has]).all(axis=1)
    return same / FRESH_SETS
