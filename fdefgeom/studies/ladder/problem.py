"""All that defines some units' ladders, and the work of finding them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints, Ragged
from ...geometry.output_sets.inner_hull import OUT_OF_ROOM
from ...geometry.output_sets.nearest import Moves
from ...lp.programme import OPTIMAL
from ...measures.costs import Costs
from ...measures.roles import Roles
from ...measures.units import Units
from ...runtime.threads import in_chunks
from ...technology.output_sets import Batch, OutputSetFinder
from ..risk.prices import Draws
from .climb import Climbed, Rules, climb
from .partial import is_on_a_mode, with_point
from .shares import CRITERIA, FIGURES

_WORK_AT_ONCE = 1 << 27  # Vertices × scenarios, summed over the units of one chunk.
_VERTEX_WORK = 4_000  # Finding a vertex takes as long as pricing it in so many scenarios.
_FEWEST_CHUNKS = 8


class Ladders(NamedTuple):
    """The ladders of some units. Unit k has the rungs ``starts[k]:starts[k + 1]``."""

    # By unit.
    status: Ints  # Of its output set.
    vertices: Ints  # How many of that set's are efficient.
    is_partial: Bools
    now: Floats
    starts: Ints
    # By rung.
    figures: Floats
    targets: Floats
    peers: Ragged
    lambdas: Floats  # Along `peers.items`.

    @property
    def counts(self) -> Ints:
        return np.diff(self.starts)


class _Piece(NamedTuple):
    """Ladders of some units, in any order."""

    places: Ints
    status: Ints
    vertices: Ints
    is_partial: Bools
    now: Floats
    owners: Ints  # By rung: its unit's place.
    figures: Floats
    targets: Floats
    peer_counts: Ints
    peers: Ints
    lambdas: Floats


@dataclass(frozen=True, eq=False)
class Problem:
    """Masks and limits run over the technology's columns."""

    units: Units
    priced: Bools
    roles: Roles
    costs: Costs | None
    max_change: Floats  # One row a unit, or one for all; infinite with no limit.
    criterion: str
    max_faces: int
    finder: OutputSetFinder
    is_brief: bool = False  # See `Rules`.

    def solve(self, rows: Ints, wanted: Bools, draws: list[Draws], label: str) -> list[Ladders]:
        """The ladders of the units `rows`, under each set of prices. Those not wanted have none."""
        places = np.flatnonzero(wanted)

        def work(first: int, last: int) -> list[list[_Piece]]:
            some = places[first:last]
            return [
                [self._piece(batch, rows, some[batch.places], prices) for prices in draws]
                for batch in self.batches(rows[some])
            ]

        vertices = 3 ** int(self.priced.sum()) * int((~self.priced).sum())  # Few sets have more.
        each = vertices * (_VERTEX_WORK + sum(len(prices.prices) for prices in draws))
        size = max(1, min(_WORK_AT_ONCE // each, -(-len(places) // _FEWEST_CHUNKS)))
        chunks = in_chunks(label, len(places), size, work)
        batches = [pieces for chunk in chunks for pieces in chunk]
        return [
            _joined([pieces[k] for pieces in batches], len(rows), int(self.priced.sum()))
            for k in range(len(draws))
        ]

    def batches(self, rows: Ints) -> Iterator[Batch]:
        if not len(rows):
            return
        excluded = self.units.technology.specification.excluded
        is_own = self.units.are_own & ~np.isin(rows, excluded)
        for batch in self.finder.batches(self.units.values[rows], np.where(is_own, rows, -1)):
            yield self._completed(batch, rows[batch.places])

    def climb(self, batch: Batch, rows: Ints, draws: Draws) -> Climbed:
        """`rows` has the unit of each of the batch's sets."""
        known_best = {
            int(k): self.finder.least_values(self.units.values[rows[k]], draws.possible.prices)
            for k in np.flatnonzero(batch.sets.status == OUT_OF_ROOM)
        }
        criterion = CRITERIA.index(self.criterion)
        rules = Rules(criterion, self.finder.sign, self.max_faces, self.is_brief)
        prices, weights = draws.possible.prices, draws.possible.weights
        return climb(batch.sets, self._moves(rows), prices, weights, known_best, rules)

    def room(self, rows: Ints) -> Floats:
        """How far each priced column of some units may improve, and how far it may get worse."""
        moves = self._moves(rows)
        return np.where(np.isfinite([moves.better, moves.worse]), moves.limits, 0)

    def _completed(self, batch: Batch, rows: Ints) -> Batch:
        """Each partial set gets the unit if that is efficient, or else a point in its reach."""
        for k in np.flatnonzero(batch.sets.status == OUT_OF_ROOM).tolist():
            if is_on_a_mode(batch.sets, k):
                continue
            values = self.units.values[rows[k]]
            if found := self.finder.efficient_point(values, *self.room(rows[[k]])[:, 0]):
                batch = with_point(batch, k, found, self.finder.sign * values[self.priced])
        return batch

    def _moves(self, rows: Ints) -> Moves:
        values = self.units.values[rows]
        sizes = np.where(values != 0, np.abs(values), self.finder.means)
        if self.costs is None:
            better = worse = np.add(*self.roles.means(values)) / sizes
        else:
            better, worse = self.costs.at(rows)
        shares = self.max_change[rows if len(self.max_change) > 1 else np.zeros_like(rows)]
        limits = np.where(shares < np.inf, shares, 0) * np.abs(values)
        is_fixed = self.roles.fixed | ((limits == 0) & (shares < np.inf))
        tables = (
            values * self.finder.sign,
            sizes,
            np.where(is_fixed, np.inf, better),
            np.where(is_fixed, np.inf, worse),
            np.where(limits > 0, limits, np.inf),
        )
        return Moves(*(np.ascontiguousarray(table[:, self.priced]) for table in tables))

    def _piece(self, batch: Batch, rows: Ints, places: Ints, draws: Draws) -> _Piece:
        climbed, whole = self.climb(batch, rows[places], draws), batch.is_whole
        owners = np.repeat(np.arange(len(places)), np.diff(climbed.starts))
        peers, lambdas = peers_of(batch, climbed)
        status = batch.sets.status
        return _Piece(
            places[whole],
            status[whole],
            np.diff(batch.sets.vertex_starts)[whole],
            (climbed.is_cut_short | (status == OUT_OF_ROOM))[whole],
            climbed.now[whole],
            places[owners],
            climbed.figures,
            climbed.positions.points * self.finder.sign + 0.0,
            peers.sizes,
            peers.items,
            lambdas,
        )


def peers_of(batch: Batch, climbed: Climbed) -> tuple[Ragged, Floats]:
    """Each rung's peers and their λ: the mixes of its vertices, mixed."""
    positions = climbed.positions
    rungs, places = np.nonzero(np.minimum.accumulate(positions.vertices, axis=1) >= 0)
    vertices = positions.vertices[rungs, places]
    peers = batch.peers[vertices]
    lambdas = batch.sets.lambdas[vertices] * positions.weights[rungs, places, None]
    is_unit = peers >= 0
    keys, groups = np.unique(((rungs[:, None] << 32) | peers)[is_unit], return_inverse=True)
    sizes = np.bincount(keys >> 32, minlength=len(positions.points))
    totals = np.bincount(groups, lambdas[is_unit], len(keys)).astype(float)
    return Ragged.from_sizes(sizes, keys & 0xFFFFFFFF), totals


def _joined(pieces: list[_Piece], count: int, axes: int) -> Ladders:
    none, no_figures = np.zeros(0, np.int64), np.zeros((0, FIGURES))
    by_unit = none, none, none, np.zeros(0, bool), no_figures
    empty = _Piece(*by_unit, none, no_figures, np.zeros((0, axes)), none, none, np.zeros(0))
    whole = _Piece(*map(np.concatenate, zip(empty, *pieces, strict=True)))
    status, is_partial = np.full(count, OPTIMAL), np.zeros(count, bool)
    now = np.full((count, FIGURES), np.nan)
    status[whole.places], is_partial[whole.places] = whole.status, whole.is_partial
    vertices = np.zeros(count, np.int64)
    now[whole.places], vertices[whole.places] = whole.now, whole.vertices
    order = np.argsort(whole.owners, kind="stable")
    starts = np.append(0, np.bincount(whole.owners, minlength=count).cumsum())
    entries = Ragged.from_sizes(whole.peer_counts, np.arange(len(whole.peers))).take(order)
    peers, lambdas = entries.relabel(whole.peers), whole.lambdas[entries.items]
    by_rung = whole.figures[order], whole.targets[order], peers, lambdas
    return Ladders(status, vertices, is_partial, now, starts, *by_rung)
