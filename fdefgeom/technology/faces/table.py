"""The maximal efficient faces, with their members' vectors, their planes and an index."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Places
from ...geometry.facet_list import FaceList
from ...runtime.jit import kernel
from ...runtime.simd import dot, mix
from ..envelopment import Envelopment
from .index import FaceIndex


class FaceTable(NamedTuple):
    units: Floats  # Their vectors, each scaled to the size 1.
    size: Floats  # One row: the weights that give a vector's size. No improvement raises it.
    least: Floats  # In each column of `units`.
    starts: Ints  # Face k has the units ``members[starts[k]:starts[k + 1]]``,
    members: Places
    planes: Floats  # none of which is within this plane, whatever the error of its normal.
    by_ratios: FaceIndex
    vrs: bool

    @classmethod
    def of(cls, faces: FaceList, envelopment: Envelopment) -> FaceTable:
        space, vectors = envelopment.space, envelopment.columns.points
        members = faces.members.relabel(envelopment.places)
        size = np.zeros((1, space.width))
        size[0, space.columns if space.vrs else slice(space.inputs)] = 1.0
        units, planes = vectors / (vectors @ size.T), np.zeros((len(members), space.width))
        planes[:, : space.dimension] = faces.normals[:, : space.dimension]
        _lower_planes(units, size, members.starts, members.items, planes)
        signs = np.append(np.sign(space.scale), 1.0)[: space.dimension]
        return cls(
            units=units,
            size=size,
            least=units.min(axis=0),
            starts=members.starts,
            members=members.items.view(np.uint32),
            planes=planes,
            by_ratios=FaceIndex.of(vectors, members, signs),
            vrs=space.vrs,
        )


@kernel
def _lower_planes(units: Floats, size: Floats, starts: Ints, members: Ints, planes: Floats) -> None:
    """Move each plane to the innermost of its face's members."""
    for face in range(len(planes)):
        gap = 0.0
        for place in range(starts[face], starts[face + 1]):
            gap = max(gap, dot(planes, face, units, members[place]))
        mix(planes, face, 1.0, planes, face, -gap, size, 0)
