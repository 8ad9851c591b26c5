"""From the store of a finished boundary, or those of its two halves, to one table."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, empty_together
from ...errors import CertificateError
from ...runtime.jit import kernel
from ...runtime.simd import find, mix
from ...runtime.threads import ROWS_AT_ONCE, for_each
from .growth import Growth
from .simplex_store import Simplices


class Triangulation(NamedTuple):
    """A boundary as simplices, one a row."""

    corners: Ints  # Generators.
    neighbours: Ints  # The simplex across from each corner.
    normals: Floats | None = None  # Rough ones, with a gap of 1 at the centre. They save time.
    has_ties: bool = True  # Unless it is known that no unit came near a plane.


class _Survey(NamedTuple):
    own: int  # The live simplices that are no part of the seam.
    numbers: Ints  # By place: theirs in the table.
    seam: Ints  # A row a simplex: the key of its ridge, its place, and the place behind it.


def own_count(growth: Growth) -> int:
    """How many simplices a boundary has, apart from any seam."""
    return _survey(growth).own


def gathered(growths: list[Growth], labels: Ints) -> Triangulation:
    """With corners by their `labels`. Raises `CertificateError` unless the halves meet."""
    is_large = growths[0].live > ROWS_AT_ONCE
    surveys = for_each("Joining facets", growths, _survey, at_once=is_large)
    if len(surveys) == 2:
        _link(*surveys)
    count, store = sum(survey.own for survey in surveys), growths[0].simplices
    indices = (count, store.corners.shape[1]), np.int32
    table = empty_together(indices, indices, ((count, store.normals.shape[1]), np.float64))

    def copy(k: int) -> None:
        _copy(growths[k].simplices, growths[k].ray, surveys[k].numbers, labels, *table)

    for_each("Joining facets", range(len(growths)), copy, at_once=is_large)
    corners, neighbours, normals = table
    has_ties = any(growth.points.close_calls[0] for growth in growths)
    return Triangulation(corners, neighbours, normals, has_ties)


def _survey(growth: Growth) -> _Survey:
    numbers = np.empty(growth.progress.used, np.int32)
    seam = np.empty((growth.live, 3), np.int64)
    count = _number(growth.simplices, growth.ray, growth.points.salts, numbers, seam)
    seam = seam[: growth.live - count]
    return _Survey(count, numbers, seam.take(seam[:, 0].argsort(), axis=0))


def _link(one: _Survey, other: _Survey) -> None:
    """Number the second half after the first, and each seam as what lies behind the other."""
    if not len(one.seam) or not np.array_equal(one.seam[:, 0], other.seam[:, 0]):
        raise CertificateError("The halves of the boundary do not meet.")
    other.numbers[:] += one.own
    one.numbers[one.seam[:, 1]] = other.numbers[other.seam[:, 2]]
    other.numbers[other.seam[:, 1]] = one.numbers[one.seam[:, 2]]


@kernel
def _number(simplices: Simplices, ray: int, salts: Ints, numbers: Ints, seam: Ints) -> int:
    """Fill the arrays of a `_Survey`, and return its `own`."""
    corners = simplices.corners
    count = 0
    ridges = 0
    for simplex in range(len(numbers)):
        numbers[simplex] = count
        if simplices.alive[simplex]:
            j = find(corners, simplex, ray)
            if j >= corners.shape[1]:
                count += 1
                continue
            key = salts[ray]
            for corner in corners[simplex]:
                key ^= salts[corner]
            seam[ridges, 0] = key
            seam[ridges, 1] = simplex
            seam[ridges, 2] = simplices.neighbours[simplex, j]
            ridges += 1
    return count


@kernel
def _copy(
    simplices: Simplices,
    ray: int,
    numbers: Ints,
    labels: Ints,
    corners: Ints,
    neighbours: Ints,
    normals: Floats,
) -> None:
    """Write each live simplex that does not hold the `ray` to the row of its number."""
    size = corners.shape[1]
    for old in range(len(numbers)):
        if simplices.alive[old] and find(simplices.corners, old, ray) >= size:
            new = np.uintp(numbers[old])
            mix(normals, new, 1.0, simplices.normals, old, 0.0, simplices.normals, old)
            for j in range(size):
                corners[new, j] = labels[simplices.corners[old, j]]
                neighbours[new, j] = numbers[simplices.neighbours[old, j]]
