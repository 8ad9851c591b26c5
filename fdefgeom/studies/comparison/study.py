"""Run the methods on one sample, and set their answers side by side."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ...arrays import Ints
from ...data.facts import dropped_rows, reading_notes
from ...data.panel import require_sample
from ...data.sample import Sample
from ...enumerators import METHODS, MILP_METHODS, USUAL_METHODS
from ...enumerators.settings import DEFAULT_WEIGHT_BOUND
from ...errors import (
    DataError,
    require_choice,
)
from ...frontier import (
    RETURNS_WITH_FACETS,
    FrontierOptions,
    Restrictions,
    technology_of,
    technology_settings,
    unlisted_frontier,
)
from ...tolerances.facets import DEFAULT_TOLERANCE
from ..checks import counted, in_words
from ..result import Study
from ..tables import LazyTable
from .differences import Difference, Pairing
from .runs import (
    DEFAULT_TIME_LIMIT,
    FINISHED,
    NOT_APPLICABLE,
    NOT_INSTALLED,
    Run,
    rehearse,
    require_milp_for_its_options,
    run_method,
)


class Comparison(Study):
    """The result of `compare_methods`: what each method found, and where they differ.

    Its tables are "methods" and "differences".

    Attributes
    ----------
    verdict : {"agree", "disagree", "incomplete"}
        "disagree" if any method departs from the reference. Otherwise "incomplete" if one that
        started or was named did not finish, or if fewer than two did.
    reference : str or None
        The method that the others are set against: "cdd-exact" if it finished, else the first
        that did, with the MILP methods last. None if none did.
    differences : tuple of Difference
        Each departure from the reference, with its ``method``, its ``kind``, its ``units`` as row
        positions, and the likely ``cause``.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> sample = fg.Sample([1, 1, 1], [[1, 100.000001], [60, 100], [90, 50]])
    >>> comparison = fg.compare_methods(sample, methods="search,milp", weight_bound=1e-3)
    >>> comparison.verdict, comparison.reference
    ('disagree', 'search')
    >>> [difference[:3] for difference in comparison.differences]
    [('milp', 'missing facet', (0, 1))]
    """

    title = "Comparison of methods"

    def __init__(
        self, sample: Sample, runs: dict[str, Run], required: Iterable[str], settings: dict
    ) -> None:
        self._sample, self._settings = sample, settings
        self._finished = [method for method in METHODS if _has_finished(runs.get(method))]
        preferred = sorted(
            self._finished, key=lambda name: (name != "cdd-exact", name in MILP_METHODS)
        )
        self.reference = preferred[0] if preferred else None
        self._standard = runs[self.reference].frontier if self.reference else None
        differences: list[Difference] = []
        for method, run in runs.items():
            if run.frontier is not None and self._standard is not None:
                pairing = Pairing(run.frontier, self._standard)
                differences += pairing.differences()
                if len(gaps := pairing.weight_differences):
                    runs[method] = run._replace(weight_difference=float(gaps.max()))
        self._runs = runs
        self.differences = tuple(differences)
        optional = (FINISHED, NOT_INSTALLED, NOT_APPLICABLE)
        whole = len(self._finished) > 1 and set(required) <= set(self._finished)
        whole = whole and all(run.status in optional for run in runs.values())
        if differences:
            self.verdict = "disagree"
        else:
            self.verdict = "agree" if whole else "incomplete"

    @property
    def runs(self) -> Mapping[str, Run]:
        """What each method did, by its name.

        A run has a ``status``, its ``seconds``, its ``frontier``, a ``note`` on why it did not
        finish, and its largest ``weight_difference`` from the reference.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> runs = fg.compare_methods(fg.datasets.table1a(), methods="native,search").runs
        >>> {method: run.status for method, run in runs.items()}
        {'native': 'finished', 'search': 'finished'}
        """
        return dict(self._runs)

    @property
    def agree(self) -> bool:
        """Whether two or more methods ran, and all that ran finished with the same answer.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> fg.compare_methods(fg.datasets.table1a(), methods="native,search").agree
        True
        """
        return self.verdict == "agree"

    def findings(self) -> list[str]:
        findings = [self._conclusion()]
        kinds = Counter((difference.method, difference.kind) for difference in self.differences)
        for method in dict.fromkeys(method for method, _ in kinds):
            parts = [counted(n, kind) for (owner, kind), n in kinds.items() if owner == method]
            findings.append(f"Against {self.reference}, {method} has {in_words(parts)}.")
        absent: dict[tuple[str, str], list[str]] = {}
        for method, run in self.runs.items():
            if not _has_finished(run):
                absent.setdefault((run.status, run.note), []).append(method)
        for (status, note), methods in absent.items():
            findings.append(f"Not compared: {in_words(methods)} ({status}). {note}")
        return findings + reading_notes(self._sample)

    def settings(self) -> dict[str, Any]:
        return dict(self._settings)

    def _tables(self) -> list[LazyTable]:
        methods = pd.DataFrame(
            [self._row(method, run) for method, run in self.runs.items()],
            pd.Index(list(self.runs), name="method"),
            ["status", "seconds", "extreme", "facets", "weight_difference", "result"],
        ).astype({"extreme": "Int64", "facets": "Int64"})
        notes = [run.note or None for run in self.runs.values()]
        return [
            LazyTable.of(
                "methods",
                "Methods, timed without compilation and imports",
                methods,
                build_json=methods.assign(note=notes).take,
            ),
            LazyTable(
                "differences",
                f"Differences from {self.reference or 'the reference'}, with the likely cause",
                len(self.differences),
                partial(self._differences_at, joined=", ".join),
                build_json=partial(self._differences_at, joined=list),
            ),
        ]

    def _json_entries(self) -> dict[str, Any]:
        own = {"agree": self.agree, "verdict": self.verdict, "reference": self.reference}
        return own | {"dropped": dropped_rows(self._sample)} | super()._json_entries()

    def _differences_at(self, rows: Ints, joined: Callable[[list[str]], object]) -> pd.DataFrame:
        chosen = (self.differences[row] for row in rows.tolist())
        return pd.DataFrame(
            [(d.method, d.kind, joined(self._sample.names_at(d.units)), d.cause) for d in chosen],
            columns=Difference._fields,
        ).set_index("method")

    def _conclusion(self) -> str:
        if self._standard is None:
            return "The comparison is incomplete: no method finished."
        answer = (
            f"{counted(len(self._standard.extreme), 'extreme unit')} and "
            f"{counted(len(self._standard.facets), 'FDEF')}"
        )
        if self.differences:
            return f"The methods disagree. The reference, {self.reference}, finds {answer}."
        if len(self._finished) == 1:
            return f"The comparison is incomplete: only {self.reference} finished, with {answer}."
        same = f"{in_words(self._finished)} find the same {answer}."
        if self.agree:
            return f"The methods that ran agree: {same}"
        return f"The comparison is incomplete, since not every method finished; {same}"

    def _row(self, method: str, run: Run) -> tuple[Any, ...]:
        result = "reference" if method == self.reference else "agrees"
        if any(difference.method == method for difference in self.differences):
            result = "differs"
        elif not _has_finished(run):
            result = "not compared"
        found = run.frontier
        counts = (None, None) if found is None else (len(found.extreme), len(found.facets))
        return (run.status, run.seconds, *counts, run.weight_difference, result)


def compare_methods(
    sample: Sample,
    *,
    methods: Iterable[str] | str | None = None,
    rts: str = "crs",
    exclude: Iterable[str | int] | str | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    max_facets: int | None = None,
    restrictions: Restrictions = None,
    disposal: str = "free",
    solver: str = "HIGHS",
    weight_bound: float = DEFAULT_WEIGHT_BOUND,
) -> Comparison:
    r"""Find the frontier by each method, and report every difference with its likely cause.

    Methods agree if they have the same extreme units and the same FDEFs by members, with scaled
    weights within 1e-6. `agree` is False if any two differ, if a method timed out, failed or was
    refused, or if fewer than two finished. A method that is not installed is listed as not
    compared; it makes `agree` False only if it, or its solver, was asked for by name.

    Parameters
    ----------
    sample : Sample
        The units.
    methods : list of str, or str, optional
        Two or more of "native", "qhull", "cdd", "cdd-exact", "milp", "search" and "milp-textbook",
        as a list or separated by commas. By default all but the last.
    time_limit : float or None
        Seconds for each method, compilation apart; None for no limit.
    rts, exclude, restrictions, disposal, tolerance, max_facets, solver, weight_bound
        As for `find_frontier`. The last two need a MILP method among the methods.

    Returns
    -------
    Comparison
        The verdict, each method's run and time, and the differences.

    Raises
    ------
    DataError
        If the sample or an option cannot be used. A method that fails is reported, not raised.

    Notes
    -----
    A facet's weights :math:`w` are compared as

    .. math:: \tilde w_k = \bar z_k w_k \Big/ \sum_j \bar z_j w_j,

    where :math:`\bar z_k` is the mean absolute value of column :math:`k`.

    References
    ----------
    Barber, Dobkin and Huhdanpaa (1996); Bron and Kerbosch (1973); Olesen and Petersen (2003).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> comparison = fg.compare_methods(fg.datasets.china_985(), methods=["native", "qhull"])
    >>> comparison.verdict, len(comparison.runs["qhull"].frontier.facets)
    ('agree', 17)
    """
    require_sample(sample)
    chosen = list(USUAL_METHODS) if methods is None else _checked(methods)
    require_choice("rts", rts, RETURNS_WITH_FACETS)
    units = [exclude] if isinstance(exclude, str | int) else exclude
    excluded = [] if units is None else sorted({sample.position(unit) for unit in units})
    options = FrontierOptions(
        rts=rts,
        restrictions=restrictions,
        disposal=disposal,
        tolerance=tolerance,
        time_limit=None if time_limit == math.inf else time_limit,
        max_facets=max_facets,
        solver=solver,
        weight_bound=weight_bound,
    )
    require_milp_for_its_options(options, chosen)
    required = []  # The methods that the user asked for, by their name or their solver's.
    if methods is not None:
        required = chosen
    elif "solver" in options.changed_for_milp():
        required = ["milp"]
    unlisted = unlisted_frontier(sample, options, excluded)
    technology_of(unlisted).facets.require_defined()
    each = {name: replace(options, method=name) for name in chosen}
    # All rehearse first, so that a bad option is refused before any long run.
    absent = {name: rehearse(sample, each[name]) for name in chosen}
    runs = {name: absent[name] or run_method(sample, each[name], excluded) for name in chosen}
    settings = {"inputs": list(sample.input_names), "outputs": list(sample.output_names)}
    if sample.undesirable_names:
        settings["undesirable"] = list(sample.undesirable_names)
    settings |= {"methods": chosen, "exclude": sample.names_at(excluded)}
    shared = options.settings()
    del shared["method"], shared["allow_partial"]
    return Comparison(sample, runs, required, settings | shared | technology_settings(unlisted))


def _checked(methods: Iterable[str] | str) -> list[str]:
    named = [m.strip() for m in methods.split(",")] if isinstance(methods, str) else list(methods)
    for method in named:
        require_choice("Each method", method, METHODS)
    if len(set(named)) < 2:
        raise DataError(f"Name at least two of {', '.join(METHODS)} to compare.")
    return list(dict.fromkeys(named))


def _has_finished(run: Run | None) -> bool:
    return run is not None and run.status == FINISHED
