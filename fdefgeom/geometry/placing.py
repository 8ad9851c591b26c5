"""The incremental double-description kernel.

It starts from the orthant of weights and adds units, the most violated first. The boundary is
kept as simplices ("pieces") with their neighbours. A piece that ties with a new unit stays, so
a degenerate facet becomes several coplanar pieces and no piece is ever flat.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import CertificateError, LimitError
from ..runtime.jit import kernel, routine
from ..runtime.progress import stage
from ..runtime.simd import dot, dot_abs, mix
from .cone import Cone
from .planes import fit_plane, side, workspace
from .ridges import salts
from .tolerances import near_band

_DONE, _PAUSED, _NEEDS_ROOM, _TANGLED = range(4)
# Entries of `counters`.
_USED, _FREE, _STEP, _CURSOR, _WAITING, _WANTED, _WORK = range(7)
_FIRST_CAPACITY = 1 << 12
_WORK_PER_CALL = 20_000_000  # About a tenth of a second.


class _Pieces(NamedTuple):
    corners: Ints  # A dead piece has -1 as its first corner.
    neighbours: Ints  # Across from each corner.
    normals: Floats
    first_outside: Ints  # Head of the list of waiting units that the piece owns.
    seen: Ints  # Twice the step that last looked at the piece, plus 1 if it saw the new unit.
    free: Ints
    visible: Ints
    fresh: Ints


class _Units(NamedTuple):
    generators: Floats
    salts: Ints
    owner: Ints  # A piece that the unit is outside of, or -1.
    next_outside: Ints
    gap: Floats  # To the owner. The entry of ray 0 holds the gap that is served at present.
    centre: Floats
    work: Floats
    tolerance: float
    band: float


def triangulate(cone: Cone, most: int) -> tuple[Ints, Ints]:
    """Return the corners and the neighbours of the pieces of the boundary, unchecked.

    Raises `LimitError` as soon as there are more than `most` pieces.
    """
    pieces, units, counters = _start(cone)
    table = np.empty((_FIRST_CAPACITY, 2), np.int64)
    waiting = int(counters[_WAITING])
    with stage("Finding facets", waiting) as report:
        while (status := _advance(pieces, units, table, counters)) != _DONE:
            report(waiting - int(counters[_WAITING]))
            if status == _TANGLED:
                raise CertificateError("Gaps near the tolerance contradict each other.")
            if counters[_USED] - counters[_FREE] + counters[_WANTED] > 2 * most:
                raise too_many_facets(most)
            _refuse_above(most, counters)
            if status == _NEEDS_ROOM:
                wanted = int(counters[_WANTED])
                pieces = _with_room(pieces, int(counters[_USED]), wanted - int(counters[_FREE]))
                ridges = wanted * pieces.corners.shape[1]
                if len(table) < ridges:
                    table = np.empty((1 << ridges.bit_length(), 2), np.int64)
    _refuse_above(most, counters)
    corners, neighbours = pieces.corners[: counters[_USED]], pieces.neighbours[: counters[_USED]]
    del pieces
    alive = corners[:, 0] >= 0
    renumbered = np.cumsum(alive, dtype=np.int32) - 1
    return corners.compress(alive, axis=0), renumbered.take(neighbours.compress(alive, axis=0))


def too_many_facets(most: int) -> LimitError:
    return LimitError(
        f"The technology has more than {most:,} facets, efficient or not. Their number explodes "
        "with the number of columns: drop or merge columns, raise max_facets (--max-facets) if "
        "there is memory for it, or get a partial list from the method 'milp' with a time limit."
    )


def _refuse_above(most: int, counters: Ints) -> None:
    if counters[_USED] - counters[_FREE] > most:
        raise too_many_facets(most)


def _start(cone: Cone) -> tuple[_Pieces, _Units, Ints]:
    """The first simplex: the disposal rays, and one unit under variable returns."""
    generators, size = cone.generators, cone.space.dimension
    simplex = np.arange(size)
    normals = np.eye(size, cone.space.width)
    if cone.space.vrs:
        simplex[-1] = cone.smallest_unit
        unit = generators[cone.smallest_unit, :size]
        normals[:-1, size - 1] = -unit[:-1] / unit[-1]
    others = np.nonzero(~np.eye(size, dtype=bool))[1].reshape(size, size - 1)
    pieces = _Pieces(
        simplex[others].astype(np.int32),
        others.astype(np.int32),
        normals / (normals @ cone.centre.T),
        np.full(size, -1, np.int32),
        *(np.zeros(size, np.int32) for _ in range(4)),
    )
    pieces = _with_room(pieces, size, _FIRST_CAPACITY)
    count = len(generators)
    units = _Units(
        generators, salts(count), np.full(count, -1, np.int32), np.full(count, -1, np.int32),
        np.zeros(count), cone.centre, workspace(size), cone.tolerance, near_band(cone.tolerance),
    )  # fmt: skip
    # Every unit waits at first; the kernel's first step deals them out to the simplex.
    waiting = np.setdiff1d(np.arange(count), simplex, assume_unique=True)
    units.next_outside[np.append(0, waiting[:-1])[: len(waiting)]] = waiting
    counters = np.zeros(7, np.int64)
    counters[_USED], counters[_WAITING], counters[_CURSOR] = size, len(waiting), count
    return pieces, units, counters


def _with_room(pieces: _Pieces, used: int, more: int) -> _Pieces:
    if used + more <= len(pieces.corners):
        return pieces
    capacity = max(used + more, 2 * used)
    grown = _Pieces(*(np.zeros((capacity, *old.shape[1:]), old.dtype) for old in pieces))
    for old, new in zip(pieces[:-2], grown, strict=False):
        new[:used] = old[:used]
    return grown


@routine
def _is_outside(pieces: _Pieces, units: _Units, piece: int, unit: int, gap: float) -> bool:
    """Settle a gap that lies in the band, from the piece's corners if need be."""
    generators, corners, tolerance = units.generators, pieces.corners, units.tolerance
    if abs(gap) <= 0.25 * tolerance * dot_abs(pieces.normals, piece, generators, unit):
        return False
    if fit_plane(units.work, generators, corners, piece, units.centre, tolerance) == np.inf:
        return gap < 0
    return side(units.work, generators, corners, piece, generators, unit, tolerance) < 0


@routine
def _deal(pieces: _Pieces, units: _Units, unit: int, fresh: int, counters: Ints) -> None:
    """Give each unit of a list to a fresh piece that it is outside of; drop the rest."""
    normals, generators, band = pieces.normals, units.generators, units.band
    while unit >= 0:
        following = units.next_outside[unit]
        owner, least = -1, -band
        for k in range(fresh):
            piece = np.intp(pieces.fresh[k])
            gap = dot(normals, piece, generators, unit)
            if gap < least:
                owner, least = piece, gap  # type: ignore[assignment]
            elif gap <= band and owner < 0 and _is_outside(pieces, units, piece, unit, gap):
                owner, least = piece, min(gap, 0.0)  # type: ignore[assignment]
        units.owner[unit] = owner
        if owner < 0:
            counters[_WAITING] -= 1
        else:
            units.gap[unit] = least
            units.next_outside[unit] = pieces.first_outside[owner]
            pieces.first_outside[owner] = unit
        counters[_WORK] += fresh
        unit = following


@routine
def _find_visible(pieces: _Pieces, units: _Units, unit: int, step: int) -> tuple[int, int]:
    """List the pieces that a unit is outside of; count them and the ridges around them."""
    seen, visible = pieces.seen, pieces.visible
    visible[0] = units.owner[unit]
    seen[visible[0]] = 2 * step + 1
    done, count, horizon = 0, 1, 0
    while done < count:
        for j in range(pieces.neighbours.shape[1]):
            other = np.intp(pieces.neighbours[visible[done], j])
            if seen[other] < 2 * step:
                gap = dot(pieces.normals, other, units.generators, unit)
                outside = gap < 0
                if abs(gap) <= units.band:
                    outside = _is_outside(pieces, units, other, unit, gap)
                seen[other] = 2 * step + outside
                visible[count] = other
                count += outside
            horizon += seen[other] == 2 * step
        done += 1
    return count, horizon


@routine
def _build_fresh(
    pieces: _Pieces, units: _Units, unit: int, visible: int, table: Ints, slots: int, counters: Ints
) -> bool:
    """Join a unit to each ridge of the horizon. Return whether the new pieces close up."""
    corners, neighbours, normals = pieces.corners, pieces.neighbours, pieces.normals
    size, hidden = corners.shape[1], 2 * counters[_STEP]
    for slot in range(slots):
        table[slot, 1] = -1
    count, unpaired = 0, 0
    for v in range(visible):
        old = pieces.visible[v]
        beyond = max(-dot(normals, old, units.generators, unit), 1e-300)
        key = 0
        for j in range(size):
            key ^= units.salts[corners[old, j]]
        for j in range(size):
            kept = neighbours[old, j]
            if pieces.seen[kept] != hidden:
                continue
            if counters[_FREE]:
                counters[_FREE] -= 1
                new = pieces.free[counters[_FREE]]
            else:
                new = counters[_USED]
                counters[_USED] += 1
            pieces.fresh[count] = new
            count += 1
            pieces.first_outside[new] = -1
            # The new plane is the positive mix of its two parents that passes through the unit.
            within = max(dot(normals, kept, units.generators, unit), 0.0)
            share = 1.0 / (within + beyond)
            mix(normals, new, beyond * share, normals, kept, within * share, normals, old)
            ridge = key ^ units.salts[corners[old, j]]
            for k in range(size):
                corners[new, k] = corners[old, k]
                neighbours[kept, k] = new if neighbours[kept, k] == old else neighbours[kept, k]
                if k == j:
                    continue
                # Two fresh pieces are neighbours if they share all but one old corner.
                shared = ridge ^ units.salts[corners[old, k]]
                slot = shared & (slots - 1)
                while table[slot, 1] >= 0 and table[slot, 0] != shared:
                    slot = (slot + 1) & (slots - 1)
                if table[slot, 1] < 0:
                    table[slot, 0], table[slot, 1] = shared, (new << 16) | k
                    unpaired += 1
                else:
                    partner = table[slot, 1] >> 16
                    neighbours[new, k] = partner
                    neighbours[partner, table[slot, 1] & 0xFFFF] = new
                    unpaired -= 1
                    table[slot, 0] = ~shared  # A third piece on this ridge stays unpaired.
            corners[new, j], neighbours[new, j] = unit, kept
    return count > 0 and unpaired == 0


@kernel
def _advance(pieces: _Pieces, units: _Units, table: Ints, counters: Ints) -> int:
    """Add units until all are inside, storage runs out, or it is time to report."""
    size = pieces.corners.shape[1]
    counters[_WORK] = counters[_WANTED] = 0
    if counters[_STEP] == 0:
        counters[_STEP] = 1
        for piece in range(size + 1):
            pieces.fresh[piece] = piece
        _deal(pieces, units, np.intp(units.next_outside[0]), size + 1, counters)
    while counters[_WAITING]:
        if counters[_WORK] > _WORK_PER_CALL:
            return _PAUSED
        # Each sweep serves the units at least half as far out as the farthest one.
        if counters[_CURSOR] == len(units.owner):
            least = 0.0
            for unit in range(len(units.owner)):
                if units.owner[unit] >= 0:
                    least = min(least, units.gap[unit])
            units.gap[0] = 0.5 * least if least < -1e-14 else 0.0
            counters[_CURSOR] = 0
        unit = counters[_CURSOR]
        if units.owner[unit] < 0 or units.gap[unit] > units.gap[0]:
            counters[_CURSOR] += 1
            continue
        other = pieces.first_outside[units.owner[unit]]
        while other >= 0:
            if units.gap[other] < units.gap[unit]:
                unit = other
            other = units.next_outside[other]

        counters[_STEP] += 1
        visible, horizon = _find_visible(pieces, units, unit, counters[_STEP])
        room = len(pieces.corners) - counters[_USED] + counters[_FREE]
        if horizon >= room or horizon * size > len(table):
            counters[_WANTED] = horizon + 1
            return _NEEDS_ROOM
        slots = 1
        while slots < horizon * size:
            slots *= 2
        if not _build_fresh(pieces, units, unit, visible, table, slots, counters):
            return _TANGLED
        for v in range(visible):
            piece = pieces.visible[v]
            _deal(pieces, units, np.intp(pieces.first_outside[piece]), horizon, counters)
            pieces.corners[piece, 0] = -1
            pieces.free[counters[_FREE]] = piece
            counters[_FREE] += 1
        if units.owner[unit] >= 0:
            return _TANGLED
        counters[_WORK] += 8 * horizon * size
    return _DONE
