"""The main table of an analysis: one row a unit, with all its scores."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...data.sample import labelled
from ...measures.result import figures_of, missing_of
from ...measures.units import dominance_columns
from ..checks import in_words
from ..scoring import joint_reasons
from ..tables import LazyTable, listed
from .findings import Facts


class UnitTable:
    """Builds some rows of the table, in one of its three forms."""

    def __init__(self, facts: Facts, figures: dict[str, Floats], kept: pd.DataFrame) -> None:
        """`figures` are further columns that follow the scores, and `kept` ends the table."""
        self._kept = kept
        self._facts, self._scores, self._sample = facts, facts.scores, facts.sample
        self._figures: dict[str, Floats] = {}
        for key, one in self._scores.items():
            self._figures |= figures_of(key, one)
        self._figures |= figures

    def table(self, note: str) -> LazyTable:
        scorer, caption = self._facts.scorer, "Scores"
        radial = [key for key, one in scorer.measures.items() if "orientation" in one.takes]
        if radial:
            caption += f", with {in_words(radial)} in the {scorer.options.orientation} orientation"
        return LazyTable(
            "units",
            caption,
            len(self._sample),
            lambda rows: self._frame(rows, self._robust_inputs(rows)),
            note=note,
            build_json=self._for_json,
            flags=("outside", "closest_target_outside", *self._robust_inputs(np.arange(0))),
        )

    def with_targets(self, rows: Ints) -> pd.DataFrame:
        sample, columns = self._sample, self._robust_inputs(rows)
        keeps_inputs = self._facts.scorer.options.targets == "output"
        for key, one in self._scores.items():
            if one.reference_kind != "peers":
                label, outputs = f"{key} target", one.target_outputs[rows]
                if key != "closest" or not keeps_inputs:
                    columns |= _columns(label, sample.input_names, one.target_inputs[rows])
                columns |= _columns(label, sample.output_names, outputs)
                columns |= _columns(label, sample.undesirable_names, one.target_undesirable[rows])
                columns |= _columns(f"{key} slack", sample.output_names, outputs - sample.Y[rows])
        return self._frame(rows, columns)

    def _for_json(self, rows: Ints) -> pd.DataFrame:
        robust = self._scores.get("robust")
        inputs = {"robust_target_inputs": listed(robust.target_inputs[rows])} if robust else {}
        return self._frame(rows, inputs)

    def _robust_inputs(self, rows: Ints) -> dict[str, Any]:
        if (robust := self._scores.get("robust")) is None:
            return {}
        return _columns("robust target", self._sample.input_names, robust.target_inputs[rows])

    def _frame(self, rows: Ints, targets: dict[str, Any]) -> pd.DataFrame:
        listing, outside = self._facts.listing, next(iter(self._scores.values())).outside
        columns: dict[str, Any] = {key: one.scores[rows] for key, one in self._scores.items()}
        columns |= {key: values[rows] for key, values in self._figures.items()}
        if self._sample is listing.frontier.sample and listing.has_facets:
            columns["facets"] = listing.frontier.facet_counts[rows]
        if listing.frontier.rts == "fdh":
            columns |= dominance_columns(listing.frontier, self._sample, rows)
        columns |= targets
        if "closest" in self._scores:
            columns["closest_target_outside"] = self._scores["closest"].target_outside[rows]
        columns |= {"outside": outside[rows], "reason": self._reasons[rows]}
        columns |= {f"kept {name}": values.to_numpy()[rows] for name, values in self._kept.items()}
        return labelled(self._sample, rows, columns)

    @cached_property
    def _reasons(self) -> np.ndarray:
        return joint_reasons({key: missing_of(one) for key, one in self._scores.items()})


def _columns(label: str, names: tuple[str, ...], values: Floats) -> dict[str, Any]:
    return {f"{label} {name}": values[:, k] for k, name in enumerate(names)}
