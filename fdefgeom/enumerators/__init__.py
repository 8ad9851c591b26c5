"""One module a method. Each has ``find_facets(cone, settings)`` and is imported when used."""

from collections.abc import Callable
from importlib import import_module

from ..geometry.cone import Cone
from ..geometry.facet_list import FacetList
from .settings import MOST_HULL_COLUMNS, Settings

USUAL_METHODS = ("native", "qhull", "cdd", "cdd-exact", "milp", "search")
METHODS = (*USUAL_METHODS, "milp-textbook")  # The others run only when they are named.
MILP_METHODS = ("milp", "milp-textbook")
_WITHOUT_HULL = (*MILP_METHODS, "search")


def enumerator(method: str) -> Callable[[Cone, Settings], FacetList]:
    """The method's `find_facets`; raises `NotInstalledError` if its package is absent."""
    return import_module(f".{method.replace('-', '_')}", __name__).find_facets


def starts_with_hull(method: str, columns: int) -> bool:
    """Whether the method sets out to find all facets, efficient or not."""
    if method == "auto":
        return columns <= MOST_HULL_COLUMNS
    return method not in _WITHOUT_HULL
