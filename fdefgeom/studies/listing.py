"""A frontier as a study: its extreme units, twins, FDEFs, rates, robust groups and faces."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Ints, Ragged
from ..data.facts import dropped_rows
from ..data.sample import Sample, column_names, labelled
from ..enumerators import MILP_METHODS
from ..errors import PartialFrontierError
from ..frontier import RETURNS_WITH_FACETS, Frontier, outline_of, shows_facets, technology_of
from ..frontier.facets import returns_to_scale
from ..frontier.planes import Planes, name_lists
from ..technology import RETURNS
from .checks import counted, data_caveats, frontier_settings, some
from .result import Study
from .tables import LazyTable, caveat_of, listed

TABLES = ("facets", "rates", "extreme_units", "groups", "maximal_faces")

_MOST_NAMED = 20


class Listing(Study):
    """What `fdefgeom facets` shows, and the part of an analysis that concerns the frontier."""

    title = "Full-dimensional efficient facets (FDEFs)"

    def __init__(self, frontier: Frontier, *, with_faces: bool = False) -> None:
        self.frontier, self._with_faces = frontier, with_faces
        self._names_at = frontier.sample.names_at
        self._technology = technology_of(frontier)
        self.has_facets = shows_facets(frontier)
        self.caveat = caveat_of(frontier) if self.has_facets else ""

    def findings(self) -> list[str]:
        frontier = self.frontier
        findings = self.overview()
        if self.groups is None and self.has_facets:
            findings.append("Robust groups need every facet; --allow-partial gives them anyway.")
        elif self.groups:
            findings.append(self.about_groups(self.groups, "FDEFs"))
        if self._with_faces:
            findings.append(f"Maximal efficient faces: {len(frontier.maximal_faces):,}.")
        return findings

    def settings(self) -> dict[str, Any]:
        frontier, limits = self.frontier, self._technology.facets.settings
        settings = frontier_settings(frontier) | {"max_facets": limits.max_facets}
        if settings["method"] in MILP_METHODS:
            settings |= {"solver": limits.solver, "weight_bound": limits.weight_bound}
        return settings

    def overview(self) -> list[str]:
        """The findings that do not depend on which faces count."""
        frontier = self.frontier
        findings = [self._headline(), *data_caveats(frontier)]
        if self.has_facets:
            findings.append(f"Method {frontier.method}. {frontier.certificate.statement}")
        if len(frontier.extreme):
            findings.insert(1, f"Extreme units: {self.named(frontier.extreme)}.")
        if len(twins := outline_of(frontier).twins):
            pairs = [" of ".join(self._names_at(pair)) for pair in twins[:_MOST_NAMED]]
            kind = "copies or multiples" if frontier.rts == "crs" else "copies"
            findings.append(
                f"Twins ({kind} of an extreme unit, which stands for them): "
                f"{some(pairs, len(twins))}."
            )
        if self.has_facets and not len(frontier.facets):
            findings.append(self._why_none())
        elif self.has_facets and frontier.rts == "vrs":
            signs = np.bincount(np.sign(frontier.facets.intercepts).astype(int) + 1, minlength=3)
            findings.append(
                "Local returns to scale, by the sign of the intercept, are increasing on "
                f"{counted(int(signs[0]), 'FDEF')}, constant on {signs[1]:,} and decreasing on "
                f"{signs[2]:,}."
            )
        return findings

    @cached_property
    def groups(self) -> Sequence[Sequence[int]] | None:
        """The robust groups, unless the list of facets is partial or absent."""
        try:
            return self.frontier.robust_groups if self.has_facets else None
        except PartialFrontierError:
            return None

    def about_groups(self, groups: Sequence[Sequence[int]], faces: str) -> str:
        listed = some([f"{{{self.named(group)}}}" for group in groups[:_MOST_NAMED]], len(groups))
        most = f" ({self.frontier.facet_counts[groups[0][0]]:,})" if faces == "FDEFs" else ""
        noun = "groups" if len(groups) > 1 else "group"
        return f"Robust {noun}, on the most {faces}{most}: {listed}."

    def named(self, rows: Sequence[int] | Ints, sample: Sample | None = None) -> str:
        return some((sample or self.frontier.sample).names_at(rows[:_MOST_NAMED]), len(rows))

    def group_table(self, groups: Sequence[Sequence[int]], note: str) -> LazyTable:
        def build(rows: Ints, joined: Callable[[list[str]], object] = ", ".join) -> pd.DataFrame:
            members = [joined(self._names_at(groups[k])) for k in rows.tolist()]
            return pd.DataFrame({"members": members}, index=pd.Index(rows, name="group"))

        return LazyTable(
            "groups",
            "Robust groups",
            len(groups),
            build,
            note=note,
            in_summary=len(groups) > _MOST_NAMED or any(len(g) > _MOST_NAMED for g in groups),
            build_json=lambda rows: build(rows, list),
        )

    def _tables(self) -> list[LazyTable]:
        frontier, note = self.frontier, self.caveat
        tables = self._facet_tables() if self.has_facets else []
        caption = "Extreme units"
        if self.has_facets:
            caption += ", with the number of FDEFs on which each lies"
        tables.append(
            LazyTable(
                "extreme_units",
                caption,
                len(frontier.extreme),
                lambda rows: self._extreme_units(rows, ", ".join),
                note=note,
                build_json=lambda rows: self._extreme_units(rows, list),
            )
        )
        if self.groups is not None:
            tables.append(self.group_table(self.groups, note))
        if self._with_faces:
            tables.append(
                LazyTable(
                    "maximal_faces",
                    "Maximal efficient faces, each with one supporting weight vector",
                    len(frontier.maximal_faces),
                    frontier.maximal_faces.to_frame,
                    build_json=self._faces_for_json,
                )
            )
        return tables

    def _facet_tables(self) -> list[LazyTable]:
        facets, sample = self.frontier.facets, self.frontier.sample
        equation = "u·y = v·x"
        if sample.undesirable_names:
            equation += " + w·b"
        if self.frontier.rts == "vrs":
            equation += " + intercept"
        return [
            LazyTable(
                "facets",
                f"FDEFs, with the weights of {equation}",
                len(facets),
                facets.to_frame,
                note=self.caveat,
                build_json=self._facets_for_json,
            ),
            LazyTable(
                "rates",
                "Marginal rates on each FDEF: 'B per A' of B offsets one unit of A",
                len(facets),
                self._rates,
                note=self.caveat,
            ),
        ]

    def entries(self) -> dict[str, Any]:
        """Its keys in JSON. What was not listed is None."""
        frontier, groups = self.frontier, self.groups
        return {
            "certificate": asdict(frontier.certificate) if self.has_facets else None,
            "dropped": dropped_rows(frontier.sample),
            "extreme": self._names_at(frontier.extreme),
            "robust_groups": None if groups is None else list(map(self._names_at, groups)),
            "facets": None,
            "rates": None,
        } | {table.name: table for table in self._tables() if table.name != "groups"}

    def _json_entries(self) -> dict[str, Any]:
        return self.entries()

    def _headline(self) -> str:
        frontier, sample = self.frontier, self.frontier.sample
        columns = (
            f"inputs {', '.join(sample.input_names)}; outputs {', '.join(sample.output_names)}"
        )
        if sample.undesirable_names:
            columns += f"; undesirable outputs {', '.join(sample.undesirable_names)}"
        found = counted(len(frontier.extreme), "extreme unit")
        under = f"{RETURNS[frontier.rts]} returns to scale"
        if frontier.rts == "fdh":
            under = self._technology.specification.returns_in_words
            found += ", which no unit dominates"
        elif frontier.rts not in RETURNS_WITH_FACETS:
            found += " of variable returns"
        if self.has_facets:
            found += f" and {counted(len(frontier.facets), 'FDEF')}"
        headline = f"{counted(len(sample), 'unit')} ({columns}) under {under}: {found}."
        if self.has_facets and frontier.certificate.status == "partial":
            headline = f"Partial result. {headline}"
        if len(frontier.excluded):
            headline += f" Kept out of the frontier: {self.named(frontier.excluded)}."
        return headline

    def _why_none(self) -> str:
        frontier = self.frontier
        if frontier.certificate.status != "complete":
            return "No FDEF was found, but the search does not rule one out."
        needed = self._technology.space.dimension - 1
        if len(self._technology.specification.restricting_rays):
            return (
                "There is no full-dimensional efficient facet (FDEF): no facet of the extreme "
                "units and the trade-offs has weights that are all positive."
            )
        cause = (
            f"the data has only {len(frontier.extreme):,}"
            if len(frontier.extreme) < needed
            else f"no {needed} of the {len(frontier.extreme):,} here share such a facet"
        )
        return (
            "There is no full-dimensional efficient facet (FDEF): one needs "
            f"{counted(needed, 'extreme unit')} on a facet whose weights are all positive, and "
            f"{cause}."
        )

    def _extreme_units(self, places: Ints, joined: Callable[[list[str]], object]) -> pd.DataFrame:
        frontier, rows = self.frontier, self.frontier.extreme[places]
        counts = {"facets": frontier.facet_counts[rows]} if self.has_facets else {}
        twins = Ragged.from_lists(frontier.twins.get(row, ()) for row in rows.tolist())
        names = list(map(joined, name_lists(frontier.sample, twins)))
        return labelled(frontier.sample, rows, counts | {"twins": names})

    def _facets_for_json(self, rows: Ints) -> pd.DataFrame:
        facets, fdefs = self.frontier.facets, self._technology.facets.fdefs
        frame = self._planes(facets, fdefs.members, pd.Index(rows, name="facet"))
        others = fdefs.others.take(rows)
        if self.frontier.twins:
            others = Ragged.from_lists(facets[k].others for k in rows.tolist())
        frame.insert(1, "others", name_lists(self.frontier.sample, others))
        if self.frontier.rts == "vrs":
            frame["returns_to_scale"] = returns_to_scale(facets.intercepts[rows])
        return frame

    def _faces_for_json(self, rows: Ints) -> pd.DataFrame:
        faces = self.frontier.maximal_faces
        frame = self._planes(
            faces, self._technology.facets.faces.members, pd.Index(rows, name="face")
        )
        frame.insert(1, "dimension", faces.dimensions[rows])
        return frame

    def _planes(self, planes: Planes, members: Ragged, index: pd.Index) -> pd.DataFrame:
        """Members and weights as lists."""
        rows = index.to_numpy()
        columns = {
            "members": name_lists(self.frontier.sample, members.take(rows)),
            "input_weights": listed(planes.input_weights[rows]),
            "output_weights": listed(planes.output_weights[rows]),
        }
        if self.frontier.sample.undesirable_names:
            columns["undesirable_weights"] = listed(planes.undesirable_weights[rows])
        if self.frontier.rts == "vrs":
            columns["intercept"] = planes.intercepts[rows]
        if len(self._technology.specification.restricting_rays):
            columns["trade_offs"] = [list(planes[k].trade_offs) for k in rows.tolist()]
        return pd.DataFrame(columns, index=index)

    def _rates(self, rows: Ints) -> pd.DataFrame:
        sample, facets = self.frontier.sample, self.frontier.facets
        sides = facets.input_weights, facets.output_weights, facets.undesirable_weights
        weights = np.hstack([side[rows] for side in sides])
        columns = zip(column_names(sample), weights.T, strict=True)
        rates = {f"{b} per {a}": wa / wb for (a, wa), (b, wb) in combinations(columns, 2)}
        return pd.DataFrame(rates, index=pd.Index(rows, name="facet"))
