"""Tell the units that lie clearly inside a certified surface from the rest, fast.

Most units of a large sample lie behind one of the `inner_planes`. The simplex method on the facet
graph settles the others. Units go in batches, and walks take their steps in turns, so that the
processor overlaps the work.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Places
from ..runtime.jit import inlined, kernel
from ..runtime.simd import dot, dot_abs, mix, prefetch
from ..runtime.threads import in_chunks
from ..tolerances.facets import near_band
from .cone import Cone
from .facet_graph import DIRECTION, PLATEAU, POINT, FacetGraph, Walker, descend, hint_for, walker
from .inner_planes import InnerPlanes, find_cells, inner_planes

_BATCH = 128


class _Batch(NamedTuple):
    """Some units, one a row."""

    points: Floats
    margins: Floats  # A gap above this is clear.
    depths: Floats  # The gap to the facet where the walk stands,
    beside: Floats  # and the least gap to a neighbour of it.
    cells: Places  # Of the inner planes' grid.
    facets: Places  # Where the walk stands.
    unproved: Places  # A list of the rows that need a walk,
    walking: Places  # and one of those whose walk goes on.


def near_facets(cone: Cone, graph: FacetGraph, centre: Floats, rows: Ints) -> Ints:
    """For each unit, a facet that it is near or beyond, or -1 if it is clearly inside."""
    facets = np.full(len(rows), -1, np.int32)
    space = cone.space
    grid = inner_planes(cone, graph, centre, rows)

    def work(first: int, last: int) -> None:
        points = np.zeros((_BATCH, space.width))
        points[:, space.columns : space.dimension] = 1
        batch = _Batch(points, *np.empty((3, _BATCH)), *np.empty((4, _BATCH), np.uint32))
        _near_range(
            graph,
            walker(graph),
            grid,
            batch,
            cone.sample.X,
            cone.sample.Y,
            centre,
            np.full((1, space.width), near_band(cone.tolerance)),
            rows[first:last],
            facets[first:last],
        )

    in_chunks("Checking units", len(rows), min(max(len(rows) // 4 + 1, 2048), 1 << 17), work)
    return facets


@inlined
def _load(points: Floats, scale: Floats, values: Floats, first: int, rows: Ints) -> None:
    """Write the inputs or the outputs of `rows` from the column `first` on."""
    for c in range(np.uintp(values.shape[1])):
        column = np.uintp(first) + c
        factor = scale[column]
        for k in range(np.uintp(len(rows))):
            points[k, column] = values[np.uintp(rows[k]), c] * factor


@inlined
def _list_unproved(grid: InnerPlanes, batch: _Batch, X: Floats, Y: Floats, rows: Ints) -> int:
    """List and count the units that are not behind the plane of their cell."""
    find_cells(grid, batch.points, len(rows), batch.depths, batch.cells)
    count = 0
    for k in range(np.uintp(len(rows))):
        prefetch(X, rows[k] + _BATCH)  # The rows are mostly in order, so these come next.
        prefetch(Y, rows[k] + _BATCH)
        batch.unproved[np.uintp(count)] = k
        if not dot(grid.planes, batch.cells[k], batch.points, k) > 0:
            count += 1
    return count


@inlined
def _walk_together(graph: FacetGraph, batch: _Batch, count: int) -> None:
    """Step each unit to its lowest neighbour, until it is within its margin or none is lower."""
    normals = graph.normals
    starts = graph.starts
    links = graph.links
    points = batch.points
    for turn in range(np.uintp(count)):
        k = batch.walking[turn] = batch.unproved[turn]
        batch.facets[k] = hint_for(graph, points, k)
    for turn in range(np.uintp(count)):
        k = batch.walking[turn]
        batch.depths[k] = dot(normals, batch.facets[k], points, k)
    while count:
        walking = count
        count = 0
        for turn in range(np.uintp(walking)):
            k = batch.walking[turn]
            here = best = batch.facets[k]
            lowest = np.inf
            depth = batch.depths[k]
            for link in range(np.uintp(starts[here]), np.uintp(starts[np.uintp(here + 1)])):
                other = np.uintp(links[link])
                gap = dot(normals, other, points, k)
                best, lowest = other if gap < lowest else best, gap if gap < lowest else lowest
            batch.facets[k] = best if lowest < depth else here
            batch.beside[k] = lowest
            batch.depths[k] = lowest if lowest < depth else depth
            batch.walking[np.uintp(count)] = k
            if (lowest < depth) & (lowest > batch.margins[k]):
                count += 1


@kernel
def _near_range(
    graph: FacetGraph,
    walk: Walker,
    grid: InnerPlanes,
    batch: _Batch,
    X: Floats,
    Y: Floats,
    centre: Floats,
    bands: Floats,
    rows: Ints,
    facets: Ints,
) -> None:
    """Fill `facets`, all -1 at first, for the units `rows` of (X, Y).

    `bands` is one row, with the band in each place.
    """
    points = batch.points
    margins = batch.margins
    mix(walk.probe, DIRECTION, 1.0, centre, 0, 0.0, centre, 0)
    for first in range(0, len(rows), _BATCH):
        some, found = rows[first : first + _BATCH], facets[first : first + _BATCH]
        _load(points, graph.scale, X, 0, some)
        _load(points, graph.scale, Y, graph.inputs, some)
        count = _list_unproved(grid, batch, X, Y, some)
        for turn in range(np.uintp(count)):
            k = batch.unproved[turn]
            margins[k] = dot_abs(bands, 0, points, k)
        _walk_together(graph, batch, count)
        for turn in range(np.uintp(count)):
            k = batch.unproved[turn]
            facet = np.intp(batch.facets[k])
            depth = batch.depths[k]
            if depth > margins[k] and batch.beside[k] <= depth + PLATEAU * (1 + depth):
                mix(walk.probe, POINT, 1.0, points, k, 0.0, points, k)
                facet, depth = descend(graph, walk, facet, margins[k], 0.0)
            found[k] = -1 if depth > margins[k] else facet
