"""Which maximal face holds a mix. A face holds one only if it has all the mix's peers."""

from __future__ import annotations

import numpy as np

from ...arrays import Ints, Ragged
from ...runtime.jit import kernel


class Holders:
    def __init__(self, members: Ragged, ranks: Ints, units: int) -> None:
        """The faces' members are among so many units."""
        self._order = np.argsort(ranks)
        self._members = members.take(self._order)
        self._holders = self._members.transpose(units)

    def first(self, peers: Ints) -> Ints:
        """For each row of peers the first face, by rank, that has them all, or -1."""
        members, holders, places = self._members, self._holders, np.full(len(peers), -1)
        peers, marks = np.ascontiguousarray(peers, np.int64), np.full(len(holders), -1)
        _find_holders(
            members.starts, members.items, holders.starts, holders.items, peers, marks, places
        )
        return np.where(places >= 0, self._order[places], -1).astype(np.int32)


@kernel
def _find_holders(
    starts: Ints,
    members: Ints,
    holder_starts: Ints,
    holders: Ints,
    peers: Ints,
    marks: Ints,
    places: Ints,
) -> None:
    """`marks` is scratch: for each unit, the last row that it was a peer in."""
    for k in range(len(peers)):
        count, first, last = 0, 0, len(holders)
        for i in range(peers.shape[1]):
            peer = peers[k, i]
            if peer >= 0:
                count, marks[peer] = count + 1, k
                if holder_starts[peer + 1] - holder_starts[peer] < last - first:
                    first, last = holder_starts[peer], holder_starts[peer + 1]
        if not count:  # The origin lies on every face.
            places[k] = 0
            continue
        for place in range(first, last):
            face, held = holders[place], 0
            for member in range(starts[face], starts[face + 1]):
                held += 1 if marks[members[member]] == k else 0
            if held == count:
                places[k] = face
                break
