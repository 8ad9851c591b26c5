"""Our own Quickhull, compiled, after a screening of large samples."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import CertificateError, LimitError, TimeLimitError
from ..geometry.certify.claims import certified_facets
from ..geometry.certify.convexity import certified_surface
from ..geometry.cone import Cone
from ..geometry.copies import first_copies, with_copies
from ..geometry.facet_list import FacetList
from ..geometry.hull.quickhull import Inner, triangulate
from ..geometry.near_ties import settled
from ..geometry.screening import near_facets
from ..tolerances.facets import DEFAULT_TOLERANCE
from .settings import Settings

_FEWEST_TO_SCREEN = 4096
_THINNING = 32
# The list of FDEFs and the engine ask for the same hull. By limit: the hull, or why there is none.
_BUILT: WeakKeyDictionary[Cone, dict[int, FacetList | str]] = WeakKeyDictionary()


def find_facets(cone: Cone, settings: Settings) -> FacetList:
    built, most = _BUILT.setdefault(cone, {}), settings.max_facets
    if most not in built:
        try:
            built[most] = _build(cone, most)
        except TimeLimitError:
            raise
        except LimitError as error:
            built[most] = str(error)
    hull = built[most]
    if isinstance(hull, str):
        raise LimitError(hull)
    return hull


def _build(cone: Cone, most: int) -> FacetList:
    asked = cone.tolerance
    cone, inner = _screened(replace(cone, tolerance=asked or DEFAULT_TOLERANCE), most)
    cone = replace(cone, tolerance=asked)
    if inner is None or not inner.boundary.has_ties:
        return _settled(cone, most, inner)
    firsts = first_copies(cone)
    distinct = cone.subset(np.flatnonzero(firsts == np.arange(len(firsts))))
    return with_copies(_settled(distinct, most, None), cone.rows, firsts)


def _settled(cone: Cone, most: int, inner: Inner | None) -> FacetList:
    def in_floats(cone: Cone) -> FacetList:
        return certified_facets(cone, certified_surface(cone, triangulate(cone, most, inner)))

    return settled(cone, in_floats, lambda cone: _exactly(cone, most))


def _exactly(cone: Cone, most: int) -> FacetList:
    from ..geometry.certify.exact import certify_exact
    from ..geometry.exact_cone import exact_generators
    from ..geometry.hull.exact_quickhull import exact_normals

    generators = exact_generators(cone)
    return certify_exact(cone, generators, exact_normals(cone, generators, most))


def _screened(cone: Cone, most: int) -> tuple[Cone, Inner | None]:
    """Drop the units that lie clearly inside the certified cone of a subsample, and give that."""
    count = len(cone.rows)
    if count < _FEWEST_TO_SCREEN:
        return cone, None
    # One random unit from each stretch, so that no pattern in the order of rows misleads.
    chosen = np.arange(0, count - _THINNING, _THINNING)
    chosen += np.random.default_rng(0).integers(0, _THINNING, len(chosen))
    try:
        some, inner = _screened(cone.subset(chosen), most)
        boundary = triangulate(some, most // 4, inner)
        surface = certified_surface(some, boundary)
    except TimeLimitError:
        raise
    except (CertificateError, LimitError):
        return cone, None
    near = near_facets(cone, surface.graph, some.centre, cone.rows)
    return cone.subset(np.flatnonzero(near >= 0)), Inner(some, boundary)
