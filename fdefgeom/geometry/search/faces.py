"""The maximal efficient faces, from the faces that the search yields."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Bools, Floats, Ints, Ragged
from ...errors import CertificateError
from ...tolerances.quickhull import NEVER_ZERO
from ...tolerances.search import NEAR_TIE_TOLERANCES
from ..cone import Cone
from ..facet_list import FaceList, labelled_lists
from ..incidence import supersets
from .exact import ExactFace
from .exploration import Exploration, Found, Limits

_WORK_PER_FACE = 1000  # Of sorting and listing it.


def search_faces(
    cone: Cone, extreme: Ints, limits: Limits, on_estimate: Callable[[float], None] | None = None
) -> FaceList:
    """All maximal efficient faces; `CertificateError` if gaps near the tolerance leave doubt."""
    exploration = Exploration(cone, extreme, 0, _WORK_PER_FACE, limits, on_estimate)
    nothing = np.empty(0, np.int64)
    parts = [Found(Ragged.from_lists([]), nothing, np.empty((0, cone.space.width)))]
    exact: dict[frozenset[int], ExactFace] = {}
    count = 0
    for found in exploration:
        if isinstance(found, Found):
            parts.append(found)
            count += len(found.ranks)
            exploration.require_room(count)
        elif found.members:
            exact[found.members] = found
    for face in exact.values():
        ranks = np.array([len(exploration.exact.independent(face))])
        members = Ragged.from_lists([sorted(face.members)])
        parts.append(Found(members, ranks, face.normal[None]))
    sizes = np.concatenate([part.members.sizes for part in parts])
    items = np.concatenate([part.members.items for part in parts])
    ranks = np.concatenate([part.ranks for part in parts])
    normals = np.concatenate([part.normals for part in parts])
    members = Ragged.from_pairs(Ragged.from_sizes(sizes, items).owners(), items, len(sizes))
    places = members.ranks()
    kept = np.argsort(places, kind="stable")
    if exact:  # These may repeat a face, lie in one, or hold one.
        kept = kept[np.diff(places[kept], prepend=-1) > 0]
        kept = kept[_are_maximal(members.take(kept), kept >= count, len(cone.generators))]
        if cone.tolerance:
            for k in kept[kept >= count]:
                _require_no_tie(cone, extreme, members[k], normals[k])
    exploration.require_room(len(kept))
    members = members.take(kept)
    normals = normals[kept]
    normals = normals / (normals * cone.centre).sum(axis=1, keepdims=True)
    return FaceList.of(cone, labelled_lists(cone, members), normals, ranks[kept])


def _are_maximal(faces: Ragged, is_exact: Bools, generators: int) -> Bools:
    """Of two faces that floats found neither holds the other, which spares most comparisons."""
    exact = faces.take(np.flatnonzero(is_exact))
    maximal = supersets(faces, exact.transpose(generators))[0] == 0
    maximal[is_exact] = supersets(exact, faces.transpose(generators))[0] == 1
    return maximal


def _require_no_tie(cone: Cone, extreme: Ints, members: Ints, normal: Floats) -> None:
    """Exact arithmetic knows no ties, so it may keep a weight or a gap that is one."""
    terms = np.abs(cone.generators[members] * normal)
    fractions = (terms / np.maximum(terms.sum(axis=1, keepdims=True), NEVER_ZERO)).max(axis=0)
    fractions = fractions[: cone.space.columns]
    rest = cone.generators[np.setdiff1d(extreme, members)] * normal
    near = NEAR_TIE_TOLERANCES * cone.tolerance
    faint = (fractions > 0) & (fractions < near)
    if faint.any() or (rest.sum(axis=1) < near * np.abs(rest).sum(axis=1)).any():
        raise CertificateError("Gaps near the tolerance leave an efficient face unclear.")
