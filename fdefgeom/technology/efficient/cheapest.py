"""The choice between the two searches, and what they share."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Floats, Ints, Ragged
from ...enumerators.settings import NARROW_DIMENSION
from ...errors import CertificateError, LimitError, SolverError, TimeLimitError
from ...tolerances.programmes import WIDENING
from ..questions import Efficient
from ..technology import Technology
from .complementarity import Complementarity
from .listed import search_faces
from .problem import Problem

_MOST_TO_BRANCH = 256  # For more points a list of faces, if there can be one, repays its cost.
_WORK_FOR_A_POINT = 3e5  # In the face search's units: about two rounds of branching.
_DEFAULT_BRANCHING = 6e10  # Programmes × rows² × columns; some seconds.

Search = Callable[[Problem], Efficient]


def cheapest_efficient(
    technology: Technology,
    points: Floats,
    prices: Floats,
    divisors: Floats | None,
    constant: float,
    *,
    stand_ins: Ints,
    list_faces: bool,
) -> Efficient:
    """The efficient points with the least (constant + prices · t) / (1 + divisors · t).

    t >= 0 improves a point of T. An infinite price fixes its column, and may leave no target.
    `stand_ins` has the efficient unit on whose ray each point is known to lie, or -1.
    `list_faces` asks for the faces even where a search for each point would be quicker. That
    changes no target, but only a list gives the faces numbers.
    """
    problem = Problem(technology.envelopment, points, prices, divisors, constant)
    technology.facets.require_defined()
    # The bounds that search a list know only units, and no end of T at 0.
    by_faces = (
        not len(technology.envelopment.trade_offs)
        and (list_faces or _is_worth_listing(technology, len(points)))
        and _can_list(technology)
    )
    found, stays = Efficient.none(points.shape), stand_ins >= 0
    found.targets[stays] = points[stays]
    search: Search
    if by_faces:
        search = partial(search_faces, technology)
        found.faces[stays] = technology.holders.first(stand_ins[stays, None])
    else:
        search = _complementarity(technology, by_rule=True)
    # A target that costs nothing is best, and of those the rule takes the least total change.
    if len(rows := np.flatnonzero(problem.free.any(axis=1) & ~stays)):
        found.put(rows, search(problem.take(rows).at_no_cost()))
    rows = np.flatnonzero(np.isnan(found.targets[:, 0]) & ~found.given_up)
    found.put(rows, _solved(problem.take(rows), search))
    # Where a column costs nothing, the rule for ties is most of the work, and no score needs it.
    if len(rows := np.flatnonzero(found.given_up & problem.free.any(axis=1))):
        some = _solved(problem.take(rows), _complementarity(technology, by_rule=False))
        found.put(rows, some)
        if count := np.count_nonzero(~np.isnan(some.targets[:, 0])):
            logging.getLogger("fdefgeom").warning(
                "The closest efficient targets of %d units are optimal, but the default limit on "
                "work left no time for the rule for ties, so others may be as good. Set max_facets "
                "(--max-facets) to lift the limit.",
                count,
            )
    targets = technology.envelopment.tidied(points, found.targets)
    return found._replace(targets=targets, by_faces=by_faces)


def _solved(problem: Problem, search: Search) -> Efficient:
    """A point with no fixed column has a target. If rounding hid it, try more leniently."""
    found, rows, widening = Efficient.none(problem.points.shape), np.arange(len(problem)), 1.0
    while len(rows):
        if widening > WIDENING:
            if problem.envelopment.floored.any():  # Its efficient points may all lie below 0.
                break
            raise SolverError("No efficient point was found that dominates one of the units.")
        found.put(rows, search(replace(problem.take(rows), widening=widening)))
        lost = np.isnan(found.targets[:, 0]) & ~found.given_up
        rows = np.flatnonzero(lost & (problem.prices < np.inf).all(axis=1))
        widening *= WIDENING
    return found


def _is_worth_listing(technology: Technology, points: int) -> bool:
    """For few points of a wide sample, whether the faces can be listed in less time than they
    would save. The trial counts its work, so it ends alike on every machine."""
    if technology.space.dimension <= NARROW_DIMENSION or points > _MOST_TO_BRANCH:
        return True
    from ...geometry import search

    limits = search.Limits(technology.facets.settings.max_facets, _WORK_FOR_A_POINT * points)
    cone = technology.specification.cone
    generators = cone.ray_count + np.searchsorted(cone.rows, technology.extreme)
    try:
        search.search_faces(cone, generators, limits)
    except (LimitError, CertificateError):
        return False
    return True


def _can_list(technology: Technology) -> bool:
    try:
        return technology.facets.faces is not None
    except TimeLimitError:
        raise
    except LimitError:
        return False


def _complementarity(technology: Technology, *, by_rule: bool) -> Complementarity:
    facets = technology.facets
    trade_offs = technology.envelopment.trade_offs
    # The search takes each of them to be efficient, as an extreme unit is.
    is_efficient = technology.envelopment.share_a_face(Ragged.from_matrix(trade_offs[:, None]))
    extreme = np.append(technology.extreme, trade_offs[is_efficient])
    each = (200 + technology.space.dimension**2) * (256 + len(extreme))
    most = _DEFAULT_BRANCHING / each if facets.settings.default_limits else np.inf
    return Complementarity(
        extreme, technology.envelopment.share_a_face, most, facets.time_limit, by_rule=by_rule
    )
