"""The check of a proof must accept no false one, whatever proposes it."""

from itertools import combinations

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.geometry.cone import Cone
from fdefgeom.geometry.search.proofs import LAMBDAS, evidence, proves_apart
from tests.oracles import share_a_face

RTS = ("crs", "vrs")


def checker(sample, vrs=False, tolerance=1e-13):
    """Whether `lambdas` of the units `others` prove the `units` and the first of them apart."""
    cone = Cone.of(sample, np.arange(len(sample)), vrs, tolerance)
    size, rays = cone.space.dimension, cone.space.columns
    known = evidence(cone, np.arange(rays, len(cone.generators)))
    scales = np.abs(cone.space.vectors(sample.X, sample.Y)).max(axis=1)
    scales /= np.abs(known.points[size:]).max(axis=1)

    def check(units, others, lambdas):
        units = np.atleast_1d(units)
        basis = np.append(size + np.array(others), np.arange(size - len(others)))
        known.work[LAMBDAS] = 0
        known.work[LAMBDAS, : len(others)] = lambdas * scales[list(others)] / scales[units[0]]
        return proves_apart(known, basis, np.arange(size) == 0, size + units)

    return check


def corner(gap):
    """Half of A and C together falls short of B by the gap."""
    return fg.Sample([[1]] * 3, [[1, 5], [3 + gap, 3 + gap], [5, 1]])


@pytest.mark.parametrize("vrs", [False, True])
def test_a_true_proof_passes_and_a_damaged_one_fails(vrs):
    check = checker(corner(1), vrs)
    assert check(0, (2, 1), np.array([-1, 1.8 + 0.2 * vrs]))
    for lambdas in ([-1, 1], [1, 1.8], [-3, 2], [0, 0], [-1, np.nan], [-np.inf, np.inf]):
        with np.errstate(invalid="ignore"):
            assert not check(0, (2, 1), np.array(lambdas, float))


def test_a_negative_share_of_a_unit_that_is_not_chosen_proves_nothing():
    # The sum is that of the true proof above, but only A and B are claimed to be apart.
    assert not checker(corner(1))(0, (1, 2), np.array([1.8, -1]))


@pytest.mark.parametrize(
    ("gap", "tolerance", "proved"),
    [(1e-10, 1e-13, True), (1e-10, 1e-9, False), (1e-13, 1e-13, False), (0, 0.0, False)],
)
def test_a_tie_proves_nothing(gap, tolerance, proved):
    assert checker(corner(gap), False, tolerance)(0, (2, 1), np.array([-1, 2 - gap / 3])) == proved


@pytest.mark.parametrize("vrs", [False, True])
def test_random_lambdas_part_only_units_that_share_no_face(vrs):
    angles = np.linspace(0.1, 1.5, 7)[:, None]
    x, y = np.cos(angles), np.sin(angles)
    sample = fg.Sample(2 - x, y) if vrs else fg.Sample(np.ones((7, 1)), np.hstack([x, y]))
    check, rng, parted = checker(sample, vrs), np.random.default_rng(0), set()
    for a, b in combinations(range(7), 2):
        for _ in range(150):
            lambdas = np.array([-rng.exponential(), *rng.normal(0.7, 0.7, 2)])
            if check(a, (b, *rng.choice(7, 2)), lambdas):
                parted.add((a, b))
    assert parted and not any(share_a_face(sample.X, sample.Y, pair, RTS[vrs]) for pair in parted)


@pytest.mark.parametrize("vrs", [False, True])
def test_random_lambdas_part_only_groups_that_share_no_face(vrs):
    Y = np.vstack([9 * np.eye(3) + 1, [[6, 6, 1], [6, 1, 6], [1, 6, 6], [4.5, 4.5, 4.5]]])
    sample = fg.Sample(np.ones((7, 1)), Y)
    check, rng, parted = checker(sample, vrs), np.random.default_rng(0), set()
    for group in combinations(range(7), 3):
        for _ in range(20):
            others = [group[0], *rng.choice(7, 2)]
            lambdas = np.linalg.lstsq(Y[others].T, Y[list(group[1:])].sum(axis=0))[0]
            if check(group[1:], others, lambdas * rng.uniform(0.95, 1.1)):
                parted.add(group)
    assert len(parted) > 5
    assert not any(share_a_face(sample.X, sample.Y, group, RTS[vrs]) for group in parted)
