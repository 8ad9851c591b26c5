"""No time is reported for an answer that fails these."""

from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

import fdefgeom as fg
from fdefgeom.studies.benchmark.result import Benchmark
from tests.oracles import closest_scan, radial_lp, robust_lps, russell_lp

from .baselines import efficient_simplices


def checked_benchmark(samples: Any = None, **options: Any) -> Benchmark:
    """`fg.benchmark`, in which no two lists may differ and no run may fail."""
    result = fg.benchmark(samples, **options)
    runs = result.to_frame()
    broken = runs[runs["status"].isin(["failed", "crashed"])]
    if result.verdict == "disagree" or len(broken):
        raise AssertionError("\n".join([*result.findings(), *broken["note"]]))
    return result


def check_facets(frontier: fg.Frontier, hull: ConvexHull) -> None:
    """The FDEFs must be plain Qhull's simplices with no disposal ray, as they are without ties."""
    simplices = np.sort(efficient_simplices(hull))
    simplices = simplices[np.lexsort(simplices.T[::-1])]
    if [facet.members for facet in frontier.facets] != list(map(tuple, simplices.tolist())):
        raise AssertionError(f"{frontier} differs from plain Qhull's list.")


def check_scores(frontier: fg.Frontier, scores: dict[str, np.ndarray], tries: int = 10) -> None:
    """Some units' scores must match plain LPs over the extreme units, or a scan of the FDEFs."""
    X, Y = frontier.sample.X, frontier.sample.Y
    peers = X[frontier.extreme], Y[frontier.extreme]
    groups = [(X[list(group)], Y[list(group)]) for group in frontier.robust_groups]
    oracles = {
        "robust": lambda x, y: max(robust_lps(*group, x, y) for group in groups),
        "closest": lambda x, y: closest_scan(frontier.facets, x, y),
        "russell": lambda x, y: russell_lp(*peers, x, y),
        "radial": lambda x, y: radial_lp(*peers, x, y),
    }
    rows = np.random.default_rng(0).integers(len(X), size=tries)
    for name, found in scores.items():
        expected = [oracles[name](X[row], Y[row]) for row in rows]
        if np.isnan(found).any() or not np.allclose(found[rows], expected, rtol=0, atol=1e-6):
            raise AssertionError(f"The {name} scores of {frontier} differ from the oracle's.")
