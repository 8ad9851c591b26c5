"""What the enumerators return: checked facets, and the units on them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Ragged
from ..runtime.jit import kernel
from ..runtime.threads import ROWS_AT_ONCE, in_chunks
from ..tolerances.facets import FAINT_SHARE
from .cone import Cone, Space
from .facet_graph import FacetGraph


@dataclass(frozen=True, eq=False)
class FacetList:
    """Facets of a cone, with units given by row position."""

    normals: Floats  # In the cone's scaled space; exactly 0 for a disposal ray on the facet.
    members: Ragged  # The extreme units on each facet, ascending.
    spanning: Ragged  # Those, and then its extreme trade-offs, by `Cone.labels`.
    others: Ragged  # The units on each facet that are neither extreme nor twins.
    extreme: Ints
    twins: Ints  # Pairs (twin, the extreme unit that stands for it), by twin.
    tolerance: float  # What counted as a tie; 0 for exact arithmetic.
    # Present only if these are all the facets of the technology, and certified so.
    graph: FacetGraph | None = None
    # Set by a method that misses facets with smaller weights.
    weight_bound: float | None = None
    # How many programmes such a method solved, as "lp" and "milp".
    solves: Counter[str] | None = None
    # Why the list is partial, if it is.
    shortfall: str | None = None
    # Which method "auto" took.
    method: str = ""

    def efficient(self, space: Space) -> Bools:
        """Which facets are FDEFs."""
        return self._survey[0] >= space.columns

    def faint_columns(self, cone: Cone) -> Ints:
        """The columns that some facet weighs, but too faintly to show at any of its members."""
        facets = np.flatnonzero(self._survey[1])
        if not len(facets):
            return facets
        members = self.members.take(facets)
        points = cone.space.vectors(cone.sample.X[members.items], cone.sample.Y[members.items])
        terms = np.abs(points * self.normals[facets[members.owners()]])
        totals, shares = terms.sum(axis=1, keepdims=True), np.zeros((len(facets), terms.shape[1]))
        np.maximum.at(shares, members.owners(), terms / np.where(totals > 0, totals, 1))
        faint = (shares > 0) & (shares < FAINT_SHARE)
        return np.flatnonzero(faint[:, : cone.space.columns].any(axis=0))

    @cached_property
    def _survey(self) -> tuple[Ints, Bools]:
        """For each normal: the place of its first 0, and whether it has a tiny positive entry."""
        normals = np.ascontiguousarray(self.normals)
        zeros, tiny = np.empty(len(normals), np.int32), np.empty(len(normals), bool)

        def work(first: int, last: int) -> None:
            _survey_range(normals[first:last], zeros[first:last], tiny[first:last])

        in_chunks("Sorting facets", len(normals), ROWS_AT_ONCE, work)
        return zeros, tiny


@kernel
def _survey_range(normals: Floats, zeros: Ints, tiny: Bools) -> None:
    """Fill the two arrays of `FacetList._survey`. With no 0, the place is the width."""
    width = normals.shape[1]
    for facet in range(np.uintp(len(normals))):
        zero, least = width, np.inf
        for c in range(width):
            weight = normals[facet, np.uintp(c)]
            zero = min(zero, c if weight == 0 else width)
            least = min(least, weight if weight > 0 else np.inf)
        zeros[facet] = zero
        tiny[facet] = least < 100 * FAINT_SHARE


class Fdefs:
    """The efficient facets of a list, ordered by members."""

    def __init__(self, found: FacetList, space: Space) -> None:
        efficient = np.flatnonzero(found.efficient(space))
        members = found.members.take(efficient)
        order = members.order()
        if found.spanning is not found.members:  # Trade-offs let facets share all their members.
            order = np.lexsort((found.spanning.take(efficient).ranks(), members.ranks()))
        self._found = found
        self.members = members.take(order)
        self.places = efficient[order]  # In the list.

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def normals(self) -> Floats:
        return self._found.normals.take(self.places, axis=0)

    @cached_property
    def spanning(self) -> Ragged:
        """The members and trade-offs of each, which tell it from every other."""
        return self._found.spanning.take(self.places)

    @cached_property
    def others(self) -> Ragged:
        """The units on each that are neither extreme nor twins."""
        return self._found.others.take(self.places)


class FaceList(NamedTuple):
    """Efficient faces, ordered by members."""

    members: Ragged
    normals: Floats  # Each is positive, and touches the technology in that face alone.
    ranks: Ints  # How many of those that span it are linearly independent.
    spanning: Ragged  # As in `FacetList`.

    @classmethod
    def of(cls, cone: Cone, spanning: Ragged, normals: Floats, ranks: Ints) -> FaceList:
        """With no trade-offs, the faces must be in order."""
        if not len(cone.trade_offs):
            return cls(spanning, normals, ranks, spanning)
        members = spanning.keep(spanning.items < len(cone.sample))
        order = np.lexsort((spanning.ranks(), members.ranks()))
        return cls(members.take(order), normals[order], ranks[order], spanning.take(order))


def labelled_lists(cone: Cone, generators: Ragged) -> Ragged:
    """Ascending lists of generators, none an axis, as ascending lists of their labels."""
    lists = generators.relabel(cone.labels)
    if len(cone.trade_offs):
        return Ragged.from_pairs(lists.owners(), lists.items, len(lists))
    return lists


def facet_list(
    cone: Cone,
    normals: Floats,
    vertices: Ragged,
    others: Ragged,
    leaders: Ints,
    graph: FacetGraph | None = None,
) -> FacetList:
    """Turn generators into rows, and let the first of each set of twins stand for the rest.

    `vertices` and `others` list generators by facet. ``leaders[g]`` is the vertex that generator
    g is a twin of, or -1.
    """
    axes, rays, twins = cone.space.columns, cone.ray_count, (leaders >= 0).nonzero()[0]
    rows, first = cone.labels, np.arange(len(leaders))
    np.minimum.at(first, leaders[twins], twins)
    starts, items = np.empty_like(vertices.starts), np.empty_like(vertices.items)
    is_vertex = np.zeros(len(rows), bool)
    _label_lists(vertices.starts, vertices.items, rows[first], starts, items, is_vertex)
    spanning = Ragged(starts, items[: starts[-1]])
    if rays > axes or (first[leaders[twins]] != leaders[twins]).any():
        spanning = Ragged.from_pairs(spanning.owners(), spanning.items, len(spanning))
    is_vertex[:axes] = False
    extreme, pairs = np.flatnonzero(is_vertex), np.empty((0, 2), np.intp)
    if len(twins):
        is_vertex[twins] = True
        on_a_ray = np.flatnonzero(is_vertex)
        stand_ins = first[np.where(leaders[on_a_ray] < 0, on_a_ray, leaders[on_a_ray])]
        extreme = on_a_ray[on_a_ray == stand_ins]
        pairs = np.column_stack([on_a_ray, stand_ins])[on_a_ray != stand_ins]
    units = spanning
    if rays > axes:
        others = _with_twins_of_trade_offs(cone, spanning, others, pairs)
        units = spanning.keep(spanning.items < len(cone.sample))
        extreme, pairs = extreme[extreme >= rays], pairs[pairs[:, 1] >= rays]
    return FacetList(
        normals,
        units,
        spanning,
        others.relabel(rows),
        rows[extreme],
        rows[pairs],
        cone.tolerance,
        graph,
    )


@kernel
def _label_lists(
    starts: Ints, generators: Ints, labels: Ints, new_starts: Ints, items: Ints, is_listed: Bools
) -> None:
    """Copy a `Ragged` of generators as their labels, without the axes; mark those that it lists."""
    count = new_starts[0] = 0
    for k in range(1, len(starts)):
        for place in range(np.uintp(starts[k - 1]), np.uintp(starts[k])):
            generator = np.uintp(generators[place])
            is_listed[generator] = True
            items[np.uintp(count)] = labels[generator]
            if labels[generator] >= 0:
                count += 1
        new_starts[k] = count


def _with_twins_of_trade_offs(cone: Cone, spanning: Ragged, others: Ragged, pairs: Ints) -> Ragged:
    """The other units on each facet. One on the ray of a trade-off is among them, and no twin."""
    twins, trade_offs = pairs[pairs[:, 1] < cone.ray_count].T
    holders = spanning.transpose(len(cone.sample) + cone.ray_count).take(cone.labels[trade_offs])
    facets = np.append(others.owners(), holders.items)
    items = np.append(others.items, twins[holders.owners()])
    is_unit = items >= cone.ray_count
    return Ragged.from_pairs(facets[is_unit], items[is_unit], len(others))
