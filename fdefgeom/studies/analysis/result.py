"""The result of `analyze`."""

# The functions beside the class give the package what users are not promised.
# ruff: noqa: SLF001

from __future__ import annotations

import logging
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from ...arrays import Floats, read_only
from ...data.facts import dropped_rows
from ...data.sample import Sample, least_value
from ...errors import DataError, LimitError
from ...frontier import (
    Frontier,
    frontier_under,
    shows_facets,
    technology_of,
    with_facets,
)
from ...measures.radial import scale_ratios
from ...measures.result import Efficiency
from ...measures.table import MEASURES, ON_FRONTIER
from ..checks import EXTENSION
from ..listing import Listing
from ..result import Study, tables_of
from ..scorer import Refusals, Scorer
from ..scoring import target_table
from ..tables import LazyTable
from .findings import Facts, findings_of
from .rating_table import rating_table
from .unit_table import UnitTable


class Analysis(Study):
    """The result of `analyze`.

    Attributes
    ----------
    frontier : Frontier
    sample : Sample
        The units that were scored.
    robust, closest, russell, radial : Efficiency or None
        Each score of `analyze` is an attribute of its name, which is None unless it was asked for.
    scale : ndarray or None
        Scale efficiency, given with the radial score under variable returns.
    price_of_robustness : ndarray or None
        With costs, that of the robust target less that of the closest.
    """

    title = "Robust and closest targets"
    robust: Any
    closest: Any
    russell: Any
    radial: Any
    cross: Any

    def __init__(
        self,
        frontier: Frontier,
        sample: Sample,
        scorer: Scorer,
        *,
        cross_matrix: bool = False,
        show_kept: bool = False,
    ) -> None:
        """`frontier` shows no facets. The analysis shows them if a score rests on them."""
        self.frontier, self.sample, self._scorer = frontier, sample, scorer
        self._has_matrix = cross_matrix
        self._on_faces = scorer.options.faces == "maximal"
        refusals = Refusals()
        if scorer.needs("fdef"):
            self.frontier = refusals.attempt(frontier, with_facets) or frontier
        self._scores = scorer.score(frontier, sample, refusals)
        vars(self).update(dict.fromkeys(MEASURES) | self._scores)
        if not {"robust", "closest"} & set(self._scores):
            self.title = "Efficiency scores and targets"
        self.scale = self._scale()
        self.price_of_robustness = self._price()

        has_faces = self._has_faces(refusals)
        self._listing = Listing(self.frontier, with_faces=has_faces)
        self._groups = self._listing.groups
        if self._on_faces:
            self._groups = self.frontier.maximal_faces.robust_groups if has_faces else None
        self._facts = Facts(
            listing=self._listing,
            sample=sample,
            scores=self._scores,
            scorer=scorer,
            groups=self._groups,
            has_faces=has_faces,
            refusals=refusals.reasons,
            price=self.price_of_robustness,
        )
        figures = {"scale": self.scale, "price_of_robustness": self.price_of_robustness}
        known = {name: values for name, values in figures.items() if values is not None}
        self._units = UnitTable(self._facts, known, sample.kept if show_kept else pd.DataFrame())

    def findings(self) -> list[str]:
        return findings_of(self._facts)

    def settings(self) -> dict[str, Any]:
        own = {
            "scores": list(self._scores),
            "second_sample": self.sample is not self.frontier.sample,
        }
        return self._listing.settings() | self._scorer.options.settings_for(self.sample) | own

    def _has_faces(self, refusals: Refusals) -> bool:
        """Whether the maximal faces are shown. Only a score that rests on them brings them."""
        keys = [key for key in self._scores if self._scorer.rests_on(key) == "maximal"]
        if not keys:
            return False
        if self._on_faces:
            return refusals.attempt(self.frontier, _faces_of) is not None
        if shows_facets(self.frontier):
            with suppress(LimitError):  # The scores have done without them.
                return _faces_of(self.frontier) is not None
        return any(len(self._scores[key].reference_members) for key in keys)

    def _scale(self) -> Floats | None:
        signed = min(least_value(self.sample), least_value(self.frontier.sample)) < 0
        if self.frontier.rts != "vrs" or self.radial is None or signed:
            return None
        try:
            frontier = frontier_under(self.frontier, "crs")
        except DataError as error:  # Restrictions may suit variable returns alone.
            logging.getLogger("fdefgeom").warning("There is no scale efficiency. %s", error)
            return None
        constant = self._scorer.only("radial").score(frontier, self.sample)
        return read_only(scale_ratios(constant["radial"], self.radial))

    def _price(self) -> Floats | None:
        closest = self._scores.get(ON_FRONTIER if self._on_faces else "closest")
        if not (self.robust and closest) or self.robust.costs is None or closest.costs is None:
            return None
        return read_only(self.robust.costs - closest.costs)

    def _note(self, *keys: str) -> str:
        """The caveats of a table that holds these scores."""
        notes = []
        if extended := [key for key in keys if self._scorer.rests_on(key) == "maximal"]:
            notes.append(EXTENSION if len(keys) == 1 else f"{' and '.join(extended)} {EXTENSION}")
        if self._listing.caveat and any(self._scorer.rests_on(key) == "fdef" for key in keys):
            notes.append(self._listing.caveat)
        return "; ".join(notes)

    def _tables(self) -> list[LazyTable]:
        tables = [self._units.table(self._note(*self._scores))]
        beside = {"radial": self.radial} if self.radial else None
        tables += [
            target_table(
                f"{key}_targets",
                self._scorer.measures[key].caption,
                efficiency,
                beside if key == "robust" else None,
                note=self._note(key),
            )
            for key, efficiency in self._scores.items()
        ]
        if self._has_matrix:
            tables.append(rating_table(self.cross))
        tables += [table for table in tables_of(self._listing) if table.name != "groups"]
        if self._groups is not None:
            note = EXTENSION if self._on_faces else self._listing.caveat
            groups = self._listing.group_table(self._groups, note)
            tables.insert(len(tables) - 1 if self._facts.has_faces else len(tables), groups)
        return [tables[0], *(replace(table, in_summary=False) for table in tables[1:])]

    def _sole_table(self) -> LazyTable:
        return replace(self._tables()[0], build=self._units.with_targets)

    def _json_entries(self) -> dict[str, Any]:
        names_at, groups = self.frontier.sample.names_at, self._groups
        second = self.sample is not self.frontier.sample
        return (
            {"measures": {key: scores.measure for key, scores in self._scores.items()}}
            | self._listing.entries()
            | ({"dropped_from_scored": dropped_rows(self.sample)} if second else {})
            | {"robust_groups": None if groups is None else list(map(names_at, groups))}
            | {table.name: table for table in self._tables() if table.name != "groups"}
        )


def _faces_of(frontier: Frontier) -> object:
    return technology_of(frontier).facets.faces


def scores_of(analysis: Analysis) -> dict[str, Efficiency]:
    """The scores that were asked for, by name."""
    return dict(analysis._scores)
