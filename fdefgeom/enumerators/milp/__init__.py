"""Facets by mixed-integer programming, after Olesen and Petersen. No hull is built.

The solver only proposes. Each extreme unit and each facet is confirmed apart from it, so the
one thing taken on trust is its word that no further facet exists.
"""

from ...geometry.cone import Cone
from ...geometry.facet_list import FacetList
from ..settings import Settings
from .finder import found_by
from .search import Search


def find_facets(cone: Cone, settings: Settings) -> FacetList:
    return found_by(Search, cone, settings)
