"""Units with the very same values. Counts are full of them, and a hull needs only the first."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import Ints, Ragged
from .cone import Cone
from .facet_list import FacetList


def first_copies(cone: Cone) -> Ints:
    """For each of the cone's units, the place of the first with its values; maybe its own."""
    places = np.arange(len(cone.rows))
    X, Y = (table.take(cone.rows, axis=0) for table in (cone.sample.X, cone.sample.Y))
    weights = np.random.default_rng(0).random(cone.space.columns) * cone.space.scale
    keys = np.einsum("ij,j->i", np.hstack([X, Y]), weights)
    codes, distinct = pd.factorize(keys, use_na_sentinel=False)
    firsts = np.full(len(distinct), len(places))
    np.minimum.at(firsts, codes, places)
    firsts = firsts[codes]
    for table in (X, Y):  # Units that differ may yet share a key.
        differing = np.flatnonzero(table != table.take(firsts, axis=0)) // table.shape[1]
        firsts[differing] = differing
    return firsts


def with_copies(found: FacetList, rows: Ints, firsts: Ints) -> FacetList:
    """The list for all of `rows`, from that for those that are their own `firsts`."""
    copies = Ragged.from_pairs(firsts, rows, len(rows))  # By place, with the first among them.
    on_facets = copies.take(np.searchsorted(rows, found.others.items))
    facets = found.others.owners()[on_facets.owners()]
    leaders = np.full(len(rows), -1)
    leaders[np.searchsorted(rows, found.extreme)] = found.extreme
    leaders[np.searchsorted(rows, found.twins[:, 0])] = found.twins[:, 1]
    leaders = leaders[firsts]
    is_twin = (leaders >= 0) & (leaders != rows)
    return replace(
        found,
        others=Ragged.from_pairs(facets, on_facets.items, len(found.others)),
        twins=np.column_stack([rows[is_twin], leaders[is_twin]]),
    )
