import threading
from itertools import combinations

import cvxpy as cp
import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.enumerators import MILP_METHODS
from fdefgeom.enumerators.milp import model, search
from fdefgeom.enumerators.milp_textbook import FindAndCut
from fdefgeom.frontier import technology_of
from fdefgeom.geometry.hull import quickhull as placing
from fdefgeom.lp import cvxpy_bridge
from fdefgeom.runtime import deadline
from tests.known import degenerate_sample, known, members
from tests.oracles import brute_force

RTS = ("crs", "vrs")


def milp(sample, rts="crs", **options):
    return fg.find_frontier(sample, "milp", rts, **options)


def assert_exact(frontier, sample, rts):
    extreme_units, facets = brute_force(sample, rts)
    assert frontier.extreme.tolist() == extreme_units
    assert members(frontier) == list(facets)
    for facet, (_, units) in zip(frontier.facets, facets.values(), strict=True):
        assert sorted(facet.members + facet.others) == units
    return facets


@pytest.fixture(scope="module")
def universities():
    return fg.find_frontier(fg.datasets.china_985())


@pytest.fixture
def unaided(monkeypatch):
    """The LPs suggest no facet, so the MILPs must find them."""
    partners = model.Model.partners
    monkeypatch.setattr(model.Model, "partners", lambda *args: (partners(*args)[0], []))


def run_out_after(monkeypatch, owner, name, calls):
    """Let the time limit pass once a function has returned so many times."""
    function, made = getattr(owner, name), []

    def counting(*args):
        made.append(function(*args))
        if len(made) == calls:
            monkeypatch.setattr(deadline, "seconds_left", lambda: 0)
        return made[-1]

    monkeypatch.setattr(owner, name, counting)


@pytest.mark.parametrize("rts", RTS)
def test_degenerate_samples_in_exact_arithmetic(rts):
    for seed in range(8):
        sample = degenerate_sample(seed, most_columns=4, most_units=8)
        assert_exact(milp(sample, rts, tolerance=0), sample, rts)


def test_a_gap_at_rounding_level_is_a_tie_unless_exact():
    sample = fg.Sample([[1]] * 3, [[1, 5], [3, 3 + 1e-14], [5, 1]])
    assert [(f.members, f.others) for f in milp(sample).facets] == [((0, 2), (1,))]
    assert members(milp(sample, tolerance=0)) == [(0, 1), (1, 2)]


def test_near_twins_are_settled_more_finely(caplog):
    outputs = [[1, 5], [4, 4], [4 + 1e-11, 4 - 1e-11], [5, 1]]
    sample = fg.Sample([[1]] * 4, outputs)
    frontier = milp(sample)
    assert_exact(frontier, sample, "crs")
    assert frontier.certificate.tolerance < 1e-13
    assert "too near the tolerance" in caplog.text


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("spread", [3, 12])
def test_values_over_many_orders_of_magnitude(spread, rts):
    table = np.exp(np.random.default_rng(spread).normal(0, spread, (9, 3)))
    sample = fg.Sample(table[:, :1], table[:, 1:])
    assert_exact(milp(sample, rts), sample, rts)


def test_no_unit_left_has_an_output():
    frontier = milp(fg.Sample([[1], [2]], [[0], [1]]), exclude=[1])
    assert len(frontier.extreme) == len(frontier.facets) == 0


def test_many_units_on_one_facet_give_it_once():
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    a, b = np.round(100 + 30 * np.cos(angles)), np.round(100 + 30 * np.sin(angles))
    frontier = milp(fg.Sample(np.ones((12, 1)), np.column_stack([a, b, 300 - a - b])))
    assert members(frontier) == [tuple(range(12))]


def test_more_units_than_one_batch():
    sample = fg.datasets.random_sample(300, 1, 2)
    assert members(milp(sample)) == members(fg.find_frontier(sample))


def test_no_hull_is_built(monkeypatch, universities):
    monkeypatch.setattr(placing.triangulate, "__code__", (lambda *args: 1 / 0).__code__)
    with pytest.raises(ZeroDivisionError):
        fg.find_frontier(universities.sample)
    assert members(milp(universities.sample)) == members(universities)


@pytest.mark.parametrize("solver", ["HIGHS", "scipy"])
def test_the_milps_alone_find_every_facet(solver, unaided, universities):
    assert members(milp(universities.sample, solver=solver)) == members(universities)


def test_divided_programmes_lose_nothing(monkeypatch, unaided, universities):
    monkeypatch.setattr(search, "_MOST_CUTS", 0)
    monkeypatch.setattr(search, "_FEW_CHOICES", 1)
    assert members(milp(universities.sample)) == members(universities)


def test_false_candidates_are_cut_off(monkeypatch, unaided, universities):
    def any_choice(self, fixed, free, count, cuts):
        for choice in combinations(free, count):
            if all(np.isin(free[marks], choice).sum() <= limit for marks, limit in cuts):
                return np.array(choice)
        return None

    monkeypatch.setattr(model.Model, "choose", any_choice)
    assert members(milp(universities.sample)) == members(universities)


def test_a_solver_that_ignores_its_cuts_cannot_stall(monkeypatch, unaided, universities):
    monkeypatch.setattr(model.Model, "choose", lambda self, fixed, free, count, cuts: free[:count])
    assert members(milp(universities.sample)) == members(universities)


def test_a_solve_that_runs_out_of_time_proves_nothing(monkeypatch, unaided, universities):
    monkeypatch.setattr(model, "solve", lambda problem, solver: cp.USER_LIMIT)
    assert members(milp(universities.sample)) == members(universities)


def test_failed_lps_cost_only_time(monkeypatch):
    monkeypatch.setattr(model, "solve_lp", lambda problem: cp.SOLVER_ERROR)
    sample, _ = known("zeros")
    assert_exact(milp(sample), sample, "crs")


def test_a_failed_solver_is_an_error(monkeypatch, unaided, universities):
    solve = cp.Problem.solve

    def unlicensed(problem, solver, **options):
        if solver == "SCIPY":
            raise OSError("no licence")
        return solve(problem, solver, **options)

    monkeypatch.setattr(cp.Problem, "solve", unlicensed)
    with pytest.raises(fg.SolverError, match=r"SCIPY.*no licence"):
        milp(universities.sample, solver="SCIPY")


def test_a_solver_that_hangs_is_left_at_the_time_limit(monkeypatch, unaided, universities):
    solve, released = cp.Problem.solve, threading.Event()

    def hanging(problem, solver, **options):
        if solver != "SCIPY":
            return solve(problem, solver, **options)
        monkeypatch.setattr(deadline, "seconds_left", lambda: 0)
        return released.wait()

    monkeypatch.setattr(cp.Problem, "solve", hanging)
    try:
        assert milp(universities.sample, solver="SCIPY").certificate.status == "partial"
    finally:
        released.set()


def test_the_time_limit_keeps_what_was_found(monkeypatch, universities):
    with monkeypatch.context() as patch:
        run_out_after(patch, search.Search, "_keep", 5)
        frontier = milp(universities.sample)
    assert frontier.certificate.status == "partial"
    assert "all 12 extreme units known and 5 FDEFs" in frontier.certificate.statement
    assert len(frontier.facets) == 5 and set(members(frontier)) < set(members(universities))
    for ask in (lambda f: f.robust_groups, fg.closest_efficiency, fg.robust_efficiency):
        with pytest.raises(fg.PartialFrontierError):
            ask(frontier)
        assert ask(frontier.accept_partial()) is not None


def test_the_time_limit_before_the_extreme_units_claims_none(universities):
    frontier = milp(universities.sample, time_limit=1e-9)
    assert frontier.certificate.status == "partial"
    assert "before any extreme unit" in frontier.certificate.statement
    assert len(frontier.extreme) == len(frontier.facets) == 0


@pytest.mark.parametrize("rts", RTS)
def test_scores_equal_those_of_the_hull(rts, universities):
    ours, theirs = milp(universities.sample, rts), fg.find_frontier(universities.sample, rts=rts)
    assert ours.robust_groups == theirs.robust_groups
    for measure in ("robust", "closest", "russell", "radial"):
        score = getattr(fg, f"{measure}_efficiency")
        np.testing.assert_allclose(score(ours).scores, score(theirs).scores, rtol=1e-9)


@pytest.mark.parametrize("bound", [0.01, 0.05])
def test_the_weight_bound_hides_exactly_the_facets_below_it(bound, universities):
    sample, facets = universities.sample, universities.facets
    weights = np.hstack([facets.input_weights, facets.output_weights])
    weights = weights * np.hstack([sample.X, sample.Y]).mean(axis=0)
    above = np.flatnonzero(weights.min(axis=1) >= bound * weights.sum(axis=1))
    frontier = milp(sample, weight_bound=bound)
    assert 0 < len(above) < len(facets)
    assert members(frontier) == [facets[k].members for k in above]
    assert frontier.certificate.status == "complete above a weight bound"
    assert frontier.certificate.weight_bound == bound


def test_the_limit_on_facets(universities):
    assert len(milp(universities.sample, max_facets=17).facets) == 17
    with pytest.raises(fg.LimitError, match="more than 16 facets"):
        milp(universities.sample, max_facets=16)


@pytest.mark.parametrize("bound", [0, -1e-6, 0.2, np.nan, "small", None])
def test_a_bad_weight_bound_is_refused(bound, universities):
    with pytest.raises(fg.DataError, match="weight_bound"):
        milp(universities.sample, weight_bound=bound)


def test_a_solver_that_cannot_be_used_is_refused(universities):
    for name in ("CLARABEL", "HIGS", None):
        with pytest.raises(fg.DataError, match=r"no MILP solver.*Installed: .*HIGHS"):
            milp(universities.sample, solver=name)
    absent = min({"COPT", "CPLEX", "GUROBI", "XPRESS"} - set(cp.installed_solvers()))
    with pytest.raises(fg.NotInstalledError, match=absent):
        milp(universities.sample, solver=absent)


def textbook(sample, rts="crs", **options):
    return fg.find_frontier(sample, "milp-textbook", rts, **options)


@pytest.mark.parametrize("rts", RTS)
@pytest.mark.parametrize("method", MILP_METHODS)
def test_the_solves_are_counted(method, rts, monkeypatch):
    solve, problems = cp.Problem.solve, []
    monkeypatch.setattr(cp.Problem, "solve", lambda p, **k: (problems.append(p), solve(p, **k))[1])
    frontier = fg.find_frontier(fg.datasets.density_sample(7, 2, 2, 1), method, rts)
    solves = technology_of(frontier).facets.listed.solves
    lps = [
        problem.variables()[0].shape[1] for problem in problems if not problem.is_mixed_integer()
    ]
    assert (solves["lp"], solves["milp"]) == (sum(lps), len(problems) - len(lps))
    if method == "milp-textbook":
        assert solves == {"milp": len(frontier.facets) + 1} and len(frontier.facets) > 1


def test_the_textbook_has_the_same_bound_and_limits(monkeypatch, universities):
    sample = universities.sample
    bounded = textbook(sample, weight_bound=0.05, solver="scipy")
    assert members(bounded) == members(milp(sample, weight_bound=0.05))
    assert bounded.certificate == milp(sample, weight_bound=0.05).certificate
    with pytest.raises(fg.LimitError, match="more than 2 facets"):
        textbook(sample, max_facets=2)
    run_out_after(monkeypatch, FindAndCut, "_keep", 3)
    assert "12 extreme units known and 3 FDEFs" in textbook(sample).certificate.statement


def test_a_long_solve_of_the_textbook_stops_at_the_time_limit_and_not_at_a_slice(monkeypatch):
    monkeypatch.setattr(cvxpy_bridge, "_SLICE_SECONDS", 0)
    assert len(textbook(fg.datasets.table1a()).facets) == 2
    assert textbook(fg.datasets.firms(60, 15, 15), time_limit=0.3).certificate.status == "partial"


@pytest.mark.parametrize(
    ("owner", "name", "fake", "cause"),
    [
        (model, "solve_to_the_end", lambda *args: cp.USER_LIMIT, "neither a solution"),
        (model.Model, "choose", lambda *args, **_: np.arange(3), "breaks a constraint"),
        (cp.Problem, "solve", lambda *args, **_: int("x"), "HIGHS failed"),
    ],
)
def test_the_textbook_takes_no_failure_for_the_end(owner, name, fake, cause, monkeypatch):
    monkeypatch.setattr(owner, name, fake)
    with pytest.raises(fg.SolverError, match=cause):
        textbook(fg.datasets.table1a())
