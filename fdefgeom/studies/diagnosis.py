"""`diagnose`: why a sample has few FDEFs or none, and how much of its frontier they cover."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Bools, Ints, read_only
from ..data.facts import dropped_rows
from ..data.sample import Sample, column_names, labelled
from ..errors import DataError, LimitError, SolverError, require_choice
from ..frontier import (
    RETURNS_WITH_FACETS,
    Frontier,
    FrontierOptions,
    require_whole,
    technology_of,
    technology_settings,
    unlisted_frontier,
    with_facets,
)
from ..frontier.planes import by_role
from ..measures.options import ScoreOptions
from ..measures.radial import radial_efficiency
from ..measures.result import targets_at
from ..options import require_known_keywords
from ..runtime.progress import stage
from .checks import counted, some
from .listing import Listing
from .result import Study, tables_of
from .tables import LazyTable


def diagnose(
    sample: Sample,
    method: str = "auto",
    rts: str = "crs",
    exclude: Iterable[str | int] | str | None = None,
    *,
    orientation: str = "output",
    allow_partial: bool = False,
    **frontier_options: Any,
) -> Diagnosis:
    """Explain how much of a frontier its FDEFs cover, and what dropping a column would do.

    Parameters
    ----------
    sample, method, rts, exclude, **frontier_options
        As for `find_frontier`. They also hold for the frontier without each column, so a
        `time_limit` applies to each search.
    orientation : "output" or "input"
        Of the radial projections.
    allow_partial : bool
        Go on from a partial list of facets, and say so, instead of raising.

    Returns
    -------
    Diagnosis

    Raises
    ------
    DataError, NotInstalledError, LimitError, PartialFrontierError, SolverError

    Examples
    --------
    >>> import fdefgeom as fg
    >>> diagnosis = fg.diagnose(fg.datasets.china_985())
    >>> diagnosis.needed, diagnosis.faces_by_dimension[4]
    (4, 17)
    """
    require_known_keywords(diagnose, frontier_options, FrontierOptions.declarations())
    require_choice("rts", rts, RETURNS_WITH_FACETS)
    orientation = ScoreOptions(orientation=orientation).orientation
    options = FrontierOptions(
        method=method, rts=rts, allow_partial=allow_partial, **frontier_options
    )
    options.warn_of_unused()
    frontier = with_facets(unlisted_frontier(sample, options, exclude))
    require_whole(frontier, "The figures of a diagnosis")
    return Diagnosis(frontier, orientation, _without_each_column(frontier, options))


class Diagnosis(Study):
    """The result of `diagnose`.

    Attributes
    ----------
    frontier : Frontier
    needed : the extreme units that an FDEF needs: m + s − 1, or m + s under variable returns.
    faces_by_dimension : the number of maximal efficient faces of each dimension that has some.
    extreme_on_no_fdef : row positions, ascending.
    projected : which units have an output and a radial projection; shape (n,).
    lands_on_fdef : which units' projections lie on an FDEF; shape (n,).
    share_on_fdef : their share of the projected units; NaN if there are none.
    dropped_columns : a DataFrame with the frontier's counts without each column, or why it has
        none.
    """

    title = "Diagnosis of the frontier"

    def __init__(self, frontier: Frontier, orientation: str, dropped: pd.DataFrame) -> None:
        self.frontier, self.dropped_columns, self._orientation = frontier, dropped, orientation
        self._listing = Listing(frontier, with_faces=True)
        technology = technology_of(frontier)
        self._technology = technology
        self.needed = technology.space.dimension - 1
        self._full = technology.space.columns - 1  # The dimension of an FDEF.

        # The faces are complete even where the method's own list of FDEFs is not.
        faces, size = frontier.maximal_faces, len(frontier.sample)
        dimensions, counts = np.unique(faces.dimensions, return_counts=True)
        self.faces_by_dimension = dict(zip(dimensions.tolist(), counts.tolist(), strict=True))
        self._fdefs = self.faces_by_dimension.get(self._full, 0)
        self._extreme, members = technology.extreme, technology.facets.faces.members
        self._face_counts = np.bincount(members.items, minlength=size)
        self._largest = np.zeros(size, np.int64)
        np.maximum.at(self._largest, members.items, faces.dimensions[members.owners()])
        on_full = members.take(np.flatnonzero(faces.dimensions == self._full)).items
        self._fdef_counts = np.bincount(on_full, minlength=size)
        self.extreme_on_no_fdef = read_only(self._extreme[self._fdef_counts[self._extreme] == 0])

        self._radial = radial_efficiency(frontier, orientation=orientation)
        self.projected = read_only(~np.isnan(self._radial.scores) & frontier.sample.Y.any(axis=1))
        rows, lands = np.flatnonzero(self.projected), np.zeros(size, bool)
        lands[rows] = self._on_fdefs(rows)
        self.lands_on_fdef = read_only(lands)
        self.share_on_fdef = float(lands[rows].mean()) if len(rows) else np.nan

    def findings(self) -> list[str]:
        findings = self._listing.overview()
        if self._fdefs != len(self.frontier.facets):
            findings.append(
                f"The maximal faces, which were all found, hold {counted(self._fdefs, 'FDEF')}. "
                "The figures on faces, extreme units and projections count them all."
            )
        findings += [self._about_need(), self._about_faces()]
        if self._fdefs:
            findings.append(self._about_extreme_units())
        findings += [self._about_projections(), self._about_columns()]
        if self._fdefs < len(self.frontier.maximal_faces):
            findings.append(
                'fdefgeom analyze --faces maximal (faces="maximal") gives targets on all maximal '
                "efficient faces, with every column kept. It is fdefgeom's extension, not the "
                "paper's measure."
            )
        return findings

    def settings(self) -> dict[str, Any]:
        return self._listing.settings() | {"orientation": self._orientation}

    def _on_fdefs(self, rows: Ints) -> Bools:
        """Whether the units' radial projections, which lie in the technology, are on an FDEF."""
        technology, radial = self._technology, self._radial
        if not (self._fdefs and len(rows)):
            return np.zeros(len(rows), bool)
        return technology.planes.hold(targets_at(radial, rows))

    def _about_need(self) -> str:
        sample, count = self.frontier.sample, len(self._extreme)
        outputs = len(sample.output_names + sample.undesirable_names)
        need = (
            f"With {counted(len(sample.input_names), 'input')} and {counted(outputs, 'output')}, "
            f"an FDEF needs {counted(self.needed, 'extreme unit')} on one face."
        )
        if len(self._technology.specification.restricting_rays):
            return f"{need} A restriction's trade-off can stand for one. The data has {count:,}."
        if count < self.needed:
            return f"{need} The data has {count:,}, which is {self.needed - count} too few."
        most = int(self._technology.facets.faces.members.sizes.max())
        flat = ", and those are not independent" if most >= self.needed and not self._fdefs else ""
        return f"{need} The data has {count:,}, and the fullest face holds {most:,}{flat}."

    def _about_faces(self) -> str:
        listed = [f"{n:,} of dimension {k}" for k, n in reversed(self.faces_by_dimension.items())]
        if not listed:
            return "There is no efficient face, as no unit that shapes the frontier has an output."
        return (
            f"The efficient frontier consists of "
            f"{counted(len(self.frontier.maximal_faces), 'maximal efficient face')}: "
            f"{', '.join(listed)}. An FDEF has dimension {self._full}."
        )

    def _about_extreme_units(self) -> str:
        apart = self.extreme_on_no_fdef
        if not len(apart):
            return "Every extreme unit lies on an FDEF."
        return (
            f"Extreme units on no FDEF ({len(apart):,} of {len(self._extreme):,}): "
            f"{self._listing.named(apart)}. They are efficient, but have no unique rates of "
            "substitution and join no robust group of the paper."
        )

    def _about_projections(self) -> str:
        total, landed = int(self.projected.sum()), int(self.lands_on_fdef.sum())
        if not total:
            return "No unit has both an output and a radial projection."
        about = (
            f"The radial projection ({self._orientation} orientation) lands on an FDEF for "
            f"{landed:,} of {counted(total, 'unit')} ({self.share_on_fdef:.1%})."
        )
        if landed < total:
            about += (
                " Elsewhere it leaves slack or lies on a smaller face, so the radial score can "
                "give some column no weight."
            )
        if left := len(self.projected) - total:
            about += f" Not counted: {counted(left, 'unit')} with no output or no projection."
        return about

    def _about_columns(self) -> str:
        counts = self.dropped_columns["facets"].dropna().sort_values(ascending=False, kind="stable")
        unknown = len(self.dropped_columns) - len(counts)
        rest = ""
        if unknown:
            rest = f" The table says why there is no count for {counted(unknown, 'column')}."
        if not len(counts):
            return f"No frontier was found with a column dropped.{rest}"
        if not counts.any():
            return f"No FDEF was found with any one column dropped.{rest}"
        listed = ", ".join(f"{n:,} without {name}" for name, n in counts[counts > 0].items())
        others = ", and none without any other" if not counts.all() else ""
        return (
            f"FDEFs with one column dropped: {listed}{others}.{rest} Dropping a column changes "
            "what is measured, so choose by meaning and not by this count."
        )

    def _tables(self) -> list[LazyTable]:
        dimensions = pd.Index(list(self.faces_by_dimension)[::-1], name="dimension", dtype=np.int64)
        by_dimension = pd.DataFrame(
            {
                "faces": [self.faces_by_dimension[k] for k in dimensions],
                "full": dimensions == self._full,
            },
            index=dimensions,
        )
        (faces,) = tables_of(self._listing, "maximal_faces")
        return [
            LazyTable.of(
                "dropped_columns",
                "The frontier with one column dropped",
                self.dropped_columns,
                note=self._listing.caveat,
            ),
            LazyTable.of("dimensions", "Maximal efficient faces by dimension", by_dimension),
            LazyTable(
                "extreme_units",
                "Extreme units, with the FDEFs and maximal faces on which each lies",
                len(self._extreme),
                self._extreme_units,
            ),
            LazyTable(
                "units",
                f"Radial projections in the {self._orientation} orientation",
                len(self.projected),
                self._units,
                in_summary=False,
            ),
            replace(faces, in_summary=False),
        ]

    def _json_entries(self) -> dict[str, Any]:
        names_at = self.frontier.sample.names_at
        return {
            "dropped": dropped_rows(self.frontier.sample),
            "extreme": names_at(self._extreme),
            "needed": self.needed,
            "facet_count": self._fdefs,
            "extreme_on_no_fdef": names_at(self.extreme_on_no_fdef),
            "share_on_fdef": None if np.isnan(self.share_on_fdef) else self.share_on_fdef,
        } | super()._json_entries()

    def _extreme_units(self, places: Ints) -> pd.DataFrame:
        rows = self._extreme[places]
        columns = {
            "facets": self._fdef_counts[rows],
            "faces": self._face_counts[rows],
            "largest_dimension": self._largest[rows],
        }
        return labelled(self.frontier.sample, rows, columns)

    def _units(self, rows: Ints) -> pd.DataFrame:
        lands = pd.arrays.BooleanArray(self.lands_on_fdef[rows], ~self.projected[rows])
        columns = {"radial": self._radial.scores[rows], "lands_on_fdef": lands}
        return labelled(self.frontier.sample, rows, columns)


def _without_each_column(whole: Frontier, options: FrontierOptions) -> pd.DataFrame:
    sample = whole.sample
    names = column_names(sample)
    roles = ["input"] * len(sample.input_names) + ["output"] * len(sample.output_names)
    roles += ["undesirable output"] * len(sample.undesirable_names)
    rays = technology_of(whole).specification.restricting_rays
    is_restricted = np.count_nonzero(np.hstack(by_role(sample, rays)), axis=0) > 0
    as_read = replace(options, **technology_settings(whole))
    rows = []
    with stage("Dropping each column", len(names)) as report:
        for column in range(len(names)):
            row: dict[str, Any] = {"role": roles[column], "reason": ""}
            try:
                if is_restricted[column]:
                    raise DataError("A restriction names it.")
                fewer = _without(sample, column)
                frontier = with_facets(
                    unlisted_frontier(fewer, as_read, whole.excluded, quiet=True)
                )
            except (DataError, LimitError, SolverError) as error:
                row["reason"] = str(error)
            else:
                if frontier.certificate.status == "partial":
                    row["reason"] = frontier.certificate.statement
                else:
                    row |= {
                        "extreme": len(frontier.extreme),
                        "needed": technology_of(frontier).space.dimension - 1,
                        "facets": len(frontier.facets),
                    }
            rows.append(row)
            report(column + 1)
    counts = ["extreme", "needed", "facets"]
    table = pd.DataFrame(rows, pd.Index(names, name="column"), ["role", *counts, "reason"])
    return table.astype(dict.fromkeys(counts, "Int64"))


def _without(sample: Sample, column: int) -> Sample:
    """The sample less one column, counted over the inputs, the outputs and the undesirable ones."""
    blocks = sample.X, sample.Y, sample.undesirable
    kept = np.split(
        np.arange(len(column_names(sample))) != column, np.cumsum([b.shape[1] for b in blocks])
    )
    X, Y, bads = (block[:, own] for block, own in zip(blocks, kept, strict=False))
    if not (X.size and Y.size):
        raise DataError(f"It is the only {'output' if X.size else 'input'}.")
    if X.min() == 0 and len(free := np.flatnonzero((Y > 0).any(axis=1) & ~X.any(axis=1))):
        first = some(sample.names_at(free[:3]), len(free))
        raise DataError(f"That would leave output but no input for {first}.")
    names = sample.input_names, sample.output_names, sample.undesirable_names
    inputs, outputs, undesirable = (
        list(compress(*pair)) for pair in zip(names, kept, strict=False)
    )
    return Sample(
        X,
        Y,
        input_names=inputs,
        output_names=outputs,
        undesirable=bads if undesirable else None,
        undesirable_names=undesirable or None,
    )
