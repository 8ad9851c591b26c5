"""Run the compiled search on all cores, within a limit on its work.

The root's children are searched apart from each other, so neither what they find nor the work that
they count depends on the number of threads.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints, Ragged
from ...errors import CertificateError, LimitError
from ...runtime.deadline import check_time
from ...runtime.progress import stage
from ...runtime.threads import thread_count
from ..cone import Cone
from .exact import ExactFace, ExactSearch, exact_work
from .nodes import APART, UNPROVED, Path, new_path
from .pairs import pair_up
from .proofs import Evidence, evidence
from .tree import DOUBT, FACE, ITEMS, RECORDS, Tree, advance, new_tree

# Work is counted in rows of a pivot with 16 columns. A core does about 400 million a second.
DEFAULT_WORK = 2.5e10
_QUOTA = 3_000_000  # For one call, and each level.
_FEWEST_TO_SHARE = 24  # Fewer extreme units are searched on one thread, with no survey.
_MOST_EXTREME = 20_000  # There is a table of all pairs.
# A survey visits one child in so many, on each level from the root down, and all below these.
_SURVEY_STRIDES = (1, 3, 3, 3, 3, 3)
_SURVEY_ERROR = 1.25  # An estimate is seldom more than so many times too high.
_PAIRS_SHARE = 1 / 12  # Of the limit. In a search that is within it, the pairs take far less.


class Limits(NamedTuple):
    """When to raise `LimitError`."""

    faces: int
    work: float = math.inf


class Found(NamedTuple):
    """Some faces. The first `ranks` members of each are independent and span it."""

    members: Ragged  # Generators.
    ranks: Ints
    normals: Floats  # Only in a search for all maximal faces.


class _Records(NamedTuple):
    kinds: Ints
    levels: Ints
    chosen: Ints  # How many of the units, from the first on.
    units: Ragged  # Generators.
    normals: Floats


class Exploration:
    """One search. Each efficient set of `fewest` units or more lies in a face that it yields.

    `price` is the work that the caller spends on each face that is `Found`.

    `on_estimate` hears the expected work early on, unless the search is very small. It hears
    infinity once that seems above `DEFAULT_WORK`, and before the work is refused.
    """

    def __init__(
        self,
        cone: Cone,
        extreme: Ints,
        fewest: int,
        price: int,
        limits: Limits,
        on_estimate: Callable[[float], None] | None = None,
    ) -> None:
        self._cone = cone
        self._extreme = extreme
        self._fewest = fewest
        self._price = price
        self._limits = limits
        self._on_estimate = on_estimate
        self._wanted = "FDEFs" if fewest else "maximal efficient faces"
        self._size = cone.space.dimension
        self._work = self._expected = 0.0

    @cached_property
    def exact(self) -> ExactSearch:
        return ExactSearch(self._cone, self._extreme, self.spend)

    def __iter__(self) -> Iterator[Found | ExactFace]:
        count = len(self._extreme)
        if count < max(self._fewest, 1):
            return
        if count > _MOST_EXTREME:
            self._estimate(math.inf)
            raise self._refusal(f"cannot start: it takes up to {_MOST_EXTREME:,} extreme units")
        try:
            self._cone.require_float_range()
        except CertificateError:
            if self._cone.tolerance:
                raise
            yield from self.exact.faces([], self._extreme.tolist(), self._fewest)
            return
        known = evidence(self._cone, self._extreme)
        pairs = self._pairs(known)
        # A unit with few partners is chosen early, while that still rules out many others.
        priorities = 1 / (count + 1.0 - pairs.sum(axis=1) // APART) ** 2

        def tree_with(strides: tuple[int, ...] = ()) -> Tree:
            return new_tree(new_path(known, self._size, pairs, priorities), self._fewest, strides)

        share = count + 1
        if count >= _FEWEST_TO_SHARE:
            expected = yield from self._survey(tree_with(_SURVEY_STRIDES))
            share = 1 + int(count * _QUOTA / (expected + 1))
        yield from self._visit(tree_with, share)

    def spend(self, work: float) -> None:
        """Count work against the limit."""
        self._work += work
        check_time()
        if self._work > self._limits.work:
            self._estimate(math.inf)

    def require_room(self, count: int) -> None:
        """Refuse to list so many faces, if that is over the limit."""
        if count > self._limits.faces:
            raise LimitError(
                f"The technology has more than {self._limits.faces:,} {self._wanted}. Their number "
                "explodes with the number of columns: drop or merge columns, or raise max_facets "
                "(--max-facets)."
            )

    def _pairs(self, known: Evidence) -> Ints:
        """The table of pairs, by label. Each entry is `APART` or 0."""
        count = waiting = len(self._extreme)
        size = self._size
        pairs = np.zeros((size + count, size + count), np.int8)
        path = new_path(known, size, pairs, np.ones(len(pairs)))
        in_floats = 0
        with stage("Pairing extreme units", count) as report:
            while waiting:
                before, waiting = waiting, pair_up(path, _QUOTA)
                self.spend(work := self._work_on(path).sum())
                in_floats += work
                rows, others = np.nonzero(pairs[size + waiting : size + before] == UNPROVED)
                for a, b in zip(size + waiting + rows, others, strict=True):
                    together = self.exact.share_a_face(self._extreme[[a - size, b - size]].tolist())
                    pairs[a, b] = pairs[b, a] = 0 if together else APART
                report(count - waiting)
                paired = max(1 - (waiting / count) ** 2, 0.1)  # The first few cost the most.
                if waiting and in_floats > paired * _PAIRS_SHARE * DEFAULT_WORK:
                    self._estimate(math.inf)
        return pairs

    def _survey(self, tree: Tree) -> Generator[Found, None, float]:
        """Estimate the whole work from a small part of the tree.

        It yields the FDEFs that it meets, in case time runs out before the search meets them again.
        """
        count = len(self._extreme)
        stands_for = np.cumprod([1, *tree.strides[:-1]])
        expected = self._work
        done = False
        with stage("Surveying the search") as report:
            while not done and expected < math.inf:
                done = advance(tree, 0, count + 1, _QUOTA)
                records = self._taken(tree)
                if self._fewest:
                    yield from self._faces_in(records)
                report(0)
                prices = np.where(records.kinds == FACE, self._price, exact_work(self._cone))
                expected += float(self._work_on(tree.path) @ stands_for)
                expected += float(prices @ stands_for[records.levels])
                if expected > _SURVEY_ERROR * DEFAULT_WORK:
                    expected = math.inf
        self._estimate(expected)
        return expected

    def _visit(self, tree_with: Callable[[], Tree], share: int) -> Iterator[Found | ExactFace]:
        """Each thread takes a `share` of the root's children at a time."""
        waiting = deque(range(0, len(self._extreme) + 1, share))
        total, done = len(waiting), 0
        running: dict[Future[bool], tuple[Tree, int]] = {}

        def resume(tree: Tree, first: int) -> None:
            future = pool.submit(copy_context().run, advance, tree, first, first + share, _QUOTA)
            running[future] = tree, first

        with (
            ThreadPoolExecutor(thread_count()) as pool,
            stage(f"Searching for {self._wanted}", total) as report,
        ):
            for _ in range(min(thread_count(), total)):
                resume(tree_with(), waiting.popleft())
            while running:
                taken = []
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    tree, first = running.pop(future)
                    finished = future.result()
                    taken.append(self._taken(tree))
                    done += finished
                    if not finished:
                        resume(tree, first)
                    elif waiting:
                        resume(tree, waiting.popleft())
                for records in taken:
                    yield from self._settled(records)
                report(done)

    def _work_on(self, path: Path) -> Ints:
        """The work of the last call on each level. Every thread repeats the root's, so it has 0."""
        return np.append(0, path.work[1:] * (self._size + 8) // 24)

    def _taken(self, tree: Tree) -> _Records:
        """Count the work of the last call, and copy its records."""
        self.spend(self._work_on(tree.path).sum())
        kinds, levels, chosen, sizes = tree.heads[: tree.counters[RECORDS]].T.copy()
        items = self._extreme[tree.items[: tree.counters[ITEMS]] - self._size]
        normals = tree.normals[: len(kinds)].copy()
        return _Records(kinds, levels, chosen, Ragged.from_sizes(sizes, items), normals)

    def _faces_in(self, records: _Records) -> Iterator[Found]:
        if len(faces := np.flatnonzero(records.kinds == FACE)):
            self.spend(len(faces) * self._price)
            yield Found(records.units.take(faces), records.chosen[faces], records.normals[faces])

    def _settled(self, records: _Records) -> Iterator[Found | ExactFace]:
        """Yield the records' faces, and those of their doubts."""
        yield from self._faces_in(records)
        for k in np.flatnonzero(records.kinds == DOUBT):
            fixed, candidates = np.split(records.units[k], [records.chosen[k]])
            yield from self.exact.faces(fixed.tolist(), candidates.tolist(), self._fewest)

    def _estimate(self, work: float) -> None:
        if self._on_estimate and work > self._expected:
            self._on_estimate(work)
        self._expected = max(self._expected, work)
        if work == math.inf and self._limits.work < math.inf:
            kept = " and keep the partial list" if self._fewest else ""
            raise self._refusal(
                "would pass the default limit on work",
                f"set a time limit (--time-limit), to search for that long{kept}",
                "set a large max_facets (--max-facets), to search for as long as it takes",
            )

    def _refusal(self, reason: str, *ways_on: str) -> LimitError:
        scores = "have analyze give only scores that need no facets (--scores radial,russell)"
        return LimitError(
            f"With {len(self._extreme):,} extreme units and {self._cone.space.columns} columns, "
            f"the search for {self._wanted} {reason}. To go on, {'; '.join([*ways_on, scores])}; "
            "or drop or merge columns."
        )
