"""Storage for the simplices of a growing boundary. New ones take the places of dead ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints, Places, empty_together


class Simplices(NamedTuple):
    """One row a place. A place is in use, or listed in `free`, or has never been used."""

    corners: Places  # Generators.
    neighbours: Places  # The simplex across from each corner.
    normals: Floats  # Facing inward, with a gap of 1 at the cone's centre.
    alive: Bools
    first_outside: Ints  # Head of the list of waiting units that the simplex owns, or -1.
    free: Places  # A stack of the places of dead simplices.

    @classmethod
    def empty(cls, capacity: int, size: int, width: int) -> Simplices:
        return cls(
            *empty_together(
                ((capacity, size), np.uint32),  # `find` reads into the spare line behind these two.
                ((capacity, size), np.uint32),
                ((capacity, width), np.float64),
                ((capacity,), bool),
                ((capacity,), np.int32),
                ((capacity,), np.uint32),
            )
        )

    def grown(self, used: int, capacity: int) -> Simplices:
        larger = Simplices.empty(capacity, self.corners.shape[1], self.normals.shape[1])
        for name in self._fields:
            getattr(larger, name)[:used] = getattr(self, name)[:used]
        return larger
