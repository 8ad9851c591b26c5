"""What facets offer at fixed inputs: the paper's (4).

Facet k offers the outputs {Σλy_j : Σλx_j = x, λ >= 0, j its members}, with Σλ = 1 under variable
returns. That is a polytope, perhaps empty, and a linear revenue is greatest at one of its corners.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints, Ragged
from ...data.sample import Sample
from ...geometry.cone import Space
from ...runtime.jit import kernel, routine
from ...tolerances.risk import DEPENDENT, PERHAPS_NOISE, SINGULAR
from .slice_bases import distinct_bases

_INVERTED_AT_ONCE = 1 << 16


class Corners(NamedTuple):
    """Points that span the offers at some inputs. One point may come from several bases."""

    bases: Ints
    intensities: Floats  # The λ of each basis's members.
    outputs: Floats


class FacetSlices:
    """Slices some facets, at least one, at any inputs."""

    def __init__(self, sample: Sample, space: Space, members: Ragged, tolerance: float) -> None:
        self._space, self._tolerance = space, tolerance
        self._rows, places = np.unique(members.items, return_inverse=True)
        X, self._outputs = sample.X[self._rows], sample.Y[self._rows]
        # Negative values come with Σλ = 1, so moving their columns above 0 changes no λ.
        self._lift = -2 * X.min(axis=0, initial=0)
        lift = -2 * self._outputs.min(axis=0, initial=0)
        self._inputs = self._scaled(X)
        points = np.hstack([self._inputs, (self._outputs + lift) * -space.scale[space.inputs :]])
        self._bases, self.bases_of_facets = distinct_bases(
            Ragged(members.starts, places.astype(np.int32)), points, self._inputs.shape[1]
        )
        self._walls = _walls(self._inputs, self._bases, tolerance)

    def __len__(self) -> int:
        """The number of bases."""
        return len(self._bases)

    def held_by(self, facets: Ints) -> Bools:
        """Which bases belong to some facets."""
        held = np.zeros(len(self), bool)
        held[self.bases_of_facets.take(facets).items] = True
        return held

    def at(self, inputs: Floats, facets: Ints | None = None) -> Corners:
        """The corners of the offers of some facets, or of all, by ascending basis."""
        x, size = self._scaled(inputs[None])[0], self._inputs.shape[1]
        tried = np.ones(len(self), bool) if facets is None else self.held_by(facets)
        near = np.empty(len(self), np.int32)
        near = near[: _within_walls(self._walls, tried, x, near) if x.min() >= 0 else 0]
        intensities = np.zeros((len(near), size))
        outputs = np.zeros((len(near), self._space.outputs))
        count = _mix_all(
            self._inputs,
            self._outputs,
            self._bases,
            x,
            self._tolerance,
            near,
            intensities,
            outputs,
            _Fit.empty(size),
        )
        return Corners(near[:count], intensities[:count], outputs[:count])

    def peers(self, corners: Corners, k: int) -> dict[int, float]:
        """The row positions of the members that make up one corner, with their λ."""
        rows, lambdas = self._rows[self._bases[corners.bases[k]]], corners.intensities[k]
        return dict(zip(rows[lambdas > 0].tolist(), lambdas[lambdas > 0].tolist(), strict=True))

    def _scaled(self, X: Floats) -> Floats:
        scale, ones = self._space.scale[: X.shape[1]], np.ones((len(X), int(self._space.vrs)))
        return np.hstack([(X + self._lift) * scale, ones])


def _walls(inputs: Floats, bases: Ints, tolerance: float) -> Floats:
    """For each basis, rows w with w · x >= 0 for all inputs x that its members can mix to.

    They are the rows of its inverse, moved out by their own error. So however badly a basis is
    conditioned, its walls only let too much through.
    """
    size = inputs.shape[1]
    directions = inputs / inputs.sum(axis=1, keepdims=True)
    walls = np.empty((len(bases), size, size))
    for first in range(0, len(bases), _INVERTED_AT_ONCE):
        some = slice(first, first + _INVERTED_AT_ONCE)
        columns = directions[bases[some]].transpose(0, 2, 1)
        singular = np.abs(np.linalg.det(columns)) < SINGULAR
        rows = np.linalg.inv(np.where(singular[:, None, None], np.eye(size), columns))
        rows /= np.abs(rows).max(axis=2, keepdims=True)
        error = -(rows @ columns).min(axis=2, keepdims=True, initial=0)
        walls[some] = rows + error + 2 * size * tolerance
    return walls


@kernel
def _within_walls(walls: Floats, tried: Bools, x: Floats, near: Ints) -> int:
    """List in `near` those of the bases `tried` whose walls let x through, and count them."""
    count = 0
    for basis in range(len(walls)):
        if not tried[basis]:
            continue
        least = 0.0
        for wall in range(len(x)):
            side = 0.0
            for i in range(len(x)):
                side += walls[basis, wall, i] * x[i]
            least = min(least, side)
        if least >= 0:
            near[count] = basis
            count += 1
    return count


class _Fit(NamedTuple):
    """Scratch for mixing a basis's members to some inputs."""

    columns: Floats  # Each member's scaled inputs, and last the inputs to meet.
    residuals: Floats  # The same, as they are made orthogonal.
    triangle: Floats
    shares: Floats  # Of the inputs, that each member supplies.
    scales: Floats  # What turns a share into a λ; 0 for a member that is dropped.

    @classmethod
    def empty(cls, size: int) -> _Fit:
        return cls(
            columns=np.empty((size + 1, size)),
            residuals=np.empty((size + 1, size)),
            triangle=np.empty((size, size + 1)),
            shares=np.empty(size),
            scales=np.empty(size),
        )


@routine
def _least_squares(fit: _Fit) -> None:
    """Find the shares by modified Gram-Schmidt, and drop members that depend on others."""
    columns, residuals, triangle, shares, scales = fit
    size = len(shares)
    for j in range(size + 1):
        for i in range(size):
            residuals[j, i] = columns[j, i]
    for j in range(size):
        square = 0.0
        for i in range(size):
            square += residuals[j, i] * residuals[j, i]
        if square <= DEPENDENT * DEPENDENT:
            scales[j] = 0.0
        for later in range(j + 1, size + 1):
            along = 0.0
            if scales[j] > 0:
                for i in range(size):
                    along += residuals[j, i] * residuals[later, i]
                along /= square
                for i in range(size):
                    residuals[later, i] -= along * residuals[j, i]
            triangle[j, later] = along
    for j in range(size - 1, -1, -1):
        share = triangle[j, size]
        for later in range(j + 1, size):
            share -= triangle[j, later] * shares[later]
        shares[j] = share


@kernel
def _mix_all(
    inputs: Floats,
    outputs: Floats,
    bases: Ints,
    x: Floats,
    tolerance: float,
    near: Ints,
    intensities: Floats,
    made: Floats,
    fit: _Fit,
) -> int:
    """Keep the bases in `near` that have positive λ which meet each input within `tolerance`.

    Return their number. `intensities` receives their λ, and `made` their outputs.
    """
    size, count = len(x), 0
    columns, shares, scales = fit.columns, fit.shares, fit.scales
    for i in range(size):
        columns[size, i] = 1.0 if x[i] > 0 else 0.0
    for k in range(len(near)):
        basis = near[k]
        for j in range(size):
            largest = 0.0
            for i in range(size):
                used = inputs[bases[basis, j], i]
                columns[j, i] = used / x[i] if used > 0 else 0.0
                largest = max(largest, columns[j, i])
            scales[j] = 1 / largest  # It is 0 if the member needs an input that x lacks.
            for i in range(size):
                columns[j, i] = columns[j, i] / largest if largest < np.inf else 0.0
        found = False
        for _ in range(size):
            _least_squares(fit)
            weakest, least = -1, np.inf
            for j in range(size):
                if scales[j] > 0 and shares[j] < least:
                    weakest, least = j, shares[j]
            if least > 0:
                miss = 0.0
                for i in range(size):
                    rest = columns[size, i]
                    for j in range(size):
                        rest -= shares[j] * columns[j, i]
                    miss = max(miss, abs(rest))
                if not miss <= tolerance:
                    break
                found = True
                for j in range(size):
                    intensities[count, j] = shares[j] * scales[j]
                if least > PERHAPS_NOISE:
                    break
            scales[weakest] = 0.0
        if found:
            for j in range(size):
                for r in range(outputs.shape[1]):
                    made[count, r] += intensities[count, j] * outputs[bases[basis, j], r]
            near[count] = basis
            count += 1
    return count
