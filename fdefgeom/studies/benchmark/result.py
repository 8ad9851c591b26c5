"""The result of `benchmark`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import deepcopy
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from ...enumerators import MILP_METHODS
from ..checks import counted, in_words
from ..comparison.runs import FINISHED
from ..result import Study
from ..tables import LazyTable
from .cases import Case
from .tables import method_table, time_ratios, time_table, with_short_names
from .trial import Record

_MOST_DISAGREEMENTS = 5
_OFTEN_EMPTY = ("seed", "milp_solves", "lp_solves", "density", "note")
_COUNTS = ("extreme", "facets", "milp_solves", "lp_solves")


class Row(NamedTuple):
    case: Case
    method: str
    record: Record
    is_resumed: bool = False


class Benchmark(Study):
    """The result of `benchmark`.

    Its tables are "runs"; "times", with a row a size and a column a method; "methods"; and
    "environment". `plot.scaling` and `plot.performance_profile` draw it.

    Attributes
    ----------
    verdict : {"agree", "disagree", "incomplete"}
        "disagree" if two lists of one sample differ. Otherwise "incomplete" if a run did not
        finish, or there is only one method.
    agree : bool
        Whether the verdict is "agree".
    versions, machine : dict
        Of fdefgeom, Python and the libraries; and the system, processor, memory and threads.
    """

    title = "Benchmark of methods"

    def __init__(
        self,
        rows: Sequence[Row],
        settings: dict[str, Any],
        environment: Mapping[str, Mapping[str, Any]],
        others_in_journal: int = 0,
    ) -> None:
        self._rows, self._settings, self._others_in_journal = rows, settings, others_in_journal
        self.versions, self.machine = dict(environment["versions"]), dict(environment["machine"])
        self._methods = list(dict.fromkeys(row.method for row in rows))
        # For each sample, the runs that finished.
        self._finished = {
            label: [row for row in own if row.record.status == FINISHED]
            for label, own in groupby(rows, lambda row: row.case.label)
        }
        self._agreement = {label: _agreement(own) for label, own in self._finished.items()}
        self._runs = self._run_table()
        if False in self._agreement.values():
            self.verdict = "disagree"
        else:
            self.verdict = "agree" if self._runs["agrees"].notna().all() else "incomplete"
        self.agree = self.verdict == "agree"

    def findings(self) -> list[str]:
        notes = {f"{row.case.name}: {note}": None for row in self._rows for note in row.case.notes}
        return [
            self._conclusion(),
            *self._disagreements(),
            *self._failures(),
            *self._fastest(),
            self._conditions(),
            *self._about_journal(),
            *notes,
        ]

    def settings(self) -> dict[str, Any]:
        return deepcopy(self._settings)

    def _tables(self) -> list[LazyTable]:
        times, times_for_json = time_table(self._runs)
        facts = self.versions | self.machine
        environment = pd.DataFrame({"item": list(facts), "value": list(map(str, facts.values()))})
        note = "the methods disagree on some samples" if self.verdict == "disagree" else ""
        seeds = self._settings.get("seeds", 1)
        over = f"Mean seconds over {seeds} seeds" if seeds > 1 else "Seconds"
        caption = f"{over}, by sample and method"
        if generator := self._settings.get("generator"):
            times, shared = with_short_names(times)
            caption += f" ({'; '.join([f'generator {generator}', *shared])})"
        return [
            LazyTable.of("runs", "Every run", self._runs, flags=_OFTEN_EMPTY),
            LazyTable.of(
                "times",
                caption,
                times,
                note=note,
                build_json=times_for_json.take,
            ),
            LazyTable.of(
                "methods",
                "Each method's runs, and its time over the best on the samples that all finished",
                method_table(self._runs),
                note=note,
            ),
            LazyTable.of(
                "environment",
                "Versions and machine",
                environment.set_index("item"),
                in_summary=False,
            ),
        ]

    def _json_entries(self) -> dict[str, Any]:
        own = {"agree": self.agree, "verdict": self.verdict}
        return own | {"versions": self.versions, "machine": self.machine} | super()._json_entries()

    def _run_table(self) -> pd.DataFrame:
        rows = [
            {
                "sample": case.name,
                "seed": case.seed,
                "method": method,
                "status": record.status,
                "seconds": record.seconds,
                "peak_mb": record.peak_mb,
                **{name: getattr(record, name) for name in _COUNTS},
                "agrees": self._agreement[case.label] if record.status == FINISHED else None,
                "units": case.units,
                "inputs": case.inputs,
                "outputs": case.outputs,
                "density": case.density,
                "note": record.note or None,
            }
            for case, method, record, _ in self._rows
        ]
        kinds = dict.fromkeys((*_COUNTS, "seed"), "Int64") | {"agrees": "boolean"}
        kinds |= dict.fromkeys(("seconds", "peak_mb", "density"), "float64")
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="run")).astype(kinds)

    def _conclusion(self) -> str:
        counts, samples = Counter(self._agreement.values()), len(self._agreement)
        finished = sum(map(len, self._finished.values()))
        start = f"{finished:,} of {counted(len(self._rows), 'run')} finished."
        if counts[False]:
            share = f"{counts[False]:,} of {counted(samples, 'sample')}"
            return f"The methods disagree on {share}. {start}"
        if not counts[True]:
            return f"{start} No sample has two whole lists of FDEFs, so none was compared."
        if self.agree:
            return f"{start} On each sample all methods give the same list of FDEFs."
        same = f"{start} Their lists of FDEFs agree on {counted(counts[True], 'sample')}"
        return (
            f"{same}; {counts[None]:,} more had no two to compare." if counts[None] else f"{same}."
        )

    def _disagreements(self) -> list[str]:
        found = []
        for label in [k for k, agree in self._agreement.items() if agree is False]:
            answers: dict[tuple[str | None, ...], list[Row]] = {}
            for row in self._finished[label]:
                key = (row.record.facets_digest, row.record.extreme_digest)
                answers.setdefault(key, []).append(row)
            parts = [
                f"{in_words([row.method for row in same])} with {_answer(same[0].record)}"
                for same in answers.values()
            ]
            found.append(f"The lists differ on {label}: {'; '.join(parts)}.")
        if found:
            advice = (
                "compare_methods (fdefgeom compare) gives each difference and its likely cause."
            )
            return [*found[:_MOST_DISAGREEMENTS], f"The table of runs marks them all. {advice}"]
        return []

    def _failures(self) -> list[str]:
        found = []
        for method in self._methods:
            own = [row.record.status for row in self._rows if row.method == method]
            ends = [f"{n:,} {status}" for status, n in Counter(own).items() if status != FINISHED]
            if ends:
                found.append(f"Of {counted(len(own), 'run')} of {method}: {in_words(ends)}.")
        return found

    def _fastest(self) -> list[str]:
        wins = (time_ratios(self._runs) == 1).sum()
        if len(wins) < 2 or not wins.any() or self.verdict == "disagree":  # It may be wrong.
            return []
        leaders = [f"{method} on {count:,}" for method, count in wins.items() if count]
        samples = counted(len(self._agreement), "sample")
        return [f"The fastest method is {in_words(leaders)} of {samples}."]

    def _conditions(self) -> str:
        settings, machine = self._settings, self.machine
        seconds, megabytes = settings["time_limit"], settings["memory_limit"]
        time = "no time limit" if seconds is None else f"at most {seconds:g} s"
        memory = "no memory limit" if megabytes is None else f"at most {megabytes:,g} MB"
        text = (
            f"Each run had its own process, {time} and {memory}, on {machine['processor']} with "
            f"{counted(machine['threads'], 'thread')}. Times include the checks, and leave out "
            "imports and compiling. Memory is what the run added to its process."
        )
        if machine["kernels"] != "compiled":
            text += " Compiling is switched off, so the times are those of plain Python."
        if not set(MILP_METHODS).isdisjoint(self._methods):
            bound = settings["weight_bound"]
            text += f" A MILP's list may lack facets with scaled weights below {bound:g}."
        if settings["rivals"]:
            text += f" Only a comparison checks the lists of {in_words(settings['rivals'])}."
        return text

    def _about_journal(self) -> list[str]:
        found = []
        if resumed := sum(row.is_resumed for row in self._rows):
            found.append(f"Taken from the journal, and not made again: {counted(resumed, 'run')}.")
        if self._others_in_journal:
            others = counted(self._others_in_journal, "run")
            found.append(f"The journal also keeps {others} of other samples or methods, not shown.")
        return found


def _agreement(finished: Sequence[Row]) -> bool | None:
    """Whether the whole lists of one sample are the same; None unless there are two."""
    if len(finished) < 2:
        return None
    extreme = {row.record.extreme_digest for row in finished} - {None}
    return len(extreme) <= 1 and len({row.record.facets_digest for row in finished}) == 1


def _answer(record: Record) -> str:
    facets = counted(record.facets or 0, "FDEF")
    if record.extreme is None:
        return facets
    return f"{counted(record.extreme, 'extreme unit')} and {facets}"


def has_other_runs(result: Benchmark) -> bool:
    """Whether its journal holds runs that it does not."""
    return result._others_in_journal > 0  # noqa: SLF001
