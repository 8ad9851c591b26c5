"""Array types, and ragged lists of integers held in two flat arrays."""

from __future__ import annotations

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


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Return a view that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


@dataclass(frozen=True, eq=False)
class Ragged:
    """Lists of integers: list ``k`` is ``items[starts[k]:starts[k + 1]]``."""

    starts: Ints  # int64
    items: Ints  # int32

    @classmethod
    def from_sizes(cls, sizes: Ints, items: Ints) -> Ragged:
        starts = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=starts[1:])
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
        keys = np.sort((owners.astype(np.int64) << 32) | items)
        keys = keys[np.diff(keys, prepend=-1) != 0]
        return cls.from_sizes(np.bincount(keys >> 32, minlength=count), keys & 0xFFFFFFFF)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, k: int | np.integer[Any]) -> Ints:
        return self.items[self.starts[k] : self.starts[k + 1]]

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    def owners(self) -> Ints:
        """The list that each entry of `items` belongs to."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)

    def take(self, which: Ints) -> Ragged:
        sizes = self.sizes[which]
        if len(self) and self.sizes.min() == self.sizes.max():
            return Ragged.from_matrix(self.items.reshape(len(self), -1).take(which, axis=0))
        shift = np.repeat(self.starts[which] - (np.cumsum(sizes) - sizes), sizes)
        return Ragged.from_sizes(sizes, self.items[shift + np.arange(len(shift))])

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

    def ranks(self) -> Ints:
        """For each list, how many come before it in dictionary order; equal lists tie."""
        ranks = np.zeros(len(self), np.int64)
        if not len(self.items):
            return ranks
        bits = (int(self.items.max()) + 1).bit_length()
        tied, depth = np.arange(len(self)), 0
        # Each round sorts the lists still tied by as many further items as fit in one integer.
        while len(tied) and depth < (sizes := self.sizes[tied]).max():
            before, firsts = ranks[tied], self.starts[tied]
            keys = before.copy()
            room = (63 - int(before.max()).bit_length()) // bits
            for _ in range(min(room, int(sizes.max()) - depth)):
                keys <<= bits
                keys |= (self.items.take(firsts + depth, mode="clip") + 1) * (depth < sizes)
                depth += 1
            order = np.argsort(keys)
            tied, keys, before = tied[order], keys[order], before[order]
            run = _run_starts(keys)
            ranks[tied] = before + run - _run_starts(before)
            tied = tied[np.bincount(run)[run] > 1]
        return ranks


def _run_starts(ordered: Ints) -> Ints:
    """For each entry of a sorted array, the position of the first one equal to it."""
    fresh = np.diff(ordered, prepend=-1) != 0
    return np.maximum.accumulate(np.arange(len(ordered)) * fresh)
