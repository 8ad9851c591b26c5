"""Planes that rule out faces. A cut holds some units, and no face of those alone need be tried.

A unit has a bit for each of the last 64 cuts, so a face is tested against all of them at once.
Most units are in no face that is tested, so the bits are only found when they are asked for.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Places
from ...lp.basis import assign
from ...runtime.jit import inlined
from ...runtime.simd import dot, dot_abs
from ...tolerances.efficient import OFF_PLANE

_KEPT = 64
_FIRST, _NEXT = range(2)


class Cuts(NamedTuple):
    """One thread's cuts, numbered as they come. Cut k has the slot k modulo `_KEPT`."""

    planes: Floats
    least_gaps: Floats  # A cut holds the units that are clearly further within its plane.
    numbers: Ints  # Of the first cut that counts, and of the next.
    masks: Ints  # For each unit, the slots whose cuts hold it,
    known: Ints  # of those below this number.

    @classmethod
    def empty(cls, units: Floats) -> Cuts:
        masks, known = np.zeros((2, len(units)), np.int64)
        planes = np.zeros((_KEPT, units.shape[1]))
        return cls(planes, np.zeros(_KEPT), np.zeros(2, np.int64), masks, known)


@inlined
def forget_cuts(cuts: Cuts) -> None:
    cuts.numbers[_FIRST] = cuts.numbers[_NEXT]


@inlined
def add_cut(cuts: Cuts, planes: Floats, k: int, least_gap: float) -> None:
    slot = cuts.numbers[_NEXT] % _KEPT
    assign(cuts.planes, slot, 1.0, planes, k)
    cuts.least_gaps[slot] = least_gap
    cuts.numbers[_NEXT] += 1


@inlined
def add_to_last_cut(cuts: Cuts, units: Floats, unit: int) -> None:
    slot = (cuts.numbers[_NEXT] - 1) % _KEPT
    cuts.masks[unit] = _mask(cuts, units, unit) | np.int64(1) << slot


@inlined
def is_cut_off(cuts: Cuts, units: Floats, pool: Places) -> bool:
    """Whether one cut holds all of a pool."""
    common = np.int64(-1 if cuts.numbers[_NEXT] > cuts.numbers[_FIRST] else 0)
    for place in range(len(pool)):
        common &= _mask(cuts, units, pool[place])
    return common != 0


@inlined
def _mask(cuts: Cuts, units: Floats, unit: int) -> np.int64:
    first, last, known = cuts.numbers[_FIRST], cuts.numbers[_NEXT], cuts.known[unit]
    if known < last:
        mask = cuts.masks[unit] if known > first else np.int64(0)
        for number in range(max(known, first, last - _KEPT), last):
            slot = number & (_KEPT - 1)
            gap = dot(cuts.planes, slot, units, unit)
            gap -= OFF_PLANE * dot_abs(cuts.planes, slot, units, unit)
            mask = mask & ~(np.int64(1) << slot) | np.int64(gap > cuts.least_gaps[slot]) << slot
        cuts.masks[unit], cuts.known[unit] = mask, last
    return cuts.masks[unit]
