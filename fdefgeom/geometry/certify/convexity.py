"""Prove that a triangulation is the whole boundary of a convex cone, and merge it into facets.

The proof is that of Mehlhorn et al. (1999), *Checking geometric programs or verification of
geometric structures*: every ridge lies in two simplices, every simplex faces the centre, the
surface bends inward or runs flat across every ridge, and it wraps the centre once.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints, Places, Ragged, empty_together
from ...errors import CertificateError
from ...runtime.jit import inlined, kernel
from ...runtime.simd import dot, dot_abs, mix, prefetch
from ...runtime.threads import ROWS_AT_ONCE, in_chunks
from ...tolerances.certificate import CROSSING_LEEWAY, LEAST_CENTRE_GAP
from ...tolerances.facets import near_band, widest_tie
from ..cone import Cone
from ..facet_graph import FacetGraph, facet_graph
from ..hull.quickhull import Triangulation
from ..hyperplane import DUAL, NORMAL, fit_plane, side, workspace
from ..incidence import only_extreme
from .float_filter import apex, filter_simplices, mark_corners

_SOUND, _FLAT, _OPEN, _CONCAVE, _NEGATIVE = range(5)
_FAULTS = {
    _FLAT: "A facet's units are not affinely independent.",
    _OPEN: "The boundary is not closed: a facet is missing or extra.",
    _CONCAVE: "The boundary is not convex: a facet has a unit beyond it.",
    _NEGATIVE: "A facet has a negative weight.",
}
_WRAPPED = "The boundary is not convex: it wraps the technology twice."
UNCLEAR_FACET = "Gaps near the tolerance leave a facet unclear."


class Surface(NamedTuple):
    """The certified facets of the cone of some generators."""

    graph: FacetGraph
    vertices: Ragged  # The extreme generators on each facet, ascending.
    is_vertex: Bools  # For each generator.
    bases: Ints  # D - 1 well-spread generators of each facet.
    facet_of_simplex: Ints


class _Findings(NamedTuple):
    normals: Floats
    conditions: Floats
    dropped: Floats  # The largest weight that tied with 0 and was set to it.
    coplanar: Bools  # With the neighbour across from each corner.


def certified_surface(cone: Cone, boundary: Triangulation) -> Surface:
    """Check the simplices and merge the coplanar ones, or raise `CertificateError`."""
    cone.require_float_range()
    corners, neighbours = boundary.corners, boundary.neighbours
    found = _check_simplices(cone, boundary)
    ascending, is_corner = _sorted_corners(corners, len(cone.generators))
    is_vertex = is_corner
    if found.coplanar.any():
        labels, best = _components(neighbours, found)
        count = len(best)
        normals = found.normals[best]
        bases = corners[best]
        owners = np.repeat(labels, corners.shape[1])
        vertices = Ragged.from_pairs(owners, corners.reshape(-1), count)
        _require_flat(cone, normals, vertices, labels, found)
        vertices = only_extreme(vertices, len(cone.generators))
        is_vertex = np.zeros_like(is_corner)
        is_vertex[vertices.items] = True
        across = labels[neighbours.reshape(-1)]
        links = Ragged.from_pairs(owners[owners != across], across[owners != across], count)
    else:
        labels = best = np.arange(len(corners), dtype=np.int32)
        normals = found.normals
        bases = corners
        vertices = Ragged.from_matrix(ascending)
        links = Ragged.from_matrix(neighbours)
    if found.dropped[best].max() > widest_tie(cone.tolerance):
        raise CertificateError(UNCLEAR_FACET)
    _require_single_cover(cone, corners, is_corner, found)
    return Surface(facet_graph(cone, normals, links, bases), vertices, is_vertex, bases, labels)


def _sorted_corners(corners: Ints, generators: int) -> tuple[Ints, Bools]:
    """Each simplex's corners in ascending order, and which generators are a corner of any."""
    ascending, is_corner = np.empty(corners.shape, np.int32), np.zeros(generators, bool)

    def work(first: int, last: int) -> None:
        _sort_rows(corners[first:last].view(np.uint32), ascending[first:last], is_corner)

    in_chunks("Sorting facets", len(corners), ROWS_AT_ONCE, work)
    return ascending, is_corner


@kernel
def _sort_rows(corners: Places, ascending: Ints, is_corner: Bools) -> None:
    """Each corner's place is the number of lower ones, and counting those needs no branch."""
    for simplex in range(len(corners)):
        for corner in corners[simplex]:
            place = 0
            for other in corners[simplex]:
                place += 1 if other < corner else 0
            ascending[simplex, np.uintp(place)] = corner
            is_corner[corner] = True


def _check_simplices(cone: Cone, boundary: Triangulation) -> _Findings:
    """Fit a plane in doubled precision to each simplex that the filter does not pass."""
    corners, neighbours = boundary.corners.view(np.uint32), boundary.neighbours.view(np.uint32)
    count, size = corners.shape
    generators = cone.generators
    if neighbours.max() >= count:
        raise CertificateError(_FAULTS[_OPEN])
    (normals,) = empty_together(((count, cone.space.width), np.float64))
    if boundary.normals is None:
        conditions = np.full(count, np.inf)
    else:
        conditions = filter_simplices(cone, corners, neighbours, boundary.normals, normals)
    found = _Findings(normals, conditions, np.zeros(count), np.zeros((count, size), bool))
    doubtful = np.flatnonzero(conditions == np.inf)

    def work(first: int, last: int) -> None:
        fault = _check_some(
            generators,
            corners,
            neighbours,
            cone.centre,
            np.eye(cone.space.width),
            cone.space.columns,
            cone.tolerance,
            doubtful[first:last],
            found,
            workspace(size + 1),
            np.zeros(len(generators), np.int64),
        )
        if fault:
            raise CertificateError(_FAULTS[fault])

    if len(doubtful):
        chunk = min(max(len(doubtful) // 8, 1024), 1 + 2**21 // size**2)
        in_chunks("Checking facets", len(doubtful), chunk, work)
    return found


@kernel
def _check_some(
    generators: Floats,
    corners: Places,
    neighbours: Places,
    centre: Floats,
    axes: Floats,
    columns: int,
    tolerance: float,
    simplices: Ints,
    found: _Findings,
    work: Floats,
    marks: Ints,
) -> int:
    """Check some simplices and fill their rows of `found`. Return the first fault.

    `axes` is the identity matrix, `work` a plane's workspace, and `marks` a 0 for each generator.
    """
    size = corners.shape[1]
    normals = found.normals
    for simplex in simplices:
        for j in range(size):
            prefetch(corners, neighbours[simplex, j])
            prefetch(neighbours, neighbours[simplex, j])
        found.conditions[simplex] = fit_plane(work, generators, corners, simplex, centre, tolerance)
        if found.conditions[simplex] == np.inf:
            return _FLAT
        height = dot(work, NORMAL, centre, 0)
        if not height > LEAST_CENTRE_GAP * dot_abs(work, NORMAL, centre, 0):
            return _NEGATIVE
        mix(normals, simplex, 1.0 / height, work, NORMAL, 0.0, work, NORMAL)
        mark_corners(corners, simplex, marks, is_on=True)
        for j in range(size):
            point = apex(corners, neighbours, simplex, j, marks)
            if point < 0:
                return _OPEN
            sign = side(work, generators, corners, simplex, generators, point, tolerance)
            # A coplanar neighbour must lie beyond the ridge, not fold back over the simplex.
            if sign < 0 or (sign == 0 and not dot(work, DUAL + j, generators, point) < 0):
                return _CONCAVE
            found.coplanar[simplex, j] = sign == 0
        # A weight is the gap of its axis. Only an intercept may be negative.
        for axis in range(size + 1):
            sign = 0
            if axis == columns or not marks[axis]:
                sign = side(work, generators, corners, simplex, axes, axis, tolerance)
            if sign < 0 and axis < columns:
                return _NEGATIVE
            if sign == 0:
                found.dropped[simplex] = max(found.dropped[simplex], abs(normals[simplex, axis]))
                normals[simplex, axis] = 0.0
        mark_corners(corners, simplex, marks, is_on=False)
    return _SOUND


def _components(neighbours: Ints, found: _Findings) -> tuple[Ints, Ints]:
    """Each simplex's facet, and each facet's best-conditioned simplex."""
    roots = np.arange(len(neighbours), dtype=np.int32)
    _unite(neighbours.view(np.uint32), found.coplanar, found.conditions, roots)
    is_best = roots == np.arange(len(roots))
    return (np.cumsum(is_best, dtype=np.int32) - 1)[roots], np.flatnonzero(is_best)


@kernel
def _unite(neighbours: Places, coplanar: Bools, conditions: Floats, roots: Ints) -> None:
    """Union-find over the coplanar ridges. Each simplex starts as its own root; the best stays."""
    for simplex in range(len(roots)):
        for j in range(neighbours.shape[1]):
            if coplanar[simplex, j]:
                one, other = _root(roots, simplex), _root(roots, int(neighbours[simplex, j]))
                roots[one] = roots[other] = one if conditions[one] < conditions[other] else other
    for simplex in range(len(roots)):
        roots[simplex] = _root(roots, simplex)


@inlined
def _root(roots: Ints, simplex: int) -> int:
    while roots[simplex] != simplex:
        roots[simplex] = roots[roots[simplex]]
        simplex = int(roots[simplex])
    return simplex


def _require_flat(
    cone: Cone, normals: Floats, vertices: Ragged, labels: Ints, found: _Findings
) -> None:
    """Ties need not be transitive, so check that each merged facet is one plane."""
    merged = np.flatnonzero(np.bincount(labels) > 1)
    on_merged = vertices.take(merged)
    planes = normals[merged[on_merged.owners()]]
    points = cone.generators[on_merged.items]
    if np.abs(np.einsum("ij,ij->i", planes, points)).max() > widest_tie(cone.tolerance):
        raise CertificateError(UNCLEAR_FACET)
    simplices = np.flatnonzero(found.coplanar.any(axis=1))
    columns = cone.space.columns
    if (
        (found.normals[simplices, :columns] == 0) != (normals[labels[simplices], :columns] == 0)
    ).any():
        raise CertificateError(UNCLEAR_FACET)


def _require_single_cover(cone: Cone, corners: Ints, is_corner: Bools, found: _Findings) -> None:
    """One simplex supports all vertices and its middle is in no other: the surface wraps once."""
    generators = cone.generators
    band = near_band(cone.tolerance)
    simplex = int(found.conditions.argmin())
    middle = generators[corners[simplex]].sum(axis=0) / corners.shape[1]
    if not np.einsum("ij,j->i", generators[is_corner], found.normals[simplex]).min() > -band:
        raise CertificateError(_WRAPPED)
    near = np.flatnonzero(np.einsum("ij,j->i", found.normals, middle) <= band)
    if near.tolist() == [simplex]:
        return
    # The ray to the middle crosses a simplex if the middle is a positive combination of its
    # corners and the centre.
    size = cone.space.dimension
    frames = np.empty((len(near), size, size))
    frames[:, :, :-1] = generators[corners[near], :size].transpose(0, 2, 1)
    frames[:, :, -1] = cone.centre[0, :size]
    coefficients = np.linalg.solve(frames, middle[None, :size, None])[:, :-1, 0]
    if (coefficients > -CROSSING_LEEWAY).all(axis=1).sum() != 1:
        raise CertificateError(_WRAPPED)
