"""The targets that change a single column, which the engine finds with no search.

T is convex, so it holds every mix of the ways out along the single columns. No point of its
boundary is therefore cheaper than the best of those, which is the target if it is efficient.

That saves time where a point may move in every column, and so may reach a large share of the faces.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ..questions import Mixes, Rays
from ..technology import Technology
from .problem import Problem


def best_exits(technology: Technology, problem: Problem) -> tuple[Ints, Floats, Mixes]:
    """The points that pay for every column, where each leaves T most cheaply, and a mix that
    matches or beats that. The mix is efficient only if it lies on a face and beats nothing."""
    divisors = np.zeros_like(problem.prices) if problem.divisors is None else problem.divisors
    is_priced = (problem.prices < np.inf) & ~problem.free
    rows, columns = np.nonzero(is_priced & is_priced.all(axis=1, keepdims=True))
    steps, points = np.zeros((len(rows), is_priced.shape[1])), problem.points[rows]
    steps[np.arange(len(rows)), columns] = sizes = 1 / problem.rates[rows, columns]
    X, Y = np.hsplit(points, [technology.space.inputs])
    rays = Rays(X, Y, steps, inside=np.ones(len(rows), bool))
    lengths = np.maximum(technology.exits(rays), 0.0)
    values = problem.constant + problem.prices[rows, columns] * sizes * lengths
    values /= 1 + divisors[rows, columns] * sizes * lengths
    changes = np.where(steps > 0, lengths[:, None], 0.0)
    best = problem.envelopment.rule.first(rows, values, changes)
    best = best[~np.isin(rows[best], rows[~np.isfinite(lengths)])]
    rays, mixes = rays.take(best), Mixes.none(len(best), technology.space.dimension)
    for places, ties in technology.ties(rays, lengths[best]):
        mixes.put(places, ties.peers())
    return rows[best], np.hstack(rays.ends(lengths[best])), mixes
