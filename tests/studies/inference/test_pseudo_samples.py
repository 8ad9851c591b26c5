"""The compiled loop against plain programmes and the scorer. FDEFGEOM_SEEDS lengthens the sweep."""

import os

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.datasets import firms
from fdefgeom.lp import rays
from fdefgeom.lp.programme import OPTIMAL, UNSURE
from fdefgeom.lp.rays import proof
from fdefgeom.lp.rays.state import Walk
from fdefgeom.lp.rays.walk import _solve_versions
from fdefgeom.runtime.jit import interpreted
from fdefgeom.studies.inference.model import Model
from fdefgeom.studies.inference.pseudo_samples import PseudoSamples
from fdefgeom.technology.rescaled import Rescaled
from tests.known import degenerate_sample
from tests.studies.inference.plain import pseudo_distances, resized

SEEDS = range(int(os.environ.get("FDEFGEOM_SEEDS", 32)))
RETURNS = ("crs", "vrs", "nirs", "ndrs")


def model_of(sample, exclude=None, **options):
    return Model.checked(fg.bootstrap, sample, exclude, **options)


def by_scorer(model, scored, factors):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Rescaled, "serves", lambda specification: False)
        return PseudoSamples(model, scored).distances(factors)


def forbid_scorer(monkeypatch):
    monkeypatch.setattr(PseudoSamples, "_by_scorer", lambda *_: pytest.fail("left unproved"))


@pytest.mark.parametrize("orientation", ["input", "output"])
@pytest.mark.parametrize("rts", RETURNS)
def test_the_loop_alone_agrees_with_plain_programmes(rts, orientation, monkeypatch):
    forbid_scorer(monkeypatch)
    sample, new = firms(60, 2, 2), resized(firms(8, 2, 2, seed=2), 2)
    rng = np.random.default_rng(3)
    factors = np.exp(rng.normal(0, 0.3, (6, 60)))
    factors[-1, rng.random(60) < 0.7] = np.inf
    pseudo = PseudoSamples(model_of(sample, rts=rts, orientation=orientation), sample, new)
    found, some = pseudo.distances(factors), sample.take(range(12))
    for row in (-2, -1):
        for scored, own in ((some, found[row, :12]), (new, found[row, 60:])):
            expected = pseudo_distances(sample, factors[row], scored, rts, orientation)
            if scored is new:  # A unit with no score as the sample stands is not followed.
                expected[np.isnan(pseudo.original.values[60:])] = np.nan
            np.testing.assert_allclose(own, expected, rtol=1e-7)


def test_points_that_were_wrongly_set_aside_come_back(monkeypatch):
    forbid_scorer(monkeypatch)
    sample = firms(400, 3, 2)
    model = model_of(sample, rts="vrs", orientation="input")
    # Each version lies deeper than the last, and so beyond what was learnt from it.
    depths = np.random.default_rng(0).uniform(1, 1.5, (4, 400)) * [[1], [1.3], [2], [1]]
    found = PseudoSamples(model).distances(depths / model.distances().values)
    for row, factors in zip(found, depths / model.distances().values, strict=True):
        moved = fg.Sample(sample.X * factors[:, None], sample.Y)
        expected = fg.radial_efficiency(moved, sample, rts="vrs", orientation="input").scores
        np.testing.assert_allclose(1 / row, expected, rtol=1e-9)


def awkward(seed):
    rng = np.random.default_rng(seed)
    if seed // 8 % 2:
        return degenerate_sample(seed, most_units=30)
    sample = firms(int(rng.integers(3, 80)), *rng.integers(1, 5, 2), seed)
    sample = resized(sample, rng.uniform(0, 4), seed)
    return fg.Sample(sample.X * np.exp(rng.normal(0, 2, sample.X.shape)), sample.Y)


@pytest.mark.parametrize("seed", SEEDS)
def test_sweep_of_ties_zeros_and_wide_ranges_against_the_scorer(seed):
    sample, rng = awkward(seed), np.random.default_rng(seed)
    model = model_of(sample, rts=RETURNS[seed % 4], orientation=("input", "output")[seed // 4 % 2])
    factors = np.ones((4, len(sample)))
    factors[0] = rng.uniform(0.7, 2, len(sample))
    factors[1] = rng.integers(1, 3, len(sample))
    factors[2:, 1:][rng.random((2, len(sample) - 1)) < 0.5] = np.inf
    pseudo = PseudoSamples(model)
    assert pseudo.is_compiled
    np.testing.assert_allclose(pseudo.distances(factors), by_scorer(model, None, factors), 2e-8)


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_fixed_undesirable_and_negative_columns_and_excluded_units(orientation, monkeypatch):
    plain = firms(40, 4, 3)
    X, Y = plain.X[:, :3] - [0, 0, 2], plain.Y - [0, 0, 1]
    sample = fg.Sample(X, Y, undesirable=plain.X[:, 3])
    fixed = [sample.input_names[2], sample.output_names[2]]
    model = model_of(sample, [0, 5], rts="vrs", orientation=orientation, fixed=fixed)
    factors = np.random.default_rng(0).uniform(0.8, 2, (3, 40))
    expected = by_scorer(model, None, factors)
    forbid_scorer(monkeypatch)
    np.testing.assert_allclose(PseudoSamples(model).distances(factors), expected, rtol=1e-9)
    assert not np.allclose(expected[0], expected[1], equal_nan=True)


def test_what_the_loop_leaves_unproved_goes_to_the_scorer(monkeypatch):
    def unsure_of_some(*arguments):
        steps, status = rays.least_steps(*arguments)
        steps[:, ::3], status[:, ::3] = 0.5, UNSURE
        return steps, status

    model, factors = model_of(firms(20, 2, 1)), np.random.default_rng(0).uniform(1, 2, (2, 20))
    expected = PseudoSamples(model).distances(factors)
    monkeypatch.setattr("fdefgeom.technology.rescaled.least_steps", unsure_of_some)
    pseudo = PseudoSamples(model)
    assert pseudo.is_compiled
    np.testing.assert_allclose(pseudo.distances(factors), expected, rtol=1e-12)


def test_a_loop_that_misses_the_scores_as_they_stand_is_not_used(monkeypatch):
    def off(*arguments):
        steps, status = rays.least_steps(*arguments)
        return steps * 1.000001, status

    monkeypatch.setattr("fdefgeom.technology.rescaled.least_steps", off)
    assert not PseudoSamples(model_of(firms(20, 2, 1))).is_compiled


def test_the_proof_refuses_a_cut_plane_and_a_mix_that_falls_short():
    pseudo = PseudoSamples(model_of(firms(12, 2, 2), rts="vrs", orientation="input"))
    bundle, count = pseudo._loop._rays, 12 + 4
    walk, steps, status = Walk.empty(bundle, 12), np.zeros((1, 12)), np.full((1, 12), UNSURE, "i1")
    _solve_versions(bundle, np.ones((1, 12)), np.full(12, 2.0), walk, steps, status)
    assert (status == OPTIMAL).all()
    ray = int(steps.argmin())
    with interpreted():
        assert proof.supports(walk, ray, count) and not proof.is_parted(bundle, walk, ray)
        assert proof.is_reached(bundle, walk, ray, steps[0, ray])
        assert not proof.is_reached(bundle, walk, ray, steps[0, ray] * (1 - 1e-9))
        walk.inverses[ray * bundle.rows, 4] -= 1e-9
        assert not proof.supports(walk, ray, count)
