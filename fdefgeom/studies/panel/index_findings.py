"""The Malmquist index, in words."""

import numpy as np
import pandas as pd

from ...measures.table import Scale
from ...tolerances.studies import UNCHANGED_INDEX
from ..checks import counted, in_words
from .options import IndexOptions
from .steps import ADVICE, ALL_PARTS

_REFERENCES = {
    "sequential": "It is sequential: a period's frontier holds all periods so far.",
    "global": "It is global: both periods are scored against all periods pooled, so technical "
    "change is the change in the gap between a period's frontier and that one.",
}
_DIRECTIONS = {"output": "outputs rise and undesirable outputs fall", "input": "inputs fall"}


def index_findings(steps: pd.DataFrame, index: IndexOptions, orientation: str) -> list[str]:
    """The mean change, and why indices are missing."""
    known, findings = steps.dropna(subset="malmquist"), []
    if len(known):
        whole, own, frontier, pure, scale = np.exp(np.log(known[ALL_PARTS]).mean())
        about = (
            f"From one period to the next, productivity {_change(whole)} on average: the geometric "
            f"mean of {counted(len(known), 'Malmquist value')} is {whole:.4g}. Efficiency change, "
            f"the units' catching up, gives {own:.4g}; technical change, the frontier's shift, "
            f"gives {frontier:.4g}. The index assumes constant returns."
        )
        findings.append(" ".join([about, *_about_variant(index, orientation)]))
        findings.append(_about_scale(known, index, pure, scale))
    if not index.score.needs_constant_returns:
        findings += _missing_because(
            "Under variable returns, pure and scale change are", steps, steps["scale_reason"]
        )
    return findings + _about_missing(steps)


def _about_variant(index: IndexOptions, orientation: str) -> list[str]:
    about = []
    if index.measure == "directional":
        about.append(
            "It is the Malmquist-Luenberger index, which compares 1 / (1 + β) for the directional "
            f"distance β in which {_DIRECTIONS[orientation]}."
        )
    elif index.score.scale is Scale.DISTANCE:
        about.append(f"It compares 1 / (1 + β) for the {index.measure} score β.")
    elif index.measure != "radial":
        about.append(f"It compares the {index.measure} scores.")
    if index.measure == "ram":
        about.append(
            "RAM divides by the ranges of each frontier's own units, so a change of those ranges "
            "shows as a change of efficiency and of technology. Only the global index itself is "
            "free of that."
        )
    elif "prices" in index.score.takes:
        about.append(
            "Each row is scored at its own prices, so where those change between periods the index "
            "moves with them, and is no pure change of productivity."
        )
    if index.reference in _REFERENCES:
        about.append(_REFERENCES[index.reference])
    return about


def _about_scale(known: pd.DataFrame, index: IndexOptions, pure: float, scale: float) -> str:
    if index.score.needs_constant_returns:
        return (
            f"The {index.measure} score has no form under variable returns, so there is no pure "
            "and no scale change."
        )
    lacking = int(known["pure_change"].isna().sum())
    if lacking == len(known):
        return "No unit has a pure or a scale change; the column 'scale_reason' says why."
    about = (
        f"Of efficiency change, pure change, which is that under variable returns, gives "
        f"{pure:.4g}, and scale change {scale:.4g}."
    )
    if lacking:
        about += (
            f" Those means lack {counted(lacking, 'case')}, so their product need not be the mean "
            "efficiency change; the column 'scale_reason' says why."
        )
    if index.score.rests_on is not None:
        about += (
            f" The {index.measure} score may be lower under variable returns than under constant "
            "ones, so its scale change is no plain measure of size."
        )
    return about


def _about_missing(steps: pd.DataFrame) -> list[str]:
    missing = steps[steps["malmquist"].isna()]
    absent = missing["reason"].str.startswith("the unit is not in")
    if absent.sum() == len(steps):
        return [
            "No unit is in two successive periods, so there is no Malmquist index. Check that the "
            "names are the same in each period, or choose their column with names (--names)."
        ]
    reasons = missing["reason"].str.removesuffix(ADVICE)
    reasons[absent.to_numpy()] = "the unit is in only one of the two periods"
    findings = _missing_because("The index is", steps, reasons)
    if across := int(missing["reason"].str.endswith(ADVICE).sum()):
        findings.append(
            f"In {counted(across, 'case')} only the score against another period's frontier is "
            'missing, and the means leave such units out. --reference global (reference="global") '
            "scores against all periods pooled, and so avoids that."
        )
    return findings


def _missing_because(subject: str, steps: pd.DataFrame, reasons: pd.Series) -> list[str]:
    """A sentence for each cause, with its units."""
    causes = reasons[reasons != ""].str.replace(r"^no score .*: ", "", regex=True)
    return [
        f"{subject} missing in {len(names):,} of {len(steps):,} cases because {cause}: "
        f"{in_words(list(dict.fromkeys(names.index)))}."
        for cause, names in causes.groupby(causes.to_numpy(), sort=False)
    ]


def _change(index: float) -> str:
    if abs(index - 1) < UNCHANGED_INDEX:
        return "stayed the same"
    return f"{'rose' if index > 1 else 'fell'} by {abs(index - 1) * 100:.2f} %"
