"""Quickhull, for a cone.

Barber, Dobkin and Huhdanpaa (1996), *The Quickhull algorithm for convex hulls*, ACM Transactions
on Mathematical Software 22(4). It starts from the disposal rays and adds units, the farthest
outside first. The boundary is kept as simplices with their neighbours. A simplex that ties with a
new unit stays, so a degenerate facet becomes several coplanar simplices and none is ever flat.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...arrays import Ints
from ...errors import CertificateError, LimitError
from ...runtime.progress import stage
from ...runtime.threads import for_each
from ...tolerances.facets import near_band
from ..cone import Cone
from ..facet_graph import nearby_order
from ..hyperplane import workspace
from ..ridges import salts
from .gathering import Triangulation, gathered, own_count
from .growth import SPARES, Growth
from .halves import halves, is_worth_halving
from .insertion import Points

__all__ = ["Inner", "Triangulation", "too_many_facets", "triangulate"]

_FEWEST_TO_ORDER = 4096
_TRIAL = 32  # Times the square of the corners: the simplices at which halving is considered.


class Inner(NamedTuple):
    """The boundary of some of a cone's units."""

    cone: Cone
    boundary: Triangulation


def triangulate(cone: Cone, most: int, inner: Inner | None = None) -> Triangulation:
    """The boundary of the cone, unchecked. The cone must have all corners of any `inner` one.

    Raises `LimitError` as soon as there are more than `most` simplices.
    """
    count = len(cone.generators)
    size = cone.space.dimension - 1
    # Units that are added in turn then touch the same simplices, which are still in the cache.
    order = nearby_order(cone) if count >= _FEWEST_TO_ORDER else np.arange(count, dtype=np.int32)
    places = np.empty_like(order)
    places[order] = np.arange(count)
    # A unit that ties with the first boundary is tried against all of it, which must be small.
    if inner is None or inner.boundary.has_ties or inner.cone.tolerance != cone.tolerance:
        centre, first = cone.centre, _first_simplex(cone)
    else:
        centre, first = inner.cone.centre, _renumbered(inner, cone)
    points = Points(
        cone.generators.take(np.append(order, [0] * SPARES), axis=0),
        salts(count + SPARES),
        centre,
        workspace(size + 1),
        np.zeros(1, np.int64),
        cone.tolerance,
        near_band(cone.tolerance),
    )
    assert first.normals is not None
    growth = Growth.of(points, places[first.corners], first.neighbours, first.normals)
    with stage("Finding facets", count) as report:
        boundary = _finished(growth, order, most, report)
    if not np.array_equal(centre, cone.centre):
        assert boundary.normals is not None
        boundary.normals[:] /= np.einsum("ij,kj->ik", boundary.normals, cone.centre)
    return boundary


def _first_simplex(cone: Cone) -> Triangulation:
    """The cone of the disposal rays and, under variable returns, the smallest unit."""
    size = cone.space.dimension - 1
    last = cone.smallest_unit if cone.space.vrs else size
    places = np.arange(size + 1)
    others = np.where(places[:-1] < places[:, None], places[:-1], places[1:])
    normals = np.eye(size + 1, cone.space.width)
    normals[:size, size] = 0.0 - cone.generators[last, :size] / cone.generators[last, size]
    corners = np.where(others == size, last, others)
    return Triangulation(corners, others, normals / (normals @ cone.centre.T))


def _renumbered(inner: Inner, cone: Cone) -> Triangulation:
    rays = cone.ray_count
    numbers = np.append(np.arange(rays), rays + np.searchsorted(cone.rows, inner.cone.rows))
    return inner.boundary._replace(corners=numbers[inner.boundary.corners])


def _finished(
    growth: Growth, labels: Ints, most: int, report: Callable[[int], None]
) -> Triangulation:
    size = growth.simplices.corners.shape[1]
    _grow([growth], _TRIAL * size**2, most, report)
    if is_worth_halving(growth):
        with suppress(CertificateError):  # The whole may yet close where the halves did not.
            both = halves(growth)
            _grow(both, sys.maxsize, most, report)
            return gathered(both, labels)
    _grow([growth], sys.maxsize, most, report)
    return gathered([growth], labels)


def _grow(growths: list[Growth], enough: int, most: int, report: Callable[[int], None]) -> None:
    """Add units to a boundary or its halves until none is outside, or it has `enough` simplices."""
    units = len(growths[0].points.generators) - SPARES
    while going := [growth for growth in growths if not growth.has_reached(enough)]:
        for_each("Finding facets", going, lambda growth: growth.advance(enough))
        report(max(units - sum(growth.waiting for growth in growths), 0))
        if sum(growth.live for growth in growths) > most and sum(map(own_count, growths)) > most:
            raise too_many_facets(most)
        if any(growth.live + growth.wanted > 2 * most for growth in growths):
            raise too_many_facets(most)


def too_many_facets(most: int) -> LimitError:
    return LimitError(
        f"The technology has more than {most:,} facets, efficient or not. Their number explodes "
        "with the number of columns: use the method 'search', which lists only the efficient ones; "
        "ask for scores that need no facets (radial, Russell, super-efficiency); drop or merge "
        "columns; or raise max_facets (--max-facets) if there is memory for it."
    )
