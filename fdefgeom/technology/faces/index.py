"""Which faces a box of points may meet, by the ratios of the columns.

If a mix has at least the ratio r of one column to another, so has one of its members. For each
ordered pair of columns and some such r, the index has a bit for every face with such a member.
Under variable returns the constant counts as a column, and negative columns are moved up to 0.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Places, Ragged
from ...runtime.jit import inlined, kernel
from ...runtime.simd import lowest_bit

_LEVELS = 32  # Ratios for each pair; a power of two.
_LEAST_SHARE = 0.25  # A ratio with fewer of the units below it would rule out few faces.
_MOST_BITS = 1 << 29  # A larger index gets fewer levels.
_WORD = 64


class FaceIndex(NamedTuple):
    signs: Floats  # A vector's values are ``signs * vector + shifts``.
    shifts: Floats
    pairs: Ints  # Of columns, one a row.
    ratios: Floats  # For each pair, ascending from 0.
    bits: Ints  # A row for each entry of `ratios`.

    @classmethod
    def of(cls, units: Floats, members: Ragged, signs: Floats) -> FaceIndex:
        values = units[:, : len(signs)] * signs
        shifts = 0.0 - values.min(axis=0, initial=0.0)
        pairs = np.ascontiguousarray(np.argwhere(~np.eye(len(signs), dtype=bool)))
        above, below = (values + shifts).T[pairs.T]
        with np.errstate(divide="ignore", over="ignore"):
            own = above / np.where(above > 0, below, 1.0)
        levels = _LEVELS
        while levels > 2 and levels * len(pairs) * len(members) > _MOST_BITS:
            levels //= 2
        shares = np.linspace(_LEAST_SHARE, 1, levels, endpoint=False)
        ratios = np.sort(own).take((shares * len(units)).astype(int), axis=1)
        ratios[:, 0] = 0.0
        rows = np.empty((len(units), len(pairs)), np.int64)
        for pair, steps in enumerate(ratios):
            rows[:, pair] = pair * levels + steps.searchsorted(own[pair], "right") - 1
        bits = np.zeros((ratios.size, -(-len(members) // _WORD)), np.int64)
        masks, column = np.zeros(len(units), np.int64), np.zeros(ratios.size, np.int64)
        _mark_faces(members.starts, members.items, rows, masks, column, bits)
        by_level = bits.reshape(len(pairs), levels, -1)
        for level in reversed(range(levels - 1)):
            by_level[:, level] |= by_level[:, level + 1]
        return cls(signs, shifts, pairs, ratios, bits)


@kernel
def _mark_faces(
    starts: Ints, members: Ints, rows: Ints, masks: Ints, column: Ints, bits: Ints
) -> None:
    """Set each face's bit in the `rows` of its members. `masks` and `column` are scratch, of 0."""
    for first in range(0, len(starts) - 1, _WORD):
        last = min(first + _WORD, len(starts) - 1)
        for face in range(first, last):
            for place in range(starts[face], starts[face + 1]):
                masks[members[place]] |= np.int64(1) << (face - first)
        for place in range(starts[first], starts[last]):
            unit = np.uintp(members[place])
            mask, masks[unit] = masks[unit], 0
            for pair in range(rows.shape[1] if mask else 0):
                column[np.uintp(rows[unit, pair])] |= mask
        for row in range(len(column)):
            bits[row, first // _WORD], column[row] = column[row], 0


@inlined
def faces_in_box(index: FaceIndex, lows: Floats, highs: Floats, words: Ints, faces: Places) -> int:
    """List the faces that may have a mix with values in a box, and return their number.

    `words` is scratch, as long as a row of the bits.
    """
    for place in range(len(words)):
        words[place] = index.bits[0, place]
    for pair in range(len(index.pairs)):
        low, high = lows[index.pairs[pair, 0]], highs[index.pairs[pair, 1]]
        level = _level(index.ratios, pair, low / high) if low > 0 and high >= 0 else 0
        row = index.bits[pair * index.ratios.shape[1] + level]
        for place in range(len(words) if level else 0):
            words[place] &= row[place]
    count = 0
    for place in range(len(words)):
        word = words[place]
        while word:
            bit = lowest_bit(word)
            faces[count] = _WORD * place + bit
            word ^= np.int64(1) << bit
            count += 1
    return count


@inlined
def _level(ratios: Floats, pair: int, ratio: float) -> int:
    """The place of a pair's last ratio that is no greater."""
    level, step = 0, ratios.shape[1] // 2
    while step:
        level += step if ratios[pair, np.uintp(level + step)] <= ratio else 0
        step >>= 1
    return level
