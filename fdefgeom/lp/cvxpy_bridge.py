"""Hand a programme to a solver so that Ctrl-C and the time limit are heard meanwhile."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

import cvxpy as cp
from cvxpy.reductions.solvers import defines

from ..errors import DataError, NotInstalledError, SolverError, suggestion
from ..runtime.deadline import check_time, seconds_left
from ..runtime.warning_filters import ignoring

# HiGHS cannot be interrupted, so no call may last longer. The caller divides what is left open.
_SLICE_SECONDS = 1.0
_POLL_SECONDS = 0.05
# On programmes this small, these aids take longer than the search that they shorten.
HIGHS_OPTIONS = {
    "presolve": "off",
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def installed_solver(name: object) -> str:
    """CVXPY's name for a MILP solver that can be used here."""
    installed = [s for s in defines.MI_SOLVERS if s in defines.INSTALLED_SOLVERS]
    solver = str(name).upper()
    choices = f"Installed: {', '.join(installed)}."
    if solver not in defines.MI_SOLVERS:
        hint = suggestion(solver, defines.MI_SOLVERS)
        raise DataError(f"CVXPY has no MILP solver {name!r}.{hint} {choices}")
    if solver not in installed:
        raise NotInstalledError(
            f"The solver {solver} is not installed; see https://www.cvxpy.org/install. {choices}"
        )
    return solver


def solve_lp(problem: cp.Problem) -> str:
    """The status from HiGHS. The LPs only save work, so a failure is a status like any other."""
    try:
        return solve(problem, cp.HIGHS)
    except SolverError:
        return cp.SOLVER_ERROR


def solve(problem: cp.Problem, solver: str) -> str:
    """The status, which is `cp.USER_LIMIT` if a slice of time was not enough."""
    with _solving(solver):
        if solver == cp.HIGHS:
            _solve_by_highs(problem, min(_SLICE_SECONDS, seconds_left()))
        else:
            _solve_aside(problem, solver)
    return problem.status


def solve_to_the_end(problem: cp.Problem, solver: str) -> str:
    """`solve` for a programme that cannot be divided. Only the time limit cuts it short."""
    if solver != cp.HIGHS:
        return solve(problem, solver)
    errors: list[Exception] = []
    ended = threading.Event()

    def work(seconds: float) -> None:
        try:
            _solve_by_highs(problem, seconds)
        except Exception as error:
            errors.append(error)
        finally:
            ended.set()

    with _solving(solver):
        # A daemon, since after Ctrl-C the solve might keep Python from exiting for hours.
        threading.Thread(target=work, args=[seconds_left()], daemon=True).start()
        try:
            while not ended.wait(_POLL_SECONDS):
                pass
        finally:
            ended.wait(_SLICE_SECONDS)  # A short solve must not return while Python exits.
        if errors:
            raise errors[0]
    return problem.status


@contextmanager
def _solving(solver: str) -> Iterator[None]:
    check_time()
    try:
        with ignoring(UserWarning, r"Solution may be inaccurate|\s*The problem is either"):
            yield
    except (cp.SolverError, ValueError) as error:  # CVXPY has no name for some statuses.
        raise SolverError(f"The solver {solver} failed: {error}") from error


def _solve_by_highs(problem: cp.Problem, seconds: float) -> None:
    problem.solve(solver=cp.HIGHS, time_limit=max(seconds, 0.0), **HIGHS_OPTIONS)


def _solve_aside(problem: cp.Problem, solver: str) -> None:
    """Solvers share no option for a time limit, so they run on a thread that can be left.

    It is no daemon: a solve that returned while Python was exiting would abort the process.
    """
    pool = ThreadPoolExecutor(1)
    outcome = pool.submit(problem.solve, solver=solver)
    pool.shutdown(wait=False)
    while not wait([outcome], _POLL_SECONDS).done:
        check_time()
    if (error := outcome.exception()) is not None:  # Each has its own, as for a missing licence.
        raise cp.SolverError(error) from error
