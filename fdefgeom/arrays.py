"""Array types, and ragged lists of integers held in two flat arrays."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
# Unsigned, which spares a kernel the test for a negative index.
Places: TypeAlias = NDArray[np.uint32]
Bools: TypeAlias = NDArray[np.bool_]

_FEW = 256  # Lists, for which the plainest way is the quickest.
_CACHE_LINE, _HUGE_PAGE = 64, 1 << 21  # Bytes.


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Return a view that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


def empty_together(*layouts: tuple[tuple[int, ...], type]) -> list[NDArray[Any]]:
    """Empty arrays of the given shapes and types, cut from one block.

    NumPy asks for huge pages for a large block, and those are far quicker to touch for the first
    time. Each array starts on a cache line, and has a spare one behind it.
    """
    sizes = [math.prod(shape) * np.dtype(kind).itemsize for shape, kind in layouts]
    total = sum(sizes) + 2 * _CACHE_LINE * len(sizes)
    unit = _HUGE_PAGE if total >= _HUGE_PAGE else _CACHE_LINE
    block = np.empty(total + 2 * unit, np.uint8)
    start, arrays = -block.ctypes.data % unit, []
    for (shape, kind), size in zip(layouts, sizes, strict=True):
        arrays.append(np.ndarray(shape, kind, block, start))
        start += size + -size % _CACHE_LINE + _CACHE_LINE
    return arrays


@dataclass(frozen=True, eq=False)
class Ragged:
    """Lists of integers: list ``k`` is ``items[starts[k]:starts[k + 1]]``."""

    starts: Ints  # int64
    items: Ints  # int32

    @classmethod
    def from_sizes(cls, sizes: Ints, items: Ints) -> Ragged:
        starts = np.zeros(len(sizes) + 1, np.int64)
        np.add.accumulate(sizes, out=starts[1:], dtype=np.int64)
        return cls(starts, np.ascontiguousarray(items, np.int32))

    @classmethod
    def from_lists(cls, lists: Iterable[Sequence[int] | Ints]) -> Ragged:
        lists = list(lists)
        sizes = np.array([len(one) for one in lists], np.int64)
        return cls.from_sizes(sizes, np.fromiter(chain.from_iterable(lists), np.int32))

    @classmethod
    def from_matrix(cls, matrix: Ints) -> Ragged:
        starts = np.arange(len(matrix) + 1, dtype=np.int64) * matrix.shape[1]
        return cls(starts, np.ascontiguousarray(matrix, np.int32).reshape(-1))

    @classmethod
    def from_pairs(cls, owners: Ints, items: Ints, count: int) -> Ragged:
        """Gather (owner, item) pairs into `count` ascending lists without repeats."""
        if not len(items):
            return cls(np.zeros(count + 1, np.int64), np.empty(0, np.int32))
        keys = np.sort((owners.astype(np.int64) << 32) | items)
        keys = keys[_is_new(keys)]
        return cls.from_sizes(np.bincount(keys >> 32, minlength=count), keys & 0xFFFFFFFF)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, k: int | np.integer[Any]) -> Ints:
        return self.items[self.starts[k] : self.starts[k + 1]]

    @cached_property
    def sizes(self) -> Ints:
        return self.starts[1:] - self.starts[:-1]

    @cached_property
    def _is_matrix(self) -> bool:
        return bool(len(self) and self.sizes.max() * len(self) == len(self.items))

    def owners(self) -> Ints:
        """The list that each entry of `items` belongs to."""
        return np.arange(len(self), dtype=np.int32).repeat(self.sizes)

    def take(self, which: Ints) -> Ragged:
        if self._is_matrix:
            return Ragged.from_matrix(self.items.reshape(len(self), -1).take(which, axis=0))
        sizes = self.sizes[which]
        if len(sizes) > _FEW and 0 < sizes.min() == sizes.max():
            windows = np.lib.stride_tricks.sliding_window_view(self.items, int(sizes[0]))
            return Ragged.from_matrix(windows[self.starts[which]])
        places = (self.starts[1:][which] - sizes.cumsum()).repeat(sizes)
        places += np.arange(len(places))
        return Ragged.from_sizes(sizes, self.items.take(places))

    def keep(self, wanted: Bools) -> Ragged:
        """Drop the entries of `items` that are not `wanted`."""
        dropped_before = np.searchsorted(np.flatnonzero(~wanted), self.starts)
        return Ragged(self.starts - dropped_before, self.items[wanted])

    def relabel(self, labels: Ints) -> Ragged:
        return Ragged(self.starts, labels.astype(np.int32, copy=False).take(self.items))

    def transpose(self, count: int) -> Ragged:
        """For each item below `count`, the lists that hold it."""
        return Ragged.from_pairs(self.items, self.owners(), count)

    def tolist(self) -> list[list[int]]:
        items, starts = self.items.tolist(), self.starts.tolist()
        return [items[starts[k] : starts[k + 1]] for k in range(len(self))]

    def order(self) -> Ints:
        """The lists in dictionary order, equal ones as they stand."""
        if not (self._is_matrix and len(self.items)):
            return np.argsort(self.ranks(), kind="stable")
        columns = self.items.reshape(len(self), -1).T
        if len(self) <= _FEW:
            return np.lexsort(columns[::-1])
        # A radix sort, last columns first. A key ends in its place, as `sort` outruns `argsort`.
        order = places = np.arange(len(self))
        bits = (int(self.items.max()) + 1).bit_length()
        place_bits = len(self).bit_length()
        room = (63 - place_bits) // bits
        for last in range(len(columns), 0, -room):
            keys = np.zeros(len(self), np.int64)
            for column in columns[max(last - room, 0) : last]:
                keys <<= bits
                keys |= column
            keys = np.sort(keys.take(order) << place_bits | places)
            order = order.take(keys & ((1 << place_bits) - 1))
        return order

    def ranks(self) -> Ints:
        """For each list, how many come before it in dictionary order; equal lists tie."""
        ranks = np.zeros(len(self), np.int64)
        if not len(self.items):
            return ranks
        if self._is_matrix:
            order = self.order()
            rows = self.items.reshape(len(self), -1)[order]
            is_new = np.ones(len(self), bool)
            (rows[1:] != rows[:-1]).any(axis=1, out=is_new[1:])
            ranks[order] = _run_starts(is_new)
            return ranks
        bits = (int(self.items.max()) + 1).bit_length()
        tied = np.arange(len(self))
        depth = 0
        # Each round sorts the lists still tied by as many further items as fit in one integer.
        while len(tied) and depth < (sizes := self.sizes[tied]).max():
            before = ranks[tied]
            firsts = self.starts[tied]
            keys = before.copy()
            room = (63 - int(before.max()).bit_length()) // bits
            for _ in range(min(room, int(sizes.max()) - depth)):
                keys <<= bits
                keys |= np.where(depth < sizes, self.items.take(firsts + depth, mode="clip") + 1, 0)
                depth += 1
            order = np.argsort(keys)
            tied = tied[order]
            keys = keys[order]
            before = before[order]
            run = _run_starts(_is_new(keys))
            ranks[tied] = before + run - _run_starts(_is_new(before))
            tied = tied[np.bincount(run)[run] > 1]
        return ranks


def _is_new(ordered: Ints) -> Bools:
    """Which entries differ from the one before."""
    is_new = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    return is_new


def _run_starts(is_new: Bools) -> Ints:
    """For each entry, the position of the last new one up to it."""
    return np.maximum.accumulate(np.where(is_new, np.arange(len(is_new)), 0))
