"""The FDEFs, faces and hull of T. Each is listed on first use, and changes no other answer."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from ..arrays import Ints, Ragged
from ..enumerators import enumerator, starts_with_hull
from ..enumerators.settings import NARROW_DIMENSION, Settings
from ..errors import DataError, LimitError, TimeLimitError
from ..geometry.certify.exact import certify_exact
from ..geometry.cone import Cone
from ..geometry.exact_cone import exact_generators
from ..geometry.facet_list import FaceList, FacetList, Fdefs
from ..geometry.hull.exact_quickhull import exact_normals
from ..geometry.hull.maximal_faces import maximal_faces
from ..lp.rational import Vector
from ..runtime.deadline import time_limited
from .specification import RETURNS, Specification, needs_convexity
from .trade_offs import holds_a_line

Part = TypeVar("Part")

_QUICK_FACETS = 3_200_000  # Over the square of the dimension: a fraction of a second.
_WITHOUT_FACETS = "Ask for scores that need none, such as radial, directional and sbm (--scores)"


class Obstacle(NamedTuple):
    """Why a technology has no facets."""

    under: str  # It follows "under".
    refusal: str


class FacetLists:
    """`method` lists the FDEFs, within the limits of `settings` and `time_limit`."""

    def __init__(
        self,
        specification: Specification,
        method: str,
        settings: Settings,
        time_limit: float | None,
    ) -> None:
        self.method, self.settings, self.time_limit = method, settings, time_limit
        self._specification, self._cone = specification, specification.cone
        self._refusals: dict[str, str] = {}

    @cached_property
    def listed(self) -> FacetList:
        """What the method found: the FDEFs, and from a hull the other facets too."""
        find_facets = enumerator(self.method)
        found = self._within_limits("facets", lambda: find_facets(self._cone, self.settings))
        if len(faint := found.faint_columns(self._cone)):
            names = self._cone.sample.input_names + self._cone.sample.output_names
            logging.getLogger("fdefgeom").warning(
                "Some facets give almost no weight to %s. They rest on the last digits of the "
                "data, so scores near them may be inaccurate. Look for columns that nearly sum to "
                "a constant or repeat each other, as rounded shares and ratios do, and drop one.",
                ", ".join(names[column] for column in faint),
            )
        return found

    @cached_property
    def fdefs(self) -> Fdefs:
        return Fdefs(self.listed, self._cone.space)

    @cached_property
    def faces(self) -> FaceList:
        """The maximal efficient faces, whole whichever method lists the FDEFs."""

        def find() -> FaceList:
            hull = self._hull_of_method()
            if hull is not None and hull.graph is not None:
                neighbours = Ragged(hull.graph.starts, hull.graph.links)
                return maximal_faces(hull, neighbours, self._cone)
            from ..enumerators.search import find_faces

            return find_faces(self._cone, self.settings)

        return self._within_limits("faces", find)

    @cached_property
    def hull(self) -> FacetList:
        """All facets, efficient or not, whatever they cost. Only for a user who asks for them."""
        self.require_defined()
        return self._hull_of_method() or enumerator("native")(self._cone, self.settings)

    @cached_property
    def has_quick_hull(self) -> bool:
        """Whether `hull` comes with the list of FDEFs, or takes no more than a moment."""
        if self.obstacle is not None:
            return False
        if self._hull_of_method() is not None:
            return True
        most, dimension = self.settings.max_facets, self._cone.space.dimension
        if dimension > NARROW_DIMENSION:
            most = min(most, _QUICK_FACETS // dimension**2)
        with suppress(LimitError):
            enumerator("native")(self._cone, replace(self.settings, max_facets=most))
            return True
        return False

    def exact_hull(self) -> tuple[list[Vector], FacetList]:
        """Every facet's normal in integers, and the certified hull that they make."""
        cone = replace(self._cone, rows=self.hull.extreme, tolerance=0.0)
        generators = exact_generators(cone)
        normals = exact_normals(cone, generators, self.settings.max_facets)
        return normals, certify_exact(cone, generators, normals)

    def hull_of(self, rows: Ints) -> FacetList:
        """All facets of the technology that some units span by themselves, with no trade-off."""
        plain = self._specification.unrestricted.cone
        cone: Cone = replace(plain, rows=rows, tolerance=self.listed.tolerance)
        return enumerator("native")(cone, self.settings)

    @cached_property
    def obstacle(self) -> Obstacle | None:
        """Why this technology has no facets to list, if it has none."""
        specification = self._specification
        if not specification.is_convex:
            wanted = "Facets and faces, and the scores that rest on them,"
            return Obstacle(specification.returns_in_words, needs_convexity(wanted))
        if specification.returns not in ("crs", "vrs"):
            return Obstacle(
                specification.returns_in_words,
                "Facets and faces are found under constant or variable returns, not under "
                f"{RETURNS[specification.returns]} ones. Use rts='crs' or 'vrs' (--rts).",
            )
        if specification.disposal == "weak":
            return Obstacle(
                "weak disposability",
                "Under weak disposability the weights of undesirable outputs may be negative, so "
                f"there are no FDEFs and no efficient faces. {_WITHOUT_FACETS}, or use "
                "disposal='free' (--disposal).",
            )
        if holds_a_line(specification):
            return Obstacle(
                "restrictions that fix a ratio of weights",
                "The restrictions fix a ratio of weights, as an equality does. The technology then "
                f"holds a whole line, and its facets are not listed. {_WITHOUT_FACETS}, give the "
                "ratio a range, or merge the columns at that ratio.",
            )
        return None

    def require_defined(self) -> None:
        if self.obstacle is not None:
            raise DataError(self.obstacle.refusal)

    def _hull_of_method(self) -> FacetList | None:
        """The hull, if the method lists the FDEFs by building it."""
        if not starts_with_hull(self.method, self._cone.space.columns):
            return None
        try:
            return None if self.listed.graph is None else self.listed
        except TimeLimitError:
            raise
        except LimitError:
            return None

    def _within_limits(self, part: str, find: Callable[[], Part]) -> Part:
        """A refusal is remembered, as it takes long and would only be repeated."""
        self.require_defined()
        if part not in self._refusals:
            try:
                with time_limited(self.time_limit):
                    return find()
            except TimeLimitError:
                raise
            except LimitError as error:
                self._refusals[part] = str(error)
            except MemoryError:
                self._refusals[part] = (
                    f"Memory ran out while finding {part}. Their number explodes with the number "
                    "of columns: drop or merge columns."
                )
        raise LimitError(self._refusals[part])
