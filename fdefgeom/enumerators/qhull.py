"""Qhull, through SciPy, on a cross-section of the cone."""

from functools import partial

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..arrays import Floats, Ragged
from ..errors import SolverError
from ..geometry.boundary import FacetList
from ..geometry.certificate import Claim
from ..geometry.cone import Cone
from .external import first_certified
from .settings import Settings

# SciPy's default first. Then merging wider than rounding, which near-ties need, and a search of
# all points for the first simplex. Never QJ: it invents vertices.
_OPTIONS = (None, "Q12 C-1e-14", "Q12 Qs Qx C-1e-13")
_QUICK = 10_000


def find_facets(cone: Cone, settings: Settings) -> FacetList:
    generators = cone.generators[:, : cone.space.dimension]
    cut = _cutting_plane(cone)
    attempts = (partial(_hull, generators, cut, options) for options in _OPTIONS)
    return first_certified("Qhull", cone, attempts, settings.max_facets, _QUICK)


def _cutting_plane(cone: Cone) -> Floats:
    """A normal that every generator has a positive product with."""
    space = cone.space
    units, cut = cone.generators[space.rays :], np.ones(space.dimension)
    output = -np.einsum("ij->i", units[:, space.inputs : space.rays])
    if space.vrs:
        cut[-1] += 2 * (output / units[:, space.rays]).max()
    else:
        ratios = np.einsum("ij->i", units[:, : space.inputs]) / output
        cut[space.inputs :] = 0.5 * ratios.min(initial=2.0)
    return cut


def _hull(generators: Floats, cut: Floats, options: str | None) -> Claim:
    points = generators[:, 1:] / np.einsum("ij,j->i", generators, cut)[:, None]
    if points.shape[1] == 1:  # SciPy refuses a line.
        corners = np.array([[points.argmin()], [points.argmax()]])
        equations = np.array([[-1, points.min()], [1, -points.max()]])
        neighbours = np.array([[1], [0]])
    else:
        try:
            hull = ConvexHull(points, qhull_options=options)
        except QhullError as error:
            raise SolverError(f"It stopped with: {str(error).splitlines()[0]}") from None
        corners, equations, neighbours = hull.simplices, hull.equations, hull.neighbors
    normals = -equations[:, -1:] * cut
    normals[:, 1:] -= equations[:, :-1]
    return Claim(Ragged.from_matrix(corners), normals, neighbours.astype(np.int32, order="C"))
