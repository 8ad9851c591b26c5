"""A grid over the units' mixes, with a plane a cell behind which all is clearly inside a surface.

A point has two parts: z, its inputs with the constant of variable returns, and y, its outputs. An
axis of the grid is one entry's share of its part's entries so far. So a cell is the product of a
cone of z's and a cone of y's, and its corners (z_i, y_j) span both.

One walk a corner finds the greatest t_ij that leaves (z_i, t_ij y_j) clearly inside. Let (v, u) be
the mean of the normals met, and f the least t_ij (u · y_j) / (v · z_i). The points of the cell with
u · y < f v · z are sums of corners with at most those t_ij, so they are clearly inside too. The
plane follows the surface, and gives away only the square of the cell's width.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Places
from ..runtime.jit import inlined, kernel
from ..runtime.simd import dot, dot_abs, mix
from ..tolerances.facets import near_band
from ..tolerances.quickhull import GRID_BORDER, LEAST_CORNER_COST
from .cone import Cone
from .facet_graph import DIRECTION, POINT, FacetGraph, Walker, descend, walker

_FEWEST_UNITS = 1 << 14  # Fewer are walked sooner than a grid is made.
_UNITS_PER_FACET = 4  # With fewer, most of the units are near the surface.
# Over the square of the axes, since with more of them the planes prove less and walks cost more.
_UNITS_PER_CORNER = 512
_MOST_CORNERS = 4200  # The planes then stay in the cache.
_UNITS_FOR_RANGE = 1024
# Strays would stretch a coarse grid, so each end of an axis leaves out one unit in this many times
# the levels and the axes.
_STRAYS = 6


class InnerPlanes(NamedTuple):
    planes: Floats  # One a cell, and a last one of zeros for the points in none.
    columns: Places  # Those of z, then those of y,
    parts: Ints  # which start and end at these three places.
    lows: Floats  # For each of the `columns`: the share at which its axis starts,
    widths: Floats  # and the width of a cell. A part's first column has no axis.
    levels: int  # Cells along each axis.


class _Part(NamedTuple):
    corners: Floats  # As vectors of the space, with entries whose sizes sum to 1.
    cells: Places  # The corners of each.


def inner_planes(cone: Cone, graph: FacetGraph, centre: Floats, rows: Ints) -> InnerPlanes:
    """The grid for the units `rows`. It has no cells unless they would save time."""
    space = cone.space
    inputs, outputs = np.arange(space.inputs), np.arange(space.inputs, space.columns)
    columns = np.concatenate([inputs, np.arange(space.columns, space.dimension), outputs])
    split, axes = space.dimension - space.outputs, space.dimension - 2
    most = min(len(rows) * axes**2 // _UNITS_PER_CORNER, _MOST_CORNERS)
    levels = int(most ** (1 / axes)) - 1 if axes else 1
    lows, widths = np.zeros(len(columns)), np.ones(len(columns))
    parts = np.array([0, split, space.dimension])
    grid = InnerPlanes(
        np.zeros((1, space.width)), columns.astype(np.uint32), parts, lows, widths, 1
    )
    if levels < 1 or len(rows) < max(_FEWEST_UNITS, _UNITS_PER_FACET * len(graph.normals)):
        return grid
    some = rows[:: len(rows) // _UNITS_FOR_RANGE]
    sizes = np.abs(space.vectors(cone.sample.X[some], cone.sample.Y[some]).T[columns])
    sides = []
    for part in (slice(0, split), slice(split, None)):
        totals = sizes[part].cumsum(axis=0)
        shares = np.sort(sizes[part] / np.where(totals > 0, totals, 1))
        strays = len(some) // (_STRAYS * levels * max(axes, 1))
        lows[part] = np.maximum(shares[:, strays] - GRID_BORDER, 0)
        widths[part] = (np.minimum(shares[:, -1 - strays] + GRID_BORDER, 1) - lows[part]) / levels
        sides.append(_part(columns[part], lows[part], widths[part], levels, space.width))
    z, y = sides
    planes = np.zeros((levels**axes + 1, space.width))
    # A corner that stays inside with this taken from each part is clear by twice the band.
    margin = 2 * near_band(cone.tolerance) * centre
    shape = len(z.corners), len(y.corners)
    heights, facets = np.empty(shape), np.empty(shape, np.uint32)
    _fit_planes(graph, walker(graph), z, y, margin, heights, facets, planes)
    return grid._replace(planes=planes, levels=levels)


def _part(columns: Ints, lows: Floats, widths: Floats, levels: int, width: int) -> _Part:
    corners = np.eye(1, width, columns[0])
    cells = np.zeros((1, 1), np.intp)
    for column, low, step in zip(columns[1:], lows[1:], widths[1:], strict=True):
        shares = np.minimum(low + step * np.arange(levels + 1), 1)
        corners = corners[:, None] * (1 - shares)[:, None]
        corners[:, :, column] = shares
        corners = corners.reshape(-1, width)
        ends = np.arange(levels)[:, None, None] + np.arange(2)
        cells = cells[:, None, :, None] * (levels + 1) + ends
        cells = cells.reshape(len(cells) * levels, -1)
    return _Part(corners, cells.astype(np.uint32))


@kernel
def _fit_planes(
    graph: FacetGraph,
    walk: Walker,
    z: _Part,
    y: _Part,
    margin: Floats,
    heights: Floats,
    facets: Places,
    planes: Floats,
) -> None:
    """Fill `heights` with the t_ij and `facets` with where they end, and then the zero `planes`."""
    facet = 0
    for i in range(len(z.corners)):
        mix(walk.probe, POINT, 1.0, z.corners, i, -1.0, margin, 0)
        for j in range(len(y.corners)):
            mix(walk.probe, DIRECTION, 1.0, y.corners, j, 1.0, margin, 0)
            facet, heights[i, j] = descend(graph, walk, facet, 0.0, 0.0)
            facets[i, j] = facet
        facet = np.intp(facets[i, 0])  # type: ignore[assignment]
    for cell in range(len(planes) - 1):
        z_cell, y_cell = z.cells[cell // len(y.cells)], y.cells[cell % len(y.cells)]
        for i in z_cell:
            for j in y_cell:
                mix(planes, cell, 1.0, planes, cell, 1.0, graph.normals, facets[i, j])
        factor = np.inf
        for i in z_cell:
            cost = dot(planes, cell, z.corners, i)
            if not cost > LEAST_CORNER_COST * dot_abs(planes, cell, z.corners, i):
                factor = 0.0
            for j in y_cell:
                worth = heights[i, j] * dot(planes, cell, y.corners, j)
                factor = min(factor, worth / cost if worth > 0 else 0.0)
        for c in range(planes.shape[1]):
            planes[cell, c] *= 1.0 if graph.inputs <= c < len(graph.scale) else factor


@inlined
def find_cells(
    grid: InnerPlanes, points: Floats, count: int, totals: Floats, cells: Places
) -> None:
    """Write the cells of the first `count` points. `totals` is scratch."""
    levels, none = grid.levels, len(grid.planes) - 1
    for k in range(count):
        cells[k] = 0
    for part in range(2):
        first = grid.columns[grid.parts[part]]
        for k in range(count):
            totals[k] = points[k, first]
        for place in range(grid.parts[part] + 1, grid.parts[part + 1]):
            column, low, step = grid.columns[place], grid.lows[place], 1 / grid.widths[place]
            for k in range(count):
                totals[k] += points[k, column]
                level = (points[k, column] / totals[k] - low) * step
                level = level if (level >= 0) & (level < levels) else none
                cells[k] = min(int(cells[k]) * levels + int(level), none)
        # With shares between 0 and 1, all entries have their total's sign. Outputs are negated.
        sign = 1.0 - 2.0 * part
        for k in range(count):
            cells[k] = cells[k] if sign * totals[k] > 0 else none
