"""`benchmark`: check the options, and run every method on every sample."""

from __future__ import annotations

import inspect
import math
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from numbers import Real
from typing import Any

from ...data.read.origins import PathLike
from ...data.sample import Sample
from ...datasets import firms
from ...enumerators import METHODS
from ...enumerators.settings import DEFAULT_WEIGHT_BOUND
from ...errors import DataError, require_choice
from ...frontier import RETURNS_WITH_FACETS, FrontierOptions
from ...options import spelt_both_ways
from ...runtime.machine import machine, memory_bytes, versions
from ...runtime.measured.supervisor import Supervisor
from ...runtime.progress import stage
from ...tolerances.facets import DEFAULT_TOLERANCE
from ..comparison.runs import (
    DEFAULT_TIME_LIMIT,
    TIMED_OUT,
    rehearse,
    require_milp_for_its_options,
)
from ..tables import json_value
from .cases import Case, entries, fingerprint, given_cases, grid_cases
from .journal import Journal
from .result import Benchmark, Row
from .runner import NOT_RUN, OUT_OF_MEMORY, SKIPPED, Limits, Runner
from .trial import Record, Rival

DEFAULT_METHODS = ("auto", "qhull", "milp")
_SHARED = ("rts", "tolerance", "max_facets", "solver", "weight_bound")


def benchmark(
    samples: Sample | Iterable[Sample] | Mapping[str, Sample] | None = None,
    *,
    methods: Iterable[str] | str = DEFAULT_METHODS,
    units: Iterable[int] | int | str | None = None,
    columns: Iterable[str | tuple[int, int]] | tuple[int, int] | str | None = None,
    densities: Iterable[float] | float | str | None = None,
    seeds: int | None = None,
    generator: str | None = None,
    rivals: Mapping[str, Rival] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    skip_larger: bool = False,
    journal: PathLike | None = None,
    rts: str = "crs",
    tolerance: float = DEFAULT_TOLERANCE,
    max_facets: int | None = None,
    solver: str = "HIGHS",
    weight_bound: float = DEFAULT_WEIGHT_BOUND,
) -> Benchmark:
    """Time methods of finding facets over a grid of generated samples, or over your own.

    Each run has its own process, with warm kernels. One that gives out is a row that says so.

    Parameters
    ----------
    samples : Sample, list of them, or mapping from name to Sample, optional
        Your own, in place of a grid.
    methods : list of str, or str
        Methods of `find_frontier`. Here and below, a list may be text with commas.
    units : list of int
        The grid's numbers of units.
    columns : list of str or of pairs
        Its numbers of inputs and outputs, such as "2+3" or (2, 3).
    densities : list of float, optional
        Its shares of extreme units, for the generator "density"; by default 0.1.
    seeds : int, optional
        How many samples of each size; they have the seeds 1, 2, ... By default one.
    generator : {"firms", "random", "density"}, optional
        `datasets.firms`, `random_sample` or `density_sample`. By default the first, or with
        `densities` the last.
    rivals : mapping from name to function, optional
        Other methods. ``function(sample, rts)`` gives the row positions of each FDEF's members.
    time_limit : float or None
        Seconds for each run; None for no limit.
    memory_limit : float, optional
        Megabytes that each run may add to its process; by default half the machine's memory.
    skip_larger : bool
        Once a method is out of time or memory, skip the grid's larger samples with that seed.
    journal : str or path, optional
        A file in which each run is saved as it ends. Runs that it holds are not made again.
    rts, tolerance, max_facets, solver, weight_bound
        As for `find_frontier`. The last two need a MILP method.

    Returns
    -------
    Benchmark
        Every run, the mean times, whether the lists agree, and the versions and the machine.

    Raises
    ------
    DataError
        If a sample or an option cannot be used, or the journal is of another experiment.

    References
    ----------
    Dolan and Moré (2002); Dulá (2011).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> result = fg.benchmark(units=[20, 30], columns="2+2", methods="native,qhull")
    >>> result.verdict, result.to_frame()["method"].tolist()
    ('agree', ['native', 'qhull', 'native', 'qhull'])
    """
    require_choice("rts", rts, RETURNS_WITH_FACETS)
    options = FrontierOptions(
        rts=rts,
        tolerance=tolerance,
        max_facets=max_facets,
        solver=solver,
        weight_bound=weight_bound,
    )
    own, rivals = entries("methods", methods, _method), _checked_rivals(rivals)
    if not (names := [*own, *rivals]):
        raise DataError("Name at least one method.")
    portable = {name: _portable(name, rival) for name, rival in rivals.items()}
    require_milp_for_its_options(options, own)
    if memory_limit is None:
        memory_limit = round(memory_bytes() / 2e6, -2)
    limits = Limits(_limit("time_limit", time_limit), _limit("memory_limit", memory_limit))
    grid = {
        "generator": generator,
        "units": units,
        "columns": columns,
        "densities": densities,
        "seeds": seeds,
    }
    if samples is None:
        cases, settings = grid_cases(**grid)
    else:
        for name, value in (grid | {"skip_larger": skip_larger or None}).items():
            if value is not None:
                raise DataError(f"{spelt_both_ways(name)} is for a grid, not for given samples.")
        cases = given_cases(samples, options)
        settings = {"samples": [case.name for case in cases]}
    _require_usable_milp_options(options, cases)
    shared = json_value({name: getattr(options, name) for name in _SHARED})
    environment: dict[str, Any] = {"versions": versions(), "machine": machine()}
    book = None
    if journal is not None:
        terms = {"generator": settings.get("generator")} | shared
        terms |= environment["versions"] | environment["machine"]
        book = Journal(journal, terms, {name: _code_of(rival) for name, rival in rivals.items()})
        book.open_for(cases)
    rows: list[Row] = []
    with (
        stage("Benchmark runs", len(cases) * len(names)) as report,
        closing(Supervisor(lambda: report(len(rows)))) as supervisor,
    ):
        runner = Runner(supervisor, options, portable, limits)
        for case in cases:
            given_out = _given_out(rows, case) if skip_larger else {}
            rows.extend(_rows_of(case, names, given_out, runner, limits, book))
    settings |= {"methods": own, "rivals": list(rivals), **shared}
    settings |= {"time_limit": limits.seconds, "memory_limit": limits.megabytes}
    settings["skip_larger"] = bool(skip_larger)
    return Benchmark(rows, settings, environment, book.others(cases, names) if book else 0)


def _rows_of(
    case: Case,
    methods: Sequence[str],
    given_out: Mapping[str, Record],
    runner: Runner,
    limits: Limits,
    journal: Journal | None,
) -> Iterator[Row]:
    sample = None
    for method in methods:
        if journal and (record := journal.saved(case, method, limits)):
            yield Row(case, method, record, is_resumed=True)
        elif method in given_out:
            yield Row(case, method, given_out[method])
        else:
            if sample is None:
                sample = case.draw()
            record = runner.run(sample, method)
            if journal and record.status not in NOT_RUN:  # It may be installed by next time.
                journal.save(case, fingerprint(sample), method, limits, record)
            yield Row(case, method, record)


def _given_out(rows: Sequence[Row], case: Case) -> dict[str, Record]:
    """The methods to skip, as they met a limit on a smaller sample."""
    return {
        row.method: Record(SKIPPED, f"It met a limit on {row.case.label}.")
        for row in rows
        if row.record.status in (TIMED_OUT, OUT_OF_MEMORY) and case.includes(row.case)
    }


def _method(name: Any) -> str:
    require_choice("Each method", name, ("auto", *METHODS))
    return str(name)


def _limit(name: str, value: Any) -> float | None:
    if value is None or value == math.inf:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise DataError(f"{spelt_both_ways(name)} must be a positive number; got {value!r}.")
    return float(value)


def _require_usable_milp_options(options: FrontierOptions, cases: Sequence[Case]) -> None:
    """Refuse a bad solver or bound before any long run. The widest sample allows the least."""
    if options.changed_for_milp():
        widest = max(cases, key=lambda case: case.inputs + case.outputs)
        rehearse(firms(1, widest.inputs, widest.outputs), replace(options, method="milp"))


def _checked_rivals(rivals: Any) -> dict[str, Rival]:
    if rivals is None:
        return {}
    if not isinstance(rivals, Mapping) or not all(map(callable, rivals.values())):
        raise DataError("Give the rivals as a mapping from each one's name to its function.")
    for name in rivals:
        if not isinstance(name, str) or not name or name in ("auto", *METHODS):
            raise DataError(f"A rival needs a name of its own, as text; got {name!r}.")
    return dict(rivals)


def _portable(name: str, rival: Rival) -> Rival:
    """Pickled by value if need be, as another process cannot import a notebook or a script."""
    from joblib import wrap_non_picklable_objects

    portable = wrap_non_picklable_objects(partial(rival), keep_wrapper=False)
    try:
        pickle.dumps(portable)
    except (pickle.PicklingError, TypeError) as error:
        raise DataError(f"The rival {name!r} cannot be sent to another process: {error}.") from None
    return portable


def _code_of(rival: Rival) -> str:
    """A digest of the function's own source, where Python has it, or else of its name."""
    text = getattr(rival, "__qualname__", type(rival).__qualname__)
    with suppress(OSError, TypeError):
        text = inspect.getsource(rival)
    return sha256(text.encode()).hexdigest()
