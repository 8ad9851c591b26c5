"""The simplex method on the graph of the facets of a complete boundary.

The facets are the vertices of a polytope of weights, so stepping to a better neighbour until
there is none is Dantzig's simplex method, with every basis solved in advance.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Places, Ragged
from ..runtime.jit import inlined, kernel, routine
from ..runtime.simd import dot, dot_abs, mix
from ..runtime.threads import ROWS_AT_ONCE, in_chunks
from ..tolerances.quickhull import BELOW_TOP_LEVEL, NEVER_ZERO
from ..tolerances.scores import PLATEAU
from .cone import Cone, Space, set_point

# Rows of a walker's `probe`.
POINT, DIRECTION = range(2)
_BATCH = 64


class FacetGraph(NamedTuple):
    """Facets, their neighbours, and a table of good facets to start from."""

    normals: Floats  # One row a facet, facing inward, with a gap of 1 at the cone's centre.
    starts: Ints  # The neighbours of facet k are ``links[starts[k]:starts[k + 1]]``.
    links: Ints
    hints: Ints  # For each cell of `cell_of`, a facet in or near it.
    levels: int  # Cells along each axis of `hints`.
    scale: Floats  # This and the rest are those of the `Space`.
    inputs: int
    vrs: bool


class Walker(NamedTuple):
    """One thread's scratch."""

    probe: Floats  # The ray in hand, as the rows POINT and DIRECTION.
    marks: Ints  # For each facet, the stamp of the last search that met it.
    queue: Ints  # Room for every facet.
    searches: Ints  # One entry: how many stamps `new_search` has given out.


def facet_graph(cone: Cone, normals: Floats, neighbours: Ragged, corners: Ints) -> FacetGraph:
    """Build the graph; `corners` holds D - 1 generators of each facet."""
    space = cone.space
    cells, levels, count = _cells_of_middles(cone, corners, 4 * len(normals))
    hints = np.full(count, -1, np.int32)
    _fill_hints(cells, hints)
    return FacetGraph(
        normals,
        neighbours.starts,
        neighbours.items,
        hints,
        levels,
        space.scale,
        space.inputs,
        space.vrs,
    )


def grid_size(space: Space, most_cells: int) -> tuple[int, int]:
    """The levels along each axis of the finest grid for `cell_of`, and its number of cells."""
    axes = space.dimension - 2
    levels = max(int(most_cells ** (1 / axes)), 1) if axes else 1
    return levels, levels**axes


def nearby_order(cone: Cone) -> Ints:
    """The generators in an order that keeps similar ones together, with the rays still first."""
    each = np.arange(len(cone.generators), dtype=np.int32)[:, None]
    cells = _cells_of_middles(cone, each, min(len(each) // 4, 1 << 15))[0].astype(np.uint16)
    cells[: cone.space.columns] = 0
    return np.argsort(cells, kind="stable").astype(np.int32)


def walker(graph: FacetGraph) -> Walker:
    count, width = graph.normals.shape
    marks, queue = np.zeros(count, np.int32), np.empty(count, np.int32)
    return Walker(np.zeros((2, width)), marks, queue, np.zeros(1, np.int32))


@inlined
def new_search(walk: Walker) -> int:
    """A stamp that no entry of ``walk.marks`` holds yet."""
    walk.searches[0] += 1
    return walk.searches[0]


@inlined
def cell_of(points: Floats, row: int, inputs: int, columns: int, vrs: bool, levels: int) -> np.intp:
    """Where a point's mix of inputs, its mix of outputs and its size fall in a grid."""
    cell, first, top = np.intp(0), 0, levels - BELOW_TOP_LEVEL
    for last in (inputs, columns):
        total = NEVER_ZERO
        for c in range(np.uintp(first), np.uintp(last)):
            total += abs(points[row, c])
        step = top / total
        for c in range(np.uintp(first + 1), np.uintp(last)):
            cell = cell * levels + np.uint32(abs(points[row, c]) * step)
        if vrs and not first:
            cell = cell * levels + np.uint32(top * total / (total + last * points[row, columns]))
        first = last
    return cell


def _cells_of_middles(cone: Cone, corners: Ints, most_cells: int) -> tuple[Ints, int, int]:
    """The cell of the middle of each row's generators, and the `grid_size`."""
    space, generators = cone.space, cone.generators
    levels, count = grid_size(space, most_cells)
    cells = np.empty(len(corners), np.int32)

    def work(first: int, last: int) -> None:
        some = corners[first:last].view(np.uint32)
        middles = np.zeros((_BATCH, space.width))
        _fill_cells(
            generators, some, space.inputs, space.columns, space.vrs, levels, middles, cells[first:]
        )

    in_chunks("Sorting facets", len(corners), ROWS_AT_ONCE, work)
    return np.minimum(cells, count - 1, out=cells), levels, count


@kernel
def _fill_cells(
    generators: Floats,
    corners: Places,
    inputs: int,
    columns: int,
    vrs: bool,
    levels: int,
    middles: Floats,
    cells: Ints,
) -> None:
    """Write the cell of the middle of each row of `corners`. `middles` is scratch for a batch."""
    for first in range(0, len(corners), _BATCH):
        some = corners[first : first + _BATCH]
        for j in range(np.uintp(corners.shape[1])):
            for k in range(np.uintp(len(some))):
                weight = 1.0 if some[k, j] >= columns else 0.01  # The disposal rays come first.
                mix(middles, k, 1.0, middles, k, weight, generators, some[k, j])
        for k in range(len(some)):
            cells[first + k] = cell_of(middles, k, inputs, columns, vrs, levels)
            mix(middles, k, 0.0, generators, 0, 0.0, generators, 0)


@kernel
def _fill_hints(cells: Ints, hints: Ints) -> None:
    """Put each facet in its cell of `hints`, all -1 at first, and fill the empty cells."""
    for facet in range(len(cells)):
        hints[cells[facet]] = facet
    previous = 0
    for cell in range(len(hints)):
        if hints[cell] >= 0:
            previous = hints[cell]
        hints[cell] = previous


@inlined
def hint_for(graph: FacetGraph, points: Floats, k: int) -> int:
    """A facet near ``points[k]``."""
    cell = cell_of(points, k, graph.inputs, len(graph.scale), graph.vrs, graph.levels)
    facet = graph.hints[np.uintp(min(cell, len(graph.hints) - 1))]
    return np.intp(facet)  # type: ignore[return-value]


@inlined
def load_unit(graph: FacetGraph, probe: Floats, X: Floats, Y: Floats, row: int) -> int:
    """Make a unit the probe's point, and return a facet near it."""
    set_point(probe, POINT, graph.scale, graph.vrs, X, Y, row)
    return hint_for(graph, probe, POINT)


@inlined
def gap_to(normals: Floats, facet: int, probe: Floats, tolerance: float) -> float:
    """How far inside a facet the point is; 0 if that is rounding."""
    gap = dot(normals, facet, probe, POINT)
    return gap if abs(gap) > tolerance * dot_abs(normals, facet, probe, POINT) else 0.0


@inlined
def reach(normals: Floats, facet: int, probe: Floats, inside: bool, tolerance: float) -> float:
    """How many times the direction can be taken from the point before it leaves a facet.

    For a point known to be `inside`, a negative gap is rounding.
    """
    gap, rate = gap_to(normals, facet, probe, tolerance), dot(normals, facet, probe, DIRECTION)
    if inside:
        gap = max(gap, 0.0)
    if rate > 0:
        return gap / rate
    return -np.inf if gap < 0 else np.inf


@routine
def descend(
    graph: FacetGraph, walk: Walker, facet: int, enough: float, tolerance: float
) -> tuple[int, float]:
    """Find the facet of least `reach`, or stop at one whose reach is `enough` or less.

    An `enough` of 0 says that the point is known to be inside. This loop has no branch to
    mispredict and settles the clear cases; ties are left to `_descend_with_care`.
    """
    normals, starts, links, probe = graph.normals, graph.starts, graph.links, walk.probe
    rate = dot(normals, facet, probe, DIRECTION)
    least = dot(normals, facet, probe, POINT) / rate if rate > 0 else np.inf
    while least > enough:
        best, lowest = facet, np.inf
        for link in range(np.uintp(starts[facet]), np.uintp(starts[facet + 1])):
            other = links[link]
            # A facet along the ray gives an infinite value of the gap's sign, or no number.
            rate = abs(dot(normals, other, probe, DIRECTION))
            value = dot(normals, other, probe, POINT) / rate
            best, lowest = other if value < lowest else best, value if value < lowest else lowest
        if not -np.inf < lowest < least:
            if lowest > least + PLATEAU * (1 + abs(least)):
                exact = reach(normals, facet, probe, enough == 0, tolerance)
                if exact == least:
                    return facet, least
            break
        facet, least = best, lowest
    return _descend_with_care(graph, walk, facet, enough, tolerance)


@inlined
def _descend_with_care(
    graph: FacetGraph, walk: Walker, facet: int, enough: float, tolerance: float
) -> tuple[int, float]:
    """As `descend`, with a breadth-first search over each plateau of equal reach."""
    inside = enough == 0
    normals, starts, links = graph.normals, graph.starts, graph.links
    probe, marks, queue = walk.probe, walk.marks, walk.queue
    least = reach(normals, facet, probe, inside, tolerance)
    for other in range(len(normals)):
        if least < np.inf:
            break
        facet, least = other, reach(normals, other, probe, inside, tolerance)
    while enough < least < np.inf:
        stamp = new_search(walk)
        queue[0], marks[facet] = facet, stamp
        done, queued, before = 0, 1, least
        level = least + PLATEAU * (1 + abs(least))
        while done < queued and least == before:
            for link in range(starts[queue[done]], starts[queue[done] + 1]):
                other = np.intp(links[link])  # type: ignore[assignment]
                value = reach(normals, other, probe, inside, tolerance)
                if value < least:
                    facet, least = other, value
                elif least == before and value <= level and marks[other] != stamp:
                    queue[queued], marks[other] = other, stamp
                    queued += 1
            done += 1
        if least == before:
            break
    return facet, least
