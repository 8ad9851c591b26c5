"""The FDEFs, from the faces that the search yields."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Ints, Ragged
from ...errors import CertificateError
from ..certify.candidates import Planes, joined, judge_of
from ..cone import Cone
from ..incidence import supersets
from .exact import exact_work
from .exploration import Exploration, Found, Limits


class FacetSearch:
    """`facets` is sound whenever `run` stops."""

    def __init__(
        self,
        cone: Cone,
        extreme: Ints,
        limits: Limits,
        on_estimate: Callable[[float], None] | None = None,
    ) -> None:
        self._cone = cone
        self._extreme = extreme
        self._most = limits.faces
        self._corners = cone.space.dimension - 1
        # The work of fitting a plane, and of setting each generator against it.
        fit = 5 * (len(cone.generators) + self._corners**2)
        self._price = fit if cone.tolerance else exact_work(cone)
        self._exploration = Exploration(
            cone, extreme, self._corners, self._price, limits, on_estimate
        )
        self._parts: list[Planes] = []

    def run(self) -> None:
        cone = self._cone
        exploration = self._exploration
        count = 0
        judge = judge_of(cone, self._extreme)
        for found in exploration:
            if isinstance(found, Found):
                places = found.members.starts[:-1, None] + np.arange(self._corners)
                corners = found.members.items[places]
            else:
                corners = np.array([exploration.exact.independent(found)])
                exploration.spend(self._price)
            if corners.shape[1] == self._corners:
                self._parts.append(judge.facets(corners))
                count += len(self._parts[-1].normals)
            if count > self._most:
                count = len(self.facets().normals)
                exploration.require_room(count)

    def facets(self) -> Planes:
        """The FDEFs so far. One with more than D - 1 members may have been met several times."""
        planes = joined(self._cone, self._parts)
        is_extreme = np.isin(np.arange(len(self._cone.generators)), self._extreme)
        members = planes.units.keep(is_extreme[planes.units.items])
        ranks = members.ranks()
        # Threads report in any order, so the corners choose which copy is kept.
        order = np.lexsort((Ragged.from_matrix(planes.corners).ranks(), ranks))
        kept = order[np.diff(ranks[order], prepend=-1) > 0]
        planes, members = planes.take(kept), members.take(kept)
        self._parts = [planes]
        if self._cone.tolerance and (crowded := members.sizes > self._corners).any():
            holders = members.take(np.flatnonzero(crowded)).transpose(len(self._cone.generators))
            holder_counts, _ = supersets(Ragged.from_matrix(planes.corners), holders)
            # A crowded facet holds its own corners.
            if (holder_counts > np.where(crowded, 1, 0)).any():
                raise CertificateError("Gaps near the tolerance make two facets overlap.")
        return planes
