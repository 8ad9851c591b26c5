"""The search in exact arithmetic, for the nodes that floats leave in doubt."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...lp.exact import ExactSolver
from ...lp.programme import OPTIMAL, Programmes
from ...lp.rational import Vector, eliminate
from ..cone import Cone
from ..exact_cone import exact_generators
from ..frame import columns_of

_REMEMBERED = 64


def exact_work(cone: Cone) -> int:
    """What an exact LP or plane costs, in rows of a pivot in floats: double, for the idle core."""
    return 2000 * (cone.space.dimension**3 + 1000)


class ExactFace(NamedTuple):
    """Extreme units that share an efficient face, as generators."""

    members: frozenset[int]
    normal: Floats  # Positive weights that support the technology and touch them, rounded once.


class ExactSearch:
    """Takes the decimals as written. It calls `spend` with the work of each LP, beforehand."""

    def __init__(self, cone: Cone, extreme: Ints, spend: Callable[[float], None]) -> None:
        self._cone = cone
        self._extreme = extreme
        self._spend = spend
        space = cone.space
        units = cone.vectors_of(cone.labels[extreme])
        self._solver = ExactSolver(columns_of(cone, np.vstack([units, -units])))
        # The additive model of an inner point. Its dual asks for supporting weights of 1 or more,
        # and where the opposite of a unit has a lambda too, those must touch the unit.
        is_column = np.arange(space.width) < space.columns
        never = np.full(space.width, np.inf)
        first = units[[np.argmax(extreme >= cone.ray_count)]]
        inner = first + np.where(is_column, np.abs(first) + 1, 0)
        self._additive = Programmes.of(inner, np.where(is_column, -1, never), never, slack=0)
        self._recent: deque[ExactFace] = deque(maxlen=_REMEMBERED)

    def faces(self, chosen: list[int], candidates: list[int], fewest: int) -> Iterator[ExactFace]:
        """Faces that hold every efficient set of the chosen units and some candidates.

        Sets of fewer than `fewest` units are passed over. The steps are those of `tree`.
        """
        self._recent.clear()  # Or else the work would depend on the order of the doubts.
        return self._faces(chosen, candidates, fewest)

    def _faces(self, chosen: list[int], candidates: list[int], fewest: int) -> Iterator[ExactFace]:
        if len(chosen) + len(candidates) < fewest or not (cover := self._face_of(chosen)):
            return
        if whole := self._face_of(chosen + candidates):
            yield whole
            return
        candidates = [unit for unit in candidates if self._face_of([*chosen, unit])]
        covered = chosen
        for unit in candidates:
            if face := self._face_of([*covered, unit]):
                cover = face
                covered = [*covered, unit]
        yield cover
        for unit in [unit for unit in candidates if unit not in covered]:
            candidates = [other for other in candidates if other != unit]
            yield from self._faces([*chosen, unit], candidates, fewest)

    def share_a_face(self, units: list[int]) -> bool:
        return self._face_of(units) is not None

    def independent(self, face: ExactFace) -> list[int]:
        """As many members as are linearly independent."""
        units = sorted(face.members)
        places = eliminate([self._vectors[unit] for unit in units])[0] if units else []
        return [units[place] for place in places]

    @cached_property
    def _vectors(self) -> dict[int, Vector]:
        ray_count = self._cone.ray_count
        units = self._extreme[self._extreme >= ray_count]
        vectors = exact_generators(self._cone.subset(units - ray_count))
        return dict(zip([*range(ray_count), *units.tolist()], vectors, strict=True))

    def _face_of(self, units: list[int]) -> ExactFace | None:
        """The units with weights that show them to share an efficient face, if they do."""
        members = frozenset(units)
        count = len(self._extreme)
        for face in self._recent:
            if members <= face.members:
                return ExactFace(members, face.normal)
        self._spend(exact_work(self._cone))
        pool = np.append(np.arange(count), count + np.searchsorted(self._extreme, units))
        solved = self._solver.solve(pool, self._additive)
        if solved.status[0] != OPTIMAL:
            return None
        self._recent.appendleft(ExactFace(members, solved.duals[0]))
        return self._recent[0]
