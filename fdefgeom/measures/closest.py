"""The closest target on the extended facets (Aparicio and Pastor 2013)."""

import numpy as np

from ..arrays import Floats, Ints
from ..frontier import Frontier
from ..sample import Sample
from .fdef_search import nearest_fdefs
from .rays import tie_tolerance
from .result import Efficiency, Missing
from .units import distance_scores, units_to_score

_GAPS_AT_ONCE = 1 << 20


def closest_efficiency(
    frontier: Frontier, sample: Sample | None = None, *, zero_outputs: str = "missing"
) -> Efficiency:
    """1 / (1 + D) for the least D, with t >= 0, to the plane of an FDEF.

    D = (1/s) min over FDEFs k and outputs r of (v_k·x − u_k·y + intercept_k) / (u_kr y_r), so
    the target raises one output. It lies on an extended facet, perhaps outside the technology.
    A unit beyond an FDEF's plane scores 1.

    `sample` scores other units than the frontier's own. With ``zero_outputs="skip"``, outputs
    that are 0 stay 0 and are left out of the mean; by default such units get no score.
    """
    units = units_to_score(frontier, sample, zero_outputs)
    X, Y = units.sample.X, units.sample.Y
    units.lack(Missing.NO_FDEF, not len(frontier.facets))
    rows = np.flatnonzero(units.missing == 0)
    targets, references = Y.copy(), np.full(len(Y), -1, np.int32)
    if len(rows):
        search = _scan if frontier._found.graph is None else nearest_fdefs
        references[rows], outputs, rises = search(frontier, X, Y, rows)
        if units.sample is frontier.sample:
            rises[frontier.facet_counts[rows] > 0] = 0
        targets[rows, outputs] *= 1 + np.maximum(rises, 0)
    return Efficiency(
        "closest",
        frontier,
        units.sample,
        scores=distance_scores(Y, targets),
        targets=(X.copy(), targets),
        outside=units.outside,
        missing=units.missing,
        reference_kind="facet",
        references=references,
        reference_members=frontier.facets._members,  # type: ignore[arg-type]
    )


def _scan(frontier: Frontier, X: Floats, Y: Floats, rows: Ints) -> tuple[Ints, Ints, Floats]:
    """`nearest_fdefs` for a list of facets that has no graph to walk."""
    space = frontier._space
    normals = frontier._found.normals[frontier.facets._places]
    step = max(1, _GAPS_AT_ONCE // (len(normals) * space.outputs))
    best, rises = np.empty(len(rows), np.int64), np.empty(len(rows))
    for first in range(0, len(rows), step):
        some = slice(first, first + step)
        points = space.vectors(X[rows[some]], Y[rows[some]])
        gaps = points @ normals.T
        gaps[gaps <= tie_tolerance(frontier) * (np.abs(points) @ np.abs(normals).T)] = 0
        outputs = slice(space.inputs, space.rays)
        rates = -points[:, None, outputs] * normals[:, outputs]
        ratios = np.divide(gaps[..., None], rates, np.full(rates.shape, np.inf), where=rates > 0)
        ratios = ratios.reshape(len(points), -1)
        best[some], rises[some] = ratios.argmin(axis=1), ratios.min(axis=1)
    return best // space.outputs, best % space.outputs, rises
