"""The cheapest point of the efficient frontier that dominates a unit, from a list of its faces.

`near_faces` proposes a few faces for each point, and proved programmes choose among them.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints, Ragged
from ...enumerators.settings import NARROW_DIMENSION
from ...lp.programme import OPTIMAL
from ...tolerances.efficient import SAME_TOTAL, SLACKS_IN_DOUBT
from ...tolerances.scores import SAME_VALUE
from ..questions import Efficient, Mixes, Pools
from ..technology import Technology
from .near_faces import near_faces
from .one_column import best_exits
from .problem import Problem

_FEWEST_FOR_EXITS = 5_000  # With fewer faces the search is quick, and few exits are efficient.
_PAIRS_AT_ONCE = 1 << 16


def search_faces(technology: Technology, problem: Problem) -> Efficient:
    targets = np.full(problem.points.shape, np.nan)
    mixes = Mixes.none(len(problem), problem.envelopment.space.dimension)
    is_narrow = problem.envelopment.space.dimension <= NARROW_DIMENSION
    if is_narrow and len(technology.facets.faces.members) >= _FEWEST_FOR_EXITS:
        rows, exits, peers = _efficient_exits(technology, problem)
        targets[rows] = exits
        mixes.put(rows, peers)
    if len(rows := np.flatnonzero(np.isnan(targets[:, 0]))):
        targets[rows], peers = _search(technology, problem.take(rows))
        mixes.put(rows, peers)
    faces = technology.holders.first(problem.envelopment.weighty(mixes, targets).peers)
    faces[np.isnan(targets[:, 0])] = -1
    return Efficient(targets, faces, given_up=np.zeros(len(problem), bool))


def _efficient_exits(technology: Technology, problem: Problem) -> tuple[Ints, Floats, Mixes]:
    """The points whose targets are proved to change a single column, with those and mixes."""
    rows, exits, near = best_exits(technology, problem)
    faces = technology.holders.first(near.peers)
    rows, exits, faces = rows[faces >= 0], exits[faces >= 0], faces[faces >= 0]
    found = problem.best_mixes(rows, Pools(technology.facets.faces.members, faces))
    misses = (np.abs(found.mixed - exits) * problem.rates[rows]).sum(axis=1)
    proved = np.flatnonzero(misses <= SAME_TOTAL)
    return rows[proved], found.mixed[proved], found.mixes.take(proved)


def _search(technology: Technology, problem: Problem) -> tuple[Floats, Mixes]:
    table, members = technology.face_table, technology.facets.faces.members
    doubt = SLACKS_IN_DOUBT * problem.widening * problem.envelopment.slack
    faces, limits = near_faces(table, problem, doubt)
    values, targets, mixes = _best_on(faces, members, problem)

    # The faces that were passed over are beaten only by a target well within the limit.
    is_sure = (limits == np.inf) | (values + SAME_VALUE * np.abs(values) <= limits)
    if len(rows := np.flatnonzero(~is_sure)):
        faces, _ = near_faces(table, problem.take(rows), doubt, known=values[rows])
        _, targets[rows], again = _best_on(faces, members, problem.take(rows))
        mixes.put(rows, again)
    return targets, mixes


def _best_on(faces: Ragged, members: Ragged, problem: Problem) -> tuple[Floats, Floats, Mixes]:
    """Each point's value, target and mix on the best of its faces; with none, inf and NaN."""
    values, targets = np.full(len(problem), np.inf), np.full(problem.points.shape, np.nan)
    mixes = Mixes.none(len(problem), problem.envelopment.space.dimension)
    ends = np.flatnonzero(np.diff(faces.starts[:-1] // _PAIRS_AT_ONCE)) + 1
    for some in np.split(np.arange(len(problem)), ends):
        lists = faces.take(some)
        rows = some[lists.owners()]
        found = problem.best_mixes(rows, Pools(members, lists.items))
        solved = np.flatnonzero(found.status == OPTIMAL)
        best = solved[problem.best_of(rows[solved], found.values[solved], found.mixed[solved])]
        values[rows[best]], targets[rows[best]] = found.values[best], found.mixed[best]
        mixes.put(rows[best], found.mixes.take(best))
    return values, targets, mixes
