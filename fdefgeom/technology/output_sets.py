"""Units' output sets, or input sets: what T offers in some columns while the others are held."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import DataError, SolverError
from ..geometry.output_sets.doubts import find_set_again, first_precision
from ..geometry.output_sets.finding import (
    Generators,
    OutputSets,
    Points,
    find_sets,
)
from ..lp.programme import INFEASIBLE, OPTIMAL, UNBOUNDED, UNSURE, Columns, Programmes, Solutions
from ..lp.solving import solve
from ..runtime.simd import padded
from ..tolerances.ladder import LEAST_SLACK, SAME_POINT
from .technology import Technology

_MOST_TRIED = 8


class Batch(NamedTuple):
    """The sets of some units."""

    places: Ints  # Among the units that were asked about.
    sets: OutputSets
    peers: (
        Ints  # `sets.generators` as rows of the technology's sample, with -1 for what is no unit.
    )
    is_whole: Bools  # By unit: whether this batch has its answer. Else a later batch does.


class EfficientPoint(NamedTuple):
    """A point of a set, with the outputs' signs turned, and what proves it efficient."""

    point: Floats
    normal: Floats  # Positive, and no point of the set lies beyond it.
    peers: Ints  # As in `Batch`.
    lambdas: Floats


class OutputSetFinder:
    """Finds the sets {z >= 0 in the priced columns : the unit with these values lies in T}.

    The priced columns are all outputs or all inputs. Sets have the outputs' signs turned.
    """

    def __init__(self, technology: Technology, priced: Bools, max_faces: int) -> None:
        self._technology, self._priced, self._max_faces = technology, priced, max_faces
        self._signs = np.sign(technology.space.scale)
        self.sign = float(self._signs[priced][0])
        specification, sample = technology.specification, technology.sample
        if not specification.is_convex:
            raise DataError(
                f"A ladder needs a convex technology, and rts={specification.returns!r} has no "
                "faces to move along. Use 'vrs'."
            )
        self._has_convexity = specification.returns != "crs"
        table = np.hstack([sample.X, sample.Y])
        means = np.abs(table[specification.rows]).mean(axis=0)
        self.means = np.where(means > 0, means, 1.0)
        extreme = technology.extreme
        # Sorted, so that the order of the rows decides no tie.
        self._units = extreme[np.lexsort(table[extreme].T)]
        self._values = table[self._units]
        if specification.has_idle_units:  # They keep their inputs, make nothing, and are no peers.
            is_input = np.arange(table.shape[1]) < len(specification.units.input_names)
            self._values = np.vstack([self._values, np.where(is_input, self._values, 0.0)])
            self._units = np.append(self._units, np.full(len(extreme), -1))
        self._rays = specification.rays
        is_plain = (np.count_nonzero(self._rays, axis=1) == 1) & (self._rays >= 0).all(axis=1)
        # Only a trade-off or a negative value can lead below 0, which then takes rows of its own.
        self._has_floor = bool((self._values[:, priced] < 0).any() or not is_plain.all())
        if not self._has_floor:
            self._rays = self._rays[self._rays[:, ~priced].any(axis=1)]

    def batches(self, values: Floats, rows: Ints) -> Iterator[Batch]:
        """The sets of some units. `rows` has each one's row if it is part of T, and else -1."""
        points, tie, first = self._points(values), self._technology.tie, 0
        generators, peers = self._generators
        for found in find_sets(generators, points, self._max_faces, first_precision(tie)):
            sets = _on_modes(found)
            places = np.arange(first, first + len(sets.status))
            first += len(places)
            is_lost = (sets.status == INFEASIBLE) & (rows[places] >= 0)
            unsure = (sets.status == UNSURE) | (sets.status == UNBOUNDED) | is_lost
            yield Batch(places, sets, peers[sets.generators], ~unsure)
            for place in places[unsure]:
                yield self._surely(values, rows, place)

    def least_values(self, values: Floats, prices: Floats) -> Floats:
        """The least p · z over one unit's set, for each row p of `prices`."""
        point, (generators, _) = self._points(values[None]), self._generators
        totals = prices @ point.priced_sizes[0]
        costs = prices / totals[:, None]
        found = self._solve(generators, point._replace(priced=0 * point.priced), -costs, costs)
        if (found.status != OPTIMAL).any():
            raise SolverError("No best point was found in an output set that has points.")
        return found.values * totals

    def efficient_point(
        self, values: Floats, gains: Floats, losses: Floats
    ) -> EfficientPoint | None:
        """An efficient point of one unit's set within these limits on its changes, if one is found.

        An efficient unit gets itself. For another, the plane above each point that was tried shows
        where to try next: at the allowed point that is nearest to it.
        """
        point, (generators, peers) = self._points(values[None]), self._generators
        sizes, tried = point.priced_sizes, point
        for _ in range(_MOST_TRIED):
            above = self._solve(generators, tried, -1 / sizes, np.inf * sizes, constant=-1.0)
            if above.status[0] == OPTIMAL and (above.slacks <= SAME_POINT * sizes).all():
                mix = peers[above.peers[0]], above.lambdas[0]
                return EfficientPoint(tried.priced[0], above.duals[0], *mix)
            normal = above.duals if above.status[0] == OPTIMAL else 1 / sizes
            nearest = self._best_within(point, gains, losses, normal)
            if nearest is None or (np.abs(nearest - tried.priced) <= SAME_POINT * sizes).all():
                break
            tried = point._replace(priced=nearest)
        return None

    def _best_within(
        self, point: Points, gains: Floats, losses: Floats, weights: Floats
    ) -> Floats | None:
        """Each limit is one more row, whose slack may have one sign."""
        (held, priced), axes = self._generators[0], len(gains)
        limits = np.concatenate([np.zeros(axes), -gains, losses])
        sides, columns = np.repeat(np.arange(3), axes), np.tile(np.arange(axes), 3)
        kept = np.isfinite(limits)
        sides, columns, limits = sides[kept], columns[kept], limits[kept]
        disposing = np.hstack([priced, np.eye(axes)])
        found = self._solve(
            Generators(np.pad(held, ((0, 0), (0, axes))), disposing[columns]),
            point._replace(
                priced=point.priced[:, columns] + limits,
                priced_sizes=point.priced_sizes[:, columns],
            ),
            np.choose(sides, [-weights[:, columns], np.inf, 0.0]),
            np.choose(sides, [weights[:, columns], 0.0, np.inf]),
            constant=-float((weights * point.priced_sizes).sum()),
        )
        return found.mixes[:, :axes] if found.status[0] == OPTIMAL else None

    def offers_only_negatives(self, values: Floats) -> bool:
        """For a unit whose set is empty: whether it would have points if they could be negative."""
        if (self._values[:, self._priced] >= 0).all():
            return False
        point, (generators, _) = self._points(values[None]), self._generators
        above = slice(-len(generators.priced))  # The rows of the floor come last.
        point = point._replace(held=point.held[:, above], held_sizes=point.held_sizes[:, above])
        generators, free = generators._replace(held=generators.held[above]), 0 * point.priced
        return bool(self._solve(generators, point, free, free, constant=1.0).status[0] == OPTIMAL)

    def _solve(
        self,
        generators: Generators,
        point: Points,
        better: Floats,
        worse: Floats,
        constant: float = 0.0,
    ) -> Solutions:
        """A programme for each row of the costs of the priced columns' slacks.

        The mixes, slacks and duals are those of the priced columns, in their own units.
        """
        sizes = np.append(point.held_sizes, point.priced_sizes)
        scale, width = np.ldexp(1.0, -np.frexp(sizes)[1]), padded(len(sizes))
        priced = slice(len(generators.held), len(sizes))
        columns = np.zeros((generators.held.shape[1], width))
        columns[:, : len(sizes)] = np.vstack(generators).T * scale
        target = np.zeros((len(better), width))
        target[:, : len(sizes)] = np.append(point.held, point.priced) * scale
        costs = np.full((2, len(better), width), np.inf)
        costs[:, :, priced] = np.array([better, worse]) / scale[priced]
        slack = max(LEAST_SLACK, 2 * self._technology.tie)
        programmes = Programmes.of(target, *costs, constant=constant, slack=slack)
        found = solve("Pricing an output set", Columns.of(columns, scale), programmes)
        return found._replace(
            mixes=found.mixes[:, priced] / scale[priced],
            slacks=found.slacks[:, priced] / scale[priced],
            duals=found.duals[:, priced] * scale[priced],
        )

    def _surely(self, values: Floats, rows: Ints, place: int) -> Batch:
        one, units = values[[place]], (self._values, self._units)
        if rows[place] >= 0:  # It may lie beyond the extreme units by a tie.
            units = np.vstack([self._values, one]), np.append(self._units, rows[place])
        generators, peers = self._generators_of(*units)
        sets = find_set_again(generators, self._points(one), self._technology.tie, self._max_faces)
        sets = _on_modes(sets)
        return Batch(np.array([place]), sets, peers[sets.generators], np.ones(1, bool))

    @cached_property
    def _generators(self) -> tuple[Generators, Ints]:
        return self._generators_of(self._values, self._units)

    def _generators_of(self, values: Floats, rows: Ints) -> tuple[Generators, Ints]:
        """The generators, and each one's row or -1. A last -1 serves the generator -1."""
        vectors = np.vstack([values * self._signs, self._rays]).T
        held, priced = vectors[~self._priced], vectors[self._priced]
        slacks = []  # The row of each, and its entry there.
        if self._has_convexity:
            held = np.vstack([held, np.arange(held.shape[1]) < len(values)])
            if sign := self._technology.specification.convexity_slack:
                slacks.append((len(held) - 1, sign))
        if self._has_floor:
            slacks += [(len(held) + r, -self.sign) for r in range(len(priced))]
            held = np.vstack([held, priced])
        more = np.zeros((len(held), len(slacks)))
        for column, (row, entry) in enumerate(slacks):
            more[row, column] = entry
        generators = Generators(np.hstack([held, more]), np.pad(priced, ((0, 0), (0, len(slacks)))))
        return generators, np.append(rows, np.full(generators.held.shape[1] - len(rows) + 1, -1))

    def _points(self, values: Floats) -> Points:
        vectors, sizes = values * self._signs, np.where(values != 0, np.abs(values), self.means)
        held, held_sizes = [vectors[:, ~self._priced]], [sizes[:, ~self._priced]]
        priced, priced_sizes = vectors[:, self._priced], sizes[:, self._priced]
        if self._has_convexity:
            held.append(np.ones((len(values), 1)))
            held_sizes.append(np.ones((len(values), 1)))
        if self._has_floor:
            held.append(np.zeros(priced.shape))
            held_sizes.append(priced_sizes)
        return Points(np.hstack(held), np.hstack(held_sizes), priced, priced_sizes)


def _on_modes(sets: OutputSets) -> OutputSets:
    """Without the vertices whose modes had no room in a partial set."""
    kept = np.bincount(sets.members, minlength=len(sets.vertices)) > 0
    if kept.all():
        return sets
    before = np.append(0, kept.cumsum())
    by_vertex = ("vertices", "generators", "lambdas", "holds_unit")
    return sets._replace(
        vertex_starts=before[sets.vertex_starts],
        members=before[sets.members].astype(np.int32),
        **{name: getattr(sets, name)[kept] for name in by_vertex},
    )
