"""The compiled incremental enumerator."""

import logging
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..errors import CertificateError, LimitError, TimeLimitError
from ..geometry.boundary import FacetList
from ..geometry.certificate import certify_pieces
from ..geometry.cone import Cone
from ..geometry.placing import triangulate
from ..geometry.screening import near_facets
from ..geometry.surface import certified_surface
from ..geometry.tolerances import DEFAULT_TOLERANCE, LEAST_TOLERANCE
from .settings import Settings

_FEWEST_TO_SCREEN = 4096
_THINNING = 16


def find_facets(cone: Cone, settings: Settings) -> FacetList:
    """Enumerate in floats. Where near-ties contradict each other, tighten, then go exact."""
    asked = cone.tolerance
    cone = _screened(replace(cone, tolerance=asked or DEFAULT_TOLERANCE), settings.max_facets)
    found = None
    for tolerance in sorted({asked, LEAST_TOLERANCE}, reverse=True) if asked else ():
        cone = replace(cone, tolerance=tolerance)
        with suppress(CertificateError):
            found = certify_pieces(cone, *triangulate(cone, settings.max_facets))
            break
    if found is None:
        from ..geometry.exact import certify_exact, exact_generators
        from ..geometry.exact_placing import exact_normals

        generators = exact_generators(cone)
        normals = exact_normals(cone, generators, settings.max_facets)
        found = certify_exact(cone, generators, normals)
    if found.tolerance != asked:
        logging.getLogger("fdefgeom").warning(
            "Some gaps were too near the tolerance %g to call, so all were settled %s.",
            asked,
            f"at {found.tolerance:g}" if found.tolerance else "in exact arithmetic",
        )
    return found


def _screened(cone: Cone, most: int) -> Cone:
    """Drop the units that lie clearly inside the certified cone of a subsample."""
    count = len(cone.rows)
    if count < _FEWEST_TO_SCREEN:
        return cone
    # One random unit from each stretch, so that no pattern in the order of rows misleads.
    chosen = np.arange(0, count - _THINNING, _THINNING)
    chosen += np.random.default_rng(0).integers(0, _THINNING, len(chosen))
    try:
        some = _screened(cone.subset(chosen), most)
        surface = certified_surface(some, *triangulate(some, most // 4))
    except TimeLimitError:
        raise
    except (CertificateError, LimitError):
        return cone
    near = near_facets(cone, surface.graph, some.centre, cone.rows)
    return cone.subset(np.flatnonzero(near >= 0))
