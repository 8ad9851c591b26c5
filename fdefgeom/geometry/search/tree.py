"""The compiled depth-first search over efficient faces.

A node (see `nodes`) answers for every face made of all its chosen units and some candidates. It
repeats two steps for as long as it has enough candidates for a face of the wanted size:

1. Move to the vertex where the candidates' slacks have their least sum. If all are 0 there, they
   share a face: record it, and stop. So a face with many members is not split into subsets. If
   not, and none can be spared, prove that and stop.
2. Choose the candidate that is farthest from that vertex in a child, and then drop it. That one
   conflicts with the most others, so the child soon runs out of candidates.

What floats cannot prove is recorded as a doubt.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...lp.tableau import OBJECTIVE, swap_rows
from ...runtime.jit import inlined, kernel, routine
from ...runtime.simd import mix
from ...tolerances.search import NOISE
from .nodes import (
    APART,
    JOINED,
    SPANNED,
    UNPROVED,
    Path,
    candidates,
    drop,
    enter,
    farthest,
    first_unit,
    join,
    lower,
    remove,
    shows_apart,
)
from .proofs import NORMAL, is_face

# Kinds of record: a face, and a node that floats cannot settle.
FACE, DOUBT = range(2)
# Entries of `counters`.
_LEVEL, RECORDS, ITEMS = range(3)
_MOST_RECORDS = 2048


class Tree(NamedTuple):
    """A search in progress, and what its last call recorded."""

    path: Path
    fewest: int  # D - 1 in a search for FDEFs, and 0 in one for all maximal faces.
    strides: Ints  # [level]: one child in so many is visited. Only a survey passes over any.
    turns: Ints  # [level]: how many children have come up.
    chosen: Ints  # [level]
    counters: Ints
    heads: Ints  # [record]: its kind, its level, and how many units it has: chosen, and in all.
    items: Ints  # The records' units in a row.
    normals: Floats  # [record], in a search for maximal faces.


def new_tree(path: Path, fewest: int, strides: tuple[int, ...]) -> Tree:
    """A tree at its root. The `strides` are those of the first levels."""
    count, width = path.known.points.shape
    levels = len(path.ends)
    return Tree(
        path,
        fewest,
        np.array([*strides, *[1] * levels][:levels], np.int64),
        np.zeros(levels, np.int64),
        np.zeros(width, np.int64),
        np.zeros(3, np.int64),
        np.zeros((_MOST_RECORDS, 4), np.int64),
        np.zeros(_MOST_RECORDS * width + count, np.int32),
        np.zeros((_MOST_RECORDS, width)),
    )


@routine
def _record(tree: Tree, kind: int, level: int, chosen: int) -> None:
    """Record the first `chosen` units, and the node's candidates that could go with them."""
    work = tree.path.known.work
    first = end = tree.counters[ITEMS]
    for k in range(chosen):
        tree.items[end] = tree.chosen[k]
        end += 1
    for unit in candidates(tree.path, level):
        fits = True
        for k in range(level, chosen):
            apart = kind == DOUBT and tree.path.pairs[tree.chosen[k], unit] == APART
            fits &= unit != tree.chosen[k] and not apart
        tree.items[end] = unit
        end += 1 if fits else 0
    head = tree.counters[RECORDS]
    tree.heads[head, 0] = kind
    tree.heads[head, 1] = level
    tree.heads[head, 2] = chosen
    tree.heads[head, 3] = end - first
    mix(tree.normals, head, 1.0, work, NORMAL, 0.0, work, NORMAL)
    tree.counters[RECORDS] = head + 1
    tree.counters[ITEMS] = end


@inlined
def _join_a_bystander(tree: Tree, level: int, rank: int) -> int:
    """Try them until one is not `APART` from the first `rank` chosen units, the nearest first."""
    path = tree.path
    stack = path.stack
    table, labels = stack.tables[level], stack.labels[level]
    for row in range(path.ends[level], stack.heights[level]):
        if table[len(table) - 1, row] < table[len(table) - 1, stack.heights[level] - 1]:
            swap_rows(table, labels, row, stack.heights[level] - 1)
    for row in range(stack.heights[level] - 1, path.ends[level] - 1, -1):
        apart = False
        for k in range(level, rank):
            apart |= path.pairs[tree.chosen[k], labels[row]] == APART
        outcome = APART if apart else join(path, level, row)
        if outcome != APART:
            return outcome
    return APART


@inlined
def _finish(tree: Tree, level: int) -> None:
    """Join all candidates, which touch the vertex, and record their face if it is wanted.

    A face that a bystander can join is not maximal; the larger one is another node's to record.
    """
    path = tree.path
    stack = path.stack
    rank = level
    kind = FACE
    for row in range(first_unit(stack), path.ends[level]):
        outcome = join(path, level, row)
        if outcome == JOINED:
            tree.chosen[rank] = stack.labels[level, row]
            rank += 1
        elif outcome != SPANNED:  # Mostly a tie. Exact arithmetic takes all of them at once.
            kind = DOUBT
    wanted = rank >= tree.fewest
    if not tree.fewest and kind == FACE:
        outcome = _join_a_bystander(tree, level, rank)
        wanted = outcome == APART
        path.work[level] += len(path.pairs) * 4
        table, basis, pinned = stack.tables[level], stack.bases[level], stack.pinned[level]
        if outcome == UNPROVED or not is_face(path.known, table, basis, pinned):
            kind = DOUBT
    if wanted or kind == DOUBT:
        _record(tree, kind, level, rank if kind == FACE else level)


@inlined
def _branch(tree: Tree, level: int, row: int, first: int) -> None:
    """Drop a candidate, and go down to the child that chooses it, if that has enough of its own."""
    path = tree.path
    unit = tree.chosen[level] = path.stack.labels[level, row]
    drop(path, level, row)
    units = level + 1
    for other in candidates(path, level):
        units += 0 if path.pairs[unit, other] == APART else 1
    turn = tree.turns[level]
    tree.turns[level] += 1
    if units < tree.fewest or (turn % tree.strides[level] if level else turn < first):
        return
    outcome = enter(path, level)
    if outcome == JOINED:
        tree.counters[_LEVEL] += 1
    elif outcome != APART:
        _record(tree, DOUBT, level, level + 1)
    elif level:  # The root must not depend on which of its children were visited.
        remove(path, level, path.ends[level])


@inlined
def _step(tree: Tree, level: int, first: int) -> bool:
    """Get rid of one candidate, and say False if the node is done with instead."""
    path = tree.path
    spare = level + len(candidates(path, level)) - tree.fewest
    if spare < 0:
        return False
    objective = path.stack.bases.shape[1] + OBJECTIVE
    lower(path.stack, path.work, level, objective, 0.0)
    row = farthest(path, level)
    if row < 0:
        if level or tree.turns[0] >= first:
            _finish(tree, level)
        return False
    if path.falls[0, row] <= NOISE and shows_apart(path, level, row):
        remove(path, level, row)
    elif spare == 0 and shows_apart(path, level, objective):
        return False
    else:
        _branch(tree, level, row, first)
    return True


@kernel
def advance(tree: Tree, first: int, last: int, quota: int) -> bool:
    """Search a range of the root's children, and say whether that is done.

    It stops sooner if the room for records runs out, or the quota of work on some level below the
    root. The root's own face counts as its last child. A tree takes its ranges in rising order.
    """
    path, counters, turns = tree.path, tree.counters, tree.turns
    counters[RECORDS] = counters[ITEMS] = 0
    for level in range(len(path.work)):
        path.work[level] = 0
    while counters[_LEVEL] > 0 or (counters[_LEVEL] == 0 and turns[0] < last):
        level = counters[_LEVEL]
        full = counters[ITEMS] + len(path.pairs) > len(tree.items)
        if full or counters[RECORDS] == len(tree.heads) or path.work[max(level, 1)] >= quota:
            return False
        if not _step(tree, level, first):
            counters[_LEVEL] -= 1
    return True
