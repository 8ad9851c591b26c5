"""Every measure, in every orientation and by every engine, against plain programmes.

FDEFGEOM_SEEDS sets the number of samples.
"""

import os
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.technology import engines
from fdefgeom.technology.engines.lp import LpEngine
from tests.known import PUBLIC, degenerate_sample, known
from tests.measures.plain_models import Model, planes_of, table, targets

pytestmark = pytest.mark.usefixtures("engine")
SKIP = {"zero_outputs": "skip"}
SEEDS = range(int(os.environ.get("FDEFGEOM_SEEDS", 8)))
samples = pytest.mark.parametrize("name", [*SEEDS, "fortune500", "departments"])
both_rts = pytest.mark.parametrize("rts", ["crs", "vrs"])
all_rts = pytest.mark.parametrize("rts", ["crs", "vrs", "nirs", "ndrs"])
orientations = pytest.mark.parametrize("orientation", ["output", "input", "both"])
radial_orientations = pytest.mark.parametrize("orientation", ["output", "input"])


class Case(NamedTuple):
    sample: fg.Sample
    other: fg.Sample  # Some of its units, and some strangers.
    own: np.ndarray  # The rows of those units.
    model: Model

    @property
    def frontiers(self):
        """Listed by the hull for its engine, and else by the search."""
        method = "search" if engines.ENGINES[0] is LpEngine else "native"
        return [fg.find_frontier(self.sample, method, "crs" if self.model.rts == "crs" else "vrs")]

    def results(self, measure, expected, attribute="scores", **options):
        """Check both samples, and return the results for the other one."""
        results = []
        for frontier in self.frontiers:
            own = measure(frontier, rts=self.model.rts, **options)
            results.append(measure(frontier, self.other, rts=self.model.rts, **options))
            found = np.append(getattr(results[-1], attribute), getattr(own, attribute)[self.own])
            wanted = np.append(expected, expected[: len(self.own)])
            np.testing.assert_allclose(found, wanted, rtol=1e-7, atol=1e-7)
            assert ((results[-1].reasons != "") == np.isnan(results[-1].scores)).all()
        return results

    def each(self, oracle, *more):
        return np.array([oracle(z, *more) for z in table(self.other)])

    def members(self, lists):
        return [self.model.units[list(rows)] for rows in lists]


def like(sample, values):
    X, bads, Y = np.hsplit(values, np.cumsum([sample.X.shape[1], sample.undesirable.shape[1]]))
    return fg.Sample(X, Y, undesirable=bads)


@cache
def case_of(name, rts):
    """Even seeds have ties and zeros. Some have undesirable outputs, and some negative values."""
    rng = np.random.default_rng(0 if name in PUBLIC else name)
    if name in PUBLIC:
        sample = known(name)[0]
        sample = fg.Sample(sample.X, sample.Y)
    elif name % 2:
        sample = fg.datasets.random_sample(
            9, *rng.integers(1, 3, 2), efficient_share=0.5, seed=name
        )
    else:
        sample = degenerate_sample(name, most_columns=4, most_units=8)
    if name not in PUBLIC and name % 3 == 1:
        sample = fg.Sample(sample.X, sample.Y, undesirable=rng.integers(1, 4, len(sample)))
    values = table(sample)
    if name not in PUBLIC and name % 5 == 3 and rts == "vrs":
        moved = values - np.round(np.median(values, axis=0), 1) * (
            rng.random(values.shape[1]) < 0.6
        )
        if moved.any(axis=0).all() and moved[:, : sample.X.shape[1]].any(axis=1).all():
            sample, values = like(sample, moved), moved
    own = rng.permutation(len(sample))[: 2 if name in PUBLIC else 4]
    strangers = values[own[:2]] * rng.integers(1, 5, values[own[:2]].shape) / 2
    other = like(sample, np.vstack([values[own], strangers]))
    return Case(sample, other, own, Model.of(sample, rts))


def check_peers(case, result, *, exactly=False):
    """Each target is matched or beaten by its peers' mix; `exactly` asks for the mix itself."""
    model = case.model
    for row, target in enumerate(targets(result)):
        peers = result.peers(row)
        if np.isnan(target[0]):
            assert not peers
            continue
        shares = np.array(list(peers.values()))
        beaten = (target - shares @ model.units[list(peers)]) * model.signs / model.sizes
        assert beaten.min() > -1e-7 and (not exactly or beaten.max() < 1e-7)
        low, high = {"crs": (0, np.inf), "vrs": (1, 1), "nirs": (0, 1), "ndrs": (1, np.inf)}[
            model.rts
        ]
        assert low - 1e-7 <= shares.sum() <= high + 1e-7


def check_ratios(case, result, orientation):
    for z, target, score in zip(table(result.sample), targets(result), result.scores, strict=True):
        if not np.isnan(score):
            change = (z - target) * case.model.signs
            saved, gained = case.model.rates(z, orientation)
            assert change.min() >= 0
            assert score == pytest.approx((1 - saved @ change) / (1 + gained @ change), abs=1e-9)


def check_weights(case, result, directions):
    """Each plane supports all units, passes through the target, and is unique if it says so."""
    model, known = case.model, ~np.isnan(result.scores)
    weights = np.hstack([result.input_weights, result.undesirable_weights, result.output_weights])
    assert np.isnan(weights[~known]).all() and not result.unique_weights[~known].any()
    for row in np.flatnonzero(known & directions.any(axis=1)):
        plane, intercept = weights[row] * model.signs, result.intercepts[row]
        size = weights[row] @ model.sizes
        assert weights[row].min() >= 0 and weights[row] @ directions[row] == pytest.approx(1)
        assert (model.units @ plane + intercept).min() > -1e-9 * size
        assert abs(targets(result)[row] @ plane + intercept) < 1e-9 * size
        spread = model.weight_spread(targets(result)[row], directions[row])
        assert result.unique_weights[row] == (spread < 1e-6), (row, spread)


@samples
@all_rts
@radial_orientations
def test_radial_scores_weights_and_second_phase(name, rts, orientation):
    case = case_of(name, rts)
    expected, model = case.each(case.model.radial, orientation), case.model
    directions = case.each(model.radial_direction, orientation)
    options = {"orientation": orientation}
    firsts = case.results(fg.radial_efficiency, expected, **options)
    seconds = case.results(fg.radial_efficiency, expected, **options, second_phase=True)
    for first, second in zip(firsts, seconds, strict=True):
        check_peers(case, first)
        check_peers(case, second, exactly=True)
        check_weights(case, first, directions)
        slacks = (targets(first) - targets(second)) * model.signs
        for row in np.flatnonzero(~np.isnan(expected)):
            most = model.slack_sum(targets(first)[row])
            assert slacks[row].min() >= 0
            assert slacks[row].sum() == pytest.approx(most, abs=1e-7 * model.sizes.max())
        shown = first.to_frame()[[f"efficient target {n}" for n in case.other.output_names]]
        np.testing.assert_allclose(shown, second.target_outputs, rtol=1e-9)


@samples
@all_rts
@radial_orientations
def test_super_efficiency(name, rts, orientation):
    case = case_of(name, rts)
    rows = range(min(len(case.sample), 9) if len(case.sample) > 1 else 0)
    expected = [
        Model.of(case.sample, rts, [row]).radial(case.model.units[row], orientation) for row in rows
    ]
    for frontier in case.frontiers:
        result = fg.super_efficiency(frontier, orientation=orientation, rts=rts)
        np.testing.assert_allclose(result.scores[rows], expected, rtol=1e-7)
        check_peers(case, result)
        assert not any(row in result.peers(row) for row in np.flatnonzero(result.scores > 1))


@samples
@all_rts
@pytest.mark.parametrize("direction", ["unit", "range", "given"])
def test_directional_distance(name, rts, direction):
    case = case_of(name, rts)
    values, model = table(case.other), case.model
    best = np.where(model.signs > 0, model.units.min(axis=0), model.units.max(axis=0))
    steps = {"unit": values, "range": np.maximum((values - best) * model.signs, 0)}.get(direction)
    if steps is None:
        steps = np.tile(model.sizes * (np.arange(len(best)) % 2), (len(values), 1))
        names = case.other.input_names + case.other.undesirable_names + case.other.output_names
        direction = dict(zip(names, steps[0], strict=True))
    expected = np.array([model.step(*pair) for pair in zip(values, steps, strict=True)])
    # A unit of the technology that has the best of every column needs no step.
    expected[(expected == np.inf) & (direction == "range")] = 0
    expected[~np.isfinite(expected) | (steps < 0).any(axis=1)] = np.nan
    for result in case.results(fg.directional_distance, expected, direction=direction):
        if steps.any(axis=1).all():
            check_peers(case, result)
        check_weights(case, result, steps)


@samples
@both_rts
@radial_orientations
def test_extended_facets(name, rts, orientation):
    case = case_of(name, rts)
    planes, model = planes_of(case.frontiers[0]), case.model

    def score(z):
        direction = model.radial_direction(z, orientation)
        if not (len(planes) and direction.any() and direction.min() >= 0):
            return np.nan
        step = (planes @ np.append(z * model.signs, 1) / (planes[:, :-1] @ direction)).min()
        factor = 1 - step if orientation == "input" else 1 + step
        return np.nan if factor < 1e-9 else factor if orientation == "input" else 1 / factor

    options = {"orientation": orientation, "extended": True}
    for result in case.results(fg.radial_efficiency, case.each(score), **options):
        for row in np.flatnonzero(~np.isnan(result.scores)):
            assert min(result.input_weights[row].min(), result.output_weights[row].min()) > 0
            gaps = planes @ np.append(targets(result)[row] * model.signs, 1)
            touching = np.count_nonzero(gaps < 1e-9 * (planes[:, :-1] @ model.sizes))
            assert result.unique_weights[row] == (touching == 1)


@samples
@all_rts
@orientations
def test_russell(name, rts, orientation):
    case = case_of(name, rts)
    expected = case.each(case.model.russell, orientation)
    for result in case.results(fg.russell_efficiency, expected, orientation=orientation, **SKIP):
        check_ratios(case, result, orientation)
        check_peers(case, result)
    counted = np.logical_or(*case.model.sides(orientation))
    expected[(table(case.other)[:, counted] == 0).any(axis=1)] = np.nan
    case.results(fg.russell_efficiency, expected, orientation=orientation)


@samples
@both_rts
@orientations
def test_closest(name, rts, orientation):
    case = case_of(name, rts)
    frontier, model, options = case.frontiers[0], case.model, {"orientation": orientation} | SKIP
    planes, faces = planes_of(frontier), case.members(f.members for f in frontier.maximal_faces)
    expected = case.each(lambda z: model.closest_on_planes(planes, z, orientation))
    for result in case.results(fg.closest_efficiency, expected, **options):
        check_ratios(case, result, orientation)
    expected = case.each(lambda z: model.closest_on_faces(faces, z, orientation))
    for result in case.results(fg.closest_efficiency, expected, faces="maximal", **options):
        check_ratios(case, result, orientation)
        check_peers(case, result, exactly=True)


@samples
@both_rts
@orientations
def test_robust(name, rts, orientation):
    case = case_of(name, rts)
    if name in PUBLIC and orientation == "both":
        case = case._replace(other=like(case.other, table(case.other)[:1]), own=case.own[:1])
    groups = case.members(case.frontiers[0].maximal_faces.robust_groups)
    scores = [case.each(lambda z, g=g: case.model.robust(g, z, orientation)) for g in groups]
    scores.append(np.full(len(case.other), np.nan))
    options = {"orientation": orientation, "faces": "maximal"} | SKIP
    case.results(fg.robust_efficiency, np.fmin.reduce(scores), across="min", **options)
    for result in case.results(fg.robust_efficiency, np.fmax.reduce(scores), **options):
        check_peers(case, result, exactly=True)
    if name in SEEDS[:3]:
        fg.robust_efficiency(case.frontiers[0], case.other, solver="cvxpy", **options)


@samples
@both_rts
@orientations
def test_least_costs(name, rts, orientation):
    case = case_of(name, rts)
    frontier, model, other = case.frontiers[0], case.model, case.other
    rng = np.random.default_rng(len(case.sample))
    better, worse = rng.choice([0, 1, 2, 5, 9, 30, np.inf], (2, len(model.sizes))) / model.sizes
    names = other.input_names + other.undesirable_names + other.output_names
    costs, worsening = (dict(zip(names, prices, strict=True)) for prices in (better, worse))
    counted, options = np.logical_or(*model.sides(orientation)), {"orientation": orientation}
    worse = np.where(counted & (better < np.inf), worse, np.inf)

    def check(measure, least, **more):
        expected = case.each(least)
        expected[expected == np.inf] = np.nan
        for result in case.results(measure, expected, "costs", costs=costs, **options, **more):
            change = (table(other) - targets(result)) * model.signs
            paid = np.where(change > 0, better, np.where(change < 0, worse, 0)) * np.abs(change)
            np.testing.assert_allclose(paid.sum(axis=1), expected, atol=1e-7)

    def on_any(lists, worse):
        mixes = case.members(lists)
        return lambda z: min([np.inf] + [model.cheapest(m, z, better, worse) for m in mixes])

    planes, faces = planes_of(frontier), frontier.maximal_faces
    movable = np.where(counted, better, np.inf)
    check(fg.closest_efficiency, lambda z: model.cheapest_plane(planes, z, movable))
    on_faces = on_any([face.members for face in faces], np.full(len(worse), np.inf))
    check(fg.closest_efficiency, on_faces, faces="maximal")
    on_groups = on_any(faces.robust_groups, worse)
    check(fg.robust_efficiency, on_groups, faces="maximal", worsening_costs=worsening)


@both_rts
@orientations
@pytest.mark.parametrize("method", ["native", "search"])
def test_units_of_measure_and_row_order_change_no_score(method, rts, orientation):
    sample = fg.datasets.china_985()
    order = np.random.default_rng(0).permutation(len(sample))
    changed = fg.Sample(sample.X[order] * [np.pi, 1e12], sample.Y[order] * [1 / 3, 1e-6, 1])
    options = {
        "scores": ["robust", "closest", "russell", "radial", "extended", "super", "directional"],
        "faces": "maximal",
        "targets": orientation,
        "orientation": orientation.replace("both", "input"),
    }
    before, after = (fg.analyze(one, method, rts, **options) for one in (sample, changed))
    for key in [*options["scores"], "closest_on_frontier"]:
        scores = getattr(before, key).scores[order], getattr(after, key).scores
        np.testing.assert_allclose(*scores, rtol=1e-9, atol=1e-12, err_msg=key)
