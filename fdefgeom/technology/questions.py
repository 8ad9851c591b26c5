"""The forms in which the technology is asked, and answers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged


class Outline(NamedTuple):
    """The units that span the technology."""

    extreme: Ints  # Ascending.
    twins: Ints  # Pairs (twin, the extreme unit that stands for it), by twin.
    tolerance: float  # What counted as a tie.


class Rays(NamedTuple):
    """One ray from each point (X, Y), along which some columns improve.

    A radial ray multiplies the columns marked 1 in `directions`, which are all inputs or all
    outputs, and its length is their factor. Any other adds multiples of its direction.
    """

    X: Floats
    Y: Floats
    directions: Floats  # One row a ray, or one for all.
    inside: Bools  # Which points are known to lie in the technology.
    radial: bool = False
    without: Ints | None = None  # For each ray, a unit to leave out of the technology, or -1.
    fixed: Bools | None = None  # Columns whose slack the second phase neither counts nor takes.

    @classmethod
    def along(cls, X: Floats, Y: Floats, directions: Floats) -> Rays:
        """From points that may lie anywhere."""
        return cls(X, Y, directions, inside=np.zeros(len(X), bool))

    @property
    def start(self) -> float:
        """The length at which a ray is at its own point."""
        return 1.0 if self.radial else 0.0

    def take(self, rows: Ints) -> Rays:
        directions = self.directions if len(self.directions) == 1 else self.directions[rows]
        without = None if self.without is None else self.without[rows]
        X, Y, inside = self.X[rows], self.Y[rows], self.inside[rows]
        return self._replace(X=X, Y=Y, directions=directions, inside=inside, without=without)

    def steps(self) -> Floats:
        """How far each column improves in one step; shape (n, d)."""
        if self.radial:
            return np.abs(np.hstack([self.X, self.Y])) * self.directions
        return np.broadcast_to(self.directions, (len(self.X), self.directions.shape[1]))

    def ends(self, lengths: Floats) -> tuple[Floats, Floats]:
        """The points at those lengths."""
        ends, inputs = [], self.X.shape[1]
        for values, sign, side in ((self.X, -1, slice(inputs)), (self.Y, 1, slice(inputs, None))):
            directions = self.directions[:, side]
            if not self.radial:
                ends.append(values + sign * lengths[:, None] * directions)
            elif directions.all():
                ends.append(values * lengths[:, None])
            else:
                ends.append(values.copy())
                ends[-1][:, directions[0] > 0] *= lengths[:, None]
        return ends[0], ends[1]


class Priced(NamedTuple):
    """Points, and what it costs them to improve or worsen each column by one of its own units.

    An infinite cost forbids that change. Otherwise `better` is 0 or a reward, which is negative,
    and `worse` is at least as large as that reward. Each has a row a point.
    """

    points: Floats
    better: Floats
    worse: Floats
    inside: Bools  # Which points are known to lie in the technology.
    without: Ints | None = None  # For each point, a unit to leave out of the technology, or -1.

    def take(self, rows: Ints) -> Priced:
        without = None if self.without is None else self.without[rows]
        return Priced(
            self.points[rows], self.better[rows], self.worse[rows], self.inside[rows], without
        )


class BestPoints(NamedTuple):
    """The best point of the technology for each of some `Priced` points."""

    targets: Floats  # NaN where there is none.
    unbounded: Bools  # Where that is because every point is beaten by another.

    def put(self, rows: Ints, others: BestPoints) -> None:
        self.targets[rows], self.unbounded[rows] = others


class Mixes(NamedTuple):
    """Points as sums of units, one a row.

    The peers from -2 downwards are the trade-offs, and after those the units when they are idle.
    """

    peers: Ints  # -1 where a place is unused.
    lambdas: Floats

    @classmethod
    def none(cls, count: int, places: int) -> Mixes:
        return cls(np.full((count, places), -1), np.zeros((count, places)))

    def copy(self) -> Mixes:
        return Mixes(self.peers.copy(), self.lambdas.copy())

    def take(self, rows: Ints) -> Mixes:
        return Mixes(self.peers[rows], self.lambdas[rows])

    def put(self, rows: Ints, others: Mixes) -> None:
        self.peers[rows], self.lambdas[rows] = others

    def trade_offs(self, count: int) -> Floats:
        """How many times each mix takes each of the technology's `count` trade-offs."""
        taken = self.peers[:, :, None] == -2 - np.arange(count)
        return np.where(taken, self.lambdas[:, :, None], 0.0).sum(axis=1)

    def idle(self, trade_offs: int) -> Mixes:
        """The idle units of each mix, given the number of trade-offs."""
        return Mixes(np.maximum(-2 - trade_offs - self.peers, -1), self.lambdas)

    def listed(self) -> tuple[Ragged, Floats]:
        """Each mix's peers in ascending order, and the λ along them."""
        order = np.argsort(self.peers, axis=1)
        peers = np.take_along_axis(self.peers, order, axis=1)
        lambdas = np.take_along_axis(self.lambdas, order, axis=1)
        used = peers >= 0
        return Ragged.from_sizes(used.sum(axis=1), peers[used]), lambdas[used]


class Pools(NamedTuple):
    """Which units each point may mix: the list `lists[chosen[k]]`."""

    lists: Ragged
    chosen: Ints

    def take(self, rows: Ints) -> Pools:
        return Pools(self.lists, self.chosen[rows])


class Efficient(NamedTuple):
    """A point of the efficient frontier for each of some units."""

    targets: Floats  # NaN where there is none.
    faces: Ints  # The number of a maximal face that holds it, if they are listed; else -1.
    given_up: Bools  # Where the default limit on work ended the search.
    by_faces: bool = False  # Whether the search went through the list of faces.

    @classmethod
    def none(cls, shape: tuple[int, ...]) -> Efficient:
        return cls(
            np.full(shape, np.nan), np.full(shape[0], -1, np.int32), np.zeros(shape[0], bool)
        )

    def put(self, rows: Ints, others: Efficient) -> None:
        self.targets[rows], self.faces[rows] = others.targets, others.faces
        self.given_up[rows] = others.given_up


class Contacts(NamedTuple):
    """Where some rays leave the technology. The rest means nothing where a length is infinite."""

    lengths: Floats
    normals: Floats  # A supporting plane there, in the technology's scaled space.
    mixes: Mixes  # Of independent units and slacks, which match or beat the point.
    mixed: Floats  # That mix.
    tied: Bools  # Where it is False, no other mix does.

    def take(self, rows: Ints) -> Contacts:
        return Contacts(
            self.lengths[rows],
            self.normals[rows],
            self.mixes.take(rows),
            self.mixed[rows],
            self.tied[rows],
        )

    def put(self, rows: Ints, others: Contacts) -> None:
        self.lengths[rows], self.normals[rows] = others.lengths, others.normals
        self.mixed[rows], self.tied[rows] = others.mixed, others.tied
        self.mixes.put(rows, others.mixes)
