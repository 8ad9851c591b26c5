"""Every measure under all returns to scale, against exact arithmetic on awkward samples.

FDEFGEOM_SEEDS sets the number of samples of each kind.
"""

import os
from fractions import Fraction
from functools import lru_cache

import numpy as np
import pytest

import fdefgeom as fg
from tests.measures import exact_checks as checks
from tests.measures import exact_measures as exact
from tests.measures.exact_technology import ExactTechnology, points_of, values_of

pytestmark = pytest.mark.usefixtures("engine")
SEEDS = range(int(os.environ.get("FDEFGEOM_SEEDS", 10)))
# A robust target that misses a column by less than this much of its value does not cut it.
NO_CUT = Fraction(1, 10**7)


def spanning(rng, shape):
    """Sizes over five to nine orders, to four digits, and one column that is a ratio."""
    orders = rng.uniform(5, 9) * np.append([0, 1], rng.random(shape[0] - 2))
    values = 10 ** rng.permutation(orders)[:, None] * np.exp(rng.normal(0, 0.6, shape))
    values[:, rng.integers(shape[1])] = rng.integers(50, 100, shape[0]) / 100
    return np.vectorize(lambda value: float(f"{value:.4g}"))(values)


def with_zeros(rng, shape):
    return np.where(rng.random(shape) < 0.25, 0, rng.integers(1, 100, shape) / 10)


def spanning_with_zeros(rng, shape):
    return np.where(rng.random(shape) < 0.15, 0, spanning(rng, shape))


KINDS = {draw.__name__: draw for draw in (spanning, with_zeros, spanning_with_zeros)}


@lru_cache(maxsize=256)
def case_of(kind, seed, rts):
    rng = np.random.default_rng(seed)
    inputs, outputs = [(2, 1), (1, 2), (2, 2), (1, 3), (3, 1)][seed % 5]
    shape = rng.integers(3, 8), inputs + outputs + (1 if seed % 4 == 1 else 0)
    values = KINDS[kind](rng, shape)
    while not checks.can_shape_a_frontier(values, inputs):
        values = KINDS[kind](rng, shape)
    technology = ExactTechnology(checks.sample_of(values, inputs, outputs), rts)
    fixed_chance = 0.1 if kind == "spanning" else 0.5
    questions = checks.draw_questions(rng, technology, fixed_chance=fixed_chance)
    return technology, [(one, one.solve(technology, with_multipliers=False)) for one in questions]


def faults_of(technology, question, row, answer, result):
    """Each (what, found, wanted) in which a unit's result is not the exact one."""
    sizes = checks.sizes_of(technology)[row]
    if checks.score_differs(question, result.scores[row], answer):
        yield "score", result.scores[row], checks.floats(answer.score)
    if (result.reasons[row] != "") != np.isnan(result.scores[row]):
        yield "reason", result.reasons[row], "one just where the score is missing"
    if result.costs is not None:
        cost = result.costs[row]
        if checks.cost_differs(question, cost, answer, sizes, technology.names):
            yield "cost", cost, checks.floats(answer.cost)
    target = checks.targets_of(result)[row]
    if checks.target_differs(target, answer, sizes):
        yield "target", target, checks.floats(answer.target)


def is_right_with_tiny_cuts(technology, question, row, result):
    """Whether a robust result is that of exact arithmetic where a tiny miss is no cut."""
    if question.measure != "robust" or "costs" in question.options:
        return False
    z = points_of(technology.sample)[row]
    answer = exact.robust(technology, z, allowance=NO_CUT, **question.options)
    return not list(faults_of(technology, question, row, answer, result))


def all_faults(kind, seed, rts):
    technology, solved = case_of(kind, seed, rts)
    for method in ("native",) if rts == "fdh" else ("native", "search"):
        frontier = fg.find_frontier(technology.sample, method, "crs" if rts == "crs" else "vrs")
        for question, answers in solved:
            try:
                result = question.ask(frontier, rts)
            except fg.SolverError as error:
                yield method, question, None, "error", error, "a result"
                continue
            for row, (answer, _) in enumerate(answers):
                faults = list(faults_of(technology, question, row, answer, result))
                if faults and not is_right_with_tiny_cuts(technology, question, row, result):
                    yield method, question, row, *faults[0]


@pytest.mark.parametrize("seed", [27, 224])
def test_a_tie_is_broken_where_the_score_is_tiny(seed):
    assert list(all_faults("spanning_with_zeros", seed, "crs")) == []


def test_a_tie_is_seen_after_an_input_that_was_most_of_the_gap_falls_to_0():
    assert list(all_faults("spanning", 735, "crs")) == []


def test_the_second_phase_moves_no_column_that_has_no_slack_between_its_turns():
    assert list(all_faults("spanning", 716, "ndrs")) == []


@pytest.mark.parametrize("rts", ["crs", "vrs", "nirs", "ndrs", "fdh"])
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_measure_agrees_with_exact_arithmetic(kind, seed, rts):
    lines = [
        f"{method}: {question}: {what} of row {row}: {found}, not {wanted}"
        for method, question, row, what, found, wanted in all_faults(kind, seed, rts)
    ]
    values = values_of(case_of(kind, seed, rts)[0].sample)
    assert not lines, "\n".join([str(values.tolist()), *lines[:20]])
