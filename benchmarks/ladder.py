"""Time the ladder of targets against the plain ladder, and measure its memory."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import fdefgeom as fg
from fdefgeom.arrays import Floats
from fdefgeom.datasets import firms

from .baselines import apart, best_time
from .goal import Goal

SCENARIOS = 1_000
_ON_PLANE = 1e-8


def run(quick: bool) -> list[Goal]:
    """One row for each goal, with the answers checked first."""
    units, timed = (100, 1) if quick else (1_000, 4)
    goals = [_speed(units, inputs, timed) for inputs in (3, 8)]
    return [*goals, _memory(2_000 if quick else 100_000)]


def _prices(sample: fg.Sample) -> Floats:
    weights = np.random.default_rng(0).dirichlet(np.ones(sample.Y.shape[1]), SCENARIOS)
    return weights / sample.Y.mean(axis=0)


def _output_set(X: Floats, Y: Floats) -> tuple[Floats, Floats]:
    """The vertices and planes of the outputs that the inputs 1 allow: one programme a facet."""

    def best(weights: Floats) -> Floats:
        return linprog(-Y @ weights, X.T, np.ones(X.shape[1])).x @ Y

    axes = Y.shape[1]
    # The set holds each of its points with any outputs set to 0.
    masks = np.indices((2,) * axes).reshape(axes, -1).T
    points, proved = np.vstack([best(weights) * masks for weights in np.eye(axes)]), set()
    while True:
        hull = ConvexHull(points)
        beyond = []
        for plane in hull.equations[hull.equations[:, -1] < -_ON_PLANE]:
            if (key := tuple(plane.round(8) + 0.0)) not in proved:
                proved.add(key)
                point = best(np.maximum(plane[:-1], 0))
                if plane[:-1] @ point + plane[-1] > _ON_PLANE:
                    beyond.append(point * masks)
        if not beyond:
            return points[hull.vertices], hull.equations
        points = np.unique(np.vstack([points[hull.vertices], *beyond]).round(12), axis=0)


def plain_ladder(sample: fg.Sample, unit: int, prices: Floats) -> Floats:
    """The distance and mean share of each rung under constant returns: one programme a face."""
    own, axes = sample.Y[unit], sample.Y.shape[1]
    vertices, planes = _output_set(sample.X / sample.X[unit], sample.Y / own)
    on = np.abs(planes[:, :-1] @ vertices.T + planes[:, -1:]) < _ON_PLANE
    facets = {frozenset(np.flatnonzero(row).tolist()) for row in on}
    faces, new = set(facets), facets
    while new:
        new = {a & b for a in new for b in facets if a & b} - faces
        faces |= new
    upper = planes[:, -1] < -_ON_PLANE
    efficient = [
        face
        for face in faces
        if (planes[upper & on[:, list(face)].all(axis=1), :-1].sum(axis=0) > _ON_PLANE).all()
    ]
    modes = [face for face in efficient if not any(face < other for other in efficient)]
    revenues = vertices * own @ prices.T
    shares, found = revenues / revenues.max(axis=0), []
    for face in efficient:
        corners, steps = vertices[list(face)].T, np.eye(axes)
        rows = np.block([[corners, steps, -steps], [np.ones(len(face)), np.zeros(2 * axes)]])
        costs = np.append(np.zeros(len(face)), np.full(2 * axes, 1 / axes))
        distance = linprog(costs, A_eq=rows, b_eq=np.ones(axes + 1)).fun
        reach = set().union(*(mode for mode in modes if face <= mode))
        found.append((distance, shares[list(reach)].max(axis=0).mean()))
    rungs: list[tuple[float, float]] = []
    for distance, value in sorted(found, key=lambda pair: (round(pair[0], 8), -pair[1])):
        if not rungs or value > rungs[-1][1] + 1e-10:
            rungs.append((distance, value))
    return np.array(rungs)


def _speed(units: int, inputs: int, timed: int) -> Goal:
    sample = firms(units, inputs, 3)
    prices = _prices(sample)
    ours, frame = best_time(lambda: fg.target_ladder(sample, scenarios=prices).to_frame())
    seconds, ladders = best_time(
        lambda: [plain_ladder(sample, unit, prices) for unit in range(timed)], repeats=1
    )
    for name, expected in zip(sample.names, ladders, strict=False):
        found = frame.loc[[name], ["distance", "value"]].to_numpy()
        if found.shape != expected.shape or not np.allclose(found, expected, rtol=0, atol=1e-6):
            raise AssertionError(f"The ladder of unit {name} differs from the plain one.")
    theirs = seconds * units / timed
    return Goal(
        f"Ladders of {units:,} firms with {inputs}+3 columns, over {SCENARIOS:,} scenarios",
        f"{theirs / ours:,.0f} times as fast as the plain ladder "
        f"({ours:.3f} s against {theirs:,.0f} s, scaled up from {timed} units)",
        "at least 100 times",
        theirs / ours >= 100,
    )


def _all_ladders(units: int) -> tuple[float, int]:
    sample = firms(units, 3, 3)
    study = partial(fg.target_ladder, sample, scenarios=_prices(sample))
    seconds, frame = best_time(lambda: study().to_frame(), repeats=1)
    if frame["rung"].isna().any() or frame["partial"].any():
        raise AssertionError("Some firm has no whole ladder.")
    return seconds, len(frame)


def _memory(units: int) -> Goal:
    (seconds, rungs), gigabytes = apart(partial(_all_ladders, units))
    return Goal(
        f"Ladders of {units:,} firms with 3+3 columns, over {SCENARIOS:,} scenarios",
        f"{gigabytes:.2f} GB at the peak, for {rungs:,} rungs in {seconds:.1f} s",
        "at most 2 GB",
        gigabytes <= 2,
    )
