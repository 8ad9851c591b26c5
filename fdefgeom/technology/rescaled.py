"""Radial factors against many versions of T, in each of which its units move along their rays."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..lp.programme import UNSURE
from ..lp.rays import RayBundle, least_steps
from ..runtime.simd import padded
from ..tolerances.facets import DEFAULT_TOLERANCE
from .specification import Specification

_NEIGHBOURS = 16
_FIRST_COLUMNS = 4  # Times the root of the units: how many to start with, before any is learnt.


class Rescaled:
    """It keeps only arrays, and changes none, so threads and processes may share it."""

    def __init__(
        self, specification: Specification, scaled: Bools, values: Floats, lengths: Floats, own: int
    ) -> None:
        """The rays start at the rows of `values`, and multiply the columns marked `scaled`.

        The first `own` are the units of T. `lengths` are the rays' factors in T itself, and NaN
        for those that are not to be followed. The last bits depend on the order of the rows.
        """
        inputs, columns = specification.space.inputs, values.shape[1]
        returns = specification.returns
        rows = columns if returns == "crs" else columns + 1
        self._sign = 1.0 if scaled[:inputs].any() else -1.0
        self._steps = self._sign * lengths[:own]

        vectors = np.zeros((len(values), padded(rows)))
        vectors[:, :columns] = values * _inverse_power(np.abs(values[:own]).mean(axis=0))
        vectors[:, inputs:columns] *= -1
        vectors[:, columns:rows] = 1
        vectors *= _inverse_power(np.abs(vectors).sum(axis=1, keepdims=True))
        moves = np.pad(scaled, (0, vectors.shape[1] - columns))
        origins, directions = np.where(moves, 0, vectors), np.where(moves, self._sign * vectors, 0)

        axes = np.eye(rows, vectors.shape[1])
        slacks = list(axes[:columns])
        if specification.convexity_slack:
            slacks.append(specification.convexity_slack * axes[-1])
        base = axes[-1] if returns in ("vrs", "nirs") else axes[:inputs].sum(axis=0)
        # Only along such a ray does a point stay in T as it moves on.
        wanted = ~np.isnan(lengths) & (directions >= 0).all(axis=1)
        neighbours = _neighbours(origins, directions, wanted)
        self._rays = RayBundle(
            origins, directions, wanted, neighbours, np.array(slacks), np.array([base]), rows
        )

    @staticmethod
    def serves(specification: Specification) -> bool:
        return (
            specification.is_convex
            and specification.has_free_disposal_alone
            and specification.tolerance == DEFAULT_TOLERANCE
        )

    def exits(self, multiples: Floats) -> tuple[Floats, Bools]:
        """By version and ray, the factor or NaN, and whether it is in doubt.

        A row of `multiples` has what each unit's scaled columns are multiplied by in one version,
        or NaN for a unit that is absent.
        """
        places = np.where(np.isnan(multiples), np.inf, self._sign * multiples)
        steps, status = least_steps(self._rays, places, self._first_guesses(places))
        return self._sign * steps, (status == UNSURE) & self._rays.wanted

    def _first_guesses(self, places: Floats) -> Floats:
        """Steps that keep the points nearest to T's boundary in the first version."""
        depths = (places[:1] - self._steps) / np.abs(self._steps)
        depths = np.sort(depths[np.isfinite(depths)])
        if not len(depths):
            return self._steps
        depth = depths[: int(_FIRST_COLUMNS * math.sqrt(len(depths)))][-1]
        return self._steps + depth * np.abs(self._steps)


def _inverse_power(sizes: Floats) -> Floats:
    """Powers of two, which round nothing, that bring the sizes near 1."""
    return np.ldexp(1.0, -np.clip(np.frexp(sizes)[1], -1000, 1000))


def _neighbours(origins: Floats, directions: Floats, wanted: Bools) -> Ints:
    """For each wanted ray, the most alike of the wanted."""
    from scipy.spatial import KDTree

    rows = np.flatnonzero(wanted)
    count = min(_NEIGHBOURS, len(rows) - 1)
    neighbours = np.zeros((len(wanted), max(count, 0)), np.int32)
    if count > 0:
        parts = [origins[rows], directions[rows]]
        sizes = [np.linalg.norm(part, axis=1, keepdims=True) for part in parts]
        shapes = sum(
            part / np.where(size > 0, size, 1) for part, size in zip(parts, sizes, strict=True)
        )
        neighbours[rows] = rows[KDTree(shapes).query(shapes, count + 1)[1][:, 1:]]
    return neighbours
