"""A partial set may miss the unit's own place on its frontier. One proved point supplies it."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, Ints, Ragged
from ...geometry.output_sets.finding import OutputSets
from ...technology.output_sets import Batch, EfficientPoint
from ...tolerances.ladder import SAME_POINT


def is_on_a_mode(sets: OutputSets, unit: int) -> bool:
    """Whether a listed mode is known to hold the unit."""
    first, last = sets.vertex_starts[unit : unit + 2]
    under = first + np.flatnonzero(sets.holds_unit[first:last])
    members = Ragged(sets.member_starts, sets.members)
    holders = members.owners()[np.isin(members.items, under)]
    return bool(len(holders)) and np.bincount(holders).max() == len(under)


def with_point(batch: Batch, unit: int, found: EfficientPoint, own: Floats) -> Batch:
    """The point is a vertex of the listed modes on whose planes it lies, or else of one of its own.

    `own` is where the unit stands.
    """
    sets = batch.sets
    first, new = sets.vertex_starts[unit : unit + 2]
    if len(same := first + np.flatnonzero(_coincide(sets.vertices[first:new], found.point))):
        new = same[0]
    else:
        sets = _with_vertex(sets, unit, found)
        batch = batch._replace(peers=_inserted(batch.peers, new, found.peers, -1))
    holds_unit = sets.holds_unit.copy()
    holds_unit[first : sets.vertex_starts[unit + 1]] = False
    holds_unit[new] = _coincide(found.point, own)
    return batch._replace(sets=sets._replace(holds_unit=holds_unit))


def _with_vertex(sets: OutputSets, unit: int, found: EfficientPoint) -> OutputSets:
    new, later = sets.vertex_starts[unit + 1], np.arange(len(sets.vertex_starts)) > unit
    modes, normals = np.arange(*sets.mode_starts[unit : unit + 2]), sets.normals
    anchors = sets.vertices[sets.members[sets.member_starts[modes]]]
    gaps = (normals[modes] * (found.point - anchors)).sum(axis=1)
    terms = (normals[modes] * (np.abs(found.point) + np.abs(anchors))).sum(axis=1)
    holders, mode_starts = modes[np.abs(gaps) <= SAME_POINT * terms], sets.mode_starts
    owners = Ragged(sets.member_starts, sets.members).owners()
    if not len(holders):
        holders, mode_starts = mode_starts[[unit + 1]], mode_starts + later
        owners = owners + (owners >= holders[0])
        normals = np.insert(normals, holders[0], found.normal, axis=0)
    items = np.append(sets.members + (sets.members >= new), np.full(len(holders), new))
    members = Ragged.from_pairs(np.append(owners, holders), items, len(normals))
    return sets._replace(
        vertex_starts=sets.vertex_starts + later,
        mode_starts=mode_starts,
        vertices=np.insert(sets.vertices, new, found.point, axis=0),
        generators=np.insert(sets.generators, new, -1, axis=0),
        lambdas=_inserted(sets.lambdas, new, found.lambdas, 0),
        holds_unit=np.insert(sets.holds_unit, new, False),
        normals=normals,
        member_starts=members.starts.astype(np.int64),
        members=members.items.astype(np.int32),
    )


def _inserted(table: np.ndarray, place: int, row: Floats | Ints, filler: int) -> np.ndarray:
    """The row may be longer than the table's."""
    wider = np.pad(table, ((0, 0), (0, len(row) - table.shape[1])), constant_values=filler)
    return np.insert(wider, place, row, axis=0)


def _coincide(points: Floats, point: Floats) -> Bools | np.bool_:
    return (np.abs(points - point) <= SAME_POINT * np.abs(point)).all(axis=-1)
