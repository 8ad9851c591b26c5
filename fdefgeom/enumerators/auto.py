"""The choice between the hull and the search. It rests on counts, never on the clock.

The hull pays for every facet, and the search pays several times as much for the efficient ones
alone. Their share falls fast with the number of columns.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..errors import CertificateError, LimitError, TimeLimitError
from ..geometry.cone import Cone
from ..geometry.facet_list import FacetList
from ..geometry.frame import find_frame
from ..geometry.hull.quickhull import triangulate
from . import native
from .settings import MOST_HULL_COLUMNS, Settings, default_max_facets

_BRIEF_SEARCH = 2e8  # Less work than this is done before a hull could be tried.
# The hull is clearly better if it has under one facet for this much search, times the columns.
_WORK_PER_FACET = 400
# The search must first find the extreme units. That takes as long as a hull with this many facets
# for each unit, over the square of the columns.
_FACETS_PER_UNIT = 100
_FEWEST_FACETS = 10_000  # A hull cannot be stopped much sooner.


class _HullFound(Exception):
    def __init__(self, found: FacetList) -> None:
        self.found = found


def find_facets(cone: Cone, settings: Settings) -> FacetList:
    columns = cone.space.columns
    starts_with_hull = columns <= MOST_HULL_COLUMNS
    as_quick_as_frame = _FACETS_PER_UNIT * len(cone.rows) // columns**2
    if starts_with_hull:
        try:
            return replace(native.find_facets(cone, settings), method="native")
        except LimitError as error:
            is_users = settings.max_facets != default_max_facets(columns)
            if isinstance(error, TimeLimitError) or is_users:
                raise
    elif as_quick_as_frame >= _FEWEST_FACETS and cone.tolerance:
        with suppress(LimitError):
            few = replace(settings, max_facets=min(as_quick_as_frame, settings.max_facets))
            return replace(native.find_facets(cone, few), method="native")
    from . import search

    def try_hull(work: float) -> None:
        if work > _BRIEF_SEARCH and cone.tolerance and not starts_with_hull:
            most = int(min(work / (_WORK_PER_FACET * columns), settings.max_facets))
            if found := _small_hull(cone, replace(settings, max_facets=most)):
                raise _HullFound(found)

    try:
        return replace(search.find_facets(cone, settings, try_hull), method="search")
    except _HullFound as hull:
        return replace(hull.found, method="native")


def _small_hull(cone: Cone, settings: Settings) -> FacetList | None:
    """The hull, unless it has too many facets. A part of the extreme units mostly shows that."""
    try:
        units = np.random.default_rng(0).permutation(find_frame(cone).extreme) - cone.ray_count
        for parts in (16, 8, 4, 2):
            triangulate(cone.subset(np.sort(units[::parts])), settings.max_facets // parts)
        return native.find_facets(cone, settings)
    except TimeLimitError:
        raise
    except (LimitError, CertificateError):
        return None
