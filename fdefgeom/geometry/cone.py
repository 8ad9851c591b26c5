"""The scaled generators of the technology.

A unit is the vector (x, -y), with a last coordinate 1 under variable returns; a ray has 0 there.
The d disposal rays are then the first d unit vectors, and a facet is a normal w with w · g >= 0
for every generator g. Under variable returns x and y may have any sign: adding a constant to a
column is then a linear map of this space, so the data is never translated.

Where facets are listed, any trade-offs follow those d rays. To a hull or a search each is one more
generator like a unit, but it is never a member.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..data.sample import Sample, least_value
from ..errors import CertificateError
from ..runtime.jit import inlined, kernel
from ..runtime.simd import mix, padded
from ..tolerances.facets import LEAST_RELATIVE_VALUE

_ROWS_FOR_SCALE = 1024


@dataclass(frozen=True, eq=False)
class Space:
    """The coordinates of a cone. Scales are powers of two, so scaling rounds nothing."""

    inputs: int
    outputs: int
    vrs: bool
    scale: Floats  # What each column is multiplied by; negative for outputs.

    @classmethod
    def of(cls, sample: Sample, rows: Ints, vrs: bool) -> Space:
        some = rows[:: -(-len(rows) // _ROWS_FOR_SCALE)]
        table = np.concatenate([sample.X.take(some, axis=0), sample.Y.take(some, axis=0)], axis=1)
        typical = np.einsum("ij->j", np.abs(table) / len(some))
        if not typical.all():
            largest = np.hstack([np.abs(sample.X).max(axis=0), np.abs(sample.Y).max(axis=0)])
            typical = np.where(typical > 0, typical, largest)
        scale = np.ldexp(1.0, -np.maximum(np.minimum(np.frexp(typical)[1], 1000), -1000))
        inputs = sample.X.shape[1]
        scale[inputs:] *= -1
        return cls(inputs, sample.Y.shape[1], vrs, scale)

    @cached_property
    def columns(self) -> int:
        """The number of inputs and outputs."""
        return self.inputs + self.outputs

    @cached_property
    def dimension(self) -> int:
        return self.columns + 1 if self.vrs else self.columns

    @cached_property
    def width(self) -> int:
        """The length of a stored vector: the dimension, padded with zeros."""
        return padded(self.dimension)

    def vectors(self, X: Floats, Y: Floats) -> Floats:
        """Units as vectors of this space, one a row."""
        vectors = np.zeros((len(X), self.width))
        np.multiply(X, self.scale[: self.inputs], out=vectors[:, : self.inputs])
        np.multiply(Y, self.scale[self.inputs :], out=vectors[:, self.inputs : self.columns])
        vectors[:, self.columns : self.dimension] = 1
        return vectors

    def joined_vectors(self, table: Floats) -> Floats:
        """The same from one table of inputs and outputs."""
        return self.vectors(table[:, : self.inputs], table[:, self.inputs :])

    def weights(self, normals: Floats) -> Floats:
        """Normals as (v, u, intercept) in the user's units, with (v, u) of length 1."""
        weights = np.zeros((len(normals), self.columns + 1))
        weights[:, : self.dimension] = normals[:, : self.dimension]
        largest = np.abs(self.scale).max()
        weights *= np.append(np.abs(self.scale), 1) / largest
        slopes = weights[:, : self.columns]
        weights /= np.einsum("ij->i", slopes)[:, None]  # Keeps the squares from vanishing.
        weights /= np.sqrt(np.einsum("ij,ij->i", slopes, slopes))[:, None]
        return weights


@dataclass(frozen=True, eq=False)
class Cone:
    """The cone of some units. Generator ``ray_count + j`` is the unit ``rows[j]``."""

    sample: Sample
    rows: Ints  # Ascending.
    space: Space
    tolerance: float
    rays: Floats  # One a row: how much worse each column gets, in the user's units.

    @classmethod
    def of(
        cls, sample: Sample, rows: Ints, vrs: bool, tolerance: float, rays: Floats | None = None
    ) -> Cone:
        """By default the rays are those of free disposal, in the order of the columns."""
        space = Space.of(sample, rows, vrs)
        cone = cls(sample, rows, space, tolerance, np.eye(space.columns) if rays is None else rays)
        if not vrs and least_value(sample) <= 0 and sample.Y.min() == 0:
            # The disposal rays already span a unit that has only inputs, all disposable.
            kept = np.hstack([sample.X[:, ~cone.disposable[: space.inputs]], sample.Y])
            return replace(cone, rows=rows[np.einsum("ij->i", kept)[rows] > 0])
        return cone

    @property
    def ray_count(self) -> int:
        """How many generators come before the units."""
        return len(self.rays)

    @cached_property
    def disposable(self) -> Bools:
        """Which columns have a ray of their own."""
        return self.rays[self._along_axes].sum(axis=0) > 0

    @cached_property
    def trade_offs(self) -> Floats:
        """The other rays, as vectors of the space."""
        vectors = np.zeros((len(self.trade_off_rays), self.space.width))
        vectors[:, : self.space.columns] = self.trade_off_rays * np.abs(self.space.scale)
        return vectors

    @property
    def trade_off_rays(self) -> Floats:
        """The same in the user's units."""
        return self.rays[~self._along_axes]

    @cached_property
    def _along_axes(self) -> Bools:
        return (np.count_nonzero(self.rays, axis=1) == 1) & (self.rays >= 0).all(axis=1)

    def subset(self, which: Ints | slice) -> Cone:
        """The cone of some of the units, given by their places in `rows`."""
        return replace(self, rows=np.ascontiguousarray(self.rows[which]))

    @cached_property
    def generators(self) -> Floats:
        """The rays, then the units, each scaled so that its largest entry is in [0.5, 1]."""
        space = self.space
        generators = np.zeros((self.ray_count + len(self.rows), space.width))
        rays, units = generators[: self.ray_count, : space.columns], generators[self.ray_count :]
        np.multiply(self.rays, np.abs(space.scale), out=rays)
        rays /= np.abs(rays).max(axis=1, keepdims=True)
        _fill_units(units, space.scale, space.vrs, self.sample.X, self.sample.Y, self.rows)
        return generators

    @cached_property
    def smallest_unit(self) -> int:
        """Under variable returns, the generator that completes the rays to a simplex."""
        return int(self.generators[:, self.space.columns].argmax())

    @cached_property
    def centre(self) -> Floats:
        """A point strictly inside, as one row. Normals are scaled to give it the gap 1."""
        centre = self.generators[: self.space.columns].sum(axis=0, keepdims=True)
        return centre + self.generators[self.smallest_unit] if self.space.vrs else centre

    def require_float_range(self) -> None:
        sizes = np.abs(self.generators)
        if ((sizes > 0) & (sizes < LEAST_RELATIVE_VALUE)).any():
            raise CertificateError("The values span too many orders of magnitude for floats.")

    def rows_of(self, generators: Ints) -> Ints:
        """The row positions of generators that are units."""
        return self.rows[generators - self.ray_count]

    @cached_property
    def labels(self) -> Ints:
        """For each generator: -1 for an axis, ``len(sample) + k`` for trade-off k, else its row."""
        trade_offs = len(self.sample) + np.arange(self.ray_count - self.space.columns)
        return np.concatenate([np.full(self.space.columns, -1), trade_offs, self.rows])

    def vectors_of(self, labels: Ints) -> Floats:
        """Units and trade-offs by their labels, scaled by column alone."""
        is_unit, vectors = labels < len(self.sample), np.empty((len(labels), self.space.width))
        rows = labels[is_unit]
        vectors[is_unit] = self.space.vectors(self.sample.X[rows], self.sample.Y[rows])
        vectors[~is_unit] = self.trade_offs[labels[~is_unit] - len(self.sample)]
        return vectors


@inlined
def set_point(
    points: Floats, k: int, scale: Floats, vrs: bool, X: Floats, Y: Floats, row: int
) -> float:
    """Write a unit to ``points[k]``, and return the sum of the sizes of its entries."""
    inputs, total = np.uintp(X.shape[1]), 1.0 if vrs else 0.0
    for c in range(inputs):
        points[k, c] = value = X[row, c] * scale[c]
        total += abs(value)
    for c in range(np.uintp(Y.shape[1])):
        points[k, inputs + c] = value = Y[row, c] * scale[inputs + c]
        total += abs(value)
    if vrs:
        points[k, len(scale)] = 1.0
    return total


@kernel
def _fill_units(units: Floats, scale: Floats, vrs: bool, X: Floats, Y: Floats, rows: Ints) -> None:
    """Write the generators of the units `rows` of (X, Y) over zeros."""
    for k in range(np.uintp(len(rows))):
        set_point(units, k, scale, vrs, X, Y, np.uintp(rows[k]))
    for k in range(np.uintp(len(rows))):
        largest = 0.0
        for c in range(np.uintp(units.shape[1])):
            largest = max(largest, abs(units[k, c]))
        mix(units, k, np.ldexp(1.0, -math.frexp(largest)[1]), units, k, 0.0, units, k)
