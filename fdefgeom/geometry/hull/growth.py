"""A boundary that grows: the units that wait outside it, and the loop that adds them."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Places
from ...errors import CertificateError
from ...runtime.jit import inlined, kernel
from ...runtime.simd import dot
from ...tolerances.quickhull import LEAST_ORDERED_GAP
from ...tolerances.scores import PLATEAU
from .insertion import Points, Step, build_cone, find_horizon, is_outside
from .simplex_store import Simplices

SPARES = 2
_FIRST_ROOM = 1 << 11
_WORK_PER_CALL = 4_000_000  # Corners made and units dealt: about a tenth of a second.
_CLEAR = 1.0  # The gap of a unit that waits no more.


class _Outside(NamedTuple):
    """The outside sets: each waiting unit belongs to one simplex that it is outside of."""

    owner: Places
    following: Ints  # The next unit of the same owner, or -1.
    gap: Floats  # To the owner, so 0 or less; or `_CLEAR`.


class _Progress(NamedTuple):
    used: int  # Places of the store that have ever held a simplex.
    free: int  # Those of them that are free again.
    waiting: int  # Units outside.
    cursor: int  # The unit that the sweep has reached.
    served: float  # The sweep adds the units with a gap of this or less.
    visible: int  # The simplices of `Step.visible` whose units are yet to be dealt out,
    fresh: int  # and the simplices of `Step.fresh` that they go to.


@dataclass(eq=False)
class Growth:
    """The generators end in `SPARES` rows, for the rays of its halves."""

    points: Points
    simplices: Simplices
    step: Step
    outside: _Outside
    progress: _Progress
    ray: int  # The spare generator that a half adds.
    wanted: int = 0  # Simplices that the next unit adds, if the store has no room for them.

    @classmethod
    def of(cls, points: Points, corners: Ints, neighbours: Ints, normals: Floats) -> Growth:
        """Start from a closed boundary, with all generators but its corners to be dealt out."""
        (used, size), count = corners.shape, len(points.generators)
        capacity = _FIRST_ROOM + 2 * used
        simplices = Simplices.empty(capacity, size, normals.shape[1])
        simplices.corners[:used] = corners
        simplices.neighbours[:used] = neighbours
        simplices.normals[:used] = normals
        simplices.alive[:used] = True
        simplices.first_outside[:used] = -1
        step = Step.empty(capacity, size)
        step.fresh[:used] = np.arange(used)

        # The units start as one list, which a simplex in the next place has left behind.
        is_waiting = np.ones(count, bool)
        is_waiting[corners] = is_waiting[-SPARES:] = False
        units = np.append(np.flatnonzero(is_waiting), -1)
        outside = _Outside(
            np.empty(count, np.uint32), np.empty(count, np.int32), np.full(count, _CLEAR)
        )
        outside.following[units[:-1]] = units[1:]
        step.visible[0] = used
        simplices.first_outside[used] = units[0]
        progress = _Progress(
            used, free=0, waiting=len(units) - 1, cursor=count, served=0.0, visible=1, fresh=used
        )
        return cls(points, simplices, step, outside, progress, ray=count - 1)

    @property
    def live(self) -> int:
        """How many simplices the boundary has."""
        return self.progress.used - self.progress.free

    @property
    def waiting(self) -> int:
        return self.progress.waiting

    def owners(self) -> Places:
        """The simplex of each waiting unit."""
        return self.outside.owner[self.outside.gap <= 0]

    def has_reached(self, enough: int) -> bool:
        """Whether no unit waits, or all are dealt out among `enough` simplices."""
        return not self.waiting or (self.live >= enough and not self.progress.visible)

    def advance(self, enough: int) -> None:
        """Add units for a moment, or until there are `enough` simplices or a store is full."""
        if self.wanted:
            capacity = 3 * (self.progress.used + self.wanted)
            self.step = Step.empty(capacity, self.simplices.corners.shape[1])
            self.simplices = self.simplices.grown(self.progress.used, capacity)
        is_tangled, self.wanted, *state = _advance(
            self.simplices, self.points, self.step, self.outside, enough, *self.progress
        )
        self.progress = _Progress(*state)
        if is_tangled:
            raise CertificateError("Gaps near the tolerance contradict each other.")

    def with_ray(self, ray: int, room: int) -> Growth:
        """A copy that adds a spare generator before any unit, with a store of `room` or more.

        All units must have been dealt out, as they are once it `has_reached` some size.
        """
        used, points = self.progress.used, self.points
        simplices = self.simplices.grown(used, max(len(self.simplices.alive), room))
        gaps = np.einsum("ij,j->i", simplices.normals[:used], points.generators[ray])
        owner = np.where(simplices.alive[:used], gaps, np.inf).argmin()
        if not gaps[owner] < -points.band:
            raise CertificateError("The ray is not clearly outside.")
        outside = deepcopy(self.outside)
        outside.owner[ray] = owner
        outside.gap[ray] = -np.inf
        outside.following[ray] = simplices.first_outside[owner]
        simplices.first_outside[owner] = ray
        return Growth(
            points._replace(work=points.work.copy(), close_calls=points.close_calls.copy()),
            simplices,
            Step.empty(len(simplices.alive), simplices.corners.shape[1]),
            outside,
            self.progress._replace(waiting=self.waiting + 1, cursor=ray),
            ray,
        )


@inlined
def _descend_fresh(
    simplices: Simplices, generators: Floats, unit: int, start: int, sides: int
) -> tuple[int, float, float]:
    """The simplex method across the first `sides` of each simplex, which lead to new ones.

    Returns one of least gap, that gap, and the least of its neighbours'.
    """
    neighbours, normals = simplices.neighbours, simplices.normals
    best = start
    lowest = dot(normals, start, generators, unit)
    at = start
    least = np.inf
    while lowest < least:
        at = best
        least = lowest
        lowest = np.inf
        for k in range(np.uintp(sides)):
            other = neighbours[at, k]
            gap = dot(normals, other, generators, unit)
            best, lowest = other if gap < lowest else best, gap if gap < lowest else lowest
    return at, least, lowest


@inlined
def _deal(
    simplices: Simplices,
    points: Points,
    step: Step,
    outside: _Outside,
    visible: int,
    fresh: int,
    live: int,
) -> tuple[int, int]:
    """Give each unit of the dead simplices to the new one that it is farthest outside of.

    Returns a measure of the work, and how many of the units are outside no more.
    """
    normals = simplices.normals
    generators = points.generators
    band = points.band
    is_walk_shorter = fresh > 5 * simplices.corners.shape[1]
    sides = simplices.corners.shape[1] - (0 if fresh == live else 1)  # At first, all are new.
    owner = step.fresh[0]
    work = 0
    dropped = 0
    for k in range(np.uintp(visible)):
        following = simplices.first_outside[step.visible[k]]
        while following >= 0:
            unit = np.uint32(following)
            following = outside.following[unit]
            least = 0.0
            lowest = 0.0
            if is_walk_shorter:
                owner, least, lowest = _descend_fresh(simplices, generators, unit, owner, sides)
            if least >= -band and lowest <= least + PLATEAU:
                least = np.inf
                work += fresh // 8
                for place in range(np.uintp(fresh)):
                    new = step.fresh[place]
                    gap = dot(normals, new, generators, unit)
                    owner, least = new if gap < least else owner, gap if gap < least else least
            waits = least < -band
            if abs(least) <= band:
                for place in range(np.uintp(fresh)):
                    owner = step.fresh[place]
                    if dot(normals, owner, generators, unit) <= band and is_outside(
                        simplices.corners, normals, points, np.intp(owner), np.intp(unit)
                    ):
                        waits = True
                        least = min(least, 0.0)
                        break
            work += 1
            if waits:
                outside.owner[unit] = owner
                outside.gap[unit] = least
                outside.following[unit] = simplices.first_outside[owner]
                simplices.first_outside[owner] = unit
            else:
                outside.gap[unit] = _CLEAR
                dropped += 1
    return work, dropped


@inlined
def _sweep(gaps: Floats, cursor: int, served: float) -> tuple[int, float]:
    """Go on to a unit that is served. A sweep serves those half as far out as the farthest."""
    while cursor == len(gaps) or gaps[np.uintp(cursor)] > served:
        cursor += 1
        if cursor >= len(gaps):
            least, cursor = 0.0, 0
            for unit in range(np.uintp(len(gaps))):
                least = gaps[unit] if gaps[unit] < least else least
            served = 0.5 * least if least < -LEAST_ORDERED_GAP else 0.0
    return cursor, served


@inlined
def _take_farthest(first_outside: Ints, outside: _Outside, owner: int) -> int:
    """Take the farthest of a simplex's units out of its list."""
    unit = previous = first_outside[owner]
    before = -1
    while outside.following[previous] >= 0:
        other = outside.following[previous]
        if outside.gap[other] < outside.gap[unit]:
            unit, before = other, previous
        previous = other
    if before < 0:
        first_outside[owner] = outside.following[unit]
    else:
        outside.following[before] = outside.following[unit]
    return unit


@kernel
def _advance(
    simplices: Simplices,
    points: Points,
    step: Step,
    outside: _Outside,
    enough: int,
    used: int,
    free: int,
    waiting: int,
    cursor: int,
    served: float,
    visible: int,
    fresh: int,
) -> tuple[bool, int, int, int, int, int, float, int, int]:
    """Add units until all are inside, there are `enough` simplices, or storage or time runs out.

    It takes the fields of `_Progress`, and returns them after two more: whether the boundary
    failed to close, and the room wanted.
    """
    is_tangled = False
    wanted = 0
    work = 0
    while work < _WORK_PER_CALL:
        dealing, dropped = _deal(simplices, points, step, outside, visible, fresh, used - free)
        waiting -= dropped
        if not waiting or used - free >= enough:
            visible = 0
            break
        cursor, served = _sweep(outside.gap, cursor, served)
        owner = np.intp(outside.owner[cursor])
        unit = np.intp(_take_farthest(simplices.first_outside, outside, owner))
        visible, fresh = find_horizon(simplices, points, step, unit, owner)
        if fresh >= min(len(step.fresh), len(simplices.alive) - used + free):
            for k in range(visible):
                simplices.alive[step.visible[k]] = True
            outside.following[unit] = simplices.first_outside[owner]
            simplices.first_outside[owner] = unit
            wanted = fresh
            visible = 0
            break
        outside.gap[unit] = _CLEAR
        waiting -= 1
        reused = min(free, fresh)
        for k in range(fresh):
            step.fresh[k] = simplices.free[free - 1 - k] if k < reused else used + k - reused
        used += fresh - reused
        free -= reused
        if not build_cone(simplices, points, step, unit, fresh):
            is_tangled = True
            break
        for k in range(visible):
            simplices.free[free + k] = step.visible[k]
        free += visible
        work += dealing + fresh * simplices.corners.shape[1]
    return is_tangled, wanted, used, free, waiting, cursor, served, visible, fresh
