"""What an analysis found, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...data.facts import group_rows, panel_rows, reading_notes
from ...data.sample import Sample, least_value
from ...measures.reasons import REASONS, Missing
from ...measures.result import Efficiency, missing_of, parts_of
from ...measures.table import ON_FRONTIER
from ..checks import counted, in_words
from ..listing import Listing
from ..scorer import Scorer
from ..scoring import about_scores
from ..target_caveats import target_caveats


class Facts(NamedTuple):
    """All that the findings and the table of units rest on."""

    listing: Listing
    sample: Sample  # The units that were scored.
    scores: dict[str, Efficiency]
    scorer: Scorer
    groups: Sequence[Sequence[int]] | None
    has_faces: bool
    refusals: list[str]  # Why some work was not done.
    price: Floats | None


def findings_of(facts: Facts) -> list[str]:
    listing, scores = facts.listing, facts.scores
    findings = [
        *listing.overview(),
        *_about_limits(facts),
        *_about_lists(facts),
        *_about_units(facts),
    ]
    findings += [about_scores(one) for one in scores.values() if not np.isnan(one.scores).all()]
    findings += _about_prices(facts)
    findings += _about_targets(facts)
    zeros = np.zeros(len(facts.sample), bool)
    for one in scores.values():
        zeros |= np.isin(missing_of(one), (Missing.ZERO_OUTPUT, Missing.ZERO_INPUT))
    if count := np.count_nonzero(zeros):
        sides = {"output": "an output", "input": "an input", "both": "a value"}
        side = sides[facts.scorer.options.targets]
        about = (
            f"Units with {side} of 0 ({count:,} of {len(zeros):,}) have no score that divides by "
            'it. --zero-outputs skip (zero_outputs="skip") leaves such columns out of the distance.'
        )
        findings.insert(0 if 2 * count > len(zeros) else len(findings), about)
    return findings


def _about_limits(facts: Facts) -> Iterator[str]:
    over = {key: missing_of(one) == Missing.OVER_LIMIT for key, one in facts.scores.items()}
    if facts.refusals:
        lost = [key for key, marks in over.items() if marks.all()]
        standing = [key for key in over if key not in lost]
        parts = list(facts.refusals)
        if lost:
            parts.insert(0, f"Missing, as the work would pass the default limit: {in_words(lost)}.")
        if standing:
            parts.append(f"These stand: {in_words(standing)}.")
        yield " ".join(parts)
    for key, marks in over.items():
        if marks.any() and not (marks.all() and facts.refusals):
            yield (
                f"The search for {key} targets reached the default limit on work, so "
                f"{counted(int(marks.sum()), 'unit')} got none. Setting --max-facets "
                "(max_facets=) lifts that limit."
            )


def _about_lists(facts: Facts) -> Iterator[str]:
    listing, frontier = facts.listing, facts.listing.frontier
    on_faces = facts.scorer.options.faces == "maximal"
    if on_faces and facts.has_faces:
        yield (
            "Robust groups and scores count the "
            f"{counted(len(frontier.maximal_faces), 'maximal efficient face')} in place of FDEFs, "
            f"and {ON_FRONTIER} is the closest target on those faces, which may improve columns "
            "that its score does not count. Both are fdefgeom's extension, not the paper's."
        )
    elif listing.has_facets and not len(frontier.facets):
        absent = [key for key in facts.scores if facts.scorer.rests_on(key) == "fdef"]
        outcome = f"{_spoken(absent)} scores are missing"
        if standing := [key for key in facts.scores if key not in absent]:
            outcome += f"; {_spoken(standing)} scores stand"
        yield (
            f"So {outcome}. fdefgeom diagnose "
            'explains why, and --faces maximal (faces="maximal") gives targets on the maximal '
            "efficient faces instead."
        )
    if facts.groups:
        yield listing.about_groups(facts.groups, "maximal efficient faces" if on_faces else "FDEFs")


def _about_units(facts: Facts) -> Iterator[str]:
    listing, sample = facts.listing, facts.sample
    yield from _about_pooling(listing.frontier.sample)
    if sample is not listing.frontier.sample:
        yield f"Scored: a second sample of {counted(len(sample), 'unit')}."
        yield from reading_notes(sample)
    if len(outside := np.flatnonzero(next(iter(facts.scores.values())).outside)):
        yield (
            f"Outside the frontier: {listing.named(outside, sample)}. There a radial score may "
            "exceed 1, the closest score is 1 beyond an FDEF, and the Russell score is missing."
        )
    if min(least_value(sample), least_value(listing.frontier.sample)) < 0:
        yield (
            "Some values are negative. A score that would divide by one is missing, and so is "
            "scale efficiency. Facets and costs stand, as does the directional distance with "
            '--direction range (direction="range").'
        )


def _about_pooling(sample: Sample) -> Iterator[str]:
    panel, groups = panel_rows(sample), group_rows(sample)
    if panel and (count := len(set(panel.periods))) > 1:
        yield (
            f"The {count:,} periods are pooled into one frontier, so a unit is compared with other "
            'periods too. --by with the column of periods (by="period") gives each its own.'
        )
    elif groups and (count := len(set(groups.groups))) > 1:
        yield (
            f"The {count:,} groups of {groups.column} are pooled into one frontier. "
            f"--by (by={groups.column!r}) gives each its own."
        )


def _about_prices(facts: Facts) -> Iterator[str]:
    for key, result in facts.scores.items():
        if parts := parts_of(result):
            known = ~np.isnan(parts["allocative"])
            if known.any():
                means = [f"{part[known].mean():.4f} {name}" for name, part in parts.items()]
                yield f"The parts of the {key} score have the means {in_words(means)}."
        for cause in (Missing.UNLIMITED_PROFIT, Missing.NO_BEST):
            if count := int((missing_of(result) == cause).sum()):
                yield f"The {key} score is missing for {counted(count, 'unit')}: {REASONS[cause]}."


def _about_targets(facts: Facts) -> Iterator[str]:
    options, sample, robust = facts.scorer.options, facts.sample, facts.scores.get("robust")
    if robust and options.targets == "output":
        if sample.Y.shape[1] == 1:
            yield (
                "With one output the robust score says little, as it judges only the mix of "
                "outputs and ignores unused input. Read the radial score, or use --targets both."
            )
        elif not np.isnan(robust.scores).all():
            yield (
                "The robust score judges a unit's mix of outputs and ignores unused input, so read "
                "it beside the target's inputs and the radial score."
            )
    if robust and len(idle := np.flatnonzero(np.abs(robust.target_outputs).max(axis=1) == 0)):
        yield (
            f"The robust target is to produce nothing for {facts.listing.named(idle, sample)}, "
            "as when a unit lacks an input that the robust units need. Such a score says nothing "
            "of its mix of outputs."
        )
    for one in facts.scores.values():
        yield from target_caveats(one)
    if options.costs is not None:
        yield "Targets at least cost are fdefgeom's extension, not the paper's measures."
    if facts.price is not None and len(known := facts.price[~np.isnan(facts.price)]):
        yield (
            "The price of robustness, which is the robust target's cost less the closest's, has "
            f"the mean {known.mean():.6g}, from {known.min():.6g} to {known.max():.6g}."
        )
        if below := int((known < 0).sum()):
            yield (
                f"It is negative for {counted(below, 'unit')}. That can be, as a robust target may "
                "make columns worse, and improves those with no cost for nothing, while the "
                "closest target does neither."
            )


def _spoken(keys: list[str]) -> str:
    return in_words(keys).replace("russell", "Russell")
