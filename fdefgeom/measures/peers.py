"""Write targets as mixes of the extreme units on their facets."""

import numpy as np

from ..arrays import Floats, Ints
from ..frontier import Frontier
from ..runtime.progress import stage
from .rays import DIAGONAL, shoot

_NEGLIGIBLE = 1e-11  # A peer's share of the target.
_OFF_BOUNDARY = 1e-8
_AT_ONCE = 1 << 14


def peers_of(frontier: Frontier, X: Floats, Y: Floats) -> list[dict[int, float]]:
    """For each point of the boundary, its peers' rows and intensities; {} for other points."""
    peers: list[dict[int, float]] = [{} for _ in range(len(X))]
    known = np.flatnonzero(~np.isnan(X[:, 0]))
    with stage("Finding peers", len(known)) as report:
        for first in range(0, len(known), _AT_ONCE):
            some = known[first : first + _AT_ONCE]
            for k, mix in zip(some.tolist(), _mixes(frontier, X[some], Y[some]), strict=True):
                peers[k] = mix
            report(first + len(some))
    return peers


def _mixes(frontier: Frontier, X: Floats, Y: Floats) -> list[dict[int, float]]:
    space, boundary, sample = frontier._space, frontier._boundary, frontier.sample
    size = space.dimension
    facets, depths = shoot(frontier, X, Y, DIAGONAL, np.zeros(len(X), bool))
    points = space.vectors(X, Y)[:, :size]
    lengths = np.abs(points).max(axis=1)
    members = boundary.members.take(facets)
    level = boundary.normals[facets, : space.rays] == 0
    on_boundary = (np.abs(depths) <= _OFF_BOUNDARY * lengths) & (members.sizes > 0)
    simplicial = on_boundary & (members.sizes + level.sum(axis=1) == size - 1)

    def generators(rows: Ints) -> Floats:
        return space.vectors(sample.X[rows], sample.Y[rows])[:, :size]

    # A simplicial facet has one solution, so all are solved at once: each frame holds the
    # members, then the disposal rays, then the normal.
    chosen = np.flatnonzero(simplicial)
    corners = members.take(chosen)
    is_unit = np.arange(size - 1) < corners.sizes[:, None]
    frames = np.empty((len(chosen), size, size))
    frames[:, :-1][is_unit] = generators(corners.items)
    frames[:, :-1][~is_unit] = np.eye(size)[np.nonzero(level[chosen])[1]]
    frames[:, -1] = boundary.normals[facets[chosen], :size]
    solved = np.linalg.solve(frames.transpose(0, 2, 1), points[chosen, :, None])
    shares = np.zeros(len(members.items))
    shares[simplicial[members.owners()]] = solved[:, :-1, 0][is_unit]
    for k in np.flatnonzero(on_boundary & ~simplicial):
        from scipy.optimize import nnls

        frame = np.vstack([generators(members[k]), np.eye(space.rays, size)[level[k]]])
        solution = nnls(frame.T, points[k], maxiter=100 * len(frame))[0]
        shares[members.starts[k] : members.starts[k + 1]] = solution[: members.sizes[k]]

    weights = shares * np.abs(generators(members.items)).max(axis=1, initial=0)
    matter = weights > _NEGLIGIBLE * lengths[members.owners()]
    intensities = iter(shares[matter].tolist())
    return [{row: next(intensities) for row in rows} for rows in members.keep(matter).tolist()]
